"""Any model as the chain H₁ that the solvers take, whose bond term has the coefficient +1.

    H = K·H₁ + c per site,  with H₁ at T/K, h/K and μ/K.

So a quantity is K**dimension times that of H₁, and f and e gain c.
"""

from __future__ import annotations

import sys
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crosscheck._models.chain import Model, family
from crosscheck._models.family import ModelFamily
from crosscheck._models.quantities import ALWAYS, QUANTITIES
from crosscheck._routes.failures import Refusal
from crosscheck._routes.results import Array, Columns, Points, Results


@dataclass(frozen=True)
class UnitChain:
    K: float
    moments: tuple[float, ...]
    mu: tuple[float, ...]
    family: ModelFamily

    @classmethod
    def of(cls, model: Model) -> UnitChain:
        """The bulk of the model: its ends and its boundary are left to the caller."""
        own = family(model)
        K = abs(own.exchange)
        return cls(K, model.moments, tuple(each / K for each in own.solver_mu), own)

    @property
    def c(self) -> float:
        return self.family.constant

    @property
    def options(self) -> dict[str, Any]:
        """The keyword that gives a solver the bond term: `grading` or `delta`."""
        return self.family.solver_options

    @property
    def grading(self) -> tuple[int, ...] | None:
        """None if all signs are +1."""
        return self.options.get("grading")

    @property
    def quantities(self) -> tuple[str, ...]:
        return (*ALWAYS, *self.family.quantities)

    def points(self, points: Points) -> Points:
        with np.errstate(over="ignore"):
            T, h = points.T / self.K, points.h / self.K
        if np.any(np.isinf(T) != np.isinf(points.T)) or np.isinf(np.r_[h, self.mu]).any():
            raise Refusal("T, h or mu overflows")
        return Points(T, h)

    def potentials(self, points: Points) -> Array:
        """μ + h·m of H₁, by point and state, at the model's `points`."""
        return np.outer(self.points(points).h, self.moments) + self.mu

    def restored(self, results: Results) -> Results:
        """The model's results, from those of H₁."""
        values, errors = self._scaled(results.values), self._scaled(results.errors)
        for name, value in values.items():
            size = abs(value)
            if QUANTITIES[name].has_energy_offset:
                value += self.c
                size += abs(self.c)
            if QUANTITIES[name].transverse and self.family.turned:
                value[:] = 0 - value
            size[size > sys.float_info.max] = 0  # an infinite value is not rounded
            errors[name] += 2 * sys.float_info.epsilon * size
        finite_size = self._scaled(results.finite_size_errors)
        return replace(results, values=values, errors=errors, finite_size_errors=finite_size)

    def _scaled(self, columns: Columns) -> Columns:
        return {name: c * self.K ** QUANTITIES[name].dimension for name, c in columns.items()}
