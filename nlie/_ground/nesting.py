"""From potentials or populations to the order of the states, and the gaps between them.

In a graded chain, fermionic states prefer each other's company as a ferromagnet does, so only the
one of the largest μ is occupied. Supersymmetry turns any bosonic state into that one at the cost of
the difference of their μ alone, so the bosonic states below it are empty. The nesting ends with it.

The XXZ chain with Δ ≤ −1 is a ferromagnet too, and is nested as two fermionic states.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from nlie._arguments import RangeError, anisotropy, descending, per_state, real_number
from nlie._ground.fermi_points import SeaSolver
from nlie._ground.kernels import Kernels
from nlie._ground.populations import SMALLEST_FERMIONIC_GAP, fermionic_potential, gaps_for_densities
from nlie._ground.quadrature import Array

# Densities typed with ten digits count as adding up to 1.
_SUM_ROUNDING = 1e-9
# A state this dilute lies 1e-11 from its threshold, which is about what the rounding of μ resolves.
_DILUTE = 1e-6


@dataclass(frozen=True)
class Nesting:
    mu: tuple[float, ...]
    grading: tuple[int, ...] | None
    order: tuple[int, ...]
    """Indices into `mu`: the states that may be occupied, then the others, by descending μ."""
    gaps: list[float]
    """Between successive states of `order`."""
    levels: int
    """How many of the gaps lie between states that may be occupied."""
    fermionic_shares: dict[int, float]
    """How the fermionic states of the largest μ share their sites."""
    neglected: float | None = None
    """How far a bosonic state lies above the fermionic one, if too little to resolve."""
    delta: float | None = None
    mean_square_spin: float = 0.25
    """In a ferromagnet of two states, that of the Sᶻ per site of the whole chain."""
    targets: dict[tuple[int, ...], float] = field(default_factory=dict)
    """The densities that were asked for, each of a group of states."""

    def miss(self, densities: Array) -> float:
        """How far `densities`, in the order of the nesting, lie from those asked for."""
        found = self.shares @ densities
        misses = (abs(found[list(group)].sum() - n) for group, n in self.targets.items())
        return float(max(misses, default=0.0))

    @property
    def bond(self) -> float:
        """The energy of a bond between two sites in the first state of `order`."""
        if self.delta is not None:
            return self.delta
        # Without a bosonic state, that state is fermionic.
        return 1.0 if self.levels else -1.0

    @property
    def graded(self) -> bool:
        return self.grading is not None

    @property
    def shares(self) -> Array:
        """The matrix from densities in the order of the nesting to those of the states."""
        matrix = np.eye(len(self.mu))[:, self.order]
        for state, share in self.fermionic_shares.items():
            matrix[state, self.levels] = share
        return matrix


def nesting_of(
    mu: Iterable[float] | None,
    grading: Iterable[int] | None,
    densities: Iterable[float] | None,
    filling: float | None,
    delta: float | None,
) -> tuple[Nesting, SeaSolver]:
    """The arguments of `ground_state`, checked, and a solver that keeps what a search has found."""
    if densities is not None and (mu is not None or filling is not None):
        raise ValueError("densities fix the state: give neither mu nor filling with them")
    given = per_state("mu", mu) if densities is None else per_state("densities", densities)
    signs = _signs(grading, len(given))
    delta = anisotropy(delta, signs or (1,) * len(given))
    solver = SeaSolver() if delta is None or delta <= -1 else SeaSolver(Kernels(delta))
    if delta is not None and delta <= -1:
        signs = (-1, -1)

    if densities is not None:
        nesting = _by_densities(given, signs, solver)
        square = (given[0] - given[1]) ** 2 / 4
    elif filling is not None:
        return _by_filling(given, signs, real_number("filling", filling), solver), solver
    else:
        nesting = _by_potentials(given, signs)
        # Without a field, the spin points in every direction alike.
        square = 1 / 12 if given[0] == given[1] else 1 / 4
    return replace(nesting, delta=delta, mean_square_spin=square), solver


def _signs(grading: Iterable[int] | None, count: int) -> tuple[int, ...] | None:
    signs = (1.0,) if grading is None else per_state("grading", grading, count)
    if not set(signs) <= {1, -1}:
        raise ValueError(f"grading must be a sign, 1 or -1, for each state, got {signs}")
    return tuple(map(int, signs)) if -1 in signs else None


def _bosonic_and_fermionic(
    values: tuple[float, ...], grading: tuple[int, ...] | None
) -> tuple[list[int], list[int]]:
    """The states of each kind, by descending value."""
    fermionic = [state for state in descending(values) if grading and grading[state] < 0]
    return [state for state in descending(values) if state not in fermionic], fermionic


def _gaps(mu: Sequence[float], order: Sequence[int]) -> list[float]:
    return [mu[upper] - mu[lower] for upper, lower in pairwise(order)]


def _by_potentials(mu: tuple[float, ...], grading: tuple[int, ...] | None) -> Nesting:
    bosonic, fermionic = _bosonic_and_fermionic(mu, grading)
    if not fermionic:
        return Nesting(mu, None, tuple(bosonic), _gaps(mu, bosonic), len(mu) - 1, {})
    heights = {state: mu[state] - mu[fermionic[0]] for state in bosonic}
    above = [state for state in bosonic if heights[state] >= SMALLEST_FERMIONIC_GAP]
    neglected = max(
        (each for each in heights.values() if 0 <= each < SMALLEST_FERMIONIC_GAP), default=None
    )
    order = tuple(dict.fromkeys([*above, fermionic[0], *descending(mu)]))
    highest = [state for state in fermionic if mu[state] == mu[fermionic[0]]]
    shares = dict.fromkeys(highest, 1 / len(highest))
    return Nesting(mu, grading, order, _gaps(mu, order), len(above), shares, neglected)


def _by_filling(
    mu: tuple[float, ...], grading: tuple[int, ...] | None, filling: float, solver: SeaSolver
) -> Nesting:
    bosonic, fermionic = _bosonic_and_fermionic(mu, grading)
    if not (bosonic and fermionic):
        raise ValueError(
            "filling is the density of the bosonic states: grading must have both signs"
        )
    if not 0 <= filling <= 1:
        raise ValueError(f"filling is a fraction of the sites, from 0 to 1, got {filling}")
    if not _DILUTE <= filling <= 1 - _DILUTE:
        raise RangeError(
            f"at T = 0, filling must be {_DILUTE:g} or more from 0 and 1, got {filling}"
        )
    found = fermionic_potential([mu[state] for state in bosonic], filling, solver)
    moved = (
        value - mu[fermionic[0]] + found if state in fermionic else value
        for state, value in enumerate(mu)
    )
    return replace(_by_potentials(tuple(moved), grading), targets={tuple(bosonic): filling})


def _by_densities(
    densities: tuple[float, ...], grading: tuple[int, ...] | None, solver: SeaSolver
) -> Nesting:
    if abs(sum(densities) - 1) > _SUM_ROUNDING:
        raise ValueError(f"densities must add up to 1, got {densities}")
    if min(densities) < 0:
        raise ValueError(f"densities must not be negative, got {densities}")
    if min(densities) < _DILUTE:
        raise RangeError(
            f"at T = 0, densities must be {_DILUTE:g} or more, got {densities}: leave out a state "
            "that is empty"
        )
    bosonic, fermionic = _bosonic_and_fermionic(densities, grading)
    fermionic_density = sum(densities[state] for state in fermionic)
    nested = np.array(
        [densities[state] for state in bosonic] + [fermionic_density] * bool(fermionic)
    )
    gaps = (
        gaps_for_densities(nested / nested.sum(), solver, graded=bool(fermionic)) if bosonic else []
    )
    depths = (0.0 - np.cumsum([0.0, *gaps])).tolist()
    mu = tuple(
        depths[bosonic.index(state) if state in bosonic else -1] for state in range(len(densities))
    )
    order = (*bosonic, *fermionic)
    shares = {state: densities[state] / fermionic_density for state in fermionic}
    # The gaps themselves are kept: differences of the μ would round the small ones.
    nesting = Nesting(mu, grading, order, gaps + [0.0] * len(fermionic[1:]), len(gaps), shares)
    return replace(nesting, targets={(k,): n / sum(densities) for k, n in enumerate(densities)})
