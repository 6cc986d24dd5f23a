"""Numbers as programs and spreadsheets write them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from crosscheck._compare.readers.text import shown

MARKS = (".", ",")
PLUS_MINUS = re.compile(r"±|\+/?-")

_BLANK = {"", "-", "--", "–", "—", "na", "n/a", "none", "null", "missing"}
# What a code prints when it has failed: C and Python, Fortran's overflow, Excel, old Visual C.
_FAILED = re.compile(
    r"[+-]?nan(\(\w*\))?|\*+|#(n/a|div/0!|value!|num!|ref!|name\?)|[+-]?1[.,]#(ind|qnan|inf)\d*"
)
_INFINITE = re.compile(r"[+-]?inf(inity)?")
# Fortran writes D or Q for E, and drops the letter when the exponent needs three digits.
_EXPONENT = r"(?:(?:[edq]|\*\^)(?P<power>[+-]?[0-9]+)|(?P<bare>[+-](?:[0-9]{3}|0[0-9])))?"
_PLAIN = re.compile(
    rf"(?P<sign>[+-]?)(?=[.,]?[0-9])(?P<whole>[0-9]*)(?:(?P<mark>[.,])(?P<part>[0-9]*))?{_EXPONENT}"
)
_GROUPED = re.compile(
    r"(?P<sign>[+-]?)(?P<whole>[1-9][0-9]{0,2}(?P<gap>[.,'’ ])[0-9]{3}(?:(?P=gap)[0-9]{3})*)"
    r"(?:(?!(?P=gap))(?P<mark>[.,])(?P<part>[0-9]*))?"
)
# The error in units of the last digit, as in 0.376(2)e-3, or with its own point, as in 12.3(1.5).
_CONCISE = re.compile(
    r"(?P<value>[+-]?[0-9]*(?:[.,](?P<part>[0-9]*))?) ?\((?P<error>[0-9]+(?:[.,][0-9]+)?)\)"
    r"(?:[ed](?P<power>[+-]?[0-9]{1,3}))?"
)
_COMMON_POWER = re.compile(r"\(([^()]*)\)(e[+-]?[0-9]+)?")
_ONLY_PLAIN = re.compile(r"[0-9eE+.\-]*")
_LONGEST = 1000  # more digits than any multiprecision result has
_TYPOGRAPHY = str.maketrans("−–\u00a0\u202f\u2009", "--   ")
# Only the full-width forms: NFKC would also turn 10² into 102.
_TYPOGRAPHY |= {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}


def _bare(cell: str) -> str:
    text = cell if cell.isascii() else cell.translate(_TYPOGRAPHY)
    return text.partition(" #")[0].strip().lower()


def _parts(cell: str) -> list[str]:
    """The value and, if the cell has one, its error bar."""
    text = _bare(cell)
    if len(text) > _LONGEST:
        return ["…"]
    if "(" in text and (found := _CONCISE.fullmatch(text)):
        power = int(found["power"] or 0)
        digits = len(found["part"] or "") if found["error"].isdigit() else 0
        return [f"{found['value']}e{power}", f"{found['error']}e{power - digits}"]
    if not PLUS_MINUS.search(text, 1):
        return [text]
    inner, suffix = both.groups("") if (both := _COMMON_POWER.fullmatch(text)) else (text, "")
    return [part.strip() + suffix for part in PLUS_MINUS.split(inner, 1)]


def is_number(cell: str) -> bool:
    forms = (_PLAIN, _GROUPED, _FAILED, _INFINITE)
    return all(any(form.fullmatch(part) for form in forms) for part in _parts(cell))


def is_blank(cell: str) -> bool:
    return _bare(cell) in _BLANK


def number_in(cell: str) -> float:
    """A parameter's value; NaN for text. A spin may be written 1/2, or 1//2 as in Julia."""
    top, _, bottom = _bare(cell).replace(",", ".").replace("//", "/").partition("/")
    try:
        return float(top) / float(bottom or 1)
    except (ValueError, ZeroDivisionError):
        return math.nan


def may_be_spin(cell: str) -> bool:
    twice = 2 * number_in(cell)
    return twice > 0 and twice.is_integer()


def plain_numbers(cells: Sequence[str]) -> np.ndarray | None:
    """The whole column at once, if it has nothing but numbers such as -1.5e-3."""
    try:
        return np.array(cells, dtype=float) if _ONLY_PLAIN.fullmatch("".join(cells)) else None
    except ValueError:
        return None


def marks_in_use(cells: Sequence[str]) -> set[str]:
    """The decimal marks of those numbers, such as 0,5 and 1.25, that have only one reading."""
    marks: set[str] = set()
    everything = "".join(cells).translate(_TYPOGRAPHY)
    possible = {mark for mark in MARKS if mark in everything}
    for cell in cells:
        if marks == possible:
            break
        text = _parts(cell)[0]
        plain, grouped = _PLAIN.fullmatch(text), _GROUPED.fullmatch(text)
        if (only := plain or grouped) and not (plain and grouped) and only["mark"]:
            marks.add(only["mark"])
    return marks


class Numerals:
    """Reads the numbers of one column. The `marks` in use around them settle what 1,234 means."""

    def __init__(self, marks: set[str], decimal: str | None) -> None:
        self.stated = decimal
        self.marks = {decimal} if decimal else marks or {"."}

    def __call__(self, cell: str) -> tuple[float | None, float | None]:
        """The value and its error bar; None for what is blank."""
        try:
            value, *error = map(self._number, _parts(cell))
        except LookupError:
            raise ValueError(f"'{shown(cell, 40)}' is not a number") from None
        return value, error[0] if error else None

    def _number(self, text: str) -> float | None:
        plain, grouped = _PLAIN.fullmatch(text), _GROUPED.fullmatch(text)
        if plain and grouped and self.marks != {plain["mark"]}:
            if not self.stated:
                raise ValueError(
                    f"{text!r} may have a decimal mark or a thousands separator; "
                    "give the decimal mark with --decimal"
                )
            plain = None
        if plain:
            if self.stated and plain["mark"] not in (None, self.stated):
                raise ValueError(f"{text!r} does not have the decimal mark {self.stated!r}")
            power = plain["power"] or plain["bare"] or 0
            return float(f"{plain['sign']}0{plain['whole']}.{plain['part'] or 0}e{power}")
        if grouped:
            whole = grouped["whole"].replace(grouped["gap"], "")
            return float(f"{grouped['sign']}{whole}.{grouped['part'] or 0}")
        if text in _BLANK:
            return None
        if _INFINITE.fullmatch(text):
            return float(text)
        if _FAILED.fullmatch(text):
            return math.nan
        raise LookupError(text)
