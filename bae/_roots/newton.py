"""The logarithmic Bethe equations and their Jacobian, in double precision."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dgetrf, dgetrs, zgetrf, zgetrs

from bae._roots.anisotropy import sinc
from bae._roots.equations import (
    PHI_MINUS,
    PHI_PLUS,
    Deviation,
    Equations,
    Link,
    Roots,
    sign_and_log,
    with_conjugates,
)

# Index arrays (level, factor, z, z′) into the differences, and the logarithms of those entries.
Known = tuple[Any, ...]

# The power of each of the six factors of an equation, as `Equations.factors` lists them.
_POWERS = np.array([1.0, -1.0] * 3)
# One logarithm serves this many factors: their product cannot overflow, and logarithms are slow.
_FACTORS_PER_LOG = 16
# Levels are treated together while their arrays fit the cache.
_BATCH_ENTRIES = 40_000


def as_unknowns(held: NDArray[np.complex128], equations: Equations) -> NDArray[Any]:
    """The M unknowns of each level: its roots, or with conjugate pairs their real and imaginary
    parts."""
    if equations.short_levels:
        return held
    return np.concatenate([held.real, held.imag[:, : equations.pairs]], axis=1)


def as_roots(x: NDArray[Any]) -> NDArray[np.complex128]:
    """The inverse of `as_unknowns`."""
    if np.iscomplexobj(x):
        return x
    pairs = x.shape[1] // 2
    held = x[:, : x.shape[1] - pairs].astype(complex)
    held[:, :pairs] += 1j * x[:, x.shape[1] - pairs :]
    return held


def lu_routines(equations: Equations) -> tuple[Any, Any]:
    """LAPACK's factorisation and solution, real or complex as the unknowns are."""
    return (zgetrf, zgetrs) if equations.short_levels else (dgetrf, dgetrs)


def spacing(shapes: NDArray[np.complex128], equations: Equations) -> NDArray[np.float64]:
    """Each root's distance to its nearest neighbour on its level, or its size if that is less."""
    distances = np.abs(shapes[:, :, None] - with_conjugates(shapes, equations.M)[:, None, :])
    if equations.short_levels:
        short, last = equations.vacant
        distances[short, last, :] = distances[short, :, last] = np.inf
    held = np.arange(shapes.shape[1])
    distances[:, held, held] = np.maximum(np.abs(shapes), 1)
    return distances.min(axis=-1)


class Jacobian(Protocol):
    """The derivative of the logarithmic equations, factorised."""

    @property
    def links(self) -> Sequence[Link]:
        """The roots whose unknown is the ln of a string deviation, and not their shape."""

    def correction(self, residual: NDArray[np.complex128]) -> NDArray[np.complex128]:
        """The Newton step −J⁻¹·residual, laid out like the shapes."""


class BlockJacobian:
    """A level meets only its neighbours, so the matrix is block tridiagonal: its LU costs q·M³."""

    links = ()

    def __init__(self, blocks: NDArray[Any], equations: Equations) -> None:
        self._equations = equations
        factorise, self._solve = lu_routines(equations)
        self._lower = blocks[:, 0]
        self._pivots: list[tuple[NDArray[Any], NDArray[np.int32]]] = []
        self._upper: list[NDArray[Any]] = []
        for j, (lower, diagonal, upper) in enumerate(blocks):
            lu, pivots, _ = factorise(diagonal - lower @ self._upper[-1] if j else diagonal)
            self._pivots.append((lu, pivots))
            if j + 1 < len(blocks):
                self._upper.append(self._solve(lu, pivots, upper)[0])

    def correction(self, residual: NDArray[np.complex128]) -> NDArray[np.complex128]:
        x = -as_unknowns(residual, self._equations)
        for j, (lu, pivots) in enumerate(self._pivots):
            x[j] = self._solve(lu, pivots, x[j] - self._lower[j] @ x[j - 1] if j else x[j])[0]
        for j in reversed(range(len(self._upper))):
            x[j] -= self._upper[j] @ x[j + 1]
        return as_roots(x)


