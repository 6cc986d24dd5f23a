"""The Bethe equations and the eigenvalue, evaluated in multiprecision."""

import math
from collections.abc import Sequence
from fractions import Fraction

import gmpy2

from bae._multiprecision import Complex, Real, real
from bae._roots.anisotropy import gamma, sn_cs, sn_one
from bae._roots.equations import ORIGIN, PHI_MINUS, PHI_PLUS, Anchor, Equations

# For each level, z − anchor of its roots.
Offsets = Sequence[Sequence[Complex]]


class Polynomials:
    """q_0, ..., q_q at the working precision, as products over roots: these lose no digits.

    With trigonometric weights, sn(x − y) = cs x·cs y·(tn x − tn y) with tn = sn/cs. The factors
    cs y of a level are left out, since they cancel from every ratio of its q.
    """

    def __init__(self, equations: Equations, anchors: Sequence[Anchor], offsets: Offsets) -> None:
        self._equations = equations
        self._anchors = (PHI_MINUS, *anchors, PHI_PLUS)
        self._offsets = ((), *offsets, ())
        self._gamma = +gamma(equations.cos_gamma)
        self._rational = equations.cos_gamma == 1
        if not self._rational:
            self._tangents = [
                [gmpy2.div(*sn_cs(self._gamma, root)) for root in level] for level in self._offsets
            ]

    def _values(
        self, level: int, anchor: Anchor, shift: int, offsets: Sequence[Complex]
    ) -> list[Complex]:
        """q_level(anchor + shift + offset) for each offset."""
        numerator, denominator = self._equations.separation(anchor, self._anchors[level], shift)
        distance = gmpy2.mpfr(gmpy2.mpq(numerator, denominator))
        roots = self._offsets[level]
        # A cluster far below the last bit is a point. Left in, it would give imaginary parts so
        # much smaller than the real ones that each product took a thousand times longer.
        last_bit = gmpy2.div_2exp(abs(distance), gmpy2.get_context().precision + 16)
        if all(abs(offset) < last_bit for offset in offsets):
            offsets = [gmpy2.mpc(0)] * len(offsets)
        points, degree = [offset + distance for offset in offsets], self._equations.degrees[level]
        if all(abs(root) < last_bit for root in roots):
            return [
                _power(x if self._rational else sn_cs(self._gamma, x)[0], degree) for x in points
            ]
        if self._rational:
            return [math.prod(map(x.__sub__, roots)) for x in points]
        return [
            _power(cs, degree) * math.prod(map((sn / cs).__sub__, self._tangents[level]))
            for sn, cs in (sn_cs(self._gamma, x) for x in points)
        ]

    def residuals(self, count: int) -> list[list[Complex]]:
        """−λ_j/λ_{j+1} − 1 at the first `count` roots of each level."""
        rows = []
        for j, gap in zip(self._equations.levels, self._equations.gaps, strict=True):
            factors = self._equations.factors(j)
            if factors[2] == factors[3]:
                # Between states of opposite grading a level does not scatter off itself.
                factors = factors[:2] + factors[4:]
            columns = [
                self._values(level, self._anchors[j], shift, self._offsets[j][:count])
                for level, shift in factors
            ]
            ratio = -gmpy2.exp(real(gap))
            rows.append(
                [
                    ratio * math.prod(q[::2]) / math.prod(q[1::2]) - 1
                    for q in zip(*columns, strict=True)
                ]
            )
        return rows

    def ln_lambda(self) -> tuple[Real | Complex, Real]:
        """ln Λ(0), and its rounding error. NaN if the largest eigenvalue is not positive.

        With short levels it is ln |Λ| + i·|arg Λ|, since the conjugate is an eigenvalue as well.

        λ_j(z) = φ₋(z)·φ₊(z) · q_{j−1}(z − ε_j)/q_{j−1}(z) · q_j(z + ε_j)/q_j(z) · w_j·(−1)^M

        Trigonometric weights are divided by sn 1, so each λ_j is divided by (sn 1)^N.
        """
        equations = self._equations
        top, points = max(equations.ln_weights), self._sampling_points()
        q = [self._values(level, ORIGIN, 0, points) for level in range(len(self._anchors))]
        norm = (-1) ** equations.M / real(sn_one(equations.cos_gamma)) ** (2 * equations.M)
        terms = []
        for j, sign in enumerate(equations.grading, start=1):
            weight = norm * gmpy2.exp(real(equations.ln_weights[j - 1] - top))
            below = self._values(j - 1, ORIGIN, -sign, points)
            above = self._values(j, ORIGIN, sign, points)
            terms += [
                weight * q[0][k] * q[-1][k] * below[k] * above[k] / (q[j - 1][k] * q[j][k])
                for k in range(len(points))
            ]
        total = gmpy2.fsum([term.real for term in terms])
        if equations.short_levels:
            total = gmpy2.mpc(total, abs(gmpy2.fsum([term.imag for term in terms])))
        value = gmpy2.log(total / len(points)) + real(top)
        cancellation = gmpy2.fsum([abs(term) for term in terms]) / abs(total)
        # Each λ_j is a product of some 8·M rounded differences; the factor 8 beyond is a margin.
        # The logarithm, the largest ln w and their sum are rounded too.
        rounding = 64 * equations.M * cancellation + 4 * max(abs(value), abs(real(top)))
        return value, gmpy2.div_2exp(rounding, gmpy2.get_context().precision)

    def _sampling_points(self) -> list[Complex]:
        """z = 0, or if a root lies there, a circle around it: half of one, if Λ is real in z.

        Each λ_j has a pole at such a root (odd M and symmetric μ put one at exactly 0), but their
        sum has none, so its mean over K points of a circle of radius r is Λ(0) + O(r^K).
        """
        a = self._equations.a
        reach = real(min(a, 1 - a) / self._equations.M)
        nearest = min(
            min(map(abs, map(real(Fraction(k) + s * a).__add__, offsets)), default=reach)
            for (k, s), offsets in zip(self._anchors[1:-1], self._offsets[1:-1], strict=True)
        )
        # Λ varies on the scale `reach`. A pole at 2^−12 of it costs 12 of the guard bits.
        if nearest > reach / 2**12:
            return [gmpy2.mpc(0)]
        # At r = 2^−9 of it, each two points gain 18 bits; 14 are counted on.
        half = gmpy2.get_context().precision // 14 + 1
        count = 2 * half if self._equations.short_levels else half
        return [reach / 2**9 * gmpy2.root_of_unity(4 * half, 2 * k + 1) for k in range(count)]


def _power(base: Complex, exponent: int) -> Complex:
    """By squaring: the library's correctly rounded power can be a hundred times slower."""
    result = base if exponent else gmpy2.mpc(1)
    for bit in bin(exponent)[3:]:
        result = result * result * base if bit == "1" else result * result
    return result
