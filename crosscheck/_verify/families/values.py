"""A named model's exact values, by the routes that give them to a user."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crosscheck._models.chain import Model, infinite
from crosscheck._models.named import model as named
from crosscheck._models.quantities import QUANTITIES
from crosscheck._routes import routes
from crosscheck._routes.results import Points, Results
from crosscheck._sweep.sweep import sweep
from crosscheck._verify.families.agreement import SYMBOLS
from crosscheck._verify.family import NotApplicable

Entries = dict[str, tuple[Any, Any]]
"""Values and errors by symbol, such as "C" or "n_2"."""


def exact(T: ArrayLike, h: ArrayLike, model: str, route: str = "nlie", **options: Any) -> Entries:
    result = sweep(T, h, named(model, **options), route=route)
    if result.failures:
        raise ArithmeticError(result.failures[0].reason)
    entries = {}
    for name, row in QUANTITIES.items():
        symbol, values, errors = SYMBOLS[name], getattr(result, name), getattr(result.errors, name)
        if values is not None and row.per_state:
            for state in range(values.shape[-1]):
                entries[f"{symbol}_{state + 1}"] = values[..., state], errors[..., state]
        elif values is not None:
            entries[symbol] = values, errors
    return entries


def one_point(T: float, h: float) -> Points:
    return Points(np.array([T], float), np.array([h], float))


def bulk_of(finite: Model, points: Points) -> Results:
    """The infinite chain, by the integral equations."""
    found = routes.solve(infinite(finite), points, "nlie")
    if reason := next(filter(None, found.failures), ""):
        raise (NotApplicable if found.refused.any() else ArithmeticError)(reason)
    return found
