"""What the thermal solver needs to know of a system of integral equations.

All three systems have the form

    ln b = ln b(∞) − β·η·V − K * (ln B − ln B(∞)),      B = 1 + b,
    ln Λ = ln Σ exp(βμ) − β·e₀ + Σ [V * (ln B − ln B(∞))](0),

with signs η such that η·K is symmetric. For the XXZ chain η·V stands for J·V, and `signs` is 1/J.
Every function obeys f(−x) = conj f(x): its real part is
even and its imaginary part odd, and an array of shape (..., 2, functions, nodes) holds the two.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from nlie._numerics.mesh import Map, Mesh, Real


class System(Hashable, Protocol):
    @property
    def name(self) -> str: ...

    @property
    def depth(self) -> int | None: ...

    @property
    def labels(self) -> tuple[tuple[Any, Any], ...]: ...

    @property
    def signs(self) -> Real:
        """η, as a column."""

    @property
    def sharp(self) -> NDArray[np.bool_]:
        """The real functions that pass through smooth kernels alone.

        The mesh need not resolve their Fermi edges, which get a quadrature of their own.
        """

    @property
    def has_sharp(self) -> bool: ...

    @property
    def kernel_at_zero(self) -> Real:
        """K̂(0)."""

    @property
    def charges(self) -> Real:
        """ln b(∞) + K̂(0)·ln B(∞) = β·charges @ μ."""

    @property
    def vacuum_densities(self) -> Real:
        """ln Σ exp(βμ) − V̂(0)·ln B(∞) = β·vacuum_densities @ μ: the densities when all b vanish."""

    @property
    def vacuum_energy(self) -> float:
        """e₀."""

    @property
    def memory(self) -> int:
        """How many earlier steps the iteration should combine."""

    def ln_b_at_infinity(self, beta: float, mu: Sequence[float]) -> Real: ...

    def bare_energy(self, x: Real) -> Real:
        """η·V for x ≥ 0."""

    def trotter_driving(self, x: Real, T: float, N: int) -> Real:
        """What takes the place of β·η·V at finite N."""

    def trotter_bulk(self, T: float, N: int) -> tuple[float, ...]:
        """Terms whose sum takes the place of −β·e₀ at finite N."""

    def first_mesh(self, edges: tuple[float, ...], order: int) -> Mesh:
        """With these edges, as far as the functions extend, and more if they extend further."""

    def fits(self, mesh: Mesh) -> bool:
        """Whether the matrices of this mesh stay within the memory allowed."""

    def convolution(self, mesh: Mesh) -> Map:
        """f ↦ K * f, for functions that vanish at infinity."""

    def single_convolution(self, mesh: Mesh) -> Map | None:
        """The same in single precision, if that is faster."""

    def influence(self, mesh: Mesh) -> Real:
        """Weights that bound the effect on ln Λ of a defect of the iteration, where b/B = 1."""
