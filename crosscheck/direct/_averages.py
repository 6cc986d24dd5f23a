"""Thermal averages of a short chain, from T = 0 to T = ∞.

    Z = Σ_sectors e^(β n·μ(h)) Σ_blocks copies · Σ_levels e^(−βE)

The sums are done from the inside out. Each measures energies from its own lowest and variances from
its own mean, so that nothing overflows or cancels. Below, x = β·(E − E_lowest).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crosscheck._core.rows import distinct_rows
from crosscheck.direct._chain import Chain, Progress, Spectrum, spectrum

_EPS = math.ulp(1.0)
_SUMS = 64 * _EPS  # the rounding of a sum of positive terms, with that of their exponents
_FROZEN = 800.0  # e^(−x) is zero in double precision
_CHUNK = 2**17  # numbers in one array: it stays in the cache


@dataclass(frozen=True, eq=False)
class Averages:
    """Per site, by the names of the quantities. The first axis runs over the points."""

    values: dict[str, np.ndarray]
    errors: dict[str, np.ndarray]
    degeneracy: np.ndarray
    """The number of states on the lowest level."""


class _Sum(NamedTuple):
    """Σ e^(−x) over a set of levels, and averages with those weights."""

    z: np.ndarray
    degeneracy: np.ndarray
    excitation: np.ndarray
    """⟨E − E_lowest⟩"""
    mean: np.ndarray
    variance: np.ndarray
    """Both of x."""


def averages(
    chain: Chain,
    T: ArrayLike,
    h: ArrayLike,
    moments: Sequence[float],
    mu: Sequence[float],
    progress: Progress | None = None,
) -> Averages:
    """The state α has the potential `mu[α] + h·moments[α]`. T and h broadcast to one axis.

    At T = 0 the values are the limits from above, so χ is infinite if the lowest states differ in
    M. At T = ∞ the free energy is −∞, unless there is one state only. Infinities have no error.
    """
    m, offsets = np.array(moments, dtype=float), np.array(mu, dtype=float)
    levels = _merged(spectrum(chain, progress), m, offsets)
    T, h = (np.ravel(each).astype(float)[:, None] for each in np.broadcast_arrays(T, h))
    step = max(1, _CHUNK // max(len(levels.kinds), levels.copies.size, *map(len, levels.levels)))
    with np.errstate(all="ignore"):
        parts = [
            _averages(chain, levels, T[i : i + step], h[i : i + step], m, offsets)
            for i in range(0, len(T), step)
        ]
    names = parts[0].values
    return Averages(
        {name: np.concatenate([part.values[name] for part in parts]) for name in names},
        {name: np.concatenate([part.errors[name] for part in parts]) for name in names},
        np.concatenate([part.degeneracy for part in parts]),
    )


def _merged(levels: Spectrum, m: np.ndarray, mu: np.ndarray) -> Spectrum:
    """Sectors that no field tells apart become one, with their mean populations."""
    n = levels.populations
    alike = np.column_stack([levels.kinds, n @ m, n @ (mu[:, None] == np.unique(mu))])
    first, merged = distinct_rows(alike)
    counts = np.bincount(merged)
    means = np.column_stack([np.bincount(merged, state) / counts for state in n.T])
    return replace(levels, populations=means, kinds=levels.kinds[first], counts=counts)


def _reduced(energy: np.ndarray, T: np.ndarray) -> np.ndarray:
    """β·energy, with 0/0 = 0."""
    return np.where(energy > 0, np.minimum(energy / T, _FROZEN), 0.0)


def _block_sum(levels: np.ndarray, T: np.ndarray) -> np.ndarray:
    """The fields of a `_Sum`, for each T."""
    gaps = levels[levels > levels[0]] - levels[0]
    x = np.minimum(gaps / T, _FROZEN)
    weights, degeneracy = np.exp(-x), np.full(len(T), len(levels) - len(gaps))
    z, weighted = degeneracy + weights.sum(axis=1), weights * x
    mean = weighted.sum(axis=1) / z
    # Not about the mean: ⟨x²⟩ is at most a few L times the variance, which costs under two digits.
    variance = np.vecdot(weighted, x) / z - mean**2
    return np.array([z, degeneracy, weights @ gaps / z, mean, variance])


def _joined(
    parts: _Sum, copies: np.ndarray, gaps: np.ndarray, T: np.ndarray
) -> tuple[_Sum, np.ndarray]:
    """The sum over the last axis of sets that start `gaps` above the lowest; and their shares."""
    x = _reduced(gaps, T)
    weights = copies * parts.z * np.exp(-x)
    z = weights.sum(axis=-1)
    shares, means = weights / z[..., None], parts.mean + x
    mean = np.vecdot(shares, means)
    total = _Sum(
        z,
        np.vecdot(copies * (gaps == 0), parts.degeneracy),
        np.vecdot(shares, parts.excitation + gaps),
        mean,
        np.vecdot(shares, parts.variance + (means - mean[..., None]) ** 2),
    )
    return total, shares


def _sector_sums(levels: Spectrum, T: np.ndarray) -> tuple[_Sum, np.ndarray, np.ndarray]:
    """Without the potentials: the sum in each sector, and its lowest level.

    Last come the shares of the blocks in each kind of sector, as [point, kind, block].
    """
    temperatures, point = np.unique(T, return_inverse=True)  # a curve in h has only one
    blocks = np.stack([_block_sum(block, temperatures[:, None]) for block in levels.levels], -1)
    starts = np.array([block[0] for block in levels.levels])
    lowest = np.where(levels.copies > 0, starts, np.inf).min(axis=1)
    gaps = np.maximum(starts - lowest[:, None], 0)
    kinds, shares = _joined(
        _Sum(*blocks[:, :, None]), levels.copies, gaps, temperatures[:, None, None]
    )
    sums = _Sum(*(each[point.ravel()][:, levels.kinds] for each in kinds))
    return sums, lowest[levels.kinds], shares[point.ravel()] if levels.correlations else shares


def _correlations(
    levels: Spectrum, T: np.ndarray, shares: np.ndarray, error: np.ndarray
) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Those of neighbours, with their errors. `shares` are the blocks', and are off by `error`.

    Rounding acts as a change δH, which moves an average within a block by at most its range, 1/2,
    times δH/T. Below the block's first gap it only mixes the states, by δH over half that gap.
    """
    values, mixing = dict.fromkeys(levels.correlations[0], 0 * error), 0 * error
    for share, block, on_levels in zip(shares.T, levels.levels, levels.correlations, strict=True):
        gaps = block - block[0]
        weights = np.exp(-_reduced(gaps, T[:, None]))
        for name, each in on_levels.items():
            values[name] = values[name] + share * (weights @ each) / weights.sum(axis=1)
        mixing += share * levels.error / np.maximum(T, gaps[gaps > 0].min(initial=np.inf) / 2)
    return {name: (value, (error + mixing) / 2) for name, value in values.items()}


