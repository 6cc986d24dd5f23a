"""Every family of checks, in the order of the report."""

from crosscheck._check import Family
from crosscheck.checks._finite_trotter import FINITE_TROTTER
from crosscheck.checks._graded import GRADED
from crosscheck.checks._integrability import INTEGRABILITY
from crosscheck.checks._matrix import MATRIX
from crosscheck.checks._refinement import REFINEMENT
from crosscheck.checks._rings import RINGS
from crosscheck.checks._trotter_limit import TROTTER_LIMIT

FAMILIES: tuple[Family, ...] = (
    # The largest eigenvalue
    INTEGRABILITY,
    MATRIX,
    REFINEMENT,
    FINITE_TROTTER,
    TROTTER_LIMIT,
    RINGS,
    GRADED,
    # The analytic structure
    # The sl(3) reduction and T → 0
    # Thermodynamics
)
