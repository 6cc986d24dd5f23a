"""Bethe roots of the quantum transfer matrix at finite Trotter number."""

from bae._chain.lowest_level import LowestLevel, lowest_level
from bae._ends.ends import Ends, ends
from bae._errors import ConvergenceError, RangeError
from bae._limits.correlation import Correlation, correlation
from bae._limits.critical_fields import CriticalFields, critical_fields
from bae._limits.crossover import Crossover, crossover
from bae._limits.extrapolate import TrotterLimit, extrapolate
from bae._limits.quantities import Quantities
from bae._limits.thermodynamics import Thermodynamics, thermodynamics
from bae._roots.certify import Certificate, certify
from bae._roots.solve import Solution, solve
from bae._structure.analyticity import Analyticity, analyticity
from bae._structure.auxiliary import Auxiliary, auxiliary
from bae._structure.factorisation import Factorisation, factorisation
from bae._structure.polynomials import Polynomial, polynomials

__all__ = [
    "Analyticity",
    "Auxiliary",
    "Certificate",
    "ConvergenceError",
    "Correlation",
    "CriticalFields",
    "Crossover",
    "Ends",
    "Factorisation",
    "LowestLevel",
    "Polynomial",
    "Quantities",
    "RangeError",
    "Solution",
    "Thermodynamics",
    "TrotterLimit",
    "analyticity",
    "auxiliary",
    "certify",
    "correlation",
    "critical_fields",
    "crossover",
    "ends",
    "extrapolate",
    "factorisation",
    "lowest_level",
    "polynomials",
    "solve",
    "thermodynamics",
]
