"""The functions y, c and d from the Bethe roots solve the TBA at the same Trotter number."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

import bae
import nlie
from crosscheck._verify.comparison import Comparison, agree, exactly, worst
from crosscheck._verify.families.any_chain.polynomials import solution_in_reach
from crosscheck._verify.families.points import sl
from crosscheck._verify.families.reach import require_strip
from crosscheck._verify.family import Case, Family, Scope

_CEILING = 1e-9
# Dense where the functions vary, and out into the tails. The two sides of 0 share no point.
_X = np.array([-1e4, -30, *np.sinh(np.arange(-6, 7) / 2 + 0.1), 0, 1e3])


def functions_of_the_tba(
    N: int, T: float, mu: Sequence[float], depth: int = 0, grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    require_strip(N, T)
    functions = bae.auxiliary(solution_in_reach(N, T, mu, grading), depth=depth)
    equations = nlie.solve(T, mu, N=N, depth=depth)
    unmatched = set(functions.labels) ^ set(equations.labels)
    yield exactly("functions on one side only", len(unmatched), 0, secondary=True)
    for kind in "ycd":
        comparisons = []
        for label in (label for label in functions.labels if label[0] == kind):
            left, right = functions.ln_b(*label, _X), equations.ln_b(*label, _X)
            k = abs(left - right).argmax()
            tolerance = equations.function_error + 4 * np.spacing(abs(left).max())
            name = f"{kind}{label[1]} at x = {_X[k]:.3g}"
            comparisons.append(agree(name, left[k], right[k], tolerance, ceiling=_CEILING))
        yield worst(f"ln {kind} along its contour", comparisons)


def _cases(scope: Scope) -> Iterator[Case]:
    if point := scope.point:
        if -1 not in (point.grading or ()):
            yield Case(functions_of_the_tba, {"N": point.N, "T": point.T, "mu": point.mu})
        return
    points = [(8, 0.6, sl(5)["mu"], 0), (22, 0.2, (1, 0, -1), 1)]
    if scope.full:
        points += [(6, 1, sl(10)["mu"], 0), (24, 0.1, (0,) * 6, 0), (48, 0.05, (2, 0), 4)]
    for N, T, mu, depth in points:
        yield Case(functions_of_the_tba, {"N": N, "T": T, "mu": mu, "depth": depth})


FUNCTIONS = Family(
    key="tba-functions",
    title="Functions from the roots solve the TBA",
    claim="""For an ungraded chain, every $y$, $c$ and $d$ built from the Bethe roots solves the
        truncated TBA, point by point.""",
    formula=r"""ln b(x + i gamma slash 2) |_"Bethe roots" = ln b(x + i gamma slash 2) |_"TBA"
        quad "for all real" x "and the same" N""",
    method="""Every $ln b$ is compared at 17 points from $x = -10^4$ to $10^3$, real and imaginary
        part, branch included. Each solver has its own table of the relations. The tolerance is the
        error that the TBA states for its functions, plus rounding; its ceiling is $10^(-9)$.""",
    sides=("Bethe roots", "TBA"),
    cases=_cases,
)
