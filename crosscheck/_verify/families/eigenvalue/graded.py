"""Beyond the paper's chains: the graded ones, and those of five states or more."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from crosscheck import direct
from crosscheck._verify.comparison import Comparison
from crosscheck._verify.families.agreement import same_ln_lambda
from crosscheck._verify.families.eigenvalue.matrix import roots_against_matrix
from crosscheck._verify.families.eigenvalue.rings import ring_case
from crosscheck._verify.families.eigenvalue.solvers import integral_equations, trotter_limit
from crosscheck._verify.families.eigenvalue.trotter_limit import limit_against_nlie
from crosscheck._verify.families.points import WEAK, chain
from crosscheck._verify.family import Case, Family, Scope

_SL11 = {"mu": (0.3, -0.2), "grading": (1, -1)}
_SL21 = {"mu": (0.3, 0.1, -0.15), "grading": (1, -1, 1)}
_T_J = {"mu": (2.5, 1, 0), "grading": (1, -1, -1)}
_SL22 = {"mu": WEAK, "grading": (1, -1, -1, 1)}
_SL22_STRONG = {"mu": (-3, 1, -1, 3), "grading": (1, 1, -1, -1)}
_SL03 = {"mu": (0.5, 0, -0.2), "grading": (-1, -1, -1)}
_SL44 = {"mu": (*WEAK, 1, 0, 0, -1), "grading": (1, -1) * 4}
_SL5 = {"mu": (*WEAK, -0.4)}
_SL6 = {"mu": (0,) * 6}
_SL8 = {"mu": (*WEAK, 1, 0, 0, -1)}

# For each check, the cases of the default suite and those that the full one adds.
_MATRIX = (
    [(10, 0.5, _SL11), (6, 0.8, _SL21), (6, 0.4, _T_J), (6, 0.8, _SL22), (6, 1, _SL5)],
    [(8, 0.5, _SL22_STRONG), (10, 0.3, _SL03), (4, 0.6, _SL44), (6, 0.5, _SL6), (4, 1, _SL8)],
)
_RINGS = (
    [(3, _SL21), (3, _SL22), (3, _SL6)],
    [(1, _SL11), (2, _T_J), (3, _SL22_STRONG), (2, _SL03), (4, _SL44), (2.5, _SL5), (4, _SL8)],
)
_FERMIONS = (
    [(0.5, _SL11)],
    [(0.1, _SL11), (0.2, {"mu": (-3, 0.5), "grading": (-1, 1)})],
)
_EXTRAPOLATION = ([(1, _T_J)], [(0.1, _T_J), (0.2, _SL22), (0.5, _SL6)])


def solvers_against_free_fermions(
    T: float, mu: Sequence[float], grading: Sequence[int]
) -> Iterator[Comparison]:
    exact = direct.free_fermions(T, mu[grading.index(1)], mu[grading.index(-1)])
    yield same_ln_lambda("ln Λ, free fermions", trotter_limit(T, mu, grading), exact)
    yield same_ln_lambda(
        "ln Λ of the NLIE, free fermions", integral_equations(T, mu, grading), exact
    )


def _cases(scope: Scope) -> Iterator[Case]:
    if point := scope.point:
        # The other checks are run at the user's point by their own families.
        if sorted(point.grading or ()) == [-1, 1]:
            yield Case(solvers_against_free_fermions, chain(point))
        return

    for N, T, model in scope.select(*_MATRIX):
        yield Case(roots_against_matrix, {"N": N, "T": T, **model})
    for T, model in scope.select(*_RINGS):
        yield ring_case({"T": T, **model})
    for T, model in scope.select(*_FERMIONS):
        yield Case(solvers_against_free_fermions, {"T": T, **model})
    for T, model in scope.select(*_EXTRAPOLATION):
        yield Case(limit_against_nlie, {"T": T, **model})


GRADED = Family(
    key="graded",
    title="Graded and higher-rank chains",
    claim="The eigenvalue formula holds for any grading and for more than four states.",
    formula=r"""Lambda_"max" (0) = sum_(j=1)^q lambda_j (0) "for every sl"(r|s), wide
        ln Lambda_("sl"(1|1)) = integral_(-pi)^pi (dif k) / (2 pi)
        ln[e^(beta (mu_"b" - 1)) + e^(beta (mu_"f" + 1 - 2 cos k))]""",
    method="""The checks of the claims above, for chains up to sl(8) and sl(4|4), whose NLIE are
        those of the thermodynamic Bethe ansatz (TBA). Rows with an $N$ compare the Bethe roots with
        the matrix, rows with an $L$ both solvers with a ring, and the others the roots with the
        NLIE at $N = oo$. The sl(1|1) chain is one of free fermions, and so is known exactly.
        Tolerances and ceilings are as above.""",
    sides=("solver", "reference"),
    cases=_cases,
)
