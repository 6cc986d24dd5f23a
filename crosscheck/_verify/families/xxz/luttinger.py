"""C and χ of the XXZ chain without a field: their curves, and their limits for T → 0."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from numpy.polynomial import Chebyshev

from crosscheck._verify.comparison import Comparison, agree
from crosscheck._verify.families.xxz.figures import curve_plots
from crosscheck._verify.families.xxz.spins import coldest, ground, thermal
from crosscheck._verify.family import Case, Family, Scope

# The curves run from the linear law to beyond the maximum of C.
_COLDEST, _HOTTEST = 0.02, 2.0
_DEGREE = 32


def luttinger_liquid(delta: float, T: float) -> Iterator[Comparison]:
    """C/T = π/3v and χ = K/πv, with v = π·sin γ/2γ and K = π/2(π − γ)."""
    gamma = math.acos(delta)
    v, K = math.pi * math.sin(gamma) / (2 * gamma), math.pi / (2 * (math.pi - gamma))
    # The curvature of the band gives corrections in T², and umklapp scattering in T^(8K − 4).
    cold = coldest(delta, T, 0, min(2, 8 * K - 4))
    # In a vanishing field the linear equations find v and K, rather than assume them.
    linear = ground(delta, 1e-20)
    for name, exact in {"C/T": math.pi / (3 * v), "χ": K / (math.pi * v)}.items():
        yield agree(name, cold[name][0], exact, cold[name][1], ceiling=1e-5 * exact)
        value, error = linear[name]
        yield agree(f"{name} at T = 0, h → 0", value, exact, error, ceiling=1e-10, secondary=True)


def entropy_under_the_curve(delta: float) -> Iterator[Comparison]:
    """S(T₂) − S(T₁) = ∫ C d ln T, by Chebyshev interpolation. The figure shows these curves."""
    ends = np.log([_COLDEST, _HOTTEST])
    ln_T = ends.mean() - np.ptp(ends) / 2 * np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)
    found = thermal(delta, np.exp(ln_T), 0)
    (C, C_errors), (S, S_errors) = found["C"], found["S"]

    def integral(stride: int) -> float:
        series = Chebyshev.fit(ln_T[::stride], C[::stride], _DEGREE // stride)
        return float(series.integ(lbnd=ends[0])(ends[1]))

    # The weights of the rule are positive, and add up to the length of the interval.
    errors = np.ptp(ends) * C_errors.max() + S_errors[0] + S_errors[-1]
    yield agree(
        "∫ C d ln T against the entropy",
        integral(1),
        S[-1] - S[0],
        errors + abs(integral(1) - integral(2)),
        ceiling=1e-5,
        data={"T": np.exp(ln_T), "C": C, "chi": found["χ"][0]},
        secondary=True,
    )


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    points = scope.select([(0.5, 1e-5), (-0.5, 1e-5)], [(0.8, 1e-6), (0.2, 1e-5), (-0.9, 1e-5)])
    for delta, T in points:
        yield Case(luttinger_liquid, {"delta": delta, "T": T})
    for delta in (-0.5, 0, 0.5, 1, 2) if scope.full else (0, 1, 2):
        yield Case(entropy_under_the_curve, {"delta": delta})


LUTTINGER = Family(
    key="xxz-luttinger",
    title="The XXZ chain as a Luttinger liquid",
    claim="""For $Delta = cos gamma$ between $-1$ and $1$, the velocity $v$ and the Luttinger
        parameter $K$ fix the specific heat and the susceptibility as $T -> 0$.""",
    formula="""C / T -> pi / (3 v), quad chi -> K / (pi v), wide
        v = (pi sin gamma) / (2 gamma), quad K = pi / (2 (pi - gamma))""",
    method="""The closed forms of $v$ and $K$ are reference values. The thermal equations are solved
        at the given $T$ and at $10 T$, and the change bounds what is left of the corrections in
        $T^2$ and $T^(8 K - 4)$. The tolerance is that bound plus the stated errors, and its ceiling
        is $10^(-5)$, relative. The linear equations at $T = 0$ and $h = 10^(-20)$ are held to their
        stated errors, with the ceiling $10^(-10)$. Each curve of $C$ in the figure is integrated
        over $ln T$ and compared with the entropy. The tolerance is the stated errors plus the
        change from half as many points, and its ceiling is $10^(-5)$.""",
    sides=("equations", "field theory, or S"),
    cases=_cases,
    exhibits=curve_plots,
)
