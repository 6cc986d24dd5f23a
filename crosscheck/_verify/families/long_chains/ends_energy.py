"""The energy of the ends at T = 0, from two unrelated sets of Bethe roots."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import bae
from crosscheck._verify.comparison import Comparison, agree
from crosscheck._verify.family import Case, Family, Scope

_LENGTHS = (12, 24, 48, 96)
_DEFAULT = ({"T": 0.1},)
_FULL = ({"T": 0.1, "delta": 0.5}, {"T": 0.1, "delta": -0.3})


def _from_levels(delta: float | None) -> tuple[float, float]:
    """The constant in E_L = L·e + constant + a/L, and its change from the shorter three lengths."""
    levels = [bae.lowest_level([L // 2] * 2, boundary="open", delta=delta) for L in _LENGTHS]
    energies = np.array([float(level.energy) for level in levels])
    terms = np.array([[1, L, 1 / L] for L in _LENGTHS])
    rough, fine = (np.linalg.solve(terms[k : k + 3], energies[k : k + 3])[0] for k in (0, 1))
    # The weights of the three energies add up to 10 in size.
    return fine, abs(fine - rough) + 10 * max(float(level.error) for level in levels)


def _from_ends(T: float, delta: float | None) -> tuple[float, float]:
    """At T = 0, the parabola that has the value, slope and curvature of −T·ln g at T."""
    ends = bae.ends(T, [0, 0], delta=delta, digits=4, derivatives=True)
    value = ends.shares["energy"] - T * ends.shares["specific_heat"] / 2
    return value, ends.errors["energy"] + T * ends.errors["specific_heat"] / 2


def cold_ends_against_levels(T: float, delta: float | None = None) -> Iterator[Comparison]:
    (cold, error), (warm, _) = (_from_ends(each, delta) for each in (T, 2 * T))
    levels, levels_error = _from_levels(delta)
    # What the parabola misses falls at least as T/ln²T, so it is about as large as its last change.
    tolerance = 2 * abs(cold - warm) + error + levels_error
    yield agree("energy of the ends", cold, levels, tolerance, ceiling=T / 10)


def _cases(scope: Scope) -> Iterator[Case]:
    for point in scope.select(_DEFAULT, _FULL):
        yield Case(cold_ends_against_levels, point)


ENDS_ENERGY = Family(
    key="ends-energy",
    title="Cold ends against the lowest levels",
    claim="""As $T$ falls, the free energy of a spin chain's ends, from the roots of the QTM, tends
        to their energy in the ground state, from the roots of the open chain itself.""",
    formula="lim_(T -> 0) (-T ln g) = lim_(L -> infinity) (E_L - L e)",
    method="""$-T ln g$ is continued to $T = 0$ along the parabola with its slope and curvature,
        once from $T$ and once from $2 T$. The lowest levels of 12 to 96 sites are fitted by
        $L e + "constant" + a slash L$, once without the longest and once without the shortest. The
        tolerance is twice the first change, plus the second and the solvers' errors. Its ceiling
        is $T slash 10$.""",
    sides=("roots of the QTM", "roots of the chain"),
    cases=_cases,
)
