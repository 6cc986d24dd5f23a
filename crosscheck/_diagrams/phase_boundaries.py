"""The phase boundaries of the spin-orbital model at g_S = 1 and of the XXZ chain, as data."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

import nlie
from crosscheck._models.xxz import MAX_DELTA


def phase_boundaries(
    widest: float = 3.0, progress: Callable[[int, int], None] | None = None
) -> dict[str, Any]:
    """`g_tau` from 0 to `widest`, with the three `fields` and their `errors` at each."""
    # h_c2 has a cusp at g_τ = 1 and h_c3 one at 0, both with the power 2/3: crowd the points there.
    below = (1 - np.cos(np.pi * np.arange(21) / 20)) / 2
    above = widest ** (np.arange(1, 17) ** 2 / 16**2)
    couplings = [*below.tolist(), *above.tolist()]
    results = []
    for g_tau in couplings:
        results.append(nlie.critical_fields(nlie.spin_orbital(1, g_tau)))
        if progress:
            progress(len(results), len(couplings))
    return {
        "g_tau": couplings,
        "fields": [result.fields for result in results],
        "errors": [result.errors for result in results],
    }


def xxz_boundaries(least: float = -2.0, most: float = 4.0) -> dict[str, Any]:
    """The `saturation` field and the `gap` at each `delta`, for spins with J = 1.

    Each is a list of values, and has its errors in `saturation_errors` and `gap_errors`.
    """
    # The saturation field is straight on either side of Δ = −1, and the gap bends most near 1.5.
    deltas = [max(least, -MAX_DELTA), -1.0, 0.0, 1.0]
    deltas += (1 + (min(most, MAX_DELTA) - 1) * (np.arange(1, 41) / 40) ** 2).tolist()
    rows = []
    for delta in deltas:
        # The solver's bond term is twice that of the spins, so their moments are doubled too.
        result = nlie.critical_fields((1, -1), delta=delta)
        rows.append([*(*result.fields, 0.0)[:2], *(*result.errors, 0.0)[:2]])
    names = ("saturation", "gap", "saturation_errors", "gap_errors")
    return {"delta": deltas, **dict(zip(names, np.transpose(rows).tolist(), strict=True))}
