"""The nonlinear integral equations of the sl(r|n) chains, and their T = 0 limit."""

from nlie._arguments import ConvergenceError, RangeError
from nlie._ground.critical_fields import CriticalFields, critical_fields
from nlie._ground.ground_state import GroundState, GroundStateErrors, ground_state
from nlie._paper.kernel import constants, driving_term, kernel
from nlie._thermal.dense import Curves, along_curves
from nlie._thermal.quantities import Quantities
from nlie._thermal.solve import Solution, solve
from nlie._thermal.thermodynamics import Thermodynamics, spin_orbital, thermodynamics

__all__ = [
    "ConvergenceError",
    "CriticalFields",
    "Curves",
    "GroundState",
    "GroundStateErrors",
    "Quantities",
    "RangeError",
    "Solution",
    "Thermodynamics",
    "along_curves",
    "constants",
    "critical_fields",
    "driving_term",
    "ground_state",
    "kernel",
    "solve",
    "spin_orbital",
    "thermodynamics",
]
