"""The ranges of h in which one state is occupied at T = 0, bracketed by a scan at T > 0."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import NamedTuple

from scipy.optimize import brentq

from bae._errors import ConvergenceError
from bae._limits.phase_edge import THERMAL_SHIFT, ZERO, Edge, State, edge_near

_SCAN_BETA = 8
# No margin is negative once two neighbouring potentials differ by more than the width of a band.
_BEYOND_BANDS = 8


class _Sample(NamedTuple):
    h: float
    margin: float
    exact: bool

    @property
    def clear(self) -> bool:
        return self.exact or abs(self.margin) >= THERMAL_SHIFT


@dataclass(frozen=True)
class Range:
    """A range of h in which the state above `state` is occupied."""

    state: State
    low: Edge
    high: Edge
    tol: float | None

    def occupied(self) -> list[Edge]:
        """The edges of the state's own ranges, in rising order."""
        samples = list(self._scan())
        if self.low.h == self.high.h:
            # The range lies within its error of h = 0, and so does this state's, if it has one.
            return [self.low, self.high] if samples[0].margin <= self.high.error else []
        # A state as high as the one above it empties together with it.
        tied = [self._tied(samples[0]), self._tied(samples[-1])]
        samples = samples[tied[0] : len(samples) - tied[1]]
        if tied[0] or not samples:
            edges = [self.low]
        elif self.low is ZERO and self.state.has_offsets and not samples[0].clear:
            edges, samples = self._from_a_boundary(samples)
        else:
            edges = [self.low] if samples[0].margin < 0 else []
        self._require_no_turn(samples)
        for left, right in pairwise(samples):
            if (left.margin < 0) != (right.margin < 0):
                unit = self._unit(left, right)
                xtol = THERMAL_SHIFT * unit
                guess = brentq(lambda h: self._sample(h).margin, left.h, right.h, xtol=xtol)
                edges.append(self._within(edge_near(self.state, guess, unit, self.tol)))
        return [*edges, self.high] if len(edges) % 2 else edges

    def _sample(self, h: float) -> _Sample:
        if any(h == end.h and end.is_boundary for end in (self.low, self.high)):
            # Here the state above has just emptied, and the margin at T = 0 is the bare one.
            (above, _), (own, _) = self.state.highest(h)[-2:]
            return _Sample(h, float(above - own), exact=True)
        return _Sample(h, self.state.margin(h, _SCAN_BETA, THERMAL_SHIFT / 2).value, exact=False)

    def _tied(self, end: _Sample) -> bool:
        above, own = self.state.highest(end.h)[-2:]
        return end.exact and above == own

    def _unit(self, left: _Sample, right: _Sample) -> float:
        return 1 / self.state.steepness((left.h + right.h) / 2)

    def _scan(self) -> Iterator[_Sample]:
        """In steps too short for the margin to change sign twice."""
        state = self.state
        lines = list(combinations(zip(state.mu, state.moments, strict=True), 2))
        slanted = [(mu - nu, k - m) for (mu, m), (nu, k) in lines if m != k]
        crossings = [float(offset / slope) for offset, slope in slanted]
        far = [float(offset / slope + _BEYOND_BANDS / abs(slope)) for offset, slope in slanted]
        h, end = self.low.h, min(self.high.h, max([self.low.h, *far]))
        while True:
            yield (sample := self._sample(h))
            if h == end:
                return
            stop = min([end, *(crossing for crossing in crossings if crossing > h)])
            steepness = state.steepness((h + stop) / 2)
            # Without offsets a margin only grows, so the two ends are a bracket.
            if state.has_offsets and steepness:
                stop = min(stop, h + max(abs(sample.margin), 2 * THERMAL_SHIFT) / steepness)
            h = max(stop, math.nextafter(h, math.inf))

    def _from_a_boundary(self, samples: list[_Sample]) -> tuple[list[Edge], list[_Sample]]:
        """With a boundary at or near h = 0: the edges up to the first clear sample, and the rest.

        The scan cannot tell on which side of 0 the boundary lies, so it is followed to T = 0.
        """
        count = next((k for k, sample in enumerate(samples) if sample.clear), 0)
        if not count or not self.state.steepness(samples[1].h / 2):
            raise _too_close(0)
        self._require_no_turn(samples[: count + 1])
        edge = edge_near(self.state, 0, self._unit(samples[0], samples[1]), self.tol)
        occupied = samples[count].margin < 0
        if edge.h < -edge.error:
            return [ZERO] * occupied, samples[count:]
        return [ZERO] * (not occupied) + [self._within(edge)], samples[count:]

    def _within(self, edge: Edge) -> Edge:
        """A boundary within its error of h = 0 is put there, and none lies outside the range."""
        h = min(max(edge.h if edge.h > edge.error else 0.0, self.low.h), self.high.h)
        return edge._replace(h=h, error=edge.error + abs(h - edge.h))

    @staticmethod
    def _require_no_turn(samples: list[_Sample]) -> None:
        """A margin that turns round close to zero may hide a narrow phase, or feign one."""
        for before, sample, after in zip(samples, samples[1:], samples[2:], strict=False):
            turns = (sample.margin - before.margin) * (after.margin - sample.margin) <= 0
            if turns and not sample.clear:
                raise _too_close(sample.h)


def _too_close(h: float) -> ConvergenceError:
    return ConvergenceError(
        f"near h = {h:.4g} the ground state runs too close along a phase boundary for Bethe roots "
        "to tell the side; move the offsets away from it"
    )
