"""Newton's method for the potentials that hold the populations at T > 0."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy.special import wrightomega

from crosscheck._models.quantities import COLD
from crosscheck._routes.ensembles.ensemble import Ensemble, Estimate
from crosscheck._routes.ensembles.free_particles import FreeParticles
from crosscheck._routes.ensembles.legendre import Transform
from crosscheck._routes.failures import NoConvergence
from crosscheck._routes.results import Array

Solver = Callable[[Array, bool], Estimate]
"""The quantities at the potentials λ; only roughly, if the second argument says so."""

_MAX_STEPS = 30

TOLERANCE = 1e-8
"""The last step, in units of the scale. A smaller one would often take one more solution."""

# Below this share of the majority spin and of the holes, the minority spin is a gas of its own.
_THIN = 0.2


def _past_the_minority(state: Estimate, T: float, step: Array) -> Array:
    """Newton's step at fixed filling, with a thin gas of the minority spin in its virial form.

    Beside the saturation field that gas holds most of ∂n/∂μ but few electrons, and the plain step
    would shed it by one factor e at a time. With y = Δ ln n of the gas, Δλ is proportional to
    y + virial·(e^y − 1), and the change of the filling to y + weight·(e^y − 1).
    """
    n, matrix = state.values["densities"], state.values["dn_dmu"]
    gas = n[:2].argmin()
    thin, own, coupling = n[gas], matrix[gas, gas], matrix[gas, :2].sum()
    if not (state.errors["densities"][gas] < thin < _THIN * np.delete(n, gas).min() and own > 0):
        return step
    rest = matrix[:2, :2].sum() - coupling**2 / own  # ∂n/∂μ with the gas held fixed
    if rest <= 0 or coupling <= 0:
        return step
    virial = max(thin / (T * own) - 1, 0)
    weight = virial + (coupling / own) ** 2 * thin / (T * rest)
    linear = (step[0] - step[1]) * coupling / thin
    reach = linear * (1 + weight) + weight
    y = reach - wrightomega(reach + math.log(weight))
    return step * (y + virial * math.expm1(y)) / (linear * (1 + virial))


def search(
    ensemble: Ensemble,
    solver: Solver,
    particles: FreeParticles,
    start: Array,
    scale: float,
    *,
    is_close: bool,
) -> Transform:
    """The transform at potentials within TOLERANCE of the true ones, or within the solver's error.

    The method is applied to the potentials that free `particles` would need for the populations
    found, since these are nearly linear in λ. A step that does not bring them closer is halved.
    """
    wanted = particles.potentials(ensemble.targets)[0]
    # Each step is about the square of the one before, so one or two then remain. When cold, a rough
    # solution costs nearly as much as a full one, and its error costs a step.
    close = TOLERANCE ** (1 / 4 if particles.T < COLD else 1 / 2)
    # No group is empty where all have the same potential.
    potentials, previous, least = start, -particles.highest, np.inf
    for _ in range(_MAX_STEPS):
        state = solver(potentials, not is_close)
        populations, errors = (each @ ensemble.members for each in state["densities"])
        if not abs(populations.sum() - 1) <= errors.sum() + TOLERANCE:
            raise NoConvergence(f"the solver's densities add up to {populations.sum()}, not 1")
        if np.any(np.minimum(populations, 1 - populations) <= errors):
            potentials, is_close = (previous + potentials) / 2, False
            continue
        transform = Transform(ensemble, state, potentials, scale)
        step = transform.step_for(transform.residual)
        size = abs(step).sum() / transform.scale
        is_noise = bool(np.all(abs(transform.residual) <= errors[transform.free]))
        if is_close and (size <= TOLERANCE or is_noise):
            return transform
        is_close = is_noise or size <= close
        if not is_close:
            needed, slopes = particles.potentials(populations)
            excess = (wanted - needed)[transform.free]
            if abs(excess).max() > least:
                potentials = (previous + potentials) / 2
                continue
            least = abs(excess).max()
            step = transform.step_for(excess / slopes[transform.free])
            if ensemble.filling is not None:
                step = _past_the_minority(state, particles.T, step)
        previous, potentials = potentials, potentials + step
    raise NoConvergence(
        f"the potentials for these populations were not found in {_MAX_STEPS} steps at this "
        "point; try a higher T, or populations further from zero"
    )
