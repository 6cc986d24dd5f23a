"""The route for a fixed filling or fixed densities at T > 0."""

from __future__ import annotations

from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import KroghInterpolator

import nlie
from crosscheck._models.chain import Model
from crosscheck._routes.ensembles.ensemble import Ensemble, Estimate, as_results
from crosscheck._routes.ensembles.free_particles import FERMI_WIDTH, FreeParticles
from crosscheck._routes.ensembles.legendre import Transform
from crosscheck._routes.ensembles.search import search
from crosscheck._routes.ensembles.zero_temperature import ground_potentials, scale_of
from crosscheck._routes.results import Array, Context, Point, Points, Results

# Early steps of the search need no more than this.
_ROUGH = 1e-5
# Above the first T the ground state no longer improves the first guess, and above the second it
# hardly narrows the errors.
_GUESS_HELPS, _ERRORS_NARROW = 1.0, 0.01
# Fewer electrons have a ground state that is slow to find, and that no longer helps at a twentieth
# of their Fermi energy (πn)².
_FEW_ELECTRONS = 0.2


class _Solved(NamedTuple):
    point: Point
    potentials: Array
    slopes: tuple[Array, Array]
    """∂λ/∂T and ∂λ/∂h at fixed populations."""


def at_fixed_populations(model: Model, points: Points, context: Context) -> Results:
    ensemble, solver = Ensemble(model), str(context.solver)
    solved = cache(_Curve(ensemble, solver).solved)
    estimates = [
        ensemble.reported(solved(Point(T, ensemble.felt(h))), h)
        for T, h in ensemble.chain.points(points)
    ]
    return as_results(solver, ensemble.chain, estimates)


class _Curve:
    """Points of one ensemble, each started from those before it."""

    def __init__(self, ensemble: Ensemble, solver: str) -> None:
        self._ensemble, self._solver = ensemble, solver
        self._neighbours: list[_Solved] = []
        self._ground = cache(partial(_ground, ensemble))

    def solved(self, point: Point) -> Estimate:
        ensemble, (T, h) = self._ensemble, point
        if len(ensemble.states) == 1:
            return ensemble.single_state(h)
        solve = partial(_at_potentials, ensemble, self._solver, point)
        if ensemble.targets.size == 1:
            held = np.zeros(1)
            return Transform(ensemble, solve(held, False), held, T).at_fixed_populations(T)

        particles = FreeParticles(ensemble, T, h)
        start, start_error = _forecast(self._neighbours, point)
        # The roots are not seeded by the integral equations.
        warmest = (
            0 if self._solver == "bae" else _GUESS_HELPS if start_error > T else _ERRORS_NARROW
        )
        if ensemble.filling is not None and ensemble.filling < _FEW_ELECTRONS:
            warmest = min(warmest, ensemble.filling**2 / 2)
        ground, held_at_zero = self._ground(h) if warmest > T else (None, None)
        if start is None or start_error > T:
            start = particles.guess(held_at_zero)
        scale = _scale(ground, T)
        found = search(
            ensemble, solve, particles, start, scale, is_close=start_error < _ROUGH * scale
        )
        result = found.at_fixed_populations(T)
        held = result.values["potentials"]
        slopes = found.step_for(-found.dN_dT), found.step_for(-found.dN_dh)
        self._neighbours.append(_Solved(point, held - held[~found.free], slopes))
        return result


def _ground(ensemble: Ensemble, h: float) -> tuple[nlie.GroundState, Array] | tuple[None, None]:
    with suppress(nlie.ConvergenceError):
        return ground_potentials(ensemble, h)
    return None, None


def _scale(ground: nlie.GroundState | None, T: float) -> float:
    """The change of λ over which the response varies. A cold Fermi sea has a wider one than T,
    unless an empty state is near enough to be excited."""
    if ground is None or not ground.unique:
        return T
    gaps = [energy(0.0) for energy in ground.dressed_energies[ground.phase - 1 :][:1]]
    return max(T, scale_of(ground)) if min(gaps, default=np.inf) > FERMI_WIDTH * T else T


def _forecast(neighbours: list[_Solved], point: Point) -> tuple[Array | None, float]:
    """λ by Hermite extrapolation along the curve, and what its furthest point contributes."""
    for moving in (0, 1):
        curve = [each for each in neighbours[-4:] if each.point[1 - moving] == point[1 - moving]]
        if len(curve) > 1:
            places = np.repeat([each.point[moving] - point[moving] for each in curve], 2)
            rows = np.array([(each.potentials, each.slopes[moving]) for each in curve])
            # Powers of the spacing, which may be tiny, are kept near 1.
            unit = abs(places).max()
            rows[:, 1] *= unit
            data = rows.reshape(places.size, -1)
            best, other = (KroghInterpolator(places[k:] / unit, data[k:])(0.0) for k in (0, 2))
            return best, abs(best - other).max()
    return None, np.inf


def _at_potentials(
    ensemble: Ensemble, solver: str, point: Point, potentials: Array, rough: bool
) -> Estimate:
    mu = ensemble.base_potentials(point.h) + ensemble.members @ potentials
    options: dict[str, Any] = ensemble.options | ({"response": True} if solver == "bae" else {})
    if rough:
        options["tol"] = _ROUGH
    result = import_module(solver).thermodynamics(
        point.T, 0.0, ensemble.moments.tolist(), mu.tolist(), **options
    )
    names = (*ensemble.chain.quantities, "dn_dmu", "dn_dT")
    values, errors = (
        {name: np.array(getattr(each, name), dtype=float) for name in names}
        for each in (result, result.errors)
    )
    return Estimate(values, errors)
