"""The averages ⟨g⟩ = Σ η·∫ ρ·g dx/2π of `integrands` on one mesh, and their errors on that mesh.

ρ falls only as 1/x², and g does not vanish at infinity. But at k = 0 the equation for ρ says

    Σ η·∫ [ρ·n·ĝ − (ρ − η·V)·(g + n·ĝ)(∞)] dx = 0,        ĝ = −(1 + K̂(0)·n(∞))⁻¹·K̂(0)·g(∞).

With this added, the integrand falls as 1/x⁴, and the rounding of ρ far out has no weight:

    ⟨g⟩ = Σ η·∫ [ρ·G − (ρ − η·V)·G(∞)] dx/2π,        G = g + n·ĝ.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from nlie._numerics.mesh import Real
from nlie._thermal.anisotropy import szsz_integrand
from nlie._thermal.equations import EPSILON, as_complex
from nlie._thermal.integrands import Factors, Integrand, Values, cross_fluctuations, integrands
from nlie._thermal.level import INVERSE_JACOBIAN, Level
from nlie._thermal.response import Response
from nlie._thermal.softness import softness
from nlie._xxz.system import XxzSystem

_ROUNDINGS = 8  # Operations behind each term.


@dataclass(frozen=True, eq=False)
class Averages:
    level: Level
    rows: dict[str, slice]
    terms: Real
    """Of the quadrature, by row, function and node."""
    budget: dict[str, Real]
    """The error of each row, by its cause. That of the mesh takes a second level to find."""
    by_ln_b: Real
    """How much each row moves with ln b, by function and panel."""
    dn_dmu: Real
    """The whole matrix. The rows of that name are its diagonal."""

    @property
    def errors(self) -> Real:
        total: Real = np.sum(list(self.budget.values()), axis=0)
        return total


class _Rows(NamedTuple):
    terms: Real
    budget: dict[str, Real]
    by_ln_b: Real


def _as_rows(values: Values) -> Values:
    return values.reshape(-1, *values.shape[-2:])


def _total(weights: Real, values: Values) -> Real:
    """Σ weights·|values|, for each row."""
    return np.abs(values).reshape(-1, weights.size) @ weights.ravel()


class _Quadrature:
    def __init__(self, response: Response, with_errors: bool) -> None:
        level, equations = response.level, response.level.equations
        system, self._response, self._with_errors = equations.system, response, with_errors
        self.at, self.limit = Factors.at_nodes(response), Factors.at_infinity(response)
        # Twice the real part of an integral over x > 0 is that over the whole line.
        self._weights = system.signs * level.mesh.weights / np.pi
        self._rho = self._weights * self.at.rho
        self._screening = self._weights * as_complex(response.fields[0])  # ρ − η·V
        # ĝ = hat @ g(∞)
        self._hat = -equations.screening_at_infinity @ system.kernel_at_zero
        # What one unit of each function's ĝ adds to an average.
        self._weight_of_hat = (self._rho * self.at.n - self._screening * self.limit.n).real.sum(1)
        if not with_errors:
            return

        # ĝ is the same on every mesh, so no comparison of two shows its rounding.
        inverse, kernel = np.abs(equations.screening_at_infinity), np.abs(system.kernel_at_zero)
        self._of_hat = EPSILON * np.abs(self._weight_of_hat) @ inverse @ kernel
        # The errors of what g is made of. ln b is a sum of terms that may be far larger than φ.
        summands = abs(equations.ln_b_limit) + abs(level.driving)
        soft = softness(response)
        self._of_ln_b = soft * (level.uncertainty + 4 * EPSILON * summands)
        self._of_fields = 2 * soft * INVERSE_JACOBIAN * float(np.abs(response.defects[1:]).max())
        self._of_rho = INVERSE_JACOBIAN * np.abs(as_complex(response.defects[0]) * self._weights)
        if system.depth:  # In a deep cut the defect of one row of the TBA spreads to all others.
            self._of_rho[:] = self._of_rho.max(axis=0)
        # An error of ln b changes n, and so changes ρ, w and z by this fraction.
        self._through_n = 2 * INVERSE_JACOBIAN * float(np.abs(self.at.v * self._of_ln_b).max())

    def average(self, integrand: Integrand, g_at_infinity: Real) -> _Rows:
        g, g_at_infinity = _as_rows(integrand.g), _as_rows(g_at_infinity)
        hat = self._hat @ g_at_infinity
        G, G_at_infinity = g + self.at.n * hat, g_at_infinity + self.limit.n * hat
        terms = (self._rho * G - self._screening * G_at_infinity).real
        if not self._with_errors:
            return _Rows(terms, {}, np.empty(0))

        size, zero = np.abs(self._rho), np.zeros(len(g))
        by_ln_b = size * np.abs(_as_rows(integrand.by_ln_b))
        budget = {
            "ln b": _total(self._of_ln_b, by_ln_b),
            "rho": _total(self._of_rho, G - G_at_infinity),
            "w and z": zero,
            "through n": zero,
            "rounding": _ROUNDINGS * EPSILON * _total(size, G),
        }
        budget["rounding"] += _total(self._of_hat, abs(g_at_infinity) + self.limit.n * abs(hat))
        if integrand.by_fields is not None:
            budget["w and z"] = self._of_fields * _total(size, integrand.by_fields)
            budget["through n"] = self._through_n * _total(size, g)
        return _Rows(terms, budget, self._response.level.mesh.by_panel(by_ln_b).sum(axis=-1))

    def direct(self, integrand: Values, by_ln_b: Real, by_rho: Real) -> _Rows:
        """Σ η·∫ integrand dx/2π, for a first derivative of f that is no average over ρ."""
        terms = (self._weights * integrand).real[None]
        if not self._with_errors:
            return _Rows(terms, {}, np.empty(0))
        by_ln_b = np.abs(self._weights) * by_ln_b[None]
        budget = dict.fromkeys(("w and z", "through n"), np.zeros(1)) | {
            "ln b": _total(self._of_ln_b, by_ln_b),
            "rho": _total(self._of_rho, by_rho),
            "rounding": _ROUNDINGS * EPSILON * _total(np.abs(self._rho), by_rho),
        }
        return _Rows(terms, budget, self._response.level.mesh.by_panel(by_ln_b).sum(axis=-1))

    def matrix(self, beta: float) -> Real:
        """∂n_α/∂μ_β, by the same formula. Its parts in g(∞) are summed over x first."""
        at_infinity = self._weight_of_hat @ self._hat - self._screening.real.sum(axis=1)
        finite = cross_fluctuations(self.at, beta, self._rho)
        return finite + cross_fluctuations(self.limit, beta, at_infinity[:, None])


def averages(response: Response, moments: Real, with_errors: bool) -> Averages:
    """`moments` are of order one. A level that only measures the next needs no errors."""
    level, quadrature = response.level, _Quadrature(response, with_errors)
    system, beta = level.equations.system, 1 / level.equations.T
    finite = integrands(quadrature.at, beta, system.charges, moments)
    limits = integrands(quadrature.limit, beta, system.charges, moments)
    found = {name: quadrature.average(finite[name], limits[name].g) for name in finite}
    if isinstance(system, XxzSystem):
        found["szsz"] = quadrature.direct(*szsz_integrand(response, quadrature.at, system))

    terms, budgets, by_ln_b = zip(*found.values(), strict=True)
    ends = pairwise(accumulate(map(len, terms), initial=0))
    return Averages(
        level,
        {name: slice(*pair) for name, pair in zip(found, ends, strict=True)},
        np.concatenate(terms),
        {cause: np.concatenate([each[cause] for each in budgets]) for cause in budgets[0]},
        np.concatenate(by_ln_b),
        quadrature.matrix(beta),
    )
