"""The kernels of the T = 0 equations, for the anisotropy Δ = cos γ > −1.

With sh(x) = sinh(γx)/γ and sn(x) = sin(γx)/γ,

    a_n(x) = sn(n) / 2π(sh²(x) + sn²(n/2)),    s(x) = 1 / (2 cosh πx),    s + a₂ * s = a₁.

A magnon of rapidity x has the bare energy −2πJ·a₁(x), with J = sn(1). At Δ = 1, sh(x) = sn(x) = x,
and these are the rational kernels of every sl(r|n) chain. For Δ > 1, γ = iη is imaginary: x then
has the period π/η, and s is summed over the periods. All are smooth functions of γ² at Δ = 1.
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from nlie._ground.quadrature import Array, Function, Kernel

DECAY = 40.0
"""Functions are followed until they have fallen by exp(−DECAY)."""

SMALLEST_PLATEAU = 1e-300
"""A narrower plateau of the magnetisation, as for Δ < 1.000025, is given as 0."""


class Kernels:
    """a₁, a₂ and s, each with its slope, and the scales that Δ sets."""

    def __init__(self, delta: float = 1.0) -> None:
        self.delta = delta
        # |sin γ| is formed from 1 ± Δ, which are exact where they are small.
        self._sine = math.sqrt(abs((1 - delta) * (1 + delta)))
        self._angle = math.asinh(self._sine) if delta > 1 else math.atan2(self._sine, delta)
        self.gamma_squared = math.copysign(self._angle**2, 1 - delta)
        self.J = self._sine / self._angle if self._angle else 1.0
        self.saturation = 2 * (1 + delta)
        """The gap δ₁ from which on the first level is empty."""
        self.zone = math.pi / (2 * self._angle) if delta > 1 else math.inf
        """Half the period of x."""
        self.stiffness = math.pi / math.atan2(self._sine, -delta) if delta < 1 else 1.0
        """π/(π − γ) = 2Z², with Z the dressed charge at a Fermi point far away."""
        self.unit = min(1.0, 2 / (self.stiffness - 1)) if delta < 0 else 1.0
        """Twice the distance of the nearest pole. That of a₂ at i(π/γ − 1) nears 0 as Δ → −1."""

        self.widths_squared = {1: self.J**2 / self.saturation, 2: self.J**2}
        """sn²(n/2)."""
        self.a1 = self._lorentzian(self.J, self.widths_squared[1])
        self.a2 = self._lorentzian(2 * delta * self.J, self.widths_squared[2])
        self.s = Kernel(
            lambda x: self._images(_sech, x),
            lambda x: self._images(lambda y: -math.pi * np.tanh(math.pi * y) * _sech(y), x),
        )

    @property
    def periodic(self) -> bool:
        return self.delta > 1

    @cached_property
    def plateau(self) -> float:
        """The gap δ₁ up to which the first level stays full: ε = δ₁/2 − 2πJ·s is then negative
        in the whole zone. It is 4πJ·s at the zone's edge, and 0 for Δ ≤ 1."""
        if not self.periodic:
            return 0.0
        # The sum over the periods is written out, since `s` levels off at exp(−300).
        decays = [math.exp(-math.pi * self.zone * (2 * m + 1)) for m in range(self._periods)]
        width = 8 * math.pi * self.J * math.fsum(each / (1 + each * each) for each in decays)
        return width if width >= SMALLEST_PLATEAU else 0.0

    def sh(self, x: Array) -> Array:
        """The cap on γx keeps the fourth power of sh finite."""
        if self.periodic:
            return np.sin(self._angle * x) / self._angle
        if self._angle:
            return np.sinh(np.clip(self._angle * x, -160.0, 160.0)) / self._angle
        return x

    def folded(self, x: Array) -> Array:
        """The same point of the zone |x| ≤ π/2η."""
        if not self.periodic:
            return x
        x = np.fmod(x, 2 * self.zone)
        return x - 2 * self.zone * np.round(x / (2 * self.zone))

    def unscattered(self, x: Array) -> Array:
        """1/2 + ∫₀ˣ a₂ for Δ < 0 and x > 0, in a form that keeps its digits as Δ → −1."""
        return np.arctan2(self._sine, -self.delta * np.tanh(self._angle * x)) / math.pi

    def _lorentzian(self, height: float, width_squared: float) -> Kernel:
        def value(x: Array) -> Array:
            return height / math.tau / (self.sh(x) ** 2 + width_squared)

        return Kernel(
            value, lambda x: -self.sh(2 * x) / (self.sh(x) ** 2 + width_squared) * value(x)
        )

    @property
    def _periods(self) -> int:
        """In so many periods s falls by exp(−DECAY)."""
        return math.ceil(DECAY / (math.tau * self.zone))

    def _images(self, function: Function, x: Array) -> Array:
        if not self.periodic:
            return function(x)
        shifts = 2 * self.zone * np.arange(-self._periods, self._periods + 1)
        return function(self.folded(x)[..., None] + shifts).sum(axis=-1)


def _sech(x: Array) -> Array:
    """1/(2 cosh πx)."""
    # exp(−300) is nothing beside any term that counts, and its square does not underflow.
    decay = np.exp(-np.minimum(math.pi * np.abs(x), 300.0))
    return decay / (1 + decay * decay)


RATIONAL = Kernels()
