"""Short chains against a dense Hamiltonian, and long ones against chains that are known exactly."""

import itertools
import math
from contextlib import contextmanager
from unittest import mock

import numpy as np

import crosscheck
from crosscheck._routes import finite
from tests.campaign import draws, free_fermions
from tests.campaign.rule import EPSILON, Estimate, Kind, held, quantities, where_stated

_LARGEST_MATRIX = 300


def _bond(name, grading, delta):
    """By the two states, the amplitudes to stay and to swap; and which states are fermions."""
    if name == "t-J":  # −(c†c + h.c.) + 2·(S·S − n·n/4), for up, down and hole
        opposite = np.array([[0, 1, 0], [1, 0, 0], [0, 0, 0]])
        return -opposite, 2 * opposite - 1 + np.eye(3), np.array([1, 1, 0])
    if name in ("XX", "heisenberg", "xxz"):
        return (
            {"XX": 0, "heisenberg": 1}.get(name, delta) * (np.eye(2) - 0.5) / 2,
            (1 - np.eye(2)) / 2,
            np.zeros(2, int),
        )
    fermionic = (1 - np.array(grading)) // 2
    return (
        np.diag(grading),
        (1 - np.eye(len(fermionic))) * (1 - 2 * np.outer(fermionic, fermionic)),
        fermionic,
    )


def _levels(name, grading, delta, sites, boundary):
    """Each eigenvalue of the sum of the bonds, and its populations."""
    (stay, swap, fermionic), q = _bond(name, grading, delta), len(grading)
    basis = np.array(list(itertools.product(range(q), repeat=sites)))
    rows, place = np.arange(len(basis)), q ** np.arange(sites)[::-1]
    H = np.zeros((len(basis), len(basis)))
    for i, j in [*itertools.pairwise(range(sites)), *[(0, sites - 1)] * (boundary == "periodic")]:
        a, b = basis[:, i], basis[:, j]
        passed = (fermionic[a] + fermionic[b]) * fermionic[basis[:, i + 1 : j]].sum(axis=1)
        H[rows, rows] += stay[a, b]
        H[rows + (b - a) * (place[i] - place[j]), rows] += swap[a, b] * (-1) ** passed
    populations, levels = (basis[:, :, None] == np.arange(q)).sum(axis=1), np.empty(len(basis))
    for sector in np.unique(populations, axis=0):
        inside = (populations == sector).all(axis=1)
        levels[inside] = np.linalg.eigvalsh(H[np.ix_(inside, inside)])
    return levels, populations


def _averages(levels, populations, moments, T):
    """Totals. A level is rounded by δ, and so its weight by a part 2δ/T."""
    lowest, M = levels.min(), populations @ moments
    delta, above = 8 * EPSILON * (abs(levels).max() + populations[0].sum()), levels - lowest
    weights = np.exp(-above / T) if T else 1.0 * (above < 1e-9)
    ln_Z, p, beta = math.log(weights.sum()), weights / weights.sum(), 1 / T if T else 0
    part, u, swing = 16 * EPSILON + 2 * delta * beta, beta * (above - p @ above), abs(M - p @ M)
    slip = 16 * EPSILON * p @ abs(M)
    found = {
        "free_energy": (lowest - T * ln_Z, delta + T * part * ln_Z),
        "energy": (p @ levels, delta + part * p @ above),
        "entropy": (ln_Z + beta * p @ above, part * (ln_Z + 1 + p @ abs(u))),
        "specific_heat": (p @ u**2, part * (1 + 2 * p @ u**2)),
        "magnetisation": (p @ M, part * p @ swing + slip),
        "susceptibility": (
            beta * p @ swing**2,
            beta * p @ (part * swing**2 + slip * (2 * swing + slip)),
        ),
        "densities": (p @ populations, part * p @ populations + EPSILON),
    }
    return {name: each for name, each in found.items() if T or name != "susceptibility"}


