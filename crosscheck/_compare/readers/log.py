"""A program's printed output: `name = value`, one to a line or several, as looper writes it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from crosscheck._compare.names import (
    LONGEST_SYMBOL,
    OTHER,
    Meaning,
    attached,
    is_bare_error,
    is_result,
    mentions_quantity,
    resemblance,
)
from crosscheck._compare.readers.header import MAX_PREAMBLE, has_table
from crosscheck._compare.readers.layout import is_comment, is_empty, is_numeric
from crosscheck._compare.readers.numerals import PLUS_MINUS, is_number, may_be_spin, number_in
from crosscheck._compare.readers.remarks import remarks_in
from crosscheck._compare.readers.table import (
    MAX_CELLS,
    MAX_NAMES,
    Naming,
    Record,
    TextTable,
    require_size,
    table_of_records,
)
from crosscheck._compare.readers.text import shown

_MOST_VALUES = MAX_CELLS // 5  # A named value takes several times the memory of a cell.
_SIGN = re.compile(r"=|:(?=\s+[-+−.]*\d)")
_WORD = rf"(?:(?!{PLUS_MINUS.pattern})[^\s,;|]|(?<=\d),(?=\d))++"
_VALUE = re.compile(rf"\s*+({_WORD}(?:\s*+(?:{PLUS_MINUS.pattern})\s*+{_WORD}| \(\d+\))?)")
# A name reaches back to the last mark or number, as in "After sweep 3 energy=-4.2".
_BEFORE_NAME = re.compile(r".*(?:[,;:>]\s|[,;]|(?<!\S)[-+.\d/:|]++\s)")
# Words may lead up to a point, as in "running at T = 0.5", unless they make it another number.
_POINT = re.compile(r"(?!.*(?:max|min|step|delta|initial|final|target|err)).*\s(T|beta|β|h)", re.I)

_Entry = tuple[str, Meaning | None]
"""A name and its meaning."""


def _pairs(line: str) -> Iterator[tuple[str, str]]:
    first, *parts = _SIGN.split(line.partition(" #")[0])
    for part in parts:
        name = _BEFORE_NAME.sub("", first[-200:].rstrip(), count=1).strip(" \t*")
        name = point[1] if (point := _POINT.fullmatch(name)) else name
        found = _VALUE.match(part)
        value, first = (found[1], part[found.end() :]) if found else ("", part)
        # A second number may be an error bar, or anything else. Kept, it stops the run.
        following = first.split()[:1] if first[:1].isspace() else []
        yield name, " ".join([value, *filter(is_number, following)])


def _is_setting(name: str, text: str) -> bool:
    """`S = 1/2`, `chi = 64` and `M = 100` describe the run."""
    if name.lower() == "s" and may_be_spin(text):
        return True
    return len(name) <= LONGEST_SYMBOL and text.isdecimal() and number_in(text) > 0


def _bare_error(name: str, left: _Entry, is_adjacent: bool) -> _Entry:
    """It belongs to the entry before it. After other text, that is only a guess."""
    owner, bar = left[0], attached(left[1])
    if bar and not is_adjacent:
        return f"{name} beside {owner}", replace(bar, error="guessed")
    return f"{owner}: {name}", bar or OTHER


def _entries(
    line: str, naming: Naming, left: _Entry = ("", None), is_adjacent: bool = True
) -> Record:
    """`left` is the last entry of the lines above."""
    entries: Record = {}
    for name, text in _pairs(line):
        meaning = naming(name)
        if name not in naming.renamed and is_bare_error(meaning):
            name, meaning = _bare_error(name, left, is_adjacent or bool(entries))
        elif name not in naming.renamed and is_result(meaning) and _is_setting(name, text):
            meaning = Meaning("spin") if name.lower() == "s" else OTHER
        if name in entries and is_result(meaning):
            raise ValueError(f"'{shown(line)}' has {shown(name)} twice; give each row its line")
        entries[name], left = (text, meaning), (name, meaning)
    return entries


def recognises(lines: Sequence[str], naming: Naming) -> bool:
    """By a line that gives a result its value, unless such lines are titles or rows of a table."""
    assignments = {k: x for k, x in enumerate(lines) if _SIGN.search(x) and not is_comment(x)}
    texts = list(assignments.values())
    sample = (*texts[:1000], *texts[1000:][-1000:])
    entries = (each for line in sample for each in _entries(line, naming).values())
    if not any(is_result(meaning) and is_number(text.split(" ")[0]) for text, meaning in entries):
        return False
    rest = ["" if k in assignments else line for k, line in enumerate(lines[:MAX_PREAMBLE])]
    if sum(map(is_numeric, rest)) > (0 if naming.order else len(assignments) // 2):
        return False
    if naming.order:  # the words of lines that are all alike can be named in order
        return len({tuple(name for name, _ in _pairs(line)) for line in sample}) > 1
    return not has_table(rest, naming) and not has_table(lines, naming, assignments)


def _lines(lines: Sequence[str], naming: Naming) -> Iterator[tuple[int, Record]]:
    left: _Entry = ("", None)
    is_adjacent = True
    names: Counter[str] = Counter()
    for number, line in enumerate(lines, 1):
        if is_comment(line) or is_empty(line):
            continue
        entries = _entries(line, naming, left, is_adjacent)
        is_adjacent = bool(entries)
        if entries:
            *_, last = entries
            left = last, entries[last][1]
            names.update(entries.keys())
            if is_result(left[1]):  # each time that a result comes again makes a row
                require_size(names[last], 1)
            if len(names) > MAX_NAMES:
                raise ValueError(f"it has more than the limit of {MAX_NAMES:,} different names")
            yield number, entries


def _rows(lines: list[tuple[int, Record]]) -> Iterator[tuple[int, Record]]:
    """A row ends where a name comes again. A parameter holds until it is given anew."""
    counts = Counter(name for _, entries in lines for name in entries)
    repeated = (each for _, line in lines for name, each in line.items() if counts[name] > 1)
    parameters_lead = not is_result(next(repeated, ("", None))[1])
    # What follows the last result, and stands nowhere else, is said of the whole file.
    last = takewhile(lambda line: not _has_result(line[1]), reversed(lines))
    parameters = {k: each for _, line in last for k, each in line.items() if counts[k] == 1}
    row: Record = {}
    trailing: Record = {}  # parameters after the last result, which may start the next row
    start = 0
    for number, entries in lines:
        if any(name in row or name in trailing for name in entries):
            if start:
                yield start, parameters | row | ({} if parameters_lead else trailing)
            parameters |= {k: v for k, v in (row | trailing).items() if not _is_measured(v[1])}
            row, trailing, start = {}, {}, 0
        if _has_result(entries):
            row, trailing, start = row | trailing | entries, {}, start or number
        else:
            trailing |= entries
    if start:
        yield start, parameters | row | trailing


def _is_measured(meaning: Meaning | None) -> bool:
    """None is an unknown name that resembles a quantity's."""
    return meaning is None or is_result(meaning)


def _has_result(entries: Record) -> bool:
    return any(_is_measured(meaning) for _, meaning in entries.values())


def read(lines: Sequence[str], naming: Naming) -> list[TextTable]:
    if naming.order:
        raise ValueError(
            "its values have names, not an order; rename one as in --columns E0=energy"
        )
    if sum(line.count("=") + line.count(":") for line in lines) > _MOST_VALUES:
        raise ValueError(f"it has more than the limit of {_MOST_VALUES:,} named values")
    known: list[tuple[int, Record]] = []
    others: dict[str, None] = {}
    for number, entries in _lines(lines, naming):
        wanted = {
            name: (text, meaning)
            for name, (text, meaning) in entries.items()
            if name in naming.renamed
            or (resemblance(name) if meaning is None else meaning != OTHER)
        }
        others |= dict.fromkeys(name for name in entries if name and name not in wanted)
        if wanted:
            known.append((number, wanted))
    table = table_of_records(_rows(known), others)
    comments = ((number, line) for number, line in enumerate(lines, 1) if is_comment(line))
    stated = [*table.stated, *remarks_in(comments, table.lines)]
    return [replace(table, stated=stated, left_out=list(filter(mentions_quantity, others)))]
