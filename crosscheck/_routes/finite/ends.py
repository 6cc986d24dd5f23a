"""The limit D_∞ of an open chain's excess, which is the exact share of its ends."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

import bae
import nlie
from crosscheck._models.chain import Model, family
from crosscheck._models.quantities import QUANTITIES
from crosscheck._routes.failures import FAILURES
from crosscheck._routes.finite.short import chain_of, solvers_bond
from crosscheck._routes.results import Array, Columns, Points, Progress, Rows

# In units of the largest coupling in the solvers' bond term. The cost of a point rises steeply
# as T falls, and has reached several seconds here.
_COLDEST = 0.1
# Per site. The infinite chain is not known better, so more digits would only cost time.
_ACCURACY = 1e-10
# The shares of three or more states. No field may be applied to get M and χ.
_AT_EQUAL_MU = ("free_energy", "energy", "entropy", "specific_heat")


@dataclass(frozen=True)
class OpenChain:
    """Each bond is c plus K times the bond term that `options` select in `bae.ends`."""

    model: Model
    K: float
    c: float
    options: dict[str, Any]
    turned: bool
    """Whether the solvers see every other spin turned about z."""

    @classmethod
    def of(cls, model: Model) -> OpenChain | None:
        """None for a ring, and for bosons mixed with fermions, whose ends have no formula."""
        chain = chain_of(model, 2)  # with one bond, whose constant is then c
        if chain.periodic or len(set(chain.grading)) > 1:
            return None
        grading, delta = solvers_bond(chain)
        options: dict[str, Any] = {"grading": grading} if delta is None else {"delta": delta}
        return cls(model, abs(chain.coupling), chain.constant, options, chain.coupling < 0)

    @property
    def quantities(self) -> tuple[str, ...]:
        if len(self.model.mu) > 2:
            return _AT_EQUAL_MU
        spins = "magnetisation", "susceptibility", "densities"
        return (*_AT_EQUAL_MU, *spins, *family(self.model).quantities)

    def _unit(self, points: Points) -> tuple[Array, Array]:
        """T and μ in units of K."""
        return points.T / self.K, (np.outer(points.h, self.model.moments) + self.model.mu) / self.K

    def serves(self, points: Points) -> NDArray[np.bool_]:
        T, mu = self._unit(points)
        coldest = _COLDEST * max(1, abs(self.options.get("delta", 1)))
        has_formula = (np.ptp(mu, axis=1) == 0) | (len(self.model.mu) == 2)
        return has_formula & np.isfinite(T) & (_unrounded(T) >= _unrounded(coldest))

    def shares(self, points: Points, progress: Progress | None = None) -> tuple[Columns, Columns]:
        """What the ends add to the totals, and its errors; NaN where the roots were not found.

        A dense curve is interpolated, since a point takes up to some seconds.
        """
        T, mu = self._unit(points)
        allowed = _ACCURACY * int(self.model.sites or 0)
        # A digit more than that, to leave room for the interpolation.
        digits = max(3, 1 - math.floor(math.log10(allowed)))

        def solve(curves: list[Rows]) -> Iterator[tuple[Rows, Columns, Columns]]:
            for rows in np.concatenate(curves)[:, None]:
                point = _unrounded(T[rows])[0], mu[rows[0]]
                try:
                    found = bae.ends(*point, **self.options, digits=digits, derivatives=True)
                except FAILURES:
                    yield rows, {}, {}
                else:
                    yield rows, _one_row(found.shares), _one_row(found.errors)

        def accepted(name: str, rows: Rows, values: Any, floor: Any) -> Array:
            return np.maximum(floor, allowed)

        found = nlie.along_curves(T, points.h, solve, accepted, progress=progress)
        if not found.values:
            return {}, {}
        values, errors = self._scaled(found.values), self._scaled(found.errors)
        for name in values:
            errors[name] = abs(errors[name])
            if QUANTITIES[name].has_energy_offset:
                values[name] -= self.c  # the chain has one bond fewer than sites
            if QUANTITIES[name].transverse and self.turned:
                values[name] *= -1
        return values, errors

    def _scaled(self, shares: dict[str, Any]) -> Columns:
        """In the model's units, with the axes [point, state]. `bae.ends` has the moments ±1/2."""
        moment, scaled = self.model.moments[0] - self.model.moments[1], {}
        for name in self.quantities:
            row = QUANTITIES[name]
            if row.per_state:
                scaled[name] = np.outer(shares["magnetisation"], (1, -1))
            else:
                scaled[name] = (
                    shares[name][:, None] * self.K**row.dimension * moment**row.moment_power
                )
        return scaled


def _one_row(numbers: dict[str, float]) -> Columns:
    return {name: np.array([number]) for name, number in numbers.items()}


def _unrounded(T: Any) -> Array:
    """To 15 digits, so that 0.15/1.5 is not colder than 0.1."""
    return np.array([float(f"{each:.15g}") for each in np.atleast_1d(T)])
