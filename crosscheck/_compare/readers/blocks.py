"""Columns of text, put below or beside one another without outgrowing the limits."""

from __future__ import annotations

from collections.abc import Iterable

from crosscheck._compare.readers.table import MAX_CELLS, require_size
from crosscheck._compare.readers.text import shown

Block = dict[str, list[str]]
"""Columns by their headings."""


def length(block: Block) -> int:
    return max(map(len, block.values()), default=0)


class Assembly:
    """Repeating and padding make cells that the file does not have. They are counted first."""

    def __init__(self) -> None:
        self.made = 0

    def _make(self, cells: int) -> None:
        self.made += cells
        if self.made > MAX_CELLS:
            raise ValueError(f"it has more than the limit of {MAX_CELLS:,} cells")

    def stacked(self, blocks: Iterable[Block]) -> Block:
        """One below the other. A column is blank in the rows of a block that lacks it."""
        columns: Block = {}
        rows = 0
        for block in blocks:
            for heading in (each for each in block if each not in columns):
                self._make(rows)
                columns[heading] = [""] * rows
            added = length(block)
            require_size(rows := rows + added, len(columns))
            self._make(added * (len(columns) - len(block)))
            for heading, cells in columns.items():
                cells.extend(block.get(heading) or [""] * added)
        return columns

    def repeated(self, columns: Block) -> Block:
        """A single value holds for every row."""
        if (rows := length(columns)) == 1:
            return columns
        require_size(rows, len(columns))
        for heading, cells in columns.items():
            if len(cells) not in (1, rows):
                longest = next(name for name, each in columns.items() if len(each) == rows)
                raise ValueError(
                    f"'{shown(heading)}' has {len(cells)} values, but '{shown(longest)}' has {rows}"
                )
            self._make(rows - len(cells))
        return {name: cells * rows if len(cells) == 1 else cells for name, cells in columns.items()}
