"""The lowest levels of one sector, from H as a sparse matrix in the basis of configurations.

It uses no symmetry but the populations, so it shares nothing with the Young shapes of short chains.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, eigsh

_MOST_STATES = 3_000_000  # whose matrix takes 1 GB to build
_DENSE = 150  # rows, below which LAPACK is quicker
# Of H/L. Far above the residuals, and far below the spacing of the levels that can be reached.
_TIE = 1e-10


@dataclass(frozen=True)
class SparseLevel:
    energy: float
    error: float
    """The norm of the residual, within which there is an eigenvalue, and rounding."""
    degeneracy: int | None
    """If it was counted."""
    slope: float
    """dE/dΔ, in the first state found."""


def _configurations(counts: Sequence[int], q: int) -> np.ndarray:
    """Ascending, as numbers in base q whose digits are the states of the sites."""
    codes, left = np.zeros(1, dtype=np.int64), np.array([counts], dtype=np.int16)
    for _ in range(sum(counts)):
        rows, states = np.nonzero(left)
        codes, left = q * codes[rows] + states, left[rows]
        left[np.arange(len(rows)), states] -= 1
    return codes


def _bond_terms(
    counts: Sequence[int], periodic: bool, grading: Sequence[int]
) -> tuple[sparse.csr_array, np.ndarray]:
    """Σ P in two parts: the exchanges of different states, and the diagonal."""
    L, q = sum(counts), len(counts)
    size = math.factorial(L) // math.prod(map(math.factorial, counts))
    if size > _MOST_STATES or q**L >= 2**63:
        raise ValueError(f"the sector {tuple(counts)} is too large for a sparse matrix")
    codes, fermionic = _configurations(counts, q), np.array(grading) < 0
    fermions = int(fermionic @ counts)
    exchanges, diagonal = sparse.csr_array((size, size)), np.zeros(size)
    for i in range(L if periodic else L - 1):
        j = (i + 1) % L
        a, b = codes // q**i % q, codes // q**j % q
        signs = np.where(fermionic[a] & fermionic[b], -1.0, 1.0)
        if j == 0:  # a fermion that goes round the ring passes all the others
            signs[fermionic[a] != fermionic[b]] = (-1) ** (fermions - 1)
        diagonal += signs * (a == b)
        rows = np.flatnonzero(a != b)
        columns = np.searchsorted(codes, (codes + (b - a) * (q**i - q**j))[rows])
        exchanges += sparse.csr_array((signs[rows], (rows, columns)), shape=(size, size))
    return exchanges, diagonal


def lanczos(
    counts: Sequence[int],
    periodic: bool,
    grading: Sequence[int] | None = None,
    delta: float = 1.0,
    *,
    count_states: bool = False,
) -> SparseLevel:
    """The lowest level of Σ P, with the diagonal of P multiplied by Δ.

    For two states that bond term is 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2. One run of Lanczos finds one
    state of a level, so `count_states` lifts each state found, and runs again.
    """
    exchanges, diagonal = _bond_terms(counts, periodic, grading or (1,) * len(counts))
    matrix = sparse.csr_array(exchanges + sparse.diags_array(delta * diagonal))
    norm = sum(counts) * max(1, abs(delta))
    if len(diagonal) <= _DENSE:
        levels, vectors = linalg.eigh(matrix.toarray())
        found = vectors[:, levels <= levels[0] + _TIE * norm]
    else:
        found = _lowest_states(matrix, norm, count_states)
    state = found[:, 0]
    energy = float(state @ (matrix @ state))
    error = float(linalg.norm(matrix @ state - energy * state)) + 8 * math.ulp(1.0) * norm
    degeneracy = found.shape[1] if count_states else None
    return SparseLevel(energy, error, degeneracy, float(diagonal @ state**2))


def _lowest_states(matrix: sparse.csr_array, norm: float, every: bool) -> np.ndarray:
    random, size = np.random.default_rng(0), matrix.shape[0]
    found, lowest = np.zeros((size, 0)), math.inf

    def lifted(state: np.ndarray) -> np.ndarray:
        # ARPACK's tolerance is relative to the eigenvalue, which the shift keeps from zero.
        return matrix @ state + 2 * norm * (found @ (state @ found) - state)

    while every or not found.size:
        operator = LinearOperator(matrix.shape, lifted, dtype=float)
        (level,), state = eigsh(operator, 1, which="SA", v0=random.normal(size=size), tol=1e-14)
        if level > lowest + _TIE * norm:
            break
        found, lowest = np.column_stack([found, state]), min(lowest, level)
    return found
