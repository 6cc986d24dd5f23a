"""A model's critical fields, and their result document."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any

import nlie
from crosscheck._core.files import envelope
from crosscheck._models.chain import Model
from crosscheck._routes.unit_chain import UnitChain

SCHEMA = "qtm-suite/fields/1"
ANISOTROPIC_SCHEMA = "qtm-suite/fields/2"
"""A reader of the first version would overlook Δ, and take the gap's field for one that empties a
state. Every other model keeps that version."""


def critical_fields(model: Model) -> nlie.CriticalFields:
    """In the model's own units."""
    chain = UnitChain.of(model)
    if chain.grading:
        raise ValueError(
            f"critical fields are listed for ungraded chains, and the {model.name} model is "
            "graded; qtm thermo -T 0 gives its ground state at any field"
        )
    found = nlie.critical_fields(chain.moments, chain.mu, delta=chain.options.get("delta"))
    fields, errors = (tuple(chain.K * h for h in each) for each in (found.fields, found.errors))
    return replace(found, mu=model.mu, fields=fields, errors=errors, delta=model.delta)


def field_names(result: nlie.CriticalFields) -> list[str]:
    """h_cj for the largest field of level j, or h_gap, and one more prime for each further one."""
    seen: Counter[str] = Counter()
    names = []
    for j, closes_gap in zip(result.levels, result.closes_gap, strict=True):
        name = "h_gap" if closes_gap else f"h_c{j}"
        names.append(name + "'" * seen[name])
        seen[name] += 1
    return names


def fields_document(model: Model, result: nlie.CriticalFields) -> dict[str, Any]:
    """In JSON a field that is never reached, inf, becomes null."""
    parameters: dict[str, Any] = {"model": model.name, "moments": model.moments, "mu": model.mu}
    if result.delta is not None:
        parameters["delta"] = result.delta
    return envelope(SCHEMA if result.delta is None else ANISOTROPIC_SCHEMA, parameters) | {
        "hamiltonian": model.hamiltonian,
        "names": field_names(result),
        "fields": result.fields,
        "errors": result.errors,
        "levels": result.levels,
        "occupied_below": result.occupied_below,
        "occupied_above": result.occupied_above,
        "closes_gap": result.closes_gap,
    }
