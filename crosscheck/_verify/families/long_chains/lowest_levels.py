"""The level that the Bethe roots give is the lowest of its sector, with the right degeneracy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from typing import Any

import mpmath
import numpy as np

import bae
from crosscheck import direct
from crosscheck._models.chain import family
from crosscheck._models.named import model as named
from crosscheck._routes.finite import lowest, short
from crosscheck._routes.results import Points
from crosscheck._verify.comparison import Comparison, agree, exactly, worst
from crosscheck._verify.families.agreement import SYMBOLS
from crosscheck._verify.family import Case, Family, Scope

_T_J = [1, 1, -1]
_DIGITS = 30
_FIELDS = np.linspace(0, 2.5, 11)


def _against_matrices(
    sectors: Sequence[Sequence[int]], boundary: str, **bond: Any
) -> Iterator[Comparison]:
    energies, degeneracies = [], []
    for counts in sectors:
        roots = bae.lowest_level(counts, boundary=boundary, **bond)
        matrix = direct.lanczos(counts, boundary == "periodic", **bond, count_states=True)
        name, errors = str(tuple(counts)), roots.error + matrix.error
        energies.append(agree(name, float(roots.energy), matrix.energy, errors, ceiling=1e-10))
        degeneracies.append(exactly(name, roots.degeneracy, matrix.degeneracy))
    yield worst("E", energies)
    yield worst("degeneracy", degeneracies)


def every_sector(L: int, q: int, boundary: str, **bond: Any) -> Iterator[Comparison]:
    """One of each set of sectors that differ by the names of the bosonic states."""
    bosons = list(bond.get("grading", [1] * q)).count(1)
    sectors = [
        (*counts, L - sum(counts))[:q]
        for counts in combinations_with_replacement(range(L + 1), bosons)
        if sum(counts) == L or (sum(counts) < L and bosons < q)
    ]
    yield from _against_matrices(sectors, boundary, **bond)


def one_sector(counts: Sequence[int], boundary: str, **bond: Any) -> Iterator[Comparison]:
    yield from _against_matrices([counts], boundary, **bond)


def lowest_of_all_sectors(
    model: str, L: int, boundary: str, **options: Any
) -> Iterator[Comparison]:
    chain = named(model, sites=L, boundary=boundary, **options)
    points = Points(0 * _FIELDS, _FIELDS)
    roots, matrix = lowest.solve(chain, points), short.averages(chain, L, points)
    for name in ("energy", "magnetisation", "entropy", *family(chain).quantities):
        errors = roots.errors[name] + matrix.errors[name]
        rows = zip(_FIELDS, roots.values[name], matrix.values[name], errors, strict=True)
        comparisons = (agree(f"h = {h:g}", *row, ceiling=1e-10) for h, *row in rows)
        yield worst(SYMBOLS[name], comparisons)


def free_fermions(L: int, fermions: int, boundary: str) -> Iterator[Comparison]:
    """The Bethe side fills no orbitals: these are sorted, and the lowest are summed."""
    mp = mpmath.MPContext()
    mp.dps = _DIGITS + 10
    counts, j = (L - fermions, fermions), range(L)

    def filled(turns: list[Any]) -> Any:
        return mp.fsum(sorted(2 * mp.cospi(turn) for turn in turns)[:fermions])

    if boundary == "periodic":
        # Jordan and Wigner: an even number of flipped spins is antiperiodic.
        spins = filled([mp.mpf(2 * n + 1 - fermions % 2) / L for n in j])
        graded = filled([mp.mpf(2 * n) / L for n in j]) + L - 2 * fermions
    else:
        spins = filled([mp.mpf(n + 1) / (L + 1) for n in j])
        graded = filled([mp.mpf(n) / L for n in j]) + L - 1 - 2 * fermions
    bonds: dict[str, Any] = {"XX": ({"delta": 0}, spins), "sl(1|1)": ({"grading": (1, -1)}, graded)}
    for name, (bond, exact) in bonds.items():
        level = bae.lowest_level(counts, boundary=boundary, digits=_DIGITS, **bond)
        errors = level.error + 8 * L * mp.eps
        yield agree(f"E of {name}", mp.mpf(level.energy), exact, errors, ceiling=2 * 10.0**-_DIGITS)


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    ring: dict[str, Any] = {"boundary": "periodic"}
    chain: dict[str, Any] = {"boundary": "open"}
    yield Case(every_sector, {"L": 6, "q": 4} | ring)
    yield Case(every_sector, {"L": 6, "q": 3} | chain)
    yield Case(every_sector, {"L": 6, "q": 3, "grading": _T_J} | ring)
    yield Case(every_sector, {"L": 8, "q": 2, "delta": 3} | chain)
    yield Case(every_sector, {"L": 9, "q": 2, "delta": -0.4} | ring)
    yield Case(one_sector, {"counts": [8, 3, 1]} | ring)
    yield Case(lowest_of_all_sectors, {"model": "spin-1", "L": 7} | ring)
    yield Case(lowest_of_all_sectors, {"model": "xxz", "L": 8, "delta": 0.5} | chain)
    yield Case(free_fermions, {"L": 101, "fermions": 40} | ring)
    yield Case(free_fermions, {"L": 100, "fermions": 50} | chain)
    if scope.full:
        for boundary in (ring, chain):
            yield Case(every_sector, {"L": 9, "q": 5} | boundary)
            yield Case(every_sector, {"L": 12, "q": 3} | boundary)
            for delta in (-0.9, 0.5, 1.000000001, 2):
                yield Case(every_sector, {"L": 14, "q": 2, "delta": delta} | boundary)
            yield Case(free_fermions, {"L": 1000, "fermions": 333} | boundary)
        yield Case(every_sector, {"L": 11, "q": 3, "grading": _T_J} | ring)
        for counts in ([7, 5, 2], [12, 3, 1], [9, 2, 2, 1], [15, 2, 1, 1], [10, 9]):
            yield Case(one_sector, {"counts": counts} | ring)
        yield Case(one_sector, {"counts": [3, 2, 11], "grading": _T_J} | ring)
        yield Case(lowest_of_all_sectors, {"model": "spin-orbital", "L": 10} | ring)
        yield Case(lowest_of_all_sectors, {"model": "t-J", "L": 10, "filling": 0.8} | ring)


LOWEST_LEVELS = Family(
    key="lowest-levels",
    title="Lowest levels against matrices and free fermions",
    claim="""The Bethe roots of a ring or an open chain give the lowest level of a sector, not an
        excited one, and its degeneracy. In a field they give the lowest of all sectors.""",
    formula=r"""E = Delta dot "bonds" - 2 sum_j (Delta + cos k_j) = min "spec" H""",
    method="""Every sector of a short chain, and some of longer ones, is written as a matrix in the
        basis of configurations, whose lowest states Lanczos's method finds and counts. The lowest
        of all sectors is held against the full spectrum in eleven fields. The tolerance is the sum
        of the error estimates, with a ceiling of $10^(-10)$. Long XX and sl(1|1) chains are held
        to 30 digits against the sum of their lowest orbitals.""",
    sides=("Bethe roots", "exact"),
    cases=_cases,
)
