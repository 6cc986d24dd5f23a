"""The open Heisenberg chain of 100 sites, cooled to T = 0.1 by TeNPy's purification.

    pip install ".[tenpy]"
    python examples/tenpy_cooling.py

It writes β and the total energy to tenpy_open100.dat, as a user's script would, and does not
import this project. docs/tutorial.md checks the file.
"""

from collections.abc import Iterator

import numpy as np
from tenpy.algorithms.purification import PurificationTEBD
from tenpy.models.spins import SpinChain
from tenpy.networks.purification_mps import PurificationMPS

SITES = 100
BETAS = range(1, 11)
STEPS = 3  # fourth-order Trotter steps from one β to the next
TRUNCATION = {"chi_max": 320, "svd_min": 5e-8}


def energies() -> Iterator[float]:
    """The total energy at each β, from |β⟩ = exp(−βH/2)|β = 0⟩."""
    chain = SpinChain({"L": SITES, "S": 0.5, "bc_MPS": "finite", "conserve": "Sz"})
    state = PurificationMPS.from_infiniteT(chain.lat.mps_sites(), unit_cell_width=SITES)
    engine = PurificationTEBD(state, chain, {"trunc_params": TRUNCATION})
    step = BETAS.step / 2 / STEPS
    engine.calc_U(4, step, type_evo="imag")
    for _ in BETAS:
        for _ in range(STEPS):
            engine.evolve(1, step)
            # The gates are not unitary. They spoil the canonical form, on which both the
            # truncation and `bond_energies` rely.
            state.canonical_form()
        yield float(np.sum(chain.bond_energies(state)))


if __name__ == "__main__":
    rows = [(SITES, beta, energy) for beta, energy in zip(BETAS, energies(), strict=True)]
    np.savetxt(f"tenpy_open{SITES}.dat", rows, fmt="%.12g", header="L beta E_total")
