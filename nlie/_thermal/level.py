"""The solution on one mesh, and the distance between two such."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from nlie._arguments import ConvergenceError
from nlie._numerics.graded import FAR
from nlie._numerics.mesh import Map, Mesh, Real
from nlie._tba.system import TbaSystem
from nlie._thermal.edges import Edges
from nlie._thermal.equations import EPSILON, RE, Equations, bare_energy_on, everywhere

INVERSE_JACOBIAN = 4
"""About the norm of (1 + K·n)⁻¹, which turns the defect of an iteration into its error."""


@dataclass(frozen=True, eq=False)
class Level:
    """The solution on one mesh. Its `size` and `uncertainty` hold for all points of a batch."""

    equations: Equations
    mesh: Mesh
    phi: Real
    defect: Real | float = 0.0
    """What the iteration left of the equations."""

    @cached_property
    def driving(self) -> Real:
        if self.equations.N is None:
            return bare_energy_on(self.equations.system, self.mesh) / everywhere(self.equations.T)
        return self.equations.driving(self.mesh.nodes)

    @cached_property
    def ln_b(self) -> NDArray[np.complex128]:
        return self.equations.ln_b(self.phi, self.driving)

    @cached_property
    def real_ln_b(self) -> Real:
        return self.phi[RE] - self.driving + self.equations.ln_b_limit

    @cached_property
    def size(self) -> float:
        """The scale of φ: of order one at zero field, and β in a field."""
        return max(1.0, float(np.abs(self.phi).max()))

    @cached_property
    def uncertainty(self) -> float:
        """How far φ is from the solution on this mesh."""
        return 2 * INVERSE_JACOBIAN * (float(np.abs(self.defect).max()) + 2 * EPSILON * self.size)

    def damping(self) -> Map:
        """Roughly (1 + K·b/B)⁻¹."""
        if isinstance(system := self.equations.system, TbaSystem):
            return system.convolution(self.mesh).inverse(expit(self.real_ln_b))
        screening = self.equations.mean_screening
        return lambda residual: screening.astype(residual.dtype, copy=False) @ residual

    def ln_B_excess(self, phi: Real) -> Real:
        """ln B − ln B(∞) for this or another φ, as the kernel sees it."""
        equations = self.equations
        excess = equations.ln_B_excess(phi, self.driving)
        if equations.system.has_sharp:
            edges = Edges(equations, self.mesh, phi, self.driving)
            limits = edges.limits(np.logaddexp(0, equations.ln_b_limit))
            edges.mend(excess[0], lambda ln_b, limit: np.logaddexp(0, ln_b) - limit, limits)
        return excess

    def on(self, mesh: Mesh) -> Level:
        return Level(self.equations, mesh, self.mesh.transfer(self.phi, mesh))


def not_converged(equations: Equations, cause: str, remedy: str) -> ConvergenceError:
    trotter = "" if equations.N is None else f", N = {equations.N}"
    return ConvergenceError(
        f"the integral equations at T = {np.min(equations.T):g}, mu = {equations.mu}{trotter} "
        f"{cause}: {remedy}"
    )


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


def edge_shifts(coarse: Level, fine: Level) -> Real:
    """How far ln b differs on each panel that holds a narrow Fermi edge, by function and panel.

    Such an edge samples ln b at one point, where two levels may agree by accident. They do not
    agree so on the whole panel.
    """
    by_panel, sharp = fine.mesh.by_panel, fine.equations.system.sharp[:, None]
    narrow = sharp & (np.ptp(by_panel(fine.real_ln_b), axis=-1) > FAR)
    # The edges take the driving term as a polynomial too.
    change = coarse.mesh.transfer(coarse.phi[0] - coarse.driving, fine.mesh)
    return narrow * by_panel(np.abs(change - fine.phi[0] + fine.driving)).max(axis=-1)


def agree_on_the_seas(coarse: Level, fine: Level) -> bool:
    """Whether two levels agree on which Fermi seas are there, or nearly there.

    A sea opens at x = 0, or at the end of a period. Next to its critical field, b there is the
    exponential of a mesh's error over T. Only if that is small, or b negligible in spite of it, is
    a difference linear in it.
    """
    equations, mesh = fine.equations, fine.mesh
    if not equations.system.has_sharp:
        return True
    ends, panels = ([0.0], [0]) if mesh.has_tail else ([0.0, mesh.end], [0, -1])
    x = np.array(ends)
    ln_b = mesh.interpolate(fine.phi[0], x) + equations.ln_b_limit - equations.driving(x)
    clearance = np.abs(ln_b) - FAR
    return bool(np.all(edge_shifts(coarse, fine)[:, panels] < np.maximum(0.3, clearance / 2)))
