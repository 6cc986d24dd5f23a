"""What `tol` means for each quantity, and what it is by default."""

from __future__ import annotations

from typing import Any

import numpy as np

from nlie._thermal.quantities import ALL_QUANTITIES

WARM = 0.05
"""Below this T the Fermi edges are narrow, and each digit of the derivatives costs much more."""
WARM_TOL, _COLD_TOL, _FREE_ENERGY_TOL = 1e-9, 1e-6, 1e-10


def allowed_error(name: str, value: Any, T: Any, moment_span: float, tol: float | None) -> Any:
    """The absolute error to aim at. `T` broadcasts against `value`."""
    quantity = ALL_QUANTITIES[name]
    default = _FREE_ENERGY_TOL if name == "free_energy" else np.where(T < WARM, _COLD_TOL, WARM_TOL)
    # The spin-orbital moments span up to 3.
    unit = (
        np.minimum(1.0, T)
        if quantity.vanishes_with_T
        else max(1.0, moment_span / 3) ** quantity.moment_power
    )
    return (tol or default) * np.maximum(unit, np.abs(value))
