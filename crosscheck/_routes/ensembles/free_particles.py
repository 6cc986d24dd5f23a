"""A rough equation of state, which gives the search its first guess and straightens its path.

The fullest group is taken as the vacuum. In it the other states move in the band 2 − 2cos k as free
fermions, or as bosons if both are fermionic and form a ferromagnet. That is exact for sl(1|1). For
any chain it has the right form where Newton's method would fail: ln n in a dilute gas, n² in a cold
one. No result depends on it.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, logsumexp, roots_legendre

from crosscheck._routes.ensembles.ensemble import Ensemble
from crosscheck._routes.results import Array

_NODES, _WEIGHTS = roots_legendre(128)

FERMI_WIDTH = 36
"""This many T from μ, the Fermi function is 0 or 1 to rounding."""

# The T at which the corrections from T = 0 and from T = ∞ have equal weight; found by trial.
_CROSSOVER = 1.0


def _fermi_gas(mu: float, T: float) -> tuple[float, float]:
    """n = ∫₀^π dk/π / (exp((2 − 2cos k − μ)/T) + 1), and ∂n/∂μ."""
    energies = np.clip([mu - FERMI_WIDTH * T, max(mu, 0) + FERMI_WIDTH * T], 0, 4)
    low, high = 2 * np.arcsin(np.sqrt(energies) / 2)
    k = low + (high - low) * (_NODES + 1) / 2
    weights = (high - low) * _WEIGHTS / (2 * math.pi)
    occupied = expit((mu - 4 * np.sin(k / 2) ** 2) / T)
    return low / math.pi + weights @ occupied, weights @ (occupied * (1 - occupied)) / T


def _fermi_level(n: float, T: float) -> tuple[float, float]:
    """The μ of free fermions of density n, and ∂μ/∂n."""
    if n > 0.5:
        mu, slope = _fermi_level(1 - n, T)
        return 4 - mu, slope
    lowest = T * (math.log(n) - 1)
    mu = brentq(lambda mu: _fermi_gas(mu, T)[0] - n, lowest, 2 + T, xtol=1e-14 * T)
    return mu, 1 / _fermi_gas(mu, T)[1]


def _bose_level(n: float, T: float) -> tuple[float, float]:
    """The same for a ferromagnet. Each state joins T·ln n to the −T²/4n² of cold bosons."""
    both = np.array([n, 1 - n])
    mu, slopes = -T / 2 * np.log1p(T / (2 * both**2)), T * T / (both * (2 * both**2 + T))
    return mu[0] - mu[1], slopes.sum()


class FreeParticles:
    """The potentials that would hold the groups of an ensemble at T and h."""

    def __init__(self, ensemble: Ensemble, T: float, h: float) -> None:
        self.T, self._targets, self._vacuum = T, ensemble.targets, ensemble.targets.argmax()
        base, groups = ensemble.base_potentials(h), ensemble.members.T > 0
        self._signs = np.array([ensemble.signs[group][0] for group in groups])
        self._are_bosons = (self._signs < 0) & (self._signs[self._vacuum] < 0)
        self.highest = np.array([base[group].max() for group in groups])
        """The largest base potential in each group."""
        exponents = [(base[group] - base[group].max()) / T for group in groups]
        sums = np.array([[logsumexp(k * each) for each in exponents] for k in (1, 2)])
        # A field thins out the states of a group: this many, a little below its highest, would mix
        # as much.
        self._flavours, self._lowering = np.exp(2 * sums[0] - sums[1]), T * (sums[0] - sums[1])

    def potentials(self, populations: Array) -> tuple[Array, Array]:
        """Each group's λ, up to a constant, and its slope against the group's own population."""
        mu, slopes = np.transpose(
            [
                (_bose_level if are_bosons else _fermi_level)(n, self.T)
                for n, are_bosons in zip(
                    populations / self._flavours, self._are_bosons, strict=True
                )
            ]
        )
        return mu, slopes / self._flavours

    def guess(self, ground: Array | None) -> Array:
        """The λ of the targets: right to first order in 1/T, and at T = 0 if `ground` is given."""
        T, n, vacuum = self.T, self._targets / self._flavours, self._vacuum
        band = 2 - 2 * np.cos(np.pi * n)
        cold = np.where(self._signs > 0, band, 0) if ground is None else ground + self.highest
        cold = cold - cold[vacuum] - np.where(self._are_bosons, 0, band)
        # λ → T·ln n ± 2n, where the free particles have T·ln[n/(1 − n)], and the fermions 2 more.
        hot = 2 * self._signs * n + self._lowering
        hot += T * np.log((1 - n) / n[vacuum]) - hot[vacuum] - np.where(self._are_bosons, 0, 2)
        share = 1 / (1 + (T / _CROSSOVER) ** 2)
        mu = self.potentials(self._targets)[0] + share * cold + (1 - share) * hot
        mu[vacuum] = 0
        return mu - self.highest
