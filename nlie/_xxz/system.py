"""Klümper's equations for b and b̄, in the form that the thermal solver takes.

The bond term is 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2. With cos γ = |Δ| and J = ±sin(γ)/γ, which has the
sign of Δ, the driving term is β·J·V, where V = π/cosh πx. For |Δ| > 1 every function is periodic,
V is summed over the periods, and an integral runs over one of them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from nlie import _ungraded
from nlie._numerics.memory import STORE_BYTES
from nlie._numerics.mesh import Mesh, Real, rule, shared_mesh
from nlie._xxz.convolution import XxzConvolution, convolution, operator_bytes
from nlie._xxz.trigonometry import Trigonometry

# For Δ ≥ 0, |b̄| stays below exp(−β·(μ₁ − μ₂)/2). Above this β·(μ₁ − μ₂), b̄ is far below rounding.
_STRONG_FIELD = 100.0
_RANGE_OF_V = 14.0  # Where V has fallen below rounding.
_FARTHEST_EDGE = 24.0  # Of a Fermi sea at zero field: there V is 1e-32.
_FARTHEST = 4.0**13  # At |Δ| = 1 the functions fall like 1/x², which is below rounding here.
_ONE = np.ones((1, 1))


class XxzSystem:
    name, depth, memory = "xxz", None, 10

    def __init__(self, delta: float, functions: int) -> None:
        """With one function b̄ is left out. Then b is real, and meets only a smooth kernel."""
        self.delta, self.trig = delta, Trigonometry(delta)
        self.labels = ((1, 1), (1, 2))[:functions]
        self.signs = np.full((functions, 1), 1 / self.trig.coupling)
        self.has_sharp = functions == 1
        self.sharp = np.full(functions, self.has_sharp)
        # K̂(0) = ∓(π − 2γ)/(2π − 2γ), which is ∓1/2 for |Δ| ≥ 1.
        gamma, self._spins = self.trig.gamma.real, np.array([1.0, -1.0])[:functions]
        screening = (math.pi - 2 * gamma) / (2 * math.pi - 2 * gamma)
        self.kernel_at_zero = -screening * np.outer(self._spins, self._spins)
        self.charges = (1 - screening) * np.outer(self._spins, [1.0, -1.0])
        self.vacuum_densities = np.full(2, 1 / 2)
        self.vacuum_energy = delta - self.trig.coupling * float(self._overlap(np.zeros(1))[0])
        # Without a period the functions approach their limits like exp(−2γx), or faster.
        reach = min(_FARTHEST_EDGE + 20 / gamma, _FARTHEST) if gamma else _FARTHEST
        self._end = self.trig.period / 2 if self.trig.g < 0 else reach

    def _overlap(self, s: Real) -> Real:
        """∫ a(x + is)·V(x) dx over the whole line, with a(x) = (i/2π)·[c(x + i/2) − c(x − i/2)].

        Each factor takes half of the shift. For |s| < 1/2 the poles then lie a quarter away at
        least, and the trapezoidal rule is exact to rounding.
        """
        step = 1 / 32
        z = np.arange(-_RANGE_OF_V, _RANGE_OF_V, step) + 0.5j * s[:, None]
        a = 0.5j * (self.trig.c(z + 0.5j) - self.trig.c(z - 0.5j))
        return step * (a / np.cosh(np.pi * z.conj())).real.sum(axis=1)

    def _over_periods(self, term: Callable[[Real], Real], x: Real) -> Real:
        """The same row for each function."""
        period = self.trig.period
        shifts: Real = np.zeros((1, 1))
        if period < math.inf:
            count = math.ceil(_RANGE_OF_V / period)
            shifts = period * np.arange(-count - 1, count + 1)[:, None]
        return np.tile(term(np.abs(x + shifts)).sum(axis=0), (len(self.labels), 1))

    def ln_b_at_infinity(self, beta: float, mu: Sequence[float]) -> Real:
        """For |Δ| > 1 it is the constant that solves the equations without a driving term."""
        return beta * (mu[0] - mu[1]) * self._spins

    def bare_energy(self, x: Real) -> Real:
        V = self._over_periods(lambda x: _ungraded.bare_energy(2, _ONE, x), x)
        return self.trig.coupling * V

    def trotter_driving(self, x: Real, T: float, N: int) -> Real:
        J = self.trig.coupling  # The term is odd in J.
        D = self._over_periods(lambda x: _ungraded.trotter_driving(2, _ONE, x, T / abs(J), N), x)
        return math.copysign(1, J) * D

    def trotter_bulk(self, T: float, N: int) -> tuple[float, ...]:
        """N·ln[sin γ(1 − u)/sin γ], and β·J times the mean overlap over 0 < s < u = β·J/N."""
        J, gamma, gauss = self.trig.coupling, self.trig.gamma, rule(20)
        u = J / (N * T)
        weight = -2 * np.sin(gamma * u / 2) ** 2 - self.delta / (N * T) * np.sinc(gamma * u / np.pi)
        mean = gauss.weights @ self._overlap(u * (1 + gauss.nodes) / 2) / 2
        ln_weight = math.log1p(weight.real)
        if ln_weight < -0.25:  # The two terms above then cancel, and 1 + weight has lost digits.
            ratio = np.sinc(gamma * (1 - u) / np.pi) / np.sinc(gamma / np.pi)
            ln_weight = math.log((1 - u) * ratio.real)
        return N * ln_weight, J * float(mean) / T

    def first_mesh(self, edges: tuple[float, ...], order: int) -> Mesh:
        """Far out the functions are small and smooth, so the panels there grow fourfold."""
        kept = [edge for edge in edges if edge < 0.75 * self._end]
        while 0 < (following := kept[-1] * (2 if kept[-1] < 16 else 4)) < 0.7 * self._end:
            kept.append(following)
        return shared_mesh(tuple(kept), order, self._end)

    def fits(self, mesh: Mesh) -> bool:
        return 4 * operator_bytes(mesh, len(self.labels)) <= STORE_BYTES

    def convolution(self, mesh: Mesh) -> XxzConvolution:
        found: XxzConvolution = convolution(self.trig, mesh, len(self.labels))
        return found

    def single_convolution(self, mesh: Mesh) -> None:
        """Its matrices are too small to gain."""

    def influence(self, mesh: Mesh) -> Real:
        """Above the density ρ/J, which is V at zero field and 2π·a when polarised."""
        V = self.signs * self.bare_energy(mesh.nodes)
        return mesh.weights * (2 * V - 2 * self.trig.c(mesh.nodes + 0.5j).imag) / np.pi


_systems = lru_cache(maxsize=64)(XxzSystem)


def xxz_system(delta: float, field: float) -> XxzSystem:
    """`field` is β·(μ₁ − μ₂), which is not negative."""
    return _systems(delta, 1 if delta >= 0 and field > _STRONG_FIELD else 2)
