"""Each solver against a baseline, at equal accuracy."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

import bae
import nlie
from benchmarks import commands
from benchmarks.paper_method import Grid
from benchmarks.timing import Measurement, Work, measure, print_table, require

MU = (0.3, 0.1, -0.15, -0.25)
MOMENTS = (1.5, 0.5, -0.5, -1.5)
_CURVE = np.linspace(0.05, 2, 100)


def smallest_grid(exact: float, *, converged: bool) -> tuple[float, int]:
    """The half-length and the fewest points, in steps of 1024, that bring ln Λ within 1e-8.

    The errors of length and of spacing have opposite signs, so a grid tuned with the answer in
    hand can be too short and too coarse. A `converged` one also holds with twice the points.
    """
    for points in range(4096, 40_000, 1024):
        for spacing in (0.14, 0.15, 0.16):
            half_length = points * spacing / 2
            grids = (Grid(half_length, points * k) for k in ((1, 2) if converged else (1,)))
            if all(abs(grid.ln_lambda(1, MU, 1e-8) - exact) <= 1e-8 for grid in grids):
                return half_length, points
    raise SystemExit("benchmark invalid: no grid reaches 1e-8")


def fft_iteration(half_length: float, points: int) -> Work:
    grid = Grid(half_length, points)
    return lambda: grid.ln_lambda(1, MU, 1e-8)


def panels() -> Work:
    """The process is warm from another point. No result is cached, so every repeat is new."""
    nlie.solve(1.3, (0.2, 0, 0, -0.1), tol=1e-8)
    return lambda: nlie.solve(1, MU, tol=1e-8).ln_lambda


def roots(refine: Any) -> Work:
    """Both start from nothing: finding the double-precision roots is under 1 % of the baseline."""

    def work() -> Fraction:
        found = bae.solve(32, 1, MU, digits=50, refine=refine).ln_lambda
        return int(found.man) * Fraction(2) ** found.exp  # Pickling would round an mpf.

    return work


def purification() -> Work:
    from examples.tenpy_purification import energy

    # The cheapest settings found that reach 1e-5; 224 does not.
    return lambda: energy(bond_dimension=240, step=0.25)


def energy_from_equations() -> Work:
    nlie.thermodynamics(1.3, 0.1, MOMENTS, tol=1e-5)
    return lambda: nlie.thermodynamics(1, 0, MOMENTS, tol=1e-5).energy


def separate_calls() -> Work:
    return lambda: [nlie.thermodynamics(T, 0.5, MOMENTS).specific_heat for T in _CURVE]


def one_curve() -> Work:
    return lambda: nlie.thermodynamics(_CURVE, 0.5, MOMENTS).specific_heat


def _row(work: str, baseline: str, slow: Measurement, fast: Measurement, goal: float) -> list[Any]:
    ratio = slow.seconds / fast.seconds
    verdict = "" if ratio >= goal else ", **missed**"
    return [work, f"{baseline}: {slow}", fast, f"{ratio:.3g}", f"{goal:g}{verdict}"]


def _rows() -> Iterator[list[Any]]:
    exact = float(bae.extrapolate(1, MU).ln_lambda)
    fast = measure(panels, repeats=200)
    require(abs(fast.result - exact) <= 1e-8, "ln Λ is not within 1e-8")
    for kind, converged in (("converged", True), ("whose errors cancel", False)):
        grid = smallest_grid(exact, converged=converged)
        slow = measure(fft_iteration, *grid, repeats=5)
        yield _row("ln Λ to 1e-8", f"FFT on {grid[1]} points, {kind}", slow, fast, 100)

    slow, fast = measure(roots, "findroot"), measure(roots, "newton", repeats=20)
    require(abs(slow.result - fast.result) <= 2e-50, "the two refinements differ")
    yield _row("Bethe roots, N = 32, 50 digits", "`mpmath.findroot`", slow, fast, 100)

    exact = bae.thermodynamics(1, 0, MOMENTS).energy
    slow, fast = measure(purification, repeats=2), measure(energy_from_equations, repeats=100)
    require(max(abs(m.result - exact) for m in (slow, fast)) <= 1e-5, "e is not within 1e-5")
    yield _row("SU(4) energy at T = 1 to 1e-5", "TeNPy", slow, fast, 300)

    slow, fast = measure(separate_calls, repeats=3), measure(one_curve, repeats=3)
    require(np.allclose(slow.result, fast.result, rtol=0, atol=2e-9), "the curves differ")
    yield _row("a curve of 100 temperatures", "100 calls", slow, fast, 2)

    slow, fast = (measure(commands.sweep, 1000, workers, repeats=2) for workers in (1, 2))
    require(slow.result == fast.result, "the sweeps differ")
    yield _row("1,000 points on two workers", "one worker", slow, fast, 1.7)


def main() -> None:
    print_table("Speed", ["work", "baseline", "qtm-suite", "ratio", "goal"], _rows())
