"""The figures of docs/xxz-equations.md: python -m benchmarks.xxz_equations

Each cost is the least CPU time of three runs, each of which builds its own matrices. The baseline
is the Heisenberg chain without `delta`, at the same T and fraction of the saturation field.
"""

from __future__ import annotations

import time

import numpy as np
from numpy.typing import ArrayLike

import nlie
from nlie._numerics.memory import STORE_BYTES, make_room

SPIN = (0.5, -0.5)
ANISOTROPIES = (0.5, 1 + 1e-9, 2, 20)
CASES: dict[str, tuple[ArrayLike, float]] = {
    "T = 1, half the saturation field": (1, 0.5),
    "T = 0.04, half the saturation field": (0.04, 0.5),
    "T = 2e-6, half the saturation field": (2e-6, 0.5),
    "T = 2e-6, no field": (2e-6, 0),
    "100 T from 0.1 to 10, half the saturation field": (np.geomspace(0.1, 10, 100), 0.5),
}
TEMPERATURES = (1, 0.6, 0.4, 0.3, 0.2, 0.1, 0.04, 0.02, 2e-3, 2e-6)


def seconds(T: ArrayLike, fraction: float, delta: float | None) -> float:
    h, times = fraction * (4 if delta is None else 2 + 2 * delta), []
    for _ in range(3):
        make_room(STORE_BYTES)
        start = time.process_time()
        nlie.thermodynamics(T, h, SPIN, delta=delta)
        times.append(time.process_time() - start)
    return min(times)


def coldest(delta: float, h: float) -> float | None:
    """The last of `TEMPERATURES` before the first that is refused."""
    reached = None
    for T in TEMPERATURES:
        try:
            nlie.thermodynamics(T, h, SPIN, delta=delta)
        except nlie.ConvergenceError:
            break
        reached = T
    return reached


def main() -> None:
    print(f"The Heisenberg chain's time, and the ratios to it at Δ = {ANISOTROPIES}")
    for name, case in CASES.items():
        baseline = seconds(*case, None)
        ratios = ", ".join(f"{seconds(*case, delta) / baseline:.1f}" for delta in ANISOTROPIES)
        print(f"  {name}: {1e3 * baseline:.0f} ms; {ratios}")
    print("The coldest T that is reached at h = 0 and at h = 0.4")
    for delta in (-0.1, -0.7, -1.5):
        print(f"  Δ = {delta}: {coldest(delta, 0)} and {coldest(delta, 0.4)}")


if __name__ == "__main__":
    main()
