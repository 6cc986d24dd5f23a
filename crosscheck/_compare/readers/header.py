"""The search for a table's header among the titles and comments at its top."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from crosscheck._compare.names import (
    ACCEPTED,
    OTHER,
    Meaning,
    is_fact,
    may_be_hopping,
    meaning_of,
    quantity_of,
    resemblance,
)
from crosscheck._compare.readers.layout import (
    SEPARATORS,
    Layout,
    is_comment,
    is_empty,
    is_numeric,
    split,
    uncommented,
)
from crosscheck._compare.readers.numerals import is_blank, is_number
from crosscheck._compare.readers.table import Naming, renaming
from crosscheck._compare.readers.text import shown

MAX_PREAMBLE = 1000  # lines above the header

_SAMPLE = 30  # rows on which each reading of a header is tried
_MOST_NUMERIC_TITLES = 2  # such as "64 10000"; more would be a table without a header
_MOST_HEADERS = 50  # lines that could be the header; each is tried on a sample of rows
_MOST_SEARCHED = 300_000  # characters; each line is split in seven ways
_MOST_WORDS = 4  # in one heading, as in "Specific Heat per Site"
# K and μ may as well stand in a row of units, or in a title.
_DOUBTFUL = ("wave_number", "chemical_potential")
# A heading keeps a unit that follows it, and a word before it that makes it another observable.
_QUALIFIER = r"(?i:staggered|stag\.?|absolute|kinetic|bond|local|transverse|entanglement) "
_HEADING = re.compile(
    rf'"[^"]*"|\[[^\[\]]{{1,80}}\](?!\S)|\([^()]{{1,80}}\)(?!\S)|(?:{_QUALIFIER}(?=\S))?'
    r"\S+(?:\s+(?:\[[^\[\]]{0,30}\]|\([^()]{0,30}\)))?"
)


def _phrases(words: list[str], naming: Naming) -> Iterator[str]:
    """Neighbouring words that make one known heading, as in "Energy Density"."""
    start = 0
    while start < len(words):
        sizes = (n for n in range(_MOST_WORDS, 1, -1) if naming(" ".join(words[start : start + n])))
        size = next(sizes, 1)
        yield " ".join(words[start : start + size])
        start += size


def _is_separated(header: str, row: str, separator: str) -> bool:
    """Whether this separator parts the row into single cells, for which the header has names."""
    headings, cells = split(header, separator), split(row.rstrip(separator + " "), separator)
    is_whole = not any(is_numeric(cell) and not is_number(cell) for cell in cells[:_SAMPLE])
    return 1 < sum(map(bool, cells)) <= len(headings) and is_whole


def _readings(line: str, naming: Naming, row: str) -> Iterator[tuple[list[str], str]]:
    text, marks = uncommented(line), [each for each in SEPARATORS if each != " "]
    for separator in marks:
        yield split(text, separator), separator
    has_mark = any(mark in text and _is_separated(text, row, mark) for mark in marks)
    words = [heading.strip('"') for heading in _HEADING.findall(text)]
    if not has_mark:  # or else its spaces lie within the headings
        yield words, " "
    yield re.split(r"\s{2,}|\t", text.strip()), " "
    if not has_mark:
        yield list(_phrases(words, naming)), " "


def _key(meaning: Meaning | None) -> str | None:
    if meaning is None or meaning == OTHER or is_fact(meaning.name):
        return None
    return meaning.key if meaning.error in ("", "stated") else None


def _names(headings: Sequence[str], naming: Naming) -> tuple[str | None, ...]:
    names = [_key(naming(heading)) for heading in headings]
    pairs = [(name, may_be_hopping(each)) for name, each in zip(names, headings, strict=True)]
    has_T = not naming.needs_T or ("T", False) in pairs or ("beta", False) in pairs
    return tuple(None if has_T and is_t and name in ("T", "beta") else name for name, is_t in pairs)


def header_readings(line: str, index: int, naming: Naming, row: str = "") -> list[Layout]:
    """Each way to split the line that gives a temperature and a quantity. `row` lies below it."""
    layouts = []
    for headings, separator in _readings(line, naming, row):
        while headings and not headings[-1]:
            headings.pop()
        names = _names(headings, naming)
        has_T = "T" in names or "beta" in names or not naming.needs_T
        telling = (name for name in names if name and (all(names) or name not in _DOUBTFUL))
        if has_T and any(map(quantity_of, telling)):
            layouts.append(Layout(index, tuple(headings), names, separator))
    return list(dict.fromkeys(layouts))


def _sample(lines: Sequence[str], start: int) -> list[tuple[int, str]]:
    """Some of the lines from `start` on that are neither empty nor comments."""
    sample: list[tuple[int, str]] = []
    size = 0
    for index, line in enumerate(lines[start : start + MAX_PREAMBLE], start):
        if len(sample) == _SAMPLE or size > _MOST_SEARCHED / _MOST_HEADERS:
            break
        if not is_empty(line) and not is_comment(line):
            sample.append((index, line))
            size += len(line) * (len(sample) > 2)
    return sample


def is_units_row(line: str, layout: Layout) -> bool:
    cells = layout.cells(line)
    return layout.fits(cells) and not any(re.match(r"\W*\d+(?![\d/])", cell) for cell in cells)


class _Evidence(NamedTuple):
    """For one reading of a header. The earlier entries outweigh the later ones."""

    has_rows: bool
    is_right_above_them: bool
    """And it is no comment."""
    minus_misfits: int
    known_columns: int
    has_their_separator: bool


def _candidates(lines: Sequence[str], naming: Naming) -> Iterator[tuple[_Evidence, Layout]]:
    """Readings of the lines above the first row of data, and how well the rows bear each out."""
    found, numeric, headers, searched = False, 0, 0, 0
    for index, line in enumerate(islice(lines, MAX_PREAMBLE)):
        readings = header_readings(line, index, naming)
        rows = [row for _, row in _sample(lines, index + 1)] if readings else []
        readings = header_readings(line, index, naming, rows[0]) if rows else readings
        headers, searched = headers + bool(readings), searched + len(line) + sum(map(len, rows))
        for reading in readings:
            # numpy.savetxt writes the header as it is given, whatever separates the numbers.
            for separator in SEPARATORS:
                layout = Layout(index, reading.headings, reading.names, separator)
                fitting = [layout.holds_data(row) for row in rows]
                evidence = _Evidence(
                    any(fitting),
                    not is_comment(line) and any(fitting[:2]),
                    sum(fitting) - len(fitting),
                    sum(map(bool, layout.names)),
                    separator == reading.separator,
                )
                yield evidence, layout
                found = found or any(fitting)
        if not is_comment(line) and is_numeric(line):
            numeric += 1
            if found or numeric > _MOST_NUMERIC_TITLES:
                return
        if headers > _MOST_HEADERS or searched > _MOST_SEARCHED:
            if found and searched > _MOST_SEARCHED:  # the rows are merely long
                return
            raise ValueError(
                f"line {index + 1}: too much text to find the header in; give --columns"
            )


def _no_header(lines: Sequence[str], naming: Naming) -> ValueError:
    """Name what the likeliest line lacks."""
    content = [(n, line) for n, line in enumerate(lines[:MAX_PREAMBLE], 1) if not is_empty(line)]
    if not content:
        has_more = any(map(str.strip, lines[MAX_PREAMBLE:]))
        return ValueError("it is empty at its top" if has_more else "it is empty")
    above = content[: next((k for k, (_, line) in enumerate(content) if is_numeric(line)), 1)]
    remedy = "name the columns in order, as in --columns beta,-,energy"
    if not above:
        if len(content[0][1].split()) == 6:
            remedy += ", or call it ave_TPQ.dat if it is the average of HPhi's runs"
        return ValueError(f"line {content[0][0]}: numbers come before any header; {remedy}")
    number, line = above[-1]
    if all("=" in each or is_comment(each) for _, each in content) and "=" in content[-1][1]:
        return ValueError(
            f"its entries name none of {ACCEPTED}; name one as in --columns E0=energy"
        )
    words = re.split(r'[\s,;|"]+', uncommented(line))
    header = f"line {number}: the header '{shown(line)}'"
    if naming.needs_T and not {_key(meaning_of(word)) for word in words} & {"T", "beta"}:
        return ValueError(f"{header} has no column T or beta; give -T, or {remedy}")
    for word in words:
        if not meaning_of(word) and (like := resemblance(word)):
            remedy = f"if '{shown(word)}' is the {like[0]}, give {renaming(word, like[0])}"
            break
    return ValueError(f"{header} has none of {ACCEPTED}; {remedy}")


def has_table(lines: Sequence[str], naming: Naming, no_headers: Container[int] = ()) -> bool:
    """Whether some line, other than those at these indices, is a header with a row below it."""
    try:
        found = _candidates(lines, naming)
        return any(
            evidence.has_rows and layout.line not in no_headers for evidence, layout in found
        )
    except ValueError:  # it is mostly text
        return False


def find_header(lines: Sequence[str], naming: Naming) -> Layout:
    candidates = list(_candidates(lines, naming))
    if not candidates:
        raise _no_header(lines, naming)
    best = max(evidence for evidence, _ in candidates)
    layout, *rivals = (layout for evidence, layout in candidates if evidence == best)
    for rival in rivals:
        if best.has_rows and rival.line != layout.line and rival.names != layout.names:
            raise ValueError(
                f"line {layout.line + 1} and line {rival.line + 1} could each be the header; "
                "name the columns with --columns"
            )
    # A repeated header may be borne out better than the first, whose rows must not become a title.
    first = min(other.line for _, other in candidates if other.names == layout.names)
    return replace(layout, line=first)


def first_row(lines: Sequence[str], naming: Naming) -> Layout:
    """For columns that the user names: the rows start with the first line that has a number."""
    names = tuple(map(_key, naming.in_order))
    if not any(quantity_of(name) for name in names if name):
        raise ValueError(f"--columns must name at least one of {ACCEPTED}")
    sample = _sample(lines, 0)
    layouts = [Layout(0, naming.order, names, separator) for separator in SEPARATORS]
    layout = max(layouts, key=lambda each: sum(each.holds_data(line) for _, line in sample))
    for index, line in sample:
        if layout.holds_data(line):
            return replace(layout, line=index - 1)
        if is_numeric(line) or all(is_number(c) or is_blank(c) for c in layout.cells(line)):
            raise ValueError(
                f"line {index + 1}: '{shown(line)}' does not have the {len(names)} numbers that "
                "--columns names; write - for each column to skip, or start the line with #"
            )
    raise ValueError(f"no line near its top has the {len(names)} columns that --columns names")
