"""The logarithmic Bethe equations and their Jacobian, in double precision."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dgetrf, dgetrs

from bae._equations import PHI_MINUS, PHI_PLUS, Equations, Roots, sign_and_log, with_conjugates

_POWERS = np.array([1.0, -1.0] * 3)
# One logarithm serves this many factors: their product cannot overflow, and logarithms are slow.
_FACTORS_PER_LOG = 16
# Levels are treated together while their arrays fit the cache.
_BATCH_ENTRIES = 40_000


class Jacobian:
    """The derivative of the logarithmic equations by the shapes, factorised.

    The unknowns of a level are M real numbers: the real parts of the roots held, then the
    imaginary parts of those that are not real. A level meets only its neighbours, so the matrix
    is block tridiagonal and its LU costs q·M³.
    """

    def __init__(self, blocks: NDArray[np.float64]) -> None:
        self._lower = blocks[:, 0]
        self._pivots: list[tuple[NDArray[np.float64], NDArray[np.int32]]] = []
        self._upper: list[NDArray[np.float64]] = []
        for j, (lower, diagonal, upper) in enumerate(blocks):
            lu, pivots, _ = dgetrf(diagonal - lower @ self._upper[-1] if j else diagonal)
            self._pivots.append((lu, pivots))
            if j + 1 < len(blocks):
                self._upper.append(dgetrs(lu, pivots, upper)[0])

    def correction(self, residual: NDArray[np.complex128]) -> NDArray[np.complex128]:
        """The Newton step −J⁻¹·residual, laid out like the shapes."""
        held = residual.shape[1]
        pairs = self._lower.shape[-1] - held
        x = -np.concatenate([residual.real, residual.imag[:, :pairs]], axis=1)
        for j, (lu, pivots) in enumerate(self._pivots):
            x[j] = dgetrs(lu, pivots, x[j] - self._lower[j] @ x[j - 1] if j else x[j])[0]
        for j in reversed(range(len(self._upper))):
            x[j] -= self._upper[j] @ x[j + 1]
        step = x[:, :held].astype(complex)
        step[:, :pairs] += 1j * x[:, held:]
        return step


class LogarithmicForm:
    """ln(−λ_j/λ_{j+1}) at the roots, as a function of their shapes, for fixed anchors and scales.

    Each difference of roots is measured in units of its largest part, anchor or scale, so that
    nothing underflows and no digit of a tight cluster is lost.
    """

    def __init__(self, equations: Equations, roots: Roots) -> None:
        self._M = M = equations.M
        anchors = (PHI_MINUS, *roots.anchors, PHI_PLUS)
        scales = np.array([-np.inf, *roots.scales, -np.inf])
        table = np.array(
            [
                [
                    (level, *sign_and_log(*equations.separation(anchors[j], anchors[level], shift)))
                    for level, shift in equations.factors(j)
                ]
                for j in equations.levels
            ]
        )
        self._partners = table[..., 0].astype(int)
        own, other = roots.scales[:, None], scales[self._partners]
        unit = np.maximum(np.maximum(own, other), table[..., 2])
        self._own = np.exp(own - unit)
        self._other = np.exp(other - unit)
        self._offset = table[..., 1] * np.exp(table[..., 2] - unit)
        self._constant = np.array([float(gap) for gap in equations.gaps]) + M * (unit @ _POWERS)
        size = max(1, _BATCH_ENTRIES // (3 * M * M))
        self._batches = [slice(j, j + size) for j in range(0, len(table), size)]
        self._chunks = np.arange(0, M, _FACTORS_PER_LOG)

    def _differences(self, shapes: NDArray[np.complex128], batch: slice) -> NDArray[np.complex128]:
        """z + shift − z′, with axes (level, factor, z, z′)."""
        every = np.zeros((len(shapes) + 2, self._M), complex)
        every[1:-1] = with_conjugates(shapes, self._M)
        own = self._own[batch, :, None] * shapes[batch, None, :] + self._offset[batch, :, None]
        other = self._other[batch, :, None] * every[self._partners[batch]]
        return own[..., None] - other[:, :, None, :]

    def _logarithm(
        self, differences: NDArray[np.complex128], batch: slice
    ) -> NDArray[np.complex128]:
        products = np.multiply.reduceat(differences, self._chunks, axis=-1)
        logs = np.log(products[:, ::2] / products[:, 1::2]).sum(axis=(1, 3))
        phase = logs.imag % (2 * np.pi) - np.pi
        return logs.real + self._constant[batch, None] + 1j * phase

    def residual(self, shapes: NDArray[np.complex128]) -> NDArray[np.complex128]:
        return np.concatenate(
            [self._logarithm(self._differences(shapes, batch), batch) for batch in self._batches]
        )

    def linearised(self, shapes: NDArray[np.complex128]) -> tuple[NDArray[np.complex128], Jacobian]:
        """The residual and the Jacobian."""
        M, (levels, held) = self._M, shapes.shape
        pairs, diagonal = M - held, np.arange(held)
        residual = np.empty_like(shapes)
        blocks = np.empty((levels, 3, M, M))
        for batch in self._batches:
            differences = self._differences(shapes, batch)
            residual[batch] = self._logarithm(differences, batch)
            inverse = np.reciprocal(differences, out=differences)
            by_own = (inverse.sum(axis=-1) * (self._own[batch] * _POWERS)[..., None]).sum(axis=1)
            inverse *= self._other[batch, :, None, None]
            by_root = inverse[:, 1::2] - inverse[:, ::2]
            by_root[:, 1, diagonal, diagonal] += by_own
            # A root and its conjugate move together: d/dRe = d + d̄, d/dIm = i(d − d̄).
            by_imag = 1j * (by_root[..., :pairs] - by_root[..., held:])
            by_root[..., :pairs] += by_root[..., held:]
            by_root[..., held:] = by_imag
            blocks[batch, :, :held] = by_root.real
            blocks[batch, :, held:] = by_root.imag[:, :, :pairs]
        return residual, Jacobian(blocks)
