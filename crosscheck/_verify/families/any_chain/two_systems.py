"""The paper's equations against the truncated TBA, and the TBA against itself at another depth."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import nlie
from crosscheck._verify.comparison import Comparison, exactly
from crosscheck._verify.families.agreement import same_ln_lambda, same_thermodynamics
from crosscheck._verify.families.points import chain, sl, spin
from crosscheck._verify.families.reach import require_depth
from crosscheck._verify.family import Case, Family, Scope

# Two rows more move the zeros away from the contours of the c and d by one.
_DEEPER = 2


def paper_against_tba(T: float, h: float, q: int) -> Iterator[Comparison]:
    paper, tba = (nlie.thermodynamics(T, h, spin(q), system=name) for name in ("paper", "tba"))
    yield from same_thermodynamics(T, paper, tba)


def two_depths(
    T: float, mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    require_depth(T, grading)
    chosen = nlie.solve(T, mu, grading=grading, system="tba")
    depth = (chosen.depth or 0) + _DEEPER
    deeper = nlie.solve(T, mu, grading=grading, depth=depth)
    yield same_ln_lambda("ln Λ", chosen, deeper, note=f"depths {chosen.depth} and {depth}")


def derivatives_at_two_depths(
    T: float, mu: Sequence[float], depth: int, grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    shallow, deep = (
        nlie.thermodynamics(T, 0, spin(len(mu)), mu, grading=grading, depth=own)
        for own in (depth, depth + _DEEPER)
    )
    yield from same_thermodynamics(T, shallow, deep)


def too_shallow_a_cut(
    T: float, mu: Sequence[float], grading: Sequence[int]
) -> Iterator[Comparison]:
    """Here zeros have crossed the contours of depth 0, whose equations have a wrong solution."""
    try:
        nlie.solve(T, mu, grading=grading, depth=0)
        refused = False
    except nlie.ConvergenceError as error:
        refused = "depth" in str(error)
    yield exactly("depth 0 is refused", refused, True)


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        yield Case(two_depths, chain(scope.point))
        return
    ferromagnet = {"T": 0.05, "mu": (0.1, 0), "grading": (-1, -1)}
    systems = [(1e-30, 0, 2), (1e-4, 0.5, 3), (0.3, 0.6, 4)]
    depths, derivatives = [ferromagnet], [(1e-6, sl(2, 1), 0)]
    if scope.full:
        # The paper's system ends at T = 1e-6 in a field; h = 4 is the critical field.
        systems += [(1e-30, 0, 3), (1e-30, 0, 4), (1e-6, 1, 2), (1e-6, 0.5, 3)]
        systems += [(1e-6, 0.3, 4), (1e-5, 4, 2), (1e6, 1, 4)]
        depths += [{"T": 0.02, **sl(2, 2)}]
        derivatives += [(1e-10, sl(6), 0), (0.1, sl(1, 2), 2)]
    for T, h, q in systems:
        yield Case(paper_against_tba, {"T": T, "h": h, "q": q})
    for point in depths:
        yield Case(two_depths, point)
    for T, states, depth in derivatives:
        yield Case(derivatives_at_two_depths, {"T": T, **states, "depth": depth})
    yield Case(too_shallow_a_cut, ferromagnet)


TWO_SYSTEMS = Family(
    key="two-systems",
    title="Two systems, and two depths",
    claim="""Far below the reach of the Bethe roots, down to $T = 10^(-30)$, the paper's equations
        and the TBA give the same thermodynamics. The row at which the TBA is cut does not
        matter.""",
    formula=r"""(f, e, S, C, M, chi, n_alpha)_"paper" = (f, e, S, C, M, chi, n_alpha)_"TBA"
        quad "at any depth" """,
    method="""The two systems have different functions, kernels and contours, but share their
        meshes, their iteration and their error estimates. Rows with a $q$ compare them for one spin
        of $q$ states; the others compare the TBA at two depths. The tolerance is the sum of the
        error estimates, with the ceilings of the last claim, but $2 dot 10^(-6)$ below $T = 0.05$.
        Too shallow a cut converges to a wrong number, and must be refused.""",
    sides=("paper, or shallower", "TBA, or deeper"),
    cases=_cases,
)
