"""Which sectors of a long chain have the lowest level, under given potentials.

The lowest level E(n) of a ring jumps between even and odd populations n, so a local minimum of
E(n) − μ·n need not be the lowest. But `bae` also gives a bound E₀(n) ≤ E(n), which is smooth and
convex. The search descends that bound, starting from where it ended for half the length. It then
moves one particle at a time, from every sector whose bound is not well above the best level found.
"""

from __future__ import annotations

import heapq
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, permutations
from typing import Any, NamedTuple

import numpy as np

import bae
from crosscheck._routes.failures import Refusal

Counts = tuple[int, ...]

_SHORTEST = 8  # sites, on which the search may start anywhere
# A sector costs about (roots + 100)² µs, and a point is given a minute.
_MOST_WORK = 6e7
_BOUND_ROUNDING = 64 * math.ulp(1.0)  # per site: the bound is a sum in double precision


class SectorLevel(NamedTuple):
    """Of the solvers' bond terms. The energy is a fraction, so that differences lose no digit."""

    energy: Fraction
    error: float
    states: int
    bound: float
    slope: Fraction
    """dE/dΔ, if there is a Δ."""
    slope_error: float


@dataclass(frozen=True)
class BetheChain:
    """A finite chain as `bae` takes it."""

    sites: int
    periodic: bool
    grading: tuple[int, ...]
    delta: float | None

    @property
    def bonds(self) -> int:
        return self.sites - (not self.periodic)

    def level(self, counts: Counts) -> SectorLevel:
        # Renaming the states of one grading changes no level.
        grading, ordered = zip(*sorted(zip(self.grading, counts, strict=True)), strict=True)
        return _level(ordered, self.periodic, grading, self.delta)

    def work(self, counts: Counts) -> float:
        """A ring of many states has more candidates to solve."""
        occupied = sorted((n for n in counts if n > 0), reverse=True)
        roots = sum(level * n for level, n in enumerate(occupied))
        return (roots + 100) ** 2 * (max(len(occupied) / 3, 1) if self.periodic else 1)


@lru_cache(maxsize=20_000)
def _level(
    counts: Counts, periodic: bool, grading: tuple[int, ...], delta: float | None
) -> SectorLevel:
    boundary = "periodic" if periodic else "open"
    found = bae.lowest_level(counts, boundary=boundary, grading=grading, delta=delta)
    slope, slope_error = _fraction(found.slope or 0), float(found.slope_error or 0)
    energy, error = _fraction(found.energy), float(found.error)
    return SectorLevel(energy, error, found.degeneracy, found.lower_bound, slope, slope_error)


def _fraction(number: Any) -> Fraction:
    return Fraction(*map(int, number.as_integer_ratio()))


@dataclass(frozen=True, eq=False)
class Potentials:
    """What a site in each state costs, counted from the cheapest of the states that are free."""

    costs: np.ndarray
    rounding: np.ndarray
    classes: list[list[int]]
    """The free states by rising cost. Those of a class have one cost and one grading."""


