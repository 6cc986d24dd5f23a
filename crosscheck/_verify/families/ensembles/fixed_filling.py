"""Fixed filling and fixed populations: the two sides, and free fermions."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import entr, expit

from crosscheck import direct
from crosscheck._models.quantities import COLD
from crosscheck._verify.comparison import Comparison, agree
from crosscheck._verify.families.values import exact
from crosscheck._verify.family import Case, Family, Scope

_CEILING = 1e-7
# Below `COLD` the solver itself promises six digits, and for S and C relative to T.
_COLD_CEILING = 1e-5
# It leaves exp(−56) of the other spin at T = 1.
_POLARISING_FIELD = 60


def sides_agree(T: float, h: float, **chain: Any) -> Iterator[Comparison]:
    equations, roots = (exact(T, h, route=route, **chain) for route in ("nlie", "bae"))
    for symbol, (value, error) in equations.items():
        # Fixed densities are the input, and the M and χ that follow from them.
        if "densities" not in chain or symbol[0] not in "nMχ":
            other, other_error = roots[symbol]
            yield agree(
                symbol, value, other, error + other_error, ceiling=_ceiling(T, symbol, other)
            )


def _ceiling(T: float, symbol: str, value: Any) -> float:
    if T >= COLD:
        return _CEILING * max(1, abs(value))
    return _COLD_CEILING * max(T if symbol in "SC" else 1, abs(value))


def _free_fermions(T: float, n: float, count: int) -> dict[str, float]:
    """The band ε = −2cos k with the occupations p, by the midpoint rule on `count` points."""
    band = -2 * np.cos(np.pi * (np.arange(count) + 0.5) / count)
    reach = 2 + T * (1 - math.log(n * (1 - n)))
    mu = brentq(lambda mu: expit((mu - band) / T).mean() - n, -reach, reach, xtol=1e-16)
    p, empty = expit((mu - band) / T), expit((band - mu) / T)
    # At fixed n the heat comes from the spread of ε about its mean, with the weights p(1 − p).
    spread = band - np.average(band, weights=p * empty)
    return {
        "e": np.mean(band * p),
        "S": np.mean(entr(p) + entr(empty)),
        "C": np.mean(spread**2 * p * empty) / T**2,
        "μ": mu,
        "∂n/∂μ": np.mean(p * empty) / T,
    }


def _against_free_fermions(T: float, n: float, found: dict[str, Any]) -> Iterator[Comparison]:
    # The integrands are periodic, and analytic within about πT/2 of the real axis.
    coarse, fine = (_free_fermions(T, n, k * math.ceil(16 + 12 / T)) for k in (1, 2))
    expected = {symbol: (value, abs(value - coarse[symbol])) for symbol, value in fine.items()}
    # f_n = −T·ln Λ + μ·n, where the electron is the bosonic state of sl(1|1).
    grand = direct.free_fermions(T, fine["μ"] + 1, -1)
    expected["f"] = -T * grand.ln_lambda + fine["μ"] * n, T * grand.error
    for symbol, (value, error) in found.items():
        other, other_error = expected[symbol]
        rounding = 64 * sys.float_info.epsilon * (1 + abs(other) / min(T, 1))
        tolerance = error + other_error + rounding
        yield agree(symbol, value, other, tolerance, ceiling=_ceiling(T, symbol, other))


def polarised_electrons(T: float, filling: float) -> Iterator[Comparison]:
    """In a strong field the t-J chain is spinless fermions, each with the energy −h/2."""
    found = exact(T, _POLARISING_FIELD, "t-J", filling=filling)
    zeeman = {"f": filling, "e": filling, "μ": 1, "S": 0, "C": 0, "∂n/∂μ": 0}
    spinless = {
        symbol: (found[symbol][0] + share * _POLARISING_FIELD / 2, found[symbol][1])
        for symbol, share in zeeman.items()
    }
    yield from _against_free_fermions(T, filling, spinless)


def electrons_of_one_spin(T: float, densities: Sequence[float]) -> Iterator[Comparison]:
    """So is the t-J chain whose second population is zero."""
    found = exact(T, 0, "t-J", densities=densities)
    spinless = {symbol: found[symbol] for symbol in "feSC"}
    spinless["μ"] = found["μ_1"][0] - found["μ_3"][0], found["μ_1"][1] + found["μ_3"][1]
    yield from _against_free_fermions(T, densities[0], spinless)


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    yield Case(sides_agree, {"T": 2, "h": 0.8, "model": "t-J", "filling": 0.7})
    yield Case(polarised_electrons, {"T": 0.3, "filling": 0.25})
    yield Case(electrons_of_one_spin, {"T": 0.01, "densities": (0.6, 0, 0.4)})
    if scope.full:
        yield Case(sides_agree, {"T": 0.3, "h": 0, "model": "t-J", "filling": 0.1})
        yield Case(
            sides_agree, {"T": 2, "h": 0, "model": "SU(4)", "densities": (0.4, 0.25, 0.1, 0.25)}
        )
        for filling in (0.01, 0.99):
            yield Case(polarised_electrons, {"T": 1e-4, "filling": filling})


FIXED_FILLING = Family(
    key="fixed-filling",
    title="Fixed filling and fixed populations",
    claim="""At a fixed filling or fixed populations both sides find the same potentials and the
        same thermodynamics. Polarised electrons are free fermions.""",
    formula=r"""f_n = f + mu n, quad
        C_n = C_mu - T ((partial n) / (partial T))^2 slash (partial n) / (partial mu), quad
        chi_n = chi_mu - ((partial n) / (partial h))^2 slash (partial n) / (partial mu)""",
    method="""Each side runs its own search for the potentials, and neither starts from the other's.
        They share the formulas above. Those are checked by the $t$-$J$ chain with electrons of one
        spin, whose band $-2 cos k$ is integrated directly at fixed $n$. The tolerance is the sum of
        the errors. Its ceiling is $10^(-7) max(1, |"value"|)$, and $10^(-5)$ below $T = 0.05$,
        where that of $S$ and $C$ falls with $T$.""",
    sides=("NLIE", "Bethe roots, or free fermions"),
    cases=_cases,
)
