"""At Δ = 0 the XXZ chain is a band of free fermions, ε = −2·cos k − h.

With the density n and the hopping energy K = e + h·n, Wick's theorem gives

    ⟨SˣSˣ⟩ = K/4,    ⟨SᶻSᶻ⟩ = (n − 1/2)² − K²/4.
"""

from __future__ import annotations

from collections.abc import Iterator

import bae
import nlie
from crosscheck._models.quantities import THERMAL
from crosscheck._verify.comparison import Comparison
from crosscheck._verify.families.agreement import same_neighbours, same_thermodynamics
from crosscheck._verify.families.free_fermions import free_fermion_thermodynamics
from crosscheck._verify.family import Case, Family, Scope

# T and h. Each h − 1 is exact in a float.
_DEFAULT = ((0.5, 0.75),)
_FULL = ((0.1, 0), (0.1, 2), (0.25, -5), (1e4, 1))


def xx_against_fermions(T: float, h: float, solver: str) -> Iterator[Comparison]:
    # These potentials give sl(1|1) the same band, over a vacuum of energy 0.
    exact = free_fermion_thermodynamics(T, 1, h - 1)
    n, n_error = exact.magnetisation, exact.errors.magnetisation
    K, K_error = exact.energy + h * n, exact.errors.energy + abs(h) * n_error
    exact.sxsx, exact.errors.sxsx = K / 4, K_error / 4
    # |n − 1/2| ≤ 1/2 and |K| < 1.
    exact.szsz, exact.errors.szsz = (n - 0.5) ** 2 - K**2 / 4, n_error + K_error / 2
    found = {"bae": bae, "nlie": nlie}[solver].thermodynamics(T, h, (1, 0), delta=0)
    yield from same_thermodynamics(T, found, exact, THERMAL)
    yield from same_neighbours(found, exact)


def _cases(scope: Scope) -> Iterator[Case]:
    for T, h in scope.select(_DEFAULT, _FULL):
        for solver in ("bae", "nlie"):
            yield Case(xx_against_fermions, {"T": T, "h": h, "solver": solver})


FREE_FERMIONS = Family(
    key="xxz-free-fermions",
    title="The XX chain against free fermions",
    claim="""At $Delta = 0$ both solvers give the thermodynamics of free fermions, and the
        correlations of neighbours that Wick's theorem demands.""",
    formula=r"""f = -T integral_0^pi ln(1 + e^((2 cos k + h) slash T)) (dif k) / pi""",
    method=r"""The band is integrated by Gauss's rule at two orders. The solvers find
        $chevron.l S^z S^z chevron.r$ as a derivative by $Delta$, so it tests their interaction to
        first order. The tolerance is the sum of the error estimates. Its ceiling is
        $2 dot 10^(-9) max(1, |"value"|)$, with $T$ in place of 1 for $S$ and $C$ below $T = 1$.""",
    sides=("solver", "free fermions"),
    cases=_cases,
)
