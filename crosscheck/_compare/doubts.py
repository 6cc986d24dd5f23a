"""No guess at a heading decides a verdict. Where one would, the run stops and asks the user."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from crosscheck._compare.data import Data
from crosscheck._compare.readers.table import renaming
from crosscheck._compare.readers.text import shown
from crosscheck._compare.rule import DEFAULT_TOL, FALSE_ALARMS
from crosscheck._compare.selection import ambiguous
from crosscheck._compare.verdicts import Trial

_ROUNDING = 0.05  # The largest relative error of a number that is printed with two digits.


def _bars_are_deviations(trial: Trial, name: str) -> bool:
    """Whether a column such as "error" is the user's own |value − exact|, absolute or relative.

    Any value would pass with that as its error bar. True noise falls within a share w of its error
    bar with a chance of about w, so n rows all do with wⁿ. That is kept below `FALSE_ALARMS`.
    """
    column, deviation = trial.data.columns[name], abs(trial.judged[name].deviation)
    rows = column.lenient & (column.bars > 0) & (deviation > DEFAULT_TOL)
    if not rows.any():
        return False
    share = min(_ROUNDING, FALSE_ALARMS ** (1 / rows.sum()))
    ratios, size = column.bars[rows] / deviation[rows], abs(trial.exact[name].values[rows])
    return any(np.all(abs(each - 1) <= share) for each in (ratios, ratios * size))


def _require_no_guessed_bar(trial: Trial, judge: Callable[[Data], Trial]) -> None:
    data = trial.data
    failing = [n for n, c in data.columns.items() if c.guessed.any() and not trial.judged[n].passed]
    columns = {name: column.with_guessed_bars() for name, column in data.columns.items()}
    if failing and judge(replace(data, columns=columns)).passed:
        key = f"{failing[0]}_err"
        heading = data.headings[key]
        raise ValueError(
            f"the {failing[0]} passes only if '{shown(heading)}' is its error bar; give "
            f"{renaming(heading, key)} if it is, or else {renaming(heading, '-')}"
        )


def _require_no_entanglement(trial: Trial) -> None:
    """Ground-state codes print their entanglement entropy as S."""
    heading, judged = trial.data.headings.get("entropy"), trial.judged.get("entropy")
    is_too_large = judged and np.any(judged.failed & (judged.deviation > 0))
    if heading and is_too_large and not trial.data.rows.T.any():
        raise ambiguous(heading, "entropy", "an entanglement entropy")


def trial_without_guesses(data: Data, judge: Callable[[Data], Trial]) -> Trial:
    trial = judge(data)
    if doubted := [name for name in data.columns if _bars_are_deviations(trial, name)]:
        columns = data.columns | {name: data.columns[name].with_doubted_bars() for name in doubted}
        note = f"But the error bar of {doubted[0]} equals its deviation, and so was not used."
        trial = judge(replace(data, columns=columns, notes=[*data.notes, note]))
    _require_no_guessed_bar(trial, judge)
    _require_no_entanglement(trial)
    return trial
