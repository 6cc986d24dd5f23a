"""The ground-state energy of the open Heisenberg chain of 100 sites, from TeNPy's DMRG.

    pip install ".[tenpy]"
    python examples/tenpy_dmrg.py 200    # converged
    python examples/tenpy_dmrg.py 16     # not converged

Each run writes the total energy to tenpy_dmrg<BOND DIMENSION>.dat, as a user's script would. It
does not import this project. docs/tutorial.md checks both files.
"""

import sys

import numpy as np
from tenpy.algorithms.dmrg import TwoSiteDMRGEngine
from tenpy.models.spins import SpinChain
from tenpy.networks.mps import MPS

SITES = 100


def ground_state_energy(bond_dimension: int) -> float:
    chain = SpinChain({"L": SITES, "S": 0.5, "bc_MPS": "finite", "conserve": "Sz"})
    neel = MPS.from_lat_product_state(chain.lat, [["up"], ["down"]])
    options = {
        "chi_list": {0: min(bond_dimension, 32), 2: bond_dimension},  # the first sweeps are rough
        "trunc_params": {"svd_min": 1e-10},
        "max_E_err": 1e-11,
        "max_sweeps": 10,
        "max_trunc_err": None,  # a small bond dimension is not to stop the run
    }
    _, state = TwoSiteDMRGEngine(neel, chain, options).run()
    # ⟨H⟩ of the final state is an upper bound; the last Lanczos energy is from before truncating.
    return float(chain.H_MPO.expectation_value(state))


if __name__ == "__main__":
    chi = int(sys.argv[1])
    row = [SITES, ground_state_energy(chi)]
    np.savetxt(f"tenpy_dmrg{chi}.dat", [row], fmt="%.15g", header="L E_total")
