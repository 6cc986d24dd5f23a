"""The convolution with the kernel matrix, as products of real matrices on a mesh.

In x, the term z^a of a kernel is a Lorentzian of half-width a/2, and sign(k) is i times the
Hilbert transform: both are Cauchy integrals. The bulk modes κ_r are rational in z, so they follow
from the Lorentzians by inversion.
"""

from __future__ import annotations

from copy import copy
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np
from scipy import sparse

from nlie._numerics.cauchy import hilbert_matrices, lorentzian_matrices
from nlie._numerics.memory import STORE_BYTES, kept, make_room
from nlie._numerics.mesh import Mesh, Real, resampled, transfer_matrix
from nlie._paper.kernel import Expansion, mode_cosines

# All terms but a = 0 are analytic for |Im x| < 1/2, so panels of this length resolve them to
# rounding. Only the Hilbert transform needs the shorter panels at a cold Fermi edge.
_SMOOTH_LENGTH = 1 / 8
# In bytes. A copy in single precision must not crowd the next level's matrices out of the store.
_LARGEST_WITH_A_TWIN = STORE_BYTES / 8
# Added to what that copy takes, since subnormal numbers are slow to multiply.
_FLOOR = 1e-20


def operator_bytes(q: int, mesh: Mesh) -> float:
    return 16.0 * (mesh.size**2 + (2 * q - 1) * mesh.coarsened(_SMOOTH_LENGTH).size ** 2)


def _smooth_operators(mesh: Mesh, q: int) -> Real:
    """The κ_r and then the z^a, transposed, for each parity."""
    operators = np.empty((2, 2 * q - 1, mesh.size, mesh.size))
    modes, lorentzians = np.split(operators.swapaxes(0, 1), [q - 1])
    for a, lorentzian in enumerate(lorentzians, start=1):
        lorentzian[:] = lorentzian_matrices(mesh, a / 2)
    one, (z, z_squared) = np.eye(mesh.size), lorentzians[:2]
    for mode, cos in zip(modes, mode_cosines(q), strict=True):
        mode[:] = np.linalg.inv(one + z_squared - 2 * cos * z) - one
    return operators


@lru_cache(maxsize=8)
def _factored(kernel: Expansion) -> tuple[Real, list[slice], Real]:
    """The coefficient of each smooth operator has a low rank, so few sums of functions need it.

    Returns the matrix that forms those sums, the rows that belong to each operator, and the matrix
    that spreads the results. Its first d rows give the part of K̂ that is even in k, and the others
    what sign(k) multiplies. Its last d columns are for the term z⁰.
    """
    even = np.vstack([kernel.bulk, kernel.even[1:]])
    odd = np.vstack([0 * kernel.bulk, kernel.odd[1:]])
    gather, spread = [], []
    for coefficient in np.hstack([even, odd]):
        left, sizes, right = np.linalg.svd(coefficient, full_matrices=False)
        needed = sizes > 1e-12  # The entries are of order one.
        gather.append(right[needed])
        spread.append(left[:, needed] * sizes[needed])
    rows = [slice(*ends) for ends in pairwise(accumulate(map(len, gather), initial=0))]
    return np.vstack(gather), rows, np.hstack([*spread, np.vstack([kernel.even[0], kernel.odd[0]])])


class PaperConvolution:
    """f ↦ K * f for functions that vanish at infinity."""

    def __init__(self, kernel: Expansion, mesh: Mesh) -> None:
        self.nbytes = operator_bytes(len(kernel.bulk) + 1, mesh)
        if has_twin := self.nbytes < _LARGEST_WITH_A_TWIN:
            self.nbytes *= 1.5
        make_room(self.nbytes)
        coarse = mesh.coarsened(_SMOOTH_LENGTH)
        self._gather, rows, self._spread = _factored(kernel)
        operators = _smooth_operators(coarse, len(kernel.bulk) + 1).swapaxes(0, 1)
        self._smooth = [(r, op) for r, op in zip(rows, operators, strict=True) if r.stop > r.start]
        self._hilbert = hilbert_matrices(mesh)
        self._prolong = self._restrict = None
        if coarse != mesh:
            self._prolong = transfer_matrix(coarse, mesh)
            # The projection that keeps every moment on a coarse panel.
            restrict = self._prolong.T * mesh.weights / coarse.weights[:, None]
            self._restrict = sparse.csr_array(restrict)
        self._floor = 0.0
        self.single = self._in_single_precision() if has_twin else None

    def _in_single_precision(self) -> PaperConvolution:
        twin = copy(self)
        twin._floor = _FLOOR
        for name in ("_gather", "_spread", "_hilbert", "_prolong", "_restrict"):
            if (matrix := getattr(self, name)) is not None:
                setattr(twin, name, matrix.astype(np.float32))
        twin._smooth = [(rows, operator.astype(np.float32)) for rows, operator in self._smooth]
        return twin

    def __call__(self, f: Real) -> Real:
        (d, n), rank = f.shape[-2:], len(self._gather)
        # By parity, function and set, so that all sets of a batch share each product.
        sets = f.reshape(-1, 2, d, n).transpose(1, 2, 0, 3)
        count = sets.shape[2]
        terms = np.empty((2, rank + d, count, n), f.dtype)
        np.add(sets, self._floor, out=terms[:, rank:])
        sums = (self._gather @ terms[:, rank:].reshape(2, d, -1)).reshape(2, -1, n)
        if self._restrict is not None:
            sums = resampled(self._restrict, sums)
        smoothed = terms.reshape(2, -1, n) if self._prolong is None else np.empty_like(sums)
        for rows, operator in self._smooth:
            own = slice(rows.start * count, rows.stop * count)
            np.matmul(sums[:, own], operator, out=smoothed[:, own])
        if self._prolong is not None:
            terms[:, :rank] = resampled(self._prolong, smoothed).reshape(2, rank, count, n)
        parts = (self._spread @ terms.reshape(2, rank + d, -1)).reshape(2, 2, -1, n)
        result = parts[:, 0] + (parts[:, 1] @ self._hilbert)[::-1]
        return result.reshape(2, d, count, n).transpose(2, 0, 1, 3).reshape(f.shape)


convolution = kept(PaperConvolution)
