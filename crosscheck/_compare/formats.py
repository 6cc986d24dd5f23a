"""A comparison as JSON, CSV and JUnit XML."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from crosscheck._compare.agreement import (
    NUMBERS,
    OUTCOMES,
    Agreement,
    ComparedRow,
    ComparedValue,
    all_values,
    excess_of,
    headline,
    place,
    records,
    scatter_text,
    setting,
    varying,
)
from crosscheck._compare.names import quantity_of
from crosscheck._compare.rule import Scatter
from crosscheck._core.files import envelope
from crosscheck._core.junit import JUnitCase, junit_xml
from crosscheck._core.text import csv_comment
from crosscheck._models.chain import Model, format_version, parameters
from crosscheck._models.quantities import THERMAL
from crosscheck._routes.routes import SOLVERS, described
from crosscheck._sweep.formats import csv_preamble


def _version(agreement: Agreement) -> int:
    """Version 1 has one infinite chain, one solver, and the same quantities in each row.

    Version 2 has no one-sided verdicts, and passes a file in spite of inconclusive values.
    """
    if agreement.variational or agreement.strict:
        return 3
    names = agreement.rows[0].values.keys()
    is_plain = agreement.route in SOLVERS and names <= set(THERMAL) and not varying(agreement)
    is_plain &= all(row.values.keys() == names for row in agreement.rows)
    return max(format_version(agreement.model), 1 if is_plain else 2)


def _saved(agreement: Agreement, row: ComparedRow) -> dict[str, Any]:
    values = {name: dict(vars(value)) for name, value in row.values.items()}
    if agreement.variational and "energy" in values:
        values["energy"]["excess"] = excess_of(agreement, (row, "energy", row.values["energy"]))
    entries = vars(row) | {"values": values}
    return {key: each for key, each in entries.items() if key != "delta" or each is not None}


def to_document(agreement: Agreement) -> dict[str, Any]:
    options = {key: getattr(agreement, key) for key in ("tol", "sigmas", "bins", "correlation")}
    options |= {key: True for key in ("variational", "strict") if getattr(agreement, key)}
    keys = ("route", "source", "title", "passed", "rule", "slips", "notes", "left_out")
    schema = f"qtm-suite/compare/{_version(agreement)}"
    return envelope(schema, parameters(agreement.model) | options) | {
        "hamiltonian": agreement.model.hamiltonian,
        **{key: getattr(agreement, key) for key in keys},
        "scatter": list(map(vars, agreement.scatter)),
        "rows": [_saved(agreement, row) for row in agreement.rows],
    }


def _number(value: Any) -> float:
    """JSON writes null for NaN and for infinity alike."""
    return float(value) if value is not None and math.isfinite(value) else math.nan


def _outcome(value: Any) -> Any:
    if value not in OUTCOMES:
        raise ValueError(f"{value!r:.40} is not one of {', '.join(OUTCOMES)}")
    return value


def _row(entry: Mapping[str, Any]) -> ComparedRow:
    values = {}
    for name, saved in entry["values"].items():
        if not name.isascii() or quantity_of(name) is None:
            raise ValueError(f"{name!r:.40} is not a quantity")
        numbers = {key: _number(saved[key]) for key in NUMBERS}
        verdict = _outcome(saved["verdict"])
        values[name] = ComparedValue(**numbers, verdict=verdict, note=str(saved["note"]))
    T, h = math.inf if entry["T"] is None else float(entry["T"]), float(entry["h"])
    origin = str(entry.get("source", "")), int(entry.get("sites") or 0) or None
    line, label, verdict = int(entry["line"]), str(entry["label"]), _outcome(entry["verdict"])
    delta = float(entry["delta"]) if "delta" in entry else None
    return ComparedRow(line, T, h, label, verdict, values, *origin, delta)


def _scatter(entry: Mapping[str, Any]) -> Scatter:
    numbers = int(entry["count"]), _number(entry["rms"]), float(entry["limit"])
    return Scatter(str(entry["quantity"]), *numbers, bool(entry["passed"]))


def from_document(document: Mapping[str, Any]) -> Agreement:
    """Of any version."""
    try:
        stated, rows = document["parameters"], tuple(map(_row, document["rows"]))
        scatter = tuple(map(_scatter, document["scatter"]))
        verdicts = {value.verdict for row in rows for value in row.values.values()}
        if not verdicts:
            raise ValueError("it compares no values")
        described(document["route"])
        chain = {each.name: stated[each.name] for each in fields(Model) if each.name in stated}
        pair, strict = stated.get("correlation"), bool(stated.get("strict"))
        failing = {"fail", "inconclusive"} if strict else {"fail"}
        return Agreement(
            passed=not failing & verdicts and "pass" in verdicts and all(s.passed for s in scatter),
            rows=rows,
            scatter=scatter,
            slips=tuple(map(str, document["slips"])),
            notes=tuple(map(str, document["notes"])),
            model=Model(**chain),
            route=document["route"],
            tol=stated["tol"],
            sigmas=float(stated["sigmas"]),
            rule=str(document["rule"]),
            source=str(document["source"]),
            title=str(document["title"]),
            bins=stated.get("bins"),
            correlation=(int(pair[0]), int(pair[1])) if pair else None,
            left_out=tuple(map(str, document.get("left_out", ()))),
            variational=bool(stated.get("variational")),
            strict=strict,
        )
    except KeyError as error:
        raise ValueError(f"the entry {error} is missing") from None
    except (TypeError, IndexError, AttributeError, OverflowError) as error:
        raise ValueError(f"an entry has the wrong form ({error})") from None


def agreement_csv(agreement: Agreement) -> str:
    text = io.StringIO()
    schema = f"qtm-suite/compare-csv/{_version(agreement)}"
    text.write(csv_preamble(schema, agreement.model, agreement.route, agreement.correlation))
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    for index, record in enumerate(records(agreement)):
        if index == 0:
            writer.writerow(record)
        # A spreadsheet that expects semicolons would split even a quoted cell.
        writer.writerow(csv_comment(x) if isinstance(x, str) else x for x in record.values())
    return text.getvalue()


def agreement_junit(agreement: Agreement) -> bytes:
    slips = "".join(f". Likely slip: {slip}" for slip in agreement.slips)
    cases = []
    for row, name, value in all_values(agreement):
        where, verdict = place(agreement, row), value.verdict
        message = f"{value}{slips}" if verdict == "fail" else str(value)
        if verdict == "inconclusive":
            verdict, message = "fail" if agreement.strict else "skip", f"inconclusive: {value}"
        cases.append(JUnitCase(name, where, verdict, message))
    for scatter in agreement.scatter:
        message = scatter_text(scatter) + ("" if scatter.passed else slips)
        cases.append(
            JUnitCase(scatter.quantity, "scatter", "pass" if scatter.passed else "fail", message)
        )
    summary = "\n".join([": ".join(headline(agreement)), *setting(agreement), *agreement.notes])
    cases.append(JUnitCase("summary", agreement.source, "pass" if agreement else "fail", summary))
    return junit_xml("qtm.compare", cases)
