"""From roots in double precision to any number of digits."""

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import gmpy2
import mpmath
import numpy as np

from bae._errors import ConvergenceError
from bae._multiprecision import Complex, Real, bits_for, from_mpf, precision, to_mpc
from bae._roots.anisotropy import gamma
from bae._roots.eigenvalue import Offsets, Polynomials
from bae._roots.equations import PHI_MINUS, PHI_PLUS, Equations, Link, Roots, with_conjugates
from bae._roots.newton import Jacobian

# Beyond the digits asked for: the products of up to 3000 factors, and cancellation among the λ_j.
_GUARD_BITS = 50
# A round gains up to 53 bits, which this covers together with the guard bits several times over.
_BITS_AHEAD = 250
# With a larger residual the roots have left those at which the Jacobian was taken.
_LINEAR_RANGE = 0.1


@dataclass(frozen=True)
class Refined:
    """Roots as offsets from their anchors, conjugates last, and what they give."""

    offsets: Offsets
    ln_lambda: Real | Complex
    error: Real
    residual: Real


def _working_bits(equations: Equations, digits: int) -> int:
    size = max(abs(w) for w in equations.ln_weights)
    return bits_for(digits) + _GUARD_BITS + int(size).bit_length()


def _deviation_bits(roots: Roots) -> int:
    """The bits by which the tightest deviation lies below its roots."""
    held = roots.shapes.shape[1]
    depths = [
        max(roots.scales[deviation.first // held], 0 if deviation.shift else -math.inf) - log.real
        for deviation, log in roots.deviations.items()
    ]
    return math.ceil(max([0, *depths]) / math.log(2))


def _levels(equations: Equations, held: Sequence[Complex]) -> Offsets:
    """All roots of each level, from those held: with the conjugates, without a vacant place."""
    count = equations.M - equations.pairs
    rows = [held[k : k + count] for k in range(0, len(held), count)]
    return [
        [*row, *(gmpy2.mpc(z.real, -z.imag) for z in row[: equations.pairs])][:degree]
        for row, degree in zip(rows, equations.degrees[1:-1], strict=True)
    ]


def _held(equations: Equations, levels: Offsets) -> list[Complex]:
    """The inverse of `_levels`."""
    return [z for level in levels for z in [*level, gmpy2.mpc(0)][: equations.M - equations.pairs]]


def _sizes(equations: Equations, roots: Roots, links: Sequence[Link]) -> list[Complex]:
    """For each root held, its move away from its parent when its unknown changes by one."""
    held, scales = roots.shapes.shape[1], roots.scales.tolist()
    sizes = [size for size in map(gmpy2.exp, scales) for _ in range(held)]
    for child, _, deviation, sign in links:
        log = complex(roots.deviations[deviation])
        real_root = not equations.short_levels and roots.shapes.flat[child].imag == 0
        phase = round(math.cos(log.imag)) if real_root else cmath.exp(1j * log.imag)
        sizes[child] = sign * gmpy2.exp(log.real) * phase
    return sizes


def _offsets(equations: Equations, roots: Roots, links: Sequence[Link]) -> Offsets:
    """The double-precision roots as they are, each bound root at its deviation from its parent."""
    held, sizes = roots.shapes.shape[1], _sizes(equations, roots, links)
    offsets = list(map(gmpy2.mul, sizes, roots.shapes.ravel().tolist()))
    for child, parent, deviation, sign in links:
        anchors = roots.anchors[parent // held], roots.anchors[child // held]
        distance = gmpy2.mpq(*equations.separation(*anchors, -sign * deviation.shift))
        offsets[child] = offsets[parent] + distance + sizes[child]
    return _levels(equations, offsets)


def _moves(
    equations: Equations, roots: Roots, jacobian: Jacobian, rows: Offsets, unit: Real
) -> list[Complex]:
    """The Newton step of each root held. `unit` brings the residuals into the range of floats."""
    residual = np.array([complex(entry / unit) for entry in _held(equations, rows)])
    steps = jacobian.correction(residual.reshape(roots.shapes.shape))
    sizes = _sizes(equations, roots, jacobian.links)
    moves = [unit * size * step for size, step in zip(sizes, steps.ravel().tolist(), strict=True)]
    for link in jacobian.links:
        moves[link.child] += moves[link.parent]
    return moves


def newton(
    equations: Equations,
    roots: Roots,
    jacobian: Jacobian,
    digits: int,
    max_iterations: int,
    start: Offsets | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Refined:
    """Residuals in multiprecision, corrections by the one double-precision LU.

    Each round gains about twelve digits. The error of ln Λ is read from the change that one more
    correction would make.
    """
    held = roots.shapes.shape[1]
    string_bits = _deviation_bits(roots)
    bits = _working_bits(equations, digits) + string_bits
    with precision(bits):
        offsets = start or _offsets(equations, roots, jacobian.links)
        tolerance = gmpy2.exp10(-digits)
    reached = 0
    for _ in range(max_iterations):
        # Bits far below those that this round can correct are not worth computing.
        with precision(min(bits, reached + string_bits + _BITS_AHEAD)):
            polynomials = Polynomials(equations, roots.anchors, offsets)
            rows = polynomials.residuals(held)
            residual = max((abs(entry) for row in rows for entry in row), default=gmpy2.mpfr(0))
            if not residual < _LINEAR_RANGE:
                break
            unit = residual + gmpy2.exp2(-bits)
            moves = _moves(equations, roots, jacobian, rows, unit)
            improved = _levels(equations, list(map(gmpy2.add, _held(equations, offsets), moves)))
            # The roots get their digits too, and two more, so that a certificate fits that radius.
            converged = residual <= tolerance and 100 * max(map(abs, moves)) <= tolerance
            if converged:
                value, rounding = polynomials.ln_lambda()
                better, _ = Polynomials(equations, roots.anchors, improved).ln_lambda()
                error = 4 * abs(better - value) + rounding
                if error <= tolerance:
                    return Refined(offsets, value, error, residual)
                if not gmpy2.is_finite(error):
                    break
            gained = -int(gmpy2.log2(unit))
            if converged or gained < reached + 4:
                # Cancellation, among the λ_j or between close roots, has used up the guard bits.
                bits += _GUARD_BITS
            offsets, reached = improved, gained
        if progress:
            progress(min(digits, int(reached * math.log10(2))), digits)
    raise ConvergenceError(
        f"the Bethe roots did not reach {digits} digits in {max_iterations} iterations; "
        "raise max_iterations or ask for fewer digits"
    )


def findroot(equations: Equations, roots: Roots, digits: int, max_iterations: int) -> Refined:
    """mpmath's own Newton iteration, with its own Jacobian, and no symmetry imposed."""
    M, bits = equations.M, _working_bits(equations, digits) + _GUARD_BITS
    mp = mpmath.MPContext()
    mp.prec = bits
    anchors = (PHI_MINUS, *roots.anchors, PHI_PLUS)
    sizes = [mp.exp(scale) for scale in roots.scales.tolist()]
    angle = gamma(equations.cos_gamma)
    angle = mp.mpc(to_mpc(angle.real, angle.imag))

    def sn(x: Any) -> Any:
        return mp.sin(angle * x) / angle if angle != 0 else x

    def residuals(*shapes: Any) -> list[Any]:
        inner = [[size * x for x in shapes[j * M : (j + 1) * M]] for j, size in enumerate(sizes)]
        levels = [[0] * M, *inner, [0] * M]
        values = []
        for j, gap in zip(equations.levels, equations.gaps, strict=True):
            ratio = mp.exp(mp.fdiv(gap.numerator, gap.denominator))
            factors = [
                (levels[level], mp.fdiv(*equations.separation(anchors[j], anchors[level], shift)))
                for level, shift in equations.factors(j)
            ]
            for z in levels[j]:
                q = [mp.fprod(sn(z - y + shift) for y in level) for level, shift in factors]
                values.append(ratio * math.prod(q[::2]) / math.prod(q[1::2]) + 1)
        return values

    guess = [mp.mpc(x) for x in with_conjugates(roots.shapes, M).ravel().tolist()]
    goal = mp.ldexp(1, _GUARD_BITS - bits)
    try:
        # findroot takes a list of one equation for a system only if told the solver.
        found = mp.findroot(
            residuals, guess, solver="mdnewton", tol=goal, maxsteps=max_iterations, verify=False
        )
    except ZeroDivisionError:
        raise ConvergenceError(
            "mpmath.findroot met a singular Jacobian; use refine='newton'"
        ) from None
    with precision(bits):
        shapes = [gmpy2.mpc(from_mpf(x.real), from_mpf(x.imag)) for x in found]
        held = roots.shapes.shape[1]
        halves = [x for j in range(0, len(shapes), M) for x in shapes[j : j + held]]
        offsets = _levels(equations, list(map(gmpy2.mul, _sizes(equations, roots, ()), halves)))
        polynomials = Polynomials(equations, roots.anchors, offsets)
        residual = max(abs(entry) for row in polynomials.residuals(held) for entry in row)
        value, rounding = polynomials.ln_lambda()
        # The rounding error says how strongly ln Λ responds to a relative change of the roots.
        error = rounding * (1 + gmpy2.mul_2exp(residual, bits))
        if not max(error, residual) <= gmpy2.exp10(-digits):
            raise ConvergenceError(
                f"mpmath.findroot did not reach {digits} digits in {max_iterations} iterations; "
                "raise max_iterations or use refine='newton'"
            )
    return Refined(offsets, value, error, residual)
