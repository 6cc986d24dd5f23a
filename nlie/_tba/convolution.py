"""The convolution with the kernel matrix, in the modes of a mesh.

For each sign of k the kernel is a function of ζ = exp(−|k|/8). So it is one small matrix for each
eigenvalue of ζ, and sign(k) is applied last, to a function that is already smooth.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from scipy import sparse

from nlie._numerics.lorentzian import modes
from nlie._numerics.memory import kept, make_room
from nlie._numerics.mesh import Map, Mesh, Real
from nlie._tba.kernel import ZETA_WIDTH, Algebra

# The damping takes the kernel as constant over bands of k around these. It varies on the scale
# of k itself above 1/q, and is negligible beyond the last.
_BANDS = 0.03 * 1.7 ** np.arange(12)
_BAND_EDGES = np.exp(-ZETA_WIDTH * _BANDS * 1.3)

_modes = kept(modes)


def operator_bytes(algebra: Algebra, mesh: Mesh) -> float:
    """A double and an index for each entry at each mode, and the modes themselves."""
    return 2.0 * mesh.size * (12 * len(algebra.pattern[0]) + 3 * 8 * mesh.size)


@kept
def _banded_kernel(algebra: Algebra) -> Real:
    """Its part that is even in k."""
    forward = np.zeros((len(_BANDS), len(algebra.labels), len(algebra.labels)))
    forward[:, *algebra.pattern] = algebra.kernel(np.exp(-ZETA_WIDTH * _BANDS))
    return (forward + algebra.signs[:, None] * forward.swapaxes(1, 2) * algebra.signs) / 2


def _block_diagonal(algebra: Algebra, zeta: Real) -> sparse.csr_array:
    """K̂(k > 0) for each mode."""
    (rows, columns), size = algebra.pattern, len(algebra.labels)
    indices = size * np.arange(len(zeta), dtype=np.int32)[:, None] + columns.astype(np.int32)
    lengths = np.tile(np.bincount(rows, minlength=size), len(zeta))
    starts = np.append(0, np.cumsum(lengths)).astype(np.int32)
    entries = algebra.kernel(zeta).ravel(), indices.ravel(), starts
    return sparse.csr_array(entries, shape=(size * len(zeta),) * 2)


class Convolution:
    def __init__(self, algebra: Algebra, mesh: Mesh, real: tuple[bool, ...]) -> None:
        """The functions marked `real` have no imaginary part at a solution, and are given none."""
        self.nbytes = operator_bytes(algebra, mesh)
        make_room(self.nbytes)
        self._algebra, self._real = algebra, np.flatnonzero(real)
        self._modes = _modes(mesh, ZETA_WIDTH)
        self._forward = _block_diagonal(algebra, self._modes.zeta.ravel())
        self._backward = self._forward.T
        self._bands = np.searchsorted(-_BAND_EDGES, -self._modes.zeta)
        # How much of each band lies at each node.
        presence = self._modes.analysis * self._modes.synthesis
        members = self._bands.reshape(-1) == np.arange(len(_BANDS))[:, None]
        self._presence = members @ presence.reshape(-1, mesh.size)
        self._presence /= np.maximum(members.sum(axis=1, keepdims=True), 1)

    def _values(self, amplitudes: Real, turned: Real | None, like: Real) -> Real:
        """From amplitudes by parity, mode, function and set."""
        d, n = like.shape[-2:]
        values = amplitudes.reshape(2, n, -1).swapaxes(1, 2) @ self._modes.synthesis
        if turned is not None:
            values += (turned.reshape(2, n, -1).swapaxes(1, 2) @ self._modes.turned)[::-1]
        values = values.reshape(2, d, -1, n)
        values[1, self._real] = 0
        return values.transpose(2, 0, 1, 3).reshape(like.shape)

    def _amplitudes(self, f: Real) -> Real:
        d, n = f.shape[-2:]
        by_parity = f.reshape(-1, 2, d, n).transpose(1, 2, 0, 3).reshape(2, -1, n)
        return (self._modes.analysis @ by_parity.swapaxes(1, 2)).reshape(2, n, d, -1)

    def __call__(self, f: Real) -> Real:
        amplitudes, signs = self._amplitudes(f) / 2, self._algebra.signs[:, None]
        shape, sets = amplitudes.shape, amplitudes.shape[-1]
        forward = (self._forward @ amplitudes.reshape(-1, sets)).reshape(shape)
        backward = signs * (self._backward @ (signs * amplitudes).reshape(-1, sets)).reshape(shape)
        return self._values(forward + backward, forward - backward, f)

    def inverse(self, occupations: Real) -> Map:
        """Roughly (1 + K·n)⁻¹: each band of k takes the mean of n over the nodes where it lies."""
        coupling = _banded_kernel(self._algebra) * (self._presence @ occupations.T)[:, None]
        inverses = np.linalg.inv(np.eye(len(occupations)) + coupling.swapaxes(1, 2))
        ends = [np.searchsorted(bands, np.arange(len(_BANDS) + 1)) for bands in self._bands]
        blocks = [
            (parity, slice(first, last), inverse)
            for parity in (0, 1)
            for inverse, (first, last) in zip(inverses, pairwise(ends[parity]), strict=True)
            if first < last
        ]

        def apply(f: Real) -> Real:
            amplitudes = self._amplitudes(f).swapaxes(2, 3).copy()
            for parity, band, inverse in blocks:
                inside = amplitudes[parity, band].reshape(-1, len(inverse))
                inside[:] = inside @ inverse
            return self._values(amplitudes.swapaxes(2, 3), None, f)

        return apply


convolution = kept(Convolution)
