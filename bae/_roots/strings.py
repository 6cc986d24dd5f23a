"""The Bethe equations in double precision when roots form strings.

At low T, with states of negative grading or with N·T < 2, a root can come within exp(−N) of
another or of its shift by ±1. The string deviation δ = z + shift − z′ is then lost in the roots'
own digits. So each string is held as a tree of its smallest deviations. Its first root is an
unknown as usual, and the unknown of each other root is ln δ to its parent. Any further deviation
within the string is a sum of these.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.cluster.hierarchy import DisjointSet

from bae._roots.equations import Deviation, Equations, Link, Roots, sign_and_log
from bae._roots.newton import LogarithmicForm, as_roots, as_unknowns, lu_routines, spacing

# Two roots join a string when δ falls below this part of the spacing of both, which a predicted
# root can miss by. δ must also be far below 1, so that its shift is beyond doubt.
_TIGHT = 0.02
_LARGEST = 0.005
# Short levels start out closer to each other than that, but move together, so that the errors
# of their predictions cancel in δ. As strings they would cost three times as much.
_TIGHT_ON_SHORT_LEVELS = 1e-3
# They part only at this many times that δ, so that no pair joins and parts at every step.
_HYSTERESIS = 10
# The change of ln δ that counts as much as a root's move by one spacing. The guard of a step then
# allows 0.45, well short of the 2π to the next branch of the logarithm.
_LN_DELTA_SPACING = 3.0


def _entries(equations: Equations, delta: Deviation, held: int) -> Iterator[tuple[int, ...]]:
    """δ is a factor in the equations of both its roots: (level, factor, z, z′) and sign of each."""
    for own, other, sign in ((delta.first, delta.second, 1), (delta.second, delta.first, -1)):
        factor = equations.factors(own // held + 1).index((other // held + 1, sign * delta.shift))
        yield own // held, factor, own % held, other % held, sign


def with_deviations(history: list[tuple[Equations, Roots]]) -> list[Roots]:
    """The points of a path, each with ln δ for the strings of the last one."""
    equations, last = history[-1]
    held, ln_spacing = last.shapes.shape[1], np.log(spacing(last.shapes, equations))
    tight = _TIGHT_ON_SHORT_LEVELS if equations.short_levels else _TIGHT
    ln_tight = np.minimum(np.log(tight) + ln_spacing + last.scales[:, None], np.log(_LARGEST))
    ln_loose = (ln_tight + np.log(_HYSTERESIS)).ravel()
    needed = {
        delta
        for delta, log in last.deviations.items()
        if log.real < min(ln_loose[delta.first], ln_loose[delta.second])
    }
    needed.update(LogarithmicForm(equations, last).shorter_than(last.shapes, ln_tight))
    logs: list[dict[Deviation, complex]] = []
    for point, roots in reversed(history):
        found = {delta: roots.deviations[delta] for delta in needed if delta in roots.deviations}
        if missing := needed - found.keys():
            form = LogarithmicForm(point, roots)
            for delta in missing:
                log = form.ln_difference(roots.shapes, *next(_entries(point, delta, held))[:4])
                found[delta] = _nearest_branch(log, logs[-1][delta]) if logs else log
        logs.append(found)
    return [replace(roots, deviations=d) for (_, roots), d in zip(history, logs[::-1], strict=True)]


def _nearest_branch(log: complex, near: complex) -> complex:
    return log + 2j * np.pi * np.round((near - log).imag / (2 * np.pi))


def _string_trees(roots: Roots) -> list[Link]:
    """Each string's tree of least δ, by Kruskal's method, with parents before their children.

    A string starts on its level of the finest scale, whose roots are known most precisely.
    """
    held = roots.shapes.shape[1]
    strings = DisjointSet(range(roots.shapes.size))
    neighbours: dict[int, list[Link]] = {}
    for delta in sorted(roots.deviations, key=lambda delta: (roots.deviations[delta].real, delta)):
        first, second, _ = delta
        if strings.merge(first, second):
            neighbours.setdefault(second, []).append(Link(first, second, delta, 1))
            neighbours.setdefault(first, []).append(Link(second, first, delta, -1))
    links, seen = [], set()
    for first in sorted(neighbours, key=lambda root: (roots.scales[root // held], root)):
        waiting = [] if first in seen else [first]
        for root in waiting:
            seen.add(root)
            children = [link for link in neighbours[root] if link.child not in seen]
            links += children
            waiting += [link.child for link in children]
    return links


class StringJacobian:
    """A dense LU: a string ties together levels that are not neighbours."""

    def __init__(self, matrix: NDArray[Any], equations: Equations, links: list[Link]) -> None:
        self.links, self._equations = links, equations
        factorise, self._solve = lu_routines(equations)
        self._lu, self._pivots, _ = factorise(matrix, overwrite_a=True)

    def correction(self, residual: NDArray[np.complex128]) -> NDArray[np.complex128]:
        right = -as_unknowns(residual, self._equations)
        return as_roots(self._solve(self._lu, self._pivots, right.ravel())[0].reshape(right.shape))


class StringForm:
    """The logarithmic equations in the unknowns x: a root's shape, or ln δ to its parent.

    Along the tree from the first root of a string,

        z = z_first − Σ sign·shift + Σ sign·exp(x),

    and a deviation between two of its roots is the difference of two such sums.
    """

    def __init__(self, equations: Equations, roots: Roots) -> None:
        self._equations, self._roots = equations, roots
        self._form = LogarithmicForm(equations, roots)
        self._links = _string_trees(roots)
        count, held = roots.shapes.size, roots.shapes.shape[1]
        self._scales = scales = np.repeat(roots.scales, held)
        self._children = [link.child for link in self._links]
        self._signs = np.ones(count)
        self.start, self.spacing = roots.shapes.copy(), self._form.spacing.copy()

        # For each root, the roots of its string from the first to itself, and its shape at δ = 0
        # if the first sat on its anchor.
        from_first, shifts = [[root] for root in range(count)], [0] * count
        self._ideal_shapes = np.zeros(count)
        for child, parent, delta, sign in self._links:
            from_first[child] = [*from_first[parent], child]
            shifts[child] = shifts[parent] - sign * delta.shift
            anchors = roots.anchors[from_first[child][0] // held], roots.anchors[child // held]
            side, log = sign_and_log(*equations.separation(*anchors, shifts[child]))
            self._ideal_shapes[child] = side * np.exp(log - scales[child])
            self._signs[child], self.spacing.flat[child] = sign, _LN_DELTA_SPACING
            self.start.flat[child] = roots.deviations[delta]

        # The sums as matrices: which terms each root has, the same in the scale of its level, and
        # which terms each deviation has.
        rows, columns = np.array([(k, term) for k in range(count) for term in from_first[k]]).T
        in_root = sparse.csr_array((np.ones(len(rows)), (rows, columns)))
        self._in_shape = sparse.csr_array((np.exp(scales[columns] - scales[rows]), (rows, columns)))
        first, second, _ = np.array(list(roots.deviations)).T
        self._in_deviation = (in_root[first] - in_root[second]).tocoo()

        # The power, +1 or −1, of each deviation in the equation of each root.
        *self._where, self._entry_signs = np.array(
            [entry for delta in roots.deviations for entry in _entries(equations, delta, held)]
        ).T
        level, factor, own, _ = self._where
        entries = (level * held + own, np.arange(len(own)) // 2)
        self._powers = sparse.csr_array((1.0 - 2 * (factor % 2), entries), (count, len(first)))

    def _terms(self, x: NDArray[np.complex128]) -> NDArray[np.complex128]:
        """The shape of each first root, and sign·δ of each other in the scale of its level."""
        terms, children = x.flatten(), self._children
        terms[children] = self._signs[children] * np.exp(terms[children] - self._scales[children])
        return terms

    def _shapes(self, x: NDArray[np.complex128]) -> NDArray[np.complex128]:
        shapes = (self._ideal_shapes + self._in_shape @ self._terms(x)).reshape(x.shape)
        if not self._equations.short_levels:
            shapes[:, self._equations.pairs :].imag = 0
        return shapes

    def _ln_deltas(
        self, x: NDArray[np.complex128]
    ) -> tuple[NDArray[np.complex128], sparse.csr_array]:
        """ln δ = ln Σ ±exp(x) of every deviation, with the largest term taken out, and ∂ln δ/∂x."""
        matrix = self._in_deviation
        delta, link, count = matrix.row, matrix.col, matrix.shape[0]
        logs, largest, sums = x.ravel()[link], np.full(count, -np.inf), np.zeros(count, complex)
        np.maximum.at(largest, delta, logs.real)
        terms = matrix.data * self._signs[link] * np.exp(logs - largest[delta])
        np.add.at(sums, delta, terms)
        slopes = sparse.csr_array((terms / sums[delta], (delta, link)), matrix.shape)
        return np.log(sums) + largest, slopes

    def _known(self, logs: NDArray[np.complex128]) -> tuple[NDArray[np.generic], ...]:
        return (*self._where, np.repeat(logs, 2) + 1j * np.pi * (self._entry_signs < 0))

    def roots(self, x: NDArray[np.complex128]) -> Roots:
        old, logs = self._roots.deviations, self._ln_deltas(x)[0]
        new = {d: _nearest_branch(log, old[d]) for d, log in zip(old, logs, strict=True)}
        return replace(self._roots, shapes=self._shapes(x), deviations=new)

    def residual(self, x: NDArray[np.complex128]) -> NDArray[np.complex128]:
        return self._form.residual(self._shapes(x), self._known(self._ln_deltas(x)[0]))

    def linearised(
        self, x: NDArray[np.complex128]
    ) -> tuple[NDArray[np.complex128], StringJacobian]:
        """∂/∂x = (∂/∂shapes of the other factors)·∂shapes/∂x + powers·∂ln δ/∂x."""
        logs, slopes = self._ln_deltas(x)
        residual, blocks = self._form.blocks(self._shapes(x), self._known(logs))
        M, levels = self._equations.M, len(blocks)
        banded = np.zeros((levels, M, levels + 2, M), blocks.dtype)
        for j in range(levels):
            banded[j, :, j : j + 3] = blocks[j].transpose(1, 0, 2)
        by_shapes = banded[:, :, 1:-1].reshape(levels * M, -1)
        term_slopes = np.ones(x.size, complex)
        term_slopes[self._children] = self._terms(x)[self._children]
        shape_slopes = self._on_unknowns(self._in_shape @ sparse.diags_array(term_slopes))
        matrix = by_shapes @ shape_slopes + self._on_unknowns(self._powers @ slopes)
        return residual, StringJacobian(matrix, self._equations, self._links)

    def _on_unknowns(self, matrix: sparse.csr_array) -> sparse.csr_array:
        """A complex linear map, acting on real and imaginary parts if the roots come in pairs."""
        if self._equations.short_levels:
            return matrix
        count = matrix.shape[0]
        index = np.arange(count).reshape(self.start.shape)
        order = as_unknowns(index + 1j * (index + count), self._equations).ravel().astype(int)
        blocks = [[matrix.real, -matrix.imag], [matrix.imag, matrix.real]]
        return sparse.block_array(blocks, format="csr")[order][:, order]
