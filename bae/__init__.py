"""Bethe roots of the quantum transfer matrix at finite Trotter number."""

from bae._analyticity import Analyticity, analyticity
from bae._auxiliary import Auxiliary, auxiliary
from bae._errors import ConvergenceError
from bae._factorisation import Factorisation, factorisation
from bae._polynomials import Polynomial, polynomials
from bae._solve import Solution, solve

__all__ = [
    "Analyticity",
    "Auxiliary",
    "ConvergenceError",
    "Factorisation",
    "Polynomial",
    "Solution",
    "analyticity",
    "auxiliary",
    "factorisation",
    "polynomials",
    "solve",
]
