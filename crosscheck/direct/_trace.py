"""Thermal averages of an XXZ chain whose blocks are too large to diagonalise, for T > 0.

Let t be a block's H, scaled to [−1, 1]. Its moments tr T_k(t) of the Chebyshev polynomials are
summed over the whole basis, so nothing is random. The first N of them give weights w_j to the zeros
t_j of T_N, with which Σ w_j·g(t_j) = tr g(t) for every polynomial g of lower degree. The nodes then
stand in for the levels. N grows only as the square root of the block's width over T.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from cachetools import LRUCache
from scipy import fft, linalg, sparse, special
from scipy.sparse.linalg import eigsh

from crosscheck.direct._chain import Chain, Progress, _sectors
from crosscheck.direct._spins import Spins

Columns = dict[str, np.ndarray]

_EPS = math.ulp(1.0)
_MOMENTS = 16 * _EPS  # what the rounding of the moments adds to a trace, for each row
_ENERGIES = 8 * _EPS  # the rounding of an energy, relative to the largest terms in it
_TAIL = 1e-14  # for each row, as small as a few times that rounding
_PANEL = 16  # columns of the basis at a time: three such arrays stay in the cache
_DENSE = 150  # rows, below which LAPACK is quicker than Lanczos
_kept: LRUCache[Spins, np.ndarray] = LRUCache(4096)  # the most moments found so far


@lru_cache(maxsize=4096)
def _band(block: Spins) -> tuple[float, float]:
    """The middle of the levels, and their half-width with a margin above Lanczos's residual."""
    matrix, equal = block.matrix()
    if len(equal) <= _DENSE:
        ends = linalg.eigvalsh(matrix.toarray())[[0, -1]]
    else:
        start = np.random.default_rng(0).normal(size=len(equal))
        ends = eigsh(matrix, 2, which="BE", v0=start, tol=1e-6, return_eigenvectors=False)
    return ends.mean(), np.ptp(ends) / 2 + 1e-4 * max(1, abs(block.delta))


def _moments(block: Spins, steps: int) -> np.ndarray:
    """tr T_k and tr(D·T_k) for k ≤ 2·steps, where D counts the equal neighbours.

    T_(k+1) = 2t·T_k − T_(k−1) gives two at each step, by T_(j+k) = 2·T_j·T_k − T_(j−k).
    """
    if block not in _kept or _kept[block].shape[1] <= 2 * steps:
        (matrix, equal), (middle, half) = block.matrix(), _band(block)
        twice = sparse.csr_array((matrix - middle * sparse.eye_array(len(equal))) * (2 / half))
        panels = []
        for count in np.unique(equal):
            rows = np.flatnonzero(equal == count)
            for some in np.split(rows, range(_PANEL, len(rows), _PANEL)):
                before = 1.0 * (np.arange(len(equal))[:, None] == some)
                now = twice @ before / 2
                products = [len(some), np.vdot(before, now), np.vdot(now, now)]
                for _ in range(steps - 1):
                    after = twice @ now
                    after -= before
                    before, now = now, after
                    products += [np.vdot(before, now), np.vdot(now, now)]
                found = 2 * np.array(products) - np.resize(products[:2], len(products))
                panels.append(np.outer((1, count), found))
        _kept[block] = np.apply_along_axis(math.fsum, 0, np.array(panels))
    return _kept[block][:, : 2 * steps + 1]


def _tail(z: Any, nodes: int) -> np.ndarray:
    """The most by which interpolation misses e^(−y), y·e^(−y) and y²·e^(−y), with y = z·(1 ± t).

    That is twice the sum of the Chebyshev coefficients left out. Those of e^(−y) have the size
    2·e^(−z)·I_k(z), and a factor y makes that z/2 times its second difference in k.
    """
    z = np.asarray(z)[..., None]
    sizes = 2 * special.ive(np.arange(nodes - 2, 2 * nodes + 8), z)
    terms = (abs(np.diff(sizes, 2 * j)[..., 2 - j :]) * (z / 2) ** j for j in range(3))
    return 2 * sum(each.sum(axis=-1) for each in terms)


