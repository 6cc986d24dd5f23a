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


def _smooth_operators(mesh: Mesh, q: int) -> list[Real]:
    cauchy = [cauchy_matrices(mesh, a / 2) for a in range(1, q + 1)]
    lorentzians = [-matrix.imag for matrix in cauchy]
    one = np.eye(mesh.size)
    z, z_squared = lorentzians[:2]
    modes = [np.linalg.inv(one + z_squared - 2 * cos * z) - one for cos in mode_cosines(q)]
    return modes + lorentzians + [matrix.real for matrix in cauchy]


class _Operators:
    """Σ coefficient ⊗ operator, with d × d coefficients and an operator matrix for each parity.

    The `keeping` coefficients go with the first operators. The `swapping` ones go with the rest,
    and carry a factor i, which turns the even and odd parts into each other.
    """

    def __init__(self, operators: list[Real], keeping: Real, swapping: Real) -> None:
        # Side by side, so that one product applies them all.
        self._operators = np.ascontiguousarray(np.concatenate(operators, axis=1).swapaxes(1, 2))
        d, kept = swapping.shape[1], len(keeping)
        mixing = np.zeros((2, 2, d, d, len(operators)))  # From parity, to parity, to, from.
        mixing[0, 0, ..., :kept] = mixing[1, 1, ..., :kept] = np.moveaxis(keeping, 0, -1)
        mixing[0, 1, ..., kept:] = np.moveaxis(swapping, 0, -1)
        mixing[1, 0, ..., kept:] = -np.moveaxis(swapping, 0, -1)
        self._mixing = mixing.reshape(2, 1, 2 * d, -1)

    def __call__(self, f: Real) -> Real:
        d, n = f.shape[-2:]
        by_parity = f.reshape(-1, 2, d, n).swapaxes(0, 1)
        applied = by_parity.reshape(2, -1, n) @ self._operators
        parts = self._mixing @ applied.reshape(2, by_parity.shape[1], -1, n)
        return (parts[0] + parts[1]).reshape(f.shape)


def _prolongation(coarse: Mesh, fine: Mesh) -> sparse.csr_array:
    panel, weights = coarse.stencils(fine.nodes)
    columns = panel[:, None] * coarse.order + np.arange(coarse.order)
    starts = np.arange(fine.size + 1) * coarse.order
    return sparse.csr_array((weights.ravel(), columns.ravel(), starts), (fine.size, coarse.size))


class Convolution:
    """f ↦ K * f for functions that vanish at infinity."""

    def __init__(self, kernel: Expansion, mesh: Mesh) -> None:
        coarse = mesh.coarsened(_SMOOTH_LENGTH)
        smooth, hilbert = _smooth_operators(coarse, len(kernel.bulk) + 1), cauchy_matrices(mesh, 0)
        keeping = np.vstack([kernel.bulk, kernel.even[1:]])
        self._delta = kernel.even[0]
        self._coarse: _Operators | None = None
        if coarse == mesh:
            self._fine = _Operators([*smooth, hilbert], keeping, np.roll(kernel.odd, -1, axis=0))
        else:
            self._fine = _Operators([hilbert], keeping[:0], kernel.odd[:1])
            self._coarse = _Operators(smooth, keeping, kernel.odd[1:])
            self._prolong = _prolongation(coarse, mesh)
            # The projection that keeps every moment on a coarse panel.
            restrict = self._prolong.T * mesh.weights / coarse.weights[:, None]
            self._restrict = sparse.csr_array(restrict)

    def __call__(self, f: Real) -> Real:
        result = self._fine(f)
        result += self._delta @ f
        if self._coarse is not None:
            result += _apply(self._prolong, self._coarse(_apply(self._restrict, f)))
        return result


def _apply(matrix: sparse.csr_array, f: Real) -> Real:
    return (matrix @ f.reshape(-1, f.shape[-1]).T).T.reshape(*f.shape[:-1], -1)


# Warm points share a few small meshes. Cold ones are large, and shared only by neighbours.
_small = lru_cache(maxsize=24)(Convolution)
_large = lru_cache(maxsize=2)(Convolution)


def convolution(kernel: Expansion, mesh: Mesh) -> Convolution:
    return (_small if mesh.size <= _SMALL_MESH else _large)(kernel, mesh)
