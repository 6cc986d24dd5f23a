"""The table of thermodynamic quantities. Everything else in `nlie` reads them by name."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np


@dataclass(frozen=True, eq=False)
class Quantities:
    """The thermodynamic quantities per site, or their errors.

    Each is a float for one point, and otherwise an array in the shape of the points. Any axes for
    the states come last, with the states in the caller's order.

    Attributes
    ----------
    free_energy, energy
        f and e = f + T·S. Both hold the terms in μ and h.
    entropy, specific_heat
        S = −∂f/∂T and C = T·∂S/∂T, at fixed μ and h.
    magnetisation, susceptibility
        M = −∂f/∂h and χ = ∂M/∂h.
    densities
        The mean occupation n_α of each state.
    dn_dmu
        The matrix ∂n_α/∂μ_β at fixed T.
    dn_dT
        ∂n_α/∂T at fixed μ.
    szsz, sxsx
        ⟨SᶻSᶻ⟩ and ⟨SˣSˣ⟩ of two neighbours. They are None unless `delta` was given.

    Examples
    --------
    >>> import nlie
    >>> errors = nlie.thermodynamics(1.0, 0.0, [0.5, -0.5]).errors
    >>> isinstance(errors, nlie.Quantities), errors.entropy < 1e-9
    (True, True)
    """

    free_energy: Any
    energy: Any
    entropy: Any
    specific_heat: Any
    magnetisation: Any
    susceptibility: Any
    densities: Any
    dn_dmu: Any = field(default=None, kw_only=True)
    dn_dT: Any = field(default=None, kw_only=True)
    szsz: Any = field(default=None, kw_only=True)
    sxsx: Any = field(default=None, kw_only=True)


class Quantity(NamedTuple):
    state_axes: int = 0
    bounds: tuple[float, float] = (-math.inf, math.inf)
    """What thermodynamics allows."""
    moment_power: int = 0
    """The power of the moments with which it scales."""
    vanishes_with_T: bool = False
    """Its ratio to T is what matters when cold."""
    held_to_tol: bool = True
    """If not, it has its error, but the mesh is not refined for its sake."""


QUANTITIES = {
    "free_energy": Quantity(),
    "energy": Quantity(),
    "entropy": Quantity(bounds=(0, math.inf), vanishes_with_T=True),
    "specific_heat": Quantity(bounds=(0, math.inf), vanishes_with_T=True),
    "magnetisation": Quantity(moment_power=1),
    "susceptibility": Quantity(bounds=(0, math.inf), moment_power=2),
    "densities": Quantity(state_axes=1, bounds=(0, 1)),
    "dn_dmu": Quantity(state_axes=2, held_to_tol=False),
    "dn_dT": Quantity(state_axes=1, held_to_tol=False),
}
"""Those that every chain has."""
ALL_QUANTITIES = QUANTITIES | {
    "szsz": Quantity(bounds=(-1 / 4, 1 / 4)),
    "sxsx": Quantity(bounds=(-1 / 4, 1 / 4)),
}
"""With those of the XXZ chain."""


class Estimate(NamedTuple):
    value: Any
    error: Any

    def or_better(self, other: Estimate) -> Estimate:
        """Entry by entry, the one with the smaller error."""
        better = other.error < self.error
        return Estimate(*(np.where(better, *pair) for pair in zip(other, self, strict=True)))


Estimates = dict[str, Estimate]
