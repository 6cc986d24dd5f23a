"""An exact solution of the Bethe equations provably lies next to the computed roots."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import mpmath

import bae
from crosscheck._verify.comparison import Comparison, agree, at_most, exactly
from crosscheck._verify.families.points import FROZEN, SL3, STRONG, UNSORTED, WEAK, ZERO, cases_of
from crosscheck._verify.families.structure.solutions import ACCURACY, DIGITS
from crosscheck._verify.family import Case, Family, NotApplicable, Scope

# The test multiplies dense matrices of balls, at a cost that grows as the cube of this number.
_MAX_ROOTS = 400


def certified_roots(
    N: int, T: float, mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    if (len(mu) - 1) * N // 2 > _MAX_ROOTS:
        raise NotApplicable(f"a certificate takes too long beyond {_MAX_ROOTS} roots")
    solution = bae.solve(N, T, mu, digits=DIGITS, grading=grading)
    certificate = bae.certify(solution)
    yield at_most(
        "proved radius", float(certificate.radius), ACCURACY, 0, ceiling=0, note=certificate.reason
    )
    if not certificate.certified:
        return

    with mpmath.workprec(2000):
        lower, upper = certificate.enclosure
        # An enclosure that is wider than the promised digits earns no wider tolerance.
        middle, tolerance = (lower + upper) / 2, min((upper - lower) / 2, ACCURACY) + solution.error
        enclosed = agree(
            "ln Λ in its enclosure", solution.ln_lambda, middle, tolerance, ceiling=2 * ACCURACY
        )
        # The enclosure has hundreds of digits, most of them meaningless.
        left, right = (mpmath.nstr(value, DIGITS + 5) for value in (solution.ln_lambda, middle))
        (first, *others), *levels = solution.roots
        moved = replace(solution, roots=((first + 100 * ACCURACY, *others), *levels))
    yield replace(enclosed, left=left, right=right)
    yield exactly("certified with a root moved", bae.certify(moved).certified, False)


def _cases(scope: Scope) -> Iterator[Case]:
    default = ((6, 1, ZERO), (64, 0.2, STRONG), (18, 0.5, SL3))
    full = ((2, 2, WEAK), (20, 0.053, FROZEN), (64, 0.05, UNSORTED), (128, 1, WEAK))
    return cases_of(scope, certified_roots, default, full)


CERTIFICATES = Family(
    key="certificates",
    title="Certificates for the Bethe roots",
    claim="""An exact solution of the Bethe equations provably lies within $10^(-30)$ of the
        computed roots $v$.""",
    formula=r"""v - Y F(v) + (1 - Y F'(X)) (X - v) subset X quad ==> quad
        F = lambda_j slash lambda_(j + 1) + 1 "has exactly one zero in" X""",
    method="""Krawczyk's test, in ball arithmetic, on a box $X$ round up to 400 computed roots $v$.
        It proves that an exact solution lies within the stated radius, which must be below
        $10^(-30)$, and encloses its $ln Lambda$. The computed $ln Lambda$ must lie in that
        enclosure, within its own error; the ceiling is $2 dot 10^(-30)$. With one root moved by
        $10^(-28)$ the certificate must be refused. A certificate does not prove that the eigenvalue
        is the largest.""",
    sides=("found", "required"),
    cases=_cases,
)
