"""The T = 0 critical fields: the paper's values, and the two sides against each other."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

import bae
import nlie
from crosscheck._diagrams.phase_boundaries import phase_boundaries
from crosscheck._verify.comparison import Comparison, agree, at_least, exactly
from crosscheck._verify.families.limits.critical_fields_figure import critical_field_exhibits
from crosscheck._verify.families.limits.paper_forms import GROUND_STATE_CEILING, PaperForms
from crosscheck._verify.family import Case, Family, Scope

_LADDER = (0, 1, 0, -1)
_TARGET = 2e-4
"""The relative accuracy asked of the Bethe roots, which extrapolate in both N and T."""

# Reference values, from the paper's section 5: g_τ -> h_cj as printed, its value and its rounding.
_LN4 = ("2 ln 2", 2 * math.log(2), 0.0)
_PRINTED = {
    2: (("4", 4.0, 0.0), ("0.941", 0.941, 5e-4), ("0.370", 0.370, 5e-4)),
    0: (("∞", math.inf, 0.0), _LN4, _LN4),
}
# Section 4.2: at h_cj, Σ_{k ≤ j} (μ_k − μ_{j+1}) is this number plus a positive convolution.
_BOUNDS = {2: 4 * math.log(2), 3: math.pi * math.sqrt(3) - 3 * math.log(3)}


def printed_values(g_tau: float) -> Iterator[Comparison]:
    result = nlie.critical_fields(nlie.spin_orbital(1, g_tau))
    rows = zip(result.fields, result.errors, _PRINTED[int(g_tau)], strict=True)
    for j, (h, error, (printed, value, rounding)) in enumerate(rows, start=1):
        data = {"level": j, "printed": printed}
        if math.isinf(value):
            yield exactly(f"1/h_{{c{j}}}", 1 / h, 0.0, data=data)
        else:
            name, tolerance = f"h_{{c{j}}} = {printed}", error + rounding + math.ulp(value)
            ceiling = rounding + GROUND_STATE_CEILING
            yield agree(name, h, value, tolerance, ceiling=ceiling, data=data, secondary=True)
    if g_tau:
        for j in _BOUNDS:
            yield _above_bound(g_tau, j, result.fields[j - 1], result.errors[j - 1])


def bounds_across_the_diagram(g_tau_up_to: float) -> Iterator[Comparison]:
    """The bound on h_c2 is reached at g_τ = 0, so the errors must be allowed for."""
    curves = phase_boundaries(g_tau_up_to)
    for j in _BOUNDS:
        rows = [
            _above_bound(g_tau, j, fields[j - 1], errors[j - 1])
            for g_tau, fields, errors in zip(
                curves["g_tau"], curves["fields"], curves["errors"], strict=True
            )
        ]
        closest = max(rows, key=lambda row: (not row.holds, row.difference))
        yield replace(closest, data=curves if j == 2 else {})


def paper_conditions(moments: Sequence[float], mu: Sequence[float]) -> Iterator[Comparison]:
    """At h_cj the paper's own form of e^(j)(x), for j occupied states, vanishes at x = 0."""
    result = nlie.critical_fields(moments, mu)
    for h, error, j in zip(result.fields, result.errors, result.levels, strict=True):
        state = nlie.ground_state(np.add(mu, np.multiply(h, moments)).tolist())
        value, form_error = PaperForms(state).dressed_energy(j, j, np.zeros(1))
        # e^(j)(0) changes no faster than the largest difference of two potentials.
        tolerance = form_error + error * float(np.ptp(moments))
        name = f"e^({j})(0) at h = {h:.6g}"
        yield agree(name, value[0], 0.0, tolerance, ceiling=GROUND_STATE_CEILING, secondary=True)


def ladder_fields(rung: float) -> Iterator[Comparison]:
    """For J⊥ > 4, the first triplet enters at J⊥ − 4 and the last singlet goes at J⊥ + 4."""
    result = nlie.critical_fields(_LADDER, (rung, 0, 0, 0))
    yield exactly("number of fields", len(result.fields), 2)
    for h, error, sign in zip(result.fields, result.errors, (1, -1), strict=False):
        name = f"J_⊥ {'+' if sign > 0 else '−'} 4"
        yield agree(
            name, h, rung + 4 * sign, error + math.ulp(rung + 4), ceiling=GROUND_STATE_CEILING
        )


