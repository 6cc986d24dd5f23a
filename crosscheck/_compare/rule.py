"""When a value agrees with the exact one."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from crosscheck._compare.data import Column, Data, Mask
from crosscheck._compare.reference import Expected, Reference
from crosscheck._routes.results import Array

DEFAULT_TOL = 1e-6
FALSE_ALARMS = math.erfc(3 / math.sqrt(2))
"""The chance that one correct value lies beyond 3σ, which is granted to the file as a whole."""
BAR_UNCERTAINTY = 1.2
"""Error bars are estimates themselves. If their bins are unknown, this stands for a dozen."""
_LOOSE_EXCESS = 0.1  # Even a crude variational state comes nearer to the exact energy.
_SAME_MEASUREMENT = 1e-4  # Of an error bar. Two independent runs are hardly ever so near.


@dataclass(frozen=True)
class Scatter:
    """The root mean square of one quantity's deviations, in units of their error bars.

    Where the bins are known, each deviation counts as the normal one that is equally rare.
    """

    quantity: str
    count: int
    rms: float
    limit: float
    passed: bool


@dataclass(frozen=True, eq=False)
class Judgement:
    """One quantity, row by row."""

    deviation: Array
    own: Array
    """What the row's error bar or the tolerance allows."""
    allowed: Array
    given: Mask
    holds: Mask
    inconclusive: Mask
    """It holds, but the finite-size error exceeds the row's own allowance."""
    capped: Mask
    """The exact value's error was too large to count in full."""
    noisy: Mask
    """Its error bar decides."""
    scores: Array
    """The deviation in normal standard deviations, or else in thirds of the tolerance."""
    least_excess: float
    """Of the variational energies over the exact ones, relative to these; NaN if there are none."""
    scatter: Scatter | None

    @property
    def is_loose(self) -> bool:
        """Its variational energies are all so high that nearly any model would lie below them."""
        return self.least_excess > _LOOSE_EXCESS

    @property
    def failed(self) -> Mask:
        return self.given & ~self.holds

    @property
    def passed(self) -> bool:
        return not self.failed.any() and (self.scatter is None or self.scatter.passed)


class _Allowances(NamedTuple):
    floor: Array
    """The tolerance's share."""
    own: Array
    slack: Array
    """The exact value's error, as far as it counts."""
    capped: Mask


def _bars(column: Column) -> Array:
    """Zero where there is none."""
    return np.where(column.sound, np.hypot(column.bars, column.through_T), 0.0)


def _as_normal(scores: Array, bins: Array) -> Array:
    """A mean of n bins, over its error bar, follows Student's t with n − 1 degrees of freedom."""
    known, normal = np.isfinite(bins), scores.copy()
    tail = special.stdtr(bins[known] - 1, -scores[known])
    normal[known] = np.minimum(scores[known], -special.ndtri(tail))
    return normal


def _measurements(T: Array, h: Array, values: Array, bars: Array) -> int:
    """How many values there are, if one that stands twice, as a total and per site, counts once.

    A larger group of equal values loses only one as well: those are runs printed with few digits.
    """
    T, h, values, bars = np.array([T, h, values, bars])[:, np.lexsort((values, h, T))]
    is_twin = (T[1:] == T[:-1]) & (h[1:] == h[:-1])
    is_twin &= np.hypot(np.diff(values), np.diff(bars)) < _SAME_MEASUREMENT * bars[1:]
    return T.size - int(np.sum(np.diff(is_twin.astype(int), prepend=0) > 0))


