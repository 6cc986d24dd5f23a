"""Convolutions of even or odd functions on Gauss-Legendre panels.

A function is kept as masses, quadrature weight × value, at nodes y ≥ 0. The kernels have their
poles half a unit from the real axis, so plain Gauss quadrature on a panel no wider than that unit
is good to 2.4^(−2·order). The unit is 1, except in the XXZ chain with Δ < −1/2. Far from the Fermi
points the functions are smooth, and panels may be much wider than the kernels.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

Array = NDArray[np.floating]
Function = Callable[[Array], Array]

# A pole this many widths from a panel's middle does no more harm than i/2 does on a unit panel.
_NEAR = 0.85


@dataclass(frozen=True)
class Kernel:
    """An even function of x, and its derivative."""

    value: Function
    slope: Function


@cache
def _gauss(order: int) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


@cache
def _halving(order: int) -> Array:
    """From the masses on a panel to those on its two halves, by interpolation."""
    nodes, weights = _gauss(order)
    whole = legendre.legvander(2 * nodes - 1, order - 1)
    halves = legendre.legvander(np.concatenate([nodes - 1, nodes]), order - 1)
    return np.tile(weights / 2, 2)[:, None] * (halves @ np.linalg.inv(whole)) / weights


@cache
def _differentiation(order: int) -> Array:
    """From the values of a polynomial at the nodes to its slopes there, but for the diagonal."""
    nodes = _gauss(order)[0]
    distances = nodes[:, None] - nodes + np.eye(order)
    products = distances.prod(axis=1)
    return products[:, None] / products / distances


def _are_near(offsets: Array, widths: Array, unit: float) -> NDArray[np.bool_]:
    return (widths > unit) & (np.abs(offsets - widths / 2) < _NEAR * widths)


class Grid:
    """The panels between successive `edges`, which are measured from `origin`.

    An origin at the Fermi point keeps the digits of the distances between nodes that crowd there.
    """

    def __init__(
        self, edges: Sequence[float], order: int, origin: float = 0.0, unit: float = 1.0
    ) -> None:
        self.end, self._order, self._origin, self._unit = origin + edges[-1], order, origin, unit
        self._starts, self._widths = np.array(edges[:-1]), np.diff(edges)
        nodes, weights = _gauss(order)
        self.offsets = (self._starts[:, None] + self._widths[:, None] * nodes).ravel()
        self.nodes = origin + self.offsets
        self.weights = np.outer(self._widths, weights).ravel()
        self._has_wide_panels = self._widths.max() > unit

    def convolution(self, kernel: Function, x: Array, parity: int = 1) -> Array:
        """The matrix that turns the masses of f into (kernel * f)(x), for x ≥ 0."""
        return self._direct(kernel, x - self._origin) + parity * self.mirrored(kernel, x)

    def on_itself(self, kernel: Function, parity: int = 1) -> Array:
        """The `convolution` at the grid's own nodes."""
        return self._direct(kernel, self.offsets) + parity * self.mirrored(kernel, self.nodes)

    def mirrored(self, kernel: Function, x: Array) -> Array:
        """The part of an even `convolution` that comes from y < 0."""
        return self._direct(lambda distance: kernel(-distance), -x - self._origin)

    def differences(self, kernel: Function) -> Array:
        """The matrix from the values of an even f to ∫ kernel(x − y)·[f(y) − f(x)] dy at the nodes.

        A kernel far narrower than the panel of x would leave the difference to the rounding. So
        f(y) − f(x) = (y − x)·q(y) there, and the polynomial q is integrated, with q(x) = f′(x).
        """
        order, count = self._order, self._widths.size
        nodes, weights = _gauss(order)
        widths = self._widths.repeat(order)
        moments = self._by_halving(lambda d: -d * kernel(d), np.tile(nodes, count) * widths, widths)
        moments = moments.reshape(count, order, order) * weights
        own = moments / (nodes - nodes[:, None] + np.eye(order))
        own += np.einsum("pii->pi", moments)[..., None] * _differentiation(order)

        matrix = self._direct(kernel, self.offsets) * self.weights
        matrix.reshape(count, order, count, order)[range(count), :, range(count)] = own
        matrix += self.mirrored(kernel, self.nodes) * self.weights
        np.fill_diagonal(matrix, 0.0)
        return matrix - np.diag(matrix.sum(axis=1))

    def _direct(self, kernel: Function, x: Array) -> Array:
        """The part from y > 0, with x measured from the origin."""
        matrix = kernel(x[:, None] - self.offsets)
        if self._has_wide_panels:
            offsets = x[:, None] - self._starts
            rows, panels = np.nonzero(_are_near(offsets, self._widths, self._unit))
            if rows.size:
                blocks = matrix.reshape(x.size, self._starts.size, self._order)
                blocks[rows, panels] = self._by_halving(
                    kernel, offsets[rows, panels], self._widths[panels]
                )
        return matrix

    def _by_halving(self, kernel: Function, offsets: Array, widths: Array) -> Array:
        """Row i turns the masses of f on [0, widths[i]] into ∫ kernel(offsets[i] − y)·f(y) dy."""
        rows = kernel(offsets[:, None] - widths[:, None] * _gauss(self._order)[0])
        if (near := _are_near(offsets, widths, self._unit)).any():
            x, half = offsets[near], widths[near] / 2
            both = self._by_halving(kernel, np.column_stack([x, x - half]).ravel(), half.repeat(2))
            rows[near] = both.reshape(x.size, -1) @ _halving(self._order)
        return rows


