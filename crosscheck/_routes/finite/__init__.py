"""The route for a model with `sites`: short chains are diagonalised, long ones extrapolated."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from crosscheck import direct
from crosscheck._models.chain import Model, infinite
from crosscheck._routes.failures import Refusal
from crosscheck._routes.finite.long import extrapolated
from crosscheck._routes.finite.short import chain_of, diagonalised
from crosscheck._routes.results import Context, Points, Results

# In the units of `direct.cost`: half a second, and three seconds. One more site would make a long
# chain's error some two times smaller, and its cost 7 to 30 times larger.
_QUICK, _FOR_LONG_CHAINS = 2e10, 1.5e11
_BATCH = 2000  # points, whose fits then take 50 MB
_MOST_IN_A_SERIES = 16  # free fermions cost no diagonalisation, but have 2^L levels to sum


def solve(model: Model, points: Points, context: Context) -> Results:
    sites, longest = int(model.sites or 0), direct.longest_chain(len(model.mu))
    if sites <= longest:
        return diagonalised(model, sites, points, context.progress)
    if model.densities or model.filling is not None:
        raise Refusal(
            f"one sector of {len(model.mu)} states needs at most {longest} sites, not {sites}: "
            "its excess over the infinite chain falls only as a power of the length; "
            "leave out the sites to get the infinite chain at these populations"
        )
    bulk = context.solve(infinite(model), points)
    solved, series = np.flatnonzero(bulk.failures == ""), _longest(model, _FOR_LONG_CHAINS)
    parts: list[tuple[Any, Results]] = [(slice(None), bulk)]
    for start in range(0, solved.size, _BATCH):
        rows = solved[start : start + _BATCH]
        parts.append((rows, extrapolated(model, points[rows], bulk[rows], series)))
        context.progress(start + rows.size, solved.size)
    return Results.merged(len(points), parts)


def longest_quick(model: Model) -> int:
    """The most sites up to which all chains like this one, in all sectors, take about a second."""
    return _longest(replace(model, filling=None, densities=None), _QUICK)


def _longest(model: Model, cost: float) -> int:
    lengths = range(3, min(direct.longest_chain(len(model.mu)), _MOST_IN_A_SERIES) + 1)
    slow = (L for L in lengths if direct.cost(chain_of(model, L)) > cost)
    return next(slow, lengths.stop) - 1
