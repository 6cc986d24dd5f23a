"""Which panels a solution needs."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from nlie._numerics.graded import is_steep
from nlie._numerics.mesh import Mesh, Real
from nlie._thermal.edges import is_empty
from nlie._thermal.equations import Equations, as_parts, occupation
from nlie._thermal.level import Level, not_converged

_PEAK_RESOLUTION = 0.03
# What a smooth kernel leaves is analytic for |Im x| < 1/4, so anything rough on a panel of this
# half-length is rounding, which grows as panels shrink.
_SHORTEST_SMOOTH = 1 / 64
_SHORTEST = 1e-13  # Relative to x. The nodes of a shorter panel would round to the same number.


@lru_cache
def _probe(order: int) -> tuple[Real, Real]:
    """Points of a panel, and the matrix from values there to the last Chebyshev coefficients.

    The ends are among the points: a Fermi edge may hide between them and the outermost nodes.
    """
    points = chebyshev.chebpts2(order + 1)
    return points, np.linalg.inv(chebyshev.chebvander(points, order))[-2:].T


def _rough_panels(level: Level, mesh: Mesh) -> NDArray[np.bool_]:
    equations, sharp = level.equations, level.equations.system.sharp
    points, last_coefficients = _probe(mesh.order)
    x = mesh.positions(points).ravel()
    if mesh.edges == level.mesh.edges:
        phi = level.mesh.resample(level.phi, points).reshape(*level.phi.shape[:-1], -1)
    else:
        phi = level.mesh.interpolate(level.phi, x, mesh.positions(0.999 * points).ravel())
    driving = equations.driving(x)
    ln_b = equations.ln_b(phi, driving)

    def by_panel(values: Real) -> Real:
        return values.reshape(-1, len(mesh.edges), len(points))

    def roughness(*functions: Real) -> Real:
        values = np.concatenate([by_panel(each) for each in functions])
        return np.abs(values @ last_coefficients).max(axis=(0, 2), initial=0)

    # Coefficients then fall like 4^(−m) at least, so one mesh serves every order.
    threshold, noise = max(10 * 4.0**-mesh.order, 1e-12), 10 * level.uncertainty
    smooth = [phi, equations.ln_B_excess(phi, driving)[..., ~sharp, :]]
    scale, edge_in_tail = np.full(len(mesh.edges), level.size), False
    if sharp.any():
        real, driven = by_panel(ln_b.real[sharp]), by_panel(driving[sharp])
        empty = is_empty(by_panel(phi[0, sharp] + equations.ln_b_limit[sharp]), driven)
        driven = np.where(empty[..., None], 0, driven)
        if equations.N is None:  # Then `edges` takes it as a polynomial.
            smooth.append(driven)
        largest = np.maximum(level.size, np.abs(driven).max(axis=(0, 2)))
        # A shallow Fermi sea beside deep ones must be resolved on its own scale.
        scale = np.clip(np.abs(real).max(axis=2).min(axis=0), 1, largest)
        edge_in_tail = mesh.has_tail and bool((is_steep(real[:, -1]) & ~empty[:, -1]).any())

    # A panel may hold a narrow peak of tiny height: across a gap, or the foot of an edge next
    # door. It must be seen, if only roughly, or all orders could agree on missing it.
    ln_b = ln_b[..., ~sharp, :]
    peak = by_panel(1 / (1 + np.cosh(np.minimum(np.abs(ln_b.real), 300))))
    peak *= (threshold + noise) / _PEAK_RESOLUTION / (peak.max(axis=2, keepdims=True) + 1e-17)
    rough = roughness(*smooth) > threshold * scale + noise
    rough |= roughness(as_parts(occupation(ln_b)), peak) > threshold + noise
    rough[-1] |= edge_in_tail
    if sharp.any():
        rough[: len(mesh.halves)] &= mesh.halves > _SHORTEST_SMOOTH
    return rough


def require_room(equations: Equations, mesh: Mesh) -> None:
    if not equations.system.fits(mesh):
        cause = f"need {mesh.size} nodes or more, which is more than the memory allows"
        raise not_converged(equations, cause, "raise tol or T")


def resolving_mesh(level: Level, mesh: Mesh) -> Mesh:
    """Halve the panels of `mesh` until φ is resolved, and ln B and b/B unless they are sharp.

    φ is far smoother than the other two, so one solution locates an edge many halvings deep.
    """
    while (rough := _rough_panels(level, mesh)).any():
        mesh = mesh.split(rough)
        require_room(level.equations, mesh)
        if (mesh.halves < _SHORTEST * np.maximum(mesh.centres, _SHORTEST)).any():
            raise not_converged(level.equations, "have a solution that is not smooth", "raise T")
    return mesh
