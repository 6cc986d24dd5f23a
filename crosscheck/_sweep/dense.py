"""Dense curves. At T > 0 the quantities are smooth in ln T and in h, so few points need solving."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import nlie
from crosscheck._models.quantities import COLD, QUANTITIES
from crosscheck._routes.results import Array, Columns, Points, Progress, Results, Rows
from crosscheck._routes.unit_chain import UnitChain

# The tolerances of M and χ hold for moments that span up to this, as the spin-orbital ones do.
_USUAL_SPAN = 3


def _allowed(
    chain: UnitChain, T: Array, name: str, rows: Rows, values: Array, inherited: Array
) -> Array:
    """The tolerance in the quantity's row, unless the solved points nearby do not reach it."""
    quantity, reduced = QUANTITIES[name], T[rows] / chain.K
    size = max(1, np.ptp(chain.moments) / _USUAL_SPAN) ** quantity.moment_power
    size *= chain.K**quantity.dimension * (np.fmin(1, reduced) if quantity.vanishes_with_T else 1)
    tolerance = np.where(reduced < COLD, *quantity.tolerances[::-1])
    return np.maximum(inherited, (tolerance * np.maximum(size, abs(values.T))).T)


def interpolated(
    chain: UnitChain,
    points: Points,
    solve: Callable[[list[Rows]], Iterator[tuple[Rows, Results]]],
    progress: Progress,
) -> Results:
    """The results at all points. `solve` is given the rows of some curves, and yields theirs."""
    results = Results.merged(len(points), [])

    def numbers(curves: list[Rows]) -> Iterator[tuple[Rows, Columns, Columns]]:
        for rows, found in solve(curves):
            results.fill(rows, found)
            # A note or a failure belongs to its own point, so no polynomial may pass through it.
            sound = (found.notes == "") & (found.failures == "")
            errors = {name: np.where(sound, e.T, np.nan).T for name, e in found.errors.items()}
            yield rows, found.values, errors

    allowed = partial(_allowed, chain, points.T)
    curves = nlie.along_curves(points.T, points.h, numbers, allowed, progress=progress)
    if (rows := curves.interpolated).any():
        values, errors = (
            {n: c[rows] for n, c in d.items()} for d in (curves.values, curves.errors)
        )
        for name, column in values.items():
            inside = column.clip(*QUANTITIES[name].bounds)
            np.copyto(column, inside, where=abs(inside - column) <= errors[name])
        between = Results.of("", values, errors)
        between.routes[:], between.interpolated[:] = results.routes[curves.neighbour[rows]], True
        results.fill(rows, between)
    return results
