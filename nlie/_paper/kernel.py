"""The paper's kernel, driving terms (equation 38) and constants (39), in Fourier space.

With z = exp(−|k|/2), every kernel is a bulk part K̂^(n,m) plus a polynomial in z for each sign
of k. The solver and `kernel` both read it in that form, which has no growing exponential.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nlie._arguments import per_state, whole_number
from nlie._paper.tables import TABLES, Table


@lru_cache
def labels(q: int) -> tuple[tuple[int, int], ...]:
    """The (n, j) of the functions b^(n)_j, in the paper's order."""
    return tuple((n, j + 1) for n in range(1, q) for j, _ in enumerate(combinations(range(q), n)))


@lru_cache
def charges(q: int) -> NDArray[np.float64]:
    """The matrix that gives the constants: c = −charges @ μ.

    Function (n, j) belongs to the j-th set of n states, and c = n·mean(μ) − Σ_set μ.
    """
    sets = [chosen for n in range(1, q) for chosen in combinations(range(q), n)]
    return np.array([[(a in chosen) - len(chosen) / q for a in range(q)] for chosen in sets])


def mode_cosines(q: int) -> NDArray[np.float64]:
    return np.cos(np.pi * np.arange(1, q) / q)


@dataclass(frozen=True, eq=False)
class Expansion:
    """K̂(k) = Σ_r bulk[r]·κ_r(z) + Σ_a (even[a] + sign(k)·odd[a])·z^a, with d × d coefficients.

    The paper's 1 + K̂^(n,m) is the inverse of the matrix (1 + z²)·δ_nm − z·δ_(n,m±1). Its
    eigenvectors are sines, and κ_r = 1/(1 + z² − 2z·cos(πr/q)) − 1.
    """

    bulk: NDArray[np.float64]
    even: NDArray[np.float64]
    odd: NDArray[np.float64]

    @cached_property
    def at_zero(self) -> NDArray[np.float64]:
        return self.at(np.zeros(()))

    def at(self, k: NDArray[np.float64]) -> NDArray[np.float64]:
        z = np.exp(-np.abs(k) / 2)[..., None]
        modes = 1 / (1 + z * z - 2 * z * mode_cosines(len(self.bulk) + 1)) - 1
        powers = z ** np.arange(len(self.even))
        return (
            np.tensordot(modes, self.bulk, 1)
            + np.tensordot(powers, self.even, 1)
            + np.tensordot(powers * np.sign(k)[..., None], self.odd, 1)
        )


@lru_cache(maxsize=8)
def expansion(table: Table) -> Expansion:
    q, d = table.q, len(table.entries)
    angles = np.pi * np.arange(1, q) / q
    bulk, even, odd = np.zeros((q - 1, d, d)), np.zeros((q + 1, d, d)), np.zeros((q + 1, d, d))
    for i, j in np.ndindex(d, d):
        (n, m), terms = table.kernels[table.entries[i][j]]
        bulk[:, i, j] = 2 / q * np.sin(n * angles) * np.sin(m * angles)
        for c, a, b in terms:
            for sign in (1, -1):
                # The negative powers, the growing exponentials, cancel in pairs.
                if (power := b - sign * a) >= 0:
                    even[power, i, j] += c / 2
                    odd[power, i, j] += sign * c / 2
    return Expansion(bulk, even, odd)


def _wave_numbers(k: ArrayLike) -> NDArray[np.float64]:
    values = np.asarray(k)
    if values.dtype.kind not in "iuf" or np.isnan(values).any():
        raise ValueError(f"k must be real numbers, got {k!r}")
    return values.astype(float)


@np.errstate(under="ignore")
def kernel(q: int, k: ArrayLike) -> NDArray[np.float64]:
    """The kernel matrix K̂(k) of the paper's equations, as the solver uses it.

    Parameters
    ----------
    q : {2, 3, 4}
        The number of states. There are d = 2^q − 2 functions, in the paper's order.
    k : array_like
        Real wave numbers.

    Returns
    -------
    ndarray
        Of shape k.shape + (d, d).

    Raises
    ------
    ValueError
        If `q` is not 2, 3 or 4, or `k` is not real.

    Examples
    --------
    >>> import nlie
    >>> nlie.kernel(2, 0.0).round(12).tolist()
    [[-0.5, 0.5], [0.5, -0.5]]
    """
    return expansion(TABLES[whole_number("q", q, min(TABLES), max(TABLES))]).at(_wave_numbers(k))


@np.errstate(under="ignore")
def driving_term(q: int, k: ArrayLike) -> NDArray[np.float64]:
    """The driving terms V̂^(n)(k) = sinh((q − n)k/2) / sinh(qk/2) of the paper's equations.

    V^(n) is also the weight of ln B^(n)_j in the eigenvalue.

    Parameters
    ----------
    q : {2, 3, 4}
        The number of states. There are d = 2^q − 2 functions, in the paper's order.
    k : array_like
        Real wave numbers.

    Returns
    -------
    ndarray
        Of shape k.shape + (d,).

    Raises
    ------
    ValueError
        If `q` is not 2, 3 or 4, or `k` is not real.

    Examples
    --------
    >>> import nlie
    >>> nlie.driving_term(3, 0.0).round(3).tolist()
    [0.667, 0.667, 0.667, 0.333, 0.333, 0.333]
    """
    n = np.array([n for n, _ in labels(whole_number("q", q, min(TABLES), max(TABLES)))])
    z = np.exp(-np.abs(_wave_numbers(k)) / 2)[..., None]
    # As geometric sums in z², which neither overflow nor give 0/0 at k = 0.
    sums = np.cumsum((z * z) ** np.arange(q), axis=-1)
    return z**n * sums[..., q - n - 1] / sums[..., -1:]


def constants(mu: Any) -> NDArray[np.float64]:
    """The constants c^(n)_j of the bare energies in the paper's equations.

    Function (n, j) belongs to the j-th set of n states, and c = n·mean(μ) − Σ_set μ.

    Parameters
    ----------
    mu : sequence of float
        The chemical potentials of 2, 3 or 4 states, which are nested in the order given.

    Returns
    -------
    ndarray
        One constant for each function, in the units of `mu`.

    Raises
    ------
    ValueError
        If `mu` is not 2, 3 or 4 finite numbers.

    Examples
    --------
    >>> import nlie
    >>> nlie.constants([1, 0]).tolist()
    [-0.5, 0.5]
    """
    values = per_state("mu", mu)
    if len(values) not in TABLES:
        raise ValueError(f"mu must have 2, 3 or 4 entries, as in the paper, got {len(values)}")
    return -charges(len(values)) @ values
