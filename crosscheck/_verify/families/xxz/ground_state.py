"""The ground state of the XXZ chain, against exact values and against cold thermal solutions."""

from __future__ import annotations

from collections.abc import Iterator

from crosscheck._verify.comparison import Comparison, agree
from crosscheck._verify.families.xxz.spins import coldest, ground
from crosscheck._verify.family import Case, Family, Scope

# Here the thermal corrections, of order T², lie below the ceilings.
_COLDEST = 1e-6
# Reference values at Δ = 1/2, where the ground state of an odd ring is known in closed form.
_AT_ONE_HALF = {"e": -3 / 8, "⟨S^z S^z⟩": -1 / 8, "⟨S^x S^x⟩": -5 / 32}
# The second derivatives are the hardest to get when cold.
_CEILINGS = {"χ": 1e-7, "C/T": 1e-7}


def rational_values() -> Iterator[Comparison]:
    routes = {"T = 0": (ground(0.5, 0), 1e-13), "T → 0": (coldest(0.5, _COLDEST, 0, 2), 1e-9)}
    for route, (found, ceiling) in routes.items():
        for name, exact in _AT_ONE_HALF.items():
            value, error = found[name]
            yield agree(f"{name} at Δ = 1/2, {route}", value, exact, error, ceiling=ceiling)


def cold_in_a_field(delta: float, h: float) -> Iterator[Comparison]:
    """Away from a critical field, every thermal correction falls as T² or faster."""
    cold = coldest(delta, _COLDEST, h, 2, tol=1e-10)
    for name, (value, error) in ground(delta, h).items():
        limit, limit_error = cold[name]
        yield agree(name, value, limit, error + limit_error, ceiling=_CEILINGS.get(name, 1e-9))


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    yield Case(rational_values, {})
    points = [(0.5, 0.4), (2, 1.5)]
    if scope.full:
        points += [(0, 0.7), (0.999, 0.01), (1.001, 1), (2, 0.3), (2, 0.45), (2, 3.1), (20, 19.5)]
    for delta, h in points:
        yield Case(cold_in_a_field, {"delta": delta, "h": h})


GROUND_STATE = Family(
    key="xxz-ground-state",
    title="The ground state of the XXZ chain",
    claim="""The linear equations at $T = 0$ give the rational energy and correlations known
        at $Delta = 1\\/2$. In a field they give what the thermal equations tend to as $T -> 0$.""",
    formula="""H = sum_j (S^x_j S^x_(j+1) + S^y_j S^y_(j+1) + Delta S^z_j S^z_(j+1) - h S^z_j),
        wide e = -3/8 quad "at" Delta = 1/2, h = 0""",
    method="""At $Delta = 1\\/2$ the energy $-3\\/8$ and the neighbours' correlations $-1\\/8$ and
        $-5\\/32$ are reference values. The thermal equations are solved at $T = 10^(-6)$, and the
        change from $T = 10^(-5)$ bounds what is left of the corrections in $T^2$. The tolerance is
        that bound plus the stated errors. Its ceiling is $10^(-13)$ for the linear equations alone,
        $10^(-7)$ for $chi$ and $C\\/T$, and otherwise $10^(-9)$.""",
    sides=("solver", "exact, or T → 0"),
    cases=_cases,
)
