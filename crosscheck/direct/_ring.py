"""The ring of H = Σ P − Σ μ·n as the trace of a power of the QTM: (ln Z)/L tends to ln Λ_max."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy import linalg

from crosscheck.direct._averages import averages
from crosscheck.direct._chain import Chain, longest_chain, spectrum
from crosscheck.direct._transfer import Eigenvalue, qtm_spectrum
from crosscheck.direct._vertex import Grading, exchange_signs, reduced_potentials


def ring(L: int, T: float, mu: Sequence[float], grading: Grading = None) -> Eigenvalue:
    """(ln Z)/L, and its rounding error."""
    q = len(reduced_potentials(T, mu))
    signs = tuple(exchange_signs(q, grading).diagonal().astype(int).tolist())
    found, T = averages(Chain(L, True, signs), float(T), 0, [0] * q, mu), float(T)
    return Eigenvalue(
        -found.values["free_energy"].item() / T, found.errors["free_energy"].item() / T
    )


def ring_spectrum(populations: Sequence[int]) -> np.ndarray:
    """The levels of Σ P, ascending, on the ring with `populations[α]` sites in the state α."""
    found = spectrum(
        Chain(sum(populations), True, (1,) * len(populations), populations=tuple(populations))
    )
    copies = found.copies[0].astype(int)
    return np.sort(np.concatenate(list(map(np.repeat, found.levels, copies))))


def longest_ring(q: int, block: int) -> int:
    """The most sites for which no sector has more than about `block` states of one momentum."""

    def states(L: int) -> int:
        return math.factorial(L - 1) // math.prod(math.factorial((L + a) // q) for a in range(q))

    return max(L for L in range(2, longest_chain(q) + 1) if states(L) <= block)


def finite_size_error(L: int, T: float, mu: Sequence[float], grading: Grading = None) -> float:
    """An estimate of |(ln Z_L)/L − ln Λ_max|, made without either number. It needs T ≥ q/2.

    Z_L = Σ_i Λ_i^L, so the error is at most −ln(1 − S)/L with S = Σ_{i>0} |Λ_i/Λ_0|^L. The matrix
    gives S^(1/L) at N = 4. Its change from N = 2, some three times its Trotter error, is added,
    and S is doubled. At lower T these small N miss whole branches of the spectrum.

    The trace of a graded QTM has no sign for a fermion that passes the others on its way round,
    where `ring` has one. So for a graded chain the bound is not derived. The tests hold it against
    free fermions.
    """
    if float(T) < len(mu) / 2:
        return math.inf
    coarse, fine = (float(linalg.norm(qtm_spectrum(N, T, mu, grading)[1:], L)) for N in (2, 4))
    share = 2 * (fine + abs(fine - coarse)) ** L
    return -math.log1p(-share) / L if share < 1 else math.inf
