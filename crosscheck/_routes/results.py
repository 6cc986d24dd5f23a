"""What a route is given and what it returns: points, and results that are read by name."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crosscheck._models.chain import Model
from crosscheck._models.quantities import ALWAYS, QUANTITIES

Array = NDArray[np.float64]
Rows = NDArray[np.intp]
Columns = dict[str, Array]
"""By the name of a quantity: a row for each point, and a second axis if it is per state."""
Progress = Callable[[int, int], None]


class Point(NamedTuple):
    T: float
    h: float


@dataclass(frozen=True, eq=False)
class Points:
    """Many points, as flat arrays. T may be 0 or infinite."""

    T: Array
    h: Array
    delta: Array | None = None
    """Each point's own anisotropy. A route never sees it: see `by_model`."""

    @property
    def coordinates(self) -> Columns:
        return {name: each for name, each in vars(self).items() if each is not None}

    def __len__(self) -> int:
        return self.T.size

    def __getitem__(self, rows: Any) -> Points:
        """The points that a slice, a mask or an array of indices selects."""
        return Points(*(each[rows] for each in self.coordinates.values()))

    def places(self) -> Iterator[dict[str, float]]:
        """The coordinates of each point, by name."""
        columns = self.coordinates
        for row in zip(*(each.tolist() for each in columns.values()), strict=True):
            yield dict(zip(columns, row, strict=True))

    def by_model(self, model: Model) -> Iterator[tuple[Model, Rows, Points]]:
        """The model at each anisotropy, with its rows and their T and h."""
        if self.delta is None:
            yield model, np.arange(len(self)), self
            return
        order = np.argsort(self.delta, kind="stable")
        values, starts = np.unique(self.delta[order], return_index=True)
        for delta, rows in zip(values.tolist(), np.split(order, starts[1:]), strict=False):
            yield replace(model, delta=delta), rows, Points(self.T[rows], self.h[rows])

    def __iter__(self) -> Iterator[Point]:
        return map(Point, self.T.tolist(), self.h.tolist())


_NUMBERS = ("values", "errors", "finite_size_errors")
_LABELS = ("routes", "notes", "failures", "refused", "interpolated")


def _for_each(count: int, text: Any) -> NDArray[Any]:
    return np.full(count, text, dtype=object)


@dataclass(frozen=True, eq=False)
class Results:
    """Exact values at some points. NaN stands where there is none."""

    values: Columns
    errors: Columns
    """Bounds on everything but the extrapolation to a long chain."""
    finite_size_errors: Columns
    """Bounds on that extrapolation, for the quantities that have one."""
    routes: NDArray[Any]
    """For each point, a key of `routes.ROUTES`."""
    notes: NDArray[Any]
    """For each point, "" or a remark: why a value is infinite, say."""
    failures: NDArray[Any]
    """For each point, "" or why values are missing."""
    refused: NDArray[np.bool_]
    """The failure is that the point lies outside the route's range."""
    interpolated: NDArray[np.bool_]
    """The point lies on a dense curve, between others that its route has solved."""

    @classmethod
    def of(
        cls,
        route: str,
        values: Mapping[str, ArrayLike],
        errors: Mapping[str, ArrayLike],
        *,
        finite_size_errors: Mapping[str, ArrayLike] | None = None,
        notes: str | Iterable[str] = "",
    ) -> Results:
        """A value that is infinite, or NaN because it is undefined, needs a note at its point."""
        columns = {name: np.array(column, dtype=float) for name, column in values.items()}
        count = len(next(iter(columns.values())))
        bounds = [
            {name: np.full(columns[name].shape, error, dtype=float) for name, error in each.items()}
            for each in ({name: errors[name] for name in columns}, finite_size_errors or {})
        ]
        remarks = _for_each(count, notes if isinstance(notes, str) else list(notes))
        texts = _for_each(count, route), remarks, _for_each(count, "")
        return cls(columns, bounds[0], bounds[1], *texts, *np.zeros((2, count), dtype=bool))

    @classmethod
    def failed(cls, count: int, reason: str, *, refused: bool = False) -> Results:
        texts = _for_each(count, ""), _for_each(count, ""), _for_each(count, reason)
        return cls({}, {}, {}, *texts, np.full(count, refused), np.zeros(count, dtype=bool))

    @classmethod
    def merged(cls, count: int, parts: Iterable[tuple[Any, Results]]) -> Results:
        """`count` points, from parts that each come with the rows that they fill."""
        whole = cls.failed(count, "")
        for rows, part in parts:
            whole.fill(rows, part)
        return whole

    def fill(self, rows: Any, part: Results) -> None:
        for kind, blank in zip(_NUMBERS, (np.nan, np.nan, 0.0), strict=True):
            columns = getattr(self, kind)
            for name, column in getattr(part, kind).items():
                if name not in columns:
                    columns[name] = np.full((len(self), *column.shape[1:]), blank)
                columns[name][rows] = column
        for kind in _LABELS:
            getattr(self, kind)[rows] = getattr(part, kind)

    def __len__(self) -> int:
        return self.refused.size

    def __getitem__(self, rows: Any) -> Results:
        """The results that a slice, a mask or an array of indices selects."""
        numbers = ({name: c[rows] for name, c in getattr(self, kind).items()} for kind in _NUMBERS)
        return Results(*numbers, *(getattr(self, kind)[rows] for kind in _LABELS))  # type: ignore[arg-type]

    @property
    def route(self) -> str:
        """The routes used, as in "nlie" or "bae+nlie"."""
        return "+".join(
            sorted({name for each in set(self.routes) for name in each.split("+")} - {""})
        )

    def total_errors(self) -> Columns:
        return {name: e + self.finite_size_errors.get(name, 0.0) for name, e in self.errors.items()}

    def padded(self, states: int, names: Iterable[str] = ()) -> Results:
        """With the usual columns and `names`, if only of NaN, and all in the order of the table."""
        wanted = {*ALWAYS, *names, *self.values}

        def filled(columns: Columns) -> Columns:
            return {
                name: columns[name]
                if name in columns
                else np.full((len(self), states) if quantity.per_state else len(self), np.nan)
                for name, quantity in QUANTITIES.items()
                if name in wanted
            }

        return replace(self, values=filled(self.values), errors=filled(self.errors))


@dataclass(frozen=True)
class Context:
    """What a route gets besides the model and the points."""

    solver: str | None
    """"nlie" or "bae". None leaves the choice to the route."""
    progress: Progress
    """For long work, in any unit."""
    solve: Callable[[Model, Points], Results]
    """Another chain, such as the infinite one. It does not raise: see its `failures`."""
