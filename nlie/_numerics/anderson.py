"""Anderson acceleration of a fixed-point iteration, for linear and nonlinear maps alike."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dposv

from nlie._numerics.mesh import Map, Real

_PATIENCE = 12
# After so many steps without gain, a residual below this share of `noise` is rounding. A slow
# iteration may rest for a few steps and then go on, so a short stall counts only far below it.
_STALLS = ((4, 0.03), (20, 1.0))


@dataclass(frozen=True)
class FixedPoint:
    value: Real
    defect: Real
    """map(x) − x at `value`, or at the iterate before it, which is a few times worse."""
    iterations: int
    converged: bool

    @property
    def residual(self) -> float:
        return float(np.abs(self.defect).max())


class _Secants:
    """The last few changes of the residual, and of the image, from step to step."""

    def __init__(self, like: Real, memory: int) -> None:
        self._residuals, self._images = np.empty((2, memory, like.size), like.dtype)
        # Cholesky minds no scaling of the steps, but needs the matrix kept definite.
        self._lift = 1 + (1e-11 if like.dtype == float else 1e-6)
        self._gram = np.empty((memory, memory))
        self._previous: tuple[Real, Real] | None = None
        self._stored = 0

    def step(self, x: Real, residual: Real) -> Real:
        """The combination of recent images whose linearised residual is least."""
        image = x + residual
        previous, self._previous = self._previous, (residual, image)
        if previous is None:
            return image
        slot, used = self._stored % len(self._gram), min(self._stored + 1, len(self._gram))
        self._stored += 1
        change = np.subtract(residual, previous[0], out=self._residuals[slot])
        np.subtract(image, previous[1], out=self._images[slot])
        gram, residuals = self._gram[:used, :used], self._residuals[:used]
        gram[slot] = gram[:, slot] = residuals.dot(change)
        gram[slot, slot] = gram[slot, slot] * self._lift + 1e-300
        _, weights, failed = dposv(gram, residuals.dot(residual))
        if failed:
            return image
        return image - weights.astype(x.dtype, copy=False).dot(self._images[:used])


def fixed_point(
    mapping: Map,
    start: Real,
    *,
    damping: Map,
    memory: int,
    goal: float,
    noise: Callable[[Real], float],
    limit: int,
) -> FixedPoint:
    """Iterate, `limit` times at most, until the residual meets `goal` or stalls below `noise`.

    `damping` is a linear map that takes a residual roughly to the step that removes it. `memory`
    is how many earlier steps are combined.
    """
    x, secants = start, _Secants(start, memory)
    best, defect, least, stalled = x, np.full_like(x, np.inf), math.inf, 0
    iterations, converged = 0, False
    while iterations < limit and not converged:
        iterations += 1
        residual = mapping(x) - x
        size = float(np.maximum.reduce(np.abs(residual), axis=None))
        if not size < 1e100:
            break
        stalled = 0 if size < 0.7 * least else stalled + 1
        if size < least:
            best, defect, least = x, residual, size
        if stalled and stalled % _PATIENCE == 0:
            secants = _Secants(start, memory)  # Secants from far away mislead.
        x = secants.step(x.ravel(), damping(residual).ravel()).reshape(x.shape)
        if size <= goal and np.abs(x - best).max() <= 4 * size:
            best = x  # One step better at no cost, and too near to be much worse.
        converged = size <= goal or any(
            stalled >= steps and least <= share * noise(best) for steps, share in _STALLS
        )
    return FixedPoint(best, defect, iterations, converged)
