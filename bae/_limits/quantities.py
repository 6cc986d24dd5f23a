"""The thermodynamic quantities: their table, and the record that holds them."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bae._limits.richardson import Estimate


class Kind(NamedTuple):
    state_axes: int = 0
    """0 for one number, 1 for one for each state, 2 for one for each pair of states."""
    non_negative: bool = False


QUANTITIES = {
    "free_energy": Kind(),
    "energy": Kind(),
    "entropy": Kind(non_negative=True),
    "specific_heat": Kind(non_negative=True),
    "magnetisation": Kind(),
    "susceptibility": Kind(non_negative=True),
    "densities": Kind(state_axes=1, non_negative=True),
    "dn_dmu": Kind(state_axes=2),
    "dn_dT": Kind(state_axes=1),
    "szsz": Kind(),
    "sxsx": Kind(),
}
RESPONSE = ("dn_dmu", "dn_dT")
"""Those that cost more than all the others, and are computed only on request."""
NEIGHBOURS = ("szsz", "sxsx")
"""Those of the XXZ chain alone."""

Entries = dict[tuple[str, tuple[int, ...]], Estimate]
"""The numbers of one point, each under the name of its quantity and its states."""


@dataclass(frozen=True, eq=False)
class Quantities:
    """The thermodynamic quantities per site, or their absolute errors.

    Each is a float for one point, and otherwise an array in the shape of T and h. Axes for the
    states come last. Energies and temperatures are in units of the coupling, and k_B = 1.

    Attributes
    ----------
    free_energy, energy : float or ndarray
        f and e = ⟨H⟩. Both include the terms in μ and h.
    entropy, specific_heat : float or ndarray
        S = −∂f/∂T and C = T·∂S/∂T, at fixed h and μ.
    magnetisation, susceptibility : float or ndarray
        M = −∂f/∂h and χ = ∂M/∂h.
    densities : ndarray
        ⟨n_α⟩, in the order in which the states were given.

    Examples
    --------
    >>> import bae
    >>> errors = bae.thermodynamics(10, 0, [0.5, -0.5]).errors
    >>> errors.entropy < 1e-10, errors.densities.shape
    (True, (2,))
    """

    free_energy: Any
    energy: Any
    entropy: Any
    specific_heat: Any
    magnetisation: Any
    susceptibility: Any
    densities: Any
    dn_dmu: Any = field(default=None, kw_only=True)
    """∂n_α/∂μ_β; None without `response=True`."""
    dn_dT: Any = field(default=None, kw_only=True)
    """∂n_α/∂T at fixed μ; None without `response=True`."""
    szsz: Any = field(default=None, kw_only=True)
    """⟨SᶻSᶻ⟩ of neighbours; None without `delta`."""
    sxsx: Any = field(default=None, kw_only=True)
    """⟨SˣSˣ⟩ = ⟨SʸSʸ⟩ of neighbours; None without `delta`."""
