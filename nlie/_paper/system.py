"""The paper's 2, 6 or 14 equations, in the form that the thermal solver takes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import digamma

from nlie import _ungraded
from nlie._numerics.memory import STORE_BYTES
from nlie._numerics.mesh import Map, Mesh, Real, rule, shared_mesh
from nlie._paper.asymptotics import ln_b_at_infinity
from nlie._paper.convolution import convolution, operator_bytes
from nlie._paper.kernel import charges, expansion, labels
from nlie._paper.tables import TABLES, Table


def _bulk_energy(q: int, s: Real | float) -> Any:
    """∫ cosh(ks)·exp(−|k|/2)·V̂^(1)(k) dk."""
    return sum(digamma(1 + sign * s / q) - digamma((1 + sign * s) / q) for sign in (1, -1)) / q


class PaperSystem:
    name, depth, memory, has_sharp = "paper", None, 10, False

    def __init__(self, table: Table) -> None:
        self._q = q = table.q
        self._kernel = expansion(table)
        self.labels = labels(q)
        self._representations = np.array([[float(n)] for n, _ in self.labels])
        self.signs = np.ones((len(self.labels), 1))
        self.sharp = np.zeros(len(self.labels), dtype=bool)
        self.kernel_at_zero = self._kernel.at_zero
        self.charges = charges(q)
        self.vacuum_densities = np.full(q, 1 / q)
        # The ground-state energy at μ = 0: 1 − π/4 − (3/2)·ln 2 for q = 4.
        self.vacuum_energy = float(1 - _bulk_energy(q, 0.0))

    def ln_b_at_infinity(self, beta: float, mu: Sequence[float]) -> Real:
        return ln_b_at_infinity(beta, np.array(mu))

    def bare_energy(self, x: Real) -> Real:
        return _ungraded.bare_energy(self._q, self._representations, x)

    def trotter_driving(self, x: Real, T: float, N: int) -> Real:
        return _ungraded.trotter_driving(self._q, self._representations, x, T, N)

    def trotter_bulk(self, T: float, N: int) -> tuple[float, ...]:
        # (N/k)·sinh(kβ/N) is β times the mean of cosh(ks) over 0 < s < β/N.
        step, gauss = 1 / (N * T), rule(20)
        mean = gauss.weights @ _bulk_energy(self._q, step * (1 + gauss.nodes) / 2) / 2
        return N * math.log1p(-step), float(mean) / T

    def first_mesh(self, edges: tuple[float, ...], order: int) -> Mesh:
        return shared_mesh(edges, order)

    def fits(self, mesh: Mesh) -> bool:
        return operator_bytes(self._q, mesh) <= STORE_BYTES

    def convolution(self, mesh: Mesh) -> Map:
        return convolution(self._kernel, mesh)

    def single_convolution(self, mesh: Mesh) -> Map | None:
        return convolution(self._kernel, mesh).single

    def influence(self, mesh: Mesh) -> Real:
        """Above the density ρ, which is V at zero field and a Lorentzian when polarised."""
        x = mesh.nodes
        return mesh.weights * (2 / np.pi * self.bare_energy(x) + 1 / (3 + 3 * x**2))


_of_table = lru_cache(maxsize=8)(PaperSystem)


def paper_system(q: int) -> PaperSystem:
    return _of_table(TABLES[q])
