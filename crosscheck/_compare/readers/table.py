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
MAX_NAMES = 10_000  # Each is searched for a likeness to the name of a quantity, which is slow.

ColumnNames = str | Sequence[str] | Mapping[str, str]
Record = dict[str, tuple[str, Meaning | None]]
"""One row: the text and the meaning of each of its names."""


@dataclass(frozen=True, eq=False)
class Field:
    """A column as it is written."""

    heading: str
    cells: Sequence[str]
    meaning: Meaning | None
    chosen: bool = False
    """The user has said what it means."""
    remark: bool = False
    """It comes from a comment, and so it never changes the Hamiltonian."""


@dataclass(frozen=True, eq=False)
class TextTable:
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
    spread_of_runs: bool = False
    """Its errors are the standard deviation of a few runs, which all rows share."""
    labels: Sequence[str] | None = None
    """What tells the rows apart, if the layout says so."""
    left_out: Sequence[str] = ()
    """Names that mention a quantity, but are those of other observables."""

    def facts(self, name: str) -> list[Field]:
        """The columns and the parameters that have this meaning, such as "sites"."""
        return [f for f in (*self.fields, *self.stated) if f.meaning and f.meaning.name == name]


def require_size(rows: int, columns: int) -> None:
    if rows > MAX_POINTS:
        raise ValueError(f"it has {rows:,} rows, more than the limit of {MAX_POINTS:,}")
    if rows * columns > MAX_CELLS:
        raise ValueError(f"it has more than the limit of {MAX_CELLS:,} cells")


def table_of_records(
    records: Iterable[tuple[int, Record]], others: Iterable[str] = (), unit: str = "line"
) -> TextTable:
    """From rows with their line numbers. `others` are further names that are only listed."""
    lines: list[int] = []
    cells: dict[str, dict[int, str]] = {}
    meanings: dict[str, Meaning | None] = dict.fromkeys(others, OTHER)
    for row, (line, record) in enumerate(records):
        lines.append(line)
        for name, (text, meaning) in record.items():
            if text or meaning != OTHER:
                cells.setdefault(name, {})[row] = text
            if meanings.get(name, OTHER) == OTHER:
                meanings[name] = meaning
        require_size(len(lines), len(meanings))
    rows = range(len(lines))
    fields = [
        Field(k, [each.get(row, "") for row in rows], meanings[k]) for k, each in cells.items()
    ]
    listed = [Field(name, (), OTHER) for name in meanings if name not in cells]
    return TextTable(fields, lines, listed, unit=unit, labels=[""] * len(lines))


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
        if meaning is None or not each.cells:
            return each
        return replace(each, meaning=meaning, chosen=True, remark=False)

    def applied(self, tables: Sequence[TextTable]) -> list[TextTable]:
        headings = {each.heading for table in tables for each in (*table.fields, *table.stated)}
        if missing := [heading for heading in self.renamed if heading not in headings]:
            raise ValueError(f"--columns names '{shown(missing[0])}', but no column is called so")
        return list(map(self._applied, tables))

    def _applied(self, table: TextTable) -> TextTable:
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
