"""Anderson acceleration of a damped fixed-point iteration, for linear and nonlinear maps alike."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dposv

from nlie._mesh import Real

_DAMPING = 0.6
_MEMORY = 16
_PATIENCE = 12


@dataclass(frozen=True)
class FixedPoint:
    value: Real
    defect: Real
    """map(value) − value."""
    residual: float
    """The largest entry of the defect."""
    iterations: int
    converged: bool


def fixed_point(
    mapping: Callable[[Real], Real],
    start: Real,
    *,
    goal: float,
    noise: Callable[[Real], float],
    limit: int,
) -> FixedPoint:
    """Iterate until the residual is below `goal`, stalls below `noise(x)`, or `limit` is reached."""
    x = start.ravel()
    residual_steps, image_steps = np.empty((2, _MEMORY, x.size))
    gram = np.empty((_MEMORY, _MEMORY))
    best, defect, best_size, since_progress, stored = x, x, math.inf, 0, 0
    previous: tuple[Real, Real] | None = None
    for iteration in range(1, limit + 1):
        residual = mapping(x.reshape(start.shape)).ravel() - x
        size = float(np.abs(residual).max())
        since_progress = 0 if size < 0.7 * best_size else since_progress + 1
        if size < best_size:
            best, defect, best_size = x, residual, size
        converged = size <= goal or (since_progress >= 4 and best_size <= noise(best))
        if converged or not size < 1e100:
            break
        if since_progress and since_progress % _PATIENCE == 0:
            previous, stored = None, 0  # Secants from far away mislead.
        x = image = x + _DAMPING * residual
        if previous is not None:
            step = residual - previous[0]
            length = math.sqrt(step @ step) or 1.0
            slot, stored = stored % _MEMORY, stored + 1
            used = min(stored, _MEMORY)
            np.divide(step, length, out=residual_steps[slot])
            np.divide(image - previous[1], length, out=image_steps[slot])
            gram[slot, :used] = gram[:used, slot] = residual_steps[:used] @ residual_steps[slot]
            gram[slot, slot] = 1 + 1e-11  # Keeps the matrix definite when steps are dependent.
            _, weights, failed = dposv(gram[:used, :used], residual_steps[:used] @ residual)
            if not failed:
                x = image - weights @ image_steps[:used]
        previous = residual, image
    return FixedPoint(
        best.reshape(start.shape), defect.reshape(start.shape), best_size, iteration, converged
    )
