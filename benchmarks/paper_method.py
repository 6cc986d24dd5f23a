"""The paper's numerical method (section 5): damped iteration with the FFT on a periodic grid.

It is given every fair advantage: the kernel is tabulated
beforehand, and the iteration stops as soon as ln Λ has settled to the accuracy wanted.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy import fft

import nlie

SYMMETRIC_ENERGY = 1 - math.pi / 4 - 1.5 * math.log(2)


class Grid:
    def __init__(self, half_length: float, points: int) -> None:
        self.half_length, self.points = half_length, points
        spacing = 2 * half_length / points
        k = 2 * np.pi * fft.fftfreq(points, spacing)
        self.kernel = nlie.kernel(4, k)
        self.bare_energy = fft.ifft(nlie.driving_term(4, k), axis=0).real * 2 * np.pi / spacing
        self.weights = self.bare_energy * spacing / (2 * np.pi)

    def ln_lambda(self, T: float, mu: Sequence[float], accuracy: float) -> float:
        """On a periodic grid the constant limits are the mode k = 0, and need no care."""
        driving = -(self.bare_energy + nlie.constants(mu)) / T
        ln_b = driving.astype(complex)
        values = [math.inf, math.inf]
        for _ in range(1000):
            ln_B = np.log(1 + np.exp(ln_b))
            values.append(float((self.weights * ln_B.real).sum()))
            if max(abs(values[-1] - earlier) for earlier in values[-3:-1]) < accuracy / 10:
                return values[-1] - (SYMMETRIC_ENERGY - sum(mu) / 4) / T
            transform = fft.fft(ln_B, axis=0).view(float).reshape(-1, 14, 2)
            product = (self.kernel @ transform).view(complex)[..., 0]
            ln_b = (ln_b + driving - fft.ifft(product, axis=0)) / 2
        raise RuntimeError("the damped iteration did not settle")
