"""How fast a chain forgets its length: what is known of 1/ξ before any chain is diagonalised."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

import bae
from crosscheck._models.chain import Model
from crosscheck._routes.results import Array, Points
from crosscheck._routes.unit_chain import UnitChain

# ln(1/ξ) is concave in ln T, so straight lines between these temperatures lie below it. Under the
# first, ξ·T falls with T.
_NODES = np.array([0.25, 0.5, 1, 2, 4])
# Three or more states have a cusp at their crossover, where those lines lie a little above it.
_AT_THE_CUSP = 0.9


@dataclass(frozen=True, eq=False)
class Decay:
    """Rates 1/ξ, with the axes [point, 1]."""

    slowest: Array
    """The bound from below that the model's family gives."""
    fastest: Array
    """The short chains are not believed if they suggest more."""
    known: Array
    """A rate that may be assumed between them and L, from the true ξ; or zero."""

    def rate(self, apparent: Array) -> Array:
        """The rate to assume, if the short chains seem to decay at this one."""
        return np.fmax(np.fmax(np.minimum(apparent, self.fastest), self.slowest), self.known)


def of_excess(model: Model, points: Points, n: int, *, exactly: bool) -> Decay:
    """From n sites on. `exactly` allows the second or so that the true ξ costs."""
    chain, q, periodic = UnitChain.of(model), len(model.mu), model.boundary == "periodic"
    slowest = chain.family.least_decay(chain.points(points).T)[:, None]
    # For a ring of two states the true rate is hardly above the slowest.
    known = _true_rate(model, points, n) if exactly and periodic and q > 2 else 0 * slowest
    # The ends of an open chain excite only eigenvalues of the neutral sector, which decay faster.
    # But that is where the slowest one lies if the chain orders, and a weak field hides it.
    fastest = slowest * (1 if chain.family.orders else q - 1 if periodic else q)
    return Decay(slowest, fastest, known)


def of_remainder(model: Model, points: Points, n: int) -> Decay:
    """Of what is left of an open chain's excess when the share of its ends is taken off.

    A weak field gives the slowest eigenvalue an overlap with the ends that is too small to show
    in the short chains, and yet outlasts the others. So their own rate is not believed.
    """
    chain = UnitChain.of(model)
    slowest = chain.family.least_decay(chain.points(points).T)[:, None]
    return Decay(slowest, slowest, _true_rate(model, points, n))


def _true_rate(model: Model, points: Points, n: int) -> Array:
    """From the correlation length of ΣP at equal μ, where that applies; elsewhere zero.

    For two states it bounds the neutral sector in any field. For more, the eigenvalues that
    `bae.correlation` follows need not be the next ones where the potentials differ.
    """
    chain, q = UnitChain.of(model), len(model.mu)
    unit, rate = chain.points(points), np.zeros(len(points))
    if set(chain.family.equal_neighbours) != {1}:
        return rate[:, None]
    # A short chain's ln(1 + (q² − 1)·r^l) may be up to q² times below the term that decays. The
    # neutral sector of two states has no such multiplets.
    delay = math.log(q * q) / (int(model.sites or 0) - n) if q > 2 else 0
    applies = (np.ptp(chain.potentials(points), axis=1) == 0) | (q == 2)
    # The true rate stays below (q − 1)·T, so it is computed only where that would be a gain.
    if (helps := applies & ((q - 1) * unit.T - delay > chain.family.least_decay(unit.T))).any():
        rate[helps] = of_equal_states(q, unit.T[helps]) - delay
    return rate[:, None]


def of_equal_states(q: int, T: Array) -> Array:
    """Just below 1/ξ of the ungraded chain at equal μ, where all q² − 1 correlations share it."""
    above = np.minimum(np.searchsorted(_NODES, T), len(_NODES) - 1)
    nodes = _NODES[np.union1d(above, np.maximum(above - 1, 0))]
    rates = [_inverse_length(q, node) for node in nodes.tolist()]
    between = np.exp(np.interp(np.log(T), np.log(nodes), np.log(rates)))
    return (_AT_THE_CUSP if q > 2 else 1) * between * np.minimum(T / _NODES[0], 1)


@cache
def _inverse_length(q: int, T: float) -> float:
    return 1 / float(bae.correlation(T, [0] * q, digits=3).length)
