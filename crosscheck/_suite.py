"""Every family of checks, in the order of the report."""

from crosscheck._check import Family
from crosscheck.checks._auxiliary import AUXILIARY
from crosscheck.checks._certificates import CERTIFICATES
from crosscheck.checks._critical_fields import CRITICAL_FIELDS
from crosscheck.checks._finite_trotter import FINITE_TROTTER
from crosscheck.checks._functions import FUNCTIONS
from crosscheck.checks._graded import GRADED
from crosscheck.checks._ground_state import GROUND_STATE
from crosscheck.checks._integrability import INTEGRABILITY
from crosscheck.checks._kernel import KERNEL
from crosscheck.checks._landmarks import LANDMARKS
from crosscheck.checks._low_temperature import LOW_TEMPERATURE
from crosscheck.checks._matrix import MATRIX
from crosscheck.checks._paper_figures import PAPER_FIGURES
from crosscheck.checks._polynomials import POLYNOMIALS
from crosscheck.checks._refinement import REFINEMENT
from crosscheck.checks._rings import RINGS
from crosscheck.checks._root_lines import ROOT_LINES
from crosscheck.checks._sl3_reduction import SL3_REDUCTION
from crosscheck.checks._strips import STRIPS
from crosscheck.checks._thermodynamics import THERMODYNAMICS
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
    AUXILIARY,
    POLYNOMIALS,
    ROOT_LINES,
    STRIPS,
    FUNCTIONS,
    KERNEL,
    CERTIFICATES,
    # The sl(3) reduction and T → 0
    SL3_REDUCTION,
    GROUND_STATE,
    CRITICAL_FIELDS,
    # Thermodynamics
    THERMODYNAMICS,
    LOW_TEMPERATURE,
    LANDMARKS,
    PAPER_FIGURES,
)
