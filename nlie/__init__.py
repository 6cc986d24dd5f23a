"""The nonlinear integral equations of the sl(2), sl(3) and sl(4) chains, and their T = 0 limit."""

from nlie._arguments import ConvergenceError
from nlie._kernel import constants, driving_term, kernel
from nlie._solve import Solution, solve
from nlie._thermodynamics import Quantities, Thermodynamics, spin_orbital, thermodynamics

__all__ = [
    "ConvergenceError",
    "Quantities",
    "Solution",
    "Thermodynamics",
    "constants",
    "driving_term",
    "kernel",
    "solve",
    "spin_orbital",
    "thermodynamics",
]
