"""The user's own point: its defaults and its limits."""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from crosscheck._models.chain import MAX_STATES, is_iterable

MAX_TROTTER_NUMBER = 1024
MAX_TEMPERATURE = 1e8
MAX_POTENTIAL = 1e4


@dataclass(frozen=True)
class UserPoint:
    """The user's own point, complete: defaults are already filled in."""

    T: float
    mu: tuple[float, ...]
    N: int
    grading: tuple[int, ...] | None = None


def complete_point(T: Any, mu: Any, N: Any, grading: Any) -> UserPoint | None:
    """Fill in what was left out, or raise ValueError. None if all was left out."""
    if T is None and mu is None and N is None and grading is None:
        return None
    T = 1.0 if T is None else _finite("T", T)
    if not 0 < T <= MAX_TEMPERATURE:
        raise ValueError(f"T must be positive and at most {MAX_TEMPERATURE:g}, got {T:g}")

    signs = None if grading is None else _per_state("grading", grading)
    mu = (0.0,) * (len(signs) if signs else 4) if mu is None else _per_state("mu", mu)
    if max(map(abs, mu)) > MAX_POTENTIAL:
        raise ValueError(f"mu must lie within ±{MAX_POTENTIAL:g}, got {mu}")
    if signs and (len(signs) != len(mu) or not set(signs) <= {1, -1}):
        raise ValueError(f"grading must be 1 or -1 for each of the {len(mu)} states, got {grading}")

    if times(MAX_TROTTER_NUMBER, T) <= 1:
        raise ValueError(
            f"T must exceed 1/{MAX_TROTTER_NUMBER}, since the Bethe roots need N·T > 1 "
            f"and N is at most {MAX_TROTTER_NUMBER}; got {T:g}"
        )
    N = _default_trotter_number(T, len(mu)) if N is None else N
    if not isinstance(N, numbers.Integral) or int(N) not in range(2, MAX_TROTTER_NUMBER + 1, 2):
        raise ValueError(f"N must be an even integer from 2 to {MAX_TROTTER_NUMBER}, got {N}")
    if times(int(N), T) <= 1:
        raise ValueError(f"N·T must exceed 1, got N = {N} and T = {T:g}: raise N or leave it out")
    return UserPoint(T, mu, int(N), tuple(map(int, signs)) if signs and -1 in signs else None)


def times(N: int, T: float) -> Fraction:
    """N·T exactly, with T as it is written: 10 × 0.1 is 1."""
    return N * Fraction(str(T))


def _default_trotter_number(T: float, q: int) -> int:
    """Small enough for the matrix if T allows, and with N·T well above the NLIE's limit of 2."""
    return min(max(8 if q <= 4 else 6, 2 * math.ceil(1.5 / T)), MAX_TROTTER_NUMBER)


def _finite(name: str, value: Any) -> float:
    try:
        number = math.nan if isinstance(value, bool | complex) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{name} must be a finite real number, got {value!r}")
    return number


def _per_state(name: str, values: Any) -> tuple[float, ...]:
    if isinstance(values, str | bytes | set | dict) or not is_iterable(values):
        raise ValueError(f"{name} must be a sequence with one number per state, got {values!r}")
    entries = tuple(_finite(f"each entry of {name}", value) for value in values)
    if not 2 <= len(entries) <= MAX_STATES:
        raise ValueError(
            f"{name} must have one entry for each of 2 to {MAX_STATES} states, got {len(entries)}"
        )
    return entries
