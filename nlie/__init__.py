"""The nonlinear integral equations of the sl(2), sl(3) and sl(4) chains, and their T = 0 limit."""

from nlie._arguments import ConvergenceError
from nlie._critical_fields import CriticalFields, critical_fields
from nlie._ground_state import GroundState, GroundStateErrors, ground_state
from nlie._kernel import constants, driving_term, kernel
from nlie._solve import Solution, solve
from nlie._thermodynamics import Quantities, Thermodynamics, spin_orbital, thermodynamics

__all__ = [
    "ConvergenceError",
    "CriticalFields",
    "GroundState",
    "GroundStateErrors",
    "Quantities",
    "Solution",
    "Thermodynamics",
    "constants",
    "critical_fields",
    "driving_term",
    "ground_state",
    "kernel",
    "solve",
    "spin_orbital",
    "thermodynamics",
]
