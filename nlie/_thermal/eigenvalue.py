"""ln Λ from two levels of refinement, with its error."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from nlie._numerics.mesh import Mesh, Real
from nlie._system import System
from nlie._thermal.equations import EPSILON, RE, bare_energy_on
from nlie._thermal.level import Level, distance


@dataclass(frozen=True)
class Eigenvalue:
    """Each is a number, or an array for the points of a batch."""

    ln_lambda: Any
    truncation: Any
    """From the mesh and the iteration."""
    rounding: Any

    @property
    def error(self) -> Any:
        return self.truncation + self.rounding

    def meets(self, tol: float) -> bool:
        """Whether the error is within `tol`, or else as small as the rounding of βμ allows."""
        return bool(self.error <= max(tol, tol * abs(self.ln_lambda), 10 * self.rounding))


@lru_cache(maxsize=16)
def _weights(system: System, mesh: Mesh) -> tuple[Real, Real]:
    """Σ first·Re f is Σ [V * f](0). The second bound the effect of a defect."""
    return system.signs * bare_energy_on(system, mesh) * mesh.weights / np.pi, system.influence(
        mesh
    )


def _terms(level: Level) -> Real:
    """The quadrature of Σ [V * (ln B − ln B(∞))](0)."""
    return _weights(level.equations.system, level.mesh)[0] * level.ln_B_excess(level.phi)[RE]


def _iteration_error(level: Level) -> Real:
    """A defect r moves ln Λ by Σ ∫ ρ·(b/B)·r dx/2π, with the density ρ of `response`."""
    weights = _weights(level.equations.system, level.mesh)[1]
    occupied = np.exp(np.minimum(level.real_ln_b, 0))
    defect, depth = np.abs(level.defect), level.equations.system.depth
    if depth is not None:  # Its weights hold V alone, but ρ spreads over every row of the TBA.
        return (1 + depth) * defect.max() * (weights * occupied).sum()
    return ((weights * occupied)[..., None, :, :] * defect).sum(axis=(-3, -2, -1))


def eigenvalue(coarse: Level, fine: Level) -> Eigenvalue:
    terms, bulk = _terms(fine), fine.equations.bulk_terms
    return Eigenvalue(
        ln_lambda=sum(bulk) + terms.sum(axis=(-2, -1)),
        truncation=distance(coarse, _terms(coarse), fine, terms) + _iteration_error(fine),
        rounding=8 * EPSILON * (sum(map(abs, bulk)) + np.abs(terms).sum(axis=(-2, -1))),
    )
