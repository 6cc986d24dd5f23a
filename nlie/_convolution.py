"""The convolution with the kernel matrix, as products of real matrices on a mesh.

In x, the term z^a of a kernel is a Lorentzian of half-width a/2 and sign(k)·z^a is i times its
Hilbert transform: the two parts of one Cauchy integral. The bulk modes κ_r are rational in z,
so they follow from the Lorentzians by inversion. The real part of a function is even in x and
the imaginary part odd; an array of shape (..., 2, d, nodes) holds the two.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from scipy import sparse

from nlie._cauchy import cauchy_matrices
from nlie._kernel import Expansion, mode_cosines
from nlie._mesh import Mesh, Real

# All terms but a = 0 are analytic for |Im x| < 1/2, so panels of this length resolve them to
# rounding. Only the Hilbert transform needs the shorter panels at a cold Fermi edge.
_SMOOTH_LENGTH = 1 / 8
_SMALL_MESH = 200


def _side_by_side(operators: list[Real]) -> Real:
    """For each parity, the transposed operators in one row, to be applied in one product."""
    return np.ascontiguousarray(np.concatenate(operators, axis=1).swapaxes(1, 2))


def _smooth_operators(mesh: Mesh, q: int) -> Real:
    cauchy = [cauchy_matrices(mesh, a / 2) for a in range(1, q + 1)]
    lorentzians = [-matrix.imag for matrix in cauchy]
    one = np.eye(mesh.size)
    z, z_squared = lorentzians[:2]
    modes = [np.linalg.inv(one + z_squared - 2 * cos * z) - one for cos in mode_cosines(q)]
    return _side_by_side(modes + lorentzians + [matrix.real for matrix in cauchy])


def _mixing(keeping: Real, swapping: Real) -> Real:
    """The matrix that sums the operators' results, indexed (parity, function, operator).

    The swapping operators come with a factor i, which turns the parts into each other.
    """
    d = swapping.shape[1]
    matrix = np.zeros((2, d, 2, d, len(keeping) + len(swapping)))
    matrix[0, :, 0, :, : len(keeping)] = np.moveaxis(keeping, 0, -1)
    matrix[1, :, 1, :, : len(keeping)] = np.moveaxis(keeping, 0, -1)
    matrix[0, :, 1, :, len(keeping) :] = -np.moveaxis(swapping, 0, -1)
    matrix[1, :, 0, :, len(keeping) :] = np.moveaxis(swapping, 0, -1)
    return matrix.reshape(2 * d, -1)


def _prolongation(coarse: Mesh, fine: Mesh) -> sparse.csr_array:
    panel, weights = coarse.stencils(fine.nodes)
    columns = panel[:, None] * coarse.order + np.arange(coarse.order)
    starts = np.arange(fine.size + 1) * coarse.order
    return sparse.csr_array((weights.ravel(), columns.ravel(), starts), (fine.size, coarse.size))


class Convolution:
    """f ↦ K * f for functions that vanish at infinity."""

    def __init__(self, kernel: Expansion, mesh: Mesh) -> None:
        coarse = mesh.coarsened(_SMOOTH_LENGTH)
        self._smooth = _smooth_operators(coarse, len(kernel.bulk) + 1)
        self._smooth_mixing = _mixing(np.vstack([kernel.bulk, kernel.even[1:]]), kernel.odd[1:])
        self._hilbert = _side_by_side([cauchy_matrices(mesh, 0)])
        self._hilbert_mixing = _mixing(kernel.even[:0], kernel.odd[:1])
        self._delta = kernel.even[0]
        self._two_level = coarse != mesh
        if self._two_level:
            self._prolong = _prolongation(coarse, mesh)
            # The projection that keeps every moment on a coarse panel.
            restrict = self._prolong.T * mesh.weights / coarse.weights[:, None]
            self._restrict = sparse.csr_array(restrict)

    def __call__(self, f: Real) -> Real:
        batch, (_, d, n) = f.shape[:-3], f.shape[-3:]
        coarse = _apply(self._restrict, f) if self._two_level else f
        smooth = self._smooth_mixing @ (coarse @ self._smooth).reshape(*batch, -1, coarse.shape[-1])
        result = self._hilbert_mixing @ (f @ self._hilbert).reshape(*batch, 2 * d, n)
        result += _apply(self._prolong, smooth) if self._two_level else smooth
        return result.reshape(f.shape) + self._delta @ f


def _apply(matrix: sparse.csr_array, f: Real) -> Real:
    return (matrix @ f.reshape(-1, f.shape[-1]).T).T.reshape(*f.shape[:-1], -1)


# Warm points share a few small meshes. Cold ones are large, and shared only by neighbours.
_small = lru_cache(maxsize=24)(Convolution)
_large = lru_cache(maxsize=2)(Convolution)


def convolution(kernel: Expansion, mesh: Mesh) -> Convolution:
    return (_small if mesh.size <= _SMALL_MESH else _large)(kernel, mesh)
