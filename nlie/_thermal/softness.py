"""How much further than usual a defect of the iteration moves the solution.

The XXZ chain with Δ < −1 is an Ising ferromagnet, whose 4·T·χ grows like exp(β·√(Δ² − 1)). Its
equations then hardly change as the magnetisation does, and (1 + K·n)⁻¹ is as large as that. The z
of `response` are this operator applied to a constant, so they measure it.
"""

from __future__ import annotations

import math

import numpy as np

from nlie._arguments import ConvergenceError
from nlie._system import System
from nlie._thermal.level import Level
from nlie._thermal.response import Response, respond
from nlie._xxz.system import XxzSystem

_ROUGHLY = 1e-3  # Only the size of z is wanted.


def may_be_soft(system: System) -> bool:
    return isinstance(system, XxzSystem) and system.delta < 0


def softness(response: Response) -> float:
    if not may_be_soft(response.level.equations.system):
        return 1
    return max(1.0, float(np.abs(response.fields[2:]).max()))


def softness_of_level(level: Level) -> float:
    """Infinite where the Jacobian is singular to rounding. ln Λ is sound even there."""
    if not may_be_soft(level.equations.system):
        return 1
    try:
        return softness(respond(level, _ROUGHLY, None))
    except ConvergenceError:
        return math.inf
