"""The ground state of the infinite XXZ chain, gapless and gapped, from TeNPy's iDMRG.

    pip install ".[tenpy]"
    python examples/tenpy_xxz.py

It writes the energy per site and the neighbours' correlations to tenpy_xxz.dat, as a user's script
would, and does not import this project. docs/xxz.md checks the file.
"""

import numpy as np
from tenpy.algorithms.dmrg import TwoSiteDMRGEngine
from tenpy.models.spins import SpinChain
from tenpy.networks.mps import MPS

DELTAS = (-0.5, 0.5, 2.0, 4.0)
BOND_DIMENSION = 64


def ground_state(delta: float) -> tuple[float, float, float]:
    """The energy per site, ⟨SᶻSᶻ⟩ and ⟨SˣSˣ⟩, each averaged over the unit cell of two sites."""
    chain = SpinChain({"L": 2, "S": 0.5, "Jz": delta, "bc_MPS": "infinite", "conserve": "Sz"})
    neel = MPS.from_lat_product_state(chain.lat, [["up"], ["down"]])
    options = {
        "trunc_params": {"chi_max": BOND_DIMENSION, "svd_min": 1e-10},
        "max_E_err": 1e-10,
        "max_S_err": 1e-4,
        "max_sweeps": 300,
    }
    _, state = TwoSiteDMRGEngine(neel, chain, options).run()

    def neighbours(left: str, right: str) -> float:
        return np.mean([state.expectation_value_term([(left, j), (right, j + 1)]) for j in (0, 1)])

    # With Sᶻ conserved, ⟨SˣSˣ⟩ = ⟨S⁺S⁻⟩/2.
    return np.mean(chain.bond_energies(state)), neighbours("Sz", "Sz"), neighbours("Sp", "Sm") / 2


if __name__ == "__main__":
    rows = [(delta, *ground_state(delta)) for delta in DELTAS]
    np.savetxt("tenpy_xxz.dat", rows, fmt="%.12g", header="delta energy szsz sxsx")
