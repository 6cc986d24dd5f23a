"""The outcome of a comparison, as the terminal, the files, a notebook and pytest all read it."""

from __future__ import annotations

import html
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from crosscheck._compare.names import symbol_of
from crosscheck._compare.readers.text import some
from crosscheck._compare.rule import Scatter
from crosscheck._core.frames import as_frame
from crosscheck._core.junit import Verdict
from crosscheck._core.plain_table import significant
from crosscheck._models.chain import Model
from crosscheck._routes.routes import described

Outcome = Verdict | Literal["inconclusive"]
OUTCOMES: tuple[Outcome, ...] = ("fail", "pass", "inconclusive", "skip")
"""A row has the first of these that any of its values has."""
NUMBERS = ("value", "error", "exact", "exact_error", "deviation", "allowed")

_WORDS = {"pass": "pass", "fail": "FAIL", "inconclusive": "inconclusive", "skip": "n/a"}
_MOST_LISTED = 10
_MOST_IN_A_NOTEBOOK = 30


@dataclass(frozen=True)
class ComparedValue:
    """One of the user's numbers. It agrees if |deviation| ≤ allowed; what is absent is NaN."""

    value: float
    error: float
    exact: float
    exact_error: float
    deviation: float
    """value − exact."""
    allowed: float
    verdict: Outcome
    """ "inconclusive" if a long chain's value is too uncertain; "skip" if it is not compared."""
    note: str

    @property
    def excess(self) -> float:
        """(value − exact)/|exact|, by which a variational energy is judged."""
        return self.deviation / abs(self.exact) if self.exact else math.nan

    def __str__(self) -> str:
        if self.verdict == "skip":
            return self.note
        text = f"{self.value:.10g}, exact {self.exact:.10g}, deviation {self.deviation:+.2e}, "
        return f"{text}allowed {self.allowed:.2e}" + (f" ({self.note})" if self.note else "")


@dataclass(frozen=True)
class ComparedRow:
    line: int
    """The line of the file, the record of JSON, or the index into the flattened arrays."""
    T: float
    h: float
    label: str
    """The row's free text."""
    verdict: Outcome
    values: Mapping[str, ComparedValue]
    source: str = ""
    """The name of its file."""
    sites: int | None = None
    delta: float | None = None
    """The anisotropy, if the model takes one."""


