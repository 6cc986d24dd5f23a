"""Starting values for a point of a curve, from polynomials through the solutions nearest to it.

They only save iterations: the point is still solved, and its error estimated, on its own. Here φ
is stacked on the response fields, so that one array holds all the unknowns of a level.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from nlie._numerics.mesh import Mesh, Real
from nlie._system import System
from nlie._thermal.response import Response

# More neighbours than these amplify what their iterations left more than they gain. An increment
# is small, and needs fewer digits.
_FOR_VALUES, _FOR_INCREMENTS = 16, 8
_MOST_KEPT, _MOST_BYTES = 100, 60e6
_STRIDE = 13  # A sample of the nodes shows the size of a term well enough.
# Of a forecast of φ. Within this it places the Fermi edges to their width.
_MOST_ERROR = 0.5
# The same relative to φ, which is enough where the mesh need not follow the edges.
_MOST_RELATIVE_ERROR = 1e-3


@dataclass(eq=False)
class _Neighbour:
    T: float
    h: float
    order: list[int]
    system: System
    mesh: Mesh
    values: Real
    """Of the second level, which hardly depends on its mesh."""
    increment: Real
    """What the second level added to the first. It says nothing about another mesh."""
    _moved: dict[Mesh, Real] = field(default_factory=dict)

    def on(self, mesh: Mesh) -> Real:
        if mesh not in self._moved:
            self._moved = {mesh: self.mesh.transfer(self.values, mesh)}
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


class Forecast:
    """For one point, from neighbours that have the same functions, the nearest first."""

    def __init__(self, near: Sequence[_Neighbour], T: float, h: float) -> None:
        self.system, self.mesh, self._near = near[0].system, near[0].mesh, near[:_FOR_VALUES]
        self._place, self._series = (T, h), _series(self._near, T, h)
        self.values, self.error = _summed(self._series, [at.on(self.mesh) for at in self._near])
        # A solver asks for each of these twice, for φ and for the response fields.
        self._increments, self._first_levels = dict[Mesh, Real](), dict[Mesh, Real]()

    def increment(self, mesh: Mesh) -> Real:
        """What a second level on this mesh will add to the first. Zero if no neighbour had it."""
        if mesh not in self._increments:
            same = [each for each in self._near if each.mesh == mesh][:_FOR_INCREMENTS]
            if count := len(same):
                are_nearest = same == self._near[:count]
                series = (
                    self._series[:, :count, :count] if are_nearest else _series(same, *self._place)
                )
                self._increments[mesh], _ = _summed(series, [each.increment for each in same])
            else:
                self._increments[mesh] = np.zeros((*self.values.shape[:-1], mesh.size))
        return self._increments[mesh]

    def first_level(self, mesh: Mesh) -> Real:
        if mesh not in self._first_levels:
            finer = mesh.of_order(self.mesh.order)
            second = self.mesh.transfer(self.values, finer)
            self._first_levels[mesh] = finer.transfer(second - self.increment(finer), mesh)
        return self._first_levels[mesh]


class Neighbours:
    """The points of one curve that have been solved, in any order."""

    def __init__(self) -> None:
        self._solved: list[_Neighbour] = []

    def _nearest_first(self, T: float, h: float) -> list[_Neighbour]:
        return sorted(self._solved, key=lambda at: (max(at.T / T, T / at.T), abs(at.h - h)))

    def add(self, T: float, h: float, order: list[int], first: Response, second: Response) -> None:
        if any((each.T, each.h) == (T, h) for each in self._solved):
            return
        coarse, fine = (
            np.concatenate([each.level.phi[None], each.fields]) for each in (first, second)
        )
        mesh, system = second.level.mesh, second.level.equations.system
        increment = fine - first.level.mesh.transfer(coarse, mesh)
        new = _Neighbour(T, h, order, system, mesh, fine, increment)
        room = max(2, min(int(_MOST_BYTES / (3 * fine.nbytes)), _MOST_KEPT))
        self._solved = [new, *self._nearest_first(T, h)[: room - 1]]

    def depth(self, T: float, h: float) -> int:
        """Of the cut at the nearest point."""
        return next((each.system.depth or 0 for each in self._nearest_first(T, h)), 0)

    def forecast(self, T: float, h: float, order: list[int]) -> Forecast | None:
        """None if it would be no better than starting from nothing."""
        # The functions change their meaning when two levels cross, or with the system.
        near = [each for each in self._nearest_first(T, h) if each.order == order]
        if not (near := [each for each in near if each.system is near[0].system]):
            return None
        forecast, most = Forecast(near, T, h), _MOST_ERROR
        if forecast.system.has_sharp:
            most = max(most, _MOST_RELATIVE_ERROR * float(np.abs(forecast.values[0]).max()))
        return forecast if forecast.error < most else None
