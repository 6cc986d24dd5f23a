"""The infinite chain and the share of the ends, against a diagonalised open chain."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from crosscheck._models.named import model as named
from crosscheck._models.quantities import QUANTITIES
from crosscheck._routes.finite import short
from crosscheck._routes.finite.ends import OpenChain
from crosscheck._routes.unit_chain import UnitChain
from crosscheck._verify.comparison import Comparison, agree
from crosscheck._verify.families.agreement import SYMBOLS
from crosscheck._verify.families.values import bulk_of, one_point
from crosscheck._verify.family import Case, Family, NotApplicable, Scope

_CEILING = 1e-5
_DEFAULT = (
    {"model": "heisenberg", "L": 13, "T": 1.5, "h": 0.7},
    {"model": "xxz", "delta": 0.6, "J": -1, "L": 11, "T": 2, "h": 0.5},
    {"model": "spin-1", "L": 10, "T": 5, "h": 0},
)
_FULL = (
    {"model": "heisenberg", "L": 16, "T": 1, "h": 0},
    {"model": "heisenberg", "J": -1, "L": 16, "T": 1, "h": 0.2},
    {"model": "XX", "L": 16, "T": 1, "h": 0.6},
    {"model": "xxz", "delta": 2, "L": 12, "T": 4, "h": 1},
    {"model": "spin-1", "J": -1, "L": 10, "T": 5, "h": 0},
    {"model": "spin-orbital", "L": 10, "T": 5, "h": 0},
)


def ends_against_short_chain(
    model: str, L: int, T: float, h: float, **options: Any
) -> Iterator[Comparison]:
    finite = named(model, sites=L, boundary="open", **options)
    point, ends = one_point(T, h), OpenChain.of(finite)
    if ends is None or not ends.serves(point).all():
        raise NotApplicable("the ends of this chain have no formula here")
    bulk, exact = bulk_of(finite, point), short.averages(finite, L, point)
    shares, errors = ends.shares(point)
    unit = UnitChain.of(finite)
    decayed = math.exp(-L * unit.family.least_decay(unit.points(point).T).item())
    for name in ends.quantities:
        row = QUANTITIES[name]
        terms = L - row.per_bond
        excess = terms * exact.values[name] - L * bulk.values[name]
        inherited = L * (exact.errors[name] + bulk.errors[name]) + errors[name]
        remainder = L**row.derivatives * decayed * max(1, T**row.dimension)
        # Of the densities, which add up to one, the first is enough.
        left, right, error = (each.flat[0] for each in (shares[name], excess, inherited))
        yield agree(SYMBOLS[name], left, right, error + remainder, ceiling=_CEILING)


def _cases(scope: Scope) -> Iterator[Case]:
    for point in scope.select(_DEFAULT, _FULL):
        yield Case(ends_against_short_chain, point)


ENDS_SHARES = Family(
    key="ends-shares",
    title="The ends against short open chains",
    claim="""What an open chain has beyond $L$ sites of the infinite one is the share of its ends,
        in $ln Z$ and in each quantity that follows from it.""",
    formula="ln Z = L ln Lambda + ln g + O(e^(-L slash xi))",
    method="""The shares come from Bethe roots in the Trotter limit. The other side is the total of
        a diagonalised open chain, less $L$ times the value that the integral equations give. The
        tolerance is the sum of the error estimates, and $L^p e^(-L slash xi)$ for the remainder,
        where $p$ counts the derivatives of $ln Z$ and $xi$ is the model's bound on the correlation
        length. The ceiling is $10^(-5)$.""",
    sides=("ends", "short chain"),
    cases=_cases,
)
