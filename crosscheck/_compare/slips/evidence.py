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
# The part of the gain that may be left unexplained.
_UNEXPLAINED_WITH_BARS = 0.1
# A tolerance says nothing of the noise, so the deviations must fall tenfold, and χ² a hundredfold.
_UNEXPLAINED_WITHOUT_BARS = 0.01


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
    """Whether χ² falls far enough, and little of it is left.

    `searched` says that the slip is the best of many, such as of all lengths.
    """
    old, new = squares(before), squares(after)
    gain, least_gain = (old - new).sum(), _least_gain(old - new, searched)
    # The noise of n values with error bars leaves χ² = n ± √(2n), whatever the slip.
    n = sum(int(np.sum(each.noisy & each.given)) for each in after)
    unexplained = new.sum() - (n + 2 * math.sqrt(2 * n))
    if least_gain == _LEAST_GAIN_OF_ONE_VALUE:
        allowed = gain / _LEAST_GAIN_OF_ONE_VALUE
    elif n:
        allowed = gain * _UNEXPLAINED_WITH_BARS
    else:
        allowed = gain * _UNEXPLAINED_WITHOUT_BARS
    return bool(gain >= least_gain and unexplained <= allowed)
