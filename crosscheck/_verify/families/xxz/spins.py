"""The solvers' results for H = Σ (SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) − h·Σ Sᶻ.

Their own bond term is twice this one, plus Δ/2. So they are called at 2T and with doubled moments.
Each quantity is a pair of its value and its error.
"""

from __future__ import annotations

import math
from types import ModuleType
from typing import Any

import numpy as np

import nlie
from crosscheck._verify.families.values import Entries

_MOMENTS = (1.0, -1.0)


def thermal(delta: float, T: Any, h: float, solver: ModuleType = nlie, **options: Any) -> Entries:
    """`solver` is `nlie` or `bae`."""
    result = solver.thermodynamics(
        2 * np.asarray(T, dtype=float), h, _MOMENTS, delta=delta, **options
    )

    def read(name: str, factor: float = 1.0, offset: float = 0.0) -> tuple[Any, Any]:
        value, error = (np.asarray(getattr(x, name), dtype=float) for x in (result, result.errors))
        return factor * value + offset, factor * error

    return {
        "f": read("free_energy", 0.5, -delta / 4),
        "e": read("energy", 0.5, -delta / 4),
        "S": read("entropy"),
        "C": read("specific_heat"),
        "M": read("magnetisation", 0.5),
        "χ": read("susceptibility", 0.5),
        "⟨S^z S^z⟩": read("szsz"),
        "⟨S^x S^x⟩": read("sxsx"),
    }


def ground(delta: float, h: float) -> Entries:
    """From the linear equations at T = 0. C/T is πc/3v, with c = 1, or 0 where there is a gap."""
    state = nlie.ground_state((h, -h), delta=delta)
    errors, v = state.errors, state.velocities[0] / 2
    slope = math.pi / (3 * v) if v else 0.0
    return {
        "e": (state.energy / 2 - delta / 4, errors.energy / 2),
        "M": (state.densities[0] - 0.5, errors.densities[0]),
        "χ": (2 * state.dn_dmu[0][0], 2 * errors.dn_dmu[0][0]),
        "C/T": (slope, slope * errors.velocities[0] / (2 * v) if v else 0.0),
        "⟨S^z S^z⟩": (state.szsz, errors.szsz),
        "⟨S^x S^x⟩": (state.sxsx, errors.sxsx),
    }


def coldest(delta: float, T: float, h: float, power: float, **options: Any) -> Entries:
    """The thermal values at T, with errors that reach their limits for T → 0.

    A correction that falls as T^power has 1/(10^power − 1) of its last step left, from 10·T to T.
    Twice that allows for a logarithm.
    """
    temperatures = np.array([10 * T, T])
    found = thermal(delta, temperatures, h, **options)
    found["C/T"] = found["C"][0] / temperatures, found["C"][1] / temperatures
    share = 2 / (10**power - 1)
    return {
        name: (cold, errors[1] + share * (abs(warm - cold) + errors.sum()))
        for name, ((warm, cold), errors) in found.items()
    }
