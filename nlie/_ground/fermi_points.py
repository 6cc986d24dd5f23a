"""The Fermi points for given gaps: those at which ε_n(Q_n) = 0."""

from __future__ import annotations

import math
import sys
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from nlie._arguments import ConvergenceError
from nlie._ground.fermi_sea import Sea, solve_sea
from nlie._ground.kernels import RATIONAL, Kernels
from nlie._ground.quadrature import Array

ORDER, CHECK_ORDER = 20, 18

ROUNDING = 64 * sys.float_info.epsilon
"""Rounding acts like a relative change of the gaps; this bounds it. Every ε_n rises with every gap,
so the solutions for gaps scaled by 1 ± ROUNDING enclose the true one."""

SMALLEST_GAP = 1e-30
"""Smaller gaps are solved as zero. The Fermi point grows as ln(1/gap), and the cost as its cube."""

MAX_STEPS = 60

_TANGENT_MARGIN = 1e-9  # Far above the error of a threshold, which is about 1e-13.


class _Found(NamedTuple):
    gaps: Array
    points: Array
    tangent: Array


class SeaSolver:
    """Finds ground states one level at a time, each from the nearest one found before."""

    def __init__(self, kernels: Kernels = RATIONAL) -> None:
        self.kernels = kernels
        # As Δ → −1 every energy shrinks with the saturation gap, which is 4 at Δ = 1.
        self.smallest_gap = SMALLEST_GAP * kernels.saturation / 4
        self._vacuum = solve_sea([], 1, kernels)
        # By the number of levels, and whether the last one is fermionic.
        self._found: dict[tuple[int, bool], list[_Found]] = defaultdict(list)

    def remember(self, sea: Sea, gaps: Sequence[float], *, fermionic: bool) -> None:
        found = _Found(np.array(gaps[: len(sea.levels)]), sea.fermi_points, sea.tangent())
        self._found[len(sea.levels), fermionic].append(found)

    def known_to_fill(self, *ends: Sequence[float]) -> bool:
        """Whether a sea found before shows that the last level is occupied at these gaps.

        The threshold is convex in the gaps before it, so the `tangent` of any sea lies below it.
        What one tangent shows for two sets of gaps holds all the way between them.
        """
        gaps = np.array(ends)
        return any(
            (
                gaps[:, -1] + _TANGENT_MARGIN < each.tangent[0] + gaps[:, :-1] @ each.tangent[1:]
            ).all()
            # The tangent of a sea with a filled level holds only while that gap is zero.
            and not gaps[:, :-1][:, np.isinf(each.points)].any()
            for each in reversed(self._found[gaps.shape[1] - 1, False])
        )

    def fill(self, gaps: Sequence[float], order: int = ORDER, *, graded: bool = False) -> Sea:
        """If `graded`, the last gap is that to a fermionic state."""
        sea = self._vacuum
        start: list[float] = []
        for n, gap in enumerate(gaps, start=1):
            fermionic = graded and n == len(gaps)
            if gap < self.smallest_gap or gap <= self.kernels.plateau * (1 + ROUNDING / 8):
                # States of equal μ fill together, so the levels before need not be solved alone.
                start.append(math.inf)
            elif self.known_to_fill(gaps[:n]) and (near := self._nearest(gaps[:n], fermionic)):
                start = near
            else:
                if start:
                    sea = self._settled(gaps, start, order, False)
                threshold = sea.threshold(gaps)
                # A band that dips below zero by less than the rounding has no Fermi point to find.
                if gap >= threshold * (1 - ROUNDING / 8):
                    return sea
                start = [*sea.fermi_points, _first_guess(gap, threshold, self.kernels, fermionic)]
        return self._settled(gaps, start, order, graded) if start else sea

    def _nearest(self, gaps: Sequence[float], fermionic: bool) -> list[float]:
        """The Fermi points of the sea whose gaps are the nearest, with the same levels full."""
        wanted = np.array(gaps)
        finite = wanted >= self.smallest_gap
        alike = [
            each
            for each in self._found[len(gaps), fermionic]
            if (np.isfinite(each.points) == finite).all()
        ]
        if not alike:
            return []
        ratios = np.array([each.gaps for each in alike])[:, finite] / wanted[finite]
        return alike[np.argmin((np.log(ratios + 1e-300) ** 2).sum(axis=1))].points.tolist()

    def _settled(
        self, gaps: Sequence[float], start: list[float], order: int, fermionic: bool
    ) -> Sea:
        gaps, points = gaps[: len(start)], np.array(start)
        if near := self._nearest(gaps, fermionic):
            points = np.where(np.isfinite(points), near, points)
        sea = _newton(np.array(gaps), points, order, self.kernels, fermionic)
        self.remember(sea, gaps, fermionic=fermionic)
        return sea


