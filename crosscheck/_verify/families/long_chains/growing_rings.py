"""As a ring grows, its lowest level meets the integral equations of the infinite chain.

    E/L = e − (π/6L²)·Σ_a v_a + …

Each gapless level a of the nesting has the central charge 1 and its own velocity v_a. The
populations are all even, or odd for the t-J chain's electrons, so that no ring is frustrated.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy.interpolate import barycentric_interpolate

import bae
import nlie
from crosscheck._core.style import COLOURS, new_figure
from crosscheck._models.named import model as named
from crosscheck._routes.finite import lowest
from crosscheck._routes.unit_chain import UnitChain
from crosscheck._verify.comparison import Comparison, agree
from crosscheck._verify.families.values import one_point
from crosscheck._verify.family import Case, Family, Plot, Scope
from crosscheck._verify.record import Record

_SIZES = np.array([3, 5, 7, 9, 11])  # of the rings, in units of the case's populations
_WEIGHTS = 20  # the extrapolation from these sizes amplifies an error by less than this
_ROUNDING = 4 * math.ulp(1.0)


def _rings(cell: Sequence[int], sizes: np.ndarray, **bond: Any) -> tuple[np.ndarray, ...]:
    """The lengths, and E/L with its error."""
    levels = [bae.lowest_level([size * n for n in cell], **bond) for size in sizes.tolist()]
    L = sizes * sum(cell)
    energies = np.array([float(level.energy) for level in levels]) / L
    return L, energies, np.array([float(level.error) for level in levels]) / L + _ROUNDING


def _infinite(cell: Sequence[int], **bond: Any) -> tuple[float, float, float, float]:
    """e without the potentials that hold the populations, and Σ v, each with its error."""
    densities = np.divide(cell, sum(cell))
    state = nlie.ground_state(densities=densities.tolist(), **bond)
    energy = state.energy + float(densities @ state.mu)
    # The sum is stationary in the potentials, so their errors do not enter.
    error = state.errors.energy + _ROUNDING * max(map(abs, state.mu))
    return energy, error, sum(state.velocities), sum(state.errors.velocities)


def _limit(L: np.ndarray, values: np.ndarray, errors: np.ndarray) -> tuple[float, float]:
    """A polynomial in 1/L² at zero. Its error is what the shortest ring adds to it."""
    # SciPy multiplies the nodes in a random order, which would change the last digit of a record.
    x = 1 / L**2
    best, rough = (float(barycentric_interpolate(x[n:], values[n:], 0, rng=0)) for n in (0, 1))
    return best, abs(best - rough) + _WEIGHTS * errors.max()


def power_series(cell: Sequence[int], **bond: Any) -> Iterator[Comparison]:
    """With Fermi points that are finite, E/L is a series in 1/L²."""
    L, energies, errors = _rings(cell, _SIZES, **bond)
    energy, energy_error, velocity, velocity_error = _infinite(cell, **bond)
    limit, error = _limit(L, energies, errors)
    yield agree("e", limit, energy, error + energy_error, ceiling=1e-9)
    scale = 6 * L**2 / np.pi
    terms = scale * (energy - energies)
    limit, error = _limit(L, terms, scale * (errors + energy_error))
    data = {"L": L.tolist(), "ratio": (terms / velocity).tolist()} if velocity > 0 else {}
    yield agree("Σ c·v", limit, velocity, error + velocity_error, ceiling=1e-5, data=data)


def central_charge(q: int, L: int) -> Iterator[Comparison]:
    """At equal populations a marginal operator adds A/ln³(L/L₀) to c = q − 1, with L₀ near 1.

    The term that is left is estimated from the ring of half the length with L₀ = 1, and doubled.
    """
    lengths, energies, errors = _rings([1] * q, np.array([L // 2, L]) // q)
    energy, energy_error, velocities, _ = _infinite([1] * q)
    scale = 6 * lengths**2 / np.pi / (velocities / (q - 1))
    half, whole = scale * (energy - energies)
    marginal = 2 * abs(half - whole) / ((math.log(L) / math.log(L / 2)) ** 3 - 1)
    tolerance = marginal + scale[1] * (errors[1] + energy_error)
    yield agree("c", whole, q - 1, tolerance, ceiling=0.03 * (q - 1))


def in_a_field(model: str, L: int, h: float, **options: Any) -> Iterator[Comparison]:
    """Two states, in the lowest of all sectors.

    The ring can choose its M only in steps of 1/L. It takes the nearest, at a cost of δM²/2χ.
    """
    ring = named(model, sites=L, **options)
    found, unit = lowest.solve(ring, one_point(0, h)), UnitChain.of(ring)
    mu = np.add(unit.mu, np.multiply(unit.moments, h / unit.K))
    state = nlie.ground_state(mu.tolist(), **unit.options)
    density = found.values["densities"][0, 0]
    (velocity,), response = state.velocities, state.dn_dmu[0][0]
    yield agree("n_1", density, state.densities[0], (0.5 + 2 / L) / L, ceiling=1 / L)
    excess = (density - state.densities[0]) ** 2 / (2 * response) - math.pi * velocity / (6 * L**2)
    # The next terms are δM times the change of either of these with M, which is of order one.
    tolerance = unit.K * (state.errors.energy + 4 / L**3) + found.errors["energy"][0]
    expected = unit.K * (state.energy + excess) + unit.c
    yield agree("e", found.values["energy"][0], expected, tolerance, ceiling=5 / L**3)


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    yield Case(power_series, {"cell": [12, 4]})
    yield Case(power_series, {"cell": [12, 6, 2]})
    yield Case(power_series, {"cell": [11, 5, 6], "grading": [1, 1, -1]})
    yield Case(power_series, {"cell": [10, 6], "delta": -0.6})
    yield Case(power_series, {"cell": [12, 4], "delta": 2})
    yield Case(central_charge, {"q": 2, "L": 128})
    yield Case(in_a_field, {"model": "heisenberg", "L": 100, "h": 1.0})
    if scope.full:
        yield Case(power_series, {"cell": [16, 10, 6, 2]})
        yield Case(power_series, {"cell": [20, 20], "delta": -0.5})
        yield Case(power_series, {"cell": [14, 14], "delta": 5})
        for q, L in ((2, 1024), (3, 384), (4, 256), (10, 200)):
            yield Case(central_charge, {"q": q, "L": L})
        for delta, h in ((0.5, 0.7), (-0.5, 0.2), (2, 1.5)):
            yield Case(in_a_field, {"model": "xxz", "L": 400, "h": h, "delta": delta})


def _figure(records: Sequence[Record]) -> Iterator[Plot]:
    drawn = [record for record in records if "ratio" in record.data]
    if not drawn:
        return
    figure = new_figure(height=2.0)
    axes = figure.subplots()
    for record, colour in zip(drawn[:5], COLOURS, strict=False):
        point = record.point
        kind = "t-J" if "grading" in point else f"SU({len(point['cell'])})"
        kind = f"XXZ, $\\Delta$ = {point['delta']:g}" if "delta" in point else kind
        label = f"{kind}, {' : '.join(map(str, point['cell']))}"
        excess = abs(np.array(record.data["ratio"]) - 1)
        axes.loglog(record.data["L"], excess, "o-", color=colour, label=label)
    axes.set(xlabel="$L$", ylabel="relative difference")
    axes.set_xticks([50, 100, 200], ["50", "100", "200"])
    axes.tick_params(axis="x", which="minor", labelbottom=False)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    yield Plot(
        figure,
        "The finite-size term of rings with these ratios of populations approaches the sum of the "
        "velocities that the integral equations give, as 1/L².",
    )


GROWING_RINGS = Family(
    key="growing-rings",
    title="Growing rings meet the integral equations",
    claim="""The lowest level of a ring tends to the ground-state energy of the integral equations,
        in any field. Its leading correction has their velocities, and the central charge 1 for
        each.""",
    formula=r"E_L / L = e - pi / (6 L^2) sum_a v_a + dots",
    method="""Five rings with the same ratios of populations are extrapolated in $1 slash L^2$. The
        tolerance is what the shortest ring changes, plus the error estimates; its ceiling is
        $10^(-9)$ for $e$ and $10^(-5)$ for the velocities. At equal populations a term in
        $1 slash ln^3 L$ remains. It is estimated from two lengths, and may be at most 3% of $c$. In
        a given field the ring must take the magnetisation nearest to that of the infinite chain,
        and its energy must follow to order $1 slash L^3$.""",
    sides=("rings", "integral equations"),
    cases=_cases,
    exhibits=_figure,
)
