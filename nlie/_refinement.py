"""Solutions on ever finer meshes: panels are halved where needed, then the order is raised."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from nlie._anderson import fixed_point
from nlie._arguments import ConvergenceError
from nlie._convolution import convolution
from nlie._equations import EPSILON, Equations, as_parts, bare_energy_on, occupation
from nlie._mesh import Mesh, Real, shared_mesh

MAX_ITERATIONS = 600
_FIRST_EDGES = (0.0, 0.5, 1.0, 2.0, 4.0)
_SCOUTING_ORDER = 8
_ORDERS = ((1e-8, (8, 10, 14, 18, 22)), (1e-10, (12, 16, 20, 24, 28)), (0, (16, 20, 24, 28)))
_MOST_NODES = 3600  # Keeps the dense matrices, and their assembly, under 2 GB.
_MOST_ROUNDS = 30
_PEAK_RESOLUTION = 0.03


@dataclass(frozen=True, eq=False)
class Level:
    """The solution on one mesh."""

    equations: Equations
    mesh: Mesh
    phi: Real
    defect: Real | float = 0.0
    """What the iteration left of the equations."""

    @cached_property
    def driving(self) -> Real:
        if self.equations.N is None:
            return bare_energy_on(self.equations.q, self.mesh) / self.equations.T
        return self.equations.driving(self.mesh.nodes)

    @cached_property
    def size(self) -> float:
        """The scale of φ: of order one at zero field, and β in a field."""
        return max(1.0, float(np.abs(self.phi).max()))

    @property
    def unit(self) -> float:
        """What tolerances on φ refer to: it shrinks with β when hot, as f = −T·ln Λ needs."""
        return max(1.0, self.size / 30) * min(1.0, 10 / self.equations.T)

    @cached_property
    def uncertainty(self) -> float:
        """How far φ is from the solution on this mesh. The inverse Jacobian has a norm near 4."""
        return 8 * (float(np.abs(self.defect).max()) + 2 * EPSILON * self.size)

    def on(self, mesh: Mesh) -> Level:
        return Level(self.equations, mesh, self.mesh.transfer(self.phi, mesh))


def not_converged(equations: Equations, cause: str, remedy: str) -> ConvergenceError:
    trotter = "" if equations.N is None else f", N = {equations.N}"
    return ConvergenceError(
        f"the integral equations at T = {equations.T:g}, mu = {equations.mu}{trotter} "
        f"{cause}: {remedy}"
    )


def _relaxed(start: Level, accuracy: float, limit: int) -> Level:
    equations, driving = start.equations, start.driving
    convolve = convolution(equations.kernel, start.mesh)
    found = fixed_point(
        lambda phi: -convolve(equations.ln_B_excess(phi, driving)),
        start.phi,
        damping=equations.damping,
        goal=max(accuracy * start.unit, 4 * EPSILON * start.size),
        noise=lambda phi: 2000 * EPSILON * max(1.0, np.abs(phi).max()),
        limit=limit,
    )
    if not found.converged:
        cause = f"kept a residual of {found.residual:.1e} after {found.iterations} iterations"
        raise not_converged(equations, cause, "raise max_iterations, tol or T")
    return Level(equations, start.mesh, found.value, found.defect)


@lru_cache
def _probe(order: int) -> tuple[Real, Real]:
    """Points of a panel, and the matrix from values there to the last Chebyshev coefficients.

    The ends are among the points: a Fermi edge may hide between them and the outermost nodes.
    """
    points = chebyshev.chebpts2(order + 1)
    return points, np.linalg.inv(chebyshev.chebvander(points, order))[-2:].T


def _resolving_mesh(level: Level, mesh: Mesh) -> Mesh:
    """Halve the panels of `mesh` until φ, ln B and b/B are resolved.

    φ is far smoother than the other two, so one solution locates an edge many halvings deep.
    """
    equations = level.equations
    points, last_coefficients = _probe(mesh.order)
    # Coefficients then fall like 4^(−m) at least, so one mesh serves every order.
    threshold = max(10 * 4.0**-mesh.order, 1e-12) + 10 * level.uncertainty
    while mesh.size <= _MOST_NODES:
        x = mesh.positions(points).ravel()
        if mesh.edges == level.mesh.edges:
            phi = level.mesh.resample(level.phi, points).reshape(*level.phi.shape[:2], -1)
        else:
            phi = level.mesh.interpolate(level.phi, x, mesh.positions(0.999 * points).ravel())
        driving = equations.driving(x)
        ln_b = equations.ln_b(phi, driving)
        # A panel may hold a narrow peak of tiny height: across a gap, or the foot of an edge next
        # door. It must be seen, if only roughly, or all orders could agree on missing it.
        peak = 1 / (1 + np.cosh(np.minimum(np.abs(ln_b.real), 300)))
        by_panel = peak.reshape(-1, len(points))
        by_panel *= threshold / _PEAK_RESOLUTION / (by_panel.max(axis=1, keepdims=True) + 1e-17)
        sampled = np.concatenate(
            [
                phi / level.size,
                equations.ln_B_excess(phi, driving) / level.size,
                as_parts(occupation(ln_b)),
                peak[None],
            ]
        )
        roughness = np.abs(sampled.reshape(-1, len(points)) @ last_coefficients)
        rough = roughness.reshape(-1, len(mesh.edges), 2).max(axis=(0, 2)) > threshold
        if not rough.any():
            return mesh
        mesh = mesh.split(rough)
    raise not_converged(equations, f"need more than {_MOST_NODES} nodes", "raise tol or T")


def _adapted(level: Level, accuracy: float, limit: int) -> Level:
    for _ in range(_MOST_ROUNDS):
        level = _relaxed(level, accuracy, limit)
        mesh = _resolving_mesh(level, level.mesh)
        if mesh == level.mesh:
            return level
        level = level.on(mesh)
    raise not_converged(level.equations, "did not settle on a mesh", "raise tol or T")


def levels(
    equations: Equations,
    tol: float,
    residuals: tuple[float, float, float],
    limit: int = MAX_ITERATIONS,
    guess: Level | None = None,
    increments: Mapping[Mesh, Real] | None = None,
) -> Iterator[Level]:
    """Solutions of rising order, each on the previous one's panels or on halves of them.

    The first is about good to `tol` in ln Λ, so that its distance from the second shows it.
    `residuals` are the goals of the iteration on the first, on the second, and on the rest.
    `guess` is a start for the first, and `increments` say what a mesh will add to the one before.
    """
    orders = next(orders for least, orders in _ORDERS if tol >= least)
    first = orders[0]
    if guess is not None and guess.mesh.edges == _FIRST_EDGES:
        level = guess
    elif guess is not None:  # Afresh, to shed the panels that only the neighbour needed.
        level = guess.on(_resolving_mesh(guess, shared_mesh(_FIRST_EDGES, first)))
    else:
        mesh = shared_mesh(_FIRST_EDGES, _SCOUTING_ORDER)
        level = Level(equations, mesh, np.zeros((2, len(equations.ln_b_limit), mesh.size)))
        if first > _SCOUTING_ORDER:
            level = _adapted(level, 1e-7, limit)
    for count, order in enumerate(orders):
        level = level.on(shared_mesh(level.mesh.edges, order))
        if increments and level.mesh in increments:
            level = Level(equations, level.mesh, level.phi + increments[level.mesh])
        # The second level only measures the first. Any further one must do better in every way.
        improve = _relaxed if count == 1 else _adapted
        level = improve(level, residuals[min(count, 2)], limit)
        yield level


@lru_cache(maxsize=32)
def _moments(mesh: Mesh, cells: Mesh) -> Real:
    """For terms at the nodes of `mesh`: their sum, and half their first moment, in each cell."""
    panel, s = cells.locate(mesh.nodes)
    inside = panel[:, None] == np.arange(len(cells.edges))
    return np.hstack([inside, inside * s[:, None] / 2])


def distance(coarse: Level, coarse_terms: Real, fine: Level, fine_terms: Real) -> Real:
    """How far two quadratures differ, summed in absolute value over functions and panels.

    Their totals may agree by accident, and so may their sums over the one panel that matters.
    That panel's first moment is out of phase with its sum, and does not agree as well.
    """
    change = fine_terms @ _moments(fine.mesh, coarse.mesh)
    change -= coarse_terms @ _moments(coarse.mesh, coarse.mesh)
    return np.abs(change).sum(axis=(-2, -1))
