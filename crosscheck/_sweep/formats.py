"""A sweep as JSON and as CSV. Both state the Hamiltonian, the routes and every error."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Sequence
from typing import Any

from crosscheck._core.files import envelope
from crosscheck._core.text import csv_cell, csv_comment, printable
from crosscheck._models.chain import Model, format_version, parameters
from crosscheck._routes.routes import described
from crosscheck._sweep.record import Quantities, Sweep, by_name, flat_columns, flat_points, remarks

_JSON_SCHEMA = "qtm-suite/thermo/{}"
_CSV_SCHEMA = "qtm-suite/thermo-csv/{}"


def _by_point(quantities: Quantities, shape: tuple[int, ...]) -> Iterator[dict[str, Any]]:
    columns = by_name(quantities, shape)
    for row in zip(*(column.tolist() for column in columns.values()), strict=True):
        yield dict(zip(columns, row, strict=True))


def points_of(sweep: Sweep) -> Iterator[dict[str, Any]]:
    texts, shape = remarks(sweep), sweep.T.shape
    values, errors = _by_point(sweep, shape), _by_point(sweep.errors, shape)
    finite_size = sweep.finite_size_errors and _by_point(sweep.finite_size_errors, shape)
    for row, place in enumerate(flat_points(sweep).places()):
        point = {**place, **next(values), "errors": next(errors)}
        if finite_size:
            point["finite_size_errors"] = next(finite_size)
        point["route"] = sweep.routes.flat[row]
        yield point | {key: each[row] or None for key, each in texts.items()}


def sweep_document(sweep: Sweep) -> dict[str, Any]:
    return envelope(_JSON_SCHEMA.format(format_version(sweep.model)), parameters(sweep.model)) | {
        "hamiltonian": sweep.model.hamiltonian,
        "route": sweep.route,
        "correlation": sweep.correlation,
        "interpolated": sweep.interpolated,
        "failed": len(sweep.failures),
        "points": list(points_of(sweep)),
    }


def _spaced(values: Sequence[float] | None) -> str | None:
    return None if values is None else " ".join(map(repr, values))


def csv_preamble(
    schema: str, model: Model, route: str, correlation: Sequence[int] | None = None
) -> str:
    """Comment lines. Those that `stated_model` reads have no commas for a spreadsheet to split."""
    versions = envelope(schema, {})["versions"]
    entries = {
        "schema": schema,
        "hamiltonian": model.hamiltonian,
        "model": model.name,
        "description": model.description,
        "J": model.J,
        "convention": model.convention,
        "delta": model.delta,
        "moments": _spaced(model.moments),
        "mu": _spaced(model.mu),
        "grading": _spaced(model.grading or (1,) * len(model.mu)),
        "sites": model.sites,
        "boundary": model.boundary if model.sites else None,
        "filling": model.filling,
        "densities": _spaced(model.densities),
        "correlation": _spaced(correlation),
        "route": f"{route} ({described(route)})",
        "versions": " ".join(f"{package}={version}" for package, version in versions.items()),
    }
    lines = (f"# {key}: {value}" for key, value in entries.items() if value is not None)
    return "".join(f"{csv_comment(line)}\n" for line in lines)


def _stated(preamble: Sequence[str]) -> dict[str, str]:
    """The entries of the lines above a table's header, if `sweep_csv` wrote them."""
    lines = (re.fullmatch(r"# ?(\w+): (.*)", line.strip(' \t,;"')) for line in preamble)
    entries = {line[1].lower(): line[2] for line in lines if line}
    return entries if entries.get("schema") in [_CSV_SCHEMA.format(k) for k in (1, 2, 3)] else {}


def stated_model(preamble: Sequence[str]) -> Model | None:
    if not (entries := _stated(preamble)):
        return None
    try:
        given: Any = {key: entries[key].split() for key in ("moments", "mu", "grading")}
        given |= {"name": entries["model"], "J": entries["j"], "convention": entries["convention"]}
        optional = ("description", "sites", "boundary", "filling", "delta")
        given |= {key: entries[key] for key in optional if key in entries}
        return Model(**given, densities=entries.get("densities", "").split() or None)  # type: ignore[arg-type]
    except (KeyError, ValueError) as error:
        raise ValueError(
            f"the comment lines that state the model are damaged ({printable(str(error))}); "
            "delete them and give the model as options"
        ) from None


def stated_correlation(preamble: Sequence[str]) -> tuple[int, int] | None:
    found = re.fullmatch(r"(\d\d?) (\d\d?)", _stated(preamble).get("correlation", ""))
    return (int(found[1]), int(found[2])) if found else None


def _cell(text: str) -> str:
    """numpy knows no quotes, and pandas reads # as the start of a comment."""
    return csv_cell(text.replace(",", ";").replace("#", "no. "))


def sweep_csv(sweep: Sweep) -> str:
    text = io.StringIO()
    schema = _CSV_SCHEMA.format(format_version(sweep.model))
    text.write(csv_preamble(schema, sweep.model, sweep.route, sweep.correlation))
    columns = {name: column.tolist() for name, column in flat_columns(sweep).items()}
    columns["failure"] = [reason and _cell(f"failed: {reason}") for reason in columns["failure"]]
    if "note" in columns:
        columns["note"] = [note and _cell(note) for note in columns["note"]]
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    return text.getvalue()
