"""The file in which a sweep saves its points as they finish.

It is JSON Lines: a header that identifies the sweep, then one line per point. Lines are only ever
appended, so a kill can spoil the last one at worst. One run at a time holds the file.
"""

from __future__ import annotations

import hashlib
import json
import math
import os
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from crosscheck._core.claim import claimed
from crosscheck._core.files import envelope, json_text, write_whole
from crosscheck._core.text import printable
from crosscheck._models.chain import family, format_version, parameters
from crosscheck._models.quantities import ALWAYS, QUANTITIES, THERMAL
from crosscheck._routes.request import Request
from crosscheck._routes.results import Columns, Points, Results, Rows
from crosscheck._routes.routes import SOLVERS, described

_SCHEMAS = {version: f"qtm-suite/checkpoint/{version}" for version in (1, 2, 3)}

Save = Callable[[Points, Results], None]

# What decides the values, each with its meaning in a header that lacks it.
_DEFINING = dict.fromkeys(("moments", "mu", "grading", "J", "convention", "sites")) | {
    "boundary": "periodic",
    **dict.fromkeys(("filling", "densities", "delta", "correlation", "points")),
}
_MAX_HEADER_BYTES = 2**16
_SECONDS_BETWEEN_SYNCS = 5.0


def _header(request: Request, points: Points) -> dict[str, Any]:
    """The points are different and sorted."""
    table = np.column_stack(list(points.coordinates.values()))
    digest = hashlib.sha256(table.astype("<f8").tobytes())
    stated = parameters(request.model) | {
        "correlation": request.correlation,
        "points": {"count": len(points), "sha256": digest.hexdigest()},
    }
    schema = _SCHEMAS[max(format_version(request.model), 2 if request.correlation else 1)]
    return envelope(schema, stated) | {"hamiltonian": request.model.hamiltonian}


def _require_same_sweep(path: Path, first_line: bytes, expected: dict[str, Any]) -> None:
    try:
        found = json.loads(first_line)
        theirs = dict(found["parameters"]) if found["schema"] in _SCHEMAS.values() else None
    except (ValueError, KeyError, TypeError, RecursionError):
        theirs = None
    if theirs is None:
        raise ValueError(f"{path} is not a checkpoint of a sweep; choose another file")
    ours = expected["parameters"]
    # The ends of a finite chain are those of the Hamiltonian that its name stands for.
    for key, default in (_DEFINING | ({"name": None} if ours["sites"] else {})).items():
        if (saved := theirs.get(key, default)) != ours.get(key):
            change = printable(f"{key} = {saved}, not {ours.get(key)}")
            raise ValueError(
                f"cannot resume from {path}: it was saved with other parameters "
                f"({'other values of T or h' if key == 'points' else change}); "
                "repeat the earlier command, or delete that file to start afresh"
            )


def _strict(numbers: Any) -> Any:
    """JSON has no infinity, so that is written as text, which `float` reads back."""
    if isinstance(numbers, list):
        return numbers if math.isfinite(sum(numbers)) else [_strict(each) for each in numbers]
    return numbers if math.isfinite(numbers) else str(numbers)


def _lines(points: Points, results: Results) -> Iterator[str]:
    """`values` and `errors` list the six quantities and the densities. The rest go by name."""
    good = results.failures == ""
    for place, failure in zip(points[~good].places(), results.failures[~good], strict=True):
        yield json.dumps(place | {"T": _strict(place["T"]), "failure": failure})
    if not good.any():
        return
    results = results[good]
    values, errors = (
        np.column_stack([each[name] for name in ALWAYS]).tolist()
        for each in (results.values, results.errors)
    )
    named = {
        "more_values": {n: c for n, c in results.values.items() if n not in ALWAYS},
        "more_errors": {n: c for n, c in results.errors.items() if n not in ALWAYS},
        "finite_size_errors": results.finite_size_errors,
    }
    for row, place in enumerate(points[good].places()):
        entry: dict[str, Any] = place | {"T": _strict(place["T"]), "route": results.routes[row]}
        entry |= {"values": _strict(values[row]), "errors": _strict(errors[row])}
        for key, columns in named.items():
            if columns:
                entry[key] = {name: _strict(c[row].tolist()) for name, c in columns.items()}
        if results.notes[row]:
            entry["note"] = results.notes[row]
        yield json.dumps(entry)


