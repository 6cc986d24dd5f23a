"""Maxwell's relations, and the symmetry of ∂n_α/∂μ_β, by differences of first derivatives."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

import nlie
from crosscheck._routes.results import Array
from crosscheck._verify.comparison import Comparison, agree, worst
from crosscheck._verify.families.points import WEAK
from crosscheck._verify.families.values import exact
from crosscheck._verify.family import Case, Family, Scope

_CEILING = 1e-6
# In units of T, within which all is analytic, or of the filling's distance from 0 and 1.
_STEP = 0.01
_PLACES = np.array([-3, -2, -1, 1, 2, 3])
_SIXTH_ORDER = np.array([-1, 9, -45, 45, -9, 1]) / 60
_FOURTH_ORDER = np.array([0, 1, -8, 8, -1, 0]) / 12

Value = tuple[Any, Any]
"""With its error."""


def _slope(samples: Value, step: float) -> Value:
    """From values at `_PLACES`. The error is that of the lower order, and the values' own."""
    values, errors = samples
    truncation = abs((_SIXTH_ORDER - _FOURTH_ORDER) @ values)
    return _SIXTH_ORDER @ values / step, (truncation + abs(_SIXTH_ORDER) @ errors) / step


def _equal(name: str, left: Value, right: Value, factor: float = 1) -> Comparison:
    """Claim left = factor × right."""
    tolerance = left[1] + abs(factor) * right[1]
    return agree(
        name, left[0], factor * right[0], tolerance, ceiling=_CEILING * max(1, abs(left[0]))
    )


def _read(result: Any, name: str) -> tuple[Array, Array]:
    return getattr(result, name), getattr(result.errors, name)


def at_fixed_potentials(
    T: float, mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    """Row β of the matrix is held against the differences in μ_β, which give its column β."""
    q, step = len(mu), _STEP * T
    centre = nlie.thermodynamics(T, 0, [0] * q, mu, grading=grading)
    (matrix, errors), heating = _read(centre, "dn_dmu"), np.transpose(_read(centre, "dn_dT"))
    symmetry, maxwell = [], []
    for b, moments in enumerate(np.eye(q).tolist()):
        near = nlie.thermodynamics(T, step * _PLACES, moments, mu, grading=grading)
        column = np.transpose(_slope(_read(near, "densities"), step))
        symmetry += [
            _equal(f"α = {a + 1}, β = {b + 1}", (matrix[b, a], errors[b, a]), column[a])
            for a in range(q)
        ]
        maxwell.append(_equal(f"α = {b + 1}", heating[b], _slope(_read(near, "entropy"), step)))
    yield worst("∂n_β/∂μ_α = ∂n_α/∂μ_β", symmetry)
    yield worst("∂n_α/∂T = ∂S/∂μ_α", maxwell)


def at_fixed_filling(T: float, h: float, filling: float) -> Iterator[Comparison]:
    step, filling_step = _STEP * T, _STEP * min(filling, 1 - filling)
    centre = exact(T, h, "t-J", filling=filling)
    along_T = exact(T + step * _PLACES, h, "t-J", filling=filling)
    along_h = exact(T, h + step * _PLACES, "t-J", filling=filling)
    along_n = [exact(T, h, "t-J", filling=n) for n in filling + filling_step * _PLACES]

    def by_filling(symbol: str) -> Value:
        values, errors = np.transpose([each[symbol] for each in along_n])
        return _slope((values, errors), filling_step)

    yield _equal("∂μ/∂T = −∂S/∂n", _slope(along_T["μ"], step), by_filling("S"), -1)
    yield _equal("∂μ/∂h = −∂M/∂n", _slope(along_h["μ"], step), by_filling("M"), -1)
    yield _equal("∂M/∂T = ∂S/∂h", _slope(along_T["M"], step), _slope(along_h["S"], step))
    yield _equal("C = T·∂S/∂T", centre["C"], _slope(along_T["S"], step), T)
    yield _equal("χ = ∂M/∂h", centre["χ"], _slope(along_h["M"], step))
    yield _equal("μ = ∂f/∂n", centre["μ"], by_filling("f"))
    value, error = centre["∂n/∂μ"]
    yield _equal("1/(∂n/∂μ) = ∂μ/∂n", (1 / value, error / value**2), by_filling("μ"))


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    yield Case(at_fixed_potentials, {"T": 0.5, "mu": WEAK})
    yield Case(at_fixed_filling, {"T": 0.5, "h": 0.4, "filling": 0.6})
    if scope.full:
        yield Case(at_fixed_potentials, {"T": 0.5, "mu": (0.4, 0.3, 0, -0.1, -0.5)})
        yield Case(
            at_fixed_potentials, {"T": 0.5, "mu": (0.5, 0.2, -0.1, -0.4), "grading": (1, 1, -1, -1)}
        )
        yield Case(at_fixed_filling, {"T": 0.1, "h": 0.2, "filling": 0.9})


MAXWELL = Family(
    key="maxwell",
    title="Maxwell's relations",
    claim="""The response of the densities is symmetric, and Maxwell's relations hold at fixed
        potentials and at fixed filling.""",
    formula=r"""(partial n_alpha) / (partial mu_beta) = (partial n_beta) / (partial mu_alpha), quad
        (partial n_alpha) / (partial T) = (partial S) / (partial mu_alpha), quad
        ((partial mu) / (partial T))_n = -((partial S) / (partial n))_T, quad
        ((partial mu) / (partial h))_n = -((partial M) / (partial n))_h""",
    method="""One side of each relation at least is a central difference of sixth order, so none
        holds by construction. At fixed filling, $C$, $chi$ and the compressibility of the $t$-$J$
        chain must also be the slopes of $S$, $M$ and $mu$. The tolerance adds the errors of the
        values and that of the difference of fourth order. Its ceiling is
        $10^(-6) max(1, |"value"|)$.""",
    sides=("left side", "right side"),
    cases=_cases,
)
