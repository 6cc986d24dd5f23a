"""What `ground_state` returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nlie._ground.kernels import RATIONAL, Kernels
from nlie._ground.quadrature import Profile


@dataclass(frozen=True)
class DressedEnergy:
    """The paper's e^(n)_1(x) = lim T·ln b^(n)_1(x), for real x, a number or an array.

    It is even and negative between the Fermi points. It tends to the gap μ_n − μ_{n+1}, except in
    the XXZ chain with Δ > 1, where it is periodic.
    """

    _profile: Profile = field(repr=False)
    _kernels: Kernels = field(repr=False, default=RATIONAL)

    def __call__(self, x: ArrayLike) -> Any:
        points = np.asarray(x)
        if points.dtype.kind not in "iuf" or np.isnan(points).any():
            raise ValueError(f"x must be a real number or an array of them, got {x!r}")
        if self._kernels.periodic and np.isinf(points).any():
            raise ValueError("x must be finite: for delta > 1 the dressed energy is periodic")
        # The cap keeps x² finite, and the blocks keep the kernel matrices small.
        flat = np.minimum(np.abs(self._kernels.folded(points.astype(float).ravel())), 1e100)
        blocks = np.array_split(flat, flat.size // 1024 + 1)
        values = np.concatenate([self._profile(block) for block in blocks])
        values[np.isinf(points.ravel())] = self._profile.constant
        return values.reshape(points.shape) if points.ndim else float(values[0])


@dataclass(frozen=True)
class GroundStateErrors:
    """The absolute errors of a `GroundState`, entry by entry and in its units.

    Examples
    --------
    >>> import nlie
    >>> nlie.ground_state([0.5, -0.5]).errors.energy < 1e-12
    True
    """

    energy: float
    """Of the energy per site."""
    densities: tuple[float, ...]
    """One for each state."""
    fermi_points: tuple[float, ...]
    """One for each level."""
    velocities: tuple[float, ...]
    """One for each level."""
    dressed_energies: tuple[float, ...]
    """One number for each level, which holds for every x."""
    dn_dmu: tuple[tuple[float, ...], ...] = ()
    """The entries are inf on a phase boundary, where the response diverges on one side."""
    szsz: float | None = None
    """Of ⟨SᶻSᶻ⟩. None unless `delta` was given."""
    sxsx: float | None = None
    """Of ⟨SˣSˣ⟩. None unless `delta` was given."""


@dataclass(frozen=True)
class GroundState:
    """The infinite chain at T = 0, as `ground_state` returns it.

    Level n = 1, ..., q − 1 lies between the nth and the (n+1)th largest μ. Energies are in units of
    the coupling of P, and velocities in sites times that energy.

    Examples
    --------
    >>> import nlie
    >>> state = nlie.ground_state([0.9, 0.3, -0.3, -0.9])
    >>> state.phase, [round(n, 4) for n in state.densities]
    (3, [0.4385, 0.352, 0.2095, 0.0])
    """

    mu: tuple[float, ...]
    """The potentials: those given, or those that hold the `densities` or the `filling`."""
    order: tuple[int, ...]
    """Indices into `mu`, by descending μ."""
    energy: float
    """⟨H⟩ per site, with the μ term."""
    densities: tuple[float, ...]
    """The fraction of sites in each state, in the order of `mu`."""
    phase: int
    """The number of occupied states. On a boundary it is the smaller one."""
    on_boundary: bool
    """Whether rounding could change `phase`, or open or close the gap of an XXZ chain."""
    fermi_points: tuple[float, ...]
    """One for each level: 0 if it is empty, and inf if it is full. A level is full if it is
    occupied and its two μ are equal, or if the XXZ chain has a gap."""
    velocities: tuple[float, ...]
    """One for each level: ε′/2πρ at the Fermi point, or 0 if the level is empty or has a gap. C/T
    tends to (π/3)·Σ 1/v over the others."""
    dressed_energies: tuple[DressedEnergy, ...]
    """One function ε(x) for each level, of a real number or an array. In a ferromagnet it is
    constant: the least energy of a magnon."""
    errors: GroundStateErrors
    """The absolute errors, under the same names."""
    dn_dmu: tuple[tuple[float, ...], ...] = ()
    """∂n_α/∂μ_β. Entries are ±inf between the states of a ferromagnet that share their sites."""
    grading: tuple[int, ...] | None = None
    """As given, or None for an ungraded chain."""
    unique: bool = True
    """False for a ferromagnet, whose states may share their sites in any way: fermionic states of
    equal μ, or the XXZ chain with Δ ≤ −1 at equal μ. Unless `densities` were given, all values are
    then their limits for T → 0."""
    delta: float | None = None
    """The anisotropy Δ, as given."""
    szsz: float | None = None
    """⟨SᶻSᶻ⟩ of neighbouring spins. None unless `delta` was given."""
    sxsx: float | None = None
    """⟨SˣSˣ⟩ of neighbouring spins. None unless `delta` was given."""

    @property
    def error(self) -> float:
        """The error of `energy`."""
        return self.errors.energy
