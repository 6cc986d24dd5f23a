"""The user's numbers, per site and in the model's units, wherever they came from."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crosscheck._compare.names import quantity_of
from crosscheck._core.limits import require_points
from crosscheck._models.chain import Model
from crosscheck._models.quantities import QUANTITIES
from crosscheck._routes import correlation
from crosscheck._routes.results import Array

Mask = NDArray[np.bool_]

# A length may be a parameter of the run, a plain table's column L, which may be a mere label, or
# only suggested by a comment or a column N.
STATED, LABELLED, SUGGESTED = 2, 1, 0

CORRELATION = set(correlation.NAMES)
# Of max(1, |value|). A smaller error bar is the rounding of sums, as when every sample is the same.
LEAST_BAR = 1e-14

_ROW_DEFAULTS = {
    "h": 0.0, "delta": np.nan, "T_error": 0.0, "bins": np.inf, "chain": 0, "trust": STATED,
    "shared": False, "labels": "", "sources": "",
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Column:
    """One quantity. A masked entry was not given, whereas NaN is what the user's code produced."""

    values: np.ma.MaskedArray
    errors: np.ma.MaskedArray
    lenient: Mask
    """The heading of the error bar, such as `de`, could mean less, so the tolerance still holds."""
    present: Mask
    """False in the rows of a file that has no such column."""
    through_T: Array
    """The standard deviation that the error bar of T adds."""
    guessed: Array
    """What a column such as `Dc` would make the error bar; 0 if there is none."""

    @classmethod
    def of(cls, values: Any, errors: Any = None, *, lenient: bool = False) -> Column:
        size = len(values)
        bars = np.ma.masked_array(np.zeros(size), True) if errors is None else errors
        flags = np.full(size, lenient), np.full(size, True)
        return cls(np.ma.asarray(values), np.ma.asarray(bars), *flags, *np.zeros((2, size)))

    def __getitem__(self, rows: Any) -> Column:
        return Column(*(array[rows] for array in vars(self).values()))

    def times(self, factor: Any) -> Column:
        # Arithmetic on masked arrays would mask the NaN and the infinities.
        with np.errstate(all="ignore"):
            values, errors = (
                np.ma.masked_array(each.data * factor, each.mask)
                for each in (self.values, self.errors)
            )
            return replace(self, values=values, errors=errors, guessed=self.guessed * factor)

    def plus(self, offset: Any) -> Column:
        return replace(self, values=np.ma.masked_array(self.values.data + offset, self.values.mask))

    def with_guessed_bars(self) -> Column:
        is_guessed = self.guessed > 0
        errors = np.ma.masked_array(
            np.where(is_guessed, self.guessed, self.errors.data),
            np.ma.getmaskarray(self.errors) & ~is_guessed,
        )
        return replace(self, errors=errors, lenient=self.lenient | is_guessed)

    def with_doubted_bars(self) -> Column:
        """Its lenient error bars become mere guesses."""
        guessed = np.where(self.lenient, self.bars, self.guessed)
        return replace(self, errors=np.ma.masked_where(self.lenient, self.errors), guessed=guessed)

    @property
    def bars(self) -> Array:
        """The error bars that count, and 0 elsewhere."""
        bars, size = self.errors.filled(0.0), np.maximum(1.0, abs(self.values.filled(0.0)))
        return np.where(self.sound & (bars >= LEAST_BAR * size), bars, 0.0)

    @property
    def given(self) -> Mask:
        return ~np.ma.getmaskarray(self.values)

    @property
    def sound(self) -> Mask:
        """Given, finite, and with an error bar that is finite and not negative."""
        bars = self.errors.filled(0.0)
        return np.isfinite(self.values.filled(np.nan)) & np.isfinite(bars) & (bars >= 0)


@dataclass(frozen=True, eq=False)
class Rows:
    """Where each row belongs, and where it was written."""

    T: Array
    h: Array
    delta: Array
    """The anisotropy; NaN unless the model takes one. The `chains` of the data leave it open."""
    T_error: Array
    bins: Array
    """Behind the row's error bars; infinite if unknown."""
    chain: NDArray[np.intp]
    """An index into the data's `chains`."""
    trust: NDArray[np.intp]
    """In the row's length: one of `STATED`, `LABELLED` and `SUGGESTED`."""
    shared: Mask
    """It comes from the same few runs as other rows, and so is left out of the scatter."""
    lines: NDArray[np.intp]
    labels: NDArray[Any]
    sources: NDArray[Any]

    @classmethod
    def of(cls, T: Array, **given: Any) -> Rows:
        """Each entry is one value for all rows, or one for each."""
        entries = _ROW_DEFAULTS | {"lines": np.arange(T.size)} | given
        kinds = {"labels": object, "sources": object}
        return cls(T, **{key: np.full(T.size, v, kinds.get(key)) for key, v in entries.items()})


