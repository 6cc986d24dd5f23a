"""The one table of the quantities that a model has. Everything else reads them by name."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Quantity:
    name: str
    symbol: str
    """In ASCII, for the terminal."""
    label: str
    """For the axis of a figure."""
    dimension: int = 0
    """If J, T, h and μ are all multiplied by K, the quantity is multiplied by K**dimension."""
    extensive: bool = True
    """It is given per site, and the whole chain has L times as much."""
    per_state: bool = False
    """It has a last axis over the states, and a column `symbol_1`, `symbol_2`, … for each."""
    never_negative: bool = False

    @property
    def has_energy_offset(self) -> bool:
        """Whether a constant in H shifts it."""
        return self.extensive and self.dimension == 1


_ROWS = (
    Quantity("free_energy", "f", "$f$", dimension=1),
    Quantity("energy", "e", "$e$", dimension=1),
    Quantity("entropy", "S", "$S$", never_negative=True),
    Quantity("specific_heat", "C", "$C$", never_negative=True),
    Quantity("magnetisation", "M", "$M$"),
    Quantity("susceptibility", "chi", r"$\chi$", dimension=-1, never_negative=True),
    Quantity("densities", "density", r"$n_\alpha$", per_state=True, never_negative=True),
    # At fixed filling: the electrons' μ, and ∂n/∂μ.
    Quantity("chemical_potential", "mu", r"$\mu$", dimension=1, extensive=False),
    Quantity(
        "compressibility", "dn/dmu", r"$\partial n/\partial\mu$", dimension=-1, never_negative=True
    ),
    # At fixed densities: what holds them, beyond the model's own μ, with the largest at zero.
    Quantity("potentials", "potential", r"$\mu_\alpha$", 1, extensive=False, per_state=True),
    # Of a pair of states: in sites, and in radians per site.
    Quantity("correlation_length", "xi", r"$\xi$", extensive=False),
    Quantity("wave_number", "k", "$k$", extensive=False),
)

QUANTITIES = {quantity.name: quantity for quantity in _ROWS}

THERMAL = ("free_energy", "energy", "entropy", "specific_heat", "magnetisation", "susceptibility")
"""The six that are single numbers for every chain."""

ALWAYS = (*THERMAL, "densities")
"""What every route gives."""
