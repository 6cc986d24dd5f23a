"""The truncated TBA against the Bethe roots, for graded chains and up to ten states."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

import bae
import nlie
from crosscheck._verify.comparison import Comparison, agree, worst
from crosscheck._verify.families.agreement import SYMBOLS, same_thermodynamics
from crosscheck._verify.families.any_chain.both_sides_figure import CURVES, curve_plot
from crosscheck._verify.families.eigenvalue.solvers import same_eigenvalues
from crosscheck._verify.families.points import sl, spin
from crosscheck._verify.family import Case, Family, Scope

# Four to a decade.
_CURVE = np.geomspace(0.01, 10, 13)
# Finer than the figure shows, at a quarter of the cost of full accuracy.
_CURVE_TOL = 1e-4


def eigenvalue_from_both_sides(
    N: int, T: float, mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    yield from same_eigenvalues(N, T, mu, "tba", grading=grading)


def derivatives_from_both_sides(
    T: float, mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    moments = spin(len(mu))
    roots = bae.thermodynamics(T, 0, moments, mu, grading=grading, response=True)
    equations = nlie.thermodynamics(T, 0, moments, mu, grading=grading, system="tba")
    yield from same_thermodynamics(T, roots, equations)


def curves_from_both_sides(q: int, T: Sequence[float]) -> Iterator[Comparison]:
    """C and χ of SU(q) at zero field, with the roots at those points of the curve next to T."""
    moments = (0.5, -0.5) + (0,) * (q - 2)
    equations = nlie.thermodynamics(_CURVE, 0, moments, system="tba", tol=_CURVE_TOL)
    places = [abs(_CURVE - each).argmin() for each in T]
    roots = bae.thermodynamics(_CURVE[places], 0, moments, tol=_CURVE_TOL)
    for name in CURVES:
        points, line = getattr(roots, name), getattr(equations, name)
        errors = getattr(roots.errors, name) + getattr(equations.errors, name)[places]
        comparisons = (
            agree(f"T = {at:.3g}", *values, ceiling=2 * _CURVE_TOL)
            for at, *values in zip(roots.T, points, line[places], errors, strict=True)
        )
        data = {"name": name, "line": [_CURVE, line], "points": [roots.T, points]}
        yield worst(SYMBOLS[name], comparisons, **data)


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        # There the families of the eigenvalue and of the thermodynamics take any chain.
        return
    eigenvalues = [(8, 0.6, sl(5)), (8, 1, sl(2, 2)), (6, 0.7, sl(0, 2))]
    derivatives = [(2.0, sl(2, 1)), (2.0, {"mu": (0, 0.5, 0, 0, 0.5)})]
    if scope.full:
        eigenvalues += [(6, 0.8, sl(10)), (22, 0.1, sl(6)), (8, 1, sl(5, 5)), (14, 0.2, sl(2, 1))]
        derivatives += [(0.2, sl(2, 1)), (0.5, sl(2, 2)), (0.5, sl(0, 3)), (1, sl(1, 3))]
        # Like states share their derivatives on the Bethe side, which keeps ten of them cheap.
        derivatives += [(1, {"mu": (0.4, 0, -0.3) * 3 + (0,)})]
    for N, T, chain in eigenvalues:
        yield Case(eigenvalue_from_both_sides, {"N": N, "T": T, **chain})
    for T, chain in derivatives:
        yield Case(derivatives_from_both_sides, {"T": T, **chain})
    for q in range(2, 11) if scope.full else (2, 3, 4):
        yield Case(
            curves_from_both_sides, {"q": q, "T": (0.1, 0.32, 1) if scope.full else (0.32, 1)}
        )


BOTH_SIDES = Family(
    key="any-chain",
    title="Both sides for every chain",
    claim="""The thermodynamic Bethe ansatz (TBA), closed exactly after a few rows, gives the same
        eigenvalue and the same derivatives as the Bethe roots: for graded chains, the ferromagnet,
        and up to ten states.""",
    formula=r"""ln b = ln b(oo) - beta V + K * (ln B - ln B(oo)), wide b in {y, c, d}""",
    method="""$ln Lambda$ is compared at one Trotter number and at $N = oo$. The derivatives include
        every $n_alpha$, $partial n_alpha slash partial mu_beta$ and $partial n_alpha slash partial
        T$, of which the worst entry is shown; the moments are those of one spin. A grading of only
        fermions is the ferromagnet. The tolerance is the sum of the error estimates. Its ceiling is
        $10^(-11)$ for $ln Lambda$, and $2 dot 10^(-9) max(1, |"value"|)$ for the rest, with $T$ in
        place of 1 for $S$ and $C$ below $T = 1$. The curves of the figure are computed to
        $10^(-4)$ on each side.""",
    sides=("Bethe roots", "TBA"),
    cases=_cases,
    exhibits=curve_plot,
    findings=(
        """*Extended:* one finite system of integral equations covers the graded chains and those
        of five states or more, which the paper leaves open.""",
    ),
)
