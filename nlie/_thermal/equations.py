"""The integral equations at one point, with their limits at infinity taken out.

    ln b(x) = ln b(∞) − D(x) + φ(x),     φ = −K * (ln B − ln B(∞)),     D = β·η·V for N = ∞.

The unknown is φ. At zero field it stays of order one however large β is, since D is never
passed through the kernel or added to anything that is kept.

The points of a batch share a mesh. Every array then has an axis for them, before that of the real
and the imaginary part, or else before that of the functions.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nlie._numerics.mesh import Mesh, Real
from nlie._system import System

EPSILON = float(np.finfo(float).eps)
RE, IM = np.s_[..., 0, :, :], np.s_[..., 1, :, :]
"""The places of the real and of the imaginary part."""


def as_complex(parts: Real) -> NDArray[np.complex128]:
    values = parts[RE].astype(complex)
    values.imag = parts[IM]
    return values


def as_parts(values: NDArray[Any]) -> Real:
    parts = _blank_parts(values)
    parts[RE], parts[IM] = values.real, values.imag
    return parts


def _blank_parts(like: NDArray[Any]) -> Real:
    return np.empty((*like.shape[:-2], 2, *like.shape[-2:]))


def everywhere(values: Any) -> Real:
    """A number for each point, so that it broadcasts over functions and nodes."""
    return np.asarray(values)[..., None, None]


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
    result = _blank_parts(real)
    np.arctan(twice * t / (1.0 + linear), out=result[IM])
    # An iterate may pass through b = −1; a solution does not.
    squared = np.log1p(np.maximum(linear + linear + modulus * modulus, EPSILON - 1))
    np.multiply(squared, 0.5, out=result[RE])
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
    is_real = np.isrealobj(small)
    ln_B = np.log1p(small) if is_real else as_complex(ln_1_plus_exp(ln_small.real, ln_small.imag))
    return np.array([n, fraction * (1 - fraction), ln_B - fraction * ln_small])


@dataclass(frozen=True, eq=False)
class Equations:
    system: System
    T: Any
    """A float, or an array for the points of a batch."""
    mu: Any
    """In the order in which the states are nested. A tuple, or an array by point and state."""
    N: int | None = None
    most_phase: float = math.inf
    """Of the functions that close a cut; see `depth`."""

    @cached_property
    def ln_b_limit(self) -> Real:
        points = zip(np.ravel(self.T), np.atleast_2d(self.mu), strict=True)
        limits = [self.system.ln_b_at_infinity(1 / T, mu.tolist()) for T, mu in points]
        return np.reshape(limits, (*np.shape(self.T), -1, 1))

    @cached_property
    def beta(self) -> Real:
        return everywhere(1 / self.T)

    @cached_property
    def factors_at_infinity(self) -> Real:
        return fermi_factors(self.ln_b_limit)

    def _screening(self, n: Real) -> Real:
        """(1 + K̂(0)·n)⁻¹."""
        return np.linalg.inv(np.eye(n.shape[-2]) + self.system.kernel_at_zero * n.mT)

    @cached_property
    def screening_at_infinity(self) -> Real:
        return self._screening(self.factors_at_infinity[0])

    @cached_property
    def mean_screening(self) -> Real:
        """For damping the iteration. n runs from near zero to its limit, so this takes half."""
        return 0.9 * self._screening(self.factors_at_infinity[0] / 2)[..., None, :, :]

    @cached_property
    def response_limits(self) -> Real:
        """Of the w of `response`, and of the z of all states."""
        system, entropy = self.system, self.factors_at_infinity[2]
        sources = -system.kernel_at_zero @ entropy, *system.charges.T[:, :, None]
        return np.array([self.screening_at_infinity @ source for source in sources])

    @cached_property
    def _limit_parts(self) -> tuple[Real, Real]:
        """ln b − ln B and −ln B, at infinity."""
        limit = self.ln_b_limit
        rest = ln_1_plus_exp(-np.abs(limit), 0 * limit)[RE]
        return np.minimum(limit, 0) - rest, -np.maximum(limit, 0) - rest

    def driving(self, x: Real) -> Real:
        """D(x)."""
        if self.N is None:
            return self.system.bare_energy(x) / everywhere(self.T)
        return self.system.trotter_driving(x, self.T, self.N)

    def ln_b(self, phi: Real, driving: Real) -> NDArray[np.complex128]:
        return as_complex(phi) - driving + self.ln_b_limit

    def ln_B_excess(self, phi: Real, driving: Real) -> Real:
        """ln B − ln B(∞), without subtracting two large numbers where b is large."""
        if_large, if_small = self._limit_parts
        excess, phase = phi[RE] - driving, phi[IM]
        real = excess + self.ln_b_limit
        if real.max() <= 0:  # As at every warm point in a weak field, at two thirds of the cost.
            result = ln_1_plus_exp(real, phase)
            result[RE] += if_small
            return result
        # Where |b| > 1, ln B = ln b + ln(1 + 1/b).
        large = real > 0
        result = ln_1_plus_exp(-np.abs(real), np.where(large, -phase, phase))
        result[RE] += np.where(large, excess + if_large, if_small)
        result[IM] += large * phase
        return result

    @cached_property
    def bulk_terms(self) -> tuple[Any, ...]:
        """ln Λ less Σ [V * (ln B − ln B(∞))](0), as terms whose sizes bound the rounding."""
        *others, top = np.sort(self.mu).T
        free = top / self.T, np.log1p(np.exp((others - top) / self.T).sum(axis=0))
        if self.N is None:
            return (*free, -self.system.vacuum_energy / self.T)
        return (*free, *self.system.trotter_bulk(self.T, self.N))
