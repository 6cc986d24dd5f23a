"""Critical fields of more than four states."""

from __future__ import annotations

import sys
from collections.abc import Iterator

from scipy.special import digamma

import nlie
from crosscheck._verify.comparison import Comparison, agree
from crosscheck._verify.families.limits.critical_fields import sides_agree
from crosscheck._verify.families.points import spin
from crosscheck._verify.family import Case, Family, Scope

_CEILING = 1e-11


def one_spin(q: int, tol: float) -> Iterator[Comparison]:
    """The q states as one spin, so that each empties at a field of its own."""
    yield from sides_agree(spin(q), [0] * q, tol)


def one_state_split_off(q: int) -> Iterator[Comparison]:
    """The other r = q − 1 keep the sea of sl(r), which binds the last by ∫ a₁·V^(r−1)."""
    r = q - 1
    result = nlie.critical_fields([0] * r + [-1])
    expected = 2 / r * (digamma(0.5 + 1 / r) - digamma(0.5))
    tolerance = result.errors[-1] + 8 * sys.float_info.epsilon
    yield agree(f"h_{{c{r}}}", result.fields[-1], expected, tolerance, ceiling=_CEILING)


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    for q in (5, 6, 10):
        yield Case(one_state_split_off, {"q": q})
    for q in (5, 6) if scope.full else ():
        yield Case(one_spin, {"q": q, "tol": 1e-2})


MANY_STATES = Family(
    key="many-fields",
    title="Critical fields of five states and more",
    claim="""The equations for $T = 0$ give the critical fields of any number of states. One
        state split off $r$ equal ones empties at a field known in closed form. In the full suite
        the Bethe roots confirm all the fields of SU(5) and SU(6).""",
    formula=r"""h_(c r) = 2 / r [psi(1 / 2 + 1 / r) - psi(1 / 2)]""",
    method="""Against the closed form the tolerance is the error of the field, with the ceiling
        $10^(-11)$. The two sides are compared as for four states, with the states read as one spin,
        and with the relative ceiling `tol`.""",
    sides=("T = 0 solver", "closed form, or Bethe roots"),
    cases=_cases,
)
