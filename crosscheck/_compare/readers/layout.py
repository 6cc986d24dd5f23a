"""The lines of a table: which are comments or rows, and what separates their cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from crosscheck._compare.readers.numerals import PLUS_MINUS, is_number

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}

# A spreadsheet quotes a comment that holds a comma, and starts its own error values with #.
_COMMENT = re.compile(r'\s*("?)(?!#(?:N/A|DIV/0!|VALUE!|NUM!|REF!|NAME\?))(?:#+|%+|!|//)')
# Empty cells, a Markdown fence, or a ruled line.
_EMPTY = re.compile(r'[\s,;|"]*+|```\w*+\s*+|[\s|:+]*+[-=_]{3}[-=_\s|:+,;]*+')
_BOLD = re.compile(r"\*\*([^*|]+)\*\*")
_WORD = re.compile(r'"[^"]*"|[^ \t]+')


@dataclass(frozen=True)
class Layout:
    line: int
    """Of the header, counted from 0; without one, the line above the first row."""
    headings: tuple[str, ...]
    names: tuple[str | None, ...]
    """Of the columns that must hold numbers."""
    separator: str

    @cached_property
    def _needed(self) -> int:
        return max(index for index, name in enumerate(self.names) if name) + 1

    @cached_property
    def _key(self) -> int:
        """The column whose number makes a line a row."""
        wanted = next(name for name in ("T", "beta", *self.names) if name and name in self.names)
        return self.names.index(wanted)

    def cells(self, line: str) -> list[str]:
        """Between spaces, `1.2 +/- 0.1` is one cell, two or three, whichever fits the header."""
        cells = split(line, self.separator)
        if self.separator != " " or '"' in line or not PLUS_MINUS.search(line):
            return cells
        apart = split(PLUS_MINUS.sub(" ± ", line), " ")
        joined = split(" ".join(apart).replace(" ± ", "±"), " ")
        # An error bar must not slip into the column of a value.
        bare = [cell for cell in apart if cell != "±"]
        places = [k - n for n, k in enumerate(k for k, cell in enumerate(apart) if cell == "±")]
        if len(joined) != len(self.names):
            if len(bare) == len(self.names) and all(map(self._takes_error, places)):
                return bare
            if len(cells) == len(self.names) and any(map(self._takes_error, range(len(cells)))):
                return cells
        return joined

    def _takes_error(self, column: int) -> bool:
        name = self.names[column] if column < len(self.names) else ""
        return name is None or name.endswith("_err")

    def fits(self, cells: Sequence[str]) -> bool:
        """Spreadsheets add and drop empty cells at the end of a row."""
        if self.separator != " " or len(cells) == len(self.names):
            return len(cells) >= self._needed and not any(cells[len(self.names) :])
        # Only free text at the end of a row may take more words than it has columns.
        rest = cells[len(self.names) - 1 :]
        return self._needed < len(self.names) and bool(rest) and not is_number(rest[0])

    def is_row(self, cells: Sequence[str]) -> bool:
        return self.fits(cells) and is_number(cells[self._key])

    def holds_data(self, line: str) -> bool:
        return self.is_row(self.cells(line))


def is_empty(line: str) -> bool:
    return bool(_EMPTY.fullmatch(line))


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def uncommented(line: str) -> str:
    return _COMMENT.sub(r"\1", line, count=1) if is_comment(line) else line


def is_numeric(line: str) -> bool:
    words = [word for word in re.split(r'[\s,;|"±]+|\+/-', line[:1000]) if word]
    return len(words) > 1 and 2 * sum(map(is_number, words)) > len(words)


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [word.strip('"').strip() for word in _WORD.findall(line.partition(" #")[0])]
    if separator == "|":  # Markdown
        line = _BOLD.sub(r"\1", line)
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]