ORIGIN = Grid([0.0, 0.0], 1)
"""A single mass at x = 0."""


def graded_grid(
    start: float,
    end: float,
    order: int,
    features: Sequence[float],
    widest: Callable[[float], float] = lambda x: math.inf,
) -> Grid:
    """Panels of width 1 near the `features`, and elsewhere as wide as their distance from them.

    The functions have singularities off the real axis at each feature. At a distance of one width
    the interpolation is good to 5.8^(−order).
    """
    edges = [start]
    while (x := edges[-1]) < end:
        distance = min(x - each if each <= x else (each - x) / 2 for each in features)
        edges.append(min(x + max(1.0, min(distance, widest(x))), end))
    return Grid(edges, order)


def narrow_grid(end: float, order: int, unit: float) -> Grid:
    """Panels on [0, end] that shrink to a `unit` below 1 at the end, and only there.

    The wide ones interpolate, so they stay well clear of the poles at ±i/2 and end ± i·unit/2, and
    span no more than the factor exp(π) by which a function falls from x to x + 1.
    """
    edges = [-end]
    while (x := edges[-1]) < 0:
        edges.append(min(x + max(unit, min(0.4 * -x, max(0.25, 0.7 * (end + x)), 1.0)), 0.0))
    return Grid(edges, order, end, unit)


@dataclass(frozen=True, eq=False)
class Profile:
    """constant + Σ kernel * masses: a discrete solution on the whole real axis.

    Several solutions stand side by side if `constant` and the masses have a last axis for them.
    """

    constant: Any
    terms: tuple[tuple[Kernel, Grid, Array], ...]

    def __call__(self, x: Array) -> Array:
        parts = (grid.convolution(kernel.value, x) @ masses for kernel, grid, masses in self.terms)
        return sum(parts, np.multiply.outer(np.ones(x.shape), self.constant))

    def at(self, x: float) -> Any:
        return self(np.array([x]))[0]

    def slope(self, x: float) -> Any:
        at = np.array([x])
        parts = (grid.convolution(kernel.slope, at) @ masses for kernel, grid, masses in self.terms)
        return np.sum(list(parts), axis=0)[0]

    def combined(self, coefficients: Array) -> Profile:
        """One linear combination of the solutions."""
        terms = tuple((kernel, grid, masses @ coefficients) for kernel, grid, masses in self.terms)
        return Profile(float(self.constant @ coefficients), terms)
