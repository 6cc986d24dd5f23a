"""H = Σ_j π_{j,j+1} − Σ_j Σ_α μ_α n_{j,α} on a ring of L sites, diagonalised completely.

π exchanges the states of two neighbours, with a minus sign if both are fermionic. As in the
paper, the bond that closes the ring is like every other: it carries no Jordan-Wigner string.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from scipy import linalg, sparse, special

from crosscheck.direct._transfer import qtm_spectrum
from crosscheck.direct._vertex import Grading, exchange_signs, reduced_potentials

_MAX_BLOCK = 3000
_MAX_SITES = 18


@dataclass(frozen=True)
class Ring:
    """Thermal averages per site. `ln_lambda` is (ln Z)/L, and `error` its rounding error."""

    ln_lambda: float
    error: float
    free_energy: float
    energy: float
    entropy: float
    specific_heat: float
    densities: tuple[float, ...]


def ring(L: int, T: float, mu: Sequence[float], grading: Grading = None) -> Ring:
    """The thermodynamics of the ring, from all its q^L levels."""
    reduced, q, T = reduced_potentials(T, mu), len(mu), float(T)
    longest = longest_ring(q, _MAX_BLOCK)
    if not 2 <= L <= longest:
        raise ValueError(f"L must be from 2 to {longest} for {q} states, got {L}")
    signs = exchange_signs(q, grading).diagonal().astype(int).tolist()

    # Renaming states of equal grading leaves Σπ unchanged, so few sectors are distinct.
    spectra: dict[tuple[tuple[int, int], ...], np.ndarray] = {}
    sectors, exponents = [], []
    for content in combinations_with_replacement(range(q), L):
        populations = np.bincount(content, minlength=q)
        key = tuple(sorted((n, s) for n, s in zip(populations.tolist(), signs, strict=True) if n))
        if key not in spectra:
            spectra[key] = ring_spectrum([n for n, _ in key], [s for _, s in key])
        sectors.append(populations)
        exponents.append(populations @ reduced - spectra[key] / T)

    exponent = np.concatenate(exponents)  # −βE
    ln_z = float(special.logsumexp(exponent))
    weights = np.exp(exponent - ln_z)
    mean = float(weights @ exponent)
    shares = np.array([np.exp(levels - ln_z).sum() for levels in exponents])
    return Ring(
        ln_lambda=ln_z / L,
        error=float(64 * np.finfo(float).eps * (1 / T + np.abs(reduced).max() + math.log(q))),
        free_energy=-T * ln_z / L,
        energy=-T * mean / L,
        entropy=(ln_z - mean) / L,
        specific_heat=float(weights @ (exponent - mean) ** 2) / L,
        densities=tuple((shares @ np.array(sectors) / L).tolist()),
    )


def ring_spectrum(populations: Sequence[int], grading: Grading = None) -> np.ndarray:
    """The levels of Σ π, ascending, on the ring with `populations[α]` sites in the state α."""
    q, L = len(populations), sum(populations)
    if min(populations) < 0 or not 2 <= L <= _MAX_SITES or _block(populations) > _MAX_BLOCK:
        raise ValueError(
            f"populations must fill 2 to {_MAX_SITES} sites, with at most {_MAX_BLOCK} states "
            f"of each momentum, got {populations}"
        )
    states = _arrangements(populations)
    size, place = len(states), q ** np.arange(L - 1, -1, -1)
    codes = states @ place

    signs = exchange_signs(q, grading)
    hamiltonian = sparse.csr_array((size, size))
    for j in range(L):
        k = (j + 1) % L
        here, there = states[:, j], states[:, k]
        swapped = np.searchsorted(codes, codes + (there - here) * (place[j] - place[k]))
        hamiltonian += sparse.csr_array(
            (signs[here, there], (swapped, np.arange(size))), shape=(size, size)
        )

    # A plane wave of momentum 2πm/L lives on each orbit of translations whose period allows it.
    translates = np.array([np.roll(states, shift, axis=1) @ place for shift in range(L)])
    _, orbit, periods = np.unique(translates.min(axis=0), return_inverse=True, return_counts=True)
    shifts = translates.argmin(axis=0)
    levels = []
    for m in range(L // 2 + 1):
        amplitudes = np.exp(2j * np.pi * m * shifts / L) / np.sqrt(periods[orbit])
        waves = sparse.csc_array((amplitudes, (np.arange(size), orbit)))
        waves = waves[:, np.flatnonzero(m * periods % L == 0)]
        block = (waves.conj().T @ hamiltonian @ waves).toarray()
        # H is real, so the momenta ±k have the same levels, and the blocks at 0 and π are real.
        levels += [linalg.eigvalsh(block)] * 2 if 2 * m % L else [linalg.eigvalsh(block.real)]
    return np.sort(np.concatenate(levels))


def longest_ring(q: int, block: int) -> int:
    """The most sites for which no matrix to be diagonalised has more than about `block` rows."""
    sizes = range(2, _MAX_SITES + 1)
    return max(L for L in sizes if _block([(L + a) // q for a in range(q)]) <= block)


def finite_size_error(L: int, T: float, mu: Sequence[float], grading: Grading = None) -> float:
    """An estimate of |(ln Z_L)/L − ln Λ_max|, made without either number. It needs T ≥ q/2.

    Z_L = Σ_i Λ_i^L, so the error is at most −ln(1 − S)/L with S = Σ_{i>0} |Λ_i/Λ_0|^L. The matrix
    gives S^(1/L) at N = 4. Its change from N = 2, some three times its Trotter error, is added,
    and S is doubled. At lower T these small N miss whole branches of the spectrum.
    """
    if float(T) < len(mu) / 2:
        return math.inf
    coarse, fine = (float(linalg.norm(qtm_spectrum(N, T, mu, grading)[1:], L)) for N in (2, 4))
    share = 2 * (fine + abs(fine - coarse)) ** L
    return -math.log1p(-share) / L if share < 1 else math.inf


def _block(populations: Sequence[int]) -> float:
    L = sum(populations)
    return math.factorial(L) // math.prod(map(math.factorial, populations)) / L


def _arrangements(populations: Sequence[int]) -> np.ndarray:
    """Every distinct row of states with these populations, in lexicographic order."""
    rows, left = np.empty((1, 0), dtype=np.int64), np.array([populations])
    for _ in range(sum(populations)):
        row, state = np.nonzero(left)
        rows = np.column_stack([rows[row], state])
        left = left[row] - np.eye(len(populations), dtype=np.int64)[state]
    return rows
