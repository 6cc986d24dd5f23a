"""The stated errors of the open Heisenberg chain in docs/open-chains.md, and what they cost.

Run it as: python -m benchmarks.open_chains
"""

import time

import numpy as np

import crosscheck
from crosscheck._models.quantities import THERMAL

TEMPERATURES = (0.5, 0.25, 0.1, 0.05)


def main() -> None:
    chain = crosscheck.model("heisenberg", sites=100, boundary="open")
    for label, T in (("one point at T = 0.1", 0.1), ("50 from 0.1 to 2", np.geomspace(0.1, 2, 50))):
        start = time.process_time()
        crosscheck.sweep(T, model=chain)
        print(f"100 sites, {label}: {time.process_time() - start:.1f} s of CPU time")

    print("| sites |", " | ".join(f"T = {T}" for T in TEMPERATURES), "|")
    for sites in (32, 100, 400):
        chain = crosscheck.model("heisenberg", sites=sites, boundary="open")
        errors = crosscheck.sweep(TEMPERATURES, model=chain).errors
        largest = np.max([getattr(errors, name) for name in THERMAL], axis=0)
        print(f"| {sites} |", " | ".join(f"{error:.0e}" for error in largest), "|")


if __name__ == "__main__":
    main()
