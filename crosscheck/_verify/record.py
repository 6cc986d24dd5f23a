"""What is kept of a comparison: its values, its verdict and its time."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from crosscheck._core.junit import Verdict
from crosscheck._core.labels import point_label, rounded, short
from crosscheck._verify.notebook import html_row, html_table


@dataclass(frozen=True)
class Record:
    """One comparison as the terminal, the JSON, the PDF and pytest all read it.

    A check that raised or did not apply leaves a record with its reason in `note` and no values.

    Examples
    --------
    >>> import crosscheck
    >>> record = crosscheck.verify(T=1, mu=[0.3, 0], N=4, only="matrix").records[0]
    >>> record.family, record.difference <= record.tolerance <= record.ceiling
    ('matrix', True)
    """

    family: str
    """The key of the family."""
    check: str
    """The name of the function that made the comparison."""
    point: Mapping[str, Any]
    """The arguments of that function."""
    quantity: str
    """What was compared."""
    left: str | None
    """One of the two values, as a decimal string with all its digits."""
    right: str | None
    """The other value, from an independent route."""
    difference: float | None
    """How far apart they are. For an inequality, a negative difference is the margin."""
    tolerance: float | None
    """The largest difference that passes. It follows from the error estimates."""
    verdict: Verdict
    """One of "pass" and "fail", or "skip" if the check does not apply at this point."""
    seconds: float
    """The wall time."""
    note: str = ""
    """A remark, the exception that the check raised, or why it does not apply."""
    data: Mapping[str, Any] = field(default_factory=dict, repr=False)
    """What the report's figures need. It depends on the check."""
    secondary: bool = False
    """Whether it only supports the claim, so that the summary quotes it only if it fails."""
    ceiling: float | None = None
    """The largest tolerance allowed. A larger one is refused: `tolerance` is then None."""

    def _repr_html_(self) -> str:
        return records_html([self])


def record_label(record: Record) -> str:
    label = record.quantity or record.check.replace("_", " ").strip()
    point = point_label(record.point)
    return f"{label} at {point}" if point else label


def record_detail(record: Record) -> str:
    """Both values in full, the difference and the tolerance; or why there are none."""
    if record.left is None:
        return record.note
    detail = (
        f"{record.left} against {record.right}: "
        f"difference {short(record.difference)}, tolerance {short(record.tolerance)}"
    )
    return f"{detail} ({record.note})" if record.note else detail


def records_html(records: Iterable[Record]) -> str:
    def row(record: Record) -> str:
        values = (rounded(side or "", record.tolerance) for side in (record.left, record.right))
        numbers = map(short, (record.difference, record.tolerance, record.ceiling))
        cells = record.family, record_label(record), *values, *numbers, record.note
        return html_row(record.verdict, cells)

    header = "family", "quantity", "left", "right", "difference", "tolerance", "ceiling", "note"
    return html_table(header, map(row, records))
