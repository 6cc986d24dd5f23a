"""What `sweep` returns, and its columns for a frame, a file or the screen."""

from __future__ import annotations

import html
import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from crosscheck._core.frames import as_frame
from crosscheck._core.plain_table import aligned, significant
from crosscheck._models.chain import Model
from crosscheck._models.quantities import QUANTITIES
from crosscheck._routes.results import Array, Columns, Points
from crosscheck._routes.routes import described

_MOST_SHOWN = 20


@dataclass(frozen=True, eq=False)
class Quantities:
    """Arrays with the shape of the points; `densities` and `potentials` add an axis of states.

    Those that the sweep did not ask for are None.
    """

    free_energy: Array
    energy: Array
    entropy: Array
    specific_heat: Array
    magnetisation: Array
    susceptibility: Array
    densities: Array
    _: KW_ONLY
    chemical_potential: Array | None = None
    compressibility: Array | None = None
    potentials: Array | None = None
    correlation_length: Array | None = None
    wave_number: Array | None = None


@dataclass(frozen=True)
class Failure:
    """A point that lacks values, and why."""

    T: float
    h: float
    reason: str


@dataclass(frozen=True)
class Note:
    """A remark on a point: why a value is infinite, say."""

    T: float
    h: float
    text: str


@dataclass(frozen=True, eq=False)
class Sweep(Quantities):
    """Exact values per site, with bounds on their `errors`. Both are NaN at the `failures`."""

    T: Array
    h: Array
    errors: Quantities
    failures: tuple[Failure, ...]
    model: Model
    route: str
    """The routes used, joined by "+": "nlie" for the integral equations, "bae" for Bethe roots."""
    resumed: int
    """How many points came from the checkpoint."""
    routes: Any = None
    """The route of each point."""
    notes: tuple[Note, ...] = ()
    finite_size_errors: Quantities | None = None
    """For a chain too long to diagonalise, the part of `errors` that is due to its length."""
    correlation: tuple[int, int] | None = None
    """The two states, counted from 1, that `correlation_length` and `wave_number` belong to."""
    interpolated: int = 0
    """How many points of dense curves were not solved; their errors cover the interpolation."""

    def to_frame(self) -> Any:
        """A pandas frame with a row for each point, and the columns of the CSV file."""
        return as_frame(flat_columns(self), hamiltonian=self.model.hamiltonian, route=self.route)

    def __str__(self) -> str:
        return f"{heading(self)}\n\n{table(self, _MOST_SHOWN)}"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


def by_name(quantities: Quantities, shape: tuple[int, ...]) -> Columns:
    """Those that are there, with a row for each point."""
    arrays = {name: getattr(quantities, name) for name in QUANTITIES}
    return {n: a.reshape(-1, *a.shape[len(shape) :]) for n, a in arrays.items() if a is not None}


def _scalars(quantities: Quantities, shape: tuple[int, ...], label: str) -> Columns:
    """By their "name" or "symbol", with a column for each state where there is one."""
    found: Columns = {}
    for name, column in by_name(quantities, shape).items():
        quantity = QUANTITIES[name]
        if quantity.per_state:
            found |= {f"{quantity.symbol}_{k}": each for k, each in enumerate(column.T, 1)}
        else:
            found[getattr(quantity, label)] = column
    return found


def remarks(sweep: Sweep) -> dict[str, dict[tuple[float, float], str]]:
    """The texts of "failure" and "note", by T and h."""
    return {
        "failure": {(each.T, each.h): each.reason for each in sweep.failures},
        "note": {(each.T, each.h): each.text for each in sweep.notes},
    }


def flat_columns(sweep: Sweep) -> dict[str, Any]:
    """T, h, each quantity and its `_err`, and `failure`; `route` and `note` if there is need."""
    columns: dict[str, Any] = {"T": sweep.T.ravel(), "h": sweep.h.ravel()}
    errors = _scalars(sweep.errors, sweep.T.shape, "name")
    for name, column in _scalars(sweep, sweep.T.shape, "name").items():
        columns |= {name: column, f"{name}_err": errors[name]}
    points = list(Points(columns["T"], columns["h"]))
    for name, texts in remarks(sweep).items():
        if texts or name == "failure":
            columns[name] = np.array([texts.get(point, "") for point in points], dtype=object)
    if len(set(sweep.routes.flat) - {""}) > 1:
        columns["route"] = sweep.routes.ravel()
    return columns


def heading(sweep: Sweep) -> str:
    lines = [sweep.model.description, sweep.model.hamiltonian, f"Route: {described(sweep.route)}"]
    if sweep.interpolated:
        lines[-1] += f", with {sweep.interpolated:,} of {sweep.T.size:,} points interpolated"
    if sweep.correlation:
        lines.append("ξ and k are those of the states {} and {}".format(*sweep.correlation))
    return "\n".join(lines)


def table(sweep: Sweep, most: int | None = None) -> str:
    """Each point without its densities, rounded to its errors; of more than `most`, the ends."""
    count, failed = sweep.T.size, remarks(sweep)["failure"]
    shown = (
        [*range(most // 2), *range(count - most // 2, count)]
        if most and count > most
        else range(count)
    )
    values, errors = (_scalars(each, sweep.T.shape, "symbol") for each in (sweep, sweep.errors))
    names = [name for name in values if not name.startswith(QUANTITIES["densities"].symbol)]
    rows = [["T", "h", *names, "max error"]]
    for k in shown:
        T, h, bounds = sweep.T.flat[k], sweep.h.flat[k], [errors[name][k] for name in names]
        largest = max(filter(math.isfinite, bounds), default=math.nan)
        cells = map(significant, (values[name][k] for name in names), bounds)
        rows.append(
            [f"{T:.12g}", f"{h:.12g}", *cells, "failed" if (T, h) in failed else f"{largest:.0e}"]
        )
    if len(shown) < count:
        rows.insert(1 + len(shown) // 2, ["..."] * len(rows[0]))
    return aligned(rows)
