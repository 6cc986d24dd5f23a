"""The one function of which the XXZ equations are made: c(z) = γ·coth(γz), with cos γ = |Δ|.

It depends on γ only through g = γ², which is real, analytic in Δ, and negative for |Δ| > 1. At
|Δ| = 1 it is 1/z. Everything here is written so that no digits are lost as g passes through zero.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import factorial, zeta

from nlie._numerics.cauchy import Complex
from nlie._numerics.mesh import Real

# (y·coth y − 1)/y² in powers of y². Below |y| = 1/2 these terms reach rounding, and above it the
# closed form loses one digit at most.
_POWERS = np.arange(11)
_COTH_SERIES = 2 * (-1.0) ** _POWERS * zeta(2 * _POWERS + 2) / np.pi ** (2 * _POWERS + 2)
# (sinh y − y)/y³ in powers of y², to rounding for |y| ≤ π.
_SINH_SERIES = 1 / factorial(2 * np.arange(15) + 3)


@dataclass(frozen=True)
class Trigonometry:
    delta: float

    @cached_property
    def gamma(self) -> complex:
        size = abs(self.delta)
        return complex(math.acos(size)) if size <= 1 else 1j * math.acosh(size)

    @cached_property
    def g(self) -> float:
        return (self.gamma**2).real

    @cached_property
    def coupling(self) -> float:
        """J = ±sin(γ)/γ, with the sign of Δ."""
        size = float(np.sinc(self.gamma / np.pi).real)
        return size if self.delta >= 0 else -size

    @cached_property
    def period(self) -> float:
        """In x. It is infinite for |Δ| ≤ 1."""
        return math.pi / self.gamma.imag if self.g < 0 else math.inf

    def regular(self, z: Complex) -> Complex:
        """λ(z) = (c(z) − 1/z)/g, which is z/3 at g = 0."""
        y = self.gamma * z
        small = np.abs(y) < 0.5
        near, far = y[small], y[~small]
        ratio = np.empty_like(y)
        ratio[small] = polyval(near * near, _COTH_SERIES)
        ratio[~small] = (far / np.tanh(far) - 1) / (far * far)
        return z * ratio

    def c(self, z: Complex) -> Complex:
        return 1 / z + self.g * self.regular(z)

    def dc_dz(self, z: Complex) -> Complex:
        return self.g - self.c(z) ** 2

    def dc_dg(self, z: Complex) -> Complex:
        """(c + z·∂c/∂z)/2g = (z − λ − g·z·λ²)/2."""
        regular = self.regular(z)
        return (z - regular - self.g * z * regular**2) / 2

    @cached_property
    def dln_coupling_dg(self) -> float:
        """(γ·cot γ − 1)/2g = i·λ(i)/2."""
        return float((0.5j * self.regular(np.array([1j]))[0]).real)

    def flow(self, x: Real) -> Real:
        """ξ = dx/dg, the motion of a point that keeps its place as the period changes.

        Any ξ would do that takes the end of the period along. Holding tanh(γx)/γ fixed gives
        ξ = (sinh(2γx)/2γ − x)/2g, which stays finite at g = 0. Without a period ξ is zero.
        """
        return 2 * x**3 * polyval(4 * self.g * x * x, _SINH_SERIES) if self.g < 0 else 0 * x

    def dflow_dx(self, x: Real) -> Real:
        """sinh²(γx)/g."""
        return (x * np.sinc(x / self.period)) ** 2 if self.g < 0 else 0 * x