@dataclass(frozen=True)
class Agreement:
    """Your numbers against the exact ones, as `compare` and `compare_file` return them.

    It is true if they passed. Printed, it gives the verdict, the failures and the likely slips.

    Each of its `rows` has a `line`, `T`, `h`, `sites`, `delta`, `label` and `verdict`, and `values`
    by the name of the quantity. Each value has the fields `value`, `error`, `exact`, `exact_error`,
    `deviation` and `allowed`, all per site and in the unit of J, a `verdict` and a `note`. Its
    `excess` is the deviation over |exact|. A verdict is "pass", "fail", "inconclusive" or "skip".

    Examples
    --------
    >>> import crosscheck
    >>> agreement = crosscheck.compare(0, 0, "heisenberg", energy=-0.44, variational=True)
    >>> value = agreement.rows[0].values["energy"]
    >>> agreement.passed, round(value.exact, 6), round(value.excess, 4)
    (True, -0.443147, 0.0071)
    """

    passed: bool
    """Nothing failed, and at least one value passed."""
    rows: tuple[ComparedRow, ...]
    scatter: tuple[Scatter, ...]
    """For each quantity with error bars, its `rms` deviation in units of them, and its `limit`."""
    slips: tuple[str, ...]
    """Common slips that would explain what fails."""
    notes: tuple[str, ...]
    """How the data were read, and what was left aside."""
    rule: str
    """When a value passes, as a sentence."""
    model: Model
    """If the rows differ in their length or anisotropy, it has none; see the rows."""
    route: str
    tol: float | None
    sigmas: float
    """The number of error bars within which a value passes."""
    source: str
    """The names of the files, or "" for arrays."""
    title: str
    bins: int | None = None
    """The fewest behind any error bar, if they are known."""
    correlation: tuple[int, int] | None = None
    left_out: tuple[str, ...] = ()
    """Headings that look like those of quantities, and were not compared."""
    variational: bool = False
    """Energies at T = 0 were judged as upper bounds."""
    strict: bool = False
    """An inconclusive value fails the whole."""

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"<Agreement {': '.join(headline(self))}>"

    def __str__(self) -> str:
        failures = [each for each in all_values(self) if each[2].verdict == "fail"]
        lines = [f"  {place(self, row)}: {name} {v}" for row, name, v in failures[:_MOST_LISTED]]
        if len(failures) > _MOST_LISTED:
            lines.append(f"  and {len(failures) - _MOST_LISTED} more")
        return "\n".join([": ".join(headline(self)), *lines, *findings(self), *setting(self)])

    def to_frame(self) -> Any:
        """Make a pandas frame with a row for each value, and the columns of compare.csv.

        Returns
        -------
        pandas.DataFrame
            Its `attrs` hold the Hamiltonian and whether the data passed.
        """
        return as_frame(list(records(self)), hamiltonian=self.model.hamiltonian, passed=self.passed)

    def _repr_html_(self) -> str:
        values = list(all_values(self))
        header, *rows = cells(self, worst(values, _MOST_IN_A_NOTEBOOK))
        word, counts = map(html.escape, headline(self))
        if len(rows) < len(values):
            counts += f". These are the {len(rows)} worst; to_frame() has all"
        colour = {"PASS": "#1B6E3C", "FAIL": "#B3261E"}.get(word, "inherit")
        table = "".join(
            f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in row)}</tr>"
            for tag, row in [("th", header), *(("td", row) for row in rows)]
        )
        found, about = ("<br>".join(map(html.escape, each(self))) for each in (findings, setting))
        return (
            f'<p><b style="color: {colour}">{word}</b>: {counts}.</p><p>{found}</p>'
            f"<table>{table}</table><p><small>{about}</small></p>"
        )


Entry = tuple[ComparedRow, str, ComparedValue]


def overall(verdicts: Iterable[Outcome]) -> Outcome:
    return min(verdicts, key=OUTCOMES.index, default="skip")


def all_values(agreement: Agreement) -> Iterator[Entry]:
    return ((row, *each) for row in agreement.rows for each in row.values.items())


def severity(value: ComparedValue) -> float:
    """Above 1 for a failure."""
    if value.verdict in ("skip", "inconclusive"):
        return 1.0
    ratio = abs(value.deviation) / value.allowed if value.allowed > 0 else math.nan
    if value.verdict == "pass":  # an upper bound may pass far beyond its allowance
        return min(ratio, 1.0)
    return ratio if ratio > 1 else math.inf


def worst(entries: list[Entry], most: int) -> list[Entry]:
    """In their own order."""
    order = sorted(range(len(entries)), key=lambda index: -severity(entries[index][2]))
    return [entries[index] for index in sorted(order[:most])]


def varying(agreement: Agreement) -> list[str]:
    """Which of "source", "sites" and "delta" tell the rows apart."""
    rows, keys = agreement.rows, ("source", "sites", "delta")
    return [key for key in keys if len({getattr(row, key) for row in rows}) > 1]


def excess_of(agreement: Agreement, entry: Entry) -> float:
    """The relative excess of a variational energy, and NaN for any other value."""
    row, name, value = entry
    return value.excess if agreement.variational and name == "energy" and not row.T else math.nan


def records(agreement: Agreement) -> Iterator[dict[str, Any]]:
    extra = varying(agreement)
    for row, name, value in all_values(agreement):
        point = {"line": row.line, "T": row.T, "h": row.h, "quantity": name}
        found = point | vars(value) | {key: getattr(row, key) for key in ("label", *extra)}
        if agreement.variational:
            found["excess"] = excess_of(agreement, (row, name, value))
        yield found


