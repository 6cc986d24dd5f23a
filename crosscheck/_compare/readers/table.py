"""What every reader returns, and the user's own names for its columns."""

from __future__ import annotations

import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from crosscheck._compare.names import ACCEPTED, OTHER, Meaning, meaning_of
from crosscheck._compare.readers.text import shown
from crosscheck._core.limits import MAX_POINTS
from crosscheck._models.chain import Model

# About what 64 MB hold at full precision. It bounds the memory for a file of short cells.
MAX_CELLS = 5_000_000

ColumnNames = str | Sequence[str] | Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Field:
    """A column as it is written."""

    heading: str
    cells: Sequence[str]
    meaning: Meaning | None
    chosen: bool = False
    """The user has said what it means."""


@dataclass(frozen=True, eq=False)
class Table:
    fields: list[Field]
    lines: Sequence[int]
    stated: list[Field] = field(default_factory=list)
    """What the file says beside its columns, repeated for each row."""
    notes: list[str] = field(default_factory=list)
    title: str = ""
    model: Model | None = None
    correlation: tuple[int, int] | None = None
    unit: str = "line"
    """What `lines` counts."""
    may_be_infinite: bool = False
    """Its column L may be a mere label, as for data that are extrapolated or free of size."""


def require_size(rows: int, columns: int) -> None:
    if rows > MAX_POINTS:
        raise ValueError(f"it has {rows:,} rows, more than the limit of {MAX_POINTS:,}")
    if rows * columns > MAX_CELLS:
        raise ValueError(f"it has more than the limit of {MAX_CELLS:,} cells")


def renaming(heading: str, name: str) -> str:
    """The option that gives a column this name, safe to paste into a shell."""
    return f"--columns {shlex.quote(f'{shown(heading)}={name}')}"


def _chosen(name: str) -> Meaning:
    if name.strip() == "-":
        return OTHER
    if (meaning := meaning_of(name)) is None:
        raise ValueError(
            f"--columns: unknown name '{shown(name)}'; give T or beta, h, L, any of {ACCEPTED}, "
            "their _err, or - to skip a column"
        )
    return replace(meaning, error="stated") if meaning.error else meaning


class Naming:
    """The option `--columns`: every column in order, or some by their headings, as in `E0=e`."""

    def __init__(self, columns: ColumnNames | None = None, *, needs_T: bool = True) -> None:
        if isinstance(columns, str):
            columns = columns.split(",")
        if isinstance(columns, Mapping):
            columns = [f"{heading}={name}" for heading, name in columns.items()]
        if not isinstance(columns, Iterable | None):
            raise ValueError(f"columns must be names, as in 'beta,-,f'; got {columns!r}")
        entries = [str(each).rpartition("=") for each in ([] if columns is None else columns)]
        self.order = tuple(name.strip() for _, is_pair, name in entries if not is_pair)
        self.renamed = {old.strip(): _chosen(name) for old, is_pair, name in entries if is_pair}
        self.in_order = tuple(map(_chosen, self.order))
        self.needs_T = needs_T

    def __call__(self, heading: str) -> Meaning | None:
        return self.renamed.get(heading) or meaning_of(heading)

    def _renaming(self, each: Field) -> Field:
        meaning = self.renamed.get(each.heading)
        return replace(each, meaning=meaning, chosen=True) if meaning else each

    def applied(self, tables: Sequence[Table]) -> list[Table]:
        headings = {each.heading for table in tables for each in (*table.fields, *table.stated)}
        if missing := [heading for heading in self.renamed if heading not in headings]:
            raise ValueError(f"--columns names '{shown(missing[0])}', but no column is called so")
        return list(map(self._applied, tables))

    def _applied(self, table: Table) -> Table:
        fields = list(map(self._renaming, table.fields))
        if self.order:
            if len(fields) != len(self.order):
                raise ValueError(
                    f"--columns names {len(self.order)} columns, but there are {len(fields)}: "
                    f"{shown(', '.join(each.heading for each in fields))}"
                )
            named = zip(fields, self.in_order, strict=True)
            fields = [replace(each, meaning=meaning, chosen=True) for each, meaning in named]
        return replace(table, fields=fields, stated=list(map(self._renaming, table.stated)))
