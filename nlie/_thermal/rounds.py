"""How the equations change with a correction, for the rounds of `two_precisions`."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nlie._numerics.mesh import Map, Real
from nlie._numerics.two_precisions import Change
from nlie._thermal.equations import as_parts, occupation
from nlie._thermal.level import Level

# The square of a smaller correction lies below what a round leaves of it.
_LINEAR = 2e-6


def times(n: NDArray[Any], precision: type = float) -> Map:
    """y ↦ n·y, on the real and the imaginary part."""
    real: Real = n.real[..., None, :, :].astype(precision)
    crossed: Real = as_parts(n.imag * (-1 + 1j)).astype(precision, copy=False)
    return lambda y: real * y + crossed * y[..., ::-1, :, :]


def _linear(convolve: Map, n: NDArray[Any]) -> Map:
    times_minus_n = times(-n, np.float32)
    return lambda delta: convolve(times_minus_n(delta))


def change_of_fields(level: Level, n: NDArray[Any]) -> Change | None:
    """−K * n·δ, near any solution."""
    if (convolve := level.equations.system.single_convolution(level.mesh)) is None:
        return None
    return lambda *_: _linear(convolve, n)


def change_of_phi(level: Level) -> Change | None:
    """−K * (the change of ln B)."""
    if (convolve := level.equations.system.single_convolution(level.mesh)) is None:
        return None

    def near(phi: Real, size: float) -> Map:
        if size < _LINEAR:
            return _linear(convolve, occupation(level.equations.ln_b(phi, level.driving)))
        excess = level.ln_B_excess(phi)

        def change(delta: Real) -> Real:
            less = excess - level.ln_B_excess(phi + np.multiply(delta, size, dtype=float))
            return convolve((less / size).astype(np.float32))

        return change

    return near
