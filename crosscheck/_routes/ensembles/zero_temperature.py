"""The route for T = 0: any infinite chain, from the linear equations of its ground state."""

from __future__ import annotations

import math
import sys
from functools import cache, partial
from typing import Any

import numpy as np

import nlie
from crosscheck._models.chain import Model
from crosscheck._models.quantities import QUANTITIES
from crosscheck._routes.ensembles.ensemble import Ensemble, Estimate, as_results
from crosscheck._routes.ensembles.legendre import STEEPNESS, Transform
from crosscheck._routes.failures import Refusal
from crosscheck._routes.results import Array, Context, Points, Results
from crosscheck._routes.unit_chain import UnitChain

# Each of h, a moment and a μ was rounded when it was read, and their sum twice more.
_ROUNDING = 4 * sys.float_info.epsilon
# A step in μ that leaves a phase boundary for certain, unless it runs along it.
_STEP = 1e-7


def at_zero_temperature(model: Model, points: Points, context: Context) -> Results:
    if context.solver == "bae":
        raise Refusal("the Bethe roots do not reach T = 0: leave out --route bae there")
    chain = UnitChain.of(model)
    fields = chain.points(points).h.tolist()
    if model.filling is None and model.densities is None:
        moments, mu = np.array(chain.moments), np.array(chain.mu)
        estimates = [_at_potentials(mu, h, moments, chain.options) for h in fields]
    else:
        ensemble = Ensemble(model)
        solved = cache(partial(_at_fixed_populations, ensemble))
        estimates = [ensemble.reported(solved(ensemble.felt(h)), h) for h in fields]
    return as_results("ground", chain, estimates)


def _potentials(mu: Array, h: float, moments: Array) -> tuple[Array, Array]:
    """μ + h·m and its rounding. Potentials within that of each other are made equal, since χ
    depends on the logarithm of their difference."""
    total, rounding = mu + h * moments, _ROUNDING * (abs(mu) + abs(h * moments))
    are_equal = abs(total[:, None] - total) <= rounding[:, None] + rounding
    return total[are_equal.argmax(axis=1)], rounding


def scale_of(state: nlie.GroundState) -> float:
    """The change of μ over which the response varies: a band at a distance d from empty has
    v² = 4d, and a small gap enters through its logarithm."""
    gaps = -np.diff(np.array(state.mu)[list(state.order[: state.phase])])
    depths = [v * v / 4 for v in state.velocities if v]
    return min([1.0, *depths, *gaps[gaps > 0]])


def _estimate(state: nlie.GroundState, moments: Array, rounding: Array) -> Estimate:
    """The quantities, with the response on that side of a boundary where it is finite."""
    n, matrix = np.array(state.densities), np.array(state.dn_dmu)
    is_finite = np.isfinite(matrix)
    # The states of a ferromagnet respond as one, and the rest lies in the sums of the rows.
    shares = np.where(is_finite, 0.0, n[:, None] * n / (n[~is_finite.all(axis=0)].sum() ** 2 or 1))
    matrix = np.where(is_finite, matrix, 0.0)
    matrix -= shares * matrix.sum()
    uncertainty = rounding[n > 0].max()
    matrix_errors = np.nan_to_num(state.errors.dn_dmu, posinf=0.0)
    matrix_errors += STEEPNESS * uncertainty / scale_of(state) * abs(matrix)
    n_errors = np.array(state.errors.densities) + abs(matrix) @ rounding
    # The rows add up to zero, so a common moment can be left out before it is rounded.
    m = moments - moments[n.argmax()]
    result = Estimate({}, {})
    for name in ("free_energy", "energy"):
        result.put(name, state.energy, state.error + uncertainty)
    for name in ("entropy", "specific_heat"):
        result.put(name, 0.0, 0.0)
    result.put("magnetisation", moments @ n, abs(moments) @ n_errors)
    result.put("susceptibility", m @ matrix @ m, abs(m) @ matrix_errors @ abs(m))
    result.put("densities", n, n_errors)
    for name in (name for name in QUANTITIES if QUANTITIES[name].per_bond):
        if (value := getattr(state, name)) is not None:
            # The rounding of μ moves it as it moves the densities.
            result.put(name, value, getattr(state.errors, name) + (abs(matrix) @ rounding).sum())
    result.put("dn_dmu", matrix, matrix_errors)
    result.put("dn_dT", np.zeros(n.size), np.zeros(n.size))
    return result


def _note_a_ferromagnet(result: Estimate, state: nlie.GroundState, moments: Array) -> None:
    if state.unique:
        return
    result.notes.append("the ground state is not unique: M and the densities are those of T → 0")
    if np.ptp(moments[np.isinf(np.diag(state.dn_dmu))]):
        result.put("susceptibility", math.inf, 0.0)
        result.notes.append("chi diverges")


def _is_critical(state: nlie.GroundState, moments: Array, options: dict[str, Any]) -> bool:
    """Whether the field crosses a phase boundary here, and does not just run along one."""
    if not state.on_boundary or not np.ptp(moments):
        return False
    step = _STEP * max(1, abs(state.mu[state.order[0]])) * moments / np.ptp(moments)
    sides = (nlie.ground_state(state.mu + k * step, **options) for k in (-1, 1))
    return not all(side.on_boundary for side in sides)


def _at_potentials(mu: Array, h: float, moments: Array, options: dict[str, Any]) -> Estimate:
    potentials, rounding = _potentials(mu, h, moments)
    state = nlie.ground_state(potentials.tolist(), **options)
    result = _estimate(state, moments, rounding)
    if _is_critical(state, moments, options):
        result.put("susceptibility", math.inf, 0.0)
        result.notes.append("chi diverges at this critical field")
    _note_a_ferromagnet(result, state, moments)
    return result


def ground_potentials(ensemble: Ensemble, h: float) -> tuple[nlie.GroundState, Array]:
    """The ground state of an ensemble, and the λ that hold it."""
    base = ensemble.base_potentials(h)
    if ensemble.filling is None or (base[0] == base[1] and ensemble.signs[0] > 0):
        state = nlie.ground_state(densities=ensemble.shares.tolist(), **ensemble.options)
    else:
        bosons = ensemble.shares[ensemble.signs > 0].sum()
        state = nlie.ground_state(base.tolist(), filling=bosons, **ensemble.options)
    return state, (state.mu - base)[ensemble.members.argmax(axis=0)]


def _at_fixed_populations(ensemble: Ensemble, h: float) -> Estimate:
    if len(ensemble.states) == 1:
        return ensemble.single_state(h)
    base, moments = ensemble.base_potentials(h), ensemble.moments
    if ensemble.targets.size == 1 and ensemble.filling is not None:
        found = _at_potentials(ensemble.base_potentials(0), h, moments, ensemble.options)
        found.put("potentials", np.zeros(1), np.zeros(1))
        found.put("compressibility", 0.0, 0.0)
        return found
    state, held = ground_potentials(ensemble, h)
    found = _estimate(state, moments, _ROUNDING * (abs(base) + np.abs(state.mu)))
    result = Transform(ensemble, found, held, scale_of(state)).at_fixed_populations(0.0)
    if ensemble.filling is not None:
        if state.on_boundary:
            for name in ("susceptibility", "compressibility"):
                result.put(name, math.nan, 0.0)
            result.notes.append("chi and dn/dmu jump at this critical field, and have no value")
        _note_a_ferromagnet(result, state, moments)
    return result
