"""Two results side by side: the tolerance is the sum of their errors, and the ceiling is here."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crosscheck._models.quantities import ALWAYS, COLD, QUANTITIES
from crosscheck._verify.comparison import Comparison, agree, agree_relatively, severity

LN_LAMBDA_CEILING = 1e-11
QUANTITY_CEILING = 2e-9
"""Each side aims at 1e-9 × max(1, |value|)."""
_COLD_CEILING = 2e-6
"""Below `COLD`, `nlie` aims at 1e-6 instead."""

SYMBOLS = {name: row.symbol for name, row in QUANTITIES.items()} | {
    # Records are not confined to ASCII, as the terminal's tables are.
    "susceptibility": "χ",
    "densities": "n",
    "chemical_potential": "μ",
    "compressibility": "∂n/∂μ",
    "potentials": "μ",
    # Only the solvers give these two.
    "dn_dmu": "∂n/∂μ",
    "dn_dT": "∂n/∂T",
}


def ln_lambda_ceiling(ln_lambda: Any) -> float:
    """Beyond |ln Λ| = 50 it grows in proportion: a double has no more digits to give."""
    return LN_LAMBDA_CEILING * max(1, abs(float(ln_lambda)) / 50)


def same_ln_lambda(quantity: str, left: Any, right: Any, **more: Any) -> Comparison:
    """Two results, each with a `ln_lambda` and an `error`, agree."""
    rounding = sys.float_info.epsilon * abs(float(right.ln_lambda))
    errors = float(left.error) + float(right.error) + rounding
    ceiling = ln_lambda_ceiling(right.ln_lambda)
    return agree(quantity, left.ln_lambda, right.ln_lambda, errors, ceiling=ceiling, **more)


def same_ratio(roots: Any, matrix: Any, ceiling: float) -> Comparison:
    """The results of `bae.correlation` and `direct.sector_ratio` agree, relative to their size."""
    errors = (roots.errors.ratio + matrix.error) / abs(matrix.ratio)
    return agree_relatively("Λ₁/Λ₀", complex(roots.ratio), matrix.ratio, errors, ceiling=ceiling)


def same_quantity(
    name: str, left: Any, right: Any, accuracy: float = QUANTITY_CEILING, least: float = 1
) -> Comparison:
    """Two thermodynamic results agree in one quantity, or in the worst of its entries.

    The ceiling is accuracy × max(least, |value|).
    """
    columns = (np.ravel(getattr(s, name)) for s in (left, right, left.errors, right.errors))
    comparisons = (
        agree(
            f"n_{state}" if name == "densities" else SYMBOLS[name],
            one,
            other,
            error + other_error,
            ceiling=accuracy * max(least, abs(other)),
        )
        for state, (one, other, error, other_error) in enumerate(zip(*columns, strict=True), 1)
    )
    return max(comparisons, key=severity)


def same_thermodynamics(
    T: float, left: Any, right: Any, names: Sequence[str] = (*ALWAYS, "dn_dmu", "dn_dT")
) -> Iterator[Comparison]:
    """One comparison for each quantity, at any temperature.

    S and C vanish with T, so their ceiling does too: at T = 1e-30 it must still pin C/T.
    """
    accuracy = _COLD_CEILING if T < COLD else QUANTITY_CEILING
    for name in names:
        least = min(T, 1) if name in QUANTITIES and QUANTITIES[name].vanishes_with_T else 1
        yield replace(same_quantity(name, left, right, accuracy, least), quantity=SYMBOLS[name])


def same_neighbours(left: Any, right: Any) -> Iterator[Comparison]:
    """Two results for the XXZ chain agree in the correlations of neighbouring spins."""
    for name, symbol in (("szsz", "⟨S^z S^z⟩"), ("sxsx", "⟨S^x S^x⟩")):
        yield replace(same_quantity(name, left, right), quantity=symbol)
