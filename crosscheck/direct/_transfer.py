"""The quantum transfer matrix, multiplied out from the R-matrix.

    QTM(v) = Σ_ν e^(βμ_ν₁) Π_j R(iv + u) R̃(iv − u),    u = −β/N,

acts on the q^N states of a column in the Trotter direction; ν runs along the column. With
`delta`, R is that of the XXZ chain, whose bond term is 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, eigs

from crosscheck.direct._vertex import Grading, r_matrix, reduced_potentials, rotated_r_matrix

MAX_DIMENSION = 400_000
"""The most states, q^N, for `largest_eigenvalue`: N = 8 for five states, N = 6 for eight."""

# A dense complex matrix of this many rows takes 270 MB.
_MAX_EXPLICIT = 4096
# A sector is diagonalised completely, which takes about 10 s at this many states.
_MAX_SECTOR = 2000
# Moduli this close, relatively, differ only by the rounding of Arnoldi's iteration.
_TIE = 1e-12
_EPS = float(np.finfo(float).eps)

# A sum of tensor products Σ A ⊗ B, over the two halves of the column.
_Halves = list[tuple[sparse.csr_array, sparse.csr_array]]


@dataclass(frozen=True)
class Eigenvalue:
    ln_lambda: float
    error: float


@dataclass(frozen=True)
class Ratio:
    ratio: complex
    error: float


def qtm_matrix(
    N: int, T: float, mu: Sequence[float], v: complex = 0, grading: Grading = None
) -> np.ndarray:
    """QTM(v) as the paper writes it, dense, with lower indices as rows."""
    reduced = reduced_potentials(T, mu)
    _require_size(N, len(mu), _MAX_EXPLICIT)
    fields = [np.exp(reduced)] + [np.ones(len(mu))] * (N - 1)
    return _explicit(_halves(float(T), fields, v, grading, None)).toarray()


def qtm_spectrum(
    N: int, T: float, mu: Sequence[float], grading: Grading = None, delta: float | None = None
) -> np.ndarray:
    """All q^N eigenvalues of QTM(0), in units of the largest and by descending modulus."""
    q = len(mu)
    matrix = _explicit(_balanced_halves(N, T, mu, grading, delta, _MAX_EXPLICIT))
    charges = _charges(N, q)
    sectors = (np.flatnonzero(charges == charge) for charge in np.unique(charges))
    values = np.concatenate([linalg.eigvals(matrix[s][:, s].toarray()) for s in sectors])
    values = values[np.argsort(-np.abs(values))]
    return values / values[0]


def largest_eigenvalue(
    N: int, T: float, mu: Sequence[float], grading: Grading = None, delta: float | None = None
) -> Eigenvalue:
    """ln Λ_max(0), the eigenvalue of largest modulus among all q^N: no sector is assumed."""
    halves = _balanced_halves(N, T, mu, grading, delta, MAX_DIMENSION)
    product = _product(halves)
    # A random start overlaps every eigenvector, where a symmetric one would select a sector.
    right = _dominant(product, np.random.default_rng(0).standard_normal(len(mu) ** N))
    left = _dominant(_product([(a.T, b.T) for a, b in halves]), right)

    # The matrix is not normal. To first order Λ moves by ⟨l|δ⟩/⟨l|r⟩ under a residual δ, which
    # is the one left by the iteration plus the rounding of N weights and of their sum.
    image, overlap = product(right), math.fsum(left * right)
    value = math.fsum(left * image) / overlap
    magnitudes = _product([(abs(a), abs(b)) for a, b in halves])(np.abs(right))
    rounding = _rounding(N, T, delta) * magnitudes
    shift = np.abs(left) @ (np.abs(image - value * right) + rounding) / abs(overlap)
    if not shift < 1e-6 * value:
        raise ArithmeticError(
            f"the QTM has no isolated positive largest eigenvalue at N = {N}, T = {T}; raise N"
        )
    scale = float(reduced_potentials(T, mu).max())
    error = shift / value + 2 * _EPS * (abs(scale) + abs(math.log(value)))
    return Eigenvalue(scale + math.log(value), float(error))


def sector_ratio(
    N: int, T: float, mu: Sequence[float], states: Sequence[int], delta: float | None = None
) -> Ratio:
    """Λ₁/Λ_max, with Λ₁ the eigenvalue of largest modulus in the sector of E_ab, and Im Λ₁ ≥ 0.

    Every eigenvalue of the sector is computed. The chain is ungraded, and (a, b) = `states`.
    """
    halves, (a, b) = _balanced_halves(N, T, mu, None, delta, MAX_DIMENSION), states
    sector = np.flatnonzero(_charges(N, len(mu)) == (N + 1) ** a - (N + 1) ** b)
    if not 0 < len(sector) <= _MAX_SECTOR:
        raise ValueError(f"the sector has {len(sector)} states; the limit is {_MAX_SECTOR}")
    lower, upper = np.divmod(sector, len(mu) ** (N // 2))
    terms = [A[lower][:, lower].multiply(B[upper][:, upper]) for A, B in halves]
    block = sum(terms).toarray()
    values, lefts, rights = linalg.eig(block, left=True)
    k = np.abs(values).argmax()
    value, left, right = values[k], lefts[:, k].conj(), rights[:, k]
    # As for the largest eigenvalue: ⟨l|δ⟩/⟨l|r⟩, for the residual and the rounding.
    rounding = _rounding(N, T, delta) * sum(map(abs, terms)) @ np.abs(right)
    shift = np.abs(left) @ (np.abs(block @ right - value * right) + rounding) / abs(left @ right)

    largest, scale = largest_eigenvalue(N, T, mu, delta=delta), reduced_potentials(T, mu).max()
    unit = math.exp(largest.ln_lambda - scale)
    error = (shift + abs(value) * largest.error) / unit
    return Ratio(complex(value.real, abs(value.imag)) / unit, float(error))


def _rounding(N: int, T: float, delta: float | None) -> float:
    """The relative rounding error of an entry, which is a product of N weights."""
    if delta is None:
        return 2 * N * _EPS
    # The weight of equal states is a difference, whose terms add up when u changes its sign.
    # They grow as exp|Δ·u| at most, and so magnify the rounding of u.
    u = 1 / (N * float(T))
    ratio = r_matrix(2, u, None, delta)[0, 0, 0, 0] / r_matrix(2, -u, None, delta)[0, 0, 0, 0]
    return 2 * N * _EPS * (1 + max(1, abs(ratio)) * (1 + abs(float(delta)) * u))


def _charges(N: int, q: int) -> np.ndarray:
    """For each state of the column, Σ_α (N + 1)^α·Q_α: a label of its sector.

    Q_α, the count of α on the odd sites less that on the even ones, is conserved.
    """
    return (-1) ** np.arange(N) @ (N + 1) ** np.indices((q,) * N).reshape(N, -1)


def _require_size(N: int, q: int, limit: int) -> None:
    if N < 2 or N % 2:
        raise ValueError(f"N must be even and at least 2, got {N}")
    if math.log(limit) + 1e-9 < N * math.log(q):
        raise ValueError(f"the matrix would have {q}^{N} rows; the limit is {limit}")


def _balanced_halves(
    N: int, T: float, mu: Sequence[float], grading: Grading, delta: float | None, limit: int
) -> _Halves:
    """A matrix similar to e^(−β·max μ)·QTM(0), with the field spread evenly over the N bonds.

    On one bond, a strong field would overflow and leave the eigenvalue badly conditioned.
    """
    reduced = reduced_potentials(T, mu)
    _require_size(N, len(mu), limit)
    return _halves(float(T), [np.exp((reduced - reduced.max()) / N)] * N, 0, grading, delta)


def _halves(
    T: float, fields: Sequence[np.ndarray], v: complex, grading: Grading, delta: float | None
) -> _Halves:
    """The column cut at two bonds. `fields[j]` weights the bond that enters site j."""
    N, q = len(fields), len(fields[0])
    u, iv = -1 / (N * T), 1j * v if v else 0.0
    vertices = r_matrix(q, iv + u, grading, delta), rotated_r_matrix(q, iv - u, grading, delta)
    sites = [vertices[j % 2] * field[:, None, None] for j, field in enumerate(fields)]
    lower, upper = _monodromy(sites[: N // 2]), _monodromy(sites[N // 2 :])
    size = q ** (N // 2)
    blocks = [slice(nu * size, (nu + 1) * size) for nu in range(q)]
    return [(lower[m, n], upper[n, m]) for m in blocks for n in blocks]


def _monodromy(sites: Sequence[np.ndarray]) -> sparse.csr_array:
    """The product of vertices along ν, with rows (ν_first, α…) and columns (ν_last, β…)."""
    q = len(sites[0])
    size = q ** len(sites)
    product = sparse.eye_array(q * size, format="csr")
    for j, weights in enumerate(sites):
        alpha, first, beta, last = (index[:, None, None] for index in np.nonzero(weights))
        before, after = np.arange(q**j)[:, None], np.arange(size // q ** (j + 1))
        shape = (q, q**j, q, len(after))
        rows = np.ravel_multi_index((first, before, alpha, after), shape)
        columns = np.ravel_multi_index((last, before, beta, after), shape)
        values = np.broadcast_to(weights[alpha, first, beta, last], rows.shape)
        product = product @ sparse.csr_array(
            (values.ravel(), (rows.ravel(), columns.ravel())), shape=product.shape
        )
    return product


def _explicit(halves: _Halves) -> sparse.csr_array:
    return sum(sparse.kron(a, b, format="csr") for a, b in halves)


def _product(halves: _Halves) -> Callable[[np.ndarray], np.ndarray]:
    """ψ → Σ (A ⊗ B) ψ = Σ A Ψ Bᵀ, with ψ folded into a square: q^N × q^N is never formed."""
    size = halves[0][0].shape[0]
    lower = sparse.vstack([a for a, _ in halves], format="csr")
    upper = sparse.hstack([b for _, b in halves], format="csr")

    def apply(vector: np.ndarray) -> np.ndarray:
        half = (lower @ vector.reshape(size, size)).reshape(-1, size, size)
        return (upper @ half.transpose(0, 2, 1).reshape(-1, size)).T.ravel()

    return apply


def _dominant(product: Callable[[np.ndarray], np.ndarray], start: np.ndarray) -> np.ndarray:
    size = len(start)
    operator = LinearOperator((size, size), matvec=product, dtype=float)
    search = partial(eigs, operator, k=1, v0=start, ncv=min(size, 16), maxiter=300)
    (largest,), vectors = search(which="LM")
    if largest.real < (1 - _TIE) * abs(largest):
        # At N·T = 2 in a strong field, other eigenvalues have the modulus of the positive one.
        (rightmost,), others = search(which="LR")
        if rightmost.real > (1 - _TIE) * abs(largest):
            vectors = others
    return vectors[:, 0].real
