"""The open Heisenberg chain of 100 sites, by TeNPy and by this project.

TeNPy conserves Sᶻ, and takes the cheapest settings
found that reach the accuracy, with no further sweep or run to show that they do. Building its
model is not timed. This project's side gives its error as well, which must meet the same accuracy.
"""

from __future__ import annotations

from typing import Any

import numpy as np

import bae
import crosscheck
from benchmarks.timing import Work

SITES, T = 100, 0.1
GROUND_ACCURACY = 1e-10
"""Of the total energy."""
THERMAL_ACCURACY = 1e-6
"""Of the energy per site."""


def _chain() -> Any:
    from tenpy.models.spins import SpinChain

    return SpinChain({"L": SITES, "S": 0.5, "bc_MPS": "finite", "conserve": "Sz"})


def dmrg(bond_dimensions: tuple[int, ...] = (16, 32, 64, 128, 192), lanczos_steps: int = 8) -> Work:
    """One two-site sweep, there and back, for each bond dimension.

    No run of four sweeps reached the accuracy, nor did five that end at 160 with six steps.
    """
    from tenpy.algorithms.dmrg import TwoSiteDMRGEngine
    from tenpy.networks.mps import MPS

    chain = _chain()

    def work() -> float:
        state = MPS.from_lat_product_state(chain.lat, [["up"], ["down"]])
        options = {
            "trunc_params": {"svd_min": 1e-10},
            "lanczos_params": {"N_max": lanczos_steps},
            "diag_method": "lanczos",
            "combine": True,
        }
        engine = TwoSiteDMRGEngine(state, chain, options)
        for bond_dimension in bond_dimensions:
            engine.trunc_params["chi_max"] = bond_dimension
            engine.sweep()
        return float(chain.H_MPO.expectation_value(state))

    return work


def lowest_level() -> Work:
    """S·S = P/2 − 1/4 on each bond."""
    bae.lowest_level([20, 20], boundary="open")

    def work() -> tuple[float, float]:
        found = bae.lowest_level([SITES // 2] * 2, boundary="open")
        return float(found.energy) / 2 - (SITES - 1) / 4, float(found.error) / 2

    return work


def purification(order: Any = "4_opt", steps: int = 9, least_schmidt_value: float = 2e-6) -> Work:
    """Trotter steps of this order take |β = 0⟩ to |β⟩ = exp(−βH/2)|β = 0⟩.

    Their error dominates: eight steps miss the accuracy by a third.
    """
    from tenpy.algorithms.purification import PurificationTEBD
    from tenpy.networks.purification_mps import PurificationMPS

    chain, step = _chain(), 1 / (2 * T * steps)

    def work() -> float:
        state = PurificationMPS.from_infiniteT(chain.lat.mps_sites(), unit_cell_width=SITES)
        options = {"trunc_params": {"chi_max": 256, "svd_min": least_schmidt_value}}
        engine = PurificationTEBD(state, chain, options)
        engine.calc_U(order, step, type_evo="imag")
        for _ in range(steps):
            engine.evolve(1, step)
            state.canonical_form()  # The gates are not unitary.
        return float(np.sum(chain.bond_energies(state))) / SITES

    return work


def swept() -> Work:
    crosscheck.sweep(1.3 * T, 0, crosscheck.model("heisenberg", sites=SITES + 20, boundary="open"))
    chain = crosscheck.model("heisenberg", sites=SITES, boundary="open")

    def work() -> tuple[float, float]:
        found = crosscheck.sweep(T, 0, chain)
        return float(found.energy), float(found.errors.energy)

    return work
