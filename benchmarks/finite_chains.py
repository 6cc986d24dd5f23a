"""What a first call costs for a finite chain. A process keeps its levels, so each runs once."""

from __future__ import annotations

from functools import partial
from typing import Any

import bae
import crosscheck
from benchmarks.timing import Rows, Table, Work, measure, require

_OPEN = {"boundary": "open"}
# By name: the coldest T, and the model.
_SHORT = {
    "ring-16": (0.05, {"name": "heisenberg", "sites": 16}),
    "ring-18": (0.05, {"name": "heisenberg", "sites": 18}),
    "xxz-ring-18": (0.05, {"name": "xxz", "delta": 0.5, "sites": 18}),
    "xxz-open-16": (0.05, {"name": "xxz", "delta": 0.5, "sites": 16} | _OPEN),
    "xxz-open-17": (0.05, {"name": "xxz", "delta": 0.5, "sites": 17} | _OPEN),
    "xxz-open-18": (0.25, {"name": "xxz", "delta": 0, "sites": 18} | _OPEN),
    "t-j-ring-12": (0.05, {"name": "t-J", "sites": 12}),
    "t-j-open-12": (0.05, {"name": "t-J", "sites": 12} | _OPEN),
    "su4-ring-12": (0.05, {"name": "su4", "sites": 12}),
    "su10-ring-12": (0.05, {"name": "su10", "sites": 12}),
}
_LOWEST = {
    "level-100": ((50, 50), _OPEN),
    "level-2000": ((1000, 1000), _OPEN),
    "level-2000-xxz": ((1000, 1000), _OPEN | {"delta": 0.5}),
    "level-su10": ((20,) * 10, _OPEN),
}


def _sweep(T: float, options: dict[str, Any]) -> Work:
    return partial(crosscheck.sweep, T, 0, crosscheck.model(**options))


def _short(name: str) -> Rows:
    found = measure(_sweep, *_SHORT[name])
    require(found.result.route == "finite", f"{name} took the route {found.result.route}")
    yield [name, found, f"{found.result.errors.energy:.0e}"]


def _level(counts: tuple[int, ...], options: dict[str, Any]) -> Work:
    return partial(bae.lowest_level, counts, **options)


def _lowest(name: str) -> Rows:
    found = measure(_level, *_LOWEST[name])
    yield [name, found, f"{float(found.result.error):.0e}"]


TABLES = (
    Table(
        "Finite chains",
        ("name", "cost", "error of the energy"),
        {name: partial(_short, name) for name in _SHORT}
        | {name: partial(_lowest, name) for name in _LOWEST},
    ),
)