class Rule:
    """A value passes if |deviation| ≤ max(k·σ, tol·max(1, |exact|)) + the exact value's error.

    That error counts up to a ceiling, the larger of the rest and of the default tolerance.
    A `variational` energy at T = 0 is held to this on its lower side only.
    """

    def __init__(
        self, data: Data, tol: float | None, sigmas: float | None, variational: bool = False
    ) -> None:
        self.tol, self.stated, self.variational = tol, sigmas, variational
        barred = [_bars(column) > 0 for column in data.columns.values()]
        self.bars, self.quantities = int(np.sum(barred)), int(np.any(barred, axis=1).sum())
        self.without_bars = sum(c.values.count() for c in data.columns.values()) - self.bars
        self.bins = np.unique(data.rows.bins[np.any(barred, axis=0)])
        # Bonferroni's bound, which holds however the values are correlated.
        self.tail = special.ndtr(-sigmas) if sigmas else FALSE_ALARMS / 2 / max(self.bars, 1)
        self.sigmas = float(self.limits(self.bins[:1] if self.bars else np.array([np.inf]))[0])

    def limits(self, bins: Array) -> Array:
        """k, for error bars from so many bins."""
        counts, places = np.unique(bins, return_inverse=True)
        normal = self.stated or round(-special.ndtri(self.tail), 2)
        student = -special.stdtrit(counts - 1, max(self.tail, 1e-100)).round(2)
        return np.where(np.isfinite(counts), np.maximum(student, normal), normal)[places]

    def __str__(self) -> str:
        bound = " An energy at T = 0 may lie any amount above the exact one."
        return self._two_sided() + (bound if self.variational else "")

    def _two_sided(self) -> str:
        tol = f"{self.tol or DEFAULT_TOL:g}·max(1, |exact|)"
        if not self.bars:
            return f"A value passes within {tol}, plus the exact value's own error."
        limits = sorted({self.sigmas, self.limits(self.bins)[-1]})
        text = f"A value passes within {' to '.join(f'{k:g}' for k in limits)} times its error bar"
        reasons = [f"{self.bars} values"] if self.bars > 1 and not self.stated else []
        if (known := self.bins[np.isfinite(self.bins)]).size:
            counts = " to ".join(f"{n:g}" for n in sorted({known[0], known[-1]}))
            reasons.append(f"{counts} bins by Student's t")
        if reasons:
            text += f" ({self.stated or 3:g}σ, widened for {', and for '.join(reasons)})"
        if self.tol:
            text += f" or within {tol}"
        elif self.without_bars:
            text += f" or, if it has none, within {tol}"
        return f"{text}, plus the exact value's own error."

    def judge_all(self, data: Data, exact: Reference) -> dict[str, Judgement]:
        return {name: self.judge(data, name, exact[name]) for name in data.columns}

    def _allowances(self, data: Data, column: Column, exact: Expected) -> _Allowances:
        size = np.maximum(1.0, abs(exact.values))
        has_sure_bar = (column.bars > 0) & ~column.lenient
        floor = size * (self.tol or np.where(has_sure_bar, 0.0, DEFAULT_TOL))
        own = np.maximum(floor, self.limits(data.rows.bins) * _bars(column))
        ceiling = np.maximum(own, DEFAULT_TOL * size)
        slack = np.minimum(exact.errors, ceiling) + exact.finite_size_errors
        return _Allowances(floor, own, slack, capped=exact.errors > ceiling)

    @np.errstate(all="ignore")
    def judge(self, data: Data, name: str, exact: Expected) -> Judgement:
        column, rows = data.columns[name], data.rows
        floor, own, slack, capped = self._allowances(data, column, exact)
        deviation = column.values.filled(np.nan) - exact.values
        comparable = column.sound & np.isfinite(deviation)
        bound = (rows.T == 0) & (self.variational and name == "energy")
        holds = comparable & ((abs(deviation) <= own + slack) | (bound & (deviation > 0)))
        # A bound that lies above the whole range of the exact value holds for certain.
        inconclusive = holds & (exact.finite_size_errors > own) & ~(bound & (deviation > slack))

        # The scatter counts what neither the exact value's error nor the tolerance excuses.
        bars, unexcused = _bars(column), abs(deviation) - slack
        scored = (bars > 0) & comparable & ~(inconclusive | bound | rows.shared)
        in_bars = np.where(unexcused > floor, unexcused, 0.0)[scored] / bars[scored]
        count = _measurements(rows.T[scored], rows.h[scored], deviation[scored], bars[scored])

        noisy = own > floor
        as_normal = _as_normal(abs(deviation) / bars, rows.bins)
        excesses = (deviation / abs(exact.values))[bound & comparable]
        return Judgement(
            deviation=deviation,
            own=own,
            allowed=own + slack,
            given=column.given,
            holds=holds,
            inconclusive=inconclusive,
            capped=capped,
            noisy=noisy,
            scores=np.where(noisy, as_normal, 3 * abs(deviation) / own),
            least_excess=float(excesses.min()) if excesses.size else math.nan,
            scatter=self._scatter(name, in_bars, rows.bins[scored], count),
        )

    def _scatter(self, name: str, scores: Array, bins: Array, count: int) -> Scatter | None:
        """A χ² test, for the bias of 2σ that no single value would reveal."""
        if self.stated or count < 2:
            return None
        chi_squared = special.chdtri(count, FALSE_ALARMS / max(self.quantities, 1))
        margin = 1.0 if np.isfinite(bins).all() else BAR_UNCERTAINTY
        limit = margin * math.sqrt(chi_squared / count)
        rms = math.sqrt(np.mean(_as_normal(scores, bins) ** 2))
        return Scatter(name, count, rms, limit, rms <= limit)
