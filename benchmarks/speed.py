"""Each solver against a baseline, at equal accuracy.

One rule holds for both sides of a row: the process is warm from another point, whatever does not
depend on the point may be tabulated, no result is cached, and the best of the repeats counts.
"""

from __future__ import annotations

import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

import bae
import crosscheck
import nlie
from benchmarks import against_tenpy, commands
from benchmarks.paper_method import Grid
from benchmarks.timing import Measurement, Rows, Table, Work, measure, require

MU = (0.3, 0.1, -0.15, -0.25)
MOMENTS = (1.5, 0.5, -0.5, -1.5)
# Moments, μ, grading and h.
CHAINS = {
    "SU(4)": (MOMENTS, None, None, 0.2),
    "SU(6)": ((2.5, 1.5, 0.5, -0.5, -1.5, -2.5), None, None, 0.1),
    "t-J": ((0.5, -0.5, 0), (0, 0, -1), (1, 1, -1), 0.1),
}
_SPACING = 0.14  # Of the FFT grids. It does not change their cost, and gives an error of 3e-9.


def fft_iteration() -> Work:
    """One Richardson step removes the error in 1/L² of the periodic grid."""
    short, long = (Grid(points * _SPACING / 2, points) for points in (1024, 2048))
    return lambda: (4 * long.ln_lambda(1, MU, 1e-8) - short.ln_lambda(1, MU, 1e-8)) / 3


def panels() -> Work:
    nlie.solve(1.3, (0.2, 0, 0, -0.1), tol=1e-8)
    return lambda: nlie.solve(1, MU, tol=1e-8).ln_lambda


def roots(refine: Any) -> Work:
    """Both start from nothing: finding the double-precision roots is under 1 % of the baseline."""

    def work() -> Fraction:
        found = bae.solve(32, 1, MU, digits=50, refine=refine).ln_lambda
        return int(found.man) * Fraction(2) ** found.exp  # Comparable in any precision.

    return work


def purification() -> Work:
    from examples.tenpy_purification import energy

    # The cheapest settings found that reach 1e-5; 224 does not.
    return lambda: energy(bond_dimension=240, step=0.25)


def energy_from_equations() -> Work:
    nlie.thermodynamics(1.3, 0.1, MOMENTS, tol=1e-5)
    return lambda: nlie.thermodynamics(1, 0, MOMENTS, tol=1e-5).energy


def all_quantities(solver: str, chain: str, T: float, tol: float | None = None) -> Work:
    moments, mu, grading, h = CHAINS[chain]
    thermodynamics = {"bae": bae, "nlie": nlie}[solver].thermodynamics
    thermodynamics(1.3 * T, 1.1 * h, moments, mu, grading=grading, tol=tol)
    return lambda: thermodynamics(T, h, moments, mu, grading=grading, tol=tol).specific_heat


def _temperatures(points: int) -> Any:
    return np.linspace(0.05, 2, points)


def separate_calls() -> Work:
    return lambda: [nlie.thermodynamics(T, 0.5, MOMENTS).specific_heat for T in _temperatures(100)]


def curve(points: int) -> Work:
    return lambda: nlie.thermodynamics(_temperatures(points), 0.5, MOMENTS).specific_heat


def swept(points: int) -> Work:
    return lambda: crosscheck.sweep(_temperatures(points), 0.5, "spin-3/2").specific_heat


def compared(points: int) -> Work:
    folder = tempfile.TemporaryDirectory()
    columns = _temperatures(points), np.full(points, 0.5), swept(points)()
    np.savetxt(Path(folder.name) / "C.dat", np.column_stack(columns), header="T h C")
    return lambda: crosscheck.compare_file(Path(folder.name) / "C.dat", "spin-3/2", tol=1e-8).passed


def _row(work: str, baseline: str, slow: Measurement, fast: Measurement) -> list[Any]:
    return [work, f"{baseline}: {slow}", fast, f"{slow.seconds / fast.seconds:.3g}"]


def _ln_lambda() -> Rows:
    exact = float(bae.extrapolate(1, MU).ln_lambda)
    slow, fast = measure(fft_iteration, repeats=10), measure(panels, repeats=200)
    require(max(abs(m.result - exact) for m in (slow, fast)) <= 1e-8, "ln Λ is not within 1e-8")
    yield _row("ln Λ to 1e-8", "the paper's FFT, with Richardson", slow, fast)


