"""The differentiated equations (the paper's section 5), solved on one level.

With n = b/B, any derivative of ln b solves (1 + K·n)·y = source. Three kinds are needed:

    ρ = η·V − K * n·ρ               the density of roots and holes, −∂ln b/∂β at fixed βμ
    w = −K * (s + n·w)              ln b − β·∂ln b/∂β, with the entropy s = ln B − n·ln b
    z_α = charges_α − K * n·z_α     T·∂ln b/∂μ_α

The chain rule ties them together: ρ = T·(w − ln b) + Σ μ_α·z_α. So ρ often needs no iteration.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nlie._arguments import ConvergenceError
from nlie._numerics.mesh import Real
from nlie._numerics.two_precisions import fixed_point
from nlie._thermal.edges import Edges
from nlie._thermal.equations import Equations, as_parts, bare_energy_on, everywhere, fermi_factors
from nlie._thermal.level import Level, not_converged
from nlie._thermal.relaxation import MAX_ITERATIONS
from nlie._thermal.rounds import change_of_fields, times

_ITERATE_BYTES = 100e6  # For the iteration's memory. More fields than fit are solved in turn.
_NOISE = 1e-12  # A residual that stalls below this, relative to its field, is rounding.
# On a mesh of more nodes than this, the first half of the digits comes cheaper from half the order.
_LARGE_MESH, _SCOUTING_RESIDUAL = 200, 1e-7
# The terms of the chain rule may be this many times as large as ρ − η·V. Its share of the error
# budget is that much smaller than those of the other fields.
_MOST_CANCELLATION = 30


@dataclass(frozen=True, eq=False)
class Response:
    level: Level
    edges: Edges
    factors: NDArray[Any]
    """n, n(1 − n) and s, as the kernel sees them."""
    fields: Real
    """ρ − η·V, w, and the z of all states but the first, each less its limit. The z sum to zero."""
    defects: Real
    """What the iteration left of the equations for `fields`."""


def _density_unit(equations: Equations, forcing: Real) -> Real:
    """The size of ρ − η·V where it matters, which is at the Fermi edges.

    At zero field all of it is of order T. Otherwise it is, at an edge, about the difference of
    two μ, or T if that is larger. The iteration's goals leave four digits to spare when cold.
    """
    shallowest = np.maximum(equations.T, abs(np.diff(equations.mu)).min(axis=-1))
    return np.maximum(np.minimum(abs(forcing).max(axis=(-3, -2, -1)), 1e4 * shallowest), 1e-200)


def _by_the_chain_rule(level: Level, others: Real, defects: Real) -> tuple[Real, Real]:
    """ρ − η·V and a bound on its defect, from w and the z."""
    first, *mu = np.transpose(level.equations.mu)
    factors = everywhere([level.equations.T, *(mu - first)])[..., None]
    density = (factors * others).sum(axis=0) - factors[0] * level.phi
    return density, abs(factors * defects).sum(axis=0) + factors[0] * abs(level.defect)


def respond(level: Level, accuracy: float, start: Real | None) -> Response:
    equations, system, mesh = level.equations, level.equations.system, level.mesh
    edges = Edges(equations, mesh, level.phi, level.driving)
    factors = edges.mend(fermi_factors(level.ln_b), fermi_factors)
    n, _, s = factors
    n_limit, _, s_limit = equations.factors_at_infinity

    excess, limits = n - n_limit, equations.response_limits
    leading = [n * bare_energy_on(system, mesh), excess * limits[0] + s - s_limit]
    forcing = as_parts(np.concatenate([leading, excess * limits[2:]]))
    units = np.ones((*forcing.shape[:-3], 1, 1, 1))
    units[0].flat = density_unit = _density_unit(equations, forcing[0])
    forcing /= units
    convolve, damping, times_n = system.convolution(mesh), level.damping(), times(n)

    def solved(forcing: Real, start: Real) -> Real:
        found = fixed_point(
            lambda y: -convolve(forcing + times_n(y)),
            start,
            change=change_of_fields(level, n),
            damping=damping,
            memory=system.memory,
            goal=accuracy,
            noise=lambda y: _NOISE * max(1.0, np.abs(y).max()),
            limit=MAX_ITERATIONS,
        )
        if not found.converged:
            cause = f"have derivatives that kept a residual of {found.residual:.1e}"
            raise not_converged(equations, cause, "raise tol or T")
        return np.array([found.value, found.defect])

    starts = np.zeros_like(forcing) if start is None else start / units
    fields, defects = np.empty((2, *forcing.shape))
    # At a sharp edge the rule holds only for moments, and not at each node.
    terms = 2 * equations.T + np.abs(equations.mu).sum(axis=-1)
    by_rule = not system.has_sharp and bool(np.all(terms < _MOST_CANCELLATION * density_unit))
    at_once = max(1, int(_ITERATE_BYTES / (2 * system.memory * level.phi.nbytes)))
    for first in range(by_rule, len(forcing), at_once):
        own = slice(first, first + at_once)
        fields[own], defects[own] = solved(forcing[own], starts[own]) * units[own]
    if by_rule:
        fields[0], defects[0] = _by_the_chain_rule(level, fields[1:], defects[1:])
    return Response(level, edges, factors, fields, defects)


def scouted_fields(level: Level) -> Real | None:
    """A start for `respond`, if one is worth its cost and can be found."""
    if level.mesh.size <= _LARGE_MESH:
        return None
    rough = level.on(level.mesh.of_order(level.mesh.order // 2))
    try:
        return rough.mesh.transfer(respond(rough, _SCOUTING_RESIDUAL, None).fields, level.mesh)
    except ConvergenceError:
        return None
