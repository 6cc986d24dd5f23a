"""The velocities of a Fermi sea, and the response of its densities to the potentials.

States of equal μ form a multiplet, with filled levels between them. A change of the gaps between
multiplets moves the Fermi points, and so the numbers of roots N_n = ∫ρ_n:

    ∂N_n/∂Q_k = 2ρ_k·Z_kn,    ∂N_n/∂δ_m = −Σ_k Z_kn·Z_km / πv_k,    ρ and Z taken at Q_k.

Within a multiplet of r states, sl(r) symmetry leaves ∂n_α/∂μ_β = (δ_αβ − 1/r) / πv. In the XXZ
chain at zero field this gains the factor π/(π − γ) for |Δ| < 1, and is 0 for Δ > 1.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from nlie._ground.fermi_sea import Sea
from nlie._ground.quadrature import Array


def _multiplets(sea: Sea) -> list[tuple[int, int]]:
    """The range of states in each. Its ends are also the numbers of the levels that bound it."""
    return list(pairwise([0, *(k + 1 for k in sea.finite), len(sea.masses)]))


def densities_per_root(sea: Sea) -> Array:
    """∂n_α/∂N_k for the levels k with a Fermi point: a root moves a site to the next multiplet."""
    shares = np.zeros((len(sea.masses), len(sea.finite) + 1))
    for column, (first, last) in enumerate(_multiplets(sea)):
        shares[first:last, column] = 1 / (last - first)
    return np.diff(shares, axis=1)


def velocities(sea: Sea, gaps: Sequence[float]) -> Array:
    """v_n = ε_n′(Q_n) / 2πρ_n(Q_n)."""
    energy, result = sea.energy_of(gaps), np.zeros(len(sea.levels))
    if sea.gapped:
        return result
    values, slopes = sea.at_fermi_points
    result[sea.finite] = slopes @ energy[[0, *(k + 1 for k in sea.finite)]] / values[:, 0]
    if sea.finite and sea.kernels.unit < 1:
        # The slopes of ρ and Z cancel as Δ → −1. But ε′ = −2πJ·a₁′ − a₂ * ε′⁻.
        kernels, Q = sea.kernels, sea.fermi_points
        scattered = sea.grid(1).convolution(kernels.a2.value, Q, -1) @ sea.energy_slopes
        result = (energy[0] * kernels.a1.slope(Q) - scattered) / values[:, 0]
    result /= 2 * math.pi

    # A multiplet of r states has one velocity. Far out, its ε and ρ are exp(−2πx/r) times
    # ∫ cosh(2πy/r)·(ε⁻ or ρ) over the two levels that bound it.
    for first, last in _multiplets(sea):
        if (r := last - first) > 1:
            bounds = [m for m in (first, last) if m < len(sea.masses)]
            y = 2 * math.pi / r * np.concatenate([sea.grid(m).nodes for m in bounds])
            cosh = np.exp(np.maximum([y - y.max(), -y - y.max()], -300.0)).sum(axis=0)
            amplitudes = cosh @ np.concatenate([sea.masses[m] for m in bounds])
            result[first : last - 1] = -(amplitudes @ energy) / (r * amplitudes[0])
    # Within rounding of a phase boundary a velocity may come out as zero or below.
    return np.maximum(result, 1e-100)


def response(sea: Sea, speeds: Array) -> Array:
    """∂n_α/∂μ_β of the occupied states, given the `velocities`."""
    if sea.gapped:
        return np.zeros((2, 2))
    charges = densities_per_root(sea) @ sea.at_fermi_points[0][:, 1:].T
    matrix = charges / (math.pi * speeds[sea.finite]) @ charges.T
    for first, last in _multiplets(sea):
        if (r := last - first) > 1:
            within = sea.kernels.stiffness * (np.eye(r) - 1 / r)
            matrix[first:last, first:last] += within / (math.pi * speeds[first])
    return matrix
