"""The ends of an open chain, from the quantum transfer matrix as a matrix.

An end joins the N lines of a column in neighbouring pairs. With ⟨d| the product of δ_ab over the
M = N/2 pairs, the open chain has Z = q^(−M)·⟨d|QTM^L|d⟩, and so

    g_N = q^(−M)·⟨d|right⟩⟨left|d⟩/⟨left|right⟩

for the leading eigenvectors of the QTM.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from crosscheck.direct._transfer import _charges, _explicit, _halves, _require_size, _rounding
from crosscheck.direct._vertex import Grading, reduced_potentials

# Three states at N = 8. The sector of |d⟩ then has 639 states, and takes a third of a second.
_MAX_DIMENSION = 3**8


@dataclass(frozen=True)
class Overlap:
    ln_g: float
    error: float


def ends_overlap(
    N: int, T: float, mu: Sequence[float], grading: Grading = None, delta: float | None = None
) -> Overlap:
    """ln g_N, from all eigenvectors in the sector of |d⟩."""
    q, reduced = len(mu), reduced_potentials(T, mu)
    _require_size(N, q, _MAX_DIMENSION)
    fields = [np.exp(reduced - reduced.max())] + [np.ones(q)] * (N - 1)
    sector = np.flatnonzero(_charges(N, q) == 0)
    matrix = _explicit(_halves(float(T), fields, 0, grading, delta))[sector][:, sector].toarray()
    lines = np.array(np.unravel_index(sector, (q,) * N))
    d = (lines[::2] == lines[1::2]).all(axis=0).astype(float)

    values, lefts, rights = linalg.eig(matrix, left=True)
    k = values.real.argmax()
    value, left, right = values[k].real, lefts[:, k].real, rights[:, k].real
    projector = np.outer(right, left) / (left @ right)
    # To first order a change δ of the matrix moves the projector P by S·δ·P + P·δ·S, where S is
    # the inverse of Λ − QTM on all other states. δ has the rounding, and the residuals.
    S = linalg.inv(value * (np.eye(len(d)) + projector) - matrix) - projector / value
    rounding = _rounding(N, T, delta) * abs(matrix)
    error = sum(
        abs(d @ inverse) @ (abs(A @ v - value * v) + change @ abs(v)) / abs(d @ v)
        + len(d) * np.finfo(float).eps * (d @ abs(v)) / abs(d @ v)
        for A, inverse, change, v in (
            (matrix, S, rounding, right),
            (matrix.T, S.T, rounding.T, left),
        )
    )
    return Overlap(math.log(d @ projector @ d) - N / 2 * math.log(q), float(error))
