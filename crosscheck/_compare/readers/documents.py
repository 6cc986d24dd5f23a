"""From the text of a JSON file to its document. Numbers stay text, like the cells of any table."""

from __future__ import annotations

import json
import re
from collections import Counter
from typing import Any

from crosscheck._compare.names import is_result
from crosscheck._compare.readers.table import MAX_CELLS, Naming
from crosscheck._compare.readers.text import shown
from crosscheck._core.limits import MAX_POINTS

MAX_DEPTH = 32  # far more than any result needs, and far less than overflows the stack
_MOST_OBJECTS = 1_000_000
# A record may have two objects with the same keys: its values and their errors.
_MOST_ALIKE = 2 * MAX_POINTS
_PREAMBLE = 100_000  # characters of comments that may stand above the document

_START = re.compile(r'\s*[\[{]\s*[\[{"\]}]')
# Comments and Markdown fences. No line of JSON starts so.
_NOT_JSON = re.compile(r"^[ \t]*+(?://|#|```).*", re.MULTILINE)


def is_json(text: str) -> bool:
    return bool(_START.match(_NOT_JSON.sub("", text[:_PREAMBLE])))


def too_deep() -> ValueError:
    return ValueError(f"it is nested deeper than the limit of {MAX_DEPTH} levels")


class _Objects:
    """Builds the objects of a document, and stops as soon as there are too many records."""

    def __init__(self, naming: Naming) -> None:
        self.naming = naming
        self.alike: dict[int, int] = {}

    def __call__(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            twice = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise ValueError(f"one object has the key '{shown(twice)}' twice")
        keys = hash(tuple(found))
        self.alike[keys] = count = self.alike.get(keys, 0) + 1
        if count == _MOST_ALIKE + 1 and any(is_result(self.naming(key)) for key in found):
            raise ValueError(f"it has more records than the limit of {MAX_POINTS:,} rows")
        return found


def parse(text: str, naming: Naming) -> Any:
    """One JSON document, or one on each line."""
    if text.count("[") + text.count("{") > _MOST_OBJECTS or text.count(",") > MAX_CELLS:
        raise ValueError(
            f"it has more than the limit of {_MOST_OBJECTS:,} objects or {MAX_CELLS:,} values"
        )
    decoder = json.JSONDecoder(
        parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_Objects(naming)
    )
    if any(mark in text for mark in ("//", "#", "```")):
        text = _NOT_JSON.sub("", text)
    documents, end, gap = [], 0, re.compile(r"\s*")
    try:
        while (start := gap.match(text, end).end()) < len(text):  # type: ignore[union-attr]
            document, end = decoder.raw_decode(text, start)
            documents.append(document)
    except RecursionError:
        raise too_deep() from None
    return documents[0] if len(documents) == 1 else documents
