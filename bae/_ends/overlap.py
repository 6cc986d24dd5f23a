"""ln g at one Trotter number, from Bethe roots, and its derivatives from differences."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import acb, arb

from bae._ends import equal_potentials, two_states
from bae._ends.two_states import sn
from bae._errors import ConvergenceError
from bae._limits.richardson import Estimate
from bae._multiprecision import Complex, ball, bits_for, flint_precision
from bae._roots import anisotropy
from bae._roots.continuation import follow
from bae._roots.eigenvalue import Offsets
from bae._roots.equations import Equations
from bae._roots.refinement import newton
from bae._roots.solve import MAX_ITERATIONS, MAX_STEPS, nested

# ln g magnifies the residuals of the Bethe equations, which a solver's `digits` bound, by less
# than the square of the number of roots on a level.
_ROOT_DIGITS = 6
# A field draws the roots together, to exp(−βΔμ/M) of their size. Every bit of that is computed.
_MAX_BITS = 100_000


@dataclass(frozen=True)
class Chain:
    """A chain whose overlap has a formula. `sign` is the grading that all states share."""

    T: Fraction
    states: int
    field: Fraction
    """μ₁ − μ₂ of two states."""
    sign: int
    delta: Fraction | None

    @property
    def diagonal(self) -> Fraction:
        """The bond term between two equal states, which is its trace over q: ±1, or Δ."""
        return Fraction(self.sign) if self.delta is None else self.delta

    @property
    def spins(self) -> float:
        """log₁₀ of a bound on the spins that act as one, and on βΔμ: the n-th derivative of ln g
        grows as its n-th power. Beyond |Δ| = 1 a domain wall costs √(Δ² − 1)."""
        wall = math.sqrt(max(float(self.diagonal**2 - 1), 0)) / float(self.T)
        return math.log10(1 + (1 + abs(self.field)) / self.T) + wall / math.log(10)

    def equations(self, N: int) -> Equations:
        mu = [self.field] + [Fraction(0)] * (self.states - 1)
        return nested(N, self.T, mu, (self.sign,) * self.states, range(self.states), self.delta)


class Overlap:
    """ln g_N of one chain and of its close neighbours, whose roots are refined from its own.

    With `even`, the part that is odd in 1/N is replaced by its limit, which leaves a series in
    1/N². That part is the factor sn(q/2 + u)·sn 1·cos γu/(sn(q/2)·sn(1 + 2u)) that the ends give
    to every eigenvalue of the open chain's transfer matrix t(u). The rest of ln t(u) is odd in u,
    or belongs to the bulk.
    """

    def __init__(self, chain: Chain, N: int, digits: int, *, even: bool) -> None:
        self._N, self._digits, self._even = N, digits, even
        self._root_digits = digits + _ROOT_DIGITS
        self._roots, self._jacobian = follow(chain.equations(N), MAX_STEPS)
        self._start: Offsets | None = None
        self._start = self._refined(chain)
        self._known = {chain: self._evaluated(chain, self._start)}

    def __call__(self, chain: Chain) -> Estimate:
        chain = replace(chain, field=abs(chain.field))
        if chain not in self._known:
            self._known[chain] = self._evaluated(chain, self._refined(chain))
        return self._known[chain]

    def _refined(self, chain: Chain) -> Offsets:
        guess = self._roots, self._jacobian
        equations = chain.equations(self._N)
        return newton(equations, *guess, self._root_digits, MAX_ITERATIONS, self._start).offsets

    def _evaluated(self, chain: Chain, offsets: Offsets) -> Estimate:
        """The radius of a ball says whether rounding has left enough digits."""
        tolerance, bits = Fraction(1, 10**self._digits), bits_for(self._root_digits + 20)
        if chain.states == 2 and chain.field < chain.T:
            bits *= 3  # the 0/0 of a weak field takes the roots' digits twice over
        while bits < _MAX_BITS:
            with flint_precision(bits):
                value = self._ln_g(chain, offsets)
                if value.rad() < ball(tolerance / 2):
                    mantissa, exponent = value.mid().man_exp()
                    return Estimate(int(mantissa) * Fraction(2) ** int(exponent), tolerance)
            bits *= 2
        raise ConvergenceError(
            f"the overlap with the ends needs more than {_MAX_BITS} bits at N = {self._N}; "
            "try a larger N or a weaker field"
        )

    def _ln_g(self, chain: Chain, offsets: Offsets) -> arb:
        equations, q, one = chain.equations(self._N), chain.states, acb(1)
        gamma, a = _exactly(anisotropy.gamma(equations.cos_gamma)), acb(ball(equations.a))
        # The chain of negative grading has u → −u, and its roots are held as −z.
        sign = equations.grading[0]
        u = -sign * a
        levels = [
            [sign * (k + s * a + _exactly(z)) for z in level]
            for (k, s), level in zip(self._roots.anchors, offsets, strict=True)
        ]
        if q > 2:
            value = equal_potentials.ln_overlap(levels, u)
        else:
            # The formula is smooth in the roots, so a shift within their error resolves its 0/0.
            shift = a / 10**self._root_digits if chain.field < chain.T else 0
            value = two_states.ln_overlap([z + shift for z in levels[0]], u, gamma)
        if not self._even:
            # g_N belongs to the bond term less its mean, of which an open chain has one too few.
            return value + ball(chain.diagonal / (q * chain.T))
        factor = sn(u + q / 2, gamma) * sn(one, gamma) * (gamma * u).cos()
        factor /= sn(acb(q / 2), gamma) * sn(1 + 2 * u, gamma)
        return value - equations.M * abs(factor).log() + ball(chain.diagonal / chain.T)


def _exactly(z: Complex) -> acb:
    parts = z.real.as_mantissa_exp(), z.imag.as_mantissa_exp()
    return acb(*(arb((int(mantissa), int(exponent))) for mantissa, exponent in parts))
