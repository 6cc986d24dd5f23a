"""Whether a slip explains the deviations much better than chance would."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from crosscheck._compare.rule import Judgement
from crosscheck._routes.results import Array

_LEAST_GAIN = 25.0  # in χ²: five standard deviations
# Some length, or some multiple of J/4, comes near any single value. It must come 100 times nearer.
_LEAST_GAIN_OF_ONE_VALUE = 1e4
# The share of the gain that may be left unexplained. A tolerance says nothing of the noise, so
# without error bars the deviations themselves must fall tenfold.
_LEFT_WITH_BARS, _LEFT_WITHOUT = 0.1, 0.01


def squares(judged: Iterable[Judgement]) -> Array:
    """The terms of χ². A value that has no exact one is as far off as any can be."""
    scores = np.concatenate([each.scores[each.given] for each in judged])
    return np.nan_to_num(scores, nan=np.inf).clip(max=1e100) ** 2


def _least_gain(gains: Array, searched: bool) -> float:
    is_one_value = np.sort(gains)[:-1].sum() < _LEAST_GAIN
    return _LEAST_GAIN_OF_ONE_VALUE if searched and is_one_value else _LEAST_GAIN


def is_worth_a_search(before: Iterable[Judgement]) -> bool:
    """Whether even a perfect fit would convince."""
    return bool((old := squares(before)).sum() >= _least_gain(old, searched=True))


def is_convincing(before: list[Judgement], after: list[Judgement], *, searched: bool) -> bool:
    """`searched` says that the slip is the best of many, such as of all lengths."""
    old, new = squares(before), squares(after)
    gains, noisy = old - new, sum(int(np.sum(each.noisy & each.given)) for each in after)
    # Noise alone leaves χ² = n ± √(2n).
    left = new.sum() - noisy - 2 * math.sqrt(2 * noisy)
    least = _least_gain(gains, searched)
    share = 1 / least if least > _LEAST_GAIN else _LEFT_WITH_BARS if noisy else _LEFT_WITHOUT
    return bool(gains.sum() >= least and left <= share * gains.sum())
