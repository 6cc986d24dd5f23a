"""Where a claim applies: the limits that several subjects share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from crosscheck._verify.family import NotApplicable
from crosscheck._verify.point import times

if TYPE_CHECKING:  # A bad point is refused before the solvers load.
    from bae import Solution

SMALL_DEVIATION = 0.25
"""Nominal heights are multiples of 1/2: within 1/4, a zero is nearer its own than any other."""
_COLDEST_WITH_FERMIONS = 0.01


def is_paper_chain(mu: Sequence[float], grading: Sequence[int] | None) -> bool:
    """Whether the chain is the paper's sl(4), or what is left of it when states freeze."""
    return len(mu) <= 4 and -1 not in (grading or ())


def system_of(mu: Sequence[float], grading: Sequence[int] | None) -> str:
    """The system of NLIE to check. Left to choose, `nlie` would pass over one that fails."""
    return "paper" if is_paper_chain(mu, grading) else "tba"


def require_depth(T: float, grading: Sequence[int] | None) -> None:
    """With several fermionic states the cuts of the TBA must go ever deeper as T falls."""
    if list(grading or ()).count(-1) > 1 and T < _COLDEST_WITH_FERMIONS:
        raise NotApplicable(
            f"with two fermionic states or more the NLIE need T ≥ {_COLDEST_WITH_FERMIONS}"
        )


def require_paper_chain(mu: Sequence[float], grading: Sequence[int] | None) -> None:
    if not is_paper_chain(mu, grading):
        raise NotApplicable("the paper's functions are those of ungraded chains up to sl(4)")


def has_strip(N: int, T: Any) -> bool:
    """At N·T = 2 the zeros of φ± reach the contours of the NLIE."""
    return times(N, T) > 2


def require_strip(N: int, T: Any) -> None:
    if not has_strip(N, T):
        raise NotApplicable("at finite N the NLIE need N·T > 2")


def is_mild(solution: Solution) -> bool:
    """High T and weak field, where the paper's wording on strips and lines is put to the test."""
    spread = max(solution.mu) - min(solution.mu)
    return solution.T >= 1 and spread <= solution.T and solution.N * solution.T >= 4
