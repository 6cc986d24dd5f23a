"""As N → ∞ the Bethe roots tend to the NLIE's eigenvalue, with an error of first order in 1/N."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import bae
from crosscheck._verify.comparison import Comparison, agree
from crosscheck._verify.families.agreement import same_ln_lambda
from crosscheck._verify.families.eigenvalue.solvers import integral_equations, trotter_limit
from crosscheck._verify.families.eigenvalue.trotter_limit_figure import trotter_convergence
from crosscheck._verify.families.points import SL3, STRONG, UNSORTED, WEAK, ZERO, chain
from crosscheck._verify.family import Case, Family, Scope

# A tolerance above this could not tell first order from its neighbours, 1/2 and 3/2.
_ORDER_CEILING = 0.25

_DEFAULT = ((1, ZERO), (2, UNSORTED), (0.3, (0.9, 0.3, -0.3, -0.9)), (0.5, SL3))
_FULL = (
    (1, WEAK),
    (100, STRONG),
    (0.2, (1, 1, -1, -1)),
    (0.2, (10, -10, 8, 9)),
    (0.1, ZERO),
    (0.05, STRONG),
    (0.1, (1, -1)),
)


def limit_against_nlie(
    T: float, mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    equations = integral_equations(T, mu, grading)
    limit = trotter_limit(T, mu, grading)
    yield same_ln_lambda("ln Λ, N → ∞", limit, equations)
    yield observed_order(T, mu, grading, limit)


def observed_order(
    T: float, mu: Sequence[float], grading: Sequence[int] | None, limit: bae.TrotterLimit
) -> Comparison:
    """p = log₂ of the ratio of the Trotter errors at N and 2N, which is 1 + O(β/N)."""
    first = 2 * math.ceil(max(3, 1.25 / T))
    numbers = [first, 2 * first, 4 * first, 8 * first]
    digits = math.ceil(-math.log10(limit.error)) if limit.error else 30
    errors = [
        float(bae.solve(N, T, mu, digits=digits, grading=grading).ln_lambda - limit.ln_lambda)
        for N in numbers
    ]
    orders = [math.log2(abs(coarse / fine)) for coarse, fine in pairwise(errors)]
    # What p has yet to drift is about its last step, and about half of the step before.
    steps = abs(orders[2] - orders[1]), abs(orders[1] - orders[0]) / 2
    tolerance = 2 * max(steps) + 4 * float(limit.error) / abs(errors[-1])
    return agree(
        f"order at N = {numbers[-1]}",
        orders[-1],
        1,
        # A wide drift says that N is still small, not that a solver is unsure: it is cut.
        min(tolerance, _ORDER_CEILING),
        ceiling=_ORDER_CEILING,
        data={"N": numbers, "trotter_errors": errors},
        secondary=True,
    )


def _cases(scope: Scope) -> Iterator[Case]:
    if point := scope.point:
        yield Case(limit_against_nlie, chain(point))
        return
    for T, mu in scope.select(_DEFAULT, _FULL):
        yield Case(limit_against_nlie, {"T": T, "mu": mu})


TROTTER_LIMIT = Family(
    key="trotter-limit",
    title="Extrapolated Bethe roots against the NLIE",
    claim="""As $N -> oo$ the eigenvalue from the Bethe roots tends to that of the NLIE, with an
        error of first order in $1 slash N$.""",
    formula=r"""ln Lambda_N = ln Lambda + N / 2 ln(1 - beta^2 / N^2) + O(N^(-2)), wide
        ln bold(b) = -beta bold(epsilon.alt) - bold(K) * ln bold(B)""",
    method="""The Bethe roots are extrapolated in $1 slash N^2$, for $T >= 0.02$, and compared with
        the NLIE at $N = oo$. The tolerance is the sum of the error estimates; its ceiling is
        $10^(-11)$. The observed order is $log_2$ of the ratio of the Trotter errors at $N slash 2$
        and $N$, over three doublings from $N >= 2.5 slash T$. It must be 1, within twice its drift
        from one doubling to the next and within $1 slash 4$.""",
    sides=("Bethe roots", "NLIE, or expected"),
    cases=_cases,
    exhibits=trotter_convergence,
)
