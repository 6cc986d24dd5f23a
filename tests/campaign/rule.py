"""How a value is judged against its witness, and the accuracy that the solvers promise."""

import math
from collections.abc import Callable
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

DISAGREEMENT, UNDERSTATED, WIDE = "disagreements", "understated errors", "wide errors"
REFUSAL = "refusals"
FAULTS = DISAGREEMENT, REFUSAL, UNDERSTATED, WIDE

EPSILON = np.finfo(float).eps
THERMAL = ("free_energy", "energy", "entropy", "specific_heat", "magnetisation", "susceptibility")
AVERAGES, RESPONSES = (*THERMAL, "densities"), ("dn_dmu", "dn_dT")
NEIGHBOURS = ("szsz", "sxsx")

TELLING = 1e-3
"""A point counts only if a relative error of this size in any of its values would have shown."""


class OutsideStatedRange(Exception):
    """A refusal that the manual announces. Such a point is no fault, and does not count."""


@contextmanager
def where_stated(is_stated, kind, words):
    try:
        yield
    except kind as error:
        if is_stated and words in str(error):
            raise OutsideStatedRange(str(error)) from error
        raise


class Kind(NamedTuple):
    weight: int
    """How often it is drawn, in about a thousand points."""
    draw: Callable
    """From a random generator to the keywords of `examine`."""
    examine: Callable
    """Yields a `Comparison` for each value."""
    is_independent: bool | Callable = True
    """Whether the witness shares no solver with the side under test; it may depend on the point."""


class Estimate(NamedTuple):
    value: Any
    error: Any


class Comparison(NamedTuple):
    what: str
    faults: list[tuple[str, str]]
    deviation: float
    """The difference over the two stated errors together. Above 1 it is a fault."""
    relative_error: float
    """The stated error of the side under test, over its scale."""
    ceiling: float = 0.0
    """Over the same scale. Where no accuracy is promised, the wider of the two errors."""


def held(what, found, witness, accuracy, scale=None):
    """Two estimates, entry by entry. Each error has the ceiling `accuracy`·`scale`.

    The scale is max(1, |value|) by default. A difference beyond the two errors is an understated
    error, and beyond the two ceilings as well a disagreement. If `accuracy` is None, nothing is
    promised but that the errors are honest.
    """
    scale = np.maximum(1, _size(witness.value)) if scale is None else scale
    difference, own, other, scale = np.broadcast_arrays(
        _size(found.value - witness.value), _size(found.error), _size(witness.error), scale
    )
    is_promised = accuracy is not None
    accuracy = accuracy if is_promised else float(_ratio(np.maximum(own, other), scale).max())
    errors, ceiling, faults = own + other, accuracy * scale, []
    deviation, width = _ratio(difference, errors), _ratio(np.maximum(own, other), ceiling)
    if deviation.max() > 1:
        k = deviation.argmax()
        fault = UNDERSTATED if difference.flat[k] <= 2 * ceiling.flat[k] else DISAGREEMENT
        faults.append((fault, f"{what}: off by {difference.flat[k]:.2e} ± {errors.flat[k]:.2e}"))
    if is_promised and width.max() > 1:
        k = width.argmax()
        stated = f"errors {own.flat[k]:.2e} and {other.flat[k]:.2e}"
        faults.append((WIDE, f"{what}: {stated}, ceiling {ceiling.flat[k]:.2e}"))
    return Comparison(
        what, faults, float(deviation.max()), float(_ratio(own, scale).max()), float(accuracy)
    )


def required(what, holds):
    faults = [] if holds else [(DISAGREEMENT, f"not so: {what}")]
    return Comparison(what, faults, 0.0 if holds else math.inf, 0.0)


def _size(value):
    return np.asarray(abs(value), dtype=float)


def _ratio(size, allowed):
    """0/0 is 0. A NaN is infinite, so that it never passes."""
    with np.errstate(all="ignore"):
        return np.where((size == 0) & (allowed >= 0), 0, np.fmin(size / allowed, math.inf))


def ln_lambda(result):
    return Estimate(result.ln_lambda, result.error)


def quantity(result, name, index=...):
    """Of a result that has `errors`. A failed point of a sweep is raised."""
    if failures := getattr(result, "failures", ()):
        raise RuntimeError(failures[0].reason)
    return Estimate(*(np.asarray(getattr(each, name))[index] for each in (result, result.errors)))


def quantities(result, index=...):
    names = [
        *AVERAGES,
        *(name for name in RESPONSES + NEIGHBOURS if getattr(result, name, None) is not None),
    ]
    return {name: quantity(result, name, index) for name in names}


def default_tol(T):
    return 1e-9 if T >= 0.05 else 1e-6


def scale_of(name, value, T):
    """S and C vanish with T, so their errors must too."""
    return np.maximum(min(1, T) if name in ("entropy", "specific_heat") else 1, abs(value))


def same_quantities(found, witness, T, accuracy, remark=""):
    """Those that both have, by name. No tol binds ∂n/∂μ and ∂n/∂T: they may lose two digits."""
    for name in filter(witness.__contains__, found):
        allowed = min(100 * accuracy, 0.1) if name in RESPONSES else accuracy
        scale = scale_of(name, witness[name].value, T)
        yield held(name + remark, found[name], witness[name], allowed, scale)
