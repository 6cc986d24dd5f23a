"""The integral equations at one point, with their limits at infinity taken out.

    ln b(x) = ln b(∞) − D(x) + φ(x),     φ = −K * (ln B − ln B(∞)),     D = β·η·V for N = ∞.

The unknown is φ. At zero field it stays of order one however large β is, since D is never
passed through the kernel or added to anything that is kept.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import log1p

from nlie._numerics.mesh import Mesh, Real
from nlie._system import System

EPSILON = float(np.finfo(float).eps)


def as_complex(parts: Real) -> NDArray[np.complex128]:
    return parts[..., 0, :, :] + 1j * parts[..., 1, :, :]


def as_parts(values: NDArray[Any]) -> Real:
    return np.stack([values.real, values.imag], axis=-3)


@lru_cache(maxsize=16)
def bare_energy_on(system: System, mesh: Mesh) -> Real:
    return system.bare_energy(mesh.nodes)


def ln_1_plus_exp(real: Real, imag: Real) -> Real:
    """The two parts of ln(1 + exp(real + i·imag)), for real ≤ 0.

    In real arithmetic, which is several times faster: with t = tan(imag/2), the cosine is
    2/(1 + t²) − 1 and the sine 2t/(1 + t²).
    """
    modulus, t = np.exp(real), np.tan(0.5 * imag)
    twice = modulus / (0.5 + 0.5 * t * t)
    linear = twice - modulus  # Re b
    result = np.empty((2, *real.shape))
    np.arctan(twice * t / (1.0 + linear), out=result[1])
    # An iterate may pass through b = −1; a solution does not.
    np.log1p(np.maximum(linear + linear + modulus * modulus, EPSILON - 1), out=result[0])
    result[0] *= 0.5
    return result


def occupation(ln_b: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """b/B, the derivative of ln B by ln b."""
    large = ln_b.real > 0
    small = np.exp(np.where(large, -ln_b, ln_b))
    return np.where(large, 1, small) / (1 + small)


def fermi_factors(ln_b: NDArray[Any]) -> NDArray[Any]:
    """n = b/B, n(1 − n), and the entropy s = ln B − n·ln b.

    The last two are even in ln b, and so come from the smaller of b and 1/b.
    """
    large = ln_b.real > 0
    ln_small = np.where(large, -ln_b, ln_b)
    small = np.exp(ln_small)
    fraction = small / (1 + small)
    n = np.where(large, 1 - fraction, fraction)
    return np.array([n, fraction * (1 - fraction), log1p(small) - fraction * ln_small])


@dataclass(frozen=True)
class Equations:
    system: System
    T: float
    mu: tuple[float, ...]
    """In the order in which the states are nested."""
    N: int | None = None
    most_phase: float = math.inf
    """Of the functions that close a cut; see `depth`."""

    @cached_property
    def ln_b_limit(self) -> Real:
        return self.system.ln_b_at_infinity(1 / self.T, self.mu)[:, None]

    @cached_property
    def factors_at_infinity(self) -> Real:
        return fermi_factors(self.ln_b_limit)

    @cached_property
    def screening_at_infinity(self) -> Real:
        """(1 + K̂(0)·n)⁻¹."""
        coupling = self.system.kernel_at_zero * self.factors_at_infinity[0].T
        return np.linalg.inv(np.eye(len(coupling)) + coupling)

    @cached_property
    def _limit_parts(self) -> tuple[Real, Real]:
        """ln b − ln B and −ln B, at infinity."""
        limit = self.ln_b_limit
        rest = ln_1_plus_exp(-np.abs(limit), 0 * limit)[0]
        return np.minimum(limit, 0) - rest, -np.maximum(limit, 0) - rest

    def driving(self, x: Real) -> Real:
        """D(x)."""
        if self.N is None:
            return self.system.bare_energy(x) / self.T
        return self.system.trotter_driving(x, self.T, self.N)

    def ln_b(self, phi: Real, driving: Real) -> NDArray[np.complex128]:
        return as_complex(phi) - driving + self.ln_b_limit

    def ln_B_excess(self, phi: Real, driving: Real) -> Real:
        """ln B − ln B(∞), without subtracting two large numbers where b is large."""
        if_large, if_small = self._limit_parts
        excess = phi[0] - driving
        real = excess + self.ln_b_limit
        if real.max() <= 0:  # As at every warm point in a weak field, at two thirds of the cost.
            result = ln_1_plus_exp(real, phi[1])
            result[0] += if_small
            return result
        # Where |b| > 1, ln B = ln b + ln(1 + 1/b).
        large = real > 0
        result = ln_1_plus_exp(-np.abs(real), np.where(large, -phi[1], phi[1]))
        result[0] += np.where(large, excess + if_large, if_small)
        result[1] += large * phi[1]
        return result

    @cached_property
    def bulk_terms(self) -> tuple[float, ...]:
        """ln Λ less Σ [V * (ln B − ln B(∞))](0), as terms whose sizes bound the rounding."""
        *others, top = sorted(self.mu)
        free = top / self.T, math.log1p(sum(math.exp((mu - top) / self.T) for mu in others))
        if self.N is None:
            return (*free, -self.system.vacuum_energy / self.T)
        return (*free, *self.system.trotter_bulk(self.T, self.N))
