"""What the solvers accept, and how they fail."""

from __future__ import annotations

import math
import numbers
from typing import Any

import numpy as np

MOST_STATES = 10
# In a field, ln b holds terms of size β, and at this T six of their digits remain. An ungraded
# chain with equal μ has no such terms.
COLDEST, COLDEST_SYMMETRIC, HOTTEST = 1e-10, 1e-30, 1e8
MOST_DEPTH = 40  # Enough for ten fermionic states at T = 0.01, where a point takes over a minute.
LARGEST_MU = 1e12
LARGEST_TROTTER_NUMBER = 10**9
LARGEST_ANISOTROPY = 20


class ConvergenceError(RuntimeError):
    """A solver could not reach the accuracy asked for. The message names a remedy.

    Examples
    --------
    >>> import nlie
    >>> try:
    ...     nlie.solve(1.0, [0, 0], max_iterations=1)
    ... except nlie.ConvergenceError as error:
    ...     print(str(error).split(": ")[-1])
    raise max_iterations, tol or T
    """


class RangeError(ValueError):
    """The input is valid, but lies outside the range that this solver serves.

    Examples
    --------
    >>> import nlie
    >>> try:
    ...     nlie.solve(1.0, [0, 0], delta=50)
    ... except nlie.RangeError as error:
    ...     print(error)
    delta must lie within ±20, got 50
    """


def real_number(name: str, value: Any) -> float:
    """`value` as a finite float."""
    is_complex = isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real)
    try:
        number = math.nan if is_complex or isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{name} must be a finite real number, got {value!r}")
    return number


def per_state(name: str, values: Any, count: int | None = None) -> tuple[float, ...]:
    """One finite number for each state. `count` is how many there are, if that is known."""
    if isinstance(values, str | bytes | dict | set) or not np.iterable(values):
        raise ValueError(f"{name} must be a sequence with one number per state, got {values!r}")
    result = tuple(real_number(f"{name}[{i}]", value) for i, value in enumerate(values))
    if count is not None and len(result) != count:
        raise ValueError(f"{name} must have {count} entries, one per state, got {len(result)}")
    if not 2 <= len(result) <= MOST_STATES:
        raise ValueError(
            f"{name} must have 2 to {MOST_STATES} entries, one per state, got {len(result)}"
        )
    if max(map(abs, result)) > LARGEST_MU:
        raise RangeError(f"{name} must lie within ±{LARGEST_MU:g}, got {result}")
    return result


def descending(mu: tuple[float, ...]) -> tuple[int, ...]:
    """The order in which the states are nested."""
    return tuple(sorted(range(len(mu)), key=lambda state: -mu[state]))


def grading(values: Any, count: int) -> tuple[int, ...]:
    """+1 for each bosonic state and −1 for each fermionic one."""
    signs = (1.0,) * count if values is None else per_state("grading", values, count)
    if not set(signs) <= {1, -1}:
        raise ValueError(f"grading must be 1 or -1 for each state, got {values!r}")
    return tuple(map(int, signs))


def anisotropy(value: Any, signs: tuple[int, ...]) -> float | None:
    """Δ of the XXZ chain, or None. `signs` is the grading."""
    if value is None:
        return None
    delta = real_number("delta", value)
    if signs != (1, 1):
        raise ValueError(f"delta needs two ungraded states, got the grading {signs}")
    if abs(delta) > LARGEST_ANISOTROPY:
        raise RangeError(f"delta must lie within ±{LARGEST_ANISOTROPY}, got {value}")
    return delta


def temperature(value: Any, symmetric: bool) -> float:
    """`symmetric` is whether the chain is ungraded, with all μ equal."""
    T = real_number("T", value)
    if not (COLDEST_SYMMETRIC if symmetric else COLDEST) <= T <= HOTTEST:
        raise RangeError(
            f"T must be positive, from {COLDEST:g} to {HOTTEST:g}, or from {COLDEST_SYMMETRIC:g} "
            f"for an ungraded chain at zero field, got {value}"
        )
    return T


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise ValueError(f"{name} must be an integer, got {value!r}")
    if not least <= int(value) <= most:
        raise ValueError(f"{name} must be from {least} to {most}, got {value}")
    return int(value)


def trotter_number(value: Any, T: float, coupling: float = 1.0) -> int:
    """`coupling` is sin(γ)/γ for the XXZ chain."""
    N = whole_number("N", value, 2, LARGEST_TROTTER_NUMBER)
    if N % 2:
        raise ValueError(f"N must be even, got {N}")
    if N * T / coupling <= 2:
        raise RangeError(
            f"the integral equations need N·T > {2 * coupling:g}, got N = {N} and T = {T:g}: "
            f"take N ≥ {2 * math.floor(coupling / T) + 2}"
        )
    return N


def tolerance(value: Any, least: float) -> float:
    tol = real_number("tol", value)
    if not least <= tol <= 1e-2:
        raise ValueError(f"tol must be from {least:g} to 0.01, got {value}")
    return tol
