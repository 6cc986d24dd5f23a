"""The results of DSQSS/DLA: `P name = value` for parameters, `R name = mean error` for results."""

from __future__ import annotations

import re
from collections.abc import Sequence

from crosscheck._compare.names import OTHER, Meaning
from crosscheck._compare.readers.layout import is_comment, is_empty
from crosscheck._compare.readers.table import Field, TextTable
from crosscheck._compare.readers.text import shown

_MOST_RUNS = 1000  # Each becomes a table, and that takes milliseconds.
_ENTRY = re.compile(r"\s*+([PRI])\s++([^=]{1,80})=(.*)", re.IGNORECASE)
# All are per site. The "u" is for uniform; bmzu is amzu again, averaged over imaginary time.
_RESULTS = {
    "ene": "energy",
    "spe": "specific_heat",
    "amzu": "magnetisation",
    "xmzu": "susceptibility",
}
_PARAMETERS = {"beta": "beta", "d": "dimensions", "l": "sites"}
_COUNTS = ("nset", "n_proc")

_Entries = dict[str, tuple[int, list[str]]]


def recognises(lines: Sequence[str]) -> bool:
    kinds = {entry[1].upper() for line in lines[:1000] if (entry := _ENTRY.match(line))}
    return {"P", "R"} <= kinds


def _runs(lines: Sequence[str]) -> list[tuple[_Entries, _Entries]]:
    """Parameters and results. Files joined end to end give several runs."""
    runs: list[tuple[_Entries, _Entries]] = [({}, {})]
    for number, line in enumerate(lines, 1):
        if not (entry := _ENTRY.match(line)):
            if is_empty(line) or is_comment(line) or line.split()[0] in "Cc" or not runs[0][0]:
                continue
            raise ValueError(f"line {number}: '{shown(line)}' is not a line of DSQSS's results")
        kind, name, words = entry[1].upper(), entry[2].strip().lower(), entry[3].split()
        is_parameter = name == "n_proc" or (kind == "P" and name in (*_PARAMETERS, *_COUNTS))
        if runs[-1][1] and kind != "R" and is_parameter:
            runs.append(({}, {}))
        parameters, results = runs[-1]
        if kind == "R":
            if name in _RESULTS and (len(words) != 2 or name in results):
                raise ValueError(f"line {number}: {shown(name)} needs one mean and one error")
            results[name] = number, words
        elif is_parameter:
            parameters[name] = number, words
        if len(runs) > _MOST_RUNS:
            raise ValueError(f"it has more than the limit of {_MOST_RUNS:,} runs")
    return runs


def _table(parameters: _Entries, results: _Entries) -> TextTable:
    given = {name: " ".join(words) for name, (_, words) in parameters.items()}
    if not results or "beta" not in given:
        raise ValueError("it is cut short: a run lacks its line 'P BETA' or its results")
    stated = [
        Field(name.upper(), [given[name]], Meaning(meaning))
        for name, meaning in _PARAMETERS.items()
        if name in given
    ]
    # Each process adds its own sets to the average.
    counts = given.get("nset", ""), given.get("n_proc", "1")
    if all(re.fullmatch("[0-9]{1,9}", count) for count in counts):
        stated.append(Field("NSET", [str(int(counts[0]) * int(counts[1]))], Meaning("bins")))
    fields = []
    for name, (_, words) in results.items():
        meaning = Meaning(_RESULTS[name], extent="site") if name in _RESULTS else OTHER
        fields.append(Field(name, ["±".join(words)], meaning))
    compared = [number for name, (number, _) in results.items() if name in _RESULTS]
    return TextTable(fields, [min(compared, default=1)], stated, labels=[""])


def read(lines: Sequence[str]) -> list[TextTable]:
    return [_table(*run) for run in _runs(lines)]
