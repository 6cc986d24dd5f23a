"""From the data and their exact values to a verdict on each value, with its reason."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crosscheck._compare.agreement import ComparedRow, ComparedValue, overall
from crosscheck._compare.data import LEAST_BAR, Data, Mask
from crosscheck._compare.names import quantity_of
from crosscheck._compare.options import Options
from crosscheck._compare.reference import Reference, reference_of, with_errors_of_T
from crosscheck._compare.rule import Judgement, Rule

# Fewer bins than this are rare, and would excuse almost anything.
_USUAL_BINS = (64, 32, 16, 10, 8, 5)


@dataclass(frozen=True, eq=False)
class Trial:
    """Data, judged."""

    data: Data
    exact: Reference
    rule: Rule
    judged: dict[str, Judgement]
    uncompared: dict[str, Mask]
    """Given, but neither right nor wrong: the exact value is infinite or not unique."""

    @property
    def failed(self) -> bool:
        return not all(each.passed for each in self.judged.values())

    @property
    def passed(self) -> bool:
        conclusive = (j.holds & ~j.inconclusive for j in self.judged.values())
        return not self.failed and any(rows.any() for rows in conclusive)


def _depends_on_the_state(name: str) -> bool:
    """Whether it matters which of several ground states a calculation finds."""
    row = quantity_of(name)
    return bool(row and (row.moment_power or row.per_bond or (row.per_state and row.extensive)))


def _uncompared(data: Data, name: str, exact: Reference, rule: Rule) -> Mask:
    column, expected, results = data.columns[name], exact[name], exact.results
    said = column.given & (results.notes != "")
    if not said.any():
        return said
    values = column.values.filled(0.0)
    is_undefined = np.isnan(values) & (results.failures == "")
    is_alike = ~np.isfinite(expected.values) & (is_undefined | (values == expected.values))
    is_one_of_many = np.array(["not unique" in note for note in results.notes])
    is_one_of_many &= _depends_on_the_state(name) & rule.judge(data, name, expected).holds
    return said & (is_alike | is_one_of_many)


def trial_of(data: Data, options: Options) -> Trial:
    exact = reference_of(data, options, options.checkpoint)
    data = with_errors_of_T(data, exact, options)
    rule = Rule(data, options.tol, options.sigmas, options.variational)
    uncompared = {name: _uncompared(data, name, exact, rule) for name in data.columns}
    return Trial(data, exact, rule, rule.judge_all(without(data, uncompared), exact), uncompared)


def without(data: Data, rows: dict[str, Mask]) -> Data:
    columns = {
        name: replace(column, values=np.ma.masked_where(rows[name], column.values))
        for name, column in data.columns.items()
    }
    return replace(data, columns=columns)


def _reasons(trial: Trial, name: str) -> Any:
    """For each row, the first of these that applies."""
    column, judged, results = trial.data.columns[name], trial.judged[name], trial.exact.results
    exact = trial.exact[name]
    is_within_error = abs(judged.deviation) <= judged.allowed + exact.errors
    reasons = [
        (~column.given, "no value given"),
        (trial.uncompared[name], "not compared: " + results.notes),
        (~np.isfinite(column.values.filled(0.0)), "the value is not finite"),
        (~column.sound, "the error bar is negative or not finite"),
        (np.isnan(exact.values) & (results.failures != ""), "no exact value: " + results.failures),
        (judged.inconclusive, "the finite-size error exceeds what the row allows"),
        (judged.failed & judged.capped & is_within_error, "the exact value is too uncertain"),
        (judged.failed, results.notes),
    ]
    return np.select([rows for rows, _ in reasons], [np.array(t, object) for _, t in reasons], "")


def _values(trial: Trial, name: str) -> list[ComparedValue | None]:
    column, judged, exact = trial.data.columns[name], trial.judged[name], trial.exact[name]
    kinds = [judged.inconclusive, judged.holds, judged.given]
    arrays = (
        column.values.filled(np.nan),
        column.errors.filled(np.nan),
        exact.values,
        exact.errors + exact.finite_size_errors,
        judged.deviation,
        judged.allowed,
        np.select(kinds, ["inconclusive", "pass", "fail"], "skip"),
        _reasons(trial, name),
    )
    values = map(ComparedValue, *(array.tolist() for array in arrays))
    pairs = zip(values, column.present.tolist(), strict=True)
    return [value if is_present else None for value, is_present in pairs]


def compared_rows(trial: Trial) -> Iterator[ComparedRow]:
    rows, names = trial.data.rows, list(trial.data.columns)
    sites = np.array([chain.sites for chain in trial.data.chains], object)[rows.chain]
    places = (each.tolist() for each in (rows.lines, rows.T, rows.h, rows.labels, rows.sources))
    by_row = zip(*(_values(trial, name) for name in names), strict=True)
    deltas = np.where(np.isnan(rows.delta), np.array(None), rows.delta).tolist()
    for line, T, h, label, source, L, delta, found in zip(
        *places, sites, deltas, by_row, strict=True
    ):
        values = {name: value for name, value in zip(names, found, strict=True) if value}
        verdict = overall(value.verdict for value in values.values())
        yield ComparedRow(line, T, h, label, verdict, values, source, L, delta)


def _bins_that_excuse(trial: Trial) -> int | None:
    """The most bins with which the data would pass, for the rows whose bins are unknown."""
    data, rule = without(trial.data, trial.uncompared), trial.rule
    if np.isfinite(rule.bins).all():
        return None
    for count in _USUAL_BINS:
        supposed = data.at(bins=np.where(np.isinf(data.rows.bins), count, data.rows.bins))
        wider = Rule(supposed, rule.tol, rule.stated, rule.variational)
        if all(each.passed for each in wider.judge_all(supposed, trial.exact).values()):
            return count
    return None


def _on_columns(trial: Trial) -> Iterator[str]:
    for name, column in trial.data.columns.items():
        judged, error = trial.judged[name], trial.exact[name].errors
        if blank := np.sum(column.present & ~column.given):
            yield f"{name} is blank in {blank} of {column.present.sum()} rows."
        if column.errors.count() and (count := np.sum(column.sound & (column.bars == 0))):
            note = f"{name} has a zero or blank error bar in {count} rows, judged by the tolerance."
            if np.any(column.sound & (column.errors.filled(0.0) > column.bars)):
                note += f" A bar below {LEAST_BAR:g}·max(1, |value|) counts as zero."
            yield note
        if not judged.passed and not judged.failed.any():
            yield f"{name} fails by its scatter alone; if its rows are correlated, give --sigmas."
        if count := np.sum(judged.given & judged.capped):
            yield (
                f"For {name}, the exact value's own error, up to "
                f"{error[judged.given & judged.capped].max():.1e}, exceeds what {count} rows "
                "allow, and does not count in full."
            )


def notes_on(trial: Trial) -> Iterator[str]:
    yield from _on_columns(trial)
    if (judged := trial.judged.get("energy")) and judged.is_loose:
        yield (
            f"Even the lowest energy lies {judged.least_excess:.0%} above the exact one. Such a "
            "bound says little: check -J, --totals and the ends."
        )
    if trial.data.rows.T_error.any():
        yield "The error bars of T count, through each quantity's slope."
    if trial.failed and (count := _bins_that_excuse(trial)):
        yield (
            f"The failure is narrow: with error bars from only {count} bins, these data would "
            "pass. Give the number of bins with --bins."
        )
