"""Gauss–Legendre panels on the half line x > 0.

Every function here obeys f(−x) = conj f(x), so half the line is enough. Finite panels come from
halving, and hold polynomials. The last panel [L, ∞) holds t² times a polynomial in t = L/x:
the functions are analytic at infinity and approach their limits like 1/x², so nothing is cut off.
A mesh may instead end at a finite x, as for periodic functions. Then it has no such tail.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy import sparse

Real = NDArray[np.floating]
Map = Callable[[Real], Real]


@dataclass(frozen=True)
class Rule:
    """Gauss–Legendre on [−1, 1]."""

    nodes: Real
    weights: Real
    analysis: Real
    """values @ analysis are the Legendre coefficients."""

    def cardinal(self, s: Real) -> Real:
        """The Lagrange polynomials of the nodes at s, with shape s.shape + (order,)."""
        return legendre.legvander(s, len(self.nodes) - 1) @ self.analysis.T


def _polished(order: int, start: float) -> tuple[float, float]:
    """A node of Gauss's rule and its weight, correctly rounded."""
    with localcontext(Context(prec=40)):
        x = Decimal(start)
        for _ in range(2):
            below, value = Decimal(1), x
            for m in range(1, order):
                below, value = value, ((2 * m + 1) * x * value - m * below) / (m + 1)
            slope = order * (below - x * value) / (1 - x * x)
            x -= value / slope
        return float(x), float(2 / ((1 - x * x) * slope**2))


@lru_cache
def rule(order: int) -> Rule:
    # numpy's weights are off by up to 1e-13 near the ends.
    nodes, weights = np.array([_polished(order, x) for x in legendre.leggauss(order)[0]]).T.copy()
    return Rule(nodes, weights, np.linalg.inv(legendre.legvander(nodes, order - 1)).T)


@lru_cache(maxsize=256)
def _resampling(order: int, s: tuple[float, ...]) -> Real:
    return np.ascontiguousarray(rule(order).cardinal(np.array(s)).T)


@lru_cache
def _differentiation(order: int) -> Real:
    gauss = rule(order)
    return legendre.legval(gauss.nodes, legendre.legder(gauss.analysis.T))


