"""The two ways to refine Bethe roots arrive at the same roots."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import bae
from crosscheck._verify.comparison import Comparison, agree
from crosscheck._verify.families.points import SL3, STRONG, UNSORTED, WEAK, ZERO, cases_of
from crosscheck._verify.family import Case, Family, NotApplicable, Scope

_DIGITS = 40
_MOST_ROOTS = 24
# Ten digits are left for roots far out, which the equations hold only loosely.
_ROOT_CEILING = 1e-30

_DEFAULT = ((4, 1, WEAK), (6, 0.5, UNSORTED))
_FULL = ((2, 2, ZERO), (10, 0.3, STRONG), (16, 0.5, SL3))


def newton_against_findroot(
    N: int, T: float, mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    if (count := (len(mu) - 1) * N // 2) > _MOST_ROOTS:
        raise NotApplicable(f"findroot is too slow for {count} roots; the limit is {_MOST_ROOTS}")
    newton = bae.solve(N, T, mu, digits=_DIGITS, grading=grading)
    findroot = bae.solve(N, T, mu, digits=_DIGITS, grading=grading, refine="findroot")
    errors = newton.error + findroot.error
    yield agree("ln Λ_N", newton.ln_lambda, findroot.ln_lambda, errors, ceiling=2 * 10.0**-_DIGITS)

    # Roots on the imaginary axis have no stable order, so each is paired with its nearest.
    pairs = [
        (root, min(others, key=lambda other: abs(root - other)))
        for level, others in zip(newton.roots, findroot.roots, strict=True)
        for root in level
    ]
    ours, theirs = max(pairs, key=lambda pair: abs(pair[0] - pair[1]))
    # The phase of λ_j/λ_{j+1} falls off like (N + β)/v, so a residual r moves a root by r·v².
    shift = 2 * N * (1 + max(abs(root) for root, _ in pairs) ** 2) * 10.0**-_DIGITS
    yield agree(f"worst of {count} roots", ours, theirs, shift, ceiling=_ROOT_CEILING)


def _cases(scope: Scope) -> Iterator[Case]:
    return cases_of(scope, newton_against_findroot, _DEFAULT, _FULL)


REFINEMENT = Family(
    key="findroot",
    title="Newton refinement against mpmath.findroot",
    claim="Two independent iterations reach the same Bethe roots, to 40 digits.",
    formula=r"""lambda_j (v_k^((j))) slash lambda_(j+1) (v_k^((j))) = -1, wide
        j = 1, ..., q - 1, quad k = 1, ..., N slash 2""",
    method="""The Bethe equations are solved to 40 digits twice, for up to 24 roots: by the solver's
        own Newton iteration, and by `mpmath.findroot` with its own Jacobian. Both start from the
        same roots in double precision, so this checks the refinement and not the choice of
        solution. For $ln Lambda_N$ the tolerance is the sum of the error estimates, with the
        ceiling $2 dot 10^(-40)$. For the roots it is the shift that a residual of $10^(-40)$
        allows, with the ceiling $10^(-30)$.""",
    sides=("Newton", "findroot"),
    cases=_cases,
)
