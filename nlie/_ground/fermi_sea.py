"""The coupled T = 0 equations at given Fermi points, where they are linear.

The states are in descending order of μ and enter only through the gaps δ_n = μ_n − μ_{n+1}. Level
n holds roots if state n + 1 is occupied. Its equation is in `fermi_interval`. The dressed energy is

    ε_n = −2πJ·ρ_n + Σ_m Z_nm·δ_m,

where the root density ρ solves the equations without gaps, and the dressed charge Z_nm = ∂ε_n/∂δ_m
solves them for a unit gap alone.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from nlie._ground.fermi_interval import DISTANT, FermiInterval
from nlie._ground.kernels import DECAY, RATIONAL, Kernels
from nlie._ground.quadrature import ORIGIN, Array, Grid, Profile, graded_grid, narrow_grid


@dataclass(frozen=True, eq=False)
class Sea:
    """The occupied levels. `masses[n]` has the columns ρ_n, Z_n1, Z_n2, …, from n = 0."""

    levels: tuple[FermiInterval, ...]
    masses: tuple[Array, ...]
    kernels: Kernels

    @property
    def gapped(self) -> bool:
        """Whether the roots fill the whole zone of an XXZ chain with Δ > 1."""
        return self.kernels.periodic and bool(self.levels) and not self.finite

    @cached_property
    def energy_slopes(self) -> Array:
        """The masses of ε′ in a sea of one level."""
        (level,) = self.levels
        return level.energy_slopes()

    @property
    def fermi_points(self) -> Array:
        return np.array([level.Q for level in self.levels])

    @cached_property
    def finite(self) -> list[int]:
        """The levels that have a Fermi point, counted from 0."""
        return [k for k, level in enumerate(self.levels) if math.isfinite(level.Q)]

    @property
    def densities(self) -> Array:
        """Level n has ∫ρ_n roots per site, one for each site in a state after the nth."""
        return -np.diff([2 * masses[:, 0].sum() for masses in self.masses], append=0.0)

    def grid(self, n: int) -> Grid:
        return self.levels[n - 1].grid if n else ORIGIN

    def profile(self, n: int) -> Profile:
        """ρ_n(x) and the Z_nm(x)."""
        return self.levels[n - 1].profile(
            self.masses[n - 1 : n + 2 : 2],
            np.eye(len(self.masses))[n],
        )

    @cached_property
    def at_fermi_points(self) -> tuple[Array, Array]:
        """The values and the slopes of ρ_n and the Z_nm at Q_n, for the `finite` n and m."""
        profiles = [(self.profile(k + 1), self.levels[k].Q) for k in self.finite]
        table = np.array([(each.at(Q), each.slope(Q)) for each, Q in profiles])
        table = table.reshape(-1, 2, len(self.masses))[..., [0, *(k + 1 for k in self.finite)]]
        return table[:, 0], table[:, 1]

    def energy_of(self, gaps: Sequence[float]) -> Array:
        """The coefficients of the columns in ε."""
        return np.array([-math.tau * self.kernels.J, *gaps[: len(self.levels)]])

    def binding(self, n: int, gaps: Sequence[float]) -> Profile:
        """a₁ * ε_n⁻, by which level n lowers the energy of the next."""
        masses = self.masses[n] @ self.energy_of(gaps)
        return Profile(0.0, ((self.kernels.a1, self.grid(n), masses),))

    def tangent(self) -> Array:
        """The `threshold` at these Fermi points is linear in the gaps: t₀ + Σ t_m·δ_m. These t."""
        count = len(self.levels)
        at_zero = self.grid(count).convolution(self.kernels.a1.value, np.zeros(1))[0]
        return -(at_zero @ self.masses[count]) * self.energy_of([1.0] * count)

    def threshold(self, gaps: Sequence[float]) -> float:
        """The gap below which the next level fills: ε_{n+1}(0) = δ_{n+1} + [a₁ * ε_n⁻](0)."""
        if not self.levels:
            return self.kernels.saturation
        return -float(self.binding(len(self.levels), gaps).at(0.0))


def solve_sea(
    points: Sequence[float], order: int, kernels: Kernels = RATIONAL, *, fermionic: bool = False
) -> Sea:
    """The sea with these Fermi points, on panels of `order` nodes; its last level `fermionic`."""
    levels = _discretised(points, order, kernels, fermionic)

    # m_n = offset_n + down_n·m_{n−1} + up_n·m_{n+1}: eliminate from the last level to the first.
    count = len(levels)
    offsets: list[Array] = []
    maps: list[Array] = []
    for n in range(count, 0, -1):
        level = levels[n - 1]
        before = levels[n - 2].grid if n > 1 else ORIGIN
        down, up = np.split(level.from_neighbours, [before.nodes.size], axis=1)
        offset = np.outer(level.from_gap, np.eye(count + 1)[n])
        if maps:
            both = np.linalg.solve(
                np.eye(len(up)) - up @ maps[-1], np.hstack([offset + up @ offsets[-1], down])
            )
            offset, down = np.split(both, [count + 1], axis=1)
        offsets.append(offset)
        maps.append(down)
    # ρ₀ = δ(x), of which the half-line holds half.
    masses = [0.5 * np.eye(1, count + 1)]
    for offset, down in zip(reversed(offsets), reversed(maps), strict=True):
        masses.append(offset + down @ masses[-1])
    return Sea(tuple(levels), tuple(masses), kernels)


def _discretised(
    points: Sequence[float], order: int, kernels: Kernels, fermionic: bool
) -> list[FermiInterval]:
    features = [0.0, *(Q for Q in points if math.isfinite(Q))]
    farthest = max(features)
    features += [kernels.zone] * kernels.periodic  # There a panel meets its mirror image.
    ends = [0.0, *points, 0.0]

    def multiplet(n: int, x: float) -> tuple[int, int]:
        """The nearest levels on either side of level n that end before x."""
        ended = [m for m, Q in enumerate(ends) if x >= Q]
        return max(m for m in ended if m < n), min(m for m in ended if m > n)

    def widest(n: int, x: float) -> float:
        # r − 1 adjacent levels decay together as exp(−2πx/r), or as 1/x² with a fermionic one. If
        # one has a Fermi point ahead, it needs relative accuracy: a panel spans a factor exp(π).
        first, last = multiplet(n, x)
        is_algebraic = fermionic and last > len(points)
        are_filled = math.isinf(min(ends[first + 1 : last]))
        return math.inf if is_algebraic or are_filled else (last - first) / 2

    grids = [ORIGIN]
    for n, Q in enumerate(points, start=1):
        first, last = multiplet(n, farthest)
        faded = max(ends[first], ends[last]) + DECAY * (last - first) / (2 * math.pi)
        end = min(Q if math.isfinite(Q) else faded, kernels.zone)
        if kernels.unit < 1:
            grids.append(narrow_grid(end, order, kernels.unit))
        else:
            grids.append(graded_grid(0.0, end, order, features, partial(widest, n)))

    levels = []
    for n, Q in enumerate(points, start=1):
        neighbours = grids[n - 1 : n + 2 : 2]
        is_fermionic, outside = fermionic and n == len(points), None
        # For Δ < 0, a₂ is negative, and nothing cancels at a distant Fermi point.
        if DISTANT <= Q < math.inf and not is_fermionic and kernels.delta > 0:
            end = max(Q, *(grid.end for grid in neighbours)) + DECAY / math.pi
            outside = graded_grid(Q, min(end, kernels.zone), order, features)
        levels.append(
            FermiInterval(Q, grids[n], neighbours, outside, kernels, fermionic=is_fermionic)
        )
    return levels
