"""Starting values for a point of a curve, from polynomials through the solutions nearest to it.

They only save iterations: the point is still solved, and its error estimated, on its own. Here φ
is stacked on the response fields, so that one array holds all the unknowns of a level.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from nlie._numerics.mesh import Mesh, Real
from nlie._system import System
from nlie._thermal.response import Response

# More neighbours than these amplify what their iterations left more than they gain. An increment
# is small, and needs fewer digits.
_FOR_VALUES, _FOR_INCREMENTS = 10, 5
_MOST_KEPT, _MOST_BYTES = 200, 60e6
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


def _newton_terms(x: Real) -> Real:
    """Row k holds the weights of the values at x_j in the k-th term of Newton's series at 0:

    Π_{i<k} (−x_i) / Π_{i≤k, i≠j} (x_j − x_i),        for j ≤ k.
    """
    numerators = np.cumprod(np.r_[1, -x[:-1]])
    denominators = np.cumprod(x - x[:, None] + np.eye(len(x)), axis=0)
    return np.tril(numerators[:, None] / denominators)


@np.errstate(all="ignore")  # Over many decades of T, a series in the wrong variable overflows.
def _forecast(
    near: Sequence[_Neighbour], values: Sequence[Real], T: float, h: float
) -> tuple[Real, float]:
    """The `values` of the neighbours at (T, h), and about how wrong φ is there.

    Along T there are three series. One in ln T serves at zero field, and one in β when hot. In a
    cold field T·φ and the response fields are power series in T. Each is cut at its least term,
    and the one whose least term is smallest is taken.
    """
    if len(near) == 1:
        return values[0], np.inf
    ratios = np.array([each.T / T for each in near])
    if (ratios == 1).all():
        of_phi = of_fields = _newton_terms(np.array([each.h - h for each in near]))[None]
    else:
        of_fields = np.array(
            [_newton_terms(x) for x in (np.log(ratios), 1 / ratios - 1, ratios - 1)]
        )
        of_phi = np.concatenate([of_fields, of_fields[-1:] * ratios])
    stacked, parts, errors = np.array(values), [], []
    for terms, part in (of_phi, stacked[:, :1]), (of_fields, stacked[:, 1:]):
        flat = part.reshape(len(near), -1)
        sizes = np.nan_to_num(np.abs(terms[:, 1:] @ flat[:, ::_STRIDE]).max(axis=2), nan=np.inf)
        series, last = np.unravel_index(sizes.argmin(), sizes.shape)
        parts.append(terms[series, : last + 2].sum(axis=0) @ flat)
        errors.append(float(sizes.min()))
    return np.concatenate(parts).reshape(values[0].shape), errors[0]


class Forecast:
    """For one point, from neighbours that have the same functions, the nearest first."""

    def __init__(self, near: Sequence[_Neighbour], T: float, h: float) -> None:
        self.system, self.mesh = near[0].system, near[0].mesh
        self._near, self._place, self._increments = near, (T, h), dict[Mesh, Real]()
        used = near[:_FOR_VALUES]
        self.values, self.error = _forecast(used, [each.on(self.mesh) for each in used], T, h)

    def increment(self, mesh: Mesh) -> Real:
        """What a second level on this mesh will add to the first. Zero if no neighbour had it."""
        if mesh not in self._increments:
            same = [each for each in self._near if each.mesh == mesh][:_FOR_INCREMENTS]
            self._increments[mesh] = (
                _forecast(same, [each.increment for each in same], *self._place)[0]
                if same
                else np.zeros((*self.values.shape[:-1], mesh.size))
            )
        return self._increments[mesh]

    def first_level(self, mesh: Mesh) -> Real:
        finer = mesh.of_order(self.mesh.order)
        return finer.transfer(self.mesh.transfer(self.values, finer) - self.increment(finer), mesh)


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
        room = int(np.clip(_MOST_BYTES / (3 * fine.nbytes), 2, _MOST_KEPT))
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
