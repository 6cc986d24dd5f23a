"""Cauchy integrals of the functions on a mesh, exact for its polynomials at any distance."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nlie._numerics.mesh import Mesh, Real, rule

Complex = NDArray[Any]
"""Real where the points are, which halves the largest matrices."""

_BLOCK = 256


def _major_axis(order: int) -> float:
    """Of the Bernstein ellipse within which Gauss's error ρ^(−2·order) tops rounding."""
    rho: float = 10 ** (8.5 / order)
    return rho + 1 / rho


def _is_near(zeta: Complex, order: int) -> NDArray[np.bool_]:
    return np.abs(zeta - 1) + np.abs(zeta + 1) < _major_axis(order)


def _product_weights(zeta: Complex, order: int) -> Complex:
    """∫ ℓ_j(s)/(ζ − s) ds over [−1, 1] for the Lagrange polynomials; on it, the principal value.

    The Legendre moments are 2Q_m(ζ). Their upward recurrence amplifies rounding like P_m(ζ),
    which the decay of a resolved function's coefficients offsets inside the ellipse.
    """
    moments = np.empty((order, len(zeta)), dtype=zeta.dtype)
    ratio = (zeta + 1) / (zeta - 1)
    moments[0] = np.log(ratio if np.iscomplexobj(zeta) else np.abs(ratio))
    moments[1] = zeta * moments[0] - 2
    for m in range(1, order - 1):
        moments[m + 1] = ((2 * m + 1) * zeta * moments[m] - m * moments[m - 1]) / (m + 1)
    return (rule(order).analysis @ moments).T


def half_line(mesh: Mesh, z: Complex) -> Complex:
    """The matrix of ∫ f(y)/(z − y) dy over y > 0."""
    distance = z[:, None] - mesh.nodes
    distance[distance == 0] = 1  # A node itself; its whole panel is replaced below.
    matrix = mesh.weights / distance
    panels = mesh.by_panel(matrix)

    zeta = (z[:, None] - mesh.centres) / mesh.halves
    target, panel = np.nonzero(_is_near(zeta, mesh.order))
    panels[target, panel] = _product_weights(zeta[target, panel], mesh.order)
    if not mesh.has_tail:
        return matrix

    # With y = L/t and f = t²·g, the tail gives τ∫ g·t/(t − τ) dt = τ∫ g dt + τ²∫ g/(t − τ) dt,
    # where τ = L/z.
    tau = mesh.tail / z
    near = _is_near(1 - 2 * tau, mesh.order)
    tau = tau[near, None]
    singular = _product_weights(1 - 2 * tau[:, 0], mesh.order)
    panels[near, -1] = tau * (rule(mesh.order).weights / 2 + tau * singular) / mesh.tail_envelope
    return matrix


def pole_corrections(mesh: Mesh, z: Complex, spacing: complex) -> Complex:
    """What Gauss's rule misses of Σ ∫ f(y)/(z + m·spacing − y) dy, over all integers m ≠ 0.

    The mesh has no tail, and z is the nearest to it of these poles.
    """
    gauss, matrix = rule(mesh.order), np.zeros((z.size, mesh.size), dtype=complex)
    counts = np.floor(_major_axis(mesh.order) / 2 * mesh.halves / abs(spacing) + 0.5).astype(int)
    for panel in np.flatnonzero(counts):
        m = np.r_[-counts[panel] : 0, 1 : counts[panel] + 1]
        zeta = (z[:, None] + m * spacing - mesh.centres[panel]) / mesh.halves[panel]
        target, pole = np.nonzero(_is_near(zeta, mesh.order))
        near = zeta[target, pole]
        missed = _product_weights(near, mesh.order) - gauss.weights / (near[:, None] - gauss.nodes)
        rows, starts = np.unique(target, return_index=True)
        mesh.by_panel(matrix)[rows, panel] = np.add.reduceat(missed, starts)
    return matrix


def _whole_line(mesh: Mesh, z: Complex) -> Complex:
    """(1/π)∫ f(y)/(z − y) dy over the whole line, for even and for odd f."""
    direct, mirrored = half_line(mesh, z) / np.pi, half_line(mesh, -z) / np.pi
    return np.stack([direct - mirrored, direct + mirrored])


def _by_blocks(mesh: Mesh, block: Callable[[Real], Real]) -> Real:
    """The transposed matrices, a few nodes at a time: assembly takes many times their memory."""
    matrices = np.empty((2, mesh.size, mesh.size))
    for start in range(0, mesh.size, _BLOCK):
        nodes = slice(start, start + _BLOCK)
        matrices[:, :, nodes] = block(mesh.nodes[nodes]).swapaxes(1, 2)
    return matrices


def lorentzian_matrices(mesh: Mesh, width: float) -> Real:
    """f @ these is exp(−width·|k|) applied to an even and to an odd f."""
    return _by_blocks(mesh, lambda x: -_whole_line(mesh, x + 1j * width).imag)


def hilbert_matrices(mesh: Mesh) -> Real:
    """f @ these is sign(k) applied to the real, even part of f and to its imaginary, odd part.

    sign(k) is i times the Hilbert transform, so each part becomes the other.
    """
    matrices = _by_blocks(mesh, lambda x: _whole_line(mesh, x))
    matrices[1] *= -1
    return matrices
