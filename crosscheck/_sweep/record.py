"""What `sweep` returns, and its columns for a frame, a file or the screen."""

from __future__ import annotations

import html
import math
from dataclasses import dataclass, field, make_dataclass
from typing import Any

import numpy as np

from crosscheck._core.frames import as_frame
from crosscheck._core.plain_table import aligned, significant
from crosscheck._models.chain import Model
from crosscheck._models.quantities import ALWAYS, QUANTITIES
from crosscheck._routes.results import Array, Columns, Points
from crosscheck._routes.routes import described

_MOST_SHOWN = 20
_DESCRIPTION = """An array for each quantity, with the shape of the points.

`densities` and `potentials` add an axis of states. What the sweep does not have is None.
"""

Quantities: Any = make_dataclass(
    "Quantities",
    [
        (name, Array) if name in ALWAYS else (name, Array, field(default=None, kw_only=True))
        for name in QUANTITIES
    ],
    namespace={"__module__": __name__, "__doc__": _DESCRIPTION},
    frozen=True,
    eq=False,
)


@dataclass(frozen=True)
class Failure:
    """A point that lacks values, and why."""

    T: float
    h: float
    reason: str
    delta: float | None = None


@dataclass(frozen=True)
class Note:
    """A remark on a point: why a value is infinite, say."""

    T: float
    h: float
    text: str
    delta: float | None = None


@dataclass(frozen=True, eq=False)
class Sweep(Quantities):
    """Exact values per site, with bounds on their `errors`. Both are NaN at the `failures`.

    Each quantity is an attribute, and an array with the shape of the points: `free_energy`,
    `energy`, `entropy`, `specific_heat`, `magnetisation`, `susceptibility` and `densities`, which
    adds an axis of states. The manual's page of conventions defines these and the others, which
    are None unless the model has them. Energies are in the unit of J.

    Examples
    --------
    >>> import crosscheck
    >>> result = crosscheck.sweep([0.5, 1], 0, "heisenberg")
    >>> result.energy.round(6).tolist(), bool(result.errors.energy.max() < 1e-9)
    ([-0.341408, -0.204652], True)
    """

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
    delta: Array | None = None
    """The anisotropy of each point, if the sweep runs over several."""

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


def flat_points(sweep: Sweep) -> Points:
    return Points(*(a.ravel() for a in (sweep.T, sweep.h, sweep.delta) if a is not None))


def remarks(sweep: Sweep) -> dict[str, list[str]]:
    """The "failure" and the "note" of each point, or "" where it has none."""
    known = {
        "failure": {(each.T, each.h, each.delta): each.reason for each in sweep.failures},
        "note": {(each.T, each.h, each.delta): each.text for each in sweep.notes},
    }
    keys = [(at["T"], at["h"], at.get("delta")) for at in flat_points(sweep).places()]
    return {kind: [texts.get(key, "") for key in keys] for kind, texts in known.items()}


def flat_columns(sweep: Sweep) -> dict[str, Any]:
    """T, h, each quantity and its `_err`, and `failure`; `route` and `note` if there is need."""
    columns: dict[str, Any] = flat_points(sweep).coordinates
    errors = _scalars(sweep.errors, sweep.T.shape, "name")
    for name, column in _scalars(sweep, sweep.T.shape, "name").items():
        columns |= {name: column, f"{name}_err": errors[name]}
    for name, texts in remarks(sweep).items():
        if any(texts) or name == "failure":
            columns[name] = np.array(texts, dtype=object)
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
    coordinates = flat_points(sweep).coordinates
    rows = [[*coordinates, *names, "max error"]]
    for k in shown:
        bounds = [errors[name][k] for name in names]
        largest = max(filter(math.isfinite, bounds), default=math.nan)
        cells = map(significant, (values[name][k] for name in names), bounds)
        place = (f"{each[k]:.12g}" for each in coordinates.values())
        rows.append([*place, *cells, "failed" if failed[k] else f"{largest:.0e}"])
    if len(shown) < count:
        rows.insert(1 + len(shown) // 2, ["..."] * len(rows[0]))
    return aligned(rows)
