"""The Bethe roots of the XXZ chain against Klümper's integral equations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import bae
import nlie
from crosscheck._verify.comparison import Comparison, agree, exactly
from crosscheck._verify.families.agreement import (
    same_neighbours,
    same_thermodynamics,
)
from crosscheck._verify.families.eigenvalue.solvers import same_eigenvalues
from crosscheck._verify.families.points import spin
from crosscheck._verify.family import Case, Family, Scope

# Relative: twice what `bae.critical_fields` promises by default.
_FIELD_CEILING = 4e-4

# T, h and Δ. The last points of the full suite are the coldest that the roots reach.
_DEFAULT = ((1, 0.6, 0.5), (1.6, 1.2, 2), (1, 0.3, -0.5))
_FULL = (
    (0.5, 0.5, 1 - 1e-9),
    (0.5, 0.5, 1 + 1e-9),
    (0.5, 0.5, -1e-9),
    (2, 0.2, -1),
    (2, 0.2, -1.5),
    (0.1, 0, -0.5),
    (0.1, 3, 0.5),
    (0.2, 0.8, 2),
    (2, 38, 20),
)


def xxz_eigenvalue(N: int, T: float, mu: Sequence[float], delta: float) -> Iterator[Comparison]:
    yield from same_eigenvalues(N, T, mu, delta=delta)


def xxz_derivatives(T: float, h: float, delta: float) -> Iterator[Comparison]:
    roots = bae.thermodynamics(T, h, spin(2), delta=delta, response=True)
    equations = nlie.thermodynamics(T, h, spin(2), delta=delta)
    yield from same_thermodynamics(T, roots, equations)
    yield from same_neighbours(roots, equations)


def xxz_fields(delta: float) -> Iterator[Comparison]:
    roots = bae.critical_fields(spin(2), delta=delta)
    equations = nlie.critical_fields(spin(2), delta=delta)
    yield exactly("closes the gap", roots.closes_gap, equations.closes_gap, secondary=True)
    for k, (one, other) in enumerate(zip(roots.fields, equations.fields, strict=False)):
        name = "field that closes the gap" if roots.closes_gap[k] else "saturation field"
        errors = roots.errors[k] + equations.errors[k]
        yield agree(name, one, other, errors, ceiling=_FIELD_CEILING * other)


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    for T, h, delta in scope.select(_DEFAULT, _FULL):
        # Well above the N·T = 2·sin γ/γ that the integral equations need.
        N = 2 * round(2 * max(1, abs(delta)) / T + 1)
        yield Case(xxz_eigenvalue, {"N": N, "T": T, "mu": (h, 0), "delta": delta})
        yield Case(xxz_derivatives, {"T": T, "h": h, "delta": delta})
    for delta in (3, -0.5, 1.7, 20) if scope.full else (3,):
        yield Case(xxz_fields, {"delta": delta})


BOTH_SIDES = Family(
    key="xxz-both-sides",
    title="XXZ roots against the integral equations",
    claim="""For the XXZ chain, gapless or gapped, the Bethe roots and the NLIE give the same
        eigenvalue at finite $N$ and at $N = oo$, the same derivatives, and the same critical
        fields.""",
    formula=r"""f = -T ln Lambda, wide
        partial f slash partial Delta = 2 chevron.l S^z_j S^z_(j+1) chevron.r + 1 slash 2""",
    method="""The derivatives are $e$, $S$, $C$, $M$, $chi$, the densities and their response, and
        the correlations of neighbours. The tolerance is the sum of the error estimates. Its ceiling
        is $10^(-11)$ for $ln Lambda$, and $2 dot 10^(-9) max(1, |"value"|)$ for the rest, with $T$
        in place of 1 for $S$ and $C$ below $T = 1$. The critical fields are held against the
        equations at $T = 0$, with a relative ceiling of $4 dot 10^(-4)$.""",
    sides=("Bethe roots", "NLIE"),
    cases=_cases,
)
