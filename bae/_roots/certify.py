"""A proof, in ball arithmetic, that an exact solution lies next to the computed roots.

Krawczyk's test: let F = λ_j/λ_{j+1} + 1 at the roots, X a box around z, and Y any matrix. If

    z − Y·F(z) + (1 − Y·F′(X))·(X − z)

lies inside X, then F has exactly one zero in X. Nothing here is shared with the solver but the
table of the equations' factors.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

import mpmath
import numpy as np
from flint import acb, acb_mat, arb, ctx, fmpq

from bae import _input
from bae._errors import RangeError
from bae._input import Number
from bae._multiprecision import KeepsDigits, ball, bits_for, flint_precision, real_midpoint
from bae._roots.equations import Equations
from bae._roots.solve import Solution, nested, require_rational

# The test multiplies dense matrices of balls: beyond these it would take many minutes.
_MAX_ROOTS = 512
_MAX_BITS = 20_000
# Each doubles the digits of the centre, and one is enough unless roots are bound tightly in pairs.
_NEWTON_STEPS = 4
# A double-precision inverse is good to 1e-8 below this, which contracts the box well enough.
_WELL_CONDITIONED = 1e8
# The proved distance can be sharp to hundreds of digits. With this margin it also bounds the
# distance that a caller computes in double precision.
_RADIUS_MARGIN = 1 + 2.0**-32


@dataclass(frozen=True)
class Certificate(KeepsDigits):
    """What `certify` proved. It does not prove that the eigenvalue is the largest.

    Attributes
    ----------
    certified : bool
        Whether an exact solution of the Bethe equations was shown to lie next to the roots.
    radius : mpmath.mpf
        Each exact root lies within this distance of the computed one. It is inf without a proof.
    enclosure : tuple of mpmath.mpf
        A lower and an upper bound on the exact ln |Λ(0)|, or (−inf, inf) without a proof.
    reason : str
        What failed, if `certified` is false.

    Examples
    --------
    >>> import bae
    >>> lower, upper = bae.certify(bae.solve(4, 1, [0, 0])).enclosure
    >>> 0 < upper - lower < 1e-30
    True
    """

    certified: bool
    radius: mpmath.mpf
    enclosure: tuple[mpmath.mpf, mpmath.mpf]
    reason: str = ""


def certify(solution: Solution, *, radius: Number | None = None) -> Certificate:
    """Prove, in ball arithmetic, that an exact solution lies next to the computed roots.

    Parameters
    ----------
    solution : Solution
        From `solve`, with up to 512 roots and without `delta`.
    radius : number, optional
        The largest distance to accept. The default is the accuracy that the solution claims,
        10^−digits.

    Returns
    -------
    Certificate
        It states the radius that was proved, which is usually far smaller. A proof that fails
        gives a certificate with the reason, and raises nothing.

    Raises
    ------
    ValueError
        An argument is malformed.
    RangeError
        An argument lies outside the range given above.

    Examples
    --------
    >>> import bae
    >>> bae.certify(bae.solve(4, 1, [0.3, 0, 0])).certified
    True
    """
    require_rational(solution, "certificates")
    equations = nested(solution.N, solution.T, solution.mu, solution.grading, solution.order)
    count = len(equations.levels) * equations.M
    if count > _MAX_ROOTS:
        raise RangeError(f"certify needs (q - 1)*N/2 <= {_MAX_ROOTS}, got {count}")
    if [len(level) for level in solution.roots] != [equations.M] * len(equations.levels):
        raise ValueError("solution.roots must be q - 1 sets of N/2 roots")
    allowed = Fraction(1, 10**solution.digits) if radius is None else _input.exact("radius", radius)
    if allowed <= 0:
        raise ValueError(f"radius must be positive, got {_input.shown(allowed)}")

    roots = [mpmath.mpmathify(v) for level in solution.roots for v in level]
    if not all(mpmath.isfinite(v) for v in roots):
        return _refused("a root is not finite")
    held = max(part._mpf_[3] for v in roots for part in (v.real, v.imag))
    if held > _MAX_BITS:
        raise ValueError(
            f"certify takes roots of at most {_MAX_BITS} bits; the field is too strong"
        )
    # A Newton step doubles the digits, and 64 bits more cover the rounding in its products.
    with flint_precision(2 * max(held, bits_for(solution.digits)) + 64):
        return _certificate(equations, [acb(arb(v.imag), -arb(v.real)) for v in roots], allowed)


def _refused(reason: str) -> Certificate:
    return Certificate(False, mpmath.inf, (-mpmath.inf, mpmath.inf), reason)


def _certificate(equations: Equations, given: list[acb], allowed: Fraction) -> Certificate:
    centre, M = given, equations.M
    for _ in range(_NEWTON_STEPS):
        values, jacobian = _linearised(equations, centre)
        if not all(entry.is_finite() for entry in jacobian.entries()):
            return _refused("a root lies on a singular point of the equations")
        inverse, sizes = _approximate_inverse(jacobian)
        steps = (inverse * values).entries()
        if not all(step.is_finite() for step in steps):
            return _refused("the Jacobian is singular, as it is where roots coincide")
        # A root whose own step happens to vanish still needs a box that holds what the others'
        # errors, and rounding, do to it: a thousandth of the largest step, and 32 last bits.
        floor = max((abs(step) / size).upper() for step, size in zip(steps, sizes, strict=True))
        floor = floor / 2**10 + arb(2) ** (32 - ctx.prec)
        radii = [(2 * abs(s) + floor * size).upper() for s, size in zip(steps, sizes, strict=True)]
        spans = [acb(arb(0, r), arb(0, r)) for r in radii]
        box = [z + span for z, span in zip(centre, spans, strict=True)]
        reach = max((abs(x - z) * _RADIUS_MARGIN).upper() for x, z in zip(box, given, strict=True))
        if not reach <= ball(allowed):
            return _refused(f"no solution was found within {_input.shown(allowed)} of the roots")

        column = acb_mat(len(spans), 1, spans)
        contraction = -inverse * _linearised(equations, box)[1]
        for k in range(len(box)):
            contraction[k, k] += 1
        image = [x - step for x, step in zip((contraction * column).entries(), steps, strict=True)]
        if all(abs(x.real) < r and abs(x.imag) < r for x, r in zip(image, radii, strict=True)):
            break
        centre = [(z - step).mid() for z, step in zip(centre, steps, strict=True)]
    else:
        return _refused("the Krawczyk operator does not map the box into itself")

    levels = [box[k : k + M] for k in range(0, len(box), M)]
    if any(x.overlaps(y) for level in levels for x, y in combinations(level, 2)):
        return _refused("two roots may coincide")
    ln_lambda = _ln_lambda(equations, box)
    if not ln_lambda.is_finite():
        return _refused("Λ(0) could not be bounded away from zero")
    return Certificate(
        True,
        real_midpoint(reach),
        (real_midpoint(ln_lambda.lower()), real_midpoint(ln_lambda.upper())),
    )


def _levels(equations: Equations, roots: Sequence[acb]) -> list[Sequence[acb]]:
    """The zeros of q_0, ..., q_q."""
    M, a = equations.M, acb(ball(equations.a))
    return [[-a] * M, *(roots[k : k + M] for k in range(0, len(roots), M)), [a] * M]


def _product(factors: list[acb]) -> acb:
    """By halves. A complex ball is a rectangle, which each multiplication turns and so widens by up
    to √2: taken one by one, 750 factors would lose a hundred digits."""
    half = len(factors) // 2
    return _product(factors[:half]) * _product(factors[half:]) if half else factors[0]


def _linearised(equations: Equations, roots: Sequence[acb]) -> tuple[acb_mat, acb_mat]:
    """F as a column, and F′."""
    M, count, zeros = equations.M, len(roots), _levels(equations, roots)
    values, rows = [], []
    for j, gap in zip(equations.levels, equations.gaps, strict=True):
        weight = ball(gap).exp()
        for k, z in enumerate(zeros[j]):
            factors, slopes = [acb(weight)], [acb(0)] * (count + 2 * M)
            for (level, shift), power in zip(equations.factors(j), (1, -1) * 3, strict=True):
                for m, other in enumerate(zeros[level]):
                    if (level, m) == (j, k):
                        factors.append(acb(shift))  # ±1, its own inverse
                        continue
                    difference = z - other + shift
                    slope = power / difference
                    factors.append(difference if power == 1 else -slope)
                    slopes[j * M + k] += slope
                    slopes[level * M + m] -= slope
            ratio = _product(factors)
            values.append(ratio + 1)
            rows.append([ratio * slope for slope in slopes[M:-M]])
    return acb_mat(count, 1, values), acb_mat(rows)


def _approximate_inverse(jacobian: acb_mat) -> tuple[acb_mat, list[arb]]:
    """Y, and for each root the distance over which the equations change by about one."""
    count, rows = jacobian.nrows(), jacobian.tolist()
    sizes = [
        (1 / max(abs(entry).mid() for entry in column)).mid() for column in zip(*rows, strict=True)
    ]
    scaled = np.array(
        [[complex(x * size) for x, size in zip(row, sizes, strict=True)] for row in rows]
    )
    if np.isfinite(scaled).all() and np.linalg.cond(scaled) < _WELL_CONDITIONED:
        inverse = np.linalg.inv(scaled).tolist()
        exact = [
            [(size * acb(x)).mid() for x in row] for size, row in zip(sizes, inverse, strict=True)
        ]
        return acb_mat(exact), sizes
    identity = acb_mat([[int(j == k) for j in range(count)] for k in range(count)])
    return jacobian.solve(identity, nonstop=True, algorithm="approx").mid(), sizes


def _ln_lambda(equations: Equations, roots: Sequence[acb]) -> arb:
    """ln |Λ(0)| for the exact solution in the box, for which Λ is a polynomial of degree N.

    Its mean over N + 1 points of any circle is then exactly Λ(0), and a root at 0 does no harm.
    """
    M, zeros = equations.M, _levels(equations, roots)
    weights = [ball(w).exp() for w in equations.ln_weights]

    def eigenvalue(z: acb) -> acb:
        def q(level: int, shift: int = 0) -> acb:
            return _product([z + shift - other for other in zeros[level]])

        at_z = [q(level) for level in range(len(zeros))]
        terms = (
            weights[j] * q(j, -sign) * q(j + 1, sign) / (at_z[j] * at_z[j + 1])
            for j, sign in enumerate(equations.grading)
        )
        return at_z[0] * at_z[-1] * sum(terms, acb(0))

    # The roots lie about `reach` apart. One within a thousandth of that from 0 would cost ten bits,
    # so the circle is taken, with a radius midway between the two on a logarithmic scale.
    reach, points = ball(min(equations.a, 1 - equations.a) / M), 2 * M + 1
    if all(abs(z) > reach / 2**10 for z in roots):
        return abs(eigenvalue(acb(0))).log()
    circle = [reach / 2**5 * acb(fmpq(2 * k, points)).exp_pi_i() for k in range(points)]
    return abs(sum(map(eigenvalue, circle), acb(0)) / points).log()
