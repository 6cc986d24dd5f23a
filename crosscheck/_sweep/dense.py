"""Dense curves. At T > 0 all is analytic in ln T and in h, so few points need solving."""

from __future__ import annotations

import numpy as np

from crosscheck._models.quantities import ALWAYS, QUANTITIES
from crosscheck._routes.results import Array, Columns, Points, Results, Rows
from crosscheck._routes.unit_chain import UnitChain
from nlie._numerics.interpolation import AMPLIFICATION, FEWEST_POINTS, DenseCurve
from nlie._numerics.mesh import Real
from nlie._thermal.dense import curves
from nlie._thermal.point import allowed_error


def dense_curves(points: Points) -> list[tuple[Rows, Real]]:
    """The rows of each, and their places along it."""
    thermal = np.flatnonzero((points.T > 0) & np.isfinite(points.T))
    found = curves(points.T[thermal], points.h[thermal])
    return [(thermal[rows], x) for rows, x in found if x.size >= FEWEST_POINTS]


def _side_by_side(columns: Columns) -> Array:
    return np.column_stack(list(columns.values()))


def _apart(table: Real, like: Columns) -> Columns:
    ends = np.cumsum([column[0].size for column in like.values()])
    parts = zip(like.items(), np.split(np.asarray(table, float), ends[:-1], axis=1), strict=True)
    return {name: part.reshape(-1, *column.shape[1:]) for (name, column), part in parts}


def _allowed(columns: Columns, T: Array, chain: UnitChain) -> Columns:
    """The errors that a solved point may have. Quantities beyond the solver's count as e."""
    allowed = {}
    for name, column in columns.items():
        unit, kind = chain.K ** QUANTITIES[name].dimension, name if name in ALWAYS else "energy"
        span = max(chain.moments) - min(chain.moments)
        allowed[name] = unit * allowed_error(kind, column.T / unit, T / chain.K, span, None).T
    return allowed


def refine(
    x: Real, T: Array, chain: UnitChain, results: Results, solved: np.ndarray
) -> tuple[Rows, int, Results | None]:
    """One step for a curve whose `results` are known where it is `solved`.

    Returns the rows to solve next, how many points are settled, and if none are left to solve,
    the results at the rows that are not solved.
    """
    values, errors = (_side_by_side(each) for each in (results.values, results.errors))

    def allowed(rows: Rows, values: Real, nearby: Real) -> Real:
        own = _side_by_side(_allowed(_apart(values, results.values), T[rows], chain))
        return np.maximum(own, AMPLIFICATION * nearby)

    # A note or a failure belongs to its own point, so no polynomial may pass through that one.
    errors[(results.notes != "") | (results.failures != "")] = np.nan
    curve = DenseCurve(x, values.shape[1], allowed)
    curve.add(np.flatnonzero(solved), values[solved], errors[solved])
    wanted = curve.wanted()
    if wanted.size or solved.all():
        return wanted, curve.settled, None
    found, bounds = (_apart(each[~solved], results.values) for each in (curve.values, curve.errors))
    for name, column in found.items():
        if QUANTITIES[name].never_negative:
            column[(column < 0) & (column >= -bounds[name])] = 0
    between = Results.of("", found, bounds)
    previous = np.maximum.accumulate(np.where(solved, np.arange(x.size), 0))
    between.routes[:], between.interpolated[:] = results.routes[previous[~solved]], True
    return wanted, x.size, between
