"""Records, columns and nested objects, from JSON or from Python, made into one table.

Only results and their points make rows. Whatever else a document holds is at most a parameter of
those rows, and never multiplies them.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from crosscheck._compare.names import (
    COORDINATES,
    OTHER,
    Meaning,
    attached,
    is_bare_error,
    is_result,
    may_be_hopping,
    parameter_of,
    resemblance,
)
from crosscheck._compare.readers.blocks import Assembly, Block, length
from crosscheck._compare.readers.documents import MAX_DEPTH, too_deep
from crosscheck._compare.readers.numerals import is_number
from crosscheck._compare.readers.table import MAX_NAMES, Field, Naming, TextTable
from crosscheck._compare.readers.text import shown, some

_MEANS = ("mean", "avg", "average")
_VALUES = ("mean", "value", "values", "avg", "average")
_ERRORS = ("error", "errors", "err", "stderr", "std_err", "sem", "sigma", "uncertainty")
_PARAMETERS = re.compile(r"(\w*_)?(param(eter)?s?|inputs?|config\w*|settings|options)", re.I)
# Under such a key, even "susceptibility", "S" or "beta" is something else.
_OTHER_GROUP = re.compile(
    r"stagger|correlat|structure_?factor|entangle|timer|timing|optimi[sz]er", re.I
)


def _is_cell(node: Any) -> bool:
    return isinstance(node, str) or not isinstance(node, Mapping | Sequence)


def _cell(node: Any) -> str:
    return "" if node is None else str(node)


def _cells(node: Any) -> list[str] | None:
    """A value, a list of values, or values by their index, as pandas writes a column."""
    node = node.tolist() if hasattr(node, "tolist") else node
    if _is_cell(node):
        return [_cell(node)]
    if isinstance(node, Mapping):
        if not all(str(key).isdecimal() for key in node):
            return None
        node = list(node.values())
    return list(map(_cell, node)) if all(map(_is_cell, node)) else None


def _first_of(node: Mapping[Any, Any], keys: Sequence[str]) -> list[str] | None:
    folded = {str(name).lower(): each for name, each in node.items()}
    return next((_cells(folded[key]) for key in keys if key in folded), None)


def _is_measurement(node: Any) -> bool:
    """An object with a mean, or with a value and its error. All its entries are about that."""
    if not isinstance(node, Mapping):
        return False
    return bool(_first_of(node, _MEANS) or (_first_of(node, _VALUES) and _first_of(node, _ERRORS)))


class _Flattener:
    """Keeps the keys that mean something, and lists the others."""

    def __init__(self, naming: Naming) -> None:
        self.naming, self.assembly = naming, Assembly()
        self.meanings: dict[str, Meaning | None] = {}
        """Of the keys that are kept."""
        self.ignored: dict[str, None] = {}
        self.results: set[str] = set()
        self.points: set[str] = set()

    def _keep(self, key: str, meaning: Meaning | None) -> None:
        self.meanings[key] = meaning
        if self.naming.order or (is_result(meaning) and key != "k"):  # k is as likely an index
            self.results.add(key)
        elif meaning and meaning.name in COORDINATES and not may_be_hopping(key):
            self.points.add(key)

    def _wants(self, key: str) -> bool:
        if key not in self.meanings and key not in self.ignored:
            if len(self.meanings) + len(self.ignored) > MAX_NAMES:
                raise ValueError(f"it has more than the limit of {MAX_NAMES:,} different keys")
            if (meaning := self.naming(key)) or self.naming.order or resemblance(key):
                self._keep(key, meaning)
        return key in self.meanings

    def block(self, node: Any, depth: int = 0, group: str = "") -> Block:
        if depth > MAX_DEPTH:
            raise too_deep()
        if isinstance(node, Mapping):
            if isinstance(node.get("columns"), list) and isinstance(node.get("data"), list):
                return self.block([node["columns"], *node["data"]], depth + 1, group)
            return self._object(node, depth + 1, group)
        if _is_cell(node) or all(map(_is_cell, node)):
            return {}
        if all(isinstance(row, list) and all(map(_is_cell, row)) for row in node):
            return self._matrix(node)
        return self.assembly.stacked(self.block(each, depth + 1, group) for each in node)

    def _matrix(self, rows: list[list[Any]]) -> Block:
        """Lists of numbers, under a list of headings or in the order of --columns."""
        has_header = not any(is_number(_cell(cell)) for cell in rows[0])
        headings = self.naming.order or (list(map(_cell, rows[0])) if has_header else [])
        if not any(map(self._wants, headings)):
            return {}
        if len(set(headings) - {"-"}) + headings.count("-") < len(headings):
            raise ValueError(f"two columns have one name: {some(headings)}")
        if any(len(row) != len(headings) for row in rows):
            raise ValueError(f"each row must have {len(headings)} values: {some(headings)}")
        names = [f"column {k + 1}" if name == "-" else name for k, name in enumerate(headings)]
        columns = zip(names, zip(*rows[has_header:], strict=True), strict=False)
        return self._object({name: list(cells) for name, cells in columns}, 0, "")

    def _object(self, node: Mapping[Any, Any], depth: int, group: str) -> Block:
        own: Block = {}
        inner: list[Block] = []
        bare: list[tuple[str, str, list[str]]] = []  # each with the heading just before it
        heading = ""
        for name, each in node.items():
            left, heading = heading, ""
            if (cells := _cells(each)) is None:
                inner.append(self._container(str(name), each, depth, group))
            elif cells and (heading := self._heading(str(name), group)):
                if is_bare_error(self.meanings[heading]) and not self.naming.order:
                    bare.append((heading, left, cells))
                elif own.setdefault(heading, cells) is not cells:
                    raise ValueError(f"one object has the key '{shown(heading)}' twice")
        for key, left, cells in bare:
            own |= {bar: cells} if (bar := self._bar(key, left, own)) else {}
        return self._joined(own, list(filter(None, inner)))

    def _bar(self, key: str, left: str, own: Block) -> str:
        """A bare "error" belongs to the quantity just before it, as in a table.

        Elsewhere in an object that has only one quantity, it is a guess.
        """
        results = [heading for heading in own if heading in self.results]
        owner = left if left in results else results[0] if len(results) == 1 else ""
        if not owner or not (bar := attached(self.meanings[owner])):
            self.ignored[key] = None
            return ""
        heading = f"{owner}: {key}" if owner == left else f"{key} beside {owner}"
        self._keep(heading, bar if owner == left else replace(bar, error="guessed"))
        return heading

    def _heading(self, key: str, group: str) -> str:
        """Of the column that a key's values go to; "" if they go nowhere."""
        heading = f"{key}_err" if group == "errors" else key
        if group == "input" and not (self.naming.order or heading in self.naming.renamed):
            meaning = parameter_of(key)
            heading = "spin" if meaning == Meaning("spin") else heading if meaning else ""
        if heading and self._wants(heading):
            return heading
        self.ignored[key] = None
        return ""

    def _container(self, key: str, node: Any, depth: int, group: str) -> Block:
        if self._wants(key) and (cells := self._measured(key, node)):
            # Beside its mean, a quantity may have its own temperatures.
            beside = node.items() if isinstance(node, Mapping) else ()
            rest = {k: each for k, each in beside if self._wants(str(k)) and k in self.points}
            return self._object({key: cells} | rest, depth, group)
        if _is_measurement(node) or _OTHER_GROUP.search(key):
            self.ignored[key] = None
            return {}
        kind = "errors" if key in _ERRORS else "input" if _PARAMETERS.fullmatch(key) else group
        found = self.block(node, depth, kind)
        if not found and not group and key in self.results and not self.naming.order:
            raise ValueError(f"'{shown(key)}' holds neither numbers nor a mean and an error")
        if kind == "input" or not self.results.isdisjoint(found):
            return found
        # Bins widen the allowance, and these may be those of a histogram or a timer.
        return {k: cells for k, cells in found.items() if self.meanings[k] != Meaning("bins")}

    def _measured(self, key: str, node: Any) -> list[str]:
        """`{"mean": x, "error": σ}`, or a list of such objects, becomes the cells x±σ."""
        if not isinstance(node, Mapping):
            each = [self._measured(key, one) if isinstance(one, Mapping) else [] for one in node]
            return [cell for one in each for cell in one] if all(each) else []
        values, errors = _first_of(node, _VALUES), _first_of(node, _ERRORS)
        if not values or not errors:
            return values or []
        both = self.assembly.repeated({key: values, "its error": errors}).values()
        return [f"{x}±{error}" if x and error else x for x, error in zip(*both, strict=True)]

    def _joined(self, own: Block, inner: list[Block]) -> Block:
        """Side by side. Blocks of results that differ in a column are rows of their own."""
        data = [block for block in (own, *inner) if not self.results.isdisjoint(block)]
        differing = _differing(data)
        rivals = [block for block in data if not differing.isdisjoint(block)]
        if not differing.isdisjoint(own):  # its points hold for the results within it too
            points = {k: cells for k, cells in own.items() if k not in self.results}
            rivals = [self._rectangular(points | block) for block in rivals]
        columns: Block = {}
        parameters = [block for block in inner if self.results.isdisjoint(block)]
        for block in (*parameters, own, *(each for each in data if differing.isdisjoint(each))):
            columns |= block  # what stands nearest to the results comes last, and stays
        columns |= self.assembly.stacked(rivals)
        for heading in _differing(parameters).difference(own, *data):
            if heading in self.points:
                raise ValueError(f"it states {shown(heading)} twice, with different values")
            del columns[heading]
        return self._rectangular(columns)

    def _rectangular(self, columns: Block) -> Block:
        """Without the lists that have neither one value for all rows nor one for each."""
        if length(columns) <= 1:
            return columns
        rows = length({k: v for k, v in columns.items() if k in self.results or k in self.points})
        kept = {}
        for heading, cells in columns.items():
            is_needed = heading in self.results or heading in self.points
            if is_needed or len(cells) in (1, rows or length(columns)):
                kept[heading] = cells
            else:
                self.ignored[heading] = None
        return self.assembly.repeated(kept)


def _differing(blocks: Sequence[Block]) -> set[str]:
    first: Block = {}
    return {
        k for block in blocks for k, cells in block.items() if first.setdefault(k, cells) != cells
    }


def table_of(document: Any, naming: Naming) -> TextTable:
    flattener = _Flattener(naming)
    block = flattener.block(document)
    if not block:
        raise ValueError("it has no key that names T or a quantity; name them with --columns")
    fields = [Field(key, cells, flattener.meanings[key]) for key, cells in block.items()]
    ignored = [Field(key, (), OTHER) for key in flattener.ignored if key not in block]
    return TextTable(fields, range(1, length(block) + 1), ignored, unit="record")
