"""From a user's file to tables of text: a reader for each layout."""

from __future__ import annotations

import json
import os
from dataclasses import replace

from crosscheck._compare.readers import (
    alps,
    carlo,
    delimited,
    documents,
    dsqss,
    hphi,
    log,
    nested,
    thermo,
    varbench,
)
from crosscheck._compare.readers.table import Naming, TextTable
from crosscheck._compare.readers.text import lines_of, read_text


def _from_lines(text: str, naming: Naming, file_name: str) -> list[TextTable]:
    """The most particular layout comes first, and a plain table is what remains."""
    lines = lines_of(text)
    if dsqss.recognises(lines):
        return dsqss.read(lines)
    if alps.recognises(lines, naming):
        return alps.read(lines)
    if hphi.recognises(lines, naming, file_name):
        return hphi.read(lines, naming)
    if varbench.recognises(lines):
        return varbench.read(lines, naming, file_name)
    if log.recognises(lines, naming):
        return log.read(lines, naming)
    return [delimited.read(lines, naming)]


def _from_json(text: str, naming: Naming, file_name: str) -> list[TextTable]:
    try:
        document = documents.parse(text, naming)
    except json.JSONDecodeError as error:
        try:  # a table may have a line of JSON as its title, but damaged JSON is no log
            if not log.recognises(lines_of(text), naming):
                return _from_lines(text, naming, file_name)
        except ValueError:
            pass
        cause = error.msg.removesuffix(" at")
        raise ValueError(f"line {error.lineno}: the JSON is damaged ({cause})") from None
    for reader in (carlo, thermo):
        if reader.recognises(document):
            return reader.read(document, naming)
    return [nested.table_of(document, naming)]


def read_tables(path: str | os.PathLike[str], naming: Naming) -> list[TextTable]:
    text, notes = read_text(path)
    read = _from_json if documents.is_json(text) else _from_lines
    first, *rest = naming.applied(read(text, naming, os.path.basename(path)))
    return [replace(first, notes=[*notes, *first.notes]), *rest]
