"""One nesting level of the T = 0 equations, discretised on its Fermi interval [−Q, Q].

With the integrals moved inside the Fermi intervals, the equations of the paper's section 4.2 read

    ε_n + a₂ * ε_n⁻ = δ_n + a₁ * (ε_{n−1}⁻ + ε_{n+1}⁻),

where δ_n = μ_n − μ_{n+1}, ε⁻ is ε cut off at ±Q, ε₀⁻ = −2πJ·δ(x), and * has no factor 1/2π. The
level between a bosonic state and a fermionic one is called fermionic: its roots do not scatter off
each other, and it has no term in a₂. The functions a₁, a₂ and s, and J, are those of `kernels`.

At a distant Fermi point the two convolutions are of order 1/Q² and cancel down to δ_n, which is
exponentially small. There the solution for Q = ∞ is split off, ε = g + η:

    g = s * (ε_{n−1}⁻ + ε_{n+1}⁻),
    η + a₂ * η⁻ = δ_n + a₂ * (g − g⁻).

Every term near Q is then of the order of δ_n, and Q keeps its digits however small δ_n is.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from nlie._ground.kernels import Kernels
from nlie._ground.quadrature import Array, Grid, Kernel, Profile

DISTANT = 1.5
"""Below this Fermi point the cancellation costs at most a digit, and the plain form is cheaper."""


class FermiInterval:
    """The linear map from the masses on a level's `neighbours`, end to end, to its own:

        masses = from_neighbours @ theirs + δ_n · from_gap.

    Q = inf is a filled level. Its δ_n is 0, except in the XXZ chain with Δ > 1, where it adds δ_n/2
    to ε. A distant Q comes with a grid `outside` it.
    """

    def __init__(
        self,
        Q: float,
        grid: Grid,
        neighbours: Sequence[Grid],
        outside: Grid | None,
        kernels: Kernels,
        *,
        fermionic: bool,
    ) -> None:
        self.Q, self.grid, self._neighbours, self._outside = Q, grid, neighbours, outside
        self._kernels = kernels
        self._kernel = kernels.s if outside or math.isinf(Q) else kernels.a1
        self._scatters = math.isfinite(Q) and not fermionic
        self._gap_share = 0.5 if math.isinf(Q) and kernels.periodic else 1.0
        weights = grid.weights[:, None]
        driven = self._convolution(self._kernel, grid.nodes)
        if not self._scatters:
            self.from_neighbours: Array = weights * driven
            self.from_gap: Array = grid.weights * (
                self._gap_share if kernels.periodic else fermionic
            )
            return

        drive = driven
        if outside:
            self._g_outside = outside.weights[:, None] * self._convolution(kernels.s, outside.nodes)
            drive = outside.convolution(kernels.a2.value, grid.nodes) @ self._g_outside
        solutions = weights * self._solve(np.column_stack([np.ones(len(drive)), drive]))
        self.from_gap, self._scattered = solutions[:, 0], solutions[:, 1:]
        self.from_neighbours = weights * driven + self._scattered if outside else self._scattered

    def _convolution(self, kernel: Kernel, x: Array) -> Array:
        return np.hstack([grid.convolution(kernel.value, x) for grid in self._neighbours])

    def _solve(self, drive: Array, parity: int = 1) -> Array:
        """The values of the even or odd f with f + a₂ * f⁻ = drive."""
        grid, a2 = self.grid, self._kernels.a2.value
        if self._kernels.unit == 1:
            matrix = np.eye(len(drive)) + grid.on_itself(a2, parity) * grid.weights
            return np.linalg.solve(matrix, drive)
        # As Δ → −1, a₂ → −δ(x), and f + a₂ * f⁻ cancels. It is f·(1 + ∫a₂) + ∫ a₂·[f(y) − f(x)].
        left = self._kernels.unscattered
        matrix = grid.differences(a2) + np.diag(left(-grid.offsets) + left(self.Q + grid.nodes))
        if parity < 0:
            matrix -= 2 * grid.mirrored(a2, grid.nodes) * grid.weights
        # The rows shrink as the panels widen, which would mislead the pivoting.
        sizes = abs(matrix).max(axis=1, keepdims=True)
        return np.linalg.solve(matrix / sizes, drive / sizes)

    def profile(self, masses: Sequence[Array], gaps: Array) -> Profile:
        """The solutions for the neighbours' `masses`, a column for each δ_n in `gaps`."""
        terms: list[tuple[Kernel, Grid, Array]] = [
            (self._kernel, grid, each) for grid, each in zip(self._neighbours, masses, strict=True)
        ]
        theirs = np.concatenate(masses)
        if self._scatters:
            inside = self._scattered @ theirs + np.outer(self.from_gap, gaps)
            terms.append((self._kernels.a2, self.grid, -inside))
        if self._outside:
            terms.append((self._kernels.a2, self._outside, self._g_outside @ theirs))
        return Profile(self._gap_share * gaps, tuple(terms))

    def energy_slopes(self) -> Array:
        """The masses of ε′, if this is the only level.

        Since ε(±Q) = 0, the odd function ε′ solves the equation of ε with the slope of its drive.
        Taken from ρ and Z it would lose its digits as Δ → −1, where their slopes cancel.
        """
        grid, outside, kernels = self.grid, self._outside, self._kernels
        slopes = self._kernel.slope(grid.nodes)[:, None]
        if outside:
            beyond = (outside.weights * kernels.s.slope(outside.nodes))[:, None]
            slopes += self._solve(
                outside.convolution(kernels.a2.value, grid.nodes, -1) @ beyond, -1
            )
        elif self._scatters:
            slopes = self._solve(slopes, -1)
        return -math.tau * kernels.J * grid.weights * slopes[:, 0]
