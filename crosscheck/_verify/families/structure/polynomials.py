"""The sums of tableaux are polynomials, of the degrees and leading coefficients claimed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import astuple

import mpmath

import bae
from crosscheck._diagrams.roots import symbol
from crosscheck._verify.comparison import Comparison, agree, agree_relatively, exactly, worst
from crosscheck._verify.families.points import FROZEN, SL2, SL3, STRONG, WEAK, ZERO, cases_of
from crosscheck._verify.families.structure.products import (
    PRODUCT_CEILING,
    Products,
    constant,
    sample_points,
)
from crosscheck._verify.families.structure.solutions import ACCURACY, WORKING_DIGITS, solution_at
from crosscheck._verify.family import Case, Family, Scope


def polynomials_as_claimed(
    N: int, T: float, mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    solution = solution_at(N, T, mu, grading)
    claims = bae.factorisation(len(mu)).sums
    residues, degrees, leading = [], [], []
    for name, built in bae.polynomials(solution).items():
        degree = N // 2 * (claims[name].degree if name in claims else 1)
        degrees.append(exactly(symbol(name), built.degree, degree))
        with mpmath.workdps(WORKING_DIGITS):
            leading.append(
                agree(symbol(name), built.leading_coefficient.real, 1, ACCURACY, ceiling=ACCURACY)
            )
        if name in claims:
            residues.append(
                agree(symbol(name), float(built.residue), 0, ACCURACY, ceiling=ACCURACY)
            )
    yield worst("residue of a cancelled pole", residues)
    yield worst("degree", degrees)
    yield worst("leading coefficient", leading)
    yield worst("product over the zeros", _products_over_zeros(solution))


def _products_over_zeros(solution: bae.Solution) -> list[Comparison]:
    """Σ tableaux = prefactor · Π (x − zero) · constant: no zero is missing, none is spurious."""
    functions, structure = bae.auxiliary(solution), bae.analyticity(solution)
    comparisons = []
    with mpmath.workdps(WORKING_DIGITS):
        # Off the real axis, where the roots of q_j are true poles of most of the sums.
        for x in (x for x in sample_points(structure) if x.imag):
            products = Products(structure, x)
            for name, claim in bae.factorisation(len(solution.mu)).sums.items():
                value, error = products([(name, 0.0, 1), *map(astuple, claim.prefactor)])
                value *= constant(solution, [(claim.constant, 1)])
                summed = functions.tableaux(claim.tableaux, x)
                comparisons.append(
                    agree_relatively(
                        symbol(name), summed, value, 2 * error + ACCURACY, ceiling=PRODUCT_CEILING
                    )
                )
    return comparisons


def _cases(scope: Scope) -> Iterator[Case]:
    default = ((6, 1, ZERO), (22, 0.2, STRONG), (10, 0.5, SL3))
    full = ((10, 0.5, SL2), (20, 0.053, FROZEN), (128, 1, WEAK), (128, 0.05, STRONG))
    return cases_of(scope, polynomials_as_claimed, default, full)


POLYNOMIALS = Family(
    key="polynomials",
    title="The poles cancel and leave polynomials",
    claim="""The Bethe equations cancel the poles in each sum of tableaux, and leave a polynomial of
        the stated degree.""",
    formula=r"""lambda_2 (x) + lambda_3 (x)
        = (phi.alt_- (x) phi.alt_+ (x) q_2^((h)) (x)) / (q_1 (x) q_3 (x)) dot phi_2,
        quad q_2^((h)) (x) = x^N + dots, quad "and 11 more" """,
    method="""The $q_j$, the $tilde(Lambda)^((n))$, the hole polynomials and the $X$ are built by
        long division. At each pole that should cancel, the residues of the tableaux must add up
        to zero, relative to their size, within the $10^(-30)$ to which the Bethe equations are
        solved. All zeros are then found to 30 places, and their product must give back the sum
        of tableaux, within what their error allows; the ceiling of that is $10^(-20)$.""",
    sides=("built", "claim"),
    cases=_cases,
)
