"""The results of Carlo.jl: a list of tasks, each with its `parameters` and `results`.

Carlo.jl leaves the names to the simulation. Those known here are the ones of
StochasticSeriesExpansion.jl, which gives all values per site. Its `MagnetModel` is

    H = J Σ (SˣSˣ + SʸSʸ + (1 + d)·SᶻSᶻ) + Σ (hz·Sᶻ + Dz·(Sᶻ)² + Dx·(Sˣ)²).
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from crosscheck._compare.names import (
    LONGEST_SYMBOL,
    OTHER,
    Meaning,
    is_result,
    meaning_of,
    parameter_of,
)
from crosscheck._compare.readers.numerals import is_number, number_in
from crosscheck._compare.readers.table import (
    Naming,
    Record,
    TextTable,
    require_size,
    table_of_records,
)
from crosscheck._compare.readers.text import shown

# Each quantity, and the measured observable from whose bins its jackknife is made.
_OBSERVABLES = {
    "Energy": ("energy", "SignEnergy"),
    "SpecificHeat": ("specific_heat", "SignOperatorCount2"),
    "Mag": ("magnetisation", "SignMag"),
    "MagChi": ("susceptibility", "SignMagChi"),
}
_MAGNET_PARAMETERS = ("T", "L", "Lx", "Ly", "S", "J", "Dz", "Dx")


def _tasks(document: Any) -> list[Any]:
    return document if isinstance(document, list) else [document]


def recognises(document: Any) -> bool:
    return bool(_tasks(document)) and all(
        isinstance(task, dict)
        and "task" in task
        and all(isinstance(task.get(key), dict) for key in ("parameters", "results"))
        for task in _tasks(document)
    )


def _lattice(lattice: dict[str, Any]) -> Record:
    size, cell = lattice.get("size"), lattice.get("unitcell")
    size = size if isinstance(size, list) else [size]
    sites = cell.get("sites") if isinstance(cell, dict) else None
    return {
        "L": (str(size[0]) if size else "", Meaning("sites")),
        "dimensions": (str(len(size)), Meaning("dimensions")),
        "W": (str(len(sites) if isinstance(sites, list) else 1), Meaning("width")),
    }


def _is_magnet(parameters: dict[str, Any]) -> bool:
    if "model" in parameters:
        return bool(re.search(r"\b(Magnet|(?i:MagnetModel))\b", str(parameters["model"])))
    return "unitcell" in parameters  # early versions name no model


def _parameters(given: dict[str, Any]) -> Record:
    scalars = {name: each for name, each in given.items() if isinstance(each, str)}
    if _is_magnet(given):
        record: Record = {
            name: (text, parameter_of(name) if name in _MAGNET_PARAMETERS else OTHER)
            for name, text in scalars.items()
        }
        record["hz"] = repr(-number_in(scalars.get("hz", "0"))), Meaning("h")
        record["1 + d"] = f"{1 + number_in(scalars.get('d', '0')):.15g}", Meaning("anisotropy")
        record.pop("d", None)
    else:
        record = {name: (text, parameter_of(name) or OTHER) for name, text in scalars.items()}
    return record | (_lattice(given["lattice"]) if isinstance(given.get("lattice"), dict) else {})


def _points(parameters: dict[str, Any]) -> list[dict[str, Any]]:
    """With parallel tempering, one task holds a list of values of one parameter."""
    tempering = parameters.get("parallel_tempering")
    if not isinstance(tempering, dict):
        return [parameters]
    name, values = tempering.get("parameter"), tempering.get("values")
    if not isinstance(name, str) or not isinstance(values, list) or not values:
        raise ValueError("its parallel_tempering lacks the parameter or its values")
    require_size(len(values), len(parameters))
    return [parameters | {name: value} for value in values]


def _numbers(node: Any) -> list[str]:
    """JSON has no NaN, and older versions of Carlo.jl write null for it."""
    entries = node if isinstance(node, list) else [node]
    entries = [each[0] if isinstance(each, list) and len(each) == 1 else each for each in entries]
    return ["nan" if each is None else each if isinstance(each, str) else "" for each in entries]


def _cells(observable: dict[str, Any], count: int) -> list[str] | None:
    """mean±error at each point of the task; None for a vector, such as a correlation function."""
    means, errors = _numbers(observable.get("mean")), _numbers(observable.get("error", ""))
    if len(means) != count or not all(means):
        return None
    if len(errors) != count or not all(errors):
        return means
    return [f"{mean}±{error}" for mean, error in zip(means, errors, strict=True)]


def _meaning(name: str, is_magnet: bool) -> Meaning:
    """Another simulation's observable counts if its name spells a quantity out."""
    if name in _OBSERVABLES:
        return Meaning(_OBSERVABLES[name][0])
    meaning = None if is_magnet or len(name) <= LONGEST_SYMBOL else meaning_of(name)
    return meaning if meaning and is_result(meaning) and not meaning.error else OTHER


def _bins(results: dict[str, Any], compared: list[str]) -> str:
    """The largest count widens no allowance beyond that of a quantity's own bins."""

    def count(name: str) -> float:
        found = number_in(str(results.get(name, {}).get("rebin_count")))
        return found if found > 0 else 0.0

    # Some versions give a function of means, such as C, the count 0.
    counts = (count(name) or count(_OBSERVABLES.get(name, ("", ""))[1]) for name in compared)
    return f"{max(counts, default=0):.0f}"


def _records(task: dict[str, Any], naming: Naming, notes: dict[str, None]) -> Iterator[Record]:
    points, is_magnet = _points(task["parameters"]), _is_magnet(task["parameters"])
    results = {k: each for k, each in task["results"].items() if isinstance(each, dict)}
    meanings = {name: naming.renamed.get(name) or _meaning(name, is_magnet) for name in results}
    compared = [name for name, meaning in meanings.items() if is_result(meaning)]
    columns = {name: _cells(results[name], len(points)) for name in compared}
    if vectors := [name for name in compared if columns[name] is None]:
        notes[f"{shown(vectors[0])} is not one number for each point, and is not compared."] = None
    bins = _bins(results, compared)
    for index, point in enumerate(points):
        record = dict.fromkeys(results, ("", OTHER)) | _parameters(point)
        fields = [text for text, meaning in record.values() if meaning == Meaning("h")]
        in_a_field = any(is_number(text) and number_in(text) for text in fields)
        if in_a_field and is_magnet:
            notes["MagnetModel has the term +hz·Sᶻ, so h = −hz."] = None
        if is_magnet and number_in(str(point.get("h", 0))):
            notes["MagnetModel takes its field from hz, and ignores the parameter h."] = None
        for name, cells in columns.items():
            # MagChi is β⟨M²⟩/N. Nothing is subtracted, so it is χ only where ⟨M⟩ = 0.
            if name == "MagChi" and in_a_field and name not in naming.renamed:
                notes["MagChi is β⟨M²⟩/N, which is not χ in a field."] = None
            elif cells:
                record[name] = cells[index], meanings[name]
        yield record | {"rebin_count": (bins, Meaning("bins"))}


def read(document: Any, naming: Naming) -> list[TextTable]:
    notes: dict[str, None] = {}
    records = (
        (number, record)
        for number, task in enumerate(_tasks(document), 1)
        for record in _records(task, naming, notes)
    )
    table = table_of_records(records, unit="task")
    table.notes.extend(notes)
    return [table]
