"""The two ways in which a route may give no value. Any other exception is a fault, and goes up."""

from __future__ import annotations

import bae
import nlie


class Refusal(ValueError):
    """The point lies outside the range of the route."""


class NoConvergence(ArithmeticError):
    """A search of the route's own did not reach its goal."""


REFUSALS = (Refusal, bae.RangeError, nlie.RangeError)
FAILURES = (*REFUSALS, NoConvergence, bae.ConvergenceError, nlie.ConvergenceError)


def reason_of(error: Exception) -> str:
    text = " ".join(str(error).split())
    return text if isinstance(error, REFUSALS) else f"{type(error).__name__}: {text}"
