"""Every family of checks, in the order of the report."""

from crosscheck._check import Family

FAMILIES: tuple[Family, ...] = (
    # The largest eigenvalue
    # The analytic structure
    # The sl(3) reduction and T → 0
    # Thermodynamics
)
