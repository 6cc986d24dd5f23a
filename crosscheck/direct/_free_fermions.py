"""The sl(1|1) chain, which is a chain of free fermions."""

from __future__ import annotations

import numpy as np

from crosscheck.direct._transfer import Eigenvalue
from crosscheck.direct._vertex import reduced_potentials

# The integrand is periodic, and analytic within about πT/2 of the real axis, so this many points
# reach rounding.
_POINTS_PER_BETA = 16
_MOST_POINTS = 2**20


def free_fermions(T: float, mu_boson: float, mu_fermion: float) -> Eigenvalue:
    """ln Λ_max = −βf of the infinite chain.

    π_{j,j+1} = c†_j c_{j+1} + c†_{j+1} c_j + 1 − n_j − n_{j+1}, and so

        ln Λ = ∫ dk/2π ln[e^(β(μ_b − 1)) + e^(β(μ_f + 1 − 2 cos k))].
    """
    boson, fermion = reduced_potentials(T, (mu_boson, mu_fermion))
    beta = 1 / float(T)

    def midpoint_rule(points: int) -> float:
        k = np.pi * (np.arange(points) + 0.5) / points
        return float(np.logaddexp(boson - beta, fermion + beta * (1 - 2 * np.cos(k))).mean())

    needed = 32 + _POINTS_PER_BETA * beta
    points = int(min(needed, _MOST_POINTS))
    coarse, fine = midpoint_rule(points), midpoint_rule(2 * points)
    rounding = 8 * np.finfo(float).eps * (1 + 3 * beta + max(abs(boson), abs(fermion)))
    # With fewer points the Fermi point is a kink, and both sums can make the same error. The rule
    # errs by at most step²/12 times the variation of the integrand's slope, which is below 4β.
    kink = np.pi * beta / (12 * points**2) if needed > _MOST_POINTS else 0
    return Eigenvalue(fine, float(abs(fine - coarse) + rounding + kink))
