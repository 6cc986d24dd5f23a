"""R solves the Yang-Baxter equation, and the quantum transfer matrices commute."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from crosscheck import direct
from crosscheck._verify.comparison import Comparison, agree
from crosscheck._verify.families.points import UNSORTED, WEAK, chain, largest_trotter_number
from crosscheck._verify.family import Case, Family, Scope

# Both claims are identities between polynomials, which a generic pair of arguments tests.
_V, _W = 0.37 + 0.21j, -0.83 + 0.58j
# Dense matrices: at the user's point, N is lowered until they have no more rows than this.
_MOST_ROWS = 1024
# A sum of that many terms, each rounded, with a factor 40 for cancellation.
_CEILING = 1e-11

_DEFAULT = (
    {"N": 4, "T": 0.5, "mu": UNSORTED},
    {"N": 4, "T": 1, "mu": WEAK, "grading": (1, -1, -1, 1)},
    {"N": 6, "T": 0.5, "mu": (2, -1)},
)
_FULL = (
    {"N": 6, "T": 0.4, "mu": (2, 0, -1)},
    {"N": 6, "T": 0.8, "mu": (0.3, 0.1, -0.15), "grading": (1, -1, 1)},
    {"N": 4, "T": 1, "mu": (*WEAK, -0.4)},
)


def yang_baxter(q: int, grading: Sequence[int] | None = None) -> Iterator[Comparison]:
    def braid(v: complex) -> tuple[np.ndarray, np.ndarray]:
        """Ř(v), which takes the pair (α, μ) to (ν, β), on spaces 1, 2 and on spaces 2, 3."""
        pair = direct.r_matrix(q, v, grading).transpose(0, 1, 3, 2).reshape(q * q, q * q)
        return np.kron(pair, np.eye(q)), np.kron(np.eye(q), pair)

    (v12, v23), (s12, s23), (w12, w23) = braid(_V), braid(_V + _W), braid(_W)
    yield _equal_products("Yang-Baxter equation", (v12, s23, w12), (w23, s12, v23), roundings=16)


def commutation(
    N: int, T: float, mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    shifted = [value - max(mu) for value in mu]  # a common factor, which could overflow
    first, second = (direct.qtm_matrix(N, T, shifted, v, grading) for v in (_V, _W))
    terms = int(np.count_nonzero(first, axis=1).max())
    yield _equal_products("the QTMs commute", (first, second), (second, first), terms + 8 * N)


def _equal_products(
    quantity: str, left: Sequence[np.ndarray], right: Sequence[np.ndarray], roundings: int
) -> Comparison:
    """The entry in which two products differ most, in units of their largest entry."""
    one, other = reduce(np.matmul, left), reduce(np.matmul, right)
    unit = np.abs(one).max()
    size = sum(reduce(np.matmul, map(np.abs, side)).max() for side in (left, right))
    # Of entries that differ equally, a large one says more than a zero.
    entry = np.lexsort((np.abs(one).ravel(), np.abs(one - other).ravel()))[-1]
    tolerance = roundings * np.finfo(float).eps * size / unit
    return agree(
        quantity, one.flat[entry] / unit, other.flat[entry] / unit, tolerance, ceiling=_CEILING
    )


def _cases(scope: Scope) -> Iterator[Case]:
    points = scope.select(_DEFAULT, _FULL)
    if point := scope.point:
        N = largest_trotter_number(point, _MOST_ROWS)
        points = [{"N": N, **chain(point)}]
    for where in points:
        graded = {"grading": where["grading"]} if "grading" in where else {}
        yield Case(yang_baxter, {"q": len(where["mu"]), **graded})
        yield Case(commutation, where)


INTEGRABILITY = Family(
    key="integrability",
    title="Yang-Baxter equation and commuting QTMs",
    claim="""The $R$-matrix solves the Yang-Baxter equation, so quantum transfer matrices (QTMs) at
        different arguments commute.""",
    formula=r"""caron(R)_12 (v) caron(R)_23 (v + w) caron(R)_12 (w)
        = caron(R)_23 (w) caron(R)_12 (v + w) caron(R)_23 (v), wide
        [cal(T)^"QTM" (v), cal(T)^"QTM" (w)] = 0""",
    method="""$caron(R)$ is the $R$-matrix with its outgoing lines exchanged. Both sides are
        multiplied out at $v = 0.37 + 0.21 i$ and $w = -0.83 + 0.58 i$, with $N$ lowered until the
        matrix has at most 1024 rows. The table shows the entry in which they differ most, in units
        of the largest entry. The tolerance bounds the rounding of the products; its ceiling is
        $10^(-11)$.""",
    sides=("left side", "right side"),
    cases=_cases,
)
