"""Solutions on ever finer meshes: panels are halved where needed, then the order is raised."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from nlie._arguments import ConvergenceError
from nlie._thermal.equations import Equations
from nlie._thermal.level import Level
from nlie._thermal.neighbours import Forecast
from nlie._thermal.relaxation import MAX_ITERATIONS, Goals, adapted, relaxed
from nlie._thermal.resolution import require_room, resolving_mesh

_FIRST_EDGES = (0.0, 0.5, 1.0, 2.0, 4.0)
_SCOUTING_ORDER, _SCOUTING_RESIDUAL = 8, 1e-7
# By the accuracy wanted, the orders of the panels. Each gains about 0.8 digits.
_ORDERS = (
    (1e-8, (8, 10, 14, 18, 22, 26)),
    (1e-10, (12, 16, 20, 24, 28)),
    (1.5e-11, (14, 17, 20, 24, 28)),
    (0, (16, 20, 24, 28)),
)

# Where two μ lie closer than this, and others do not, the functions of those two states are small
# differences of terms of size β. The scouting mesh resolves them down to this T.
_SHALLOWEST_SCALE = 0.99e-3
# Ratios of T. A step that fails may have left the branch, and is taken again in two. If even the
# least one fails, the cause lies elsewhere.
_FIRST_STEP, _COOLING_STEP, _LEAST_STEP = 1.25, 100.0, 3.0


def _has_shallow_edge(equations: Equations) -> bool:
    """Whether a sharp Fermi edge lies on an energy scale far below that of φ."""
    system, gaps = equations.system, abs(np.diff(equations.mu))
    if not system.has_sharp or max(equations.T, min(gaps)) >= _SHALLOWEST_SCALE:
        return False
    # Unless the chain is ungraded with equal μ, where φ is of order one.
    return any(gaps) or len(set(system.vacuum_densities.tolist())) > 1


def _scouted(equations: Equations, order: int, limit: int) -> Level:
    """A start for the first level, from nothing."""
    mesh = equations.system.first_mesh(_FIRST_EDGES, _SCOUTING_ORDER)
    start = replace(equations, T=_SHALLOWEST_SCALE) if _has_shallow_edge(equations) else equations
    shape = *np.shape(equations.T), 2, len(equations.system.labels), mesh.size
    level = Level(start, mesh, np.zeros(shape))
    if order > _SCOUTING_ORDER:
        level = adapted(level, _SCOUTING_RESIDUAL, limit)
    return level if start is equations else _cooled(level, equations, order, limit)


def _cooled(level: Level, equations: Equations, order: int, limit: int) -> Level:
    """When cold, φ = a + β·b. So each step starts on the line through the last two solutions.

    To scale all of φ with β would scale its phases too, and may lead to another branch of ln B.
    """
    warmer = Level(replace(equations, T=_FIRST_STEP * level.equations.T), level.mesh, level.phi)
    warmer = relaxed(warmer, _SCOUTING_RESIDUAL, limit)
    step = _COOLING_STEP
    while (T := level.equations.T) > equations.T:
        colder, mesh = max(T / step, equations.T), level.mesh.of_order(order)
        phi, before = level.on(mesh).phi, warmer.on(mesh).phi
        phi = phi + (phi - before) * (T / colder - 1) / (1 - T / warmer.equations.T)
        start = Level(replace(equations, T=colder), mesh, phi)
        try:
            warmer, level = level, adapted(start, 1e3 * _SCOUTING_RESIDUAL, limit)
        except ConvergenceError:
            if (step := math.sqrt(T / colder)) < _LEAST_STEP:
                raise
    return level


def _from_forecast(equations: Equations, forecast: Forecast, order: int) -> Level:
    """A start for the first level, on a new mesh that lacks what only a neighbour needed."""
    mesh = equations.system.first_mesh(_FIRST_EDGES, order)
    if forecast.mesh.edges != mesh.edges:
        mesh = resolving_mesh(Level(equations, forecast.mesh, forecast.values[0]), mesh)
    return Level(equations, mesh, forecast.first_level(mesh, 0))


def iteration_goal(residuals: Goals, count: int) -> float:
    """Past the third level it keeps falling, or the iteration would cap what a mesh can gain."""
    return residuals[min(count, 2)] / 30 ** max(count - 2, 0)


def levels(
    equations: Equations,
    tol: float,
    residuals: Goals,
    limit: int = MAX_ITERATIONS,
    forecast: Forecast | None = None,
) -> Iterator[Level]:
    """Solutions of rising order, each on the previous one's panels or on halves of them.

    The first is about good to `tol` in ln Λ, so that its distance from the second shows it.
    `residuals` are the goals of the iteration on the first, on the second, and on the third.
    """
    needed = 0 if _has_shallow_edge(equations) else tol
    orders = next(orders for least, orders in _ORDERS if needed >= least)
    if forecast is None:
        level = _scouted(equations, orders[0], limit)
    else:
        level = _from_forecast(equations, forecast, orders[0])
    require_room(equations, level.mesh.of_order(orders[1]))  # Before any costly work.
    for count, order in enumerate(orders):
        level = level.on(level.mesh.of_order(order))
        if forecast and forecast.increment and count == 1:
            level = Level(equations, level.mesh, level.phi + forecast.increment(level.mesh)[0])
        # The second level only measures the first. Any further one must do better in every way.
        improve = relaxed if count == 1 else adapted
        level = improve(level, iteration_goal(residuals, count), limit)
        yield level
