"""The Bethe roots give the leading eigenvalue of the sector of a correlation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import bae
from crosscheck import direct
from crosscheck._verify.comparison import Comparison
from crosscheck._verify.families.agreement import same_ratio
from crosscheck._verify.families.points import (
    FROZEN,
    SL3,
    STRONG,
    UNSORTED,
    WEAK,
    ZERO,
    largest_trotter_number,
)
from crosscheck._verify.family import Case, Family, NotApplicable, Scope

_CEILING = 1e-8
# q^N at a user's point: the sector then has at most 1000 states, and takes a second or two.
_MOST_ROWS = 16_000

_DEFAULT = (
    (4, 3, ZERO, (0, 3)),
    (6, 0.5, WEAK, (1, 2)),
    (6, 0.5, UNSORTED, (0, 2)),
)
_FULL = (
    (10, 0.3, (-1, 2), (0, 1)),
    (6, 0.5, SL3, (2, 1)),
    (8, 0.3, (2, 0, -2), (0, 2)),
    (6, 0.4, STRONG, (0, 1)),
    (6, 1e4, STRONG, (3, 0)),
    (6, 1, FROZEN, (2, 3)),
    (6, 0.4, (0.2, -0.3, 0.2, 0, 0.5), (2, 1)),
    (4, 0.6, (0,) * 10, (0, 9)),
)


def ratio_against_matrix(
    N: int, T: float, mu: Sequence[float], states: Sequence[int]
) -> Iterator[Comparison]:
    # The ratio can be as small as 1e-9, and `digits` counts decimal places.
    roots = bae.correlation(T, mu, states=states, N=N, digits=25)
    matrix = direct.sector_ratio(N, T, mu, states)
    yield same_ratio(roots, matrix, _CEILING)


def ratio_at_point(
    N: int, T: float, mu: Sequence[float], grading: Sequence[int] | None
) -> Iterator[Comparison]:
    """Between the first and the last state, if the point lies in the range of `bae.correlation`."""
    if grading:
        raise NotApplicable("correlation lengths are for ungraded chains")
    try:
        yield from ratio_against_matrix(N, T, mu, (0, len(mu) - 1))
    except bae.RangeError as reason:
        raise NotApplicable(f"at the largest N that the matrix allows, {reason}") from reason


def _cases(scope: Scope) -> Iterator[Case]:
    if point := scope.point:
        N = largest_trotter_number(point, _MOST_ROWS)
        yield Case(ratio_at_point, {"N": N, "T": point.T, "mu": point.mu, "grading": point.grading})
        return
    for N, T, mu, states in scope.select(_DEFAULT, _FULL):
        yield Case(ratio_against_matrix, {"N": N, "T": T, "mu": mu, "states": states})


MATRIX = Family(
    key="correlation-matrix",
    title="The next eigenvalue against the transfer matrix",
    claim="""With one root fewer on each level between $a$ and $b$, the Bethe roots give the leading
        eigenvalue $Lambda_1$ in the sector of $E_(a b) = |a chevron.r chevron.l b|$.""",
    formula=r"""chevron.l E_(a b) (0) E_(b a) (r) chevron.r prop "Re" (Lambda_1 slash Lambda_0)^r,
        wide Lambda_1 slash Lambda_0 = exp(-1 slash xi + i k)""",
    method="""The QTM is multiplied out from the $R$-matrix, and the sector is diagonalised
        completely. States are counted from 0. The tolerance is the sum of the two error estimates,
        relative to the ratio, with the ceiling $10^(-8)$.""",
    sides=("Bethe roots", "matrix"),
    cases=_cases,
)
