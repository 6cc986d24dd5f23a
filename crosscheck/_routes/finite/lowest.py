"""T = 0 on a chain too long to diagonalise: its lowest level, from the Bethe roots.

As for short chains, T = 0 is the limit from above. If g states share the lowest level, S is
(ln g)/L, the other values are averages over them, and χ is infinite if they differ in M.
"""

from __future__ import annotations

import math
from collections import Counter
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from crosscheck import direct
from crosscheck._models.chain import Model
from crosscheck._routes.failures import FAILURES, Refusal
from crosscheck._routes.finite.lowest_sectors import (
    BetheChain,
    Counts,
    Potentials,
    SectorLevel,
    lowest_sectors,
)
from crosscheck._routes.finite.short import chain_of, degeneracy_note, solvers_bond
from crosscheck._routes.results import Points, Progress, Results
from crosscheck._routes.routes import failure_of

_ROUNDING = 4 * math.ulp(1.0)  # of a few operations on doubles


class _Share(NamedTuple):
    """States of the lowest level that a symmetry relates."""

    level: SectorLevel
    populations: np.ndarray
    """Their mean."""
    mixed: list[list[int]]
    """The classes of states among which the populations vary."""


def solve(model: Model, points: Points, progress: Progress | None = None) -> Results:
    """A point whose lowest level is not established has the reason in its `failures`."""
    chain, parts = chain_of(model, int(model.sites or 0)), []
    for row, h in enumerate(points.h.tolist()):
        try:
            found = _at(model, chain, h)
        except FAILURES as error:
            found = failure_of(model, 1, [error])
        parts.append(([row], found))
        if progress:
            progress(row + 1, len(points))
    return Results.merged(len(points), parts)


def _at(model: Model, chain: direct.Chain, h: float) -> Results:
    if chain.ends_bind_holes:
        raise Refusal("the lowest level of the open t-J chain is not established")
    grading, delta = solvers_bond(chain)
    bethe = BetheChain(chain.sites, chain.periodic, grading, delta)
    fixed = chain.populations or (None,) * len(grading)
    potentials = _potentials(model, h, abs(chain.coupling), bethe, fixed)
    odd_ring = chain.periodic and chain.sites % 2 == 1

    if 1 not in grading or (bethe.delta or 0) <= -1:
        isotropic = delta is None or (bethe.delta == -1 and (chain.coupling < 0 or not odd_ring))
        shares = [_ferromagnet(bethe, potentials, fixed, isotropic)]
    elif delta is not None and chain.coupling < 0 and odd_ring:
        raise Refusal("the lowest level of an odd XX or XXZ ring with J < 0 is not established")
    elif grading.count(-1) > 1 and None in fixed:
        raise Refusal("the lowest level is not established with two or more fermionic states")
    else:
        sectors = lowest_sectors(bethe, potentials, fixed)
        shares = [_exchanged(bethe.level(counts), counts, potentials) for counts in sectors]
    return _averaged(model, chain, bethe, h, shares)


def _potentials(
    model: Model, h: float, unit: float, chain: BetheChain, fixed: tuple[int | None, ...]
) -> Potentials:
    mu, m = np.array(model.mu), np.array(model.moments)
    free = [state for state, n in enumerate(fixed) if n is None]
    with np.errstate(over="ignore", invalid="ignore"):
        top = max(free or [0], key=lambda state: (mu + h * m)[state])
        offset, zeeman = (mu[top] - mu) / unit, h * (m[top] - m) / unit
        if not np.isfinite(chain.sites * (abs(offset) + abs(zeeman))).all():
            raise Refusal("h or mu overflows; use a larger unit for J, h and mu")
    costs, rounding = offset + zeeman, _ROUNDING * (abs(offset) + abs(zeeman))
    classes: list[list[int]] = []
    for state in sorted(free, key=lambda state: costs[state]):
        for members in classes:
            tied = costs[state] - costs[members[0]] <= rounding[state] + rounding[members[0]]
            if tied and chain.grading[state] == chain.grading[members[0]]:
                members.append(state)
                break
        else:
            classes.append([state])
    return Potentials(costs, rounding, classes)


