"""The JSON of `qtm thermo`, which states its model. Its CSV is a plain table."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

from crosscheck._compare.readers import nested
from crosscheck._compare.readers.table import Naming, TextTable
from crosscheck._compare.readers.text import shown
from crosscheck._models.chain import Model
from crosscheck._models.quantities import QUANTITIES


def recognises(document: Any) -> bool:
    return isinstance(document, dict) and str(document.get("schema")).startswith(
        "qtm-suite/thermo/"
    )


def _by_state(values: dict[str, Any]) -> dict[str, Any]:
    lists = {name: each for name, each in values.items() if isinstance(each, list)}
    return {name: each for name, each in values.items() if name not in lists} | {
        f"{QUANTITIES[name].symbol}_{state}": value
        for name, each in lists.items()
        for state, value in enumerate(each, 1)
    }


def _record(point: dict[str, Any]) -> dict[str, Any]:
    """JSON has null for T = ∞. The `errors` include those of a finite size."""
    changed = {"T": point["T"] or "inf", "errors": _by_state(point["errors"])}
    return _by_state(point) | changed | {"finite_size_errors": None}


def read(document: dict[str, Any], naming: Naming) -> list[TextTable]:
    try:
        given, pair = document["parameters"], document.get("correlation")
        model = Model(
            **{each.name: given[each.name] for each in fields(Model) if each.name in given}
        )
        states = (int(pair[0]), int(pair[1])) if pair else None
        records = list(map(_record, document["points"]))
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise ValueError(f"this file of qtm thermo is damaged ({shown(str(error), 200)})") from None
    return [replace(nested.table_of(records, naming), model=model, correlation=states)]
