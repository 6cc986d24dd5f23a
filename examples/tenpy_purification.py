"""The energy of the SU(4) chain H = Σ P from TeNPy's purification, checked against the exact one.

    pip install ".[tenpy]"
    python examples/tenpy_purification.py 320    # passes
    python examples/tenpy_purification.py 64     # is caught

Each run writes tenpy_chi<BOND DIMENSION>.csv, which `qtm compare FILE --tol 1e-5` reads.
"""

import argparse
import math
from collections.abc import Iterable, Iterator

import numpy as np
from tenpy.algorithms.purification import PurificationTEBD
from tenpy.linalg import np_conserved as npc
from tenpy.models.lattice import Chain
from tenpy.models.model import NearestNeighborModel
from tenpy.networks.purification_mps import PurificationMPS
from tenpy.networks.site import Site

import crosscheck

TEMPERATURES = (4.0, 2.0, 4 / 3, 1.0)
TOLERANCE = 1e-5


def su4_chain() -> NearestNeighborModel:
    """The infinite chain, with the numbers of three of the four states as conserved charges."""
    charges = npc.LegCharge.from_qflat(npc.ChargeInfo([1, 1, 1]), np.eye(4, 3, dtype=int))
    site = Site(charges, sort_charge=True)
    permutation = npc.Array.from_ndarray(
        np.einsum("ad,bc->abcd", np.eye(4), np.eye(4)),
        [site.leg, site.leg, site.leg.conj(), site.leg.conj()],
        labels=["p0", "p1", "p0*", "p1*"],
    )
    lattice = Chain(2, site, bc="periodic", bc_MPS="infinite")
    return NearestNeighborModel(lattice, [permutation, permutation])


def energies(temperatures: Iterable[float], bond_dimension: int, step: float) -> Iterator[float]:
    """The energy per site at each of the falling temperatures, from |β⟩ = exp(−βH/2)|β = 0⟩.

    The imaginary time β/2 advances in fourth-order Trotter steps of at most `step`.
    """
    chain = su4_chain()
    state = PurificationMPS.from_infiniteT(chain.lat.mps_sites(), "infinite", unit_cell_width=2)
    truncation = {"chi_max": bond_dimension, "svd_min": 1e-10}
    engine = PurificationTEBD(state, chain, {"trunc_params": truncation})

    def evolve(order: int, steps: int, size: float) -> None:
        engine.calc_U(order, size, type_evo="imag")
        engine.evolve(steps, size)

    beta = 0.0
    for T in temperatures:
        time, beta = (1 / T - beta) / 2, 1 / T
        steps = math.ceil(round(time / step, 9))
        evolve(4, steps, time / steps)
        # The gates are not unitary and spoil the canonical form, on which `bond_energies` relies:
        # it would be off by 1e-3. Gates of length zero restore the form.
        evolve(2, 2, 0.0)
        yield float(np.mean(chain.bond_energies(state)))


def energy(bond_dimension: int, step: float, T: float = 1.0) -> float:
    """The energy per site at one temperature."""
    return next(energies([T], bond_dimension, step))


def main() -> int:
    parser = argparse.ArgumentParser(description="TeNPy's SU(4) energy against the exact one.")
    parser.add_argument("bond_dimension", type=int)
    parser.add_argument("--step", type=float, default=0.125, help="of the imaginary time")
    options = parser.parse_args()

    found = list(energies(TEMPERATURES, options.bond_dimension, options.step))
    title = f"TeNPy purification, bond dimension {options.bond_dimension}, step {options.step}"
    path = f"tenpy_chi{options.bond_dimension}.csv"
    table = np.column_stack([TEMPERATURES, found])
    np.savetxt(path, table, fmt="%.12g", delimiter=",", header=f"{title}\nT,energy")

    agreement = crosscheck.compare_file(path, "SU(4)", tol=TOLERANCE)
    print(agreement)
    return 0 if agreement.passed else 1


if __name__ == "__main__":
    raise SystemExit(main())