def lowest_sectors(
    chain: BetheChain, potentials: Potentials, fixed: tuple[int | None, ...]
) -> list[Counts]:
    """One of each set of sectors that differ only by an exchange within a class."""
    if not potentials.classes:
        return [tuple(n or 0 for n in fixed)]
    lengths = [chain.sites]
    while lengths[-1] > _SHORTEST:
        lengths.append(lengths[-1] // 4 * 2)  # even, since odd rings are the harder ones
    found = [(1,) * len(fixed)]
    for sites in reversed(lengths):
        held = tuple(n if n is None else n * sites // chain.sites for n in fixed)
        # Half the length takes a quarter of the time.
        weight = 1 if sites == chain.sites else 4
        search = _SectorSearch(replace(chain, sites=sites), potentials, weight)
        found = search.lowest(search.descended(_scaled(found[0], held, sites)))
        # The whole chain will need about as many sectors, so a refusal need not wait for it. One
        # particle of each state may be there only because this chain is short.
        projected = tuple((n - 1) * chain.sites // sites for n in found[0])
        _require_time(len(search.asked) * chain.work(projected))
    return found


def _require_time(work: float) -> None:
    if work > _MOST_WORK:
        raise Refusal(
            "too many sectors, or too large ones, would have to be solved to find the lowest; "
            "give the densities of one"
        )


def _scaled(counts: Counts, held: tuple[int | None, ...], sites: int) -> Counts:
    """The free states share the sites that are left in the proportions of `counts`."""
    free = [state for state, n in enumerate(held) if n is None]
    shares = np.cumsum([counts[state] for state in free])
    result = [n or 0 for n in held]
    left = sites - sum(result)
    ends = shares * left // shares[-1] if shares[-1] else [left] * len(free)
    for state, n in zip(free, np.diff(ends, prepend=0).tolist(), strict=True):
        result[state] = n
    return tuple(result)


def _moved(counts: Counts, source: int, target: int) -> Counts:
    return tuple(n - (state == source) + (state == target) for state, n in enumerate(counts))


class _SectorSearch:
    def __init__(self, chain: BetheChain, potentials: Potentials, weight: int) -> None:
        self._chain, self._potentials, self._weight = chain, potentials, weight
        self._free = [state for members in potentials.classes for state in members]
        self.asked: set[Counts] = set()
        self._work = 0.0

    def descended(self, start: Counts) -> Counts:
        """A sector whose bound no move of one particle lowers."""
        counts = start = self._ordered(start)
        while True:
            lower = min([counts, *self._neighbours(counts)], key=lambda n: self._floor(n, start))
            if lower == counts:
                return counts
            counts = lower

    def lowest(self, start: Counts) -> list[Counts]:
        best, seen, waiting = start, {start}, [(-math.inf, start)]
        rounding = _BOUND_ROUNDING * self._chain.sites * max(1, abs(self._chain.delta or 0))
        ridge = self._ridge(start)
        while waiting:
            counts = heapq.heappop(waiting)[1]
            room = rounding + self._gap(counts, best)[1] + ridge * self._is_even(counts)
            if self._floor(counts, best) > room:
                continue
            for each in (each for each in self._neighbours(counts) if each not in seen):
                seen.add(each)
                heapq.heappush(waiting, (self._floor(each, start), each))
                best = each if self._gap(each, best)[0] < 0 else best
        gaps = {counts: self._gap(counts, best) for counts in sorted(seen - {best})}
        return [best, *(counts for counts, (gap, doubt) in gaps.items() if gap <= doubt)]

    def _ridge(self, counts: Counts) -> float:
        """How far the bound may rise on the way to a lower sector.

        It does not rise along the straight line, but a path of whole particles strays from that
        line by up to √q/2. The largest curvature c along a move then costs q·c/16. The way from
        (20, 20, 1) to (19, 19, 3), for one, leads over (20, 19, 2). Two states have no such detour,
        and within one class the most even populations are lowest.
        """
        occupied = [state for state in self._free if counts[state]]
        q = min(len(occupied) + 1, len(self._free))
        if q < 3 or len(self._potentials.classes) == 1:
            return 0.0
        curvatures = (
            sum(
                self._bound(_moved(counts, *way)) - self._bound(counts)
                for way in (pair, pair[::-1])
            )
            for pair in combinations(occupied, 2)
        )
        return q * max(curvatures, default=0.0) / 16

    def _is_even(self, counts: Counts) -> bool:
        populations = ([counts[state] for state in members] for members in self._potentials.classes)
        return all(max(each) - min(each) <= 1 for each in populations)

    def _bound(self, counts: Counts) -> float:
        return self._chain.level(counts).bound

    def _floor(self, counts: Counts, other: Counts) -> float:
        """How far the bound of one sector lies above the level of the other."""
        frustration = float(self._chain.level(counts).energy) - self._bound(counts)
        return self._gap(counts, other)[0] - frustration

    def _gap(self, counts: Counts, other: Counts) -> tuple[float, float]:
        """How far one sector lies above the other, and the least gap that rounding cannot close."""
        upper, lower = self._chain.level(counts), self._chain.level(other)
        moved = np.subtract(counts, other)
        gap = float(upper.energy - lower.energy) + moved @ self._potentials.costs
        return gap, upper.error + lower.error + abs(moved) @ self._potentials.rounding

    def _neighbours(self, counts: Counts) -> list[Counts]:
        """Their work counts even if they were solved before, so that no result depends on that."""
        ways = (way for way in permutations(self._free, 2) if counts[way[0]])
        found = {self._ordered(_moved(counts, *way)) for way in ways}
        new = (found | {counts}) - self.asked
        self.asked |= new
        self._work += sum(map(self._chain.work, new))
        _require_time(self._weight * self._work)
        return sorted(found)

    def _ordered(self, counts: Counts) -> Counts:
        """Among the states of one grading, the cheaper must be the fuller."""
        result = list(counts)
        for sign in (1, -1):
            states = [state for state in self._free if self._chain.grading[state] == sign]
            descending = sorted((counts[state] for state in states), reverse=True)
            for state, n in zip(states, descending, strict=True):
                result[state] = n
        return tuple(result)
