"""Bethe roots of the quantum transfer matrix at finite Trotter number."""

from bae._analyticity import Analyticity, analyticity
from bae._auxiliary import Auxiliary, auxiliary
from bae._certify import Certificate, certify
from bae._critical_fields import CriticalFields, critical_fields
from bae._errors import ConvergenceError
from bae._extrapolate import TrotterLimit, extrapolate
from bae._factorisation import Factorisation, factorisation
from bae._polynomials import Polynomial, polynomials
from bae._solve import Solution, solve
from bae._thermodynamics import Quantities, Thermodynamics, thermodynamics

__all__ = [
    "Analyticity",
    "Auxiliary",
    "Certificate",
    "ConvergenceError",
    "CriticalFields",
    "Factorisation",
    "Polynomial",
    "Quantities",
    "Solution",
    "Thermodynamics",
    "TrotterLimit",
    "analyticity",
    "auxiliary",
    "certify",
    "critical_fields",
    "extrapolate",
    "factorisation",
    "polynomials",
    "solve",
    "thermodynamics",
]
