"""The gaps at which the ground state has given densities, or a given filling."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from nlie._arguments import ConvergenceError
from nlie._ground.fermi_points import MAX_STEPS, ORDER, ROUNDING, SeaSolver, confined, within_zone
from nlie._ground.fermi_sea import solve_sea
from nlie._ground.quadrature import Array
from nlie._ground.response import densities_per_root

SMALLEST_FERMIONIC_GAP = 1e-12
"""A bosonic state that lies less above the fermionic one is solved as empty. The Fermi point grows
as 1/√gap, and here rounding leaves its velocity about two digits."""

# The densities of a sea are good to a few roundings, and smaller differences cannot be matched.
_EQUAL = 16 * ROUNDING


def gaps_for_densities(densities: Array, solver: SeaSolver, *, graded: bool) -> list[float]:
    """The bosonic states come by descending density, and then the fermionic one if `graded`.

    Newton's method finds the Fermi points, and the gaps follow from ε_n(Q_n) = 0. It works on
    ln Q_n and ln[(n_n − n_{n+1})/n_{n+1}], or ln(n_n/n_{n+1}) for the fermionic level, since these
    take every real value and no step can empty a state.
    """
    lower = np.eye(densities.size)[1:]
    excess = np.eye(densities.size)[:-1] - lower
    excess[-1, -1] *= not graded
    finite = excess @ densities > _EQUAL
    excess, lower = excess[finite], lower[finite]
    ratios = (excess @ densities) / (lower @ densities)

    # As for free roots, whose density is 1/2cosh πx, or a₁ on the fermionic level.
    points = np.full(finite.shape, math.inf)
    points[finite] = np.log1p(1 / ratios) / math.pi
    kernels = solver.kernels
    if kernels.periodic:  # In a small zone the density of the roots is nearly constant.
        points[finite] = np.minimum(points[finite], 2 * densities[-1] * kernels.zone)
    if graded:
        points[-1] = math.tan(math.pi / 2 * densities[-1]) * (densities.size - 1) / 2
        points[:-1] += points[-1] * densities[-2] / densities[:-2]
    for _ in range(MAX_STEPS):
        sea = solve_sea(points.tolist(), ORDER, kernels, fermionic=graded)
        found, values = sea.densities, sea.at_fermi_points[0]
        root_densities, charges = values[:, 0], values[:, 1:]
        if abs(found - densities).max() <= 2 * _EQUAL:
            gaps = np.zeros(points.size)
            # In units of its own ρ, a tiny gap keeps its digits beside large ones.
            scaled = charges * root_densities / root_densities[:, None]
            drive = np.full(len(scaled), math.tau * kernels.J)
            gaps[finite] = root_densities * np.linalg.solve(scaled, drive)
            result = np.maximum(gaps, 0.0).tolist()
            solver.remember(sea, result, fermionic=graded)
            return result
        slopes = densities_per_root(sea) @ (2 * charges.T * root_densities * points[finite])
        above, below = np.maximum(excess @ found, _EQUAL / 16), lower @ found
        jacobian = (excess / above[:, None] - lower / below[:, None]) @ slopes
        step = np.linalg.solve(jacobian, np.log(ratios * below / above))
        # No Fermi point moves by more than a factor e.
        moved = points[finite] * np.exp(step / max(1.0, abs(step).max()))
        points[finite] = within_zone(moved, points[finite], kernels)
        if graded:  # A gap is at least the square of the difference of densities that it makes.
            points[finite] = confined(points[finite], (excess @ densities) ** 2, densities.size)
    raise ConvergenceError(
        f"the Fermi points did not settle for the densities {tuple(densities.tolist())}; "
        "make nearly equal ones equal, and drop those near zero"
    )


def fermionic_potential(bosonic: Sequence[float], filling: float, solver: SeaSolver) -> float:
    """The fermionic state's μ at which the bosonic ones, by descending μ, have this `filling`."""
    gaps = [upper - lower for upper, lower in pairwise([*bosonic, -math.inf])]
    least = 0.0
    for last, gap in enumerate(gaps):
        above = gaps[:last]
        if gap < SMALLEST_FERMIONIC_GAP:
            continue
        threshold = solver.fill(above).threshold(above)
        # The fermionic state is empty from the threshold on. The next bosonic one fills at its gap.
        most = 1.0 if gap >= threshold else _filling([*above, gap], solver)
        if abs(most - filling) <= _EQUAL:
            return bosonic[last + 1]
        if most > filling:
            break
        least = most

    def fermionic_gap(angle: float) -> float:
        # The filling has a square root at either end. For free fermions it is linear in the angle.
        return threshold * math.sin(angle) ** 2

    widest = math.asin(math.sqrt(min(1.0, gap / threshold)))

    def surplus(angle: float) -> float:
        if fermionic_gap(angle) < SMALLEST_FERMIONIC_GAP or angle == widest:
            return (most if angle == widest else least) - filling
        found = _filling([*above, fermionic_gap(angle)], solver) - filling
        return found if abs(found) > _EQUAL else 0.0

    return bosonic[last] - fermionic_gap(brentq(surplus, 0.0, widest, xtol=1e-15))


def _filling(gaps: Sequence[float], solver: SeaSolver) -> float:
    densities = solver.fill(gaps, graded=True).densities
    return float(densities[: len(gaps)].sum())
