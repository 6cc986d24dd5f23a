"""The averages ⟨g⟩ = Σ η·∫ ρ·g dx/2π of `integrands` on one mesh, and their errors on that mesh.

ρ falls only as 1/x², and g does not vanish at infinity. But at k = 0 the equation for ρ says

    Σ η·∫ [ρ·n·ĝ − (ρ − η·V)·(g + n·ĝ)(∞)] dx = 0,        ĝ = −(1 + K̂(0)·n(∞))⁻¹·K̂(0)·g(∞).

With this added, the integrand falls as 1/x⁴, and the rounding of ρ far out has no weight:

    ⟨g⟩ = Σ η·∫ [ρ·G − (ρ − η·V)·G(∞)] dx/2π,        G = g + n·ĝ.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from nlie._numerics.mesh import Real
from nlie._thermal.anisotropy import szsz_integrand
from nlie._thermal.equations import EPSILON, RE, Equations, as_complex
from nlie._thermal.integrands import Factors, Values, cross_fluctuations, integrands, sensitivities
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
    """Of the quadrature, by row, point, function and node."""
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


def _as_rows(quantities: Iterable[Values]) -> Values:
    """The first of them has one row."""
    first, *others = quantities
    return np.concatenate([each.reshape(-1, *first.shape) for each in (first, *others)])


def _total(weights: Real, sizes: Real) -> Real:
    """Σ weights·sizes, by row and point."""
    return np.vecdot(*(each.reshape(*each.shape[:-2], -1) for each in (weights, sizes)))


class _Limits(NamedTuple):
    """What is the same on every mesh."""

    factors: Factors
    rows: dict[str, slice]
    g: Real
    to_hat: Real
    """ĝ = to_hat @ g(∞)."""


@lru_cache(maxsize=1)
def _limits(equations: Equations, moments: tuple[float, ...]) -> _Limits:
    system, factors = equations.system, Factors.at_infinity(equations)
    g = integrands(factors, equations.beta, system.charges, np.array(moments))
    ends = pairwise(accumulate((each.size // factors.n.size for each in g.values()), initial=0))
    rows = {name: slice(*pair) for name, pair in zip(g, ends, strict=True)}
    to_hat = -equations.screening_at_infinity @ system.kernel_at_zero
    return _Limits(factors, rows, _as_rows(g.values()), to_hat)


class _Quadrature:
    def __init__(self, response: Response, moments: Real) -> None:
        self._response, self._moments, level = response, moments, response.level
        system, self._beta = level.equations.system, level.equations.beta
        self._at = at = Factors.at_nodes(response)
        self._limit = limit = _limits(level.equations, tuple(moments.tolist()))
        # Twice the real part of an integral over x > 0 is that over the whole line.
        self._weights = system.signs * level.mesh.weights / np.pi
        self._rho = self._weights * at.rho
        self._screening = self._weights * response.fields[0][RE]  # Re (ρ − η·V)
        # What one unit of each function's ĝ adds to an average.
        of_n = (self._rho * at.n).real - self._screening * limit.factors.n
        self._weight_of_hat = of_n.sum(axis=-1, keepdims=True)

        self._g = _as_rows(integrands(at, self._beta, system.charges, moments).values())
        self._hat = limit.to_hat @ limit.g
        self._G = self._g + at.n * self._hat
        self._G_at_infinity = limit.g + limit.factors.n * self._hat
        self.terms = (self._rho * self._G).real - self._screening * self._G_at_infinity
        self.rows, self._szsz = limit.rows, None
        if isinstance(system, XxzSystem):  # A first derivative of f that is no average over ρ.
            integrand, *self._szsz = szsz_integrand(response, at, system)
            self.rows = self.rows | {"szsz": slice(len(self.terms), len(self.terms) + 1)}
            self.terms = np.concatenate([self.terms, [(self._weights * integrand).real]])

    def matrix(self) -> Real:
        """∂n_α/∂μ_β, by the same formula. Its parts in g(∞) are summed over x first."""
        at_infinity = self._limit.to_hat.mT @ self._weight_of_hat
        at_infinity -= self._screening.sum(axis=-1, keepdims=True)
        finite = cross_fluctuations(self._at, self._beta, self._rho)
        return finite + cross_fluctuations(self._limit.factors, self._beta, at_infinity)

    def budget(self) -> tuple[dict[str, Real], Real]:
        """The `budget` and the `by_ln_b` of `Averages`."""
        response, level, limit = self._response, self._response.level, self._limit
        equations, system = level.equations, level.equations.system
        # The errors of what g is made of. ln b is a sum of terms that may be far larger than φ.
        soft, summands = softness(response), abs(equations.ln_b_limit) + abs(level.driving)
        of_ln_b = soft * (level.uncertainty + 4 * EPSILON * summands)
        of_fields = 2 * soft * INVERSE_JACOBIAN * float(np.abs(response.defects[1:]).max())
        of_rho = INVERSE_JACOBIAN * np.abs(as_complex(response.defects[0]) * self._weights)
        if system.depth:  # In a deep cut the defect of one row of the TBA spreads to all others.
            of_rho[:] = of_rho.max(axis=0)
        # An error of ln b changes n, and so changes ρ, w and z by this fraction.
        through_n = 2 * INVERSE_JACOBIAN * float((abs(self._at.v) * of_ln_b).max())
        # ĝ is the same on every mesh, so no comparison of two shows its rounding.
        inverse, kernel = np.abs(equations.screening_at_infinity), np.abs(system.kernel_at_zero)
        of_hat = EPSILON * (inverse @ kernel).mT @ np.abs(self._weight_of_hat)

        size, slopes = np.abs(self._rho), sensitivities(self._at, self._beta, self._moments)
        by_ln_b, by_fields = map(_as_rows, zip(*slopes.values(), strict=True))
        by_ln_b, by_fields = size * by_ln_b, _total(size, by_fields)
        budget = {
            "ln b": _total(of_ln_b, by_ln_b),
            "rho": _total(of_rho, abs(self._G - self._G_at_infinity)),
            "w and z": of_fields * by_fields,
            "through n": through_n * _total(size, abs(self._g)) * (by_fields > 0),
            "rounding": _ROUNDINGS * EPSILON * _total(size, abs(self._G))
            + _total(of_hat, abs(limit.g) + limit.factors.n * abs(self._hat)),
        }
        if self._szsz:
            slope, by_rho = np.abs(self._weights) * self._szsz[0], self._szsz[1]
            own = {
                "ln b": _total(of_ln_b, slope),
                "rho": _total(of_rho, by_rho),
                "rounding": _ROUNDINGS * EPSILON * _total(size, by_rho),
            }
            for cause, rows in budget.items():
                budget[cause] = np.concatenate([rows, [own.get(cause, 0 * own["rho"])]])
            by_ln_b = np.concatenate([by_ln_b, [slope]])
        return budget, level.mesh.by_panel(by_ln_b) @ np.ones(level.mesh.order)


def averages(response: Response, moments: Real, with_errors: bool) -> Averages:
    """`moments` are of order one. A level that only measures the next needs no errors."""
    found = _Quadrature(response, moments)
    budget, by_ln_b = found.budget() if with_errors else ({}, np.empty(0))
    return Averages(response.level, found.rows, found.terms, budget, by_ln_b, found.matrix())