def _exchanged(level: SectorLevel, counts: Counts, potentials: Potentials) -> _Share:
    """A sector with all those that exchanges within the classes make of it."""
    populations, states, mixed = np.array(counts, dtype=float), level.states, []
    for members in potentials.classes:
        repeats = Counter(counts[state] for state in members).values()
        states *= math.factorial(len(members)) // math.prod(map(math.factorial, repeats))
        populations[members] = populations[members].mean()
        mixed += [members] if len(repeats) > 1 else []
    return _Share(level._replace(states=states), populations, mixed)


def _ferromagnet(
    chain: BetheChain, potentials: Potentials, fixed: tuple[int | None, ...], isotropic: bool
) -> _Share:
    """Every bond is at its lowest if all sites are in one state.

    If the chain is isotropic, so it is in the one symmetric state of every other sector. There
    ⟨SᶻSᶻ⟩ = ((n₁ − n₂)² − L)/4L(L − 1), whose mean over the sectors is 1/12.
    """
    L, populations = chain.sites, np.array([n or 0 for n in fixed], dtype=float)
    states, szsz, mixed = 1, Fraction(1, 4), []
    if potentials.classes:
        cheapest = potentials.classes[0]
        populations[cheapest] = L / len(cheapest)
        states, mixed = len(cheapest), [cheapest]
        if isotropic and len(cheapest) > 1:
            states, szsz = math.comb(L + len(cheapest) - 1, L), Fraction(1, 12)
    elif isotropic:
        szsz = Fraction(int(populations[0] - populations[1]) ** 2 - L, 4 * L * (L - 1))
    elif populations.max() < L:
        raise Refusal("for delta ≤ −1 the lowest level of this sector is not established")
    energy = Fraction(chain.delta or -1) * chain.bonds
    slope = (2 * szsz + Fraction(1, 2)) * chain.bonds
    return _Share(SectorLevel(energy, 0, states, float(energy), slope, 0), populations, mixed)


def _averaged(
    model: Model, chain: direct.Chain, bethe: BetheChain, h: float, shares: list[_Share]
) -> Results:
    L, unit, mu, m = chain.sites, abs(chain.coupling), np.array(model.mu), np.array(model.moments)
    states = sum(share.level.states for share in shares)

    def mean(values: Any) -> Any:
        return sum(each.level.states / states * v for each, v in zip(shares, values, strict=True))

    n = mean(share.populations for share in shares) / L
    bonds, error = mean(s.level.energy for s in shares), max(s.level.error for s in shares)
    with np.errstate(over="ignore", invalid="ignore"):
        terms = np.array([unit * (bonds / L), chain.constant / L, *(-n * mu), *(-n * h * m)])
        energy = terms.sum(), unit * error / L + _ROUNDING * abs(terms).sum()
    if not np.isfinite(energy).all():
        raise Refusal("the energy of the whole chain overflows; use a larger unit for J, h and mu")
    diverges = any(np.ptp(m[members]) > 0 for share in shares for members in share.mixed)
    diverges |= np.ptp([s.populations @ m for s in shares]) > _ROUNDING * L * abs(m).max()
    found = {
        "free_energy": energy,
        "energy": energy,
        "entropy": (math.log(states) / L, _ROUNDING * math.log(states) / L),
        "specific_heat": (0, 0),
        "magnetisation": (math.fsum(n * m), _ROUNDING * n @ abs(m)),
        "susceptibility": (math.inf if diverges else 0, 0),
        "densities": (n, _ROUNDING * n),
    }
    if chain.neighbours:
        # B = 4·SˣSˣ + Δ·(2·SᶻSᶻ + 1/2), and dE/dΔ is the sum of the bracket.
        delta, slope = bethe.delta or 0, mean(s.level.slope for s in shares) / bethe.bonds
        of_slope = max(s.level.slope_error for s in shares) / bethe.bonds + _ROUNDING * slope
        sxsx = math.copysign(1, chain.coupling) * (bonds / bethe.bonds - delta * slope) / 4
        of_bond = (error + _ROUNDING * abs(bonds)) / bethe.bonds
        found["szsz"] = (slope / 2 - 0.25, of_slope / 2 + _ROUNDING / 4)
        found["sxsx"] = (sxsx + 0.0, (of_bond + abs(delta) * of_slope) / 4)
    values, errors = ({name: [pair[i]] for name, pair in found.items()} for i in (0, 1))
    return Results.of("lowest-level", values, errors, notes=degeneracy_note(states, diverges))
