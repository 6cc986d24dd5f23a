"""Lowest levels and the ends of open chains, against matrices and against free fermions."""

import math

import numpy as np

import bae
import crosscheck
from crosscheck import direct
from tests.campaign import draws, free_fermions
from tests.campaign.finite_chains import as_if_long, draw_chain
from tests.campaign.rule import EPSILON, Estimate, Kind, held, quantities, required, where_stated

_LARGEST_SECTOR = 12_000


def level(counts, boundary, grading, delta):
    is_odd_ring = boundary == "periodic" and sum(counts) % 2
    may_refuse = boundary == "periodic" if delta is None else is_odd_ring and delta < -0.5
    with where_stated(may_refuse, bae.RangeError, ""):
        found = bae.lowest_level(counts, boundary=boundary, grading=grading, delta=delta)
    exact = direct.lanczos(counts, boundary == "periodic", grading, 1 if delta is None else delta)
    stated = Estimate(float(found.energy), float(found.error))
    yield held("E", stated, Estimate(exact.energy, exact.error), 1e-9, sum(counts))


def ground_state(h, **options):
    """A chain that can be diagonalised, through the route of those that cannot."""
    model = crosscheck.model(**options)
    with where_stated(model.densities, ValueError, ""), as_if_long(8):
        found = crosscheck.sweep(0, h, model)
    exact, is_level = quantities(crosscheck.sweep(0, h, model)), found.route == "lowest-level"
    for name, estimate in quantities(found).items():
        if np.isfinite(estimate.value + exact[name].value).all():
            yield held(name, estimate, exact[name], 1e-9 if is_level else None)
        elif is_level:
            yield required(f"{name} diverges on both sides", estimate.value == exact[name].value)


def ends(N, T, mu, grading, delta):
    found = bae.ends(T, mu, N=N, grading=grading, delta=delta, digits=13)
    exact = direct.ends_overlap(N, T, mu, grading, delta)
    mean_bond = ((grading or [1])[0] if delta is None else delta) / len(mu)
    stated = Estimate(found.ln_g - mean_bond / T, float(found.error) + EPSILON * abs(mean_bond) / T)
    yield held("ln g", stated, Estimate(exact.ln_g, exact.error), 1e-7)


def open_free_fermions(T, h, sites, J, name):
    """From T = J/4 on, a hundred sites are promised 1e-9."""
    options = {"delta": 0} if name == "xxz" else {}
    model = crosscheck.model(name, sites=sites, boundary="open", J=J, **options)
    found, exact = quantities(crosscheck.sweep(T, h, model)), free_fermions.open_xx(sites, T, h, J)
    is_promised = not T or (abs(J) / 4 <= T and sites >= 100)
    for name in exact.keys() & found.keys():
        yield held(name, found[name], exact[name], 1e-9 if is_promised else None)


def _counts(rng, q):
    """Any sector that Lanczos does quickly. Ten states leave most of them nearly empty."""
    while True:
        weights = rng.dirichlet([draws.pick(rng, 0.4, 2, 30)] * q)
        counts = rng.multinomial(rng.integers(2, 25 if q == 2 else 16), weights).tolist()
        size = math.factorial(sum(counts)) // math.prod(map(math.factorial, counts))
        if size <= _LARGEST_SECTOR:
            return counts


def _level(rng):
    point = {"boundary": draws.pick(rng, "periodic", "open"), "grading": None, "delta": None}
    kind = draws.pick(rng, "P", "P", "P", "xxz", "xxz", "t-J")
    if kind == "t-J":
        return point | {"counts": _counts(rng, 3), "grading": [1, 1, -1], "boundary": "periodic"}
    if kind == "xxz":
        delta = draws.anisotropy(rng)
        return point | {"counts": _counts(rng, 2), "delta": delta if delta > -1 else -delta}
    return point | {"counts": _counts(rng, draws.states(rng))}


def _ground_state(rng):
    q = draws.pick(rng, 2, 2, 3)
    sites = int(rng.integers(9, 13 if q == 2 else 11))
    point = draw_chain(rng, q) | {"sites": sites, "J": draws.pick(rng, 1, 1, 1, -1, 0.37)}
    if point.get("name") == "t-J":
        point["boundary"] = "periodic"
    if rng.random() < 0.3:
        point["densities"] = (rng.multinomial(sites, [1 / q] * q) / sites).tolist()
    return point


def _ends(rng):
    q = draws.pick(rng, 2, draws.states(rng, most=8))
    N = draws.pick(rng, 2, 4, 6, 8) if q == 2 else 4
    point = {"N": N, "T": draws.log_uniform(rng, 2.5, 100) / N, "grading": None, "delta": None}
    if q > 2:
        return point | {"mu": [0.0] * q}
    delta = draws.anisotropy(rng)
    h = draws.pick(rng, 0.0, draws.log_uniform(rng, 1e-9, 0.1), round(rng.uniform(-4, 4), 2))
    anisotropic = {"delta": delta, "T": point["T"] * max(1, abs(delta))}
    return point | {"mu": [h / 2, -h / 2]} | draws.pick(rng, {}, {"grading": [-1, -1]}, anisotropic)


def _open_free_fermions(rng):
    J = draws.pick(rng, 1, 1, -1, 2.5)
    return {
        "T": draws.pick(rng, 0, 1, 1) * abs(J) * draws.log_uniform(rng, 0.1, 3),
        "h": draws.pick(rng, 0.0, round(rng.uniform(-1.5, 1.5), 3)),
        "sites": round(draws.log_uniform(rng, 19, 1000)),
        "J": J,
        "name": draws.pick(rng, "XX", "XX", "xxz"),
    }


KINDS = {
    "long/level": Kind(110, _level, level),
    "long/ground-state": Kind(25, _ground_state, ground_state),
    "long/ends": Kind(35, _ends, ends),
    "long/free-fermions": Kind(12, _open_free_fermions, open_free_fermions),
}
