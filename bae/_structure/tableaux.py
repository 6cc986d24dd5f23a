"""Young tableaux and their sums, evaluated from the Bethe roots anywhere in the complex plane.

    λ_j(v) = φ−(v) φ+(v) · q_{j−1}(v − i)/q_{j−1}(v) · q_j(v + i)/q_j(v) · exp(βμ_j)

A column of n boxes is the product of λ at v − i(n−1)/2, …, v + i(n−1)/2. Common factors are
cancelled symbolically, and everything stays a product of the q_j. Expanded coefficients would
not do: near its zeros at ±i a polynomial is smaller than they are by (β/N)^(N/2), and the
rounding of the Bethe roots would swamp it.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from flint import acb, acb_poly, arb, ctx

from bae._errors import RangeError
from bae._multiprecision import ROUGH, ball, bits_for
from bae._roots.solve import Solution, require_rational
from bae._structure.factorisation import (
    Factor,
    Factorisation,
    Quotient,
    Sum,
    TableauSum,
    factorisation,
    level_names,
)
from bae._structure.tables import TABLES

Shifted = tuple[int, float]
"""(j, s) stands for q_j(x + i·s), with q_0 = φ− and q_q = φ+."""
Monomial = tuple[tuple[Shifted, int], ...]

# Closer than this to a cancelled pole, in units of the spacing of the roots, the residue that
# rounding leaves behind would cost more than three digits, so it is subtracted.
_NEAR_POLE = 1e-3
# Zeros are sought to 10^−digits/(2n²), and n is at most 1536.
_GUARD_DIGITS = 9
# Horner's rule among the roots cancels about this much; if it is more, the precision doubles.
_BITS_LOST_PER_ROOT = 3
# Precisions are whole machine words: they cost no more, and nearby requests share one.
_WORD = 64
# A value still lost in rounding at eight times the precision is taken for a zero or a pole.
_SPARE_DOUBLINGS = 3


@dataclass(frozen=True)
class Reduced:
    """A sum of tableaux as outer · Σ exp(βμ)·term / Π poles, every term a polynomial.

    The Bethe equations say that the poles cancel, so all but `outer` is a polynomial.
    """

    columns: Sum
    outer: Monomial
    terms: tuple[Monomial, ...]
    poles: tuple[Shifted, ...]


def _monomial(powers: Counter[Shifted]) -> Monomial:
    return tuple(sorted((key, power) for key, power in powers.items() if power))


def _column(states: tuple[int, ...], q: int, shift: float) -> Counter[Shifted]:
    powers: Counter[Shifted] = Counter()
    for row, j in enumerate(states):
        s = shift + row - (len(states) - 1) / 2
        powers.update([(0, s), (q, s), (j - 1, s - 1), (j, s + 1)])
        powers.subtract([(j - 1, s), (j, s)])
    return powers


@cache
def reduced(columns: Sum, q: int, shift: float = 0.0, divisor: tuple[Factor, ...] = ()) -> Reduced:
    """The sum of `columns` at v = x + i·shift, divided by the factors in `divisor`."""
    terms = [_column(states, q, shift) for states in columns]
    # λ_j + λ_{j+1} has no pole at the roots of q_j, in whichever row the two boxes stand.
    poles = {
        (j, shift + row - (len(states) - 1) / 2)
        for states in columns
        for row, j in enumerate(states)
        if (*states[:row], j + 1, *states[row + 1 :]) in columns
    }
    outer = Counter({key: min(term[key] for term in terms) for term in terms for key in term})
    for term in terms:
        term.subtract(outer)
    outer.update(poles)
    for factor in divisor:
        outer[level_names(q).index(factor.polynomial), factor.shift] -= factor.power
    return Reduced(columns, _monomial(outer), tuple(map(_monomial, terms)), tuple(sorted(poles)))


def _require_ungraded(solution: Solution) -> None:
    require_rational(solution, "polynomials, auxiliary functions and strips")
    if -1 in solution.grading:
        raise RangeError(
            "auxiliary functions and strips are built from the roots only without grading, "
            f"got grading = {solution.grading}"
        )


@dataclass(frozen=True)
class _Rounded:
    """What the tableaux need of a solution, at one working precision."""

    centres: list[acb]
    polynomials: list[acb_poly]
    """q_j in powers of v − centre, since a strong field draws the roots into a tight cluster."""
    weights: list[arb]
    step: acb
    """i·β/N, the zero of φ+."""


class Tableaux:
    """The tableaux of one solution, in ball arithmetic at flint's current precision.

    The roots count as exact, so a ball's radius shows the rounding of the evaluation alone.
    """

    def __init__(self, solution: Solution) -> None:
        _require_ungraded(solution)
        self.q = len(solution.mu)
        # A residual can vanish by accident, but the solver keeps ten digits more than it states.
        self.accuracy = solution.N * max(
            ROUGH.mpf(solution.residual), ROUGH.mpf(10) ** -(solution.digits + 10)
        )
        """The relative error of the roots, and of what follows from them without cancellation."""
        self.M = solution.N // 2
        self.step = 1 / (solution.N * solution.T)
        self.beta_mu = [solution.mu[state] / solution.T for state in solution.order]
        self.roots = [[acb(arb(v.real), arb(v.imag)) for v in level] for level in solution.roots]
        phi = np.full(self.M, 1j * float(self.step))
        self.zeros = [-phi, *(np.array(level, dtype=complex) for level in solution.roots), phi]
        """The zeros of q_0, …, q_q in double precision."""
        self._reach = {j: _NEAR_POLE * self._spacing(j) for j in range(1, self.q)}
        self._prepared: dict[int, _Rounded] = {}

    @cached_property
    def tables(self) -> Factorisation:
        if self.q not in TABLES:
            raise RangeError(
                f"the paper defines its functions and polynomials for up to 4 states, got {self.q}"
            )
        return factorisation(self.q)

    def _spacing(self, level: int) -> np.ndarray:
        roots = self.zeros[level]
        gaps = abs(roots[:, None] - roots) + np.diag(np.full(self.M, math.inf))
        return np.minimum(gaps.min(axis=1), float(self.step))

    def precisions(self, digits: int) -> list[int]:
        """Working precisions to try in turn, each twice the last, until the balls are narrow."""
        # `polynomial_part` steps aside from a pole by 2^(−bits/2), which must not show.
        stepping_aside = 2 * bits_for(digits + _GUARD_DIGITS)
        horner = bits_for(digits) + _BITS_LOST_PER_ROOT * self.M + _WORD
        first = _WORD * (max(stepping_aside, horner) // _WORD + 1)
        # A strong field brings roots within exp(−βΔμ) of each other. That takes βΔμ/ln 2 bits,
        # less than 2βΔμ, for each box of a column.
        clusters = 2 * self.q * int(max(self.beta_mu) - min(self.beta_mu))
        last = (first << _SPARE_DOUBLINGS) + clusters
        return [first << doubling for doubling in range((last // first).bit_length())]

    def _rounded(self) -> _Rounded:
        if ctx.prec not in self._prepared:
            centres = [(sum(level, acb(0)) / self.M).mid() for level in self.roots]
            pairs = zip(self.roots, centres, strict=True)
            self._prepared[ctx.prec] = _Rounded(
                centres,
                [acb_poly.from_roots([v - centre for v in level]) for level, centre in pairs],
                [ball(value).exp() for value in self.beta_mu],
                acb(0, ball(self.step)),
            )
        return self._prepared[ctx.prec]

    def weight(self, states: Iterable[int]) -> arb:
        """exp(β Σ μ) over the states of a column."""
        weights = self._rounded().weights
        return math.prod((weights[j - 1] for j in states), start=arb(1))

    def constant(self, quotient: Quotient) -> arb:
        sums = (sum(map(self.weight, columns), arb(0)) ** power for columns, power in quotient)
        return math.prod(sums, start=arb(1))

    def product(self, monomial: Monomial, x: acb, known: dict[Shifted, acb]) -> acb:
        """`known` keeps the factors already evaluated at this x."""
        value = acb(1)
        for key, power in monomial:
            if key not in known:
                known[key] = self._factor(key, x)
            value *= known[key] if power == 1 else known[key] ** power
        return value

    def _factor(self, key: Shifted, x: acb) -> acb:
        rounded = self._rounded()
        level, v = key[0], x + acb(0, key[1])
        if level in (0, self.q):
            return (v - rounded.step if level else v + rounded.step) ** self.M
        return rounded.polynomials[level - 1](v - rounded.centres[level - 1])

    def terms(self, part: Reduced, x: acb, known: dict[Shifted, acb]) -> list[acb]:
        pairs = zip(part.columns, part.terms, strict=True)
        return [self.product(term, x, known) * self.weight(states) for states, term in pairs]

    def pole(self, key: Shifted, index: int) -> acb:
        return self.roots[key[0] - 1][index] - acb(0, key[1])

    def polynomial_part(self, part: Reduced, x: acb, known: dict[Shifted, acb]) -> acb:
        """Σ terms / Π poles, which is finite at the poles too."""
        near = {}
        for key in part.poles:
            distances = abs(complex(x) + 1j * key[1] - self.zeros[key[0]])
            index = int(distances.argmin())
            if distances[index] < self._reach[key[0]][index]:
                near[key] = index
        value = acb(0)
        if near:
            aside = arb(2) ** (-ctx.prec // 2)
            if not all(abs(x - self.pole(*root)) > aside for root in near.items()):
                # 0/0, as at x = 0 for odd N/2. Step aside by less than the digits in use.
                x, known = (x + 3 * aside).mid(), {}
            for key, index in near.items():
                value -= self._residue(part, key, index) / (x - self.pole(key, index))
        divisor = self.product(tuple((key, 1) for key in part.poles), x, known)
        return value + sum(self.terms(part, x, known), acb(0)) / divisor

    def _residue(self, part: Reduced, key: Shifted, index: int) -> acb:
        roots, pole = self.roots[key[0] - 1], self.pole(key, index)
        slope = math.prod(roots[index] - other for k, other in enumerate(roots) if k != index)
        others = self.product(tuple((other, 1) for other in part.poles if other != key), pole, {})
        return sum(self.terms(part, pole, {}), acb(0)) / (slope * others)

    def monic(self, claim: TableauSum, x: acb) -> acb:
        """The polynomial that the paper factors out of a sum of tableaux."""
        part = reduced(claim.tableaux, self.q, 0.0, claim.prefactor)
        known: dict[Shifted, acb] = {}
        value = self.product(part.outer, x, known) * self.polynomial_part(part, x, known)
        return value / self.constant(((claim.constant, 1),))

    def quotient(self, tableaux: Quotient, shift: float, x: acb) -> acb:
        """A quotient of sums of tableaux at v = x + i·shift."""
        known: dict[Shifted, acb] = {}
        outer: Counter[Shifted] = Counter()
        value = acb(1)
        for columns, power in tableaux:
            part = reduced(columns, self.q, shift)
            outer.update({key: power * own for key, own in part.outer})
            value *= self.polynomial_part(part, x, known) ** power
        return value * self.product(_monomial(outer), x, known)

    def expanded(self, monomial: Monomial) -> acb_poly:
        """The coefficients of a monomial that has no negative power."""
        step = self._rounded().step
        levels = [[-step] * self.M, *self.roots, [step] * self.M]
        return acb_poly.from_roots(
            [v - acb(0, s) for (j, s), power in monomial for v in levels[j] * power]
        )