def _averages(
    chain: Chain, levels: Spectrum, T: np.ndarray, h: np.ndarray, m: np.ndarray, mu: np.ndarray
) -> Averages:
    L, n = chain.sites, levels.populations
    sectors, starts, of_blocks = _sector_sums(levels, T)

    # Potentials count from the highest, so a strong field costs the states it favours no digit.
    top = np.argmax(mu + h * m, axis=1)[:, None]
    potential = ((mu[top] - mu) + h * (m[top] - m)) @ n.T
    rounding = 4 * _EPS * (abs(mu[top] - mu) + abs(h * (m[top] - m))) @ n.T
    best = np.argmin(starts + potential, axis=1)[:, None]
    own, own_rounding = (np.take_along_axis(each, best, 1) for each in (potential, rounding))
    gaps = (starts - starts[best]) + (potential - own)
    gap_errors = levels.error * (starts != starts[best]) + rounding + own_rounding
    np.put_along_axis(gap_errors, best, 0, 1)
    gaps[abs(gaps) <= gap_errors] = 0  # a level crossing, as far as rounding can tell
    gaps -= gaps.min(axis=1, keepdims=True)
    total, shares = _joined(sectors, levels.counts, gaps, T)

    lowest = starts[best] + chain.constant + own - L * (mu[top] + h * m[top])
    size = abs(starts[best]) + abs(chain.constant) + own + L * (abs(mu[top]) + abs(h * m[top]))
    lowest, size, T = lowest[:, 0], size[:, 0], T[:, 0]
    ln_z = np.log(total.z)
    thermal = np.where(ln_z > 0, T * ln_z, 0.0)
    moment = n @ m
    M = shares @ moment
    # Counted from the lowest sector's, so that one value of M has no spread from rounding.
    moment = moment - moment[best]
    moment[abs(moment) < 4 * _EPS * L * abs(m).max()] = 0
    spread = np.vecdot(shares, (moment - np.vecdot(shares, moment)[:, None]) ** 2)
    chi = np.where(spread > 0, spread / T, 0.0)
    densities = shares @ n

    # Levels that are off by δE move an average by δ⟨A⟩ = −β·cov(A, δE), so by at most t·σ_A with
    # t = β·rms(δE). A shift of all the lowest states together moves none. At T = 0, levels
    # that were made equal count as degenerate.
    excited = np.maximum(1 - sectors.degeneracy / sectors.z, 0)
    shift = np.hypot.reduce(
        np.sqrt(shares) * (gap_errors + np.sqrt(excited) * levels.error), axis=1
    )
    t = np.where(T > 0, _reduced(shift, T), 0.0) + _SUMS
    # A variance may come from rare states alone, and has the relative error of their weights.
    of_rare = np.max((shares > 0) * (gap_errors + (sectors.variance > 0) * levels.error), axis=1)
    of_variances = np.maximum(2 * t, np.where(T > 0, _reduced(of_rare, T), 0.0))
    sigma = np.sqrt(total.variance)
    of_energy = levels.error + 4 * _EPS * size + shift
    results = {
        "free_energy": (lowest - thermal, of_energy + _SUMS * thermal),
        "energy": (lowest + total.excitation, of_energy + shift * sigma),
        "entropy": (ln_z + total.mean, t * (sigma + t) + _SUMS * (1 + ln_z)),
        "specific_heat": (total.variance, 2 * t * (sigma + t) + of_variances * total.variance),
        "magnetisation": (M, t * np.sqrt(spread) + _SUMS * (shares @ (n @ abs(m)))),
        "susceptibility": (chi, of_variances * chi),
        "densities": (
            densities,
            t[:, None] * np.sqrt(abs(shares @ n**2 - densities**2)) + _SUMS * densities,
        ),
    }
    results = {name: (value / L, error / L) for name, (value, error) in results.items()}
    if levels.correlations:
        of_blocks = np.einsum("ps,psb->pb", shares, of_blocks[:, levels.kinds])
        results |= _correlations(levels, T, of_blocks, t + levels.error / abs(chain.coupling) / L)
    return Averages(
        {name: value for name, (value, _) in results.items()},
        {name: np.where(np.isinf(value), 0, error) for name, (value, error) in results.items()},
        np.rint(total.degeneracy).astype(np.int64),
    )
