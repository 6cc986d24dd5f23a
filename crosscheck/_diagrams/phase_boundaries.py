"""The phase boundaries of the spin-orbital model at g_S = 1, as plain data."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

import nlie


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
