"""The equations of sl(r|n) at one depth, in the form that the thermal solver takes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from nlie import _ungraded
from nlie._numerics.memory import STORE_BYTES
from nlie._numerics.mesh import Mesh, Real, shared_mesh
from nlie._tba.asymptotics import ln_b_at_infinity
from nlie._tba.convolution import Convolution, convolution, operator_bytes
from nlie._tba.driving import derived
from nlie._tba.kernel import Algebra

# The kernel's denominators at k = 0 are products of two levels, and all divide this.
_COMMON_DENOMINATOR = 25200
_FEW_STATES = 4


def _exact(fractions: Real) -> Real:
    return np.round(fractions * _COMMON_DENOMINATOR) / _COMMON_DENOMINATOR


class TbaSystem:
    name, memory, has_sharp = "tba", 20, True

    def __init__(self, bosons: int, fermions: int, depth: int) -> None:
        self.bosons, self.fermions, self.depth = bosons, fermions, depth
        self._algebra = Algebra(bosons, fermions, depth)
        self.labels = self._algebra.labels
        self.signs = self._algebra.signs[:, None].astype(float)
        self.sharp = np.array([kind == "y" for kind, _ in self.labels])
        driven, self._driving, self._bulk = derived(bosons, fermions)
        self._driven = [self.labels.index(label) for label in driven]
        self._heights = np.array([[float(a)] for _, (a, _) in driven])
        self.vacuum_energy = -float(self._bulk(np.zeros(1))[0, 0]) / 2

        at_zero = _exact(next(self._algebra.eliminated([1.0])))
        self.kernel_at_zero = -at_zero[:-1, :-1]
        # Both relations at infinity are linear in βμ, so one point for each state gives them.
        points = np.eye(bosons + fermions)
        ln_b = np.array([self.ln_b_at_infinity(1.0, mu) for mu in points.tolist()]).T
        limits = np.vstack([ln_b, np.logaddexp.reduce(points)])
        slopes = _exact(limits - at_zero[:, :-1] @ np.logaddexp(0, ln_b))
        self.charges, self.vacuum_densities = slopes[:-1], slopes[-1]

    def ln_b_at_infinity(self, beta: float, mu: Sequence[float]) -> Real:
        return ln_b_at_infinity(beta, mu, self.bosons, self.depth)

    def _of_all(self, driven: Real) -> Real:
        values = np.zeros((len(self.labels), driven.shape[-1]))
        values[self._driven] = driven
        return values

    def bare_energy(self, x: Real) -> Real:
        if self.fermions:
            return self._of_all(self._driving(x))
        return self._of_all(_ungraded.bare_energy(self.bosons, self._heights, x))

    def trotter_driving(self, x: Real, T: float, N: int) -> Real:
        if self.fermions:
            return self._of_all(self._driving(x, 1 / (N * T)) / T)
        return self._of_all(_ungraded.trotter_driving(self.bosons, self._heights, x, T, N))

    def trotter_bulk(self, T: float, N: int) -> tuple[float, ...]:
        u = 1 / (N * T)
        return N / 2 * math.log1p(-u * u), float(self._bulk(np.zeros(1), u)[0, 0]) / (2 * T)

    def first_mesh(self, edges: tuple[float, ...], order: int) -> Mesh:
        # The driving terms widen with the number of states, and the tail must start beyond them.
        further = (2 * edges[-1],) if self.bosons + self.fermions > _FEW_STATES else ()
        return shared_mesh((*edges, *further), order)

    def fits(self, mesh: Mesh) -> bool:
        return operator_bytes(self._algebra, mesh) <= STORE_BYTES

    def convolution(self, mesh: Mesh) -> Convolution:
        return convolution(self._algebra, mesh, tuple(self.sharp))

    def single_convolution(self, mesh: Mesh) -> None:
        """Its time goes into sparse products, which gain little."""

    def influence(self, mesh: Mesh) -> Real:
        return 2 / np.pi * mesh.weights * np.abs(self.bare_energy(mesh.nodes))


tba_system = lru_cache(maxsize=64)(TbaSystem)
