"""The random inputs that several kinds of point share."""

import math

import numpy as np

import nlie

# By the number of states. A cold point of ten costs fifty times as much as one of two. Many kinds
# of point have few states by their nature, so this gives 7 to 10 states a tenth of all draws.
_PERCENT = {2: 27, 3: 27, 4: 14, 5: 6, 6: 4, 7: 7, 8: 6, 9: 5, 10: 4}


def pick(rng, *options):
    return options[rng.integers(len(options))]


def log_uniform(rng, low, high):
    return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.6g}")


def temperature(rng, lowest):
    return log_uniform(rng, lowest, rng.choice([3, 1e4, 1e8], p=[0.75, 0.15, 0.1]))


def cold(rng, lowest, highest=0.05):
    """A fifth of the points lie on the limit itself."""
    return lowest if rng.random() < 0.2 else log_uniform(rng, lowest, highest)


def states(rng, least=2, most=10):
    counts = range(least, most + 1)
    weights = np.array([_PERCENT[q] for q in counts])
    return int(rng.choice(counts, p=weights / weights.sum()))


def grading(rng, q, fermions=None):
    """In any order. By default two chains in five are ungraded, and one has one fermionic state."""
    if fermions is None:
        fermions = pick(rng, 0, 0, 1, *rng.integers(1, q + 1, 2))
    return rng.permutation([-1] * fermions + [1] * (q - fermions)).tolist() if fermions else None


def anisotropy(rng):
    """Any within ±20, or on or beside the points where the equations change their form."""
    special = pick(rng, -1.0, 0.0, 1.0) + pick(rng, 0, 1, -1) * log_uniform(rng, 1e-10, 1e-2)
    gapless = np.round(rng.uniform(-1, 1, 2), 3).tolist()
    gapped = pick(rng, 1, 1, -1) * pick(rng, 20.0, *(log_uniform(rng, 1, 20) for _ in range(7)))
    return pick(rng, special, *gapless, gapped, gapped)


def moments(rng, q):
    return np.round(rng.uniform(-1.5, 1.5, q), 2).tolist()


def apart(rng, q):
    """Unsorted μ, with gaps from 1e-3 to 5."""
    widest = pick(rng, 0.01, 0.3, 1, 1, 5)
    gaps = [max(1e-3, round(widest * rng.random() ** 2, 4)) for _ in range(q)]
    return rng.permutation(np.round(np.cumsum(gaps) - sum(gaps) / 2, 5)).tolist()


def degenerate(rng, mu, share):
    """About that share of the μ made equal to a neighbour's, or nearly so."""
    mu = list(mu)
    for state in range(1, len(mu)):
        if rng.random() < share:
            mu[state] = mu[state - 1] + pick(rng, 0, log_uniform(rng, 1e-12, 1e-2))
    return rng.permutation(mu).tolist()


def critical(rng, mu):
    """The multiple of μ at which the ungraded chain gains or loses a state, if there is one."""
    mu = np.subtract(mu, np.mean(mu))
    fields = [h for h in nlie.critical_fields(mu).fields if 0 < h < 40 / np.ptp(mu)]
    return (mu * pick(rng, *fields or [1])).tolist()


def potentials(rng, q):
    """Unsorted; zero, weak or strong; degenerate or nearly so; or on a critical field."""
    if rng.random() < 0.1:  # Gaps of 0 and 4 are critical for graded chains too.
        return (2.0 * rng.integers(-1, 2, q)).tolist()
    mu = np.round(rng.uniform(-1, 1, q) * pick(rng, 0, 0.1, 1, 1, 3, 10), 4)
    mu = degenerate(rng, mu, 0.25)
    if q <= 4 and np.ptp(mu) > 0.01 and rng.random() < 0.15:
        mu = critical(rng, mu)
    if rng.random() < 0.03:
        mu[rng.integers(q)] = -300.0
    return mu


def any_chain(rng, most=10):
    q = states(rng, most=most)
    return {"mu": potentials(rng, q), "grading": grading(rng, q)}


def paper_chain(rng):
    return {"mu": potentials(rng, pick(rng, 2, 3, 4, 4)), "grading": None}


def trotter(rng, limit, largest):
    """N, half of the time with odd N/2, and a T at which N·T exceeds `limit`, often barely."""
    N = 2 * round(log_uniform(rng, 1, largest / 2))
    excess = log_uniform(rng, 1e-9, 1e-2) if rng.random() < 0.35 else log_uniform(rng, 1e-2, 30)
    if rng.random() < 0.08:
        excess = log_uniform(rng, 30, 1e7)
    return {"N": N, "T": limit * (1 + excess) / N}


def in_a_field(rng, chain):
    """The chain's μ as they are, beside other moments, or as the product h·moments."""
    mu = np.array(chain["mu"])
    if rng.random() < 0.6:
        return chain | {"h": 0.0, "moments": moments(rng, len(mu))}
    h = 2.0 ** math.ceil(math.log2(max(1, *abs(mu))))  # A power of two keeps the product exact.
    return chain | {"h": h, "moments": (mu / h).tolist(), "mu": None}


def total_potentials(h, moments, mu):
    return h * np.array(moments) + (mu or 0.0)
