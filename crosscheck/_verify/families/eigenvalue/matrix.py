"""The Bethe roots give the largest eigenvalue of the quantum transfer matrix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import bae
from crosscheck import direct
from crosscheck._verify.comparison import Comparison
from crosscheck._verify.families.agreement import same_ln_lambda
from crosscheck._verify.families.points import (
    SL3,
    STRONG,
    UNSORTED,
    WEAK,
    ZERO,
    chain,
    largest_trotter_number,
)
from crosscheck._verify.family import Case, Family, NotApplicable, Scope
from crosscheck._verify.point import times

_DEFAULT = (
    (2, 2, ZERO),
    (4, 0.3, WEAK),
    (6, 0.5, STRONG),
    (6, 0.2, (10, -10, 3, 2)),
    (8, 1, WEAK),
    (6, 0.5, SL3),
    (14, 0.25, (-1, 2)),
)
_FULL = (
    (6, 0.5, ZERO),
    (6, 0.4, (1, 1, 1, -2)),
    (6, 1e4, STRONG),
    (8, 0.13, ZERO),
    (8, 0.5, UNSORTED),
    (10, 0.3, (2, 0, -2)),
    (16, 0.5, (0.3, 0)),
)


def roots_against_matrix(
    N: int, T: float, mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    if len(mu) ** N > direct.MAX_DIMENSION:
        raise NotApplicable(
            f"the matrix has {len(mu)}^{N} rows, and the limit is {direct.MAX_DIMENSION:,}"
        )
    try:
        matrix = direct.largest_eigenvalue(N, T, mu, grading)
    except ArithmeticError as error:
        if times(N, T) > 2:
            raise
        # |u| ≥ 1 + u, and in a strong field many eigenvalues then agree to all 16 digits.
        raise NotApplicable(str(error)) from error
    yield same_ln_lambda("ln Λ_N", bae.solve(N, T, mu, digits=20, grading=grading), matrix)


def _cases(scope: Scope) -> Iterator[Case]:
    if point := scope.point:
        yield Case(roots_against_matrix, {"N": point.N, **chain(point)})
        # Where the user's N is out of reach, the same chain can still be checked at a smaller one.
        N = largest_trotter_number(point, direct.MAX_DIMENSION)
        if point.N > N and times(N, point.T) > 1:
            yield Case(roots_against_matrix, {"N": N, **chain(point)})
        return
    for N, T, mu in scope.select(_DEFAULT, _FULL):
        yield Case(roots_against_matrix, {"N": N, "T": T, "mu": mu})


MATRIX = Family(
    key="matrix",
    title="Bethe roots against the transfer matrix",
    claim="The Bethe roots give the largest of all $q^N$ eigenvalues of the QTM.",
    formula=r"""Lambda_"max" (0) = sum_(j=1)^q lambda_j (0), quad
        lambda_j (v) = phi.alt_- (v) phi.alt_+ (v)
        (q_(j-1) (v - i epsilon.alt_j)) / (q_(j-1) (v))
        (q_j (v + i epsilon.alt_j)) / (q_j (v)) e^(beta mu_j)""",
    method="""The QTM is multiplied out from the $R$-matrix, for up to 400,000 rows; a larger $N$ is
        replaced by the largest that fits. Arnoldi iteration from a random vector finds its
        eigenvalue of largest modulus, so no sector is assumed. The error of that comes from the
        residual and from rounding, weighted by the left eigenvector. The zeros of the $q_j$ are the
        Bethe roots. The tolerance is the sum of the two error estimates; its ceiling is
        $10^(-11)$.""",
    sides=("Bethe roots", "matrix"),
    cases=_cases,
)
