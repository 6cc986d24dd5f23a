"""The one table of the quantities that a model has. Everything else reads them by name."""

from __future__ import annotations

import math
from dataclasses import dataclass

COLD = 0.05
"""In units of the solvers' bond term. Below this T they take longer and promise fewer digits."""

_POSITIVE = (0.0, math.inf)
_SPIN_PRODUCT = (-0.25, 0.25)


@dataclass(frozen=True)
class Quantity:
    name: str
    symbol: str
    """In ASCII, for the terminal."""
    label: str
    """For the axis of a figure."""
    spellings: tuple[str, str] = ("", "")
    """The symbols and the words by which users' files name it, in lower case."""
    dimension: int = 0
    """If J, T, h and μ are all multiplied by K, the quantity is multiplied by K**dimension."""
    moment_power: int = 0
    """The same for the moments, at fixed h·m."""
    extensive: bool = True
    """It is given per site, and the whole chain has L times as much."""
    per_bond: bool = False
    """It is a mean over the bonds, of which an open chain has L − 1."""
    per_state: bool = False
    """It has a last axis over the states, and a column `symbol_1`, `symbol_2`, … for each."""
    transverse: bool = False
    """It changes its sign if every other spin is turned about z."""
    derivatives: int = 1
    """How many lead to it from ln Z. Each gives a finite-size term another power of L."""
    bounds: tuple[float, float] = (-math.inf, math.inf)
    tolerances: tuple[float, float] = (1e-9, 1e-6)
    """What interpolation may lose above and below `COLD`, relative to max(1, |value|)."""
    vanishes_with_T: bool = False
    """Its ratio to T is what matters when cold, so the tolerances refer to max(T, |value|)."""

    @property
    def has_energy_offset(self) -> bool:
        """Whether a constant in H shifts it."""
        return self.extensive and self.dimension == 1


# fmt: off
_ROWS = (
    Quantity("free_energy", "f", "$f$", ("f", "free_energy"),
             dimension=1, derivatives=0, tolerances=(1e-10, 1e-10)),
    Quantity("energy", "e", "$e$", ("e", "ene energy internal_energy"), dimension=1),
    Quantity("entropy", "S", "$S$", ("s", "entropy"), bounds=_POSITIVE, vanishes_with_T=True),
    Quantity("specific_heat", "C", "$C$", ("c cv", "specific_heat heat_capacity"),
             derivatives=2, bounds=_POSITIVE, vanishes_with_T=True),
    Quantity("magnetisation", "M", "$M$", ("m mz", "mag magnetisation magnetization"),
             moment_power=1),
    Quantity("susceptibility", "chi", r"$\chi$",
             ("chi χ chi_z chi_zz", "susc susceptibility magnetic_susceptibility"),
             dimension=-1, moment_power=2, derivatives=2, bounds=_POSITIVE),
    Quantity("densities", "density", r"$n_\alpha$", per_state=True, bounds=(0, 1)),
    # Of two neighbouring spins 1/2.
    Quantity("szsz", "szsz", r"$\langle S^z S^z\rangle$", ("", "szsz"),
             extensive=False, per_bond=True, bounds=_SPIN_PRODUCT),
    Quantity("sxsx", "sxsx", r"$\langle S^x S^x\rangle$", ("", "sxsx"),
             extensive=False, per_bond=True, transverse=True, bounds=_SPIN_PRODUCT),
    # At fixed filling: the electrons' μ, and ∂n/∂μ.
    Quantity("chemical_potential", "mu", r"$\mu$", ("mu μ", "chemical_potential"),
             dimension=1, extensive=False),
    Quantity("compressibility", "dn/dmu", r"$\partial n/\partial\mu$",
             ("dn/dmu kappa κ", "compressibility"), dimension=-1, derivatives=2, bounds=_POSITIVE),
    # At fixed densities: what holds them, beyond the model's own μ, with the largest at zero.
    Quantity("potentials", "potential", r"$\mu_\alpha$",
             dimension=1, extensive=False, per_state=True),
    # Of a pair of states: in sites, and in radians per site.
    Quantity("correlation_length", "xi", r"$\xi$", ("xi ξ", "correlation_length corr_length"),
             extensive=False, bounds=_POSITIVE),
    Quantity("wave_number", "k", "$k$", ("k", "wave_number"), extensive=False, bounds=(0, math.pi)),
)
# fmt: on

QUANTITIES = {quantity.name: quantity for quantity in _ROWS}

THERMAL = ("free_energy", "energy", "entropy", "specific_heat", "magnetisation", "susceptibility")
"""The six that are single numbers for every chain."""

ALWAYS = (*THERMAL, "densities")
"""What every route gives for every model."""
