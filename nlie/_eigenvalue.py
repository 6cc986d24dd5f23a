"""ln Λ from two levels of refinement, with its error."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from nlie._equations import EPSILON, eigenvalue_weights
from nlie._mesh import Real
from nlie._refinement import Level, cell_sums


@dataclass(frozen=True)
class Eigenvalue:
    ln_lambda: float
    truncation: float
    """From the mesh and the iteration."""
    rounding: float

    @property
    def error(self) -> float:
        return self.truncation + self.rounding

    def meets(self, tol: float) -> bool:
        """Whether the error is within `tol`, or else as small as the rounding of βμ allows."""
        return self.error <= max(tol, tol * abs(self.ln_lambda), 10 * self.rounding)


def _terms(level: Level) -> Real:
    """The quadrature of Σ [V * (ln B − ln B(∞))](0)."""
    equations = level.equations
    excess = equations.ln_B_excess(level.phi, level.driving)[0]
    return eigenvalue_weights(equations.q, level.mesh) * excess


def eigenvalue(coarse: Level, fine: Level) -> Eigenvalue:
    terms, bulk = _terms(fine), fine.equations.bulk_terms
    change = cell_sums(fine, terms, coarse) - cell_sums(coarse, _terms(coarse), coarse)
    # The weights V * (b/B) add up to less than (q − 1)/2, their value in the polarised phase.
    iteration = (fine.equations.q - 1) / 2 * fine.uncertainty
    return Eigenvalue(
        ln_lambda=math.fsum([*bulk, terms.sum()]),
        truncation=float(np.abs(change).sum()) + iteration,
        rounding=8 * EPSILON * (sum(map(abs, bulk)) + float(np.abs(terms).sum())),
    )