def spin_orbital_sides(g_tau: float, tol: float) -> Iterator[Comparison]:
    yield from sides_agree(nlie.spin_orbital(1, g_tau), (0, 0, 0, 0), tol)


def sides_agree(moments: Sequence[float], mu: Sequence[float], tol: float) -> Iterator[Comparison]:
    equations, roots = nlie.critical_fields(moments, mu), bae.critical_fields(moments, mu, tol=tol)
    if equations.levels != roots.levels:
        yield exactly("levels j of the h_{cj}", equations.levels, roots.levels)
        return
    for k, j in enumerate(equations.levels):
        exact, found = equations.fields[k], roots.fields[k]
        data = {
            "level": j,
            "nlie": [exact, equations.errors[k]],
            "bae": [found, roots.errors[k]],
            "T": roots.temperatures[k],
            "finite_T_fields": roots.finite_T_fields[k],
        }
        if math.isinf(exact):
            yield exactly(f"1/h_{{c{j}}}", 0.0, 1 / found, data=data)
        else:
            tolerance = roots.errors[k] + equations.errors[k]
            ceiling = tol * found + GROUND_STATE_CEILING
            yield agree(f"h_{{c{j}}}", exact, found, tolerance, ceiling=ceiling, data=data)


def _above_bound(g_tau: float, j: int, h: float, error: float) -> Comparison:
    moments = sorted(nlie.spin_orbital(1, g_tau), reverse=True)
    bound = _BOUNDS[j] / sum(m - moments[j] for m in moments[:j])
    name = f"h_{{c{j}}} ≥ bound, g_τ = {g_tau:.3g}"
    return at_least(name, h, bound, error, ceiling=GROUND_STATE_CEILING, secondary=True)


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    for g_tau in (2, 0, 0.6, 1, 2.7) if scope.full else (2,):
        yield Case(spin_orbital_sides, {"g_tau": g_tau, "tol": _TARGET})
    if scope.full:
        yield Case(sides_agree, {"moments": _LADDER, "mu": (6, 0, 0, 0), "tol": _TARGET})
    for g_tau in _PRINTED:
        yield Case(printed_values, {"g_tau": g_tau})
    yield Case(bounds_across_the_diagram, {"g_tau_up_to": 3})
    yield Case(ladder_fields, {"rung": 6})
    rays = [((1.5, 0.5, -0.5, -1.5), (0, 0, 0, 0))]
    if scope.full:
        rays += [((1, 0, 0, -1), (0, 0, 0, 0)), (_LADDER, (2, 0, 0, 0))]
    for moments, mu in rays:
        yield Case(paper_conditions, {"moments": moments, "mu": mu})


CRITICAL_FIELDS = Family(
    key="critical-fields",
    title="Critical fields at T = 0",
    claim="""The critical fields from the equations for $T = 0$ are those that the Bethe roots give,
        and those that the paper prints.""",
    formula=r"""lim_(T -> 0) lim_(N -> oo) T ln b_1^((j)) (0) = e^((j)) (0) = 0
        quad "at" quad h = h_(c j)""",
    method="""At $h_(c j)$ the number of occupied states goes between $j$ and $j + 1$. One side
        solves the linear $T = 0$ equations. The other finds the zero of $ln b_1^((j)) (0)$ from
        the Bethe roots, with its own brackets and with state $j + 1$ dilute, which does not move
        it at $T = 0$. It then extrapolates in $N$ and $T$. The tolerance is the sum of the error
        estimates; its ceiling is `tol`, relative. The paper's values must hold to their last
        printed digit, its lower bounds at 37 values of $g_tau$, and its own form of $e^((j)) (0)$
        must vanish at each field. The two-leg ladder has the fields $J_perp plus.minus 4$. In these
        the ceiling on the solver's error is $10^(-11)$.""",
    sides=("T = 0 solver", "Bethe roots, or paper"),
    cases=_cases,
    exhibits=critical_field_exhibits,
    findings=(
        """*Confirmed:* the critical fields $4$, $0.941$ and $0.370$ of the spin-orbital model at
        $g_tau = 2$, their lower bounds, and the phase diagram.""",
    ),
)
