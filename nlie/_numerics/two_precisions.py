"""A fixed point in double precision, from iterations in single precision, which cost half.

The residual r = map(x) − x is formed in double precision. The correction δ that removes it obeys

    δ = r + [map(x + δ) − map(x)],

and is needed only to a few digits. Two or three such rounds give all of them.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from nlie._numerics import anderson
from nlie._numerics.anderson import FixedPoint
from nlie._numerics.mesh import Map, Real

Change = Callable[[Real, float], Map]
"""For x and a size s, the map from δ to [map(x + s·δ) − map(x)]/s, both in single precision."""

# Relative to the residual with which a round begins: its rounding, and what it may leave.
_ROUNDING, _LEFT = 4e-7, 4e-6
_MOST_ROUNDS, _MOST_STEPS = 3, 40  # A round takes about 12 steps.
# A round does not see the rounding of the map in double precision. Relative to x, it is below a
# tenth of this, so a lower goal needs the plain iteration.
_LEAST_GOAL = 300 * float(np.finfo(float).eps)
_FEWEST_UNKNOWNS = 1500  # Fewer cost the calls of numpy, in either precision.


@np.errstate(all="ignore")  # A round that diverges is only dropped.
def _correction(change: Map, damping: Map, memory: int, residual: Real, goal: float) -> FixedPoint:
    single = residual.astype(np.float32)
    return anderson.fixed_point(
        lambda delta: single + change(delta),
        damping(single),
        damping=damping,
        memory=memory,
        goal=goal,
        noise=lambda _: 0.0,
        limit=_MOST_STEPS,
    )


def fixed_point(
    mapping: Map,
    start: Real,
    *,
    change: Change | None,
    damping: Map,
    memory: int,
    goal: float,
    noise: Callable[[Real], float],
    limit: int,
) -> FixedPoint:
    """As that of `anderson`, which takes over if a round fails, or if there is no `change`.

    After a round the `defect` is only a bound on the size of each entry.
    """
    x, used = start, 0
    for _ in range(_MOST_ROUNDS if start.size >= _FEWEST_UNKNOWNS else 0):
        if change is None or used + _MOST_STEPS >= limit:
            break
        residual, used = mapping(x) - x, used + 1
        if (size := float(np.abs(residual).max())) <= goal:
            return FixedPoint(x + damping(residual), residual, used, True)
        if not (least := _LEAST_GOAL * float(np.abs(x).max())) < size < np.inf:
            break
        reached = max(goal, least, _LEFT * size)
        found = _correction(change(x, size), damping, memory, residual / size, reached / size)
        used += found.iterations
        if not found.converged:
            break
        x = x + size * found.value.astype(float)
        if reached == goal:
            return FixedPoint(x, size * (abs(found.defect).astype(float) + _ROUNDING), used, True)
    found = anderson.fixed_point(
        mapping, x, damping=damping, memory=memory, goal=goal, noise=noise, limit=limit - used
    )
    return replace(found, iterations=used + found.iterations)
