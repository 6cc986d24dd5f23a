"""sl(1|1) in closed form. Over the bosonic state, a fermion has ε = μ_b − μ_f − 2 + 2·cos k."""

import math

import numpy as np
from scipy.special import expit, roots_legendre

from tests.campaign.rule import EPSILON, Estimate


def _averages(T, energies, weights, vacuum, moments):
    """Per site, of levels with these `weights`, above a state of energy `vacuum`."""
    u, step = energies / T, moments[1] - moments[0]
    n, fluctuation = weights @ expit(-u), weights * expit(u) * expit(-u)
    response, warming = fluctuation.sum() / T, fluctuation @ u / T
    return {
        "free_energy": vacuum - T * weights @ np.logaddexp(0, -u),
        "energy": vacuum + weights @ (energies * expit(-u)),
        "entropy": weights @ (np.logaddexp(0, -abs(u)) + abs(u) * expit(-abs(u))),
        "specific_heat": fluctuation @ u**2,
        "magnetisation": moments[0] + step * n,
        "susceptibility": step**2 * response,
        "densities": np.array([1 - n, n]),
        "dn_dmu": response * np.array([[1, -1], [-1, 1]]),
        "dn_dT": warming * np.array([-1, 1]),
    }


def infinite_chain(T, moments, mu):
    """Gauss's rule on panels that shrink towards the Fermi point, at two orders."""
    gap = mu[0] - mu[1]
    fermi = math.acos(np.clip(1 - gap / 2, -1, 1))
    steps = math.pi * 0.5 ** np.arange(40)
    edges = np.unique(np.clip([*-steps, 0, *steps], -fermi, math.pi - fermi))

    def by_order(order):
        nodes, weights = roots_legendre(order)
        half = np.diff(edges)[:, None] / 2
        k = (edges[:-1, None] + half * (1 + nodes)).ravel()
        # From the Fermi point, since a cold chain would feel the rounding of cos k.
        energies = gap - np.clip(gap, 0, 4) - 4 * np.sin(fermi + k / 2) * np.sin(k / 2)
        return _averages(T, energies, (half * weights).ravel() / math.pi, 1 - mu[0], moments)

    coarse, fine = by_order(24), by_order(32)
    return {
        name: Estimate(value, abs(value - coarse[name]) + _rounding(name, value, T))
        for name, value in fine.items()
    }


def ring(sites, T, moments, mu):
    energies = mu[0] - mu[1] - 2 + 2 * np.cos(2 * math.pi * np.arange(sites) / sites)
    found = _averages(T, energies, np.full(sites, 1 / sites), 1 - mu[0], moments)
    return {name: Estimate(value, _rounding(name, value, T)) for name, value in found.items()}


def _rounding(name, value, T):
    return 32 * EPSILON * (abs(value) + (min(1, T) if name in ("entropy", "specific_heat") else 1))


def open_xx(sites, T, h, J):
    """The XX chain, whose fermions are the turned spins, with ε = h + J·cos(πj/(L + 1))."""
    energies = h + J * np.cos(math.pi * np.arange(1, sites + 1) / (sites + 1))
    energies[abs(energies) < 1e-15] = 0
    found = _averages(T or 1e-100, energies, np.full(sites, 1 / sites), -h / 2, (0.5, -0.5))
    names = [name for name in found if T or name != "susceptibility"]
    return {name: Estimate(found[name], _rounding(name, found[name], T or 1)) for name in names}
