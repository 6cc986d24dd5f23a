"""What the lowest levels say of the excess of a cold chain, which short chains cannot know.

Columns have the axes [point, state] here, as in `excess`.
"""

from __future__ import annotations

import math

import numpy as np

from crosscheck._models.chain import Model
from crosscheck._routes.results import Array, Columns, Points
from crosscheck._routes.unit_chain import UnitChain


def _spacing(model: Model, length: int) -> float:
    """Of the lowest levels: about the width of a band, 4·K, over the length."""
    return 4 * UnitChain.of(model).K / length


def _turning(model: Model, points: Points, n: int) -> Array:
    """The square of the number of spins that turn as one in an ordered ferromagnet; or zero.

    A field that polarises the infinite chain may be too weak for a finite one. With δ = |μ₁ − μ₂|,
    a domain of l spins has T·χ = (l/2)²/cosh²(l·δ/2T) in all, so its excess per site grows with l
    until l reaches L, about 2ξ or about 2T/δ. Chains of n sites have passed that if n·δ ≫ T.
    """
    chain = UnitChain.of(model)
    if not (chain.family.orders and max(chain.family.equal_neighbours) < 0):
        return np.zeros(len(points))
    unit = chain.points(points)
    by_field = np.ptp(chain.potentials(points), axis=1) / unit.T
    spins = np.minimum(int(model.sites or 0), 2 / (chain.family.least_decay(unit.T) + by_field))
    return np.nan_to_num(spins**2 * np.exp(-n * by_field))


def crossing(model: Model, points: Points, length: int, excess: Columns, bulk: Columns) -> Columns:
    """What a few levels that cross add to the totals of a chain with this length's spacing.

    They take one particle from a state to another, so all is scaled down where less than one
    particle is outside the fullest state, or where symmetry keeps the short chains' M at its value.
    """
    L, m, T, n = int(model.sites or 0), np.array(model.moments), points.T, bulk["densities"]
    turning = _turning(model, points, len(excess["densities"]) + 1)
    mixed = np.minimum(L * np.fmax(1 - n.max(axis=1), 0) + turning, 1)
    energy = _spacing(model, length) * mixed
    entropy = math.log(2 * len(m)) * mixed
    moment = np.fmin(L * abs(n @ m**2 - (n @ m) ** 2), np.ptp(m) ** 2)
    moment += turning * np.ptp(m) ** 2

    def seen(name: str) -> Array:
        return L * abs(excess[name]).max(axis=(0, 2))

    sizes = {
        "free_energy": 0 * energy,  # a crossing gives it only a kink
        "energy": energy,
        "entropy": entropy,
        "specific_heat": (T > 0) * entropy,
        "magnetisation": np.minimum(seen("magnetisation"), np.ptp(m)),
        "susceptibility": np.where(T > 0, moment / (2 * T), 0),
        "densities": np.minimum(seen("densities"), 1),
        # A spin that turns changes two bonds, each by at most 1/2.
        "szsz": mixed,
        "sxsx": mixed,
    }
    return {name: np.nan_to_num(size)[:, None] for name, size in sizes.items()}


def most(model: Model, points: Points, length: int) -> Columns:
    """How far D_L can be from its limit however cold the chain, for the quantities with a bound.

    Each of the q − 1 gapless modes changes the lowest level by about one spacing. The most
    degenerate level, the ferromagnet's, has fewer than L^(q − 1) states. If the chain orders, a
    domain wall, as on an odd ring, keeps its energy of up to K·√(Δ² − 1) at any length.
    """
    L, q, chain = int(model.sites or 0), len(model.mu), UnitChain.of(model)
    wall = chain.K * math.sqrt(chain.options["delta"] ** 2 - 1) if chain.family.orders else 0
    entropy = np.full((len(points), 1), q * math.log(2 * L))
    energy = q * (_spacing(model, length) + wall) + points.T[:, None] * entropy
    caps = {"free_energy": energy, "energy": energy, "entropy": entropy}
    if q == 2 and not chain.family.orders and max(chain.family.equal_neighbours) >= 0:
        caps |= _of_one_fermi_sea(float(np.ptp(model.moments)), points.T[:, None])
    return caps


def _of_one_fermi_sea(span: float, T: Array) -> Columns:
    """Two states that repel or are free fill the levels of one sea, particle by particle.

    The number of particles then stays within one of the infinite chain's, so two lengths differ by
    less than two. Its variance gains up to 1/4 from a level at the Fermi edge, where a ring has
    two, and loses less than 1/4 between levels.
    """
    particles = np.full_like(T, 2.0)
    chi = np.divide(3 / 4 * span**2, T, out=np.full_like(T, np.inf), where=T > 0)
    return {"densities": particles, "magnetisation": span * particles, "susceptibility": chi}
