"""The infinite chain at fixed filling or populations, and at T = 0."""

from crosscheck._routes.ensembles.fixed_populations import at_fixed_populations
from crosscheck._routes.ensembles.zero_temperature import at_zero_temperature

__all__ = ["at_fixed_populations", "at_zero_temperature"]
