"""The points at which checks run: the chains that recur, and the user's own."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from crosscheck._verify.comparison import Comparison
from crosscheck._verify.family import Case, Scope
from crosscheck._verify.point import UserPoint

ZERO = (0, 0, 0, 0)
WEAK = (0.3, 0.1, -0.15, -0.25)
STRONG = (1.5, 0.5, -0.5, -1.5)
UNSORTED = (-3, 1, -1, 3)
FROZEN = (6.55, -4.07, -7.79, -9.8)
SL3 = (0.3, -0.1, -0.2)
SL2 = (0.3, 0)
# Unsorted on purpose.
_ALL_DIFFERENT = (0.4, -0.1, 0.2, 0, -0.7, 0.55, -0.3, 0.1, -0.45, 0.3)

# Magnetic moments: of the spin-orbital model at g_τ = 0 and at g_τ = 2.
SPINS = (0.5, 0.5, -0.5, -0.5)
SPIN_THREE_HALVES = (1.5, 0.5, -0.5, -1.5)

Row = tuple[int, Any, Sequence[float]]
"""N, T and μ."""


def sl(bosons: int, fermions: int = 0) -> dict[str, Any]:
    """sl(bosons|fermions) with all μ different, as the keyword arguments of a check."""
    grading = {"grading": (1,) * bosons + (-1,) * fermions} if fermions else {}
    return {"mu": _ALL_DIFFERENT[: bosons + fermions], **grading}


def spin(q: int) -> tuple[float, ...]:
    """The moments of one spin with q states."""
    return tuple((q - 1) / 2 - state for state in range(q))


def states(point: UserPoint) -> dict[str, Any]:
    """The user's μ and grading, as the keyword arguments of a check."""
    return {"mu": point.mu} | ({"grading": point.grading} if point.grading else {})


def chain(point: UserPoint) -> dict[str, Any]:
    """The user's point, without N, as the keyword arguments of a check."""
    return {"T": point.T} | states(point)


def largest_trotter_number(point: UserPoint, rows: int) -> int:
    """The user's N, lowered until the transfer matrix has at most so many rows."""
    return max(N for N in range(2, point.N + 1, 2) if len(point.mu) ** N <= rows)


def cases_of(
    scope: Scope,
    check: Callable[..., Iterable[Comparison]],
    default: Sequence[Row],
    full: Sequence[Row],
) -> Iterator[Case]:
    """A check of (N, T, μ): at the user's point, or at those of the default or the full suite."""
    if scope.point:
        yield Case(check, {"N": scope.point.N, **chain(scope.point)})
        return
    for N, T, mu in scope.select(default, full):
        yield Case(check, {"N": N, "T": T, "mu": mu})
