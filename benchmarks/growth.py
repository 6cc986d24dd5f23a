"""How cost grows with the Trotter number, with 1/T, and with the number of points."""

from __future__ import annotations

import math
import tracemalloc

import bae
import nlie
from benchmarks import commands
from benchmarks.speed import MOMENTS, MU
from benchmarks.timing import Rows, Table, Work, measure


def roots(N: int) -> Work:
    return lambda: bae.solve(N, 1, MU).N


def allocated(N: int) -> Work:
    """Without the interpreter, whose fixed size would flatter the exponent."""

    def work() -> float:
        tracemalloc.start()
        bae.solve(N, 1, MU)
        return tracemalloc.get_traced_memory()[1] / 1e6

    return work


def _roots_rows() -> Rows:
    before = None
    for N in (64, 256, 1024):
        timed, memory = measure(roots, N, repeats=2), measure(allocated, N).result
        now = timed.seconds, memory
        powers = [f"{math.log(a / b, 4):.1f}" for a, b in zip(now, before or now, strict=True)]
        yield [N, timed, f"{memory:.3g} MB", *(powers if before else ["", ""])]
        before = now


def thermodynamics(T: float, h: float) -> Work:
    """The first call of a process, so building the operators is part of it."""
    return lambda: nlie.thermodynamics(T, h, MOMENTS)


def _temperature_rows() -> Rows:
    critical = nlie.critical_fields(MOMENTS).fields[2]
    for label, h, temperatures in (
        ("0", 0, (1e4, 1, 1e-2, 1e-10, 1e-30)),
        ("0.2", 0.2, (1, 1e-2, 1e-10)),
        ("h_c3", critical, (1e-4, 1e-10)),
    ):
        for T in temperatures:
            timed = measure(thermodynamics, T, h)
            found, errors, unit = timed.result, timed.result.errors, min(1, T)
            sizes = (
                errors.free_energy / max(1, abs(found.free_energy)),
                errors.entropy / max(unit, found.entropy),
                errors.specific_heat / max(unit, found.specific_heat),
                errors.magnetisation,
                errors.susceptibility / max(1, found.susceptibility),
            )
            yield [label, f"{T:g}", *(f"{size:.0e}" for size in sizes), timed]


def _size_rows() -> Rows:
    sweeps = [measure(commands.sweep, points, 2, wall=True) for points in (1000, 10_000)]
    comparisons = [measure(commands.comparison, sweep.result, wall=True) for sweep in sweeps]
    for name, (usual, large) in (("`qtm thermo`", sweeps), ("`qtm compare --out`", comparisons)):
        yield [name, usual, large, f"{large.seconds / usual.seconds:.1f}"]


TABLES = (
    Table(
        "Bethe roots against N",
        ["N", "time, peak memory", "allocated", "power of N: time", "memory"],
        {"trotter-number": _roots_rows},
    ),
    Table(
        "Accuracy and cost against T",
        ["h", "T", "f", "S", "C", "M", "χ", "time, peak memory"],
        {"temperature": _temperature_rows},
    ),
    Table(
        "Ten times the points",
        ["on two workers", "1,000 points", "10,000 points", "ratio"],
        {"commands": _size_rows},
    ),
)
