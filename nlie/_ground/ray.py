"""The spans of h in which each level is occupied, along a ray μ(h) = mu + h·moments.

Level j is occupied where its gap δ_j lies below a threshold G_j(δ₁, ..., δ_{j−1}), with G₁ = 4, or
2·(1 + Δ). G_j is convex and decreasing, and vanishes once level j − 1 is empty. Between two
crossings of the μ_α(h) the gaps are linear in h, so δ_j − G_j is concave there and has at most two
zeros. That is what makes the list complete. Crossings and gaps are computed exactly, as fractions.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise

from scipy.optimize import brentq

from nlie._arguments import RangeError
from nlie._ground.fermi_points import CHECK_ORDER, ORDER, ROUNDING, SeaSolver
from nlie._ground.kernels import RATIONAL, Kernels


class Ray:
    """The gaps and thresholds along μ(h)."""

    def __init__(
        self, moments: tuple[float, ...], mu: tuple[float, ...], kernels: Kernels = RATIONAL
    ) -> None:
        self._widest = 2 * (1 + Fraction(kernels.delta))  # No threshold exceeds G₁.
        self._lines = [(Fraction(c), Fraction(m)) for c, m in zip(mu, moments, strict=True)]
        pairs = [(c - d, n - m) for (c, m), (d, n) in combinations(self._lines, 2) if m != n]
        self._crossings = sorted({offset / rate for offset, rate in pairs})
        # From here on every gap is either constant or too wide to matter.
        self.end = max(
            ((abs(c) + 2 * self._widest) / abs(m) for c, m in pairs), default=Fraction(1)
        )
        self._solver = SeaSolver(kernels)
        self._gap_and_threshold = cache(self._solved)  # The searches return to the same fields.

    def gaps(self, h: Fraction) -> list[Fraction]:
        return [
            a - b for a, b in pairwise(sorted((c + h * m for c, m in self._lines), reverse=True))
        ]

    def _float_gaps(self, j: int, h: Fraction) -> list[float]:
        """The first j, cut off where they are too wide to matter."""
        return [float(min(gap, 2 * self._widest)) for gap in self.gaps(h)[:j]]

    def _depth(self, j: int, a: Fraction, b: Fraction) -> float:
        """How far state j + 1 lies below the first, halfway between two fields."""
        return sum(self._float_gaps(j, (a + b) / 2))

    def phase(self, h: Fraction) -> int:
        gaps = [float(min(gap, self._widest)) for gap in self.gaps(h)]
        return 1 + len(self._solver.fill(gaps).levels)

    def fills(self, j: int, h: Fraction) -> bool:
        """Whether level j is occupied."""
        return self._solver.known_to_fill(self._float_gaps(j, h)) or self.margin(j, h) < 0

    def margin(self, j: int, h: Fraction, scale: float = 1.0, order: int = ORDER) -> float:
        """Negative where level j is occupied, for gaps multiplied by `scale`."""
        gap, threshold = self._gap_and_threshold(j, h, scale, order)
        return gap - threshold

    def _solved(
        self, j: int, h: Fraction, scale: float = 1.0, order: int = ORDER
    ) -> tuple[float, float]:
        *inner, gap = (gap * scale for gap in self._float_gaps(j, h))
        sea = self._solver.fill(inner, order)
        return gap, sea.threshold(inner) if len(sea.levels) == j - 1 else 0.0

    def occupied(
        self, j: int, low: Fraction, high: Fraction
    ) -> Iterator[tuple[Fraction, Fraction]]:
        """The parts of a span of level j − 1 in which level j is occupied, in no order."""
        edges = [low, *(h for h in self._crossings if low < h < high), high]
        # The wider the gaps, the less a sea costs, and its tangent may serve for the narrower ones.
        for a, b in sorted(pairwise(edges), key=lambda ends: -self._depth(j, *ends)):
            first, last = self.gaps(a)[j - 1], self.gaps(b)[j - 1]
            if min(first, last) >= self._widest:
                continue
            if max(first, last) > self._widest:
                cut = a + (b - a) * (self._widest - first) / (last - first)
                a, b = (cut, b) if first > last else (a, cut)
            # Two states with equal μ fill together.
            if j == 1 or first == last == 0 or self._is_under_a_tangent(j, a, b):
                yield a, b
            else:
                yield from self._occupied_between_crossings(j, a, b, {low, high} - {0, self.end})

    def _is_under_a_tangent(self, j: int, a: Fraction, b: Fraction) -> bool:
        """Whether one sea shows that level j is occupied all the way between two crossings.

        That spares the crossings, where a gap vanishes and a sea costs most.
        """
        ends = [self._float_gaps(j, h) for h in (a, b)]
        if not self._solver.known_to_fill(*ends):
            self._solver.fill([(x + y) / 2 for x, y in zip(*ends, strict=True)][:-1])
        return self._solver.known_to_fill(*ends)

    def _occupied_between_crossings(
        self, j: int, a: Fraction, b: Fraction, emptied: set[Fraction]
    ) -> Iterator[tuple[Fraction, Fraction]]:
        def field(t: float) -> Fraction:
            return a + Fraction(t) * (b - a)

        def sides(t: float) -> tuple[float, float]:
            # Where level j − 1 empties the threshold is 0 exactly, not just within rounding.
            if (h := field(t)) in emptied:
                return float(self.gaps(h)[j - 1]), 0.0
            return self._gap_and_threshold(j, h)

        def straightened(t: float) -> float:
            # The threshold vanishes with the power 3/2.
            gap, threshold = sides(t)
            return math.cbrt(gap) ** 2 - math.cbrt(threshold) ** 2

        def zero(inside: float, outside: float) -> Fraction:
            return field(brentq(straightened, inside, outside, xtol=1e-16, rtol=2e-15, maxiter=200))

        starts, stops = straightened(0.0) < 0, straightened(1.0) < 0
        if not (starts or stops):
            return
        free: float | None = max(0.0, 1.0, key=straightened)
        if max(straightened(0.0), straightened(1.0)) <= 0:
            change = [y - x for x, y in zip(self.gaps(a)[:j], self.gaps(b)[:j], strict=True)]
            monotonic = min(change) >= 0 or max(change) <= 0
            free = None if monotonic else _positive_point(lambda t: sides(t)[0] - sides(t)[1])
        if free is None:
            yield a, b
            return
        if starts:
            yield a, zero(0.0, free)
        if stops:
            yield zero(1.0, free), b

    def uncertainty(self, j: int, edges: list[Fraction], index: int) -> float:
        """A distance at which a coarser solution, with its rounding at the worst, confirms both
        phases. If the next edge comes first, the phase between the two is itself in doubt."""
        h = edges[index]
        rounding = math.ulp(as_float(h)) if h else 0.0
        if j == 1:  # Its threshold is exact.
            return rounding
        speed = float(max(m for _, m in self._lines) - min(m for _, m in self._lines))
        distance = 4 * ROUNDING / speed
        for side in (-1, 1) if h else (1,):
            occupied = (side == 1) == (index % 2 == 0)
            neighbour = index + side
            next_edge = abs(edges[neighbour] - h) if 0 <= neighbour < len(edges) else self.end
            while distance < next_edge:
                scale = 1 + ROUNDING if occupied else 1 - ROUNDING
                probe = h + side * Fraction(distance)
                if (self.margin(j, probe, scale, CHECK_ORDER) < 0) == occupied:
                    break
                distance *= 4
        return distance + rounding


def as_float(h: Fraction) -> float:
    if h > 1e300:
        raise RangeError("moments differ so little that a critical field exceeds 1e300: scale them")
    return float(h)


def joined(parts: Iterable[tuple[Fraction, Fraction]]) -> list[tuple[Fraction, Fraction]]:
    spans: list[tuple[Fraction, Fraction]] = []
    for low, high in sorted(parts):
        if spans and spans[-1][1] == low:
            spans[-1] = (spans[-1][0], high)
        elif low < high:
            spans.append((low, high))
    return spans


def _positive_point(concave: Callable[[float], float]) -> float | None:
    """A point of [0, 1] where a concave function is positive, if there is one."""
    best, step = 0.5, 0.5
    while step > 1e-15:
        top = concave(best)
        if top > 0:
            return best
        # Each chord, continued, lies above the function.
        if top + max(0.0, top - concave(best - step), top - concave(best + step)) <= 0:
            return None
        step /= 2
        best = max((best - step, best, best + step), key=concave)
    return None
