"""A few rows of the data. Most guesses are wrong, and these rows show it cheaply."""

from __future__ import annotations

import numpy as np

from crosscheck._compare.data import Data
from crosscheck._compare.options import Options
from crosscheck._compare.reference import Reference, reference_of
from crosscheck._compare.rule import Judgement, Rule
from crosscheck._compare.slips.evidence import squares


class Probe:
    """The worst row, and the one farthest from it."""

    def __init__(self, data: Data, judged: dict[str, Judgement], rule: Rule, options: Options):
        scores = [np.where(each.given, each.scores, 0.0) for each in judged.values()]
        worst = int(np.nan_to_num(scores, nan=np.inf).max(axis=0).argmax())
        T, h = data.rows.T.clip(1e-300, 1e300), data.rows.h
        is_given = np.any([each.given for each in judged.values()], axis=0)
        distance = abs(np.log(T) - np.log(T[worst])) + abs(h - h[worst])
        distance += np.nan_to_num(abs(data.rows.delta - data.rows.delta[worst]))
        ordinary = is_given & np.isfinite(data.rows.T)  # at β = 0 most chains are alike
        self.rows = sorted({worst, int(np.where(ordinary, distance, -1.0).argmax())})
        self.rule, self.options = rule, options
        self._solved: dict[object, Reference] = {}

    def exact(self, data: Data) -> Reference:
        few = data[self.rows]
        key = (*few.chains, few.rows.T.tobytes(), few.rows.h.tobytes(), few.rows.delta.tobytes())
        if key not in self._solved:
            self._solved[key] = reference_of(few, self.options)
        return self._solved[key]

    def judged(self, data: Data) -> dict[str, Judgement]:
        return self.rule.judge_all(data[self.rows], self.exact(data))

    def misfit(self, data: Data) -> float:
        return float(squares(self.judged(data).values()).sum())
