"""Any model as the chain that the solvers take, whose bond term is +P.

    H = K·H₁ + c per site,  with H₁ at T/K, h/K and μ/K.

So a quantity is K**dimension times that of H₁, and f and e gain c.
"""

from __future__ import annotations

import sys
from dataclasses import dataclass, replace

import numpy as np

from crosscheck._models.chain import Model, bond
from crosscheck._models.quantities import QUANTITIES
from crosscheck._routes.results import Columns, Points, Results


@dataclass(frozen=True)
class UnitChain:
    K: float
    c: float
    moments: tuple[float, ...]
    mu: tuple[float, ...]
    grading: tuple[int, ...] | None
    """None if all signs are +1."""

    @classmethod
    def of(cls, model: Model) -> UnitChain:
        """The bulk of the model: its ends and its boundary are left to the caller."""
        term = bond(model)
        K = abs(term.exchange)
        mu = [a + b for a, b in zip(term.on_site, term.potentials, strict=True)]
        # −P is the permutation of the opposite grading, up to signs on every other site.
        sign = 1 if term.exchange > 0 else -1
        signs = tuple(sign * each for each in model.grading or (1,) * len(mu))
        grading = signs if -1 in signs else None
        return cls(K, term.constant, model.moments, tuple(each / K for each in mu), grading)

    def points(self, points: Points) -> Points:
        with np.errstate(over="ignore"):  # the solvers refuse what overflows
            return Points(points.T / self.K, points.h / self.K)

    def restored(self, results: Results) -> Results:
        """The model's results, from those of H₁."""
        values, errors = self._scaled(results.values), self._scaled(results.errors)
        for name, value in values.items():
            size = abs(value)
            if QUANTITIES[name].has_energy_offset:
                value += self.c
                size += abs(self.c)
            size[size > sys.float_info.max] = 0  # an infinite value is not rounded
            errors[name] += 2 * sys.float_info.epsilon * size
        finite_size = self._scaled(results.finite_size_errors)
        return replace(results, values=values, errors=errors, finite_size_errors=finite_size)

    def _scaled(self, columns: Columns) -> Columns:
        return {name: c * self.K ** QUANTITIES[name].dimension for name, c in columns.items()}
