"""The text export of ALPS: blocks of `x  y +/- error`, each under `# X: name` and `# Y: name`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from crosscheck._compare.names import COORDINATES, OTHER, Meaning, is_result, meaning_of
from crosscheck._compare.readers.header import header_readings
from crosscheck._compare.readers.layout import Layout, is_comment, is_empty, uncommented
from crosscheck._compare.readers.remarks import parameters_in
from crosscheck._compare.readers.table import Field, Naming, TextTable, require_size
from crosscheck._compare.readers.text import shown

_MOST_BLOCKS = 1000  # Each becomes a table, and that takes milliseconds.
# The label of an axis may be followed by its range.
_AXIS = re.compile(r'\s*"?#\s*([XY])\s*:([^:]*)', re.IGNORECASE)
_ROWS = [Layout(0, ("x", "y"), ("x", "y"), separator) for separator in " ;,"]
# These have a twin whose name ends in Density. Its other observables are per site.
_TOTALS = ("energy", "magnetization", "free energy", "entropy")


@dataclass
class _Block:
    label: str
    axes: dict[str, str]
    rows: dict[int, list[str]] = field(default_factory=dict)


def _content(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    return ((number, line) for number, line in enumerate(lines, 1) if not is_empty(line))


def _row(line: str) -> list[str] | None:
    """A spreadsheet may have put its own separator in place of the tab."""
    return next((row.cells(line) for row in _ROWS if row.holds_data(line)), None)


def recognises(lines: Sequence[str], naming: Naming) -> bool:
    """By the names of the axes, unless a table's header follows them."""
    top = [line[:200] for _, line in _content(lines[:1000])]
    axes = "".join(axis[1].upper() if (axis := _AXIS.match(line)) else "-" for line in top)
    below = top[axes.find("XY") + 2 :][:5]
    return "XY" in axes and not any(header_readings(line, 0, naming) for line in below)


def _blocks(lines: Sequence[str]) -> list[_Block]:
    """A curve starts after the names of its axes, or after a comment that states parameters."""
    blocks: list[_Block] = []
    axes: dict[str, str] = {}
    label, is_new = "", True
    for number, line in _content(lines):
        if axis := _AXIS.match(line):
            axes, is_new = axes | {axis[1].upper(): axis[2].strip(' \t",;')}, True
        elif is_comment(line):
            text = uncommented(line).strip()[:200]
            label = f"{label[-1000:]} {text}".strip()
            is_new = is_new or any(parameters_in(text))
        elif len(axes) == 2:
            if (row := _row(line)) is None:
                raise ValueError(f"line {number}: '{shown(line)}' is not 'x y +/- error'")
            if is_new:
                blocks.append(_Block(label, axes))
            blocks[-1].rows[number] = row[:2]
            label, is_new = "", False
        if len(blocks) > _MOST_BLOCKS:
            raise ValueError(f"it has more than the limit of {_MOST_BLOCKS:,} curves")
    return blocks


def _meaning(label: str) -> Meaning | None:
    meaning = meaning_of(label)
    if meaning is None or not is_result(meaning):
        return meaning
    return replace(
        meaning, extent="total" if label.casefold() in _TOTALS else meaning.extent or "site"
    )


def _observable(label: str, abscissa: Meaning | None) -> Meaning | None:
    """The loop code also measures its own T, and "generalized" moments that are not the field's."""
    meaning = _meaning(label)
    if meaning is None:
        return OTHER if label.startswith("Generalized ") else None
    is_inverted = meaning.name in COORDINATES and is_result(abscissa)  # as h against M
    return meaning if is_inverted or (is_result(meaning) and not meaning.error) else OTHER


def _table(block: _Block) -> TextTable:
    (x, y), X, Y = zip(*block.rows.values(), strict=True), block.axes["X"], block.axes["Y"]
    fields = [Field(X, x, _meaning(X)), Field(Y, y, _observable(Y, _meaning(X)))]
    # A curve's label is free text, in which people put its parameters: "chain, L = 16".
    stated = [
        Field(name, [text] * len(x), meaning)
        for name, text, meaning in (
            *parameters_in(block.label),
            ("lattice", block.label, Meaning("lattice")),
        )
        if meaning != fields[0].meaning or name != X
    ]
    return TextTable(fields, [*block.rows], stated, labels=[shown(block.label)] * len(x))


def read(lines: Sequence[str]) -> list[TextTable]:
    require_size(sum(not is_comment(line) for _, line in _content(lines)), 2)
    if not (blocks := _blocks(lines)):
        raise ValueError("there are no rows below the names of the axes")
    return list(map(_table, blocks))