def short(T, h, **options):
    model = crosscheck.model(**options)
    found, L, q = quantities(crosscheck.sweep(T, h, model)), model.sites, len(model.mu)
    grading = options.get("grading") or [1] * q
    levels, populations = _levels(options.get("name"), grading, model.delta, L, model.boundary)
    levels = model.J * levels - populations @ draws.total_potentials(
        h, model.moments, options["mu"]
    )
    if model.densities:
        inside = (populations == np.round(L * np.array(model.densities))).all(axis=1)
        levels, populations = levels[inside], populations[inside]
    size = max(1, abs(model.delta or 0))  # of the bond term, and so of the rounding of a level
    for name, (value, error) in _averages(levels, populations, model.moments, T).items():
        yield held(name, found[name], Estimate(value / L, error / L), 1e-11 * size)


def _against_exact(found, exact, T):
    """Only a warm chain's error is promised to be small. A cold one's need only be honest."""
    accuracy = 1e-3 if T >= 3 else None
    for name, estimate in quantities(found).items():
        yield held(name, estimate, exact[name], accuracy)


@contextmanager
def as_if_long(longest):
    """As if only chains of up to `longest` sites could be diagonalised."""
    with mock.patch.multiple(finite, longest_exact=lambda _: longest, _MOST_IN_A_SERIES=longest):
        yield


def predicted(T, h, longest, **options):
    model, size = crosscheck.model(**options), max(1, abs(options.get("delta", 0)))
    with where_stated(size > 1, ValueError, "correlation length"), as_if_long(longest):
        found = crosscheck.sweep(T, h, model)
    assert "finite-size" in found.route or found.failures
    yield from _against_exact(found, quantities(crosscheck.sweep(T, h, model)), T / size)


def free_ring(T, sites, moments, mu):
    model = crosscheck.model(moments=moments, mu=mu, grading=[1, -1], sites=sites)
    exact = free_fermions.ring(sites, T, moments, mu)
    yield from _against_exact(crosscheck.sweep(T, 0, model), exact, T)


def draw_chain(rng, q):
    """The options of a model with q states, and a field."""
    names = {2: ["XX", "heisenberg"], 3: ["t-J"]}.get(q, [])
    free = {"moments": draws.moments(rng, q), "grading": draws.grading(rng, q)}
    named = [{"name": name} for name in names]
    named += [{"name": "xxz", "delta": draws.anisotropy(rng)}] * (2 if q == 2 else 0)
    return draws.pick(rng, free, free, *named) | {
        "mu": (np.round(rng.uniform(-1, 1, q), 2) * draws.pick(rng, 0, 1, 3)).tolist(),
        "h": draws.pick(rng, 0.0, round(rng.uniform(-3, 3), 2)),
        "boundary": draws.pick(rng, "periodic", "open"),
    }


def _short(rng):
    q = draws.states(rng)
    sites = int(rng.integers(2, int(math.log(_LARGEST_MATRIX, q)) + 1))
    T = 0.0 if rng.random() < 0.15 else draws.temperature(rng, 0.05)
    point = draw_chain(rng, q) | {
        "T": T,
        "sites": sites,
        "J": draws.pick(rng, 1, 1, -1, 0.37, -2.5),
    }
    if rng.random() < 0.25:
        point["densities"] = (rng.multinomial(sites, [1 / q] * q) / sites).tolist()
    return point


def _predicted(rng):
    q = draws.pick(rng, 2, 2, 2, 3)
    longest, sites = (int(rng.integers(8, 13)), draws.pick(rng, 13, 14)) if q == 2 else (8, 9)
    drawn = {"T": draws.log_uniform(rng, 0.1, 10), "J": draws.pick(rng, 1, 1, 1, -1)}
    point = draw_chain(rng, q) | drawn | {"sites": sites, "longest": longest}
    if "delta" in point:  # Each Δ has levels of its own, and the roots reach less far.
        point |= {"sites": sites - 1, "longest": min(longest, 11)}
        point["T"] *= max(1, abs(point["delta"]))
    return point


def _free_ring(rng):
    return {
        "T": draws.log_uniform(rng, 0.02, 5),
        "sites": round(draws.log_uniform(rng, 19, 300)),
        "moments": draws.moments(rng, 2),
        "mu": [0.0, round(rng.uniform(-4.5, 0.5), 2)],
    }


KINDS = {
    "finite/short": Kind(60, _short, short),
    "finite/predicted": Kind(20, _predicted, predicted),
    "finite/free-ring": Kind(10, _free_ring, free_ring),
}
