"""The slope of the specific heat at T → 0, against conformal field theory."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import nlie
from crosscheck._verify.comparison import Comparison, agree
from crosscheck._verify.families.points import sl, spin
from crosscheck._verify.family import Case, Family, Scope

_COLDEST = 1e-30
_IN_A_FIELD = (1e-5, 1e-6)
_CEILING = 1e-5


def central_charge(q: int) -> Iterator[Comparison]:
    """C/T = πc/3v, with v = 2π/q and c = q − 1 + (q² − 1)/(2q²·ln³(T₀/T)) + …"""
    result = nlie.thermodynamics(_COLDEST, 0, spin(q), system="tba")
    c, error = (6 / q * s.specific_heat / _COLDEST for s in (result, result.errors))
    # T₀ is of order one. Twice the term at T₀ = 1 covers any T₀ above 1e-6.
    marginal = (1 - q**-2) / -(math.log(_COLDEST) ** 3)
    yield agree("central charge", c, q - 1, error + marginal, ceiling=_CEILING * (q - 1))


def fermi_velocities(
    mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    """With all μ different, each Fermi sea is a boson of its own: C/T = (π/3)·Σ 1/v."""
    state = nlie.ground_state(mu, grading=grading)
    seas = [(v, e) for v, e in zip(state.velocities, state.errors.velocities, strict=True) if v]
    expected = math.pi / 3 * sum(1 / v for v, _ in seas)
    result = nlie.thermodynamics(_IN_A_FIELD, 0, spin(len(mu)), mu, grading=grading, system="tba")
    warmer, slope = result.specific_heat / result.T
    errors = (result.errors.specific_heat / result.T)[-1]
    errors += math.pi / 3 * sum(error / v**2 for v, error in seas)
    # The correction falls at least as T, so a ninth of its last step is left at most.
    tolerance = errors + abs(warmer - slope) / 9
    note = f"{len(seas)} Fermi seas"
    yield agree("C/T", slope, expected, tolerance, ceiling=_CEILING * expected, note=note)


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    for q in (2, 3, 4, 5, 6) if scope.full else (3,):
        yield Case(central_charge, {"q": q})
    t_j = {"mu": (0.2, 0, -1), "grading": (1, 1, -1)}
    for chain in (t_j, sl(6)) if scope.full else (t_j,):
        yield Case(fermi_velocities, chain)


CENTRAL_CHARGE = Family(
    key="central-charge",
    title="The central charge",
    claim="""As $T -> 0$ the specific heat of the SU($q$) chain has the slope of a field theory with
        central charge $q - 1$. In a field each Fermi sea counts with its own velocity.""",
    formula=r"""C / T -> (pi c) / (3 v), quad c = q - 1, quad v = (2 pi) / q; wide
        C / T -> pi / 3 sum_n 1 / v_n "in a field" """,
    method="""At zero field $c$ is read from the TBA at $T = 10^(-30)$, and $q - 1$ is a reference
        value. The tolerance is the stated error plus twice the leading logarithmic correction. In a
        field the TBA at $T = 10^(-6)$ is compared with the velocities of the linear equations at
        $T = 0$. The tolerance is the sum of the errors plus what the change from $T = 10^(-5)$
        leaves of the correction. Both ceilings are $10^(-5)$, relative.""",
    sides=("TBA", "field theory"),
    cases=_cases,
)
