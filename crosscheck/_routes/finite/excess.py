"""The excess D_L = L·(X_L − X_∞) of a long chain, from D_l for l = 2, 3, …, n.

Z_l = Σ_i b_i Λ_i^l over the eigenvalues of the QTM. On a ring b_i = ±1, so D_l falls to zero as
l^p·e^(−l/ξ), where p counts the derivatives that lead from ln Z to X. On an open chain b_i is the
overlap with the ends, and D_l tends to a constant in the same way.

`excess` has the axes [l − 2, point, quantity], with the free energy first.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

# Factors of safety, set by predicting known chains from shorter ones (docs/finite-chains.md).
_ENVELOPE = 4
_SPREAD = 10
_GAIN = 10

_COLD = 2.0  # n/ξ below which short chains miss the level crossings of a long one
_FEWEST_TO_FIT = 10  # sites; with fewer, recurrences of two terms agree by chance


@dataclass(frozen=True)
class Decay:
    """What is known of D_l before any chain is diagonalised."""

    powers: np.ndarray
    """[quantity]: p"""
    slowest: np.ndarray
    """[point, 1]: 1/ξ is at least this."""
    fastest: np.ndarray
    """[point, 1]: the short chains are not believed if they suggest more."""
    known: np.ndarray
    """[point, 1]: a rate that may be assumed between them and L, from the true ξ; or zero."""


def bounded(
    excess: np.ndarray, L: int, periodic: bool, decay: Decay, crossing: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """D_L as its limit, and a bound on the rest from the envelope of the short chains.

    `crossing` [point, quantity] is about what one level crossing adds to a cold chain's D.
    """
    n, p = len(excess) + 1, decay.powers
    # What is left to decay. Steps of two sites keep an open chain's alternation out of it.
    left = abs(excess if periodic else excess[2:] - excess[:-2])
    width = max(3, len(left) // 3)
    k = np.fmax(_rate(left, width, n, periodic, decay), decay.known)
    # Each of the last chains is carried forward: one of them may lie near a zero of D.
    left, sites = left[-width - 1 :], np.arange(n - width, n + 1)[:, None, None]
    if periodic:
        limit, length = np.zeros_like(excess[0]), L
        reach = (L / sites) ** p * np.exp(-k * (L - sites))
        undamped = L * (left / sites).max(axis=0)  # the excess per site does not grow
    else:
        limit, length, steps = excess[-1 - (L - n) % 2], n, (L - n + 1) // 2
        # Σ_j (j/l)^p·e^(−k(j − l)) over j = n + 1, n + 3, …: up to L, or for ever.
        terms = np.fmin(steps * (L / sites) ** p, (1 + 0.5 / k) * ((n + 2 + p / k) / sites) ** p)
        reach = terms * np.exp(-k * (n + 1 - sites))
        undamped = steps * left.max(axis=0)
    envelope = _ENVELOPE * np.minimum((left * reach).max(axis=0), undamped)
    x = np.maximum(decay.slowest, decay.known) * length
    unseen = np.where(decay.slowest * n < _COLD, crossing * (1 + x) ** 2 * np.exp(-x), 0)
    return limit, envelope + unseen


def _rate(left: np.ndarray, width: int, n: int, periodic: bool, decay: Decay) -> np.ndarray:
    """1/ξ, from how far the last `width` chains lie below those before them."""
    seen = np.log(left[-2 * width : -width].max(axis=0) / left[-width:].max(axis=0)) / width
    # No quantity outruns the free energy. Up to l = ξ a ring's D falls as 1/l, which is no sign
    # of an exponential. A fifth is given up to the faster terms that are still in the data.
    seen = 0.8 * (np.fmin(seen, seen[:, :1]) - (1.5 / n if periodic else 0))
    return np.fmax(np.minimum(seen, decay.fastest), decay.slowest)


def refined(
    excess: np.ndarray, L: int, periodic: bool, decay: Decay, limit: np.ndarray, bound: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The result of `bounded`, improved where the short chains obey a linear recurrence.

    A sum of terms l^p·r^l obeys one. Its prediction counts if it lies within the bound, and if
    leaving out up to three of the longest chains hardly moves it.
    """
    n = len(excess) + 1
    if n < _FEWEST_TO_FIT:
        return limit, bound
    best, *others = (_continued(excess[: n - 1 - cut], L, periodic) for cut in range(4))
    # Agreement may be chance, so the bound shrinks only so far: further for an open chain that is
    # many ξ long, where few eigenvalues are left.
    gain = _GAIN if periodic else np.clip(np.exp(decay.slowest * n / 2), _GAIN, _GAIN**3)
    error = _SPREAD * abs(others - best).max(axis=0) + bound / gain
    better = (error < bound) & (abs(best - limit) < bound) & (decay.slowest * n > _COLD / 2)
    return np.where(better, best, limit), np.where(better, error, bound)


def _continued(excess: np.ndarray, L: int, periodic: bool) -> np.ndarray:
    """Prony's method: y_l = Σ_j a_j·y_{l−j} is fitted to D, or to an open chain's steps in D."""
    y = np.moveaxis(excess if periodic else np.diff(excess, axis=0), 0, -1)
    order, scale = (y.shape[-1] - 1) // 2, abs(y).max(axis=-1, keepdims=True) + 1e-300
    rows = sliding_window_view(y / scale, order + 1, axis=-1)
    # Each equation has the same weight, unless it is so small that it may be rounding.
    rows = rows / np.maximum(np.linalg.norm(rows, axis=-1, keepdims=True), 1e-6)
    A, b = rows[..., :-1], rows[..., -1:]
    a = np.linalg.solve(A.mT @ A + 1e-13 * np.eye(order), A.mT @ b)[..., 0]

    # One step takes (the last `order` values of y, the sum of the new ones) to the next.
    step = np.zeros((*a.shape[:-1], order + 1, order + 1))
    step[..., : order - 1, 1:order] = np.eye(order - 1)
    step[..., -2:, :order], step[..., -1, -1] = a[..., None, :], 1
    steps = np.linalg.matrix_power(step, L - len(excess) - 1)
    continued = np.vecdot(steps[..., -2 if periodic else -1, :order], y[..., -order:])
    return continued if periodic else excess[-1] + continued
