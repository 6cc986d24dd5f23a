"""The outcome of a run of the suite, and its forms as JSON and as JUnit XML."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from html import escape
from pathlib import Path
from typing import Any

from crosscheck._core.files import require_writable, write_whole
from crosscheck._core.junit import JUnitCase, Verdict, junit_xml
from crosscheck._verify.notebook import html_row, html_table
from crosscheck._verify.record import Record, record_detail, record_label, records_html
from crosscheck._verify.saved import checked_fields, compact_text
from crosscheck._verify.summary import (
    COLUMNS,
    by_family,
    failures_in_turn,
    headline,
    scope_label,
    tally,
    verdict_of,
)

SCHEMA = "qtm-suite/verify/1"
FILE_NAMES = ("verify.json", "verify.xml", "verify.pdf")
MOST_FAILURES_LISTED = 20
"""On a screen. The report lists them all."""


@dataclass(frozen=True, repr=False)
class Verification:
    """What `verify` found: one record for each comparison.

    Examples
    --------
    >>> import crosscheck
    >>> result = crosscheck.verify(T=1, mu=[0.3, 0], N=4, only="matrix")
    >>> result.passed, result.failures, list(result.families)
    (True, (), ['matrix'])
    """

    records: tuple[Record, ...]
    """Every comparison, in the order of the report."""
    families: Mapping[str, str]
    """The title of each family that ran, by its key."""
    route: str
    """How the limit N → ∞ was reached."""
    parameters: Mapping[str, Any]
    """What was asked for: `full`, `only`, and the `point` with its defaults filled in."""
    hamiltonian: str
    """The convention in which all values are given."""
    versions: Mapping[str, str]
    """The versions of Python and of the packages that were used."""

    @property
    def verdict(self) -> Verdict:
        """One of "pass" and "fail", or "skip" if no check applied."""
        return verdict_of(self.records)

    @property
    def passed(self) -> bool:
        """Whether something was checked and nothing failed."""
        return self.verdict == "pass"

    @property
    def failures(self) -> tuple[Record, ...]:
        """The records whose verdict is "fail"."""
        return tuple(record for record in self.records if record.verdict == "fail")

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write verify.json, verify.xml and verify.pdf, the results before their typesetting.

        Parameters
        ----------
        folder : str or path
            Where the three files go. It is created if it does not exist.
        """
        require_writable(folder, *FILE_NAMES)
        json, xml, pdf = (Path(folder, name) for name in FILE_NAMES)
        document = to_document(self)
        write_whole(json, compact_text(document))
        write_whole(xml, _junit(self))
        # If typesetting fails, an earlier run's PDF must not be taken for this one's.
        pdf.unlink(missing_ok=True)
        write_whole(pdf, verify_pdf(document))

    def __repr__(self) -> str:
        word, counts = headline(self.records)
        return f"<Verification {word}: {counts} {scope_label(self.parameters)}>"

    def _repr_html_(self) -> str:
        word, counts = headline(self.records)
        rows = (
            html_row(verdict_of(records), [key, self.families[key], *tally(records)])
            for key, records in by_family(self.records).items()
        )
        failures = failures_in_turn(self.records)[:MOST_FAILURES_LISTED]
        return (
            f"<p><b>{word}</b>: {counts} {escape(scope_label(self.parameters))}.</p>"
            + html_table(["family", "claim", *COLUMNS], rows)
            + (records_html(failures) if failures else "")
        )


def to_document(verification: Verification) -> dict[str, Any]:
    return {
        "schema": SCHEMA,
        "parameters": verification.parameters,
        "hamiltonian": verification.hamiltonian,
        "versions": verification.versions,
        "route": verification.route,
        "verdict": verification.verdict,
        "families": [{"key": key, "title": title} for key, title in verification.families.items()],
        "records": [asdict(record) for record in verification.records],
    }


def from_document(document: Mapping[str, Any]) -> Verification:
    """The inverse of `to_document`, or ValueError."""
    return Verification(**checked_fields(document))


def verify_pdf(document: Mapping[str, Any]) -> bytes:
    # Imported late: the report loads matplotlib, Typst and every family.
    from crosscheck._verify.report.pdf import report_pdf

    saved = from_document(document)
    return report_pdf(saved.records, saved.families, saved.parameters, saved.route, saved.versions)


def _junit(verification: Verification) -> bytes:
    cases, seen = [], Counter[tuple[str, str]]()
    for record in verification.records:
        # CI servers merge test cases of one name, and a pass could then hide a failure.
        name = record_label(record)
        seen[record.family, name] += 1
        if (repeat := seen[record.family, name]) > 1:
            name += f" ({repeat})"
        cases.append(
            JUnitCase(record.family, name, record.verdict, record_detail(record), record.seconds)
        )
    if verification.verdict == "skip":
        cases.append(JUnitCase("suite", "some check applies", "fail", headline(())[1]))
    return junit_xml("verify", cases)
