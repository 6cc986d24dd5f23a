"""Whether zeros of the B have crossed the contours.

They do if the TBA is cut too shallow, and in the XXZ chain with Δ < 0 when it is cold in a field.
The equations then no longer hold, but their iteration may still converge, to a wrong number. A zero
lies on a contour where b = −1, so the sign of it is the phase of a complex function near |b| = 1.
"""

from __future__ import annotations

import math

import numpy as np

from nlie._arguments import MOST_DEPTH, ConvergenceError
from nlie._thermal.level import Level, not_converged

_NEAR_ONE = 4.0  # In Re ln b. Beyond it |b| or 1/|b| is below 2 %, and far from −1 at any phase.
MOST_PHASE = 3.0
"""Of a depth that the caller chose. A zero crosses at π."""
SAFE_PHASE = 2.2
"""Of a depth that the solver chose. At |b| = 1 it keeps |B| above 0.9."""
# The phase falls about as the square of the height of the cut, which is the depth plus two.
_POWER = 2


class TooShallow(ConvergenceError):
    phase: float = math.inf


def phase(level: Level, window: float = _NEAR_ONE) -> float:
    """The largest |Im ln b| of a closing function near |b| = 1, or where it passes there."""
    closing = ~level.equations.system.sharp
    real = level.real_ln_b[..., closing, :]
    near, passing = np.abs(real) < window, np.diff(real > 0)
    near[..., 1:] |= passing
    near[..., :-1] |= passing
    return float(np.abs(level.phi[..., 1, closing, :][near]).max(initial=0))


def require_depth(level: Level) -> None:
    equations = level.equations
    # No other cut can be tried here, so only the places where |b| passes through one count.
    if equations.system.name == "xxz" and (found := phase(level, window=0)) > MOST_PHASE:
        cause = (
            f"do not hold, since the phase of b reaches {found:.3g} at |b| = 1 and zeros cross the "
            "contours at π"
        )
        raise not_converged(equations, cause, "raise T, or use the Bethe roots")
    if equations.system.depth is None or (found := phase(level)) <= equations.most_phase:
        return
    cause = (
        f"are cut too shallow at depth {equations.system.depth}, where the phase of a closing "
        f"function reaches {found:.3g} and zeros cross the contours at π"
    )
    error = TooShallow(*not_converged(equations, cause, "raise depth or T").args)
    error.phase = found
    raise error


def deeper(depth: int, error: TooShallow) -> int | None:
    """The next depth to try. None if even the deepest cut is out of reach."""
    needed = (depth + 2) * (error.phase / (0.8 * SAFE_PHASE)) ** (1 / _POWER) - 2
    # A field may freeze the closing functions long before that, so the height at most triples.
    if depth == MOST_DEPTH or (depth > 0 and not needed < 2 * MOST_DEPTH):
        return None
    return math.ceil(min(needed, 3 * depth + 4, MOST_DEPTH))
