"""The two energies, where a state lies far below the rest.

The integral equations give a density, and ln Λ, to about 1e-15 however small they are. Times a μ
of −1e7, or a T of 1e6, that is too much. So what a rare state adds to e and to f comes from a
bound, or from the series in β, if that is more accurate. With p ∝ exp(βμ) and Σ p = 1, the series
holds the cumulants of the bonds:

    ln Λ = ln Σ exp(βμ) − β·κ₁ + β²·κ₂/2 − …,
    κ₁ = Σ ε·p²,        κ₂ = 1 + Σ (ε² − 1)·p² + 2·Σ ε²·p³ − 3·κ₁².

ε_α, called `diagonal` below, is the bond term between two sites in the same state α: +1 for a
boson and −1 for a fermion. The highest μ is zero. The states are on the first axis, and any
points on the second.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from nlie._numerics.mesh import Real
from nlie._thermal.equations import EPSILON
from nlie._thermal.quantities import Estimate

# A commoner state adds so much to e and f that rounding does not show in them.
_RARE = 1e-3
# Nor does it show at a larger β·|ε| than this.
_HOT = 1e-3
# Bounds the term of third order in β·|ε|, relative to the p of a rare state. It is 10/3 among
# bosons of one kind, and no larger in any mixture that was tried.
_THIRD_ORDER = 20


def _series(T: Any, mu: Real, diagonal: Real) -> tuple[Real, Real]:
    """p, and a bound on what the series leaves out of each n. It is infinite unless n is rare."""
    p = np.exp(mu / T) / np.exp(mu / T).sum(axis=0)
    coupling = max(1.0, np.abs(diagonal).max()) / T
    rest = p * (_THIRD_ORDER * coupling**3 + 4 * EPSILON * (len(mu) + np.abs(mu) / T))
    return p, np.where((p < _RARE) & (coupling < _HOT), rest, np.inf)


def hot_densities(T: Any, mu: Real, diagonal: Real) -> Estimate:
    """n_α = ∂ln Λ/∂βμ_α."""
    p, rest = _series(T, mu, diagonal)
    # The derivatives of κ₁ and κ₂ by p_α.
    first = 2 * (diagonal * p.T).T
    second = 2 * ((diagonal**2 - 1) * p.T).T + 1.5 * first**2 - 6 * (diagonal @ p**2) * first
    slope = -first / T + second / (2 * T**2)
    return Estimate(p * (1 + slope - (p * slope).sum(axis=0)), rest)


def frozen_densities(T: Any, mu: Real, diagonal: Real) -> Estimate:
    """Zero, within a bound that holds at any T.

    One site in another state lowers its two bonds by w = 2 + 2·|ε| at most, so the state lowers f
    by at most T·exp((μ + w)/T). As f is concave in μ, its n is below e times that exponential.
    """
    width = 2 + 2 * np.abs(diagonal).max()
    return Estimate(0 * mu, np.exp(np.minimum(1 + (mu + width) / T, 0)))


def potential_energy(T: Any, mu: Real, diagonal: Real, n: Estimate) -> Estimate:
    """−Σ μ·n, given the densities `n` of the integral equations."""
    n = n.or_better(frozen_densities(T, mu, diagonal))
    if np.max(T) * _HOT > 1:
        n = n.or_better(hot_densities(T, mu, diagonal))
    return Estimate(-(mu * n.value).sum(axis=0), -(mu * n.error).sum(axis=0))


def free_energy(T: Any, mu: Real, diagonal: Real, f: Estimate) -> Estimate:
    """The `f` of the integral equations, unless all states but one are rare and ln Λ is tiny."""
    if np.max(T) * _HOT <= 1:
        return f
    p, rest = _series(T, mu, diagonal)
    # Without the rare states, which are all but the highest, the series ends after κ₁.
    rare = np.argsort(mu, axis=0)[:-1]
    error = T * np.take_along_axis(rest, rare, 0).sum(axis=0)
    error += 8 * EPSILON * max(1.0, np.abs(diagonal).max())
    first = diagonal @ p**2
    second = 1 + (diagonal**2 - 1) @ p**2 + 2 * diagonal**2 @ p**3 - 3 * first**2
    ln_sum = np.log1p(np.exp(np.take_along_axis(mu, rare, 0) / T).sum(axis=0))
    return f.or_better(Estimate(-T * ln_sum + first - second / (2 * T), error))
