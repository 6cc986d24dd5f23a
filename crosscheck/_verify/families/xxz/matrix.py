"""The trigonometric Bethe roots against the transfer matrix of the six-vertex model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import bae
from crosscheck import direct
from crosscheck._verify.comparison import Comparison
from crosscheck._verify.families.agreement import same_ln_lambda, same_ratio
from crosscheck._verify.family import Case, Family, Scope

_RATIO_CEILING = 1e-10

# N, T, μ and Δ: one point in each phase, and then the seams and the ends of the range.
_DEFAULT = ((8, 0.4, (0.3, 0), 0.5), (6, 0.8, (0, 1.5), 2), (8, 0.5, (0.1, 0), -1.5))
_FULL = (
    (10, 0.2, (0, 0), 0),
    (10, 0.3, (0, 1), -1e-9),
    (10, 0.2, (1, 0), -0.7),
    (10, 0.3, (0.5, 0), 1 - 1e-9),
    (10, 0.3, (0.5, 0), 1 + 1e-9),
    (10, 0.3, (0, 0), -1 - 1e-9),
    (10, 2, (42, 0), 20),
    (10, 2, (1e-3, 0), -20),
    (12, 0.3, (12, 0), 0.9),
)


def xxz_against_matrix(N: int, T: float, mu: Sequence[float], delta: float) -> Iterator[Comparison]:
    largest = direct.largest_eigenvalue(N, T, mu, delta=delta)
    yield same_ln_lambda("ln Λ", bae.solve(N, T, mu, delta=delta, digits=20), largest)
    roots = bae.correlation(T, mu, N=N, delta=delta, digits=20)
    matrix = direct.sector_ratio(N, T, mu, (0, 1), delta)
    yield same_ratio(roots, matrix, _RATIO_CEILING)


def _cases(scope: Scope) -> Iterator[Case]:
    for N, T, mu, delta in scope.select(_DEFAULT, _FULL):
        yield Case(xxz_against_matrix, {"N": N, "T": T, "mu": mu, "delta": delta})


MATRIX = Family(
    key="xxz-matrix",
    title="XXZ roots against the transfer matrix",
    claim="""With trigonometric weights, the Bethe roots give the largest eigenvalue of the XXZ
        chain's QTM. With one root fewer they give the eigenvalue $Lambda_1$ that sets the decay of
        the transverse correlation.""",
    formula=r"""H = sum_j [2 (S^x_j S^x_(j+1) + S^y_j S^y_(j+1) + Delta S^z_j S^z_(j+1))
        + Delta slash 2]""",
    method="""The QTM is multiplied out from the weights of the six-vertex model, which are written
        as one analytic function of $Delta$. The roots instead turn every other spin for
        $Delta < 0$, so the sign of $Lambda_1$ is tested too. The tolerance is the sum of the error
        estimates. Its ceiling is $10^(-11)$ for $ln Lambda$, and $10^(-10)$ relative to the
        ratio.""",
    sides=("Bethe roots", "matrix"),
    cases=_cases,
)
