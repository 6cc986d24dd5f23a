"""The overlap with the ends at finite N: determinants of Bethe roots against eigenvectors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import bae
from crosscheck import direct
from crosscheck._verify.comparison import Comparison, agree
from crosscheck._verify.family import Case, Family, Scope

_DEFAULT = (
    {"N": 8, "T": 0.5, "mu": (0, 0)},
    {"N": 6, "T": 0.5, "mu": (-0.4, 0.3), "grading": (-1, -1)},
    {"N": 6, "T": 1, "mu": (0.7, 0), "delta": 0.5},
    {"N": 8, "T": 1, "mu": (0, 0), "delta": -1.5},
    {"N": 4, "T": 1, "mu": (0,) * 3},
    {"N": 4, "T": 1, "mu": (0,) * 4, "grading": (-1,) * 4},
)
_FULL = (
    *({"N": 10, "T": 0.8, "mu": (h, 0), "delta": delta} for delta in (-0.6, 0, 3) for h in (0, 2)),
    {"N": 8, "T": 0.4, "mu": (0,) * 3},
    {"N": 8, "T": 0.4, "mu": (0,) * 3, "grading": (-1,) * 3},
    *({"N": 4, "T": 0.7, "mu": (0,) * q} for q in range(4, 10)),
)


def roots_against_matrix(
    N: int,
    T: float,
    mu: Sequence[float],
    grading: Sequence[int] | None = None,
    delta: float | None = None,
) -> Iterator[Comparison]:
    roots = bae.ends(T, mu, N=N, grading=grading, delta=delta, digits=15)
    matrix = direct.ends_overlap(N, T, mu, grading, delta)
    mean_bond = ((grading or [1])[0] if delta is None else delta) / len(mu)
    ln_g, errors = roots.ln_g - mean_bond / T, roots.error + matrix.error
    yield agree("ln g_N", ln_g, matrix.ln_g, errors, ceiling=1e-11)


def _cases(scope: Scope) -> Iterator[Case]:
    for point in scope.select(_DEFAULT, _FULL):
        yield Case(roots_against_matrix, point)


ENDS_OVERLAP = Family(
    key="ends-overlap",
    title="The overlap with the ends",
    claim="""Determinants of the Bethe roots give the overlap of the QTM's leading state with the
        two ends of an open chain.""",
    formula=r"""g_N = q^(-N slash 2) (chevron.l d | R chevron.r chevron.l L | d chevron.r)
        / (chevron.l L | R chevron.r)""",
    method="""The QTM is multiplied out, and its left and right eigenvectors $L$ and $R$ are
        contracted with the state $d$ that joins neighbouring lines in pairs. The tolerance is the
        sum of the error estimates, and its ceiling is $10^(-11)$. For three or more states the
        factor in front of the determinants was fitted to this matrix, so there the comparison with
        short chains is the independent one.""",
    sides=("Bethe roots", "matrix"),
    cases=_cases,
)
