"""Bethe roots of the quantum transfer matrix at finite Trotter number."""

from bae._errors import ConvergenceError
from bae._solve import Solution, solve

__all__ = [
    "ConvergenceError",
    "Solution",
    "solve",
]
