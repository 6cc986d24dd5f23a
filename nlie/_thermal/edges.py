"""The Fermi edges of a solution: the panels on which a sharp function crosses b = 1 steeply.

There a function of ln b is replaced by the polynomial with the same moments. That is all that a
smooth kernel or weight can see of it, so the mesh need not know how cold it is.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nlie._numerics.graded import FAR, Graded, is_steep
from nlie._numerics.mesh import Mesh, Real
from nlie._thermal.equations import Equations


def is_empty(smooth: Real, driving: Real) -> NDArray[np.bool_]:
    """Whether b = exp(smooth − driving) is negligible on a whole panel, along the last axis.

    Deep inside the Fermi sea at zero field the driving term falls by many powers of ten across
    one panel, and no polynomial follows it. Half of its least value allows for the panel's ends.
    """
    least = driving.min(axis=-1)
    return (least > 0) & (smooth.max(axis=-1) + np.ptp(smooth, axis=-1) + FAR < least / 2)


def _at_finite_trotter(
    equations: Equations, height: float, smooth: Real, x: Real, function: Real
) -> tuple[Real, NDArray[np.bool_]]:
    """ln b on some pieces, and whether they are too coarse.

    The driving term is no polynomial here. It has a logarithm at x = i·height, the zero of φ₋,
    which nears the real axis as N·T nears 2.
    """
    own = np.rint(function).astype(int).ravel(), np.arange(x.size)
    ln_b = smooth - equations.driving(np.abs(x).ravel())[own].reshape(x.shape)
    return ln_b, is_steep(ln_b) | (np.ptp(x, axis=1) > np.hypot(x[:, 0], height))


class Edges:
    def __init__(self, equations: Equations, mesh: Mesh, phi: Real, driving: Real) -> None:
        self._mesh, self._graded = mesh, None
        rows = np.flatnonzero(equations.system.sharp)
        if not rows.size:
            return
        # The tail is left out: the mesh grows until it holds no edge.
        finite = slice(len(mesh.halves))
        smooth = mesh.by_panel(phi[0, rows] + equations.ln_b_limit[rows])[:, finite]
        driving = mesh.by_panel(driving[rows])[:, finite]
        ln_b = smooth - driving
        coarse = is_steep(ln_b) & ~is_empty(smooth, driving)
        if equations.N is not None:
            coarse[:, 0] |= driving[:, 0].any(axis=1)
        row, self._panels = np.nonzero(coarse)
        self._rows = rows[row]
        if not row.size:
            return
        if equations.N is None:
            self._graded = Graded(ln_b[None, row, self._panels])
        else:
            x = mesh.by_panel(mesh.nodes)[self._panels]
            function = np.broadcast_to(self._rows[:, None], x.shape)
            height = 1 / 2 - 1 / abs(equations.N * equations.T * equations.system.signs[0, 0])
            survey = partial(_at_finite_trotter, equations, height)
            self._graded = Graded(np.array([smooth[row, self._panels], x, function]), survey)

    def mend(self, values: NDArray[Any], formula: Callable[..., Any], *fields: Any) -> NDArray[Any]:
        """`values` at the nodes, changed in place at the edges to formula(ln b, *fields)."""
        if graded := self._graded:
            by_panel, cells = self._mesh.by_panel, (..., self._rows, self._panels, slice(None))
            spread = (graded.spread(by_panel(field)[cells].real) for field in fields)
            by_panel(values)[cells] = graded.project(np.asarray(formula(graded.u, *spread)))
        return values

    def limits(self, values: Real) -> Real:
        """Of a column with a number for each function, as `mend` would pass it as a field."""
        return np.broadcast_to(values, (*values.shape[:-1], self._mesh.size))
