"""The gap of the XXZ chain with Δ = cosh η > 1, at T = 0 and from the activation of χ."""

from __future__ import annotations

import math
from collections.abc import Iterator

import mpmath
import numpy as np

from crosscheck._diagrams.phase_boundaries import xxz_boundaries
from crosscheck._verify.comparison import Comparison, agree, agree_relatively, worst
from crosscheck._verify.families.xxz.figures import diagram_plots
from crosscheck._verify.families.xxz.spins import thermal
from crosscheck._verify.family import Case, Family, Scope


def _spinon_band(delta: float) -> tuple[float, float]:
    """A spinon's least and largest energy, (sinh η)/2 times θ₄² and θ₃² at the nome e^(−η).

    Jacobi's transformation turns them into θ₂ and θ₃ at e^(−π²/η), in which nothing cancels.
    """
    context = mpmath.MPContext()
    context.dps = 30
    eta = context.acosh(delta)
    nome, scale = context.exp(-(context.pi**2) / eta), context.pi * context.sinh(eta) / (2 * eta)
    least, largest = (float(scale * context.jtheta(n, 0, nome) ** 2) for n in (2, 3))
    return least, largest


def phase_boundaries(delta_up_to: float) -> Iterator[Comparison]:
    """A field turns a spin over, and so makes two spinons."""
    curves = xxz_boundaries(most=delta_up_to)
    gaps, saturations = [], []
    for k, delta in enumerate(curves["delta"]):
        at = f"Δ = {delta:.4g}"
        field, error = curves["saturation"][k], curves["saturation_errors"][k]
        saturations.append(agree(at, field, max(0, 1 + delta), error, ceiling=1e-13))
        if delta > 1:
            exact = 2 * _spinon_band(delta)[0]
            field, error = curves["gap"][k], curves["gap_errors"][k]
            gaps.append(agree_relatively(at, field, exact, error / exact, ceiling=1e-11))
    yield worst("h_{gap}", gaps, **curves)
    yield worst("h_{c1}", saturations)


def activated_susceptibility(delta: float, T: float) -> Iterator[Comparison]:
    """A dilute gas of spinons, with the moments ±1/2 and ε² = least²·cos²p + largest²·sin²p, has

    χ = (1/2T)·∫₀^π dp/2π·exp(−ε(p)/T).
    """
    least, largest = _spinon_band(delta)
    p = (np.arange(2048) + 0.5) * np.pi / 2048  # The mean of a periodic function converges fast.
    expected = np.exp(-np.hypot(least * np.cos(p), largest * np.sin(p)) / T).mean() / (4 * T)
    chi, error = thermal(delta, T, 0)["χ"]
    # Two spinons meet with a chance below exp(−least/T). The equations' terms of that order, from
    # ln(1 + b) and from the kernel, are at most twice that each.
    tolerance = error / expected + 4 * math.exp(-least / T)
    yield agree_relatively("χ against free spinons", chi, expected, tolerance, ceiling=1e-4)


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    yield Case(phase_boundaries, {"delta_up_to": 4})
    for delta, T in scope.select([(2, 0.016)], [(1.3, 7e-4), (5, 0.125), (20, 0.75)]):
        yield Case(activated_susceptibility, {"delta": delta, "T": T})


GAP = Family(
    key="xxz-gap",
    title="The gap of the XXZ chain",
    claim="""For $Delta = cosh eta > 1$ the magnetisation stays zero up to a field $h_"gap"$, the
        energy of two spinons. The same spinons make the susceptibility vanish exponentially as
        $T -> 0$.""",
    formula="""h_"gap" = sinh eta sum_(n = -oo)^oo (-1)^n / (cosh n eta), quad h_(c 1) = 1 + Delta,
        wide chi -> 1 / (4 pi T) integral_0^pi e^(-epsilon(p) \\/ T) dif p""",
    method="""The elliptic band $epsilon(p)$ of the spinons is a reference, evaluated by theta
        functions in multiprecision. The fields of the linear equations are held to their stated
        errors across the diagram, with the ceilings $10^(-11)$, relative, for the gap, and
        $10^(-13)$ for saturation. The thermal equations give $chi$ where a spinon has a Boltzmann
        weight below $10^(-5)$. The relative tolerance is the stated error plus four times that
        weight, and its ceiling is $10^(-4)$.""",
    sides=("equations", "spinons"),
    cases=_cases,
    exhibits=diagram_plots,
)
