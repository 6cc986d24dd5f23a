"""Guesses at temperatures that were printed with too few digits."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from crosscheck._compare.data import Data, Mask
from crosscheck._compare.reference import Reference, slopes
from crosscheck._compare.rule import Judgement
from crosscheck._compare.slips.guesses import Guess
from crosscheck._compare.slips.probe import Probe
from crosscheck._routes.results import Array

_MOST_DIGITS = 9  # With more, the rounding of T is far below the default tolerance.
_LARGEST_NUMERATOR = 10  # T = 10/n covers every β that has one decimal.
_LEAST_ROWS = 4  # Fewer shifts would fill their intervals by chance.


def _half_units(T: Array) -> Array:
    """Half of the last place, whether the column has so many decimals or so many digits."""
    ordinary = (T > 0) & np.isfinite(T)
    half, x = np.zeros(T.size), T[ordinary]
    for leading in (np.ones(x.size), 10 ** np.floor(np.log10(x))):
        for unit in (leading * 10.0**-places for places in range(_MOST_DIGITS)):
            if np.allclose(x / unit, np.round(x / unit), rtol=1e-13, atol=0):
                half[ordinary] = np.maximum(half[ordinary], unit / 2)
                break
    return half


def _fractions(data: Data, half: Array, failed: Mask) -> Iterator[Guess]:
    """A round β makes T a simple fraction."""
    T = data.rows.T
    true = T.copy()
    words: dict[int, str] = {}
    for top in range(_LARGEST_NUMERATOR, 0, -1):  # the simplest comes last, and stays
        bottom = np.round(top / T)
        fits = failed & (abs(top / bottom - T) <= half)
        true[fits] = top / bottom[fits]
        words |= {int(row): f"{top}/{bottom[row]:g}" for row in np.flatnonzero(fits)[:100]}
    if moved := [row for row in sorted(words) if true[row] != T[row]]:
        example = f"{T[moved[0]]:g} is rounded from {words[moved[0]]} or thereabouts"
        yield Guess(f"T has too few digits: {example}", data.at(T=true))


def _shifts(data: Data, exact: Reference, half: Array, probe: Probe) -> Array:
    """For each row, the change of T that fits all its values best."""
    top, bottom = np.zeros((2, half.size))
    judged = probe.rule.judge_all(data, exact)
    for name, slope in slopes(data, exact, half, probe.options).items():
        weight = np.where(judged[name].given, slope / judged[name].allowed ** 2, 0.0)
        top += np.nan_to_num(weight * judged[name].deviation)
        bottom += np.nan_to_num(weight * slope)
    return np.nan_to_num(top / bottom)


def _looks_rounded(T: Array, shifts: Array, half: Array) -> bool:
    """A shift fits any one value. Many must fill their intervals, and T must be no round number."""
    places, last_digits = shifts / half, np.round(T / half / 2) % 5
    is_spread = places.min() < 0 < places.max() and abs(places).max() > 0.5
    return T.size >= _LEAST_ROWS and is_spread and np.mean(last_digits == 0) < 0.5


def rounded_temperatures(
    data: Data, exact: Reference, judged: dict[str, Judgement], probe: Probe
) -> Iterator[Guess]:
    T, half = data.rows.T, _half_units(data.rows.T)
    failed = np.any([each.failed for each in judged.values()], axis=0)
    if not failed.any() or not half[failed].all():
        return
    yield from _fractions(data, half, failed)
    few, reach = probe.rows, 1.01 * half  # the fit is linear, and so not quite exact
    first_shifts = _shifts(data[few], Reference(exact.results[few]), half[few], probe)
    if (abs(first_shifts) > reach[few]).any():
        return
    shifts = np.where(failed, _shifts(data, exact, half, probe), 0.0)
    telling = np.sum([each.failed for each in judged.values()], axis=0) > 1
    is_tested = telling.any() or _looks_rounded(T[failed], shifts[failed], half[failed])
    if is_tested and (abs(shifts) <= reach).all():
        text = "T has too few digits: a T that is rounded to these explains the deviations"
        yield Guess(text, data.at(T=T + shifts))