def _block_sums(block: Spins, coupling: float, T: np.ndarray) -> np.ndarray:
    """For each T: an edge E₀ below the levels, four traces, and the most by which they are off.

    With ε = (E − E₀)/|coupling| they are those of e^(−β(E − E₀)) times 1, ε, ε² and D. In the
    error, each E − E₀ counts in units of T or of the levels' half-width, whichever is smaller.
    """
    middle, half = _band(block)
    width = abs(coupling) * half
    z = np.maximum(width / T, 1)
    nodes = next(n for n in itertools.count(5, 2) if _tail(z.max(), n) < _TAIL)
    moments = _moments(block, nodes // 2)
    weights, equal = fft.dct(moments, 3) / nodes
    e = half * (1 + np.sign(coupling) * np.cos(np.pi * (np.arange(nodes) + 0.5) / nodes))
    boltzmann = np.exp(-np.outer(e, abs(coupling) / T))
    sums = np.array([weights, weights * e, weights * e**2, equal]) @ boltzmann
    edge = np.full(len(T), coupling * middle - width)
    return np.array([edge, *sums, moments[0, 0] * (_tail(z, nodes) + _MOMENTS)])


def traces(
    chain: Chain,
    T: np.ndarray,
    h: np.ndarray,
    moments: Sequence[float],
    mu: Sequence[float],
    progress: Progress | None = None,
) -> tuple[Columns, Columns]:
    """The values and errors of `averages`. The coldest T sets the cost."""
    populations, kinds, copies, blocks = _sectors(chain)
    temperatures, point = np.unique(T, return_inverse=True)
    work, found = np.cumsum([block.cost ** (2 / 3) for block in blocks]), []
    for block, done in zip(blocks, work, strict=True):
        assert isinstance(block, Spins)
        found.append(_block_sums(block, chain.coupling, temperatures))
        if progress:
            progress(int(100 * (done / work[-1])), 100)

    # From here on the axes are [part, point], and a part is one block in one sector.
    sector, which = np.nonzero(copies[kinds])
    edge, z, first, second, equal, off = np.array(found)[which][..., point].swapaxes(0, 1)
    L, n, bonds = chain.sites, populations[sector], chain.sites - (not chain.periodic)
    K, moment = abs(chain.coupling), (n @ moments)[:, None]
    own, variance, equal = K * first / z, second / z - (first / z) ** 2, equal / z
    start = edge - (n @ mu)[:, None] - moment * h
    lowest = start.min(axis=0)
    factor = copies[kinds[sector], which, None] * np.exp((lowest - start) / T)
    Z = (factor * z).sum(axis=0)
    shares, above = factor * z / Z, start - lowest + own

    def mean(each: np.ndarray) -> np.ndarray:
        return (shares * each).sum(axis=0)

    energy, entropy = lowest + mean(above) + chain.constant, np.log(Z) + mean(above) / T
    heat = mean(variance * (K / T) ** 2 + ((above - mean(above)) / T) ** 2)
    M, D, densities = mean(moment), mean(equal), shares.T @ n
    spread = mean((moment - M) ** 2)
    exchanges = mean(edge + own) / chain.coupling - (chain.delta or 0) * D

    # A part's sums are off by `wrong` times Z. That moves ⟨A⟩ by as much times |A − ⟨A⟩|.
    norm = bonds * max(1, abs(chain.delta or 0))
    size = K * norm + abs(chain.constant) + L * np.abs(mu).max()
    size += abs(h * moment).max(axis=0)
    wrong = factor * off / Z + shares * _ENERGIES * size / T
    reach, total = np.minimum(T, size) + abs(start - lowest - mean(above)), wrong.sum(axis=0)
    of_energy = (wrong * reach).sum(axis=0)
    # At T = ∞ the free energy is −∞ without an error, unless there is one state only.
    finite_T = np.where(np.isinf(T), 0, T)
    thermal = np.where(Z < 1.5, finite_T, T) * entropy
    results = {
        "free_energy": (energy - thermal, finite_T * total + _ENERGIES * size),
        "energy": (energy, of_energy),
        "entropy": (entropy, total + of_energy / T),
        "specific_heat": (heat, (wrong * ((reach / T) ** 2 + heat)).sum(axis=0)),
        "magnetisation": (M, (wrong * abs(moment - M)).sum(axis=0) + _MOMENTS * abs(M)),
        "susceptibility": (spread / T, (wrong * ((moment - M) ** 2 + spread)).sum(axis=0) / T),
        "densities": (
            densities,
            (wrong[..., None] * abs(n[:, None] - densities)).sum(axis=0) + _MOMENTS * L,
        ),
    }
    results = {name: (value / L, error / L) for name, (value, error) in results.items()}
    of_exchanges = of_energy / K + 2 * total * norm
    results["szsz"] = D / bonds / 2 - 0.25, total
    results["sxsx"] = exchanges / bonds / 4, of_exchanges / bonds / 4
    values, errors = ({name: pair[i] for name, pair in results.items()} for i in (0, 1))
    return values, errors
