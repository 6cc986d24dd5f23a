"""The iteration on one mesh, and the halving of panels that its solution asks for."""

from __future__ import annotations

import numpy as np

from nlie._numerics.two_precisions import fixed_point
from nlie._thermal.depth import require_depth
from nlie._thermal.equations import EPSILON
from nlie._thermal.level import Level, not_converged
from nlie._thermal.resolution import require_room, resolving_mesh
from nlie._thermal.rounds import change_of_phi

Goals = tuple[float, float, float]
"""The residuals on the first three levels."""

MAX_ITERATIONS = 600
_MOST_ROUNDS = 30
_NOISE = 2000 * EPSILON  # A residual that stalls below this, relative to φ, is rounding.


def relaxed(start: Level, accuracy: float, limit: int) -> Level:
    equations, system = start.equations, start.equations.system
    require_room(equations, start.mesh)
    convolve = system.convolution(start.mesh)
    # When hot, f = −T·ln Λ needs more digits of φ.
    goal = accuracy * min(1.0, 10 / float(np.max(equations.T)))
    if system.has_sharp:  # A Fermi edge may be a small difference of terms of the size of φ.
        goal = max(goal, EPSILON * start.size)
    else:  # ln Λ is as large as φ, and the mesh's own edges are no better than this.
        goal = max(goal * max(1.0, start.size / 30), 4 * EPSILON * start.size)
    found = fixed_point(
        lambda phi: -convolve(start.ln_B_excess(phi)),
        start.phi,
        change=change_of_phi(start),
        damping=start.damping(),
        memory=system.memory,
        goal=goal,
        noise=lambda phi: _NOISE * max(1.0, np.abs(phi).max()),
        limit=limit,
    )
    level = Level(equations, start.mesh, found.value, found.defect)
    require_depth(level)  # First, since a cut that is far too shallow also stalls the iteration.
    if not found.converged:
        cause = f"kept a residual of {found.residual:.1e} after {found.iterations} iterations"
        raise not_converged(equations, cause, "raise max_iterations, tol or T")
    return level


def adapted(level: Level, accuracy: float, limit: int) -> Level:
    for _ in range(_MOST_ROUNDS):
        level = relaxed(level, accuracy, limit)
        mesh = resolving_mesh(level, level.mesh)
        if mesh == level.mesh:
            return level
        level = level.on(mesh)
    raise not_converged(level.equations, "did not settle on a mesh", "raise tol or T")
