"""Starting values for a point of a curve, from polynomials through the solutions nearest to it.

They only save iterations: the point is still solved, and has its own error estimate. Here φ is
stacked on the response fields, so that one array holds all the unknowns of a level.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import cast

import numpy as np

from nlie._numerics.mesh import Mesh, Real
from nlie._system import System
from nlie._thermal import ripple
from nlie._thermal.response import Response

# More neighbours than these amplify what their iterations left more than they gain. An increment
# is small, and needs fewer digits.
_FOR_VALUES, _FOR_INCREMENTS = 16, 8
_MOST_KEPT, _MOST_BYTES = 100, 60e6
_STRIDE = 37  # A sample of the nodes shows the size of a term well enough.
# Of a forecast of φ. Within this it places the Fermi edges to their width.
_MOST_ERROR = 0.5
# The same relative to φ, which is enough where the mesh need not follow the edges.
_MOST_RELATIVE_ERROR = 1e-3


@dataclass(frozen=True, eq=False)
class Unknowns:
    """What a solved point, or a batch, leaves to its neighbours."""

    system: System
    mesh: Mesh
    values: Real
    """Of the second level, which hardly depends on its mesh. Of the first, if the second still has
    a `ripple`."""
    increment: Real | None = None
    """What the second level added to the first. It says nothing about another mesh."""

    @classmethod
    def of(cls, first: Response, second: Response) -> Unknowns:
        def stacked(response: Response) -> Real:
            return np.concatenate([response.level.phi[None], response.fields])

        system, coarse, fine = first.level.equations.system, first.level.mesh, second.level.mesh
        if ripple.is_harmless(system):
            return cls(system, coarse, stacked(first))
        values = stacked(second)
        return cls(system, fine, values, values - coarse.transfer(stacked(first), fine))

    def of_point(self, index: int) -> Unknowns:
        return Unknowns(self.system, self.mesh, self.values[:, index].copy())


@dataclass(eq=False)
class _Neighbour:
    T: float
    h: float
    order: list[int]
    own: Unknowns
    _moved: dict[Mesh, Real] = field(default_factory=dict)

    def on(self, mesh: Mesh) -> Real:
        if mesh not in self._moved:
            self._moved = {mesh: self.own.mesh.transfer(self.own.values, mesh)}
        return self._moved[mesh]


@np.errstate(all="ignore")  # Over many decades of T, a series in the wrong variable overflows.
def _series(near: Sequence[_Neighbour], T: float, h: float) -> Real:
    """The weights of the neighbours, by series, term and neighbour.

    With the point itself at x = 0, term k ≥ j of Newton's series gives x_j the weight

        Π_{i<k} (−x_i) / Π_{i≤k, i≠j} (x_j − x_i).

    Along T there are several series. One in ln T serves at zero field, and one in β when hot. In a
    cold field the response fields are power series in T, and so is T·φ.
    """
    ratios, count = np.array([each.T / T for each in near]), len(near)
    if along_T := all(each.h == h for each in near):
        x = np.array([np.log(ratios), 1 / ratios - 1, ratios - 1, ratios - 1])
    else:
        x = np.array([[each.h - h for each in near]])
    numerators = np.ones_like(x)
    numerators[:, 1:] = np.cumprod(-x[:, :-1], axis=1)
    denominators = np.cumprod(x[:, None] - x[..., None] + np.eye(count), axis=1)
    weights = np.where(np.tri(count, dtype=bool), numerators[..., None] / denominators, 0)
    if along_T:
        weights[-1] *= ratios
    return weights


@np.errstate(all="ignore")
def _summed(series: Real, values: Sequence[Real]) -> tuple[Real, float]:
    """The sum of the series whose least term is smallest, up to that term, and its size in φ.

    φ and the response fields each choose their own.
    """
    if (count := len(values)) == 1:
        return values[0], math.inf
    flat, parts, errors = np.reshape(values, (count, -1)), [], []
    for part in flat[:, : values[0][0].size], flat[:, values[0][0].size :]:
        sizes = np.fmin(np.abs(series[:, 1:] @ part[:, ::_STRIDE]).max(axis=2), math.inf)
        best, last = divmod(int(sizes.argmin()), count - 1)
        parts.append(series[best, : last + 2].sum(axis=0) @ part)
        errors.append(float(sizes[best, last]))
    return np.concatenate(parts).reshape(values[0].shape), errors[0]


def _increment(near: Sequence[_Neighbour], T: float, h: float, mesh: Mesh) -> Real:
    """Zero if no neighbour had this mesh."""
    if not (same := [each for each in near if each.own.mesh == mesh][:_FOR_INCREMENTS]):
        return np.zeros((*near[0].own.values.shape[:-1], mesh.size))
    return _summed(_series(same, T, h), [cast(Real, each.own.increment) for each in same])[0]


@dataclass(frozen=True, eq=False)
class Forecast:
    """Of the `Unknowns` of one point, or of a batch."""

    system: System
    mesh: Mesh
    values: Real
    increment: Callable[[Mesh], Real] | None = None
    """What a second level on a given mesh will add to the first."""

    def first_level(self, mesh: Mesh, part: int | slice) -> Real:
        if self.increment is None:
            return self.mesh.transfer(self.values[part], mesh)
        finer = mesh.of_order(self.mesh.order)
        second = self.mesh.transfer(self.values[part], finer)
        return finer.transfer(second - self.increment(finer)[part], mesh)


class Neighbours:
    """The points of one curve that have been solved, in any order."""

    def __init__(self) -> None:
        self._solved: list[_Neighbour] = []

    def _nearest_first(self, T: float, h: float) -> list[_Neighbour]:
        return sorted(self._solved, key=lambda at: (max(at.T / T, T / at.T), abs(at.h - h)))

    def add(self, T: float, h: float, order: list[int], unknowns: Unknowns) -> None:
        if any((each.T, each.h) == (T, h) for each in self._solved):
            return
        room = max(2, min(int(_MOST_BYTES / (3 * unknowns.values.nbytes)), _MOST_KEPT))
        self._solved = [_Neighbour(T, h, order, unknowns), *self._nearest_first(T, h)[: room - 1]]

    def depth(self, T: float, h: float) -> int:
        """Of the cut at the nearest point."""
        return next((each.own.system.depth or 0 for each in self._nearest_first(T, h)), 0)

    def forecast(
        self, T: float, h: float, order: list[int], like: Forecast | None = None
    ) -> Forecast | None:
        """None if it would be no better than starting from nothing.

        It has the system and the mesh of the nearest point, unless it is to be `like` another.
        """
        # The functions change their meaning when two levels cross, or with the system.
        if not (near := [each for each in self._nearest_first(T, h) if each.order == order]):
            return None
        system, mesh = (like or near[0].own).system, (like or near[0].own).mesh
        near = [each for each in near if each.own.system is system][:_FOR_VALUES]
        values, error = _summed(_series(near, T, h), [each.on(mesh) for each in near])
        most = _MOST_ERROR
        if system.has_sharp:
            most = max(most, _MOST_RELATIVE_ERROR * float(np.abs(values[0]).max()))
        if not error < most:
            return None
        if near[0].own.increment is None:
            return Forecast(system, mesh, values)
        return Forecast(system, mesh, values, cache(partial(_increment, near, T, h)))

    def forecast_together(self, T: Real, h: Real, order: list[int]) -> Forecast | None:
        """On the mesh that is nearest to the last point. None unless every point has a forecast."""
        found: list[Forecast] = []
        for place in zip(T[::-1].tolist(), h[::-1].tolist(), strict=True):
            if (own := self.forecast(*place, order, *found[:1])) is None:
                return None
            found.append(own)
        return replace(found[0], values=np.stack([each.values for each in found[::-1]], axis=1))
