"""The XXZ chain for |Δ| → ∞, against the transfer matrix of the Ising chain."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from scipy.interpolate import BarycentricInterpolator

import bae
import nlie
from crosscheck._verify.comparison import Comparison, agree
from crosscheck._verify.families.xxz.spins import thermal
from crosscheck._verify.family import Case, Family, Scope

_SIZES = np.array([7.0, 9.0, 13.0, 20.0])
_SOLVERS = {"NLIE": nlie, "roots": bae}
# The power of |Δ| that makes each quantity finite in the limit.
_POWERS = {"f": -1, "M": 0, "χ": 1, "⟨S^z S^z⟩": 0}


def _ising(sign: int, T: float, h: float) -> dict[str, float]:
    """H = sign·Σ SᶻSᶻ − h·Σ Sᶻ has Λ = exp(−sign/4T)·(c + r), with c = cosh(h/2T), s = sinh(h/2T)
    and r² = s² + w, where w = exp(sign/T)."""
    c, s, w = math.cosh(h / (2 * T)), math.sinh(h / (2 * T)), math.exp(sign / T)
    r = math.sqrt(s * s + w)
    return {
        "f": sign / 4 - T * math.log(c + r),
        "M": s / (2 * r),
        "χ": c * w / (4 * T * r**3),
        "⟨S^z S^z⟩": 1 / 4 - w / (2 * r * (c + r)),
    }


def ising_limit(sign: int, T: float, h: float, solver: str) -> Iterator[Comparison]:
    """T and h are in units of |Δ|. Spins flip in pairs, so corrections are a series in 1/Δ²."""
    found = [thermal(sign * size, T * size, h * size, _SOLVERS[solver]) for size in _SIZES]
    # The weights that extrapolate to 1/Δ² = 0, from all the values and from all but the first.
    weights, fewer = (
        BarycentricInterpolator(_SIZES[k:] ** -2, np.eye(_SIZES.size)[k:], rng=0)(0.0)
        for k in (0, 1)
    )
    for name, exact in _ising(sign, T, h).items():
        values, errors = np.transpose([each[name] for each in found]) * _SIZES ** _POWERS[name]
        tolerance = abs(weights) @ errors + abs((weights - fewer) @ values)
        yield agree(name, weights @ values, exact, tolerance, ceiling=1e-6)


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    points = [(1, 0.5, 0.6, "NLIE"), (-1, 1, 0.2, "roots")]
    if scope.full:
        points += [(1, 0.5, 0.6, "roots"), (-1, 1, 0.2, "NLIE"), (1, 0.3, 1.5, "NLIE")]
    for sign, T, h, solver in points:
        yield Case(ising_limit, {"sign": sign, "T": T, "h": h, "solver": solver})


ISING = Family(
    key="xxz-ising",
    title="The Ising limit of the XXZ chain",
    claim="""For $abs(Delta) -> oo$, with $T$ and $h$ in units of $abs(Delta)$, the chain becomes
        the Ising antiferromagnet or ferromagnet.""",
    formula="""f / abs(Delta) -> sigma / 4 - T ln(cosh h / (2 T) + sqrt(sinh^2 h / (2 T) +
        e^(sigma \\/ T))), wide sigma = "sign" Delta""",
    method="""The closed forms of the Ising chain are reference values. The results at $abs(Delta)$
        = 7, 9, 13 and 20 are extrapolated as a polynomial in $1 \\/ Delta^2$. The tolerance is the
        stated errors, carried through, plus the change when the smallest $abs(Delta)$ is left out.
        Its ceiling is $10^(-6)$.""",
    sides=("extrapolated", "Ising chain"),
    cases=_cases,
)
