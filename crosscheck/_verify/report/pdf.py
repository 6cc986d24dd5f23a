"""The records of a run, as the data that report.typ sets.

Only a family's claim, formula, method and findings, which come from the code, are read as Typst.
Whatever comes from a saved file is set as text.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import typst

from crosscheck._core.labels import point_label, rounded, short
from crosscheck._core.style import figure_bytes, house_style
from crosscheck._core.typeset import typeset
from crosscheck._verify import suite
from crosscheck._verify.family import Family, Plot, Table
from crosscheck._verify.record import Record, record_label
from crosscheck._verify.report.spans import LONGEST_TEXT, cell, number, spans, unbroken
from crosscheck._verify.summary import (
    by_family,
    closest_call,
    failures_in_turn,
    headline,
    scope_label,
    verdict_of,
)

_TEMPLATE = Path(__file__).with_name("report.typ")
_FAILURES_ON_PAGE_ONE = 5

Section = dict[str, Any]


class ReportWarning(UserWarning):
    """Part of a section could not be drawn. The PDF says so in its place."""


def report_pdf(
    records: Sequence[Record],
    titles: Mapping[str, str],
    parameters: Mapping[str, Any],
    route: str,
    versions: Mapping[str, str],
) -> bytes:
    at_point = parameters["point"] is not None
    figures: dict[str, bytes] = {}
    sections = _sections(records, titles, figures, with_findings=not at_point)
    numbers = {section["key"]: section["number"] for section in sections}
    word, counts = headline(records)
    failures = failures_in_turn(records)
    data = {
        "verdict": verdict_of(records),
        "word": word,
        "counts": counts,
        "scope": spans(scope_label(parameters)),
        "at_point": at_point,
        "route": spans(route),
        "versions": ", ".join(f"{name} {version}" for name, version in versions.items()),
        "failures": [
            {"section": numbers[record.family], "label": spans(record_label(record), limit=100)}
            for record in failures[:_FAILURES_ON_PAGE_ONE]
        ],
        "more_failures": len(failures[_FAILURES_ON_PAGE_ONE:]),
        "sections": sections,
    }
    try:
        return typeset(_TEMPLATE, data, figures)
    except typst.TypstError:
        # Find the sections whose markup is at fault, and save the others.
        for section in sections:
            try:
                typeset(_TEMPLATE, data | {"sections": [section], "failures": []}, figures)
            except typst.TypstError as error:
                _report_fault(section, "The claim and the method could not be typeset", error)
                section |= {"claim": "", "formula": "", "method": "", "findings": []}
        return typeset(_TEMPLATE, data, figures)


def _sections(
    records: Sequence[Record],
    titles: Mapping[str, str],
    figures: dict[str, bytes],
    *,
    with_findings: bool,
) -> list[Section]:
    """One for each family that ran, subject by subject."""
    grouped = by_family(records)
    known = {
        family.key: (subject.title, family)
        for subject in suite.SUBJECTS
        for family in subject.families
        if family.key in grouped
    }
    sections = []
    for count, key in enumerate([*known, *(key for key in grouped if key not in known)], 1):
        # A file from another release may have other families: their numbers still show.
        subject, family = known.get(key, ("Other claims", None))
        section = {"key": key, "number": count, "subject": subject, "name": titles[key]}
        section |= {"title": spans(titles[key])} | _numbers(grouped[key]) | _words(family)
        if family and section["verdict"] != "skip":
            _add_exhibits(section, family, grouped[key], figures)
        if not (with_findings and section["verdict"] == "pass"):
            section["findings"] = []
        sections.append(section)
    return sections


def _numbers(records: Sequence[Record]) -> Section:
    closest = closest_call(records)
    return {
        "verdict": verdict_of(records),
        "closest": closest
        and _row(closest) | {"point": spans(unbroken(point_label(closest.point)))},
        "points": [
            {"label": spans(unbroken(label)), "rows": [_row(record) for record in group]}
            for label, group in groupby(records, key=lambda record: point_label(record.point))
        ],
    }


def _words(family: Family | None) -> Section:
    findings: Iterable[str | Table] = family.findings if family else ()
    return {
        **{part: getattr(family, part, "") for part in ("claim", "formula", "method")},
        "sides": [spans(side) for side in (family.sides if family else ("left", "right"))],
        "findings": [_table(each) if isinstance(each, Table) else each for each in findings],
        "figure": None,
        "exhibits": [],
        "faults": [],
    }


def _add_exhibits(
    section: Section, family: Family, records: Sequence[Record], figures: dict[str, bytes]
) -> None:
    try:
        with house_style():
            for exhibit in family.exhibits(records) if family.exhibits else ():
                entry = _plot(exhibit, figures) if isinstance(exhibit, Plot) else _table(exhibit)
                if isinstance(exhibit, Plot) and not section["figure"]:
                    section["figure"] = entry
                else:
                    section["exhibits"].append(entry)
    except Exception as error:  # A saved file may hold any data, and must keep its numbers.
        _report_fault(section, "A figure or table could not be drawn", error)


def _plot(plot: Plot, figures: dict[str, bytes]) -> dict[str, Any]:
    name = f"figure-{len(figures)}"
    figures[name] = figure_bytes(plot.figure)
    return {"caption": spans(plot.caption, limit=None), "image": name}


def _table(table: Table) -> dict[str, Any]:
    if any(len(row) != len(table.header) for row in table.rows):
        raise ValueError("a row of the table does not match its header")
    return {
        "caption": spans(table.caption, limit=None),
        "header": [spans(head) for head in table.header],
        "cells": [cell(text) for row in table.rows for text in row],
    }


def _report_fault(section: Section, what: str, error: Exception) -> None:
    message = f"{what}: {type(error).__name__}: {error}"[:LONGEST_TEXT]
    section["faults"].append(message)
    warnings.warn(f"{section['name']}: {message}", ReportWarning, stacklevel=2)


def _row(record: Record) -> dict[str, Any]:
    row: dict[str, Any] = {"verdict": record.verdict, "values": None}
    if record.left is None or record.right is None:
        # An error message is quoted to the letter.
        raised = [["", f"{record.check}: {record.note}"[:LONGEST_TEXT]]]
        return row | {"note": spans(record.note) if record.verdict == "skip" else raised}
    numbers = record.difference, record.tolerance, record.ceiling
    return row | {
        "quantity": spans(record.quantity),
        "note": spans(record.note),
        "numbers": numbers,
        "values": [
            *(cell(rounded(side, record.tolerance)[:60]) for side in (record.left, record.right)),
            *(number(short(each)) for each in numbers),
        ],
    }
