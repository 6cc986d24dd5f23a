"""Both solvers describe the stated Hamiltonian: small rings pin its sign and normalisation."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

from crosscheck import direct
from crosscheck._verify.comparison import Comparison, agree
from crosscheck._verify.families.agreement import ln_lambda_ceiling
from crosscheck._verify.families.eigenvalue.solvers import integral_equations, trotter_limit
from crosscheck._verify.families.points import SL3, STRONG, UNSORTED, WEAK, ZERO, chain
from crosscheck._verify.family import Case, Family, NotApplicable, Scope

# The ring is the longest whose blocks have no more rows than this.
_BLOCK = 400
# Beyond this a ring would pin too little.
_LARGEST_FINITE_SIZE_ERROR = 1e-3

_DEFAULT = ((2, ZERO), (5, WEAK), (4, (10, -10, 3, 2)), (3, SL3), (2, (1, -1)))
_FULL = ((2, WEAK), (2, UNSORTED), (10, STRONG), (100, ZERO), (1.5, (2, 0, -2)), (1, (0, 0)))

# Reference values: the lowest levels of Σ P in the documentation of Uni20-dev/bethe.
_SIX_SITES: dict[tuple[int, ...], tuple[str, float]] = {
    (4, 1, 1, 0): ("1 − √5", 1 - math.sqrt(5)),
    (2, 2, 1, 1): ("−1 − √13", -1 - math.sqrt(13)),
}


def solvers_against_ring(
    L: int, T: float, mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    try:
        finite_size = direct.finite_size_error(L, T, mu, grading)
    except ValueError as error:  # too many states
        raise NotApplicable(f"the finite-size error cannot be estimated: {error}") from error
    if finite_size > _LARGEST_FINITE_SIZE_ERROR:
        raise NotApplicable(
            f"a ring of {L} sites is too short here; it needs T above {len(mu) / 2:g}"
        )
    ring = direct.ring(L, T, mu, grading)
    results: dict[str, Any] = {
        "ln Λ, Bethe roots": trotter_limit(T, mu, grading),
        "ln Λ, NLIE": integral_equations(T, mu, grading),
    }
    ceiling = finite_size + ln_lambda_ceiling(ring.ln_lambda)
    for quantity, result in results.items():
        tolerance = finite_size + ring.error + float(result.error)
        yield agree(quantity, result.ln_lambda, ring.ln_lambda, tolerance, ceiling=ceiling)


def lowest_level(populations: Sequence[int]) -> Iterator[Comparison]:
    formula, exact = _SIX_SITES[tuple(populations)]
    levels = direct.ring_spectrum(populations)
    # A symmetric eigensolver errs by no more than about ε × the dimension × the norm, L.
    rounding = math.ulp(1.0) * len(levels) * sum(populations)
    yield agree(f"lowest level, {formula}", exact, levels[0], rounding, ceiling=1e-12)


def ring_case(point: dict) -> Case:
    return Case(solvers_against_ring, {"L": direct.longest_ring(len(point["mu"]), _BLOCK), **point})


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        yield ring_case(chain(scope.point))
        return
    for T, mu in scope.select(_DEFAULT, _FULL):
        yield ring_case({"T": T, "mu": mu})
    for populations in _SIX_SITES:
        yield Case(lowest_level, {"populations": populations})


RINGS = Family(
    key="rings",
    title="Both solvers against diagonalised rings",
    claim="""Both solvers describe the stated Hamiltonian: a small ring differs from them by no more
        than its finite-size error.""",
    formula=r"""abs(ln Lambda_"max" - 1 / L ln "Tr" e^(-beta H)) <= -1 / L ln(1 - S), wide
        S = sum_(i > 0) abs(Lambda_i / Lambda_"max")^L""",
    method="""$H$ is diagonalised completely on a ring of $L$ sites, which pins its sign and its
        normalisation. The tolerance adds the error estimates to the finite-size error, and its
        ceiling adds $10^(-11)$ to it. The finite-size error is an estimate that uses neither of the
        values compared: $S^(1 slash L)$ comes from all eigenvalues $Lambda_i$ of the matrix at $N =
        4$, plus its change from $N = 2$, and $S$ is then doubled. The check applies where that
        error is below $10^(-3)$ and $T >= q slash 2$; at lower $T$ such small $N$ miss part of the
        spectrum. Two known levels of the six-site ring check the diagonalisation itself.""",
    sides=("solver, or exact", "ring"),
    cases=_cases,
)