class LogarithmicForm:
    """ln(−λ_j/λ_{j+1}) at the roots, as a function of their shapes, for fixed anchors and scales.

    Each difference of roots is measured in units of its largest part, anchor or scale, so that
    nothing underflows and no digit of a tight cluster is lost.
    """

    def __init__(self, equations: Equations, roots: Roots) -> None:
        self._equations, self._roots, self.start = equations, roots, roots.shapes
        self._M = M = equations.M
        anchors = (PHI_MINUS, *roots.anchors, PHI_PLUS)
        scales = np.array([-np.inf, *roots.scales, -np.inf])
        # By level and factor: the other level, and the sign and ln of anchor + shift − anchor′.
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
        # z + shift − z′ = exp(unit)·(own·shape + offset − other·shape′)
        self._own = np.exp(own - unit)
        self._other = np.exp(other - unit)
        self._offset = table[..., 1] * np.exp(table[..., 2] - unit)
        # ln(w_j/w_{j+1}), and the units of the factors: M of each kind, or M − 1 on a short level.
        self._constant = np.array([float(gap) for gap in equations.gaps]) + M * (unit @ _POWERS)
        if equations.short_levels:
            self._short_partners = np.array(equations.degrees)[self._partners] < M
            self._constant -= (unit * self._short_partners) @ _POWERS
        if equations.twists:
            self._constant = self._constant - 1j * np.diff(equations.twists)
        self._unit = unit
        for j in equations.levels:
            if equations.factors(j)[2] == equations.factors(j)[3]:
                # Between states of opposite grading a level does not scatter off itself.
                self._own[j - 1, 2:4], self._other[j - 1, 2:4], self._offset[j - 1, 2:4] = 0, 0, 1
        size = max(1, _BATCH_ENTRIES // (3 * M * M))
        self._batches = [slice(j, j + size) for j in range(0, len(table), size)]
        self._chunks = np.arange(0, M, _FACTORS_PER_LOG)

    def _sides(self, shapes: NDArray[np.complex128], batch: slice) -> tuple[NDArray[Any], ...]:
        """z + shift and z′, to be broadcast to the axes (level, factor, z, z′)."""
        every = np.zeros((len(shapes) + 2, self._M), complex)
        every[1:-1] = with_conjugates(shapes, self._M)
        own = self._own[batch, :, None] * shapes[batch, None, :] + self._offset[batch, :, None]
        other = self._other[batch, :, None] * every[self._partners[batch]]
        return own[..., None], other[:, :, None, :]

    def _gamma(self, batch: slice) -> NDArray[np.complex128]:
        """γ in the units of each factor."""
        return self._equations.gamma * np.exp(self._unit[batch, :, None, None])

    def _differences(self, shapes: NDArray[np.complex128], batch: slice) -> NDArray[np.complex128]:
        """sn(z + shift − z′), by sn(x − y) = sn x·cs y − cs x·sn y: that takes M sines, not M²."""
        x, y = self._sides(shapes, batch)
        if not self._equations.gamma:
            return x - y
        g = self._gamma(batch)
        return x * sinc(g * x) * np.cos(g * y) - np.cos(g * x) * (y * sinc(g * y))

    def _slopes(self, shapes: NDArray[np.complex128], batch: slice) -> NDArray[np.complex128]:
        """The derivative of sn, cs(z + shift − z′)."""
        x, y = (self._gamma(batch) * side for side in self._sides(shapes, batch))
        return np.cos(x) * np.cos(y) + np.sin(x) * np.sin(y)

    def _fill_vacant(self, differences: NDArray[np.complex128], batch: slice, value: float) -> None:
        """Set the entries in which z or z′ is the vacant place of a short level."""
        if self._equations.short_levels:
            short = self._short_partners[batch]
            differences[short, :, -1] = differences[short[:, 2], :, -1, :] = value

    @cached_property
    def spacing(self) -> NDArray[np.float64]:
        return spacing(self.start, self._equations)

    def roots(self, shapes: NDArray[np.complex128]) -> Roots:
        return Roots(self._roots.anchors, self._roots.scales, shapes)

    def ln_difference(
        self, shapes: NDArray[np.complex128], j: int, f: int, k: int, m: int
    ) -> complex:
        """The logarithm of one entry of the differences, in the units of z."""
        other = self._other[j, f] * shapes[self._partners[j, f] - 1, m]
        return (
            np.log(self._own[j, f] * shapes[j, k] + self._offset[j, f] - other) + self._unit[j, f]
        )

    def shorter_than(
        self, shapes: NDArray[np.complex128], ln_limits: NDArray[np.float64]
    ) -> Iterator[Deviation]:
        """The factors that lie below the limits of both their roots."""
        held, pairs = shapes.shape[1], self._equations.pairs
        for j in range(len(shapes)):
            differences = np.subtract(*self._sides(shapes, slice(j, j + 1)))
            self._fill_vacant(differences, slice(j, j + 1), np.inf)
            for f, (level, shift) in enumerate(self._equations.factors(j + 1)):
                if j < level <= len(shapes) and self._own[j, f]:
                    own, other = (np.exp(ln_limits[k] - self._unit[j, f]) for k in (j, level - 1))
                    tight = np.abs(differences[0, f, :, :held]) < np.minimum(own[:, None], other)
                    for k, m in np.argwhere(tight).tolist():
                        first, second = j * held + k, (level - 1) * held + m
                        if first < second and (k < pairs) == (m < pairs):
                            yield Deviation(first, second, shift)

    def _logarithm(
        self, differences: NDArray[np.complex128], batch: slice, known: Known
    ) -> NDArray[np.complex128]:
        """The residuals of a batch. Known entries are left infinite, to drop from the Jacobian."""
        logs = np.zeros((len(differences), differences.shape[2]), complex)
        if known:
            inside = (batch.start <= known[0]) & (known[0] < batch.stop)
            j, f, k, m, values = (column[inside] for column in known)
            np.add.at(logs, (j - batch.start, k), _POWERS[f] * (values - self._unit[j, f]))
            differences[j - batch.start, f, k, m] = 1
        self._fill_vacant(differences, batch, 1)
        products = np.multiply.reduceat(differences, self._chunks, axis=-1)
        logs += np.log(products[:, ::2] / products[:, 1::2]).sum(axis=(1, 3))
        if known:
            differences[j - batch.start, f, k, m] = np.inf
        self._fill_vacant(differences, batch, np.inf)
        logs += self._constant[batch, None]
        if self._equations.short_levels:
            logs[self._short_partners[batch, 2], -1] = 1j * np.pi
        # The product must be −1: its phase is measured from π.
        logs.imag = logs.imag % (2 * np.pi) - np.pi
        return logs

    def residual(self, shapes: NDArray[np.complex128], known: Known = ()) -> NDArray[np.complex128]:
        return np.concatenate(
            [self._logarithm(self._differences(shapes, b), b, known) for b in self._batches]
        )

    def linearised(self, shapes: NDArray[np.complex128]) -> tuple[NDArray[np.complex128], Jacobian]:
        residual, blocks = self.blocks(shapes)
        return residual, BlockJacobian(blocks, self._equations)

    def blocks(
        self, shapes: NDArray[np.complex128], known: Known = ()
    ) -> tuple[NDArray[np.complex128], NDArray[Any]]:
        """The residual, and for each level its derivatives by the levels j − 1, j and j + 1."""
        M, (levels, held) = self._M, shapes.shape
        pairs, diagonal = M - held, np.arange(held)
        residual = np.empty_like(shapes)
        blocks = np.empty((levels, 3, M, M), complex if self._equations.short_levels else float)
        for batch in self._batches:
            differences = self._differences(shapes, batch)
            residual[batch] = self._logarithm(differences, batch, known)
            inverse = np.reciprocal(differences, out=differences)
            if self._equations.gamma:
                inverse *= self._slopes(shapes, batch)
            # ∂ ln(z + shift − z′) = (∂z − ∂z′)/(z + shift − z′), summed over the factors.
            by_own = (inverse.sum(axis=-1) * (self._own[batch] * _POWERS)[..., None]).sum(axis=1)
            inverse *= self._other[batch, :, None, None]
            by_root = inverse[:, 1::2] - inverse[:, ::2]
            by_root[:, 1, diagonal, diagonal] += by_own
            if self._equations.short_levels:
                # A vacant place gets the equation 1·step = 0.
                by_root[self._short_partners[batch, 2], 1, -1, -1] = 1
                blocks[batch] = by_root
                continue
            # A root and its conjugate move together: d/dRe = d + d̄, d/dIm = i(d − d̄).
            by_imag = 1j * (by_root[..., :pairs] - by_root[..., held:])
            by_root[..., :pairs] += by_root[..., held:]
            by_root[..., held:] = by_imag
            blocks[batch, :, :held] = by_root.real
            blocks[batch, :, held:] = by_root.imag[:, :, :pairs]
        return residual, blocks
