"""The differentiated NLIE against derivatives of the extrapolated Bethe-root free energy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import bae
import nlie
from crosscheck._models.quantities import ALWAYS, COLD
from crosscheck._verify.comparison import Comparison
from crosscheck._verify.families.agreement import same_quantity
from crosscheck._verify.families.points import SPIN_THREE_HALVES, SPINS, chain, spin
from crosscheck._verify.families.reach import system_of
from crosscheck._verify.family import Case, Family, NotApplicable, Scope

_DEFAULT = (
    {"T": 1, "h": 0, "moments": SPINS},
    {"T": 0.3, "h": 0.6, "moments": SPIN_THREE_HALVES},
    {"T": 0.5, "h": 0.3, "moments": (1, 0, -1)},
    {"T": 0.3, "h": 3.5, "moments": (0.5, -0.5)},
)
_FULL = (
    {"T": 0.05, "h": 0.9, "moments": SPIN_THREE_HALVES},
    {"T": 0.1, "h": 1.4, "moments": SPINS},
    {"T": 0.2, "h": 3, "moments": (0, 1, 0, -1), "mu": (5, 0, 0, 0)},
    {"T": 1e4, "h": 2, "moments": SPIN_THREE_HALVES},
)


def derivatives_against_roots(
    T: float,
    h: float,
    moments: Sequence[float],
    mu: Sequence[float] | None = None,
    grading: Sequence[int] | None = None,
) -> Iterator[Comparison]:
    if T < COLD:
        raise NotApplicable(f"below T = {COLD} the Bethe-root derivatives need too large an N")
    roots = bae.thermodynamics(T, h, moments, mu, grading=grading)
    equations = nlie.thermodynamics(
        T, h, moments, mu, grading=grading, system=system_of(moments, grading)
    )
    for name in ALWAYS:
        yield same_quantity(name, roots, equations)


def _cases(scope: Scope) -> Iterator[Case]:
    if point := scope.point:
        # The point names no moments: read its states as those of one spin.
        moments = spin(len(point.mu))
        yield Case(derivatives_against_roots, chain(point) | {"h": 0, "moments": moments})
        return
    for arguments in scope.select(_DEFAULT, _FULL):
        yield Case(derivatives_against_roots, arguments)


THERMODYNAMICS = Family(
    key="thermodynamics",
    title="Thermodynamics: both sides' derivatives",
    claim="""Both sides give the same entropy, specific heat, magnetisation, susceptibility and
        densities.""",
    formula=r"""S = -(partial f) / (partial T), quad C = -T (partial^2 f) / (partial T^2), quad
        M = -(partial f) / (partial h), quad chi = -(partial^2 f) / (partial h^2)""",
    method="""The NLIE side solves the differentiated equations (the paper's section 5). The Bethe
        side differentiates $ln Lambda_N$ and extrapolates in $N$, for $T >= 0.05$. The tolerance is
        the sum of the error estimates; its ceiling is $2 dot 10^(-9) max(1, |"value"|)$. Of the
        densities $n_alpha$ the worst is shown. At a point that names no moments, they are those of
        one spin, at $h = 0$.""",
    sides=("Bethe roots", "NLIE"),
    cases=_cases,
)
