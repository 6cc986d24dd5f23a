"""The quantities along curves in T or in h. Each batch starts from the points solved before it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from nlie._arguments import ConvergenceError
from nlie._numerics.interpolation import AMPLIFICATION, FEWEST_POINTS, Rows
from nlie._numerics.memory import retain_work_space
from nlie._numerics.mesh import Real
from nlie._thermal.batches import batch_system, batches
from nlie._thermal.dense import Columns, Piece, along_curves, curves
from nlie._thermal.neighbours import Neighbours
from nlie._thermal.point import Point, Solved
from nlie._thermal.quantities import ALL_QUANTITIES, Estimates
from nlie._thermal.tolerance import allowed_error

# What is not held to tol may lose this factor more of its accuracy, so that it never sets the pace.
_LOSS_ELSEWHERE = 200


class _Curve:
    """The two callbacks of `along_curves`, for the points of one curve."""

    def __init__(
        self,
        point: Callable[[float, float], Point],
        T: Real,
        h: Real,
        moments: tuple[float, ...],
        tol: float | None,
    ) -> None:
        self._point, self._T, self._h, self._span, self._tol = point, T, h, np.ptp(moments), tol
        # Interpolation amplifies the errors of the solved points, so they need a margin. A short
        # curve can afford to do without, and to solve more points wherever it is missed.
        self._is_long = np.unique(T + 1j * h).size >= FEWEST_POINTS
        self._margin = AMPLIFICATION if self._is_long else 1
        self._neighbours, self.systems = Neighbours(), set[str]()

    def _kept(self, row: int, point: Point, found: Solved) -> Estimates:
        self._neighbours.add(point.T, float(self._h[row]), point.states.order, found.unknowns)
        self.systems.add(found.unknowns.system.name)
        return found.estimates

    def _alone(self, row: int, point: Point) -> Estimates:
        place = point.T, float(self._h[row])
        depth, found = self._neighbours.depth(*place), None
        if forecast := self._neighbours.forecast(*place, point.states.order):
            with suppress(ConvergenceError):
                found = point.solved(self._tol, forecast, depth, self._margin)
        return self._kept(row, point, found or point.solved(self._tol, None, depth, self._margin))

    def _together(self, rows: Rows, points: list[Point]) -> dict[int, Estimates]:
        """By row. A point that is missing must be solved alone."""
        if len(points) == 1 or (system := batch_system(points[0])) is None:
            return {}
        batch = Point.together(points)
        forecast = self._neighbours.forecast_together(
            self._T[rows], self._h[rows], batch.states.order
        )
        try:
            found, met = batch.on_two_levels(system, self._tol, forecast, self._margin)
        except ConvergenceError:
            return {}
        kept = [self._kept(row, points[k], found.of_point(k)) for k, row in enumerate(rows)]
        return {rows[k]: kept[k] for k in np.flatnonzero(met)}

    def solve(self, wanted: list[Rows]) -> Iterator[Piece]:
        rows = np.concatenate(wanted)
        points = map(self._point, self._T[rows].tolist(), self._h[rows].tolist())
        for batch in batches(points, self._tol, self._margin):
            own, rows = np.split(rows, [len(batch)])
            together = self._together(own, batch)
            for row, point in zip(own, batch, strict=True):
                found = (together.get(row) or self._alone(row, point)).items()
                values, errors = ({name: [pair[side]] for name, pair in found} for side in (0, 1))
                yield np.array([row]), values, errors

    def allowed(self, name: str, rows: Rows, values: Real, floor: Real) -> Real:
        own = allowed_error(name, values.T, self._T[rows], self._span, self._tol).T
        if not ALL_QUANTITIES[name].held_to_tol:
            return np.maximum(own, _LOSS_ELSEWHERE * floor)
        # Where rounding keeps a solved point from the default tol, the others may follow it.
        return np.maximum(own, floor) if self._is_long and not self._tol else own


def solved_curves(
    point: Callable[[float, float], Point],
    T: Real,
    h: Real,
    moments: tuple[float, ...],
    tol: float | None,
    progress: Callable[[int, int], None] | None,
) -> tuple[Columns, Columns, set[str]]:
    """The values and errors at all points, and the names of the systems used.

    One curve is finished before the next begins, so that only its solutions are kept in memory.
    """
    retain_work_space()
    values, errors, systems, done = Columns(), Columns(), set[str](), 0

    def report(count: int, _: int) -> None:
        if progress:
            progress(done + count, T.size)

    def blank(name: str) -> Real:
        return np.empty((T.size, *[len(moments)] * ALL_QUANTITIES[name].state_axes))

    for rows, _ in curves(T, h):
        curve = _Curve(point, T[rows], h[rows], moments, tol)
        found = along_curves(T[rows], h[rows], curve.solve, curve.allowed, progress=report)
        for name, each in found.values.items():
            if name not in values:
                values[name], errors[name] = blank(name), blank(name)
            # A value that its polynomial takes out of bounds is within its error of them.
            values[name][rows] = each.clip(*ALL_QUANTITIES[name].bounds)
            errors[name][rows] = found.errors[name]
        done, systems = done + rows.size, systems | curve.systems
    if not T.size:
        values = errors = {name: blank(name) for name in ALL_QUANTITIES}
    return values, errors, systems
