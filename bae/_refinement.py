"""From roots in double precision to any number of digits."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import gmpy2
import mpmath
import numpy as np

from bae._eigenvalue import Offsets, Polynomials
from bae._equations import PHI_MINUS, PHI_PLUS, Equations, Roots, with_conjugates
from bae._errors import ConvergenceError
from bae._multiprecision import Complex, Real, bits_for, from_mpf, precision
from bae._newton import Jacobian

_GUARD_BITS = 50


@dataclass(frozen=True)
class Refined:
    """Roots as offsets from their anchors, conjugates last, and what they give."""

    offsets: Offsets
    ln_lambda: Real
    error: Real
    residual: Real


def working_bits(equations: Equations, digits: int) -> int:
    size = max(abs(w) for w in equations.ln_weights)
    return bits_for(digits) + _GUARD_BITS + int(size).bit_length()


def _moved(offsets: Offsets, roots: Roots, steps: Any, unit: Real, M: int) -> Offsets:
    """offsets + unit·exp(scale)·steps, where the steps are those of the roots held."""
    levels = []
    for level, scale, row in zip(offsets, roots.scales.tolist(), steps, strict=True):
        size = unit * gmpy2.exp(scale)
        half = [offset + size * step for offset, step in zip(level, row, strict=False)]
        levels.append(half + [gmpy2.mpc(z.real, -z.imag) for z in half[: M // 2]])
    return levels


def _offsets(roots: Roots, shapes: Sequence[Sequence[Complex]], M: int) -> Offsets:
    return _moved([[0] * M] * len(shapes), roots, shapes, gmpy2.mpfr(1), M)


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
    M, held = equations.M, roots.shapes.shape[1]
    bits = working_bits(equations, digits)
    with precision(bits):
        offsets = start or _offsets(roots, roots.shapes.tolist(), M)
        tolerance = gmpy2.exp10(-digits)
    reached = 0
    for _ in range(max_iterations):
        # Bits far below those that this round can correct are not worth computing.
        with precision(min(bits, reached + 250)):
            polynomials = Polynomials(equations, roots.anchors, offsets)
            rows = polynomials.residuals(held)
            residual = max(abs(entry) for row in rows for entry in row)
            if not residual < 0.1:
                break
            unit = residual + gmpy2.exp2(-bits)
            scaled = np.array([[complex(entry / unit) for entry in row] for row in rows])
            steps = jacobian.correction(scaled)
            improved = _moved(offsets, roots, steps.tolist(), unit, M)
            # The roots get their digits too, with room for a certificate of that radius.
            shift = 100 * unit * float((np.abs(steps) * np.exp(roots.scales)[:, None]).max())
            converged = max(residual, shift) <= tolerance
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
    M, bits = equations.M, working_bits(equations, digits) + _GUARD_BITS
    mp = mpmath.MPContext()
    mp.prec = bits
    anchors = (PHI_MINUS, *roots.anchors, PHI_PLUS)
    sizes = [mp.exp(scale) for scale in roots.scales.tolist()]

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
                q = [mp.fprod(z - other + shift for other in level) for level, shift in factors]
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
        offsets = _offsets(roots, [shapes[j : j + held] for j in range(0, len(shapes), M)], M)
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
