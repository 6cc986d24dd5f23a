"""Which solution of a ring's equations is the lowest level of a sector.

The candidates have consecutive quantum numbers, about any centres, in any multiplet that reaches
into the sector. Shifting the centres is the same as twisting the ring. With all centres at zero,
every element of H off the diagonal can be made negative. By Perron and Frobenius that state then
lies below every level of its sector, whatever the twist, and so bounds all multiplets above it.
If the populations allow those centres, it is the lowest level itself, and is unique.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import linalg

from bae._chain import multiplets
from bae._chain.equations import ChainEquations
from bae._chain.multiplets import Counts
from bae._chain.newton import RoughState, solve
from bae._errors import RangeError

# Energies per site that are closer than this are told apart in multiprecision.
_CLOSE = 1e-13
# The share of its quadratic estimate by which a candidate is taken to lie above the bound, at
# least. The true share nears 1 as the ring grows, and the tests hold it above 0.8 on small ones.
_LEAST_SHARE = 0.5
# A solution costs about (roots + 100)² µs, and a ring is given a minute.
_MOST_WORK = 6e7


class Candidate(NamedTuple):
    state: RoughState
    copies: int
    """The states in the sector that it stands for, with its mirror image."""


class RingSearch:
    """`lowest` has the candidates that double precision cannot tell from the lowest."""

    def __init__(self, sector: ChainEquations) -> None:
        self._sector, self._work = sector, 0.0
        self._found: list[RoughState] = []
        self._ceiling = math.inf
        self.bound = solve(sector)
        self._visit(self.bound)
        copies = {sector.counts: 1}
        frustrated = any(free % 2 for free in sector.vacancies)
        if frustrated and len(sector.counts) > 2:
            copies |= self._t_j_multiplets() if sector.fermionic else self._young_shapes()
        self.lowest = [
            Candidate(state, copies[state.equations.counts] * (1 + any(state.equations.centres)))
            for state in self._found
            if state.energy <= self._ceiling
        ]

    def _young_shapes(self) -> dict[Counts, int]:
        counts = self._sector.counts
        waiting, seen, too_high = multiplets.raised(counts), {counts}, list[Counts]()
        while waiting:
            waiting.remove(shape := min(waiting))
            seen.add(shape)
            if any(multiplets.dominates(shape, other) for other in too_high):
                continue
            if self._visit(self._solve(replace(self._sector, counts=shape))):
                waiting |= multiplets.raised(shape) - seen
            else:
                too_high.append(shape)
        shapes = {s.equations.counts for s in self._found if s.energy <= self._ceiling}
        return {shape: multiplets.kostka_number(shape, counts) for shape in shapes}

    def _t_j_multiplets(self) -> dict[Counts, int]:
        copies: dict[Counts, int] = {}
        for tower in multiplets.t_j_towers(self._sector.counts):
            for (up, down, holes), states in tower:
                counts = (up, down, holes) if holes else (up, down)
                if counts != self._sector.counts:
                    copies[counts] = states
                    if not self._visit(self._solve(ChainEquations(counts, True, holes > 0))):
                        break
        return copies

    def _visit(self, bound: RoughState) -> bool:
        """Solves a multiplet's candidates that may be lowest. False if its bound is too high."""
        if bound.energy > self._ceiling:
            return False
        for centres, rise, start in _ranked(bound):
            if bound.energy + _LEAST_SHARE * rise > self._ceiling:
                break
            twisted = replace(bound.equations, centres=centres)
            state = self._solve(twisted, start) if any(centres) else bound
            self._found.append(state)
            margin = _CLOSE * twisted.sites * max(1, float(twisted.delta))
            self._ceiling = min(self._ceiling, state.energy + margin)
        return True

    def _solve(self, equations: ChainEquations, start: np.ndarray | None = None) -> RoughState:
        self._work += (sum(equations.sizes) + 100) ** 2
        if self._work > _MOST_WORK:
            raise RangeError(
                f"the ring with the populations {self._sector.counts} has too many candidates for "
                "its lowest level; an open chain has one, and so has a ring whose populations "
                "are all even or all odd"
            )
        return solve(equations, start)


def _ranked(bound: RoughState) -> Iterator[tuple[tuple[float, ...], float, np.ndarray]]:
    """Centres, one of each mirror pair, by their estimated rise above the bound; and their roots.

    A level with v vacancies has its centre at one of −v/2, 1 − v/2, …, v/2.
    """
    vacancies = bound.equations.vacancies
    if not any(free % 2 for free in vacancies):
        yield (0.0,) * len(vacancies), 0.0, bound.k
        return
    choices = [(-0.5, 0.5) if v % 2 else (-1.0, 0.0, 1.0) if v else (0.0,) for v in vacancies]
    centres = np.array([c for c in product(*choices) if c > tuple(-x for x in c)])
    stiffness, tangents = _response(bound)
    rises = np.einsum("ia,ab,ib->i", centres, stiffness, centres) / 2
    for row in np.argsort(rises):
        yield tuple(centres[row].tolist()), rises[row], bound.k + tangents @ centres[row]


def _response(bound: RoughState) -> tuple[np.ndarray, np.ndarray]:
    """∂²E/∂c_a∂c_b and ∂k/∂c_a at the centres c = 0.

    With the Jacobian J and Jᵀλ = ∂E/∂k, the first is ∂k/∂c_a · ∂(∂E/∂k − Jᵀλ)/∂c_b at fixed λ.
    """
    equations, k, step = bound.equations, bound.k, 1e-6
    factors = linalg.lu_factor(equations.linearised(k)[1])
    on_level = np.repeat(np.eye(len(equations.sizes)), equations.sizes, axis=0)
    tangents = linalg.lu_solve(factors, 2 * np.pi * on_level)
    multipliers = linalg.lu_solve(factors, equations.gradient(k), trans=1)
    forces = [
        equations.gradient(moved) - multipliers @ equations.linearised(moved)[1]
        for moved in k + step * tangents.T
    ]
    return np.array(forces) @ tangents / step, tangents