def _thermodynamics() -> Rows:
    for chain in ("SU(6)", "t-J"):
        slow = measure(all_quantities, "bae", chain, 0.1, 1e-9, repeats=2)
        fast = measure(all_quantities, "nlie", chain, 0.1, 1e-9, repeats=10)
        require(abs(slow.result - fast.result) <= 2e-9, "the two routes differ")
        yield _row(f"{chain} at T = 0.1, all quantities to 1e-9", "Bethe roots", slow, fast)


def _roots() -> Rows:
    slow, fast = measure(roots, "findroot"), measure(roots, "newton", repeats=20)
    require(abs(slow.result - fast.result) <= 2e-50, "the two refinements differ")
    yield _row("Bethe roots, N = 32, 50 digits", "`mpmath.findroot`", slow, fast)


def _su4_energy() -> Rows:
    exact = bae.thermodynamics(1, 0, MOMENTS).energy
    slow, fast = measure(purification, repeats=2), measure(energy_from_equations, repeats=100)
    require(max(abs(m.result - exact) for m in (slow, fast)) <= 1e-5, "e is not within 1e-5")
    yield _row("SU(4) energy at T = 1 to 1e-5", "TeNPy", slow, fast)


def _open_chain_row(
    work: str, baseline: str, slow: Measurement, fast: Measurement, accuracy: float
) -> list[Any]:
    energy, error = fast.result
    off = abs(slow.result - energy)
    require(error <= accuracy, f"the stated error {error:.1e} is above {accuracy:g}")
    require(off <= accuracy, f"TeNPy is off by {off:.1e}, which is above {accuracy:g}")
    return _row(f"{work} of 100 open sites, to {accuracy:g}", baseline, slow, fast)


def _open_ground() -> Rows:
    slow, fast = (
        measure(against_tenpy.dmrg, repeats=2),
        measure(against_tenpy.lowest_level, repeats=20),
    )
    yield _open_chain_row("ground-state energy", "DMRG", slow, fast, against_tenpy.GROUND_ACCURACY)


def _open_thermal() -> Rows:
    slow, fast = (
        measure(against_tenpy.purification, repeats=2),
        measure(against_tenpy.swept, repeats=2),
    )
    yield _open_chain_row(
        "energy at T = 0.1", "purification", slow, fast, against_tenpy.THERMAL_ACCURACY
    )


def _curve() -> Rows:
    slow, fast = measure(separate_calls, repeats=2), measure(curve, 100, repeats=3)
    require(np.allclose(slow.result, fast.result, rtol=0, atol=2e-9), "the curves differ")
    yield _row("a curve of 100 temperatures", "100 calls", slow, fast)


def _workers() -> Rows:
    slow, fast = (
        measure(commands.sweep, 1000, workers, repeats=2, wall=True) for workers in (1, 2)
    )
    require(slow.result == fast.result, "the sweeps differ")
    yield _row("1,000 points on two workers", "one worker", slow, fast)


def _cost_row(work: str, easy: Measurement, hard: Measurement) -> list[Any]:
    return [work, easy, hard, f"{hard.seconds / easy.seconds:.2g}"]


def _denser() -> Rows:
    for name, work in (("`nlie.thermodynamics`", curve), ("`sweep`", swept)):
        few, many = (measure(work, points, repeats=3) for points in (100, 10_000))
        # 9,999 steps hold 99 of 101 each.
        require(np.allclose(few.result, many.result[::101], rtol=0, atol=2e-9), "the curves differ")
        yield _cost_row(f"{name}: 100 and 10,000 temperatures", few, many)
    few, many = (measure(compared, points, repeats=3) for points in (100, 10_000))
    require(few.result and many.result, "a correct file fails")
    yield _cost_row("`compare_file`: 100 and 10,000 rows", few, many)


def _colder() -> Rows:
    for chain in ("SU(4)", "SU(6)"):
        warm, cold = (measure(all_quantities, "nlie", chain, T, repeats=3) for T in (1e-2, 1e-10))
        yield _cost_row(f"{chain} in a field: T = 0.01 and 1e-10", warm, cold)


TABLES = (
    Table(
        "Speed",
        ["work", "baseline", "qtm-suite", "ratio"],
        {
            "ln-lambda": _ln_lambda,
            "thermodynamics": _thermodynamics,
            "roots": _roots,
            "su4-energy": _su4_energy,
            "open-ground": _open_ground,
            "open-thermal": _open_thermal,
            "curve": _curve,
            "workers": _workers,
        },
    ),
    Table(
        "Denser and colder",
        ["work", "first", "second", "ratio"],
        {"denser": _denser, "colder": _colder},
    ),
)
