"""Parameters in free text, such as the title "chain, L = 16" or the label of a curve."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from crosscheck._compare.names import Meaning, parameter_of
from crosscheck._compare.readers.table import Field

_PAIR = re.compile(r"(?<![\w/])([\w/]{1,20})\s{0,20}=\s{0,20}([-+.\w/]+)")
OPEN = re.compile(r"\b(open|obc)\b", re.IGNORECASE)


def parameters_in(text: str) -> Iterator[tuple[str, str, Meaning]]:
    """Free text holds parameters, never results: its S is the spin, and its M is no moment."""
    for name, value in dict(_PAIR.findall(text[:2000])).items():
        if meaning := parameter_of(name):
            yield name, value.rstrip("."), meaning


def remarks_in(comments: Iterable[str], rows: int) -> list[Field]:
    """Comments may be about anything, so they only suggest a length, or cause a note."""
    text = " ".join(comments)
    found = []
    for name, value, meaning in parameters_in(text):
        if meaning.name in ("sites", "size"):
            found.append(Field(name, [value] * rows, Meaning("size")))
        elif meaning.name in ("anisotropy", "coupling"):
            found.append(Field(name, [value] * rows, meaning, remark=True))
    if OPEN.search(text) and any(each.meaning == Meaning("size") for each in found):
        found.append(Field("ends", ["open"] * rows, Meaning("lattice"), remark=True))
    return found
