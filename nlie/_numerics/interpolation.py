"""Smooth functions at many points, from their values at a few of those points.

Between two solved points stands the polynomial through their neighbours x_j, in Lagrange's form

    p(x) = ω(x)·Σ_j w_j f_j/(x − x_j),    ω(x) = Π_j (x − x_j),    w_j = 1/ω'(x_j).

Its error has two parts. It inherits Σ_j |ℓ_j(x)|·δf_j from the errors δf_j of the solved points,
where ℓ_j is the factor of f_j above. And it is truncated, by less than the polynomial without the
outer two is, which either of these shows. A gap whose error is too large is halved. So the work
gathers where the functions turn quickly, and at worst every point is solved.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from nlie._numerics.mesh import Real

Rows = NDArray[np.intp]

# The numbers of neighbours to choose from. Many are best where all is smooth. Few keep clear
# of a sharp feature nearby, and amplify the errors of unevenly spaced points less.
_STENCILS = (20, 14, 10, 6)
# At a jump, the worst case, the error is up to this many times what the outer points show.
_SAFETY = 64.0
_FIRST_POINTS = 25
_EPSILON = float(np.finfo(float).eps)
# Bounds the memory of the arrays of shape (points, stencil).
_BLOCK = 2**15

AMPLIFICATION = 5.0
"""An error of this many times those of the solved points is reached without halving for it."""

FEWEST_POINTS = 128
"""A smooth curve needs about half as many solved points, so a shorter one may gain nothing."""


class DenseCurve:
    """Solve the rows that `wanted` names and `add` them, until it names none.

    Then `values` and `errors` are complete, with a column for each function. A point that could
    not be solved is added as NaN, and no polynomial reaches across it.
    """

    def __init__(self, x: Real, columns: int, allowed: Callable[[Rows, Real, Real], Real]) -> None:
        """`x` ascends. `allowed(rows, values, errors)` gives the largest errors to accept, where
        `errors` are the largest that the solved points round each row have.
        """
        self.x, self._allowed = x, allowed
        self.values, self.errors = np.full((2, x.size, columns), np.nan)
        self.solved = np.zeros(x.size, dtype=bool)
        self.settled = 0
        """How many points need no more work, as far as is known."""

    def add(self, rows: Rows, values: Real, errors: Real) -> None:
        self.values[rows], self.errors[rows], self.solved[rows] = values, errors, True

    @np.errstate(all="ignore")
    def wanted(self) -> Rows:
        # Chebyshev's points, since polynomials need more near the ends.
        turns = np.linspace(np.pi, 0, _FIRST_POINTS)
        first = self._nearest(self.x[0] + (self.x[-1] - self.x[0]) * (1 + np.cos(turns)) / 2)
        first[[0, -1]] = 0, self.x.size - 1
        if not self.solved[first].all():
            return np.unique(first[~self.solved[first]])
        nodes = np.flatnonzero(self.solved)
        gaps = np.flatnonzero(np.diff(nodes) > 1)
        left, right = nodes[gaps], nodes[gaps + 1]
        middles = self._nearest((self.x[left] + self.x[right]) / 2).clip(left + 1, right - 1)
        known = self.x[nodes], self.values[nodes], self.errors[nodes]
        choices = [_Polynomials(size, *known, gaps) for size in _STENCILS if size <= nodes.size]
        # The middle of a gap is usually its worst point, and spares us the others until the end.
        trials = [self._shortfalls(each, middles, np.arange(gaps.size)) for each in choices]
        rough = np.min([*trials, np.full(gaps.size, np.inf)], axis=0) > 1
        if gaps.size and not rough.any():
            rows = np.flatnonzero(~self.solved)
            places = np.searchsorted(right, rows)
            best = np.argmin(trials, axis=0)[places]
            for index, each in enumerate(choices):
                own = best == index
                rough[places[own][self._shortfalls(each, rows[own], places[own]) > 1]] = True
        self.settled = int(self.x.size - np.sum((right - left - 1)[rough]))
        return middles[rough]

    def _nearest(self, x: Real) -> Rows:
        above = np.searchsorted(self.x, x).clip(1, self.x.size - 1)
        return above - (x - self.x[above - 1] < self.x[above] - x)

    def _shortfalls(self, polynomials: _Polynomials, rows: Rows, places: Rows) -> Real:
        """Interpolates `rows` in the gaps `places`. Their errors in units of those allowed."""
        shortfalls = np.empty(rows.size)
        for start in range(0, rows.size, _BLOCK):
            block = slice(start, start + _BLOCK)
            at, where = rows[block], places[block]
            self.values[at], self.errors[at] = values, errors = polynomials.at(self.x[at], where)
            allowed = self._allowed(at, values, polynomials.local_errors[where])
            accepted = np.isfinite(errors) & (errors <= allowed)
            ratios = np.where(accepted, np.fmax(errors / allowed, 0), np.inf)  # 0/0 counts as 0.
            shortfalls[block] = ratios.max(axis=1, initial=0)
        return shortfalls


class _Polynomials:
    """One for each of the `gaps`, in a variable that runs from 0 to 1 across its gap."""

    def __init__(self, size: int, x: Real, values: Real, errors: Real, gaps: Rows) -> None:
        self._start, self._width = x[gaps], x[gaps + 1] - x[gaps]
        firsts = (gaps + 1 - size // 2).clip(0, x.size - size)
        stencils = firsts[:, None] + np.arange(size)
        self._nodes = nodes = (x[stencils] - self._start[:, None]) / self._width[:, None]
        self._weights = 1 / (nodes[:, :, None] - nodes[:, None, :] + np.eye(size)).prod(axis=2)
        self._errors = errors[stencils] + size * _EPSILON * abs(values[stencils])
        self.local_errors = np.maximum(errors[gaps], errors[gaps + 1])
        # Differences from one of the values keep a constant exact.
        self._base = values[gaps]
        self._values = values[stencils] - self._base[:, None]
        # The divided difference of all points but x_k is Σ_j w_j·(x_j − x_k)·f_j. Newton's next
        # term is that times the inner points' ω, which is taken mid-gap for the whole gap: a
        # function that turns sharply does not wait for the middle.
        without_an_end = self._weights[:, None] * (nodes[:, None, :] - nodes[:, [0, -1], None])
        inner = abs(0.5 - nodes[:, 1:-1]).prod(axis=1, keepdims=True)
        self._truncation = _SAFETY * inner * abs(without_an_end @ self._values).max(axis=1)
        # x may be rounded, as a logarithm is.
        rounding = _EPSILON * abs(self._start / self._width)[:, None]
        self._truncation += AMPLIFICATION * rounding * abs(values[gaps + 1] - values[gaps])

    def at(self, x: Real, places: Rows) -> tuple[Real, Real]:
        """Values and errors at `x`, which ascends and lies in the gaps numbered `places`."""
        offsets = ((x - self._start[places]) / self._width[places])[:, None] - self._nodes[places]
        factors = offsets.prod(axis=1, keepdims=True) * self._weights[places] / offsets
        values, errors = self._base[places], self._truncation[places]
        gaps, starts = np.unique(places, return_index=True)
        for gap, start, stop in zip(gaps, starts, [*starts[1:], x.size], strict=True):
            values[start:stop] += factors[start:stop] @ self._values[gap]
            errors[start:stop] += abs(factors[start:stop]) @ self._errors[gap]
        return values, errors
