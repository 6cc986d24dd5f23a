"""The caller's arguments as exact numbers, and the limits of the solver."""

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

import numpy as np

from bae._errors import RangeError
from bae._gamma import sn_one

# int, float, decimal string, Fraction or mpf; mpmath has no type to name.
Number = Any

MAX_STATES = 10
MAX_TROTTER_NUMBER = 1024
MAX_DIGITS = 1000
MAX_TEMPERATURE = 10**100
# exp(Δμ/T) must fit the exponent of a multiprecision number, which ends near exp(7e8).
MAX_FIELD = 10**8
MAX_ANISOTROPY = 20
# Below this T, N = 1024 is too small for ten digits of the thermodynamics near a critical field.
COLDEST = Fraction(1, 20)
# An exact fraction takes memory in proportion to the exponent: "1e999999999" would take it all.
_MAX_EXPONENT = 5000


def shown(value: Any) -> str:
    """A value short enough for a one-line message."""
    if isinstance(value, Fraction | int) and not isinstance(value, bool):
        return f"{Decimal(value.numerator) / value.denominator:.10g}"
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else text[:57] + "..."


def exact(name: str, value: Number) -> Fraction:
    """The rational number meant by `value`; a float stands for its shortest decimal form."""
    refusal = ValueError(
        f"{name} must be a finite real number between -1e300 and 1e300, got {shown(value)}"
    )
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, bool):
        raise refusal
    try:
        if hasattr(value, "_mpf_"):
            sign, mantissa, exponent, _ = value._mpf_
            if (not mantissa and value != 0) or abs(exponent) > 10 * _MAX_EXPONENT:
                raise refusal
            number = (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)
        elif isinstance(value, numbers.Rational):
            number = Fraction(int(value.numerator), int(value.denominator))
        elif isinstance(value, str) and "/" in value:
            number = Fraction(value)
        elif isinstance(value, str | Decimal | numbers.Real):
            decimal = Decimal(str(value))
            if not decimal.is_finite() or abs(decimal.adjusted()) > _MAX_EXPONENT:
                raise refusal
            number = Fraction(decimal)
        else:
            raise refusal
    except (InvalidOperation, ValueError, ZeroDivisionError):
        raise refusal from None
    if abs(number) > 10**300:
        raise refusal
    return number


def integer(name: str, value: Any, least: int, most: int | float = math.inf) -> int:
    whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if not whole or not least <= value <= most:
        allowed = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
        raise ValueError(f"{name} must be an integer {allowed}, got {shown(value)}")
    return int(value)


def _entries(name: str, values: Any) -> list[Any]:
    if not isinstance(values, str | bytes | dict | set):
        try:
            return list(values)
        except TypeError:
            pass
    raise ValueError(f"{name} must be a sequence with one entry per state, got {shown(values)}")


def per_state(
    name: str, values: Iterable[Number], states: int | None = None
) -> tuple[Fraction, ...]:
    entries = _entries(name, values)
    if states is not None and len(entries) != states:
        raise ValueError(f"{name} must have one entry per state, {states}, got {len(entries)}")
    if not 2 <= len(entries) <= MAX_STATES:
        raise ValueError(
            f"{name} must have one entry for each of 2 to {MAX_STATES} states, got {len(entries)}"
        )
    return tuple(exact(f"{name}[{k}]", entry) for k, entry in enumerate(entries))


def offsets(mu: Iterable[Number] | None, states: int) -> tuple[Fraction, ...]:
    """The potentials at h = 0, which are zero by default."""
    return (Fraction(0),) * states if mu is None else per_state("mu", mu, states)


def tolerance(tol: Number, least: str, most: str) -> Fraction:
    """The limits are decimal strings, as the message shows them."""
    value = exact("tol", tol)
    if not Fraction(least) <= value <= Fraction(most):
        raise ValueError(f"tol must be from {least} to {most}, got {shown(tol)}")
    return value


def signs(grading: Iterable[int] | None, states: int) -> tuple[int, ...]:
    if grading is None:
        return (1,) * states
    entries = _entries("grading", grading)
    if len(entries) != states or any(
        isinstance(entry, bool) or not isinstance(entry, numbers.Real) or entry not in (1, -1)
        for entry in entries
    ):
        raise ValueError(
            f"grading must be +1 or -1 for each of the {states} states, got {shown(entries)}"
        )
    return tuple(1 if entry == 1 else -1 for entry in entries)


def anisotropy(delta: Number | None, grading: tuple[int, ...]) -> Fraction | None:
    """Δ of the XXZ chain, or None for a chain of permutations."""
    if delta is None:
        return None
    value = exact("delta", delta)
    if grading != (1, 1):
        got = f"{len(grading)} states" if len(grading) != 2 else f"grading = {grading}"
        raise ValueError(f"delta needs two states without grading, got {got}")
    if abs(value) > MAX_ANISOTROPY:
        raise RangeError(
            f"delta must be from -{MAX_ANISOTROPY} to {MAX_ANISOTROPY}, got {shown(value)}"
        )
    return value


def temperature(value: Number) -> Fraction:
    T = exact("T", value)
    if not 0 < T <= MAX_TEMPERATURE:
        raise RangeError(f"T must be positive and at most 1e100, got {shown(T)}")
    return T


def trotter_number(value: Any, T: Fraction, delta: Fraction | None = None) -> int:
    N = integer("N", value, 2, MAX_TROTTER_NUMBER)
    if N % 2:
        raise ValueError(f"N must be even, got {N}")
    least = 1 if delta is None else sn_one(abs(delta))
    if least >= N * T:
        raise RangeError(
            f"N*T must exceed {shown(least)}, or a vertex weight is not positive; "
            f"got N = {N}, T = {shown(T)}"
        )
    return N


def require_representable_field(T: Fraction, mu: tuple[Fraction, ...]) -> None:
    field = (max(mu) - min(mu)) / T
    if field > MAX_FIELD:
        raise RangeError(
            f"(max(mu) - min(mu))/T must be at most 1e8, got {shown(field)}; "
            "leave out the states that are frozen"
        )


def chain(
    T: Number, mu: Iterable[Number], grading: Iterable[int] | None, delta: Number | None
) -> tuple[Fraction, tuple[Fraction, ...], tuple[int, ...], Fraction | None]:
    """The four arguments that fix a chain and its temperature, each checked against the others."""
    T, potentials = temperature(T), per_state("mu", mu)
    grading = signs(grading, len(potentials))
    delta = anisotropy(delta, grading)
    require_representable_field(T, potentials)
    return T, potentials, grading, delta
