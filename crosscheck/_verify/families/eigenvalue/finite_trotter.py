"""At one and the same Trotter number, the Bethe roots and the NLIE give the same eigenvalue."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import bae
from crosscheck._verify.comparison import Comparison
from crosscheck._verify.families.agreement import same_ln_lambda
from crosscheck._verify.families.eigenvalue.finite_trotter_figure import root_patterns
from crosscheck._verify.families.eigenvalue.solvers import integral_equations
from crosscheck._verify.families.points import FROZEN, SL3, STRONG, UNSORTED, WEAK, ZERO, cases_of
from crosscheck._verify.families.reach import require_strip
from crosscheck._verify.family import Case, Family, Scope

_DEFAULT = (
    (32, 1, ZERO),
    (30, 0.5, WEAK),
    (64, 0.2, STRONG),
    (6, 0.4, WEAK),
    (42, 0.25, UNSORTED),
    (18, 0.5, SL3),
    (16, 0.5, (0.3, 0)),
)
_FULL = (
    (2, 2, ZERO),
    (16, 1e4, STRONG),
    (22, 0.1, WEAK),
    (50, 0.2, (1, 1, -1, -1)),
    (50, 0.2, (1, 1.000001, 0.999999, -2)),
    (62, 0.1, FROZEN),
    (64, 0.05, UNSORTED),
    (128, 0.05, STRONG),
    (256, 0.01, ZERO),
    (512, 0.1, WEAK),
    (126, 0.05, (2, 0, -2)),
    (126, 0.05, (-2, 2)),
)


def roots_against_finite_nlie(
    N: int, T: float, mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    require_strip(N, T)
    equations = integral_equations(T, mu, grading, N)
    solution = bae.solve(N, T, mu, digits=20, grading=grading)
    roots = [
        [[float(f"{float(part):.5g}") for part in (root.real, root.imag)] for root in level]
        for level in solution.roots
    ]
    yield same_ln_lambda("ln Λ_N", solution, equations, data={"roots": roots})


def _cases(scope: Scope) -> Iterator[Case]:
    return cases_of(scope, roots_against_finite_nlie, _DEFAULT, _FULL)


FINITE_TROTTER = Family(
    key="finite-trotter",
    title="Bethe roots against the NLIE at finite N",
    claim="""At the same Trotter number the Bethe roots and the NLIE give the same eigenvalue.
        Nothing is extrapolated, so this is the sharpest test of the kernel.""",
    formula=r"""ln Lambda_N = N ln(1 - beta / N)
        + integral N / k sinh((k beta) / N) e^(-abs(k) slash 2) hat(V)^((1)) (k) dif k
        + beta overline(mu) + sum_(n,j) [V^((n)) * ln B_j^((n))] (0)""",
    method="""With $beta hat(V)$ replaced by $(N slash k) sinh(k beta slash N) hat(V)$, the NLIE
        hold exactly at any Trotter number with $N T > 2$; $overline(mu)$ is the mean of the
        $mu_alpha$. The two solvers share no code. The tolerance is the sum of their error
        estimates. Its ceiling is $10^(-11)$, and grows in proportion to $abs(ln Lambda)$ beyond
        50.""",
    sides=("Bethe roots", "NLIE"),
    cases=_cases,
    exhibits=root_patterns,
    findings=(
        """*Confirmed:* the paper's NLIE give the eigenvalue of the Bethe roots, to better than
        $10^(-11)$.""",
    ),
)
