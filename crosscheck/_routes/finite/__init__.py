"""The route for a model with `sites`: short chains are diagonalised.

A long one has its lowest level from the Bethe roots. Where that is not established, and above
T = 0, it is the infinite chain with a correction. Open XXZ chains just too long to diagonalise
have complete traces instead, at the points where that correction is uncertain.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crosscheck import direct
from crosscheck._models.chain import Model, infinite
from crosscheck._models.quantities import QUANTITIES
from crosscheck._routes.failures import FAILURES
from crosscheck._routes.finite import lowest
from crosscheck._routes.finite.long import extrapolated
from crosscheck._routes.finite.short import (
    chain_of,
    coldest_trace,
    diagonalised,
    longest_exact,
    traced,
)
from crosscheck._routes.results import Context, Points, Results
from crosscheck._routes.routes import failure_of

# In the units of `direct.cost`: half a second, and three seconds. One more site would make a long
# chain's error some two times smaller, and its cost 7 to 30 times larger.
_QUICK, _FOR_LONG_CHAINS = 2e10, 1.5e11
_BATCH = 2000  # points, whose fits then take 50 MB
_MOST_IN_A_SERIES = 16  # free fermions cost no diagonalisation, but have 2^L levels to sum
# Per site, in units of the coupling. Minutes of traces would gain little on such an error.
_AS_GOOD_AS_A_TRACE = 1e-9


def solve(model: Model, points: Points, context: Context) -> Results:
    sites, longest = int(model.sites or 0), longest_exact(model)
    if sites <= longest:
        return diagonalised(model, sites, points, context.progress)
    cold, coldest = points.T == 0, coldest_trace(model)
    levels = lowest.solve(model, points[cold], context.progress)
    results = Results.merged(len(points), [(cold, levels)])
    if model.densities or model.filling is not None:
        reason = (
            f"above T = 0, one sector of {len(model.mu)} states needs at most {longest} sites, not "
            f"{sites}: its excess over the infinite chain falls only as a power of the length; "
            "leave out the sites to get the infinite chain at these populations"
        )
        if coldest > 0:
            reason = f"one sector of this chain needs T = 0 or T ≥ {coldest:g}"
        results.fill(~cold, Results.failed(int((~cold).sum()), reason, refused=True))
    elif (left := ~cold | (results.failures != "")).any():
        try:
            estimates = _from_infinite(model, points[left], context)
        except FAILURES as error:
            estimates = failure_of(model, int(left.sum()), [error])
        results.fill(left, estimates)
    if coldest > 0 and (rows := (coldest <= points.T) & _uncertain(model, results)).any():
        results.fill(rows, traced(model, points[rows], context.progress))
        for bounds in results.finite_size_errors.values():
            bounds[rows] = 0
    return results


def _uncertain(model: Model, results: Results) -> NDArray[np.bool_]:
    unit, wide = abs(chain_of(model, 2).coupling), results.failures != ""
    for name, bounds in results.finite_size_errors.items():
        allowed = _AS_GOOD_AS_A_TRACE * unit ** QUANTITIES[name].dimension
        wide |= bounds.reshape(len(results), -1).max(axis=1) > allowed
    return wide


def _from_infinite(model: Model, points: Points, context: Context) -> Results:
    bulk = context.solve(infinite(model), points)
    solved, series = np.flatnonzero(bulk.failures == ""), _longest(model, _FOR_LONG_CHAINS)
    parts: list[tuple[Any, Results]] = [(slice(None), bulk)]
    for start in range(0, solved.size, _BATCH):
        rows = solved[start : start + _BATCH]
        parts.append(
            (rows, extrapolated(model, points[rows], bulk[rows], series, context.progress))
        )
        context.progress(start + rows.size, solved.size)
    return Results.merged(len(points), parts)


def longest_quick(model: Model) -> int:
    """The most sites up to which all chains like this one, in all sectors, take about a second."""
    return _longest(replace(model, filling=None, densities=None), _QUICK)


def _longest(model: Model, cost: float) -> int:
    lengths = range(3, min(longest_exact(model), _MOST_IN_A_SERIES) + 1)
    slow = (L for L in lengths if direct.cost(chain_of(model, L)) > cost)
    return next(slow, lengths.stop) - 1
