"""The TPQ tables of HPhi, averaged or of one run. Their values are for the whole chain.

The script AveSSrand.py writes ave_TPQ.dat without a header. Beside the means of T, E and C, it
gives their standard deviations over a few runs, and the same runs make every row.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from crosscheck._compare.names import OTHER, Meaning, meaning_of
from crosscheck._compare.readers import delimited
from crosscheck._compare.readers.header import has_table
from crosscheck._compare.readers.numerals import plain_numbers
from crosscheck._compare.readers.table import Field, Naming, TextTable

_AVERAGED_FILE = re.compile(r"ave_TPQ", re.IGNORECASE)
_AVERAGED_COLUMNS = "T,T_err,E,E_err,C,C_err"
_AVERAGED = re.compile(r"temperature\WT\W+err\Wof\WT\W+Energy\WE\W+error\Wof\WE", re.IGNORECASE)
_ONE_RUN = re.compile(r"inv_tmp\W+energy\W+phys_var", re.IGNORECASE)
_AVERAGED_HEADINGS = ("temperature t", "energy e", "specific heat c")
_ERROR_HEADINGS = ("err of t", "error of e", "err of c", "error of c")


def _has_header(lines: Sequence[str], header: re.Pattern[str]) -> bool:
    return any(header.search(line[:300]) for line in lines[:100])


def recognises(lines: Sequence[str], naming: Naming, file_name: str) -> bool:
    if _has_header(lines, _AVERAGED) or _has_header(lines, _ONE_RUN):
        return True
    return bool(_AVERAGED_FILE.match(file_name)) and not has_table(lines, naming)


def _named(each: Field, headings: Sequence[str]) -> Field:
    doublons = plain_numbers(each.cells) if each.heading == "phys_doublon" else None
    if doublons is not None and doublons.any():
        raise ValueError("it has doubly occupied sites, so it is for a Hubbard or Kondo model")
    meaning = meaning_of(each.heading) or OTHER
    if " ".join(each.heading.lower().split()) not in headings:
        return replace(each, meaning=meaning if meaning == Meaning("sites") else OTHER)
    is_total = meaning.name not in ("T", "beta")
    return replace(each, meaning=replace(meaning, extent="total") if is_total else meaning)


def read(lines: Sequence[str], naming: Naming) -> list[TextTable]:
    if _has_header(lines, _ONE_RUN):
        table, headings = delimited.read(lines, naming), ["inv_tmp", "energy"]
        table.notes.append(
            "One TPQ run is noisy and has no error bars: give --tol, or average the runs."
        )
    elif naming.order or _has_header(lines, _AVERAGED):
        table = replace(delimited.read(lines, naming), spread_of_runs=True)
        headings = [*_AVERAGED_HEADINGS, *_ERROR_HEADINGS]
    else:
        table = replace(delimited.read(lines, Naming(_AVERAGED_COLUMNS)), spread_of_runs=True)
        headings = _AVERAGED_COLUMNS.lower().split(",")
    if naming.order:
        return [table]
    return [replace(table, fields=[_named(each, headings) for each in table.fields])]
