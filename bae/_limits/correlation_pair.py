"""The ratio r = Λ₁/Λ₀ of the leading eigenvalue of a sector to the largest, and its Trotter limit.

r is a series in 1/N². But near a crossover, where it meets its partner r′, it goes as a square
root and the series hardly converges. The mean m = (r + r′)/2 and the discriminant
D = ((r − r′)/2)² are real and analytic through the crossover, so these are extrapolated, and
r = m ± √D. Below the crossover r′ is the conjugate of r, and D is negative.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import gmpy2

from bae._errors import ConvergenceError
from bae._input import shown
from bae._limits.extrapolate import spare_digits, trotter_ladder
from bae._limits.richardson import FEWEST_NODES, Estimate, limits
from bae._multiprecision import Complex, Real, bits_for, fraction, precision, real
from bae._roots.continuation import follow
from bae._roots.equations import Roots
from bae._roots.newton import Jacobian
from bae._roots.refinement import newton
from bae._roots.sector import Sector, in_sector
from bae._roots.solve import MAX_STEPS, descending, nested, with_anisotropy

# A round gains about twelve digits, and fewer next to a crossover, where the Jacobian is singular.
_MAX_ITERATIONS = 100
# ξ magnifies the error of r by ξ², and stays below 1000 for N·T > 2.
_SPARE_DIGITS = 7


class Pair(NamedTuple):
    """m and D as exact fractions with errors. With no partner near, m is r and D is None."""

    mean: Estimate
    discriminant: Estimate | None

    def leading(self) -> tuple[Complex, Real]:
        """r at the working precision, with Im r ≥ 0, and its error."""
        m, m_error = map(real, self.mean)
        if self.discriminant is None:
            return gmpy2.mpc(m), m_error
        D, D_error = map(real, self.discriminant)
        root = gmpy2.sqrt(abs(D))
        # |√D′ − √D| for |D′ − D| ≤ δ is at most δ/√|D|, and at most √δ also if D′ changes sign.
        root_error = D_error / max(root, gmpy2.sqrt(D_error))
        r = gmpy2.mpc(m, root) if D < 0 else gmpy2.mpc(m + gmpy2.copy_sign(root, m))
        return r, m_error + root_error


def at_trotter_number(
    N: int,
    T: Fraction,
    mu: Sequence[Fraction],
    states: Sequence[int],
    digits: int,
    delta: Fraction | None = None,
) -> Pair:
    """The pair, with each ratio to a relative 10^−digits."""
    largest = nested(N, T, mu, (1,) * len(mu), descending(mu), delta)
    base = newton(largest, *follow(largest, MAX_STEPS), digits + 1, _MAX_ITERATIONS)
    equations = with_anisotropy(in_sector(N, T, mu, states), delta)
    sector = Sector(equations)

    def ratio(roots: Roots, jacobian: Jacobian) -> tuple[Fraction, Fraction, Fraction]:
        """Re r, Im r and their error."""
        try:
            refined = newton(equations, roots, jacobian, digits + 1, _MAX_ITERATIONS)
        except ConvergenceError as error:
            raise ConvergenceError(
                f"the Bethe equations are singular at N = {N} and T = {shown(T)}, "
                "as at the crossover of that N itself; move T by 1e-10"
            ) from error
        with precision(bits_for(digits + 5)):
            r = gmpy2.exp(refined.ln_lambda - base.ln_lambda)
            return fraction(r.real), fraction(r.imag), fraction(abs(r)) / 10**digits

    r, imaginary, error = ratio(*sector.leading())
    if delta is not None:
        # Up to signs the weights are positive, so the leading eigenvalue is simple and meets no
        # partner. For Δ < 0 the roots are those of the chain with every other spin turned.
        return Pair(Estimate(-r if delta < 0 else r, error), None)
    if imaginary > error:
        return Pair(Estimate(r, error), Estimate(-(imaginary**2), 3 * imaginary * error))
    other, imaginary, other_error = ratio(*sector.partner())
    half, error = abs(r - other) / 2, max(error, other_error)
    if half <= error or imaginary > error:
        return Pair(Estimate(r, error), None)
    return Pair(Estimate((r + other) / 2, error), Estimate(half**2, 3 * half * error))


def field(T: Fraction, mu: Sequence[Fraction], states: Sequence[int]) -> Fraction:
    """The largest βΔμ that E_ab feels. A state below both a and b only freezes out."""
    return (max(mu) - min(mu[state] for state in states)) / T


def estimates(
    N: int | None,
    T: Fraction,
    mu: Sequence[Fraction],
    states: Sequence[int],
    digits: int,
    delta: Fraction | None = None,
) -> Iterator[tuple[tuple[int, ...], Pair]]:
    """The pair at this N, or ever better ones at N = ∞, each with the Trotter numbers behind it.

    At the crossover itself r has half the digits of D, so twice as many are computed.
    """
    if N is None:
        yield from _towards_limit(T, mu, states, digits, delta)
    else:
        yield (N,), at_trotter_number(N, T, mu, states, 2 * digits + _SPARE_DIGITS, delta)


def _towards_limit(
    T: Fraction, mu: Sequence[Fraction], states: Sequence[int], digits: int, delta: Fraction | None
) -> Iterator[tuple[tuple[int, ...], Pair]]:
    # At high T, r goes as 1/sinh(βΔμ/N), whose series converges for N > βΔμ/π. The ladder starts
    # at βΔμ/2, if this is above its usual start.
    ladder = [N for N in trotter_ladder(T, digits, delta) if field(T, mu, states) <= 2 * N]
    working_digits = 2 * digits + spare_digits(ladder)
    pairs: dict[int, Pair] = {}
    for N in ladder:
        pair = at_trotter_number(N, T, mu, states, working_digits, delta)
        if any((old.discriminant is None) != (pair.discriminant is None) for old in pairs.values()):
            # The partner came into reach, or left it: m is another function from here on.
            pairs.clear()
        pairs[N] = pair
        if len(pairs) >= FEWEST_NODES:
            rows = [[entry for entry in row if entry is not None] for row in pairs.values()]
            mean, *rest = limits([Fraction(1, n * n) for n in pairs], rows)
            yield tuple(pairs), Pair(mean, rest[0] if rest else None)