def _first_guess(gap: float, threshold: float, kernels: Kernels, fermionic: bool) -> float:
    """Where a level's binding has fallen from the threshold to the gap.

    It has the shape 1/(1 + 4x²) on the fermionic level, and otherwise that of s. In a zone it ends
    at the plateau's gap.
    """
    ratio = threshold / gap
    if fermionic:
        return math.sqrt(ratio - 1) / 2
    free = math.acosh(ratio) / math.pi
    if not kernels.periodic or kernels.plateau < ROUNDING * gap:
        return free

    def s(x: float) -> float:
        return float(kernels.s.value(np.array(x)))

    top, bottom = s(0.0), s(kernels.zone)
    share = (gap - kernels.plateau) / (threshold - kernels.plateau)
    found = brentq(lambda x: (s(x) - bottom) / (top - bottom) - share, 0.0, kernels.zone)
    # Within 1e-8 of either end, s differs from its value there by rounding alone.
    return min(max(found, 1e-8), kernels.zone - 1e-8)


def _newton(gaps: Array, points: Array, order: int, kernels: Kernels, fermionic: bool) -> Sea:
    """Newton's method for ln δ(Q), where δ(Q) are the gaps for which Q are the Fermi points:

    Z·δ(Q) = 2πJ·ρ,    Z·dδ = −ε′·dQ,    each row taken at its Q_n.
    """
    for _ in range(MAX_STEPS):
        sea = solve_sea(points.tolist(), order, kernels, fermionic=fermionic)
        Q, wanted = points[sea.finite], gaps[sea.finite]
        values, slopes = sea.at_fermi_points
        # Scaled so that Fermi points at very different distances all give terms of order one.
        scale = math.tau * kernels.J * values[:, 0]
        charges = values[:, 1:] * wanted / scale[:, None]
        # The last digit of a distant Q is itself worth π·Q roundings.
        unsettled = abs(charges.sum(axis=1) - 1) > ROUNDING / 4 * np.maximum(1.0, Q)
        if not unsettled.any():
            return sea
        # Under a nearly empty level δ(Q) is a small difference, and may come out negative.
        ratios = np.maximum(np.linalg.solve(charges, np.ones(Q.size)), 1e-200)
        rates = slopes @ [-math.tau * kernels.J, *(ratios * wanted)] / scale
        steps = charges @ (ratios * np.log(ratios)) / np.maximum(rates, 1e-200)
        points[sea.finite] = np.where(unsettled, within_zone(_moved(Q, steps), Q, kernels), Q)
        if fermionic:
            points[sea.finite] = confined(points[sea.finite], wanted, len(gaps) + 1)
    raise ConvergenceError(
        f"the Fermi points did not settle for the gaps {tuple(gaps.tolist())} between the sorted "
        "μ; change μ in its last digits"
    )


def _moved(Q: Array, steps: Array) -> Array:
    """A step taken in u = √(1 + π²Q²) − 1, in which ln δ is nearly linear as Q → 0 and Q → ∞."""
    root = np.hypot(1, math.pi * Q)
    u = (math.pi * Q) ** 2 / (1 + root)
    u = np.clip(u + steps * math.pi**2 * Q / root, u / 16, 4 * u + 8)
    return np.sqrt(u * (u + 2)) / math.pi


def within_zone(points: Array, before: Array, kernels: Kernels) -> Array:
    """Fermi points that have gone at most 7/8 of their way to the edge of the zone."""
    return np.minimum(points, before + 7 / 8 * (kernels.zone - before))


def confined(points: Array, gaps: Array, states: int) -> Array:
    """Fermi points of a graded sea, each no further beyond the next one than it can lie.

    Past the next Fermi point a level falls at least as 4·exp(−2πx/states). Before it, a step may
    overshoot by thousands, and the sea would then need as many panels.
    """
    points = points.copy()
    for k in reversed(range(points.size - 1)):
        points[k] = min(points[k], points[k + 1] + states / math.tau * math.log(8 / gaps[k]) + 1)
    return points
