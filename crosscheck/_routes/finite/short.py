"""A short chain: the model as a Hamiltonian that `direct` diagonalises."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

from crosscheck import direct
from crosscheck._models.chain import Model, family
from crosscheck._routes.failures import Refusal
from crosscheck._routes.results import Points, Progress, Results

_HOT = "T is infinite, and so is free_energy"
# In units of the largest coupling in the bond term. The cost grows as 1/√T, and is minutes here.
_COLDEST_TRACE = 0.1
_may_trace = ContextVar("may_trace", default=True)
_traced_down_to: dict[direct.Chain, float] = {}  # `direct` keeps what serves any warmer point


def chain_of(model: Model, sites: int) -> direct.Chain:
    periodic = model.boundary == "periodic"
    populations: Any = None
    if model.densities:
        populations = tuple(round(share * sites) for share in model.densities)
    elif model.filling is not None:
        populations = (None, None, sites - round(model.filling * sites))
    terms = family(model).short_chain(sites, periodic)
    return direct.Chain(sites, periodic, **terms, populations=populations)


def solvers_bond(chain: direct.Chain) -> tuple[tuple[int, ...], float | None]:
    """The grading and Δ of the bond term whose coefficient is |coupling|, as the solvers need.

    −P is P of the opposite grading, and −B(Δ) is B(−Δ) with every other spin turned about z.
    """
    sign = 1 if chain.coupling > 0 else -1
    if chain.delta is None:
        return tuple(sign * each for each in chain.grading), None
    return chain.grading, chain.delta and sign * chain.delta


def longest_exact(model: Model) -> int:
    """The most sites with which the model is diagonalised."""
    return chain_of(model, 2).longest


def averages(
    model: Model, sites: int, points: Points, progress: Progress | None = None
) -> direct.Averages:
    """The model with so many sites, whatever its own length."""
    chain = chain_of(model, sites)
    return direct.averages(chain, points.T, points.h, model.moments, model.mu, progress)


def degeneracy_note(states: int, chi_diverges: bool) -> str:
    """For T = 0, where so many states share the lowest level."""
    if states == 1:
        return ""
    return (
        "the ground state is not unique: M and the densities are averages over its "
        f"{states} states{'; chi diverges' if chi_diverges else ''}"
    )


def diagonalised(model: Model, sites: int, points: Points, progress: Progress) -> Results:
    found = averages(model, sites, points, progress)
    if not np.isfinite(found.values["energy"]).all():
        raise Refusal("the energy of the whole chain overflows; use a larger unit for J, h and mu")
    notes = np.full(len(points), "", dtype=object)
    notes[np.isinf(points.T) & np.isinf(found.values["free_energy"])] = _HOT
    for row in np.flatnonzero((points.T == 0) & (found.degeneracy > 1)):
        diverges = np.isinf(found.values["susceptibility"][row])
        notes[row] = degeneracy_note(found.degeneracy[row], diverges)
    return Results.of("finite", found.values, found.errors, notes=notes)


@contextmanager
def without_new_traces() -> Iterator[None]:
    """For a search among many chains, which cannot spend minutes on each."""
    token = _may_trace.set(False)
    try:
        yield
    finally:
        _may_trace.reset(token)


def coldest_trace(model: Model) -> float:
    """The lowest T for `traced`. NaN unless the chain is short, and yet is not diagonalised."""
    chain = chain_of(model, int(model.sites or 0))
    is_between = chain.longest < chain.sites <= direct.longest_chain(2)
    if chain.delta is None or not is_between:
        return math.nan
    if not _may_trace.get():
        return _traced_down_to.get(chain, math.nan)
    # To 12 digits, so that 0.15 is not colder than 0.1·1.5.
    return float(f"{_COLDEST_TRACE * abs(chain.coupling) * max(1, abs(chain.delta)):.12g}")


def traced(model: Model, points: Points, progress: Progress) -> Results:
    chain = chain_of(model, int(model.sites or 0))
    values, errors = direct.traces(chain, points.T, points.h, model.moments, model.mu, progress)
    _traced_down_to[chain] = min(_traced_down_to.get(chain, math.inf), points.T.min())
    notes = np.where(np.isinf(points.T) & np.isinf(values["free_energy"]), _HOT, "")
    return Results.of("finite", values, errors, notes=notes.tolist())
