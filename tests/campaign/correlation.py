"""The next eigenvalue from the roots, against every eigenvalue of its sector of the matrix."""

import bae
from crosscheck import direct
from tests.campaign import draws
from tests.campaign.rule import Estimate, Kind, held

# By the number of states, the largest N whose sector has no more than a few hundred.
_LARGEST_N = {2: 10, 3: 8, 4: 6, 5: 6}


def matrix(N, T, mu, states):
    found, exact = bae.correlation(T, mu, states=states, N=N), direct.sector_ratio(N, T, mu, states)
    stated = Estimate(found.ratio, found.errors.ratio)
    yield held("Λ₁/Λ₀", stated, Estimate(exact.ratio, exact.error), 1e-8)


def more_digits(T, mu, states):
    found, finer = (bae.correlation(T, mu, states=states, digits=digits) for digits in (5, 10))
    for name in ("length", "wave_number"):
        both = (
            Estimate(getattr(each, name), getattr(each.errors, name)) for each in (found, finer)
        )
        yield held(name, *both, 1e-5, 1)


def _chain(rng, q, T, strongest):
    """With (max μ − min μ)/T at most `strongest`."""
    mu = draws.potentials(rng, q)
    mu = [max(each, max(mu) - 0.99 * strongest * T) for each in mu]
    return {"T": T, "mu": mu, "states": rng.permutation(q)[:2].tolist()}


def _finite_trotter(rng):
    q = draws.states(rng)
    point = draws.trotter(rng, 2, _LARGEST_N.get(q, 4))
    return point | _chain(rng, q, point["T"], 8 * point["N"])


def _trotter_limit(rng):
    return _chain(rng, draws.states(rng, most=6), draws.temperature(rng, 0.2), 30)


KINDS = {
    "correlation/matrix": Kind(40, _finite_trotter, matrix),
    "correlation/limit": Kind(3, _trotter_limit, more_digits, is_independent=False),
}
