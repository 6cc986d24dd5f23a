"""What a Fermi sea says about the chain."""

from __future__ import annotations

from typing import Any

import numpy as np

from nlie._ground.correlations import correlations, ferromagnet_correlations
from nlie._ground.fermi_sea import Sea
from nlie._ground.nesting import Nesting
from nlie._ground.quadrature import Array, Profile
from nlie._ground.response import response, velocities


def measure(sea: Sea, nesting: Nesting, gaps: list[float]) -> dict[str, Any]:
    """In the order of the nesting, with zeros for the empty states and levels."""
    empty = (0, len(gaps) - len(sea.levels))
    speeds = velocities(sea, gaps)
    probes = np.minimum([0.0, 0.5, 1.0, 2.0, 4.0, 1e100], sea.kernels.zone)
    return {
        # e = bond − μ₁ + ∫ a₁·ε₁⁻
        "binding": np.array([sea.binding(1, gaps).at(0.0) if sea.levels else 0.0]),
        "densities": np.pad(np.maximum(sea.densities, 0.0), empty),
        "fermi_points": np.pad(sea.fermi_points, empty),
        "velocities": np.pad(speeds, empty),
        "response": np.pad(response(sea, speeds), empty),
        "samples": np.array([each(probes) for each in dressed_energies(sea, nesting, gaps)]),
        "correlations": _correlations(sea, nesting),
    }


def _correlations(sea: Sea, nesting: Nesting) -> Array:
    if nesting.delta is None:
        return np.empty(0)
    if nesting.graded:
        return ferromagnet_correlations(nesting.delta, nesting.mean_square_spin)
    return correlations(sea)


def dressed_energies(sea: Sea, nesting: Nesting, gaps: list[float]) -> list[Profile]:
    occupied = len(sea.levels)
    if nesting.delta is not None and nesting.graded:
        return [Profile(gaps[0] - 2 * (1 + nesting.delta), ())]
    profiles = [sea.profile(n).combined(sea.energy_of(gaps)) for n in range(1, occupied + 1)]
    # Only the first empty level is bound by an occupied one, and none is beyond the odd state.
    for n, gap in enumerate(gaps[occupied:], start=occupied + 1):
        is_bound = n == occupied + 1 <= nesting.levels
        profiles.append(Profile(gap, sea.binding(occupied, gaps).terms if is_bound else ()))
    return profiles
