"""The differentiated equations (the paper's section 5), solved on one level.

With n = b/B, any derivative of ln b solves (1 + K·n)·y = source. Three kinds are needed:

    ρ = η·V − K * n·ρ               the density of roots and holes, −∂ln b/∂β at fixed βμ
    w = −K * (s + n·w)              ln b − β·∂ln b/∂β, with the entropy s = ln B − n·ln b
    z_α = charges_α − K * n·z_α     T·∂ln b/∂μ_α
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nlie._arguments import ConvergenceError
from nlie._numerics.anderson import fixed_point
from nlie._numerics.mesh import Real
from nlie._thermal.edges import Edges
from nlie._thermal.equations import Equations, as_parts, bare_energy_on, fermi_factors
from nlie._thermal.level import Level, not_converged
from nlie._thermal.relaxation import MAX_ITERATIONS

_ITERATE_BYTES = 100e6  # For the iteration's memory. More fields than fit are solved in turn.
_NOISE = 1e-12  # A residual that stalls below this, relative to its field, is rounding.
# On a mesh of more nodes than this, the first half of the digits comes cheaper from half the order.
_LARGE_MESH, _SCOUTING_RESIDUAL = 200, 1e-7


@dataclass(frozen=True, eq=False)
class Response:
    level: Level
    edges: Edges
    factors: NDArray[Any]
    """n, n(1 − n) and s, as the kernel sees them."""
    fields: Real
    """ρ − η·V, w, and the z of all states but the first, each less its limit. The z sum to zero."""
    limits: Real
    """Of w and of the z of all states."""
    defects: Real
    """What the iteration left of the equations for `fields`."""


def _density_unit(equations: Equations, forcing: Real) -> float:
    """The size of ρ − η·V where it matters, which is at the Fermi edges.

    At zero field all of it is of order T. Otherwise it is, at an edge, about the difference of
    two μ, or T if that is larger. The iteration's goals leave four digits to spare when cold.
    """
    shallowest = max(equations.T, min(abs(a - b) for a, b in pairwise(equations.mu)))
    return max(min(float(np.abs(forcing).max()), 1e4 * shallowest), 1e-200)


def respond(level: Level, accuracy: float, start: Real | None) -> Response:
    equations, system, mesh = level.equations, level.equations.system, level.mesh
    edges = Edges(equations, mesh, level.phi, level.driving)
    factors = edges.mend(fermi_factors(equations.ln_b(level.phi, level.driving)), fermi_factors)
    n, _, s = factors
    n_limit, _, s_limit = equations.factors_at_infinity
    sources = np.vstack([-s_limit.T @ system.kernel_at_zero.T, system.charges.T])
    limits = (sources @ equations.screening_at_infinity.T)[:, :, None]

    change = n - n_limit
    leading = [n * bare_energy_on(system, mesh), change * limits[0] + s - s_limit]
    forcing = as_parts(np.concatenate([leading, change * limits[2:]]))
    units = np.ones((len(forcing), 1, 1, 1))
    units[0] = _density_unit(equations, forcing[0])
    forcing /= units
    convolve, damping = system.convolution(mesh), level.damping()
    real, crossed = n.real.copy(), np.stack([-n.imag, n.imag])

    def solved(forcing: Real, start: Real) -> tuple[Real, Real]:
        found = fixed_point(
            lambda y: -convolve(forcing + real * y + crossed * y[:, ::-1]),
            start,
            damping=damping,
            memory=system.memory,
            goal=accuracy,
            noise=lambda y: _NOISE * max(1.0, np.abs(y).max()),
            limit=MAX_ITERATIONS,
        )
        if not found.converged:
            cause = f"have derivatives that kept a residual of {found.residual:.1e}"
            raise not_converged(equations, cause, "raise tol or T")
        return found.value, found.defect

    starts = np.zeros_like(forcing) if start is None else start / units
    turns = min(len(forcing), int(2 * system.memory * forcing.nbytes / _ITERATE_BYTES) + 1)
    groups = map(solved, np.array_split(forcing, turns), np.array_split(starts, turns))
    fields, defects = (np.concatenate(each) * units for each in zip(*groups, strict=True))
    return Response(level, edges, factors, fields, limits, defects)


def scouted_fields(level: Level) -> Real | None:
    """A start for `respond`, if one is worth its cost and can be found."""
    if level.mesh.size <= _LARGE_MESH:
        return None
    rough = level.on(level.mesh.of_order(level.mesh.order // 2))
    try:
        return rough.mesh.transfer(respond(rough, _SCOUTING_RESIDUAL, None).fields, level.mesh)
    except ConvergenceError:
        return None
