"""A short chain: the model as a Hamiltonian that `direct` diagonalises."""

from __future__ import annotations

from typing import Any

import numpy as np

from crosscheck import direct
from crosscheck._models.chain import Model, family
from crosscheck._routes.failures import Refusal
from crosscheck._routes.results import Points, Progress, Results

_HOT = "T is infinite, and so is free_energy"


def chain_of(model: Model, sites: int) -> direct.Chain:
    periodic = model.boundary == "periodic"
    populations: Any = None
    if model.densities:
        populations = tuple(round(share * sites) for share in model.densities)
    elif model.filling is not None:
        populations = (None, None, sites - round(model.filling * sites))
    terms = family(model).short_chain(sites, periodic)
    return direct.Chain(sites, periodic, **terms, populations=populations)


def longest_exact(model: Model) -> int:
    """The most sites with which the model is diagonalised."""
    return chain_of(model, 2).longest


def averages(
    model: Model, sites: int, points: Points, progress: Progress | None = None
) -> direct.Averages:
    """The model with so many sites, whatever its own length."""
    chain = chain_of(model, sites)
    return direct.averages(chain, points.T, points.h, model.moments, model.mu, progress)


def diagonalised(model: Model, sites: int, points: Points, progress: Progress) -> Results:
    found = averages(model, sites, points, progress)
    if not np.isfinite(found.values["energy"]).all():
        raise Refusal("the energy of the whole chain overflows; use a larger unit for J, h and mu")
    notes = np.full(len(points), "", dtype=object)
    notes[np.isinf(points.T) & np.isinf(found.values["free_energy"])] = _HOT
    for row in np.flatnonzero((points.T == 0) & (found.degeneracy > 1)):
        diverges = "; chi diverges" if np.isinf(found.values["susceptibility"][row]) else ""
        notes[row] = (
            "the ground state is not unique: M and the densities are averages over its "
            f"{found.degeneracy[row]} states{diverges}"
        )
    return Results.of("finite", found.values, found.errors, notes=notes)
