"""A table of text, however it was saved. Every line becomes a row, a note or an error."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from crosscheck._compare.readers.header import find_header, first_row, header_readings, is_units_row
from crosscheck._compare.readers.layout import SEPARATORS, Layout, is_comment, is_empty, uncommented
from crosscheck._compare.readers.numerals import is_number
from crosscheck._compare.readers.remarks import remarks_in
from crosscheck._compare.readers.table import Field, Naming, TextTable, require_size
from crosscheck._compare.readers.text import MAX_LINE_LENGTH, shown, some
from crosscheck._sweep.formats import stated_correlation, stated_model

_MOST_LINES_IN_A_CELL = 20  # More come from a stray quotation mark rather than from a note.
_MOST_SEARCHED = 1_000_000  # characters of distinct comments, for a second header


class _Headers:
    """Files joined end to end repeat their header, which must then be the same."""

    def __init__(self, above: Sequence[str], layout: Layout, naming: Naming) -> None:
        self.layout, self.naming, self.searched = layout, naming, 0
        self.known = {line: True for line in above[-1:] if not is_number(line)}

    def is_repeated(self, line: str, number: int) -> bool:
        if line not in self.known:
            self.known[line] = not self.naming.order and self._is_header(line, number)
        return self.known[line]

    def _is_header(self, line: str, number: int) -> bool:
        # A header names no number, which spares the search for rows that are commented out.
        if not re.search(r"[^\W\deE]", line):
            return False
        if (searched := self.searched + len(line)) > _MOST_SEARCHED:
            raise ValueError(f"line {number}: too many comments among the rows; give --columns")
        self.searched = searched
        readings = header_readings(line, number - 1, self.naming)
        if any(reading.names == self.layout.names for reading in readings):
            return True
        if any(not is_comment(line) or all(reading.names) for reading in readings):
            raise ValueError(
                f"line {number}: a second header, with other columns than line "
                f"{self.layout.line + 1}; give each table its own file"
            )
        return False


def _whole_record(line: str, number: int, rest: Iterator[tuple[int, str]], layout: Layout) -> str:
    """A quoted cell may run over several lines, but a stray quote must not swallow rows."""
    gap = re.escape(layout.separator)
    cell = rf'(?:\ *+"(?:[^"]|"")*+"[^{gap}]*+|(?!\ *")[^{gap}]*+)'
    for _ in range(_MOST_LINES_IN_A_CELL):
        if layout.separator == " " or re.fullmatch(rf"{cell}(?:{gap}{cell})*+", line):
            return line
        _, following = next(rest, (0, None))
        if following is None or layout.holds_data(following):
            break
        if len(line := f"{line} {following}") > MAX_LINE_LENGTH:
            break
    raise ValueError(f"line {number}: a quotation mark is never closed")


def _misfit(number: int, cells: Sequence[str], layout: Layout, naming: Naming) -> ValueError:
    if layout.separator == "," and len(cells) > len(layout.names):
        remedy = "numbers with decimal commas need quotes, or semicolons between them"
    elif layout.separator == " ":
        remedy = "write NA for a missing value, or name the columns with --columns"
    else:
        remedy = "complete the line, or start it with # if it is not data"
    header = "--columns" if naming.order else f"the header on line {layout.line + 1}"
    return ValueError(
        f"line {number}: {len(cells)} cell{'s' * (len(cells) != 1)} between "
        f"{SEPARATORS[layout.separator]}, but {header} has {len(layout.names)}; {remedy}"
    )


def _rows(
    lines: Sequence[str], layout: Layout, naming: Naming, notes: list[str]
) -> dict[int, list[str]]:
    """The cells of each row, by its line number."""
    rows: dict[int, list[str]] = {}
    commented, has_units, width = [], False, len(layout.names)
    headers = _Headers(lines[: layout.line + 1], layout, naming)
    rest = enumerate(lines[layout.line + 1 :], start=layout.line + 2)
    for number, line in rest:
        if is_empty(line):
            continue
        if is_comment(line):
            if uncommented(line).lstrip('"')[:1].isalnum() and layout.holds_data(line):
                raise ValueError(
                    f"line {number}: the sign at its start may mark a comment or belong to a "
                    "label; put a space after it for a comment, or else delete it"
                )
            if not headers.is_repeated(line, number):
                commented.append(number)
            continue
        cells = layout.cells(line)
        if not layout.is_row(cells):
            if headers.is_repeated(line, number):
                continue
            if not (rows or has_units) and is_units_row(line, layout):
                notes.append(f"Line {number} was taken for units, and nothing was converted.")
                has_units = True
                continue
        if '"' in line:
            cells = layout.cells(_whole_record(line, number, rest, layout))
        if not layout.fits(cells):
            raise _misfit(number, cells, layout, naming)
        if len(cells) != width:  # words beyond the last column belong to it
            last = " ".join(cells[width - 1 :]).strip()
            cells = [*(cells + [""] * width)[: width - 1], last]
        rows[number] = cells
    if commented:
        notes.append(f"Comments below the header were not compared: line {some(commented)}.")
    return rows


def read(lines: Sequence[str], naming: Naming) -> TextTable:
    layout = first_row(lines, naming) if naming.order else find_header(lines, naming)
    top = lines[: layout.line + bool(naming.order)]
    above = [(number, line) for number, line in enumerate(top, 1) if not is_empty(line)]
    for number, line in above:
        if not is_comment(line) and layout.holds_data(line):
            raise ValueError(f"line {number}: data above the header; move it, or start it with #")
    count = sum(not is_comment(line) and not is_empty(line) for line in lines[layout.line + 1 :])
    require_size(count, len(layout.names))
    notes: list[str] = []
    rows = _rows(lines, layout, naming, notes)
    if not rows:
        raise ValueError(f"line {layout.line + 1}: there are no rows below this header")
    columns = list(zip(*rows.values(), strict=True))
    if is_number(layout.headings[-1]) and not any(columns[-1]):
        raise ValueError(f"line {layout.line + 1}: the header runs into numbers; break the line")
    if titles := [number for number, line in above if not is_comment(line)]:
        what = "rows" if naming.order else "header"
        notes.append(f"Text above the {what} was taken for a title: line {some(titles)}.")
    model = stated_model([line for _, line in above])
    title = " ".join(uncommented(line).strip(' \t,;"') for _, line in above)
    below = enumerate(lines[len(top) :], len(top) + 1)
    comments = [*above, *((number, line) for number, line in below if is_comment(line))]
    named = zip(layout.headings, columns, strict=True)
    return TextTable(
        [Field(heading, cells, naming(heading)) for heading, cells in named],
        list(rows),
        [] if model else remarks_in(comments, list(rows)),
        notes=notes,
        title="" if model else shown(title, 300),
        model=model,
        correlation=stated_correlation([line for _, line in above]),
        may_be_infinite=True,
    )