@dataclass(frozen=True, eq=False)
class Data:
    rows: Rows
    columns: dict[str, Column]
    chains: Sequence[Model]
    """A file may state several lengths."""
    correlation: tuple[int, int] | None = None
    """The two states, counted from 1, if a column is one of `CORRELATION`."""
    title: str = ""
    notes: Sequence[str] = field(default_factory=tuple)
    left_out: Sequence[str] = field(default_factory=tuple)
    """Headings that look like those of quantities, and are not compared."""
    headings: Mapping[str, str] = field(default_factory=dict)
    """Of the columns that the user has not named, by their keys, such as "energy_err"."""
    states_model: bool = False
    states_sites: bool = False

    @property
    def sites(self) -> np.ndarray:
        """Of each row's chain; 0 for the infinite one."""
        return np.array([chain.sites or 0 for chain in self.chains])[self.rows.chain]

    def __getitem__(self, selected: Any) -> Data:
        rows = Rows(*(array[selected] for array in vars(self.rows).values()))
        columns = {name: column[selected] for name, column in self.columns.items()}
        return replace(self, rows=rows, columns=columns)

    def at(self, **entries: Any) -> Data:
        """With other entries of the rows, such as T."""
        return replace(self, rows=replace(self.rows, **entries))

    def on(self, change: Callable[[Model], Model]) -> Data:
        return replace(self, chains=list(map(change, self.chains)))

    def times(self, factor: Any) -> Data:
        """With every extensive quantity multiplied."""
        columns = {
            name: column.times(factor) if is_extensive(name) else column
            for name, column in self.columns.items()
        }
        return replace(self, columns=columns)


def at_common_anisotropy(chain: Model, delta: Array) -> Model:
    """The chain with the Δ of these rows, if they all have the same."""
    return replace(chain, delta=float(delta[0])) if np.all(delta == delta[0]) else chain


def is_extensive(name: str) -> bool:
    return bool((quantity := quantity_of(name)) and quantity.extensive and not quantity.per_state)


def has_energy_offset(name: str) -> bool:
    return bool((quantity := quantity_of(name)) and quantity.has_energy_offset)


def in_order(names: Any) -> list[str]:
    """As in the table of quantities, and then by state."""
    table = list(QUANTITIES.values())
    return sorted(names, key=lambda name: (table.index(quantity_of(name)), len(name), name))  # type: ignore[arg-type]


def _concatenated(parts: Sequence[Any]) -> Any:
    kind, first = type(parts[0]), parts[0]
    joined = (
        (np.ma if np.ma.isMaskedArray(getattr(first, each.name)) else np).concatenate(
            [getattr(part, each.name) for part in parts]
        )
        for each in fields(first)
    )
    return kind(*joined)


def _absent(size: int) -> Column:
    blank = Column.of(np.ma.masked_array(np.zeros(size), True))
    return replace(blank, present=np.full(size, False))


def joined(parts: Sequence[Data]) -> Data:
    """The rows of several tables, each with its own quantities."""
    require_points(sum(part.rows.T.size for part in parts))
    pairs = {part.correlation for part in parts if part.correlation}
    if len(pairs) > 1:
        raise ValueError("the files are for different pairs of states; compare them one by one")
    chains = {chain: None for part in parts for chain in part.chains}
    number = {chain: index for index, chain in enumerate(chains)}
    rows = [
        replace(part.rows, chain=np.array([number[c] for c in part.chains])[part.rows.chain])
        for part in parts
    ]
    columns = {
        name: _concatenated([p.columns.get(name) or _absent(p.rows.T.size) for p in parts])
        for name in in_order({name for part in parts for name in part.columns})
    }
    return Data(
        _concatenated(rows),
        columns,
        list(chains),
        pairs.pop() if pairs else None,
        title=next((part.title for part in parts if part.title), ""),
        notes=list(dict.fromkeys(note for part in parts for note in part.notes)),
        left_out=list(dict.fromkeys(heading for part in parts for heading in part.left_out)),
        headings={key: heading for part in parts for key, heading in part.headings.items()},
        states_model=any(part.states_model for part in parts),
        states_sites=any(part.states_sites for part in parts),
    )
