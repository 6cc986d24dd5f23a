"""Parameters in free text, such as the title "chain, L = 16" or the label of a curve."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence

from crosscheck._compare.names import Meaning, parameter_of
from crosscheck._compare.readers.table import Field, require_size

_PAIR = re.compile(r"(?<![\w/])([\w/]{1,20})\s{0,20}=\s{0,20}([-+.\w/]+)")
_ENDS = {
    "open": re.compile(r"\b(open|obc)\b", re.IGNORECASE),
    "periodic": re.compile(r"\b(periodic|pbc)\b", re.IGNORECASE),
}
# Comments may be about anything, so they only suggest a length, or cause a note.
_REMARKED = {
    "sites": "size", "size": "size", "anisotropy": "anisotropy", "coupling": "coupling",
    "h": "remarked h",
}  # fmt: skip


def ends_in(text: str) -> str:
    return next((ends for ends, words in _ENDS.items() if words.search(text)), "")


def parameters_in(text: str) -> Iterator[tuple[str, str, Meaning]]:
    """Free text holds parameters, never results: its S is the spin, and its M is no moment."""
    for name, value in dict(_PAIR.findall(text[:2000])).items():
        if meaning := parameter_of(name):
            yield name, value.rstrip("."), meaning


def remarks_in(comments: Iterable[tuple[int, str]], rows: Sequence[int]) -> list[Field]:
    """What a comment says holds for the rows below it, until it is said anew.

    Both the comments and the rows are given with their line numbers.
    """
    said: dict[tuple[str, str], dict[int, str]] = {}
    for line, text in comments:
        found = {
            (name, _REMARKED[meaning.name]): value
            for name, value, meaning in parameters_in(text)
            if meaning.name in _REMARKED
        }
        for key, value in found.items():
            said.setdefault(key, {})[line] = value
        # Among the rows, "open" speaks of the ends only beside a length.
        is_of_chain = line < rows[0] or any(kind == "size" for _, kind in found)
        if is_of_chain and (ends := ends_in(text)):
            said.setdefault(("ends", "lattice"), {})[line] = ends
    if not any(kind == "size" for _, kind in said):
        said.pop(("ends", "lattice"), None)
    require_size(len(rows), len(said))
    fields = []
    for (name, kind), by_line in said.items():
        lines, values = list(by_line), ["", *by_line.values()]
        cells = [values[bisect(lines, row)] for row in rows]
        fields.append(Field(name, cells, Meaning(kind), remark=True))
    return fields
