"""A named model's exact values, as a user gets them, entry by entry."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from crosscheck._models.named import model as named
from crosscheck._models.quantities import QUANTITIES
from crosscheck._sweep.sweep import sweep
from crosscheck._verify.families.agreement import SYMBOLS

_SYMBOLS = SYMBOLS | {
    "densities": "n",
    "chemical_potential": "μ",
    "compressibility": "∂n/∂μ",
    "potentials": "μ",
}

Entries = Mapping[str, tuple[Any, Any]]
"""Values and errors by symbol, such as "C" or "n_2"."""


def exact(T: ArrayLike, h: ArrayLike, model: str, route: str = "nlie", **options: Any) -> Entries:
    result = sweep(T, h, named(model, **options), route=route)
    if result.failures:
        raise ArithmeticError(result.failures[0].reason)
    entries = {}
    for name, symbol in _SYMBOLS.items():
        values, errors = getattr(result, name), getattr(result.errors, name)
        if values is not None and QUANTITIES[name].per_state:
            for state in range(values.shape[-1]):
                entries[f"{symbol}_{state + 1}"] = values[..., state], errors[..., state]
        elif values is not None:
            entries[symbol] = values, errors
    return entries
