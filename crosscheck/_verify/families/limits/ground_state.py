"""The T = 0 solution obeys the paper's equations, and is the limit of the NLIE."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

import nlie
from crosscheck._verify.comparison import Comparison, agree, at_least, at_most, worst
from crosscheck._verify.families.limits.ground_state_figure import cooling
from crosscheck._verify.families.limits.paper_forms import (
    GROUND_STATE_CEILING,
    ZERO_FIELD_ENERGY,
    PaperForms,
)
from crosscheck._verify.families.points import SL3, WEAK, ZERO, states
from crosscheck._verify.families.reach import require_depth, require_paper_chain, system_of
from crosscheck._verify.family import Case, Family, Scope

_X = np.array([0.0, 0.3, 0.8, 1.7, 3.0])
_TEMPERATURES = (1e-1, 1e-2, 1e-3, 1e-4)
# Of γ = (f₀ − f)/T², relative. At equal potentials it converges only as 1/ln³T.
_CURVATURE_CEILING = 0.01

# Potentials at which so many states are occupied.
_ONE, _TWO = (5, 0.5, 0, -1), (3, 1, -1, -3)
_THREE, _FOUR = (0.9, 0.3, -0.3, -0.9), WEAK
_FULL_FORMS = (
    (0.1, 0.3, 0.1, -0.2),
    (1, 1e-15, 0, 0),
    (4, 0, 0, 0),
    SL3,
    (0, 1),
)
_FULL_COOLING = (_THREE, (0.3, 0.3, 0, 0), SL3, (0, 1))


def zero_field_energy(q: int) -> Iterator[Comparison]:
    state = nlie.ground_state([0] * q)
    exact = ZERO_FIELD_ENERGY[q]
    yield agree(
        f"f_0 of sl({q})",
        state.energy,
        exact,
        state.error + 4 * math.ulp(1.0),
        ceiling=GROUND_STATE_CEILING,
    )


def paper_equations(
    mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    """The form of the phase itself, and the general one, which holds in every phase."""
    require_paper_chain(mu, grading)
    state = nlie.ground_state(mu)
    forms, ceiling = PaperForms(state), _ceiling(mu)
    for r in sorted({state.phase, len(mu)}):
        rows = []
        for n, dressed in enumerate(state.dressed_energies, start=1):
            right, error = forms.dressed_energy(r, n, _X)
            left = dressed(_X)
            k = np.argmax(np.abs(left - right))
            name = f"n = {n}, x = {_X[k]:g}"
            tolerance = error + state.errors.dressed_energies[n - 1]
            rows.append(agree(name, left[k], right[k], tolerance, ceiling=ceiling))
        yield worst(f"e^(n)(x), {r}-state form", rows)
        energy, error = forms.energy(r)
        yield agree(
            f"f_0, {r}-state form", state.energy, energy, error + state.error, ceiling=ceiling
        )


def free_energy_brackets(
    mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    """f(T) falls and is concave, so f₀ lies between f(T) and any chord continued to T = 0."""
    require_depth(_TEMPERATURES[-1], grading)
    state, system = nlie.ground_state(mu, grading=grading), system_of(mu, grading)
    warm, cold = (nlie.solve(T, mu, grading=grading, system=system) for T in _TEMPERATURES[-2:])
    slope = (warm.free_energy - cold.free_energy) / (warm.T - cold.T)
    chord = cold.free_energy - slope * cold.T
    errors, ceiling = state.error + 2 * (_error(cold) + _error(warm)), _ceiling(mu)
    yield at_least(f"f_0 ≥ f({cold.T:g})", state.energy, cold.free_energy, errors, ceiling=ceiling)
    yield at_most("f_0 ≤ chord of f(T) at T = 0", state.energy, chord, errors, ceiling=ceiling)


def free_energy_cools(mu: Sequence[float]) -> Iterator[Comparison]:
    """f = f₀ − γT² with γ = (π/6) Σ 1/v, away from the phase boundaries."""
    state = nlie.ground_state(mu)
    solutions = [nlie.solve(T, mu, system="paper") for T in _TEMPERATURES]
    gammas = [(b.free_energy - a.free_energy) / (a.T**2 - b.T**2) for a, b in pairwise(solutions)]
    warm, cold = solutions[-2:]
    # The drift of γ from one decade to the next exceeds what is left of it, even where it
    # converges only as 1/ln³T, at equal potentials.
    gamma_error = abs(gammas[-1] - gammas[-2]) + (_error(warm) + _error(cold)) / warm.T**2
    expected = math.pi / 6 * sum(1 / v for v in state.velocities if v)
    yield agree(
        "f extrapolated to T = 0",
        state.energy,
        cold.free_energy + gammas[-1] * cold.T**2,
        state.error + _error(cold) + gamma_error * cold.T**2,
        ceiling=GROUND_STATE_CEILING + _CURVATURE_CEILING * expected * cold.T**2,
        data={
            "T": _TEMPERATURES,
            "excess": [state.energy - solution.free_energy for solution in solutions],
            "gamma": expected,
        },
    )
    name, ceiling = "(π/6) Σ 1/v against (f_0 − f)/T²", _CURVATURE_CEILING * expected
    yield agree(name, expected, gammas[-1], gamma_error, ceiling=ceiling, secondary=True)


def _ceiling(mu: Sequence[float]) -> float:
    """Energies are rounded relative to the largest potential."""
    return GROUND_STATE_CEILING * max(1, *map(abs, mu))


def _error(solution: nlie.Solution) -> float:
    return solution.T * solution.error + math.ulp(solution.free_energy)


def _cases(scope: Scope) -> Iterator[Case]:
    if point := scope.point:
        yield Case(paper_equations, states(point))
        yield Case(free_energy_brackets, states(point))
        return
    for q in (2, 3, 4):
        yield Case(zero_field_energy, {"q": q})
    for mu in scope.select([_ONE, _TWO, _THREE, _FOUR], _FULL_FORMS):
        yield Case(paper_equations, {"mu": mu})
    for mu in scope.select([ZERO, _TWO, _FOUR], _FULL_COOLING):
        yield Case(free_energy_cools, {"mu": mu})
    for mu in scope.select([(4, 0, -1, -2)], [_ONE, (1, 1e-9, 0, -0.5)]):
        yield Case(free_energy_brackets, {"mu": mu})


GROUND_STATE = Family(
    key="ground-state",
    title="The ground state",
    claim="""The dressed energies obey the paper's equations for $T = 0$, and the free energy of the
        NLIE tends to the ground-state energy.""",
    formula=r"""e^((n)) = -V^((n)) - c_1^((n)) - sum_m K^((n,m)) * e^(+(m)), wide
        f(T) = f_0 - pi / 6 T^2 sum_n 1 / v_n + o(T^2)""",
    method="""The $T = 0$ solver integrates inside the Fermi intervals. Its dressed energies
        $e^((n))$ are put into the paper's own equations, which integrate outside them with digamma
        kernels: the form for the number of occupied states, and the general one. The worst of all
        $n$ and five $x$ is shown. At $mu = 0$ the energy must have its closed form. The NLIE's free
        energy, down to $T = 10^(-4)$, must extrapolate to $f_0$, with the curvature that the
        velocities $v_n$ give. On a phase boundary $f_0$ is bracketed by the concavity of $f$.
        Tolerances add the error estimates of the solvers, the quadrature and the extrapolation.
        Their ceilings are $10^(-11) max(1, abs(mu))$, and 1 % of the term in $T^2$.""",
    sides=("T = 0 solver", "paper, or NLIE"),
    cases=_cases,
    exhibits=cooling,
)