@dataclass(frozen=True)
class Mesh:
    edges: tuple[float, ...]
    """From 0 to L. Each starts a panel, the last one the tail."""
    order: int
    end: float = math.inf

    @property
    def has_tail(self) -> bool:
        return self.end == math.inf

    @property
    def tail(self) -> float:
        """Where the finite panels end."""
        return self.edges[-1] if self.has_tail else self.end

    @property
    def size(self) -> int:
        return len(self.edges) * self.order

    @cached_property
    def halves(self) -> Real:
        """Of the finite panels."""
        return np.diff(self.edges if self.has_tail else (*self.edges, self.end)) / 2

    @cached_property
    def centres(self) -> Real:
        return np.array(self.edges[: len(self.halves)]) + self.halves

    def positions(self, s: Real) -> Real:
        """Where s in [−1, 1] lies in each panel; in the tail t = (1 − s)/2."""
        with np.errstate(divide="ignore"):
            far = 2 * self.tail / (1 - s)
        finite = self.centres[:, None] + self.halves[:, None] * s
        return np.vstack([finite, far])[: len(self.edges)]

    @cached_property
    def nodes(self) -> Real:
        return self.positions(rule(self.order).nodes).ravel()

    @cached_property
    def weights(self) -> Real:
        gauss = rule(self.order)
        far = 2 * self.tail * gauss.weights / (1 - gauss.nodes) ** 2
        weights: Real = np.append(np.outer(self.halves, gauss.weights), far)
        return weights[: self.size]

    @cached_property
    def tail_envelope(self) -> Real:
        """t² at the nodes of the tail."""
        return ((1 - rule(self.order).nodes) / 2) ** 2

    def locate(self, x: Real, anchors: Real | None = None) -> tuple[NDArray[np.int_], Real]:
        """The panel of each x ≥ 0, and its place s in that panel.

        `anchors` choose the panels instead: the polynomials jump a little at the edges.
        """
        panel = np.searchsorted(self.edges, x if anchors is None else anchors, side="right") - 1
        far = panel == len(self.halves)
        finite = np.where(far, 0, panel)
        inner = (np.minimum(x, self.tail) - self.centres[finite]) / self.halves[finite]
        return panel, np.where(far, 1 - 2 * self.tail / np.maximum(x, self.tail), inner)

    def stencils(self, x: Real, anchors: Real | None = None) -> tuple[NDArray[np.int_], Real]:
        """The panel of each x ≥ 0, and the weights of that panel's nodes in the value at x."""
        panel, s = self.locate(x, anchors)
        weights, far = rule(self.order).cardinal(s), panel == len(self.halves)
        weights[far] *= (self.tail / x[far, None]) ** 2 / self.tail_envelope
        return panel, weights

    def by_panel(self, values: NDArray[Any]) -> NDArray[Any]:
        return values.reshape(*values.shape[:-1], -1, self.order)

    def interpolate(
        self, values: NDArray[Any], x: Real, anchors: Real | None = None
    ) -> NDArray[Any]:
        """The functions with `values` along their last axis, at the points x ≥ 0."""
        panel, weights = self.stencils(x, anchors)
        return np.einsum("...xp,xp->...x", self.by_panel(values)[..., panel, :], weights)

    def resample(self, values: NDArray[Any], s: Real) -> NDArray[Any]:
        """The functions at `positions(s)`, panel by panel: shape (..., panels, len(s))."""
        cardinal = _resampling(self.order, tuple(s.tolist()))
        panels = self.by_panel(values)
        result = panels @ cardinal
        if self.has_tail:
            result[..., -1, :] = (panels[..., -1, :] / self.tail_envelope) @ cardinal
            result[..., -1, :] *= ((1 - s) / 2) ** 2
        return result

    def derivative(self, values: Real) -> Real:
        """d/dx, on a mesh that has no tail."""
        slopes = self.by_panel(values) @ _differentiation(self.order) / self.halves[:, None]
        return slopes.reshape(values.shape)

    def transfer(self, values: NDArray[Any], target: Mesh) -> NDArray[Any]:
        if target == self:
            return values
        if target.edges != self.edges:
            return resampled(transfer_matrix(self, target), values)
        return self.resample(values, rule(target.order).nodes).reshape(*values.shape[:-1], -1)

    def of_order(self, order: int) -> Mesh:
        return shared_mesh(self.edges, order, self.end)

    def split(self, panels: NDArray[np.bool_]) -> Mesh:
        """Halve the marked panels; the tail is halved in t."""
        middles = np.append(self.centres, 2 * self.tail)[: len(panels)][panels]
        return Mesh(tuple(sorted([*self.edges, *middles.tolist()])), self.order, self.end)

    def coarsened(self, length: float) -> Mesh:
        """With neighbouring panels joined, as long as they stay within `length`."""
        kept = [0.0]
        for edge, following in pairwise(self.edges[1:]):
            if following - kept[-1] > length:
                kept.append(edge)
        return Mesh((*kept, self.tail), self.order)


@lru_cache(maxsize=32)
def transfer_matrix(source: Mesh, target: Mesh) -> sparse.csr_array:
    """From values at the nodes of one mesh to those at the nodes of another."""
    panel, weights = source.stencils(target.nodes)
    columns = panel[:, None] * source.order + np.arange(source.order)
    starts = np.arange(target.size + 1) * source.order
    return sparse.csr_array((weights.ravel(), columns.ravel(), starts), (target.size, source.size))


def resampled(matrix: sparse.csr_array, values: NDArray[Any]) -> NDArray[Any]:
    """`matrix` applied along the last axis."""
    flat = (matrix @ values.reshape(-1, values.shape[-1]).T).T
    return np.ascontiguousarray(flat).reshape(*values.shape[:-1], -1)


@lru_cache(maxsize=64)
def _shared(mesh: Mesh) -> Mesh:
    return mesh


def shared_mesh(edges: tuple[float, ...], order: int, end: float = math.inf) -> Mesh:
    """The same object each time, so that its nodes and weights are computed once."""
    return _shared(Mesh(edges, order, end))
