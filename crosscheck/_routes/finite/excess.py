"""The excess D_L = L·(X_L − X_∞) of one quantity of a long chain, from D_l for l = 2, 3, …, n.

Z_l = Σ_i b_i Λ_i^l over the eigenvalues of the QTM. On a ring b_i = ±1, so D_l falls to zero as
l^p·e^(−l/ξ), where p counts the derivatives that lead from ln Z to X. On an open chain b_i is the
overlap with the ends, and D_l tends to a constant in the same way. If that constant is known and
taken off, the remainder falls to zero as on a ring.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from crosscheck._routes.results import Array

# Factors of safety, set by predicting known chains from shorter ones (docs/open-chains.md).
_ENVELOPE = 4
_SPREAD = 10
_GAIN = 10
_MISS = 5

# Faster terms are still in the data of the short chains, so only this part of their rate counts.
_TRUSTED_RATE = 0.8
# Up to l = ξ, a D that vanishes falls as 1/l, which is no sign of an exponential. It passes for
# the rate 1/l at the middle of the two windows that are compared, which lies near l = 2n/3.
_MIDDLE = 2 / 3
_COLD = 2.0  # n/ξ below which short chains miss the level crossings of a long one
_FEWEST_TO_FIT = 10  # sites; with fewer, recurrences of two terms agree by chance
_FEWEST_TO_RESOLVE = 12  # sites; with fewer, a recurrence has at most four terms


class Excess(NamedTuple):
    """D_L, and a bound on its error. Both have the axes [point, state]."""

    value: Array
    bound: Array


@dataclass(frozen=True, eq=False)
class Series:
    """D_l with the axes [l − 2, point, state]. The last has length 1 unless X is per state."""

    excess: Array
    power: int
    vanishes: bool
    """Whether its limit is zero. If not, the limit is unknown."""

    @property
    def longest(self) -> int:
        return len(self.excess) + 1

    @property
    def left(self) -> Array:
        """What is left to decay. Steps of two sites keep an open chain's alternation out of it."""
        return abs(self.excess if self.vanishes else self.excess[2:] - self.excess[:-2])

    @property
    def window(self) -> int:
        """The last third of the chains, and no fewer than it takes to span a zero of D."""
        return max(3, len(self.left) // 3)

    def apparent_rate(self) -> Array:
        """1/ξ, from how far the last window of chains lies below the one before it."""
        left, width = self.left, self.window
        rate = np.log(left[-2 * width : -width].max(axis=0) / left[-width:].max(axis=0)) / width
        return _TRUSTED_RATE * (rate - self.vanishes / (_MIDDLE * self.longest))


def bounded(series: Series, L: int, rate: Array) -> Excess:
    """D_L as its limit, and a bound on the rest: the envelope of the short chains, carried on."""
    n, p, width = series.longest, series.power, series.window
    # Each of the last chains is carried forward: one of them may lie near a zero of D.
    left, sites = series.left[-width - 1 :], np.arange(n - width, n + 1)[:, None, None]
    if series.vanishes:
        limit = np.zeros_like(series.excess[0])
        reach = (L / sites) ** p * np.exp(-rate * (L - sites))
        undamped = L * (left / sites).max(axis=0)  # the excess per site does not grow
    else:
        limit, steps = series.excess[-1 - (L - n) % 2], (L - n + 1) // 2
        # Σ_j (j/l)^p·e^(−rate·(j − l)) over j = n + 1, n + 3, …. Up to L it is at most the number
        # of terms times the largest power. For ever it is at most a geometric series,
        # 1/(1 − e^(−2·rate)) < 1 + 1/(2·rate), times the power where the terms have their weight.
        for_ever = (1 + 1 / (2 * rate)) * ((n + 2 + p / rate) / sites) ** p
        reach = np.fmin(steps * (L / sites) ** p, for_ever) * np.exp(-rate * (n + 1 - sites))
        undamped = steps * left.max(axis=0)
    return Excess(limit, _ENVELOPE * np.minimum((left * reach).max(axis=0), undamped))


def unseen(series: Series, L: int, slowest: Array, known: Array, crossing: Array) -> Array:
    """What the level crossings of a cold chain add, if the short chains have none at this field.

    One adds about `crossing`, and fades with x = length/ξ as a second derivative does. An unknown
    limit is taken from n sites, so that is then the length that counts.
    """
    x = np.maximum(slowest, known) * (L if series.vanishes else series.longest)
    return np.where(slowest * series.longest < _COLD, crossing * (1 + x) ** 2 * np.exp(-x), 0)


def refined(series: Series, L: int, slowest: Array, rough: Excess) -> Excess:
    """`rough`, improved where the short chains obey a linear recurrence.

    A sum of terms l^p·r^l obeys one. Its prediction counts if it lies within the bound, and if
    leaving out up to three of the longest chains hardly moves it.
    """
    n, (limit, bound) = series.longest, rough
    if n < _FEWEST_TO_FIT:
        return rough
    best, *others = (
        _continued(series.excess[: n - 1 - cut], L, series.vanishes) for cut in range(4)
    )
    # Agreement may be chance, so the bound shrinks only so far: further for the limit of a chain
    # that is many ξ long, where few eigenvalues are left.
    gain = _GAIN if series.vanishes else np.clip(np.exp(slowest * n / 2), _GAIN, _GAIN**3)
    error = _SPREAD * abs(others - best).max(axis=0) + bound / gain
    if series.vanishes and n < _FEWEST_TO_RESOLVE:
        # If D has more terms than the fits, they can all agree on its fast ones and miss a slow
        # one that is just emerging. They then miss the longest chain too, by this part of D.
        miss = abs(_continued(series.excess[:-1], n, True) - series.excess[-1])
        error += _MISS * bound * miss / series.left[-series.window - 1 :].max(axis=0)
    # Chains that are shorter than ξ follow a power law, which no recurrence continues.
    better = (error < bound) & (abs(best - limit) < bound) & (slowest * n > 1)
    return Excess(np.where(better, best, limit), np.where(better, error, bound))


def _continued(excess: Array, L: int, vanishes: bool) -> Array:
    """Prony's method: y_l = Σ_j a_j·y_{l−j} is fitted to D, or to its steps if it has a limit."""
    y = np.moveaxis(excess if vanishes else np.diff(excess, axis=0), 0, -1)
    order, scale = (y.shape[-1] - 1) // 2, abs(y).max(axis=-1, keepdims=True) + 1e-300
    rows = sliding_window_view(y / scale, order + 1, axis=-1)
    # Each equation has the same weight, unless it is so small that it may be rounding.
    rows = rows / np.maximum(np.linalg.norm(rows, axis=-1, keepdims=True), 1e-6)
    A, b = rows[..., :-1], rows[..., -1:]
    # With fewer terms in D than in the recurrence AᵀA is singular, so it gets a ridge of rounding.
    a = np.linalg.solve(A.mT @ A + 1e-13 * np.eye(order), A.mT @ b)[..., 0]

    # One step takes (the last `order` values of y, the sum of the new ones) to the next.
    step = np.zeros((*a.shape[:-1], order + 1, order + 1))
    step[..., : order - 1, 1:order] = np.eye(order - 1)
    step[..., -2:, :order], step[..., -1, -1] = a[..., None, :], 1
    steps = np.linalg.matrix_power(step, L - len(excess) - 1)
    continued = np.vecdot(steps[..., -2 if vanishes else -1, :order], y[..., -order:])
    return continued if vanishes else excess[-1] + continued
