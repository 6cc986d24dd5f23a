"""The quantities along curves in T or in h. Each point starts from those before it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from nlie._arguments import ConvergenceError
from nlie._numerics.interpolation import AMPLIFICATION, FEWEST_POINTS, Rows
from nlie._numerics.mesh import Real
from nlie._system import System
from nlie._thermal import tolerance
from nlie._thermal.dense import Columns, Piece, along_curves, curves
from nlie._thermal.neighbours import Neighbours
from nlie._thermal.point import Point, Solved
from nlie._thermal.quantities import ALL_QUANTITIES

# What is not held to tol may lose this factor more of its accuracy, so that it never sets the pace.
_LOSS_ELSEWHERE = 200


class Curve:
    def __init__(self, tol: float | None, margin: float = 1) -> None:
        """Each point is refined until it meets `tol` by the factor `margin`, if it can."""
        self._margin = margin
        self._tol, self._neighbours, self._depth = tol, Neighbours(), 0
        self._labelling: tuple[list[int], System] | None = None

    def solved(self, point: Point, place: float) -> Solved:
        """`place` is ln β or h. Points are cheapest in ascending order of it."""
        result, known = None, self._labelling
        if known and known[0] == point.order and (forecast := self._neighbours.forecast(place)):
            with suppress(ConvergenceError):
                result = point.solved(self._tol, forecast, self._depth, self._margin)
        result = result or point.solved(self._tol, None, self._depth, self._margin)
        system = result.equations.system
        # The functions change their meaning when two levels cross, or with the system.
        self._labelling, self._depth = (point.order, system), system.depth or 0
        if self._labelling != known:
            self._neighbours = Neighbours()
        self._neighbours.add(place, *result.first_levels)
        return result


def solved_curves(
    point: Callable[[float, float], Point],
    T: Real,
    h: Real,
    moments: tuple[float, ...],
    tol: float | None,
    progress: Callable[[int, int], None] | None,
) -> tuple[Columns, Columns, set[str]]:
    """The values and errors at all points, and the names of the systems used."""
    places, margins, systems = np.empty(T.size), np.ones(T.size), set()
    for rows, places[rows] in curves(T, h):
        # Interpolation amplifies the errors of the solved points, so they need a margin.
        if np.unique(places[rows]).size >= FEWEST_POINTS:
            margins[rows] = AMPLIFICATION

    def solve(wanted: list[Rows]) -> Iterator[Piece]:
        for rows in wanted:
            curve = Curve(tol, margins[rows[0]])
            for row in rows:
                solved = curve.solved(point(float(T[row]), float(h[row])), places[row])
                systems.add(solved.equations.system.name)
                values, errors = (
                    {name: np.array([pair[side]]) for name, pair in solved.estimates.items()}
                    for side in (0, 1)
                )
                yield np.array([row]), values, errors

    def allowed(name: str, rows: Rows, values: Real, floor: Real) -> Real:
        own = tolerance.allowed(name, values.T, T[rows], float(np.ptp(moments)), tol).T
        if not ALL_QUANTITIES[name].held_to_tol:
            return np.maximum(own, _LOSS_ELSEWHERE * floor)
        # Where rounding keeps a solved point from the default tol, the others may follow it.
        return own if tol else np.maximum(own, floor)

    found = along_curves(T, h, solve, allowed, progress=progress)
    # A value that its polynomial takes out of bounds is within its error of them.
    for name, each in found.values.items():
        each.clip(*ALL_QUANTITIES[name].bounds, out=each)
    if not T.size:
        for name, quantity in ALL_QUANTITIES.items():
            empty = np.empty((0, *[len(moments)] * quantity.state_axes))
            found.values[name] = found.errors[name] = empty
    return found.values, found.errors, systems