def _columns(listed: Any, named: Any, states: int) -> Columns:
    """One point's numbers, each as a column of one row."""
    numbers = dict(named)
    if listed is not None:
        numbers |= dict(zip(THERMAL, listed, strict=False)) | {"densities": listed[len(THERMAL) :]}
    return {
        name: np.array(each, dtype=float).reshape((1, states) if QUANTITIES[name].per_state else 1)
        for name, each in numbers.items()
    }


def _entry(line: bytes, states: int, unnamed_route: str) -> tuple[tuple[float, ...], Results]:
    entry = json.loads(line)
    values, errors = (
        _columns(list(entry[key]), entry.get(f"more_{key}", {}), states)
        for key in ("values", "errors")
    )
    route, note = entry.get("route", unnamed_route), printable(entry.get("note", ""))
    described(route)
    if not note and not np.isfinite(np.array(entry["values"] + entry["errors"], dtype=float)).all():
        raise ValueError("a number is not finite")
    finite_size = _columns(None, entry.get("finite_size_errors", {}), states)
    results = Results.of(route, values, errors, finite_size_errors=finite_size, notes=note)
    return tuple(float(entry[key]) for key in ("T", "h", "delta") if key in entry), results


def _saved(lines: Iterable[bytes], request: Request, points: Points) -> tuple[Rows, Results]:
    """Failed points, spoilt lines and those of a solver not asked for are computed again."""
    rows = {tuple(place.values()): row for row, place in enumerate(points.places())}
    states = len(request.model.mu)
    # A line that names no route is from a release in which the model alone decided it.
    is_paper_chain = states <= 4 and {*family(request.model).signs} == {np.sign(request.model.J)}
    unnamed = "nlie" if is_paper_chain else "bae"
    unwanted = set(SOLVERS) - {request.route} if request.route else set()
    found = {}
    for line in lines:
        try:
            point, results = _entry(line, states, unnamed)
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
            continue
        if point in rows and results.routes[0].split("+")[0] not in unwanted:
            found[rows[point]] = results
    parts = ((slice(k, k + 1), each) for k, each in enumerate(found.values()))
    return np.array(list(found), dtype=np.intp), Results.merged(len(found), parts)


@contextmanager
def open_checkpoint(
    path: str | os.PathLike[str] | None, request: Request, points: Points
) -> Iterator[tuple[Rows, Results, Save]]:
    """Which of the points the file has, their results, and a function that saves more."""
    if path is None:
        yield np.empty(0, dtype=np.intp), Results.merged(0, []), lambda points, results: None
        return
    with claimed(path) as claim:
        expected, created, useful = _header(request, points), not claim.path.exists(), False
        if created or claim.path.stat().st_size == 0:
            write_whole(claim, json_text(expected, indent=None))
        with open(claim, "rb") as old:
            _require_same_sweep(claim.path, old.readline(_MAX_HEADER_BYTES), expected)
            rows, saved = _saved(old, request, points)
            old.seek(-1, os.SEEK_END)
            torn = old.read(1) != b"\n"
        synced = time.monotonic()

        def save(finished: Points, results: Results) -> None:
            nonlocal synced, useful
            useful |= bool(np.any(results.failures == ""))
            file.write("".join(f"{line}\n" for line in _lines(finished, results)).encode())
            file.flush()  # enough against a kill; the sync is against a power cut
            if time.monotonic() - synced > _SECONDS_BETWEEN_SYNCS:
                os.fsync(file.fileno())
                synced = time.monotonic()

        try:
            with open(claim, "ab") as file:
                if torn:
                    file.write(b"\n")
                yield rows, saved, save
        finally:
            if created and not useful:  # it would only block the corrected command
                claim.path.resolve().unlink(missing_ok=True)
