"""The tables of VarBench: one total ground-state energy for each method, in Markdown.

`Sigma` is the energy's error bar, and for spins `DOF` is the number of sites. The name of the file
gives the lattice and its ends, as in chain_20_O.md. Spins are Pauli matrices, which is J = 4.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from crosscheck._compare.names import OTHER, Meaning
from crosscheck._compare.readers import delimited
from crosscheck._compare.readers.table import Field, Naming, TextTable

_HEADER = re.compile(r"\|\s*Energy\s*\|\s*Sigma\s*\|\s*Energy Variance\s*\|")
_FILE = re.compile(r"([a-z]+[^_]*)_\d+_([OP])(?![A-Za-z])")
_COLUMNS = {
    "Energy": Meaning("energy", extent="total"),
    "Sigma": Meaning("energy", "likely", "total"),
    "DOF": Meaning("size"),
}


def recognises(lines: Sequence[str]) -> bool:
    return any(_HEADER.search(line) for line in lines[:20])


def read(lines: Sequence[str], naming: Naming, file_name: str) -> list[TextTable]:
    table = delimited.read(lines, naming)
    fields = [replace(each, meaning=_COLUMNS.get(each.heading, OTHER)) for each in table.fields]
    stated = []
    if found := _FILE.match(file_name):
        shape = f"{found[1]} {'open' if found[2] == 'O' else 'periodic'}"
        stated.append(Field("lattice", [shape] * len(table.lines), Meaning("lattice")))
    labels = next((each.cells for each in fields if each.heading == "Method"), None)
    return [replace(table, fields=fields, stated=stated, labels=labels)]
