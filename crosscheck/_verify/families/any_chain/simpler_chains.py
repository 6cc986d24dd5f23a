"""Where a chain is a simpler one: with a state frozen out, and as free fermions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import nlie
from crosscheck._models.quantities import THERMAL
from crosscheck._verify.comparison import Comparison
from crosscheck._verify.families.agreement import same_thermodynamics
from crosscheck._verify.families.free_fermions import free_fermion_thermodynamics
from crosscheck._verify.families.points import sl, spin
from crosscheck._verify.families.reach import system_of
from crosscheck._verify.family import Case, Family, Scope

# Changing the state of one site alters two bonds, and so gains an energy of 4 at most.
_BINDING = 4
# The frozen state's weight is then below e^−50, and its share of C below 1e-18.
_FROZEN = 50


def a_frozen_state(
    T: float, mu: Sequence[float], frozen: int, grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    """The chain `mu` against the TBA with one more state, of the grading `frozen`."""
    moments, signs = spin(len(mu)), grading or (1,) * len(mu)
    potential = min(mu) - _BINDING - _FROZEN * T
    larger = nlie.thermodynamics(
        T, 0, (*moments, 0), (*mu, potential), grading=(*signs, frozen), system="tba"
    )
    smaller = nlie.thermodynamics(T, 0, moments, mu, grading=signs, system=system_of(mu, signs))
    yield from same_thermodynamics(T, larger, smaller, THERMAL)


def free_fermions(T: float, mu: Sequence[float]) -> Iterator[Comparison]:
    equations = nlie.thermodynamics(T, 0, (0, 1), mu, grading=(1, -1))
    yield from same_thermodynamics(T, equations, free_fermion_thermodynamics(T, *mu), THERMAL)


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    # sl(2|1) is the t-J chain, and its one fermionic state the hole.
    freezing = [(0.2, sl(4), 1), (0.01, sl(2), -1)]
    bands = [(T, (0.7, 0.0)) for T in (1e-6, 0.01, 1e8)]
    if scope.full:
        freezing += [(1, sl(6), 1), (1e-6, sl(5), 1), (0.3, sl(1, 1), 1), (0.3, sl(0, 2), 1)]
        # Then the half-filled band, its edge, and a gap.
        bands += [(T, (0.7, 0.0)) for T in (1e-8, 1e-4, 1, 1e3)]
        bands += [(1e-6, (2, 0)), (1e-4, (4, 0)), (0.05, (0, 0.5))]
    for T, chain, frozen in freezing:
        yield Case(a_frozen_state, {"T": T, **chain, "frozen": frozen})
    for T, mu in bands:
        yield Case(free_fermions, {"T": T, "mu": mu})


SIMPLER_CHAINS = Family(
    key="simpler-chains",
    title="Frozen states and free fermions",
    claim="""Freezing a state takes sl($q$) to sl($q - 1$), and the $t$-$J$ chain without holes to
        the Heisenberg chain. At every temperature sl(1|1) is a chain of free fermions.""",
    formula=r"""lim_(mu_q -> -oo) f_("sl"(q)) = f_("sl"(q - 1)), wide
        C_("sl"(1|1)) = integral_0^pi (dif k) / pi
        ((beta epsilon_k slash 2) / cosh(beta epsilon_k slash 2))^2""",
    method="""The frozen state, a boson (1) or a fermion (−1), lies so far down that its weight is
        below $e^(-50)$. The larger chain is solved by the TBA, and the smaller one by the paper's
        equations where they cover it. The free fermions are integrated on panels that close in on
        the Fermi point. All six quantities are compared, with the tolerances and ceilings of the
        two systems.""",
    sides=("TBA", "simpler chain"),
    cases=_cases,
)
