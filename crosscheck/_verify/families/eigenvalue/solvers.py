"""ln Λ from either side, to the accuracy that its comparisons need."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import bae
import nlie
from crosscheck._verify.comparison import Comparison
from crosscheck._verify.families.agreement import LN_LAMBDA_CEILING, same_ln_lambda
from crosscheck._verify.families.reach import require_depth, system_of
from crosscheck._verify.family import NotApplicable

# The extrapolation needs N ≫ β, and takes minutes below this temperature.
_COLDEST_LIMIT = 0.02
# One more than the equations give, so that the roots' error does not widen the tolerance.
_DIGITS = 13


def integral_equations(
    T: float, mu: Sequence[float], grading: Sequence[int] | None, N: int | None = None
) -> nlie.Solution:
    """The NLIE, to half of the ceiling. Their `tol` is relative to |ln Λ|, which `size` bounds."""
    require_depth(T, grading)
    size = math.log(len(mu)) + (1 + abs(max(mu))) / T
    tol = min(max(LN_LAMBDA_CEILING / 2 / size, 1e-13), 1e-12)  # within what `nlie` accepts
    return nlie.solve(T, mu, N=N, grading=grading, system=system_of(mu, grading), tol=tol)


def trotter_limit(T: float, mu: Sequence[float], grading: Sequence[int] | None) -> bae.TrotterLimit:
    if T < _COLDEST_LIMIT:
        raise NotApplicable(f"below T = {_COLDEST_LIMIT} the limit N → ∞ needs too large an N")
    return bae.extrapolate(T, mu, digits=_DIGITS, grading=grading)


def same_eigenvalues(
    N: int, T: float, mu: Sequence[float], system: str | None = None, **bond: Any
) -> Iterator[Comparison]:
    """The two sides agree at N and at N = ∞. `bond` is the `grading` or the `delta`."""
    finite = bae.solve(N, T, mu, digits=_DIGITS, **bond)
    yield same_ln_lambda("ln Λ", finite, nlie.solve(T, mu, N=N, system=system, **bond))
    limit = bae.extrapolate(T, mu, digits=_DIGITS, **bond)
    yield same_ln_lambda("ln Λ, N → ∞", limit, nlie.solve(T, mu, system=system, **bond))