def cells(agreement: Agreement, entries: Iterable[Entry]) -> Iterator[list[str]]:
    """A table for the screen, with its header."""
    extra = varying(agreement)
    numbers = ["value", "exact", "deviation", "allowed"]
    if agreement.variational:
        numbers.append("excess")
    yield [*extra, "line", "T", "h", "", *numbers, "verdict"]
    for row, name, value in entries:
        has_both, excess = not math.isnan(value.deviation), excess_of(agreement, (row, name, value))
        is_blank = value.verdict == "skip" and math.isnan(value.value)
        texts = {
            "value": "" if is_blank else f"{value.value:.9g}",
            "exact": significant(value.exact, value.exact_error),
            "deviation": f"{value.deviation:+.1e}" if has_both else "",
            "allowed": f"{value.allowed:.1e}" if has_both else "",
            "excess": "" if math.isnan(excess) else f"{excess:+.1e}",
        }
        method = row.label if agreement.variational else ""
        yield [
            *("inf" if (each := getattr(row, key)) is None else str(each) for key in extra),
            *(str(row.line), f"{row.T:.6g}", f"{row.h:.6g}", symbol_of(name)),
            *(texts[key] for key in numbers),
            "  ".join(filter(None, (_WORDS[value.verdict], value.note, method))),
        ]


def place(agreement: Agreement, row: ComparedRow) -> str:
    file = f"{row.source}, " if row.source not in ("", agreement.source) else ""
    sites = f", L = {row.sites}" if row.sites not in (None, agreement.model.sites) else ""
    delta = f", Δ = {row.delta:.10g}" if row.delta != agreement.model.delta else ""
    where = f"{file}{'line' if agreement.source else 'index'} {row.line}{sites}{delta}"
    return f"{where}, T = {row.T:.10g}, h = {row.h:.10g}" + (f" ({row.label})" if row.label else "")


def headline(agreement: Agreement) -> tuple[str, str]:
    values = [value for _, _, value in all_values(agreement)]
    count = Counter(value.verdict for value in values)
    decided = count["pass"] + count["fail"]
    text = f"{count['pass']} of {decided} values agree" if decided else "no value is conclusive"
    if not count["fail"] and not all(each.passed for each in agreement.scatter):
        text += " one by one, but together they lie too far off"
    if count["inconclusive"]:
        text += f"; {count['inconclusive']} inconclusive at this length"
        text += ", which --strict does not allow" if agreement.strict else ""
    said = sum(value.note.startswith("not compared") for value in values)
    for number, words in ((count["skip"] - said, "not given"), (said, "not compared")):
        text += f"; {number} {words}" if number else ""
    if agreement.left_out:
        text += f"; left out: {some(agreement.left_out)} (see --columns)"
    if agreement.passed:
        return "PASS", text
    is_failure = decided or (agreement.strict and count["inconclusive"])
    return "FAIL" if is_failure else "INCONCLUSIVE", text


def scatter_text(scatter: Scatter) -> str:
    return (
        f"{scatter.quantity} deviates by {scatter.rms:.3g} standard deviations (rms of "
        f"{scatter.count} values); at most {scatter.limit:.3g} is allowed"
    )


def findings(agreement: Agreement) -> Iterator[str]:
    for scatter in agreement.scatter:
        yield f"Scatter{'' if scatter.passed else ' too large'}: {scatter_text(scatter)}."
    yield from (f"Note: {note}" for note in agreement.notes)
    yield from (f"Likely slip: {slip}." for slip in agreement.slips)


def setting(agreement: Agreement) -> list[str]:
    model, pair = agreement.model, agreement.correlation
    states = f"; correlations of the states {pair[0]} and {pair[1]}" if pair else ""
    route = f"Route: {described(agreement.route)}{states}"
    return [model.description, model.hamiltonian, route, agreement.rule]
