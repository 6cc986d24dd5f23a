"""The integral equations where the roots cannot follow, down to the lowest T of each chain.

The witnesses are a second solution that shares as little as possible, the linear equations of the
ground state, a chain without its frozen states, and free fermions.
"""

import math
from contextlib import suppress
from unittest import mock

import numpy as np

import nlie
from tests.campaign import draws, free_fermions
from tests.campaign.both_sides import same_ln_lambda
from tests.campaign.rule import (
    Estimate,
    Kind,
    default_tol,
    held,
    quantities,
    quantity,
    same_quantities,
)

# No edge in common with the solver's own, so that what one mesh overlooks at every order shows.
_OTHER_EDGES = (0.0, 0.375, 0.875, 2.125, 5.0)
_FROZEN = -1e9


def _holds_a_ferromagnet(grading):
    """Two fermionic states form a ferromagnet, and only that needs more than the least depth."""
    return (grading or []).count(-1) > 1


def lowest_temperature(grading):
    """At which the default accuracy is promised for any μ."""
    return 0.01 if _holds_a_ferromagnet(grading) else 1e-6


def _accuracy(T, mu, is_critical):
    """Below T = 1e-6 the rounding of μ shows at a critical field, or if only some μ coincide."""
    gaps = np.diff(np.sort(mu))
    is_delicate = is_critical or (gaps.any() and gaps.min() < 0.99e-3)
    return 1e-2 if T < 1e-6 and is_delicate else default_tol(T)


def _second_solution(witness, point, system, accuracy):
    if witness == "mesh":
        with mock.patch("nlie._thermal.refinement._FIRST_EDGES", _OTHER_EDGES):
            return nlie.thermodynamics(**point, system=system)
    if witness == "depth":
        chosen, grading = 0, point["grading"]
        if _holds_a_ferromagnet(grading):
            mu = draws.total_potentials(point["h"], point["moments"], point["mu"])
            chosen = nlie.solve(point["T"], mu, grading=grading, tol=1e-4).depth
        return nlie.thermodynamics(**point, depth=chosen + 1 + chosen // 4)
    if witness == "paper":
        return nlie.thermodynamics(**point, system="paper")
    if witness < accuracy:  # More than is promised, so it may be refused.
        with suppress(nlie.ConvergenceError):
            return nlie.thermodynamics(**point, system=system, tol=witness)
    return nlie.thermodynamics(**point, system=system, tol=max(witness, accuracy))


def twice(witness, system="tba", is_critical=False, **point):
    """`witness` is "mesh", "depth", "paper", or a loose tol, which is then the side under test."""
    T, mu = point["T"], draws.total_potentials(point["h"], point["moments"], point["mu"])
    accuracy = _accuracy(T, mu, is_critical)
    found = quantities(nlie.thermodynamics(**point, system=system))
    other = quantities(_second_solution(witness, point, system, accuracy))
    if isinstance(witness, str):
        yield from same_quantities(found, other, T, accuracy)
    else:
        yield from same_quantities(found, found, T, accuracy)  # Only its ceilings can fail.
        for each in same_quantities(other, found, T, max(witness, accuracy), " at a loose tol"):
            yield each._replace(relative_error=0.0)  # That figure is of the default tol.
    if T < 0.05:
        ground = nlie.ground_state(mu, grading=point["grading"])
        yield from _ground_state_laws(found, ground, T, np.array(point["moments"]), accuracy)


def _ground_state_laws(found, ground, T, moments, accuracy):
    """0 ≤ e₀ − f ≤ T·S always. Far below every scale of the ground state, S = C = (πT/3)·Σ 1/v."""
    f, S = found["free_energy"], found["entropy"]
    # It is a bound and no estimate, so only what lies outside it counts.
    gain = ground.energy - f.value
    nearest = np.clip(gain, 0, T * (S.value + S.error))
    size = max(1, abs(ground.energy))
    yield held("e₀ − f", Estimate(gain, f.error), Estimate(nearest, ground.error), 1e-10, size)

    gaps = np.diff(np.sort(ground.mu))
    bands = [v * v / 4 for v in ground.velocities if v]
    edges = [abs(energy(0.0)) for energy in ground.dressed_energies]
    lowest = min(1, *gaps, *bands, *edges)
    if 3e-5 * lowest < T or not ground.unique:
        return
    # Sommerfeld's next term is (πT/scale)² times a number of order one.
    next_term = 100 * (T / lowest) ** 2
    v, v_errors = (np.array(each.velocities) for each in (ground, ground.errors))
    slopes = math.pi * T / 3 / v[v > 0]
    heat = Estimate(slopes.sum(), slopes @ (v_errors[v > 0] / v[v > 0] + next_term) + T * next_term)
    n, matrix = (quantity(ground, name) for name in ("densities", "dn_dmu"))
    matrix = Estimate(matrix.value, matrix.error + next_term * max(1, abs(matrix.value).max()))
    m = moments - moments @ n.value
    laws = {
        "entropy": heat,
        "specific_heat": heat,
        "densities": Estimate(n.value, n.error + next_term),
        "dn_dmu": matrix,
        "susceptibility": Estimate(m @ matrix.value @ m, abs(m) @ matrix.error @ abs(m)),
    }
    yield from same_quantities(found, laws, T, max(accuracy, 1e-4), " as T → 0")


def frozen(T, h, moments, mu, grading, kept):
    """The states not `kept` lie 1e9 below the others, and must change nothing."""
    mu = draws.total_potentials(h, moments, mu)
    signs, moments = np.array(grading or [1] * len(mu)), np.array(moments)
    lowered = np.where(np.isin(range(len(mu)), kept), mu, _FROZEN)
    whole = quantities(nlie.thermodynamics(T, 0, moments, lowered, grading=signs, system="tba"))
    rest = nlie.thermodynamics(T, 0, moments[kept], mu[kept], grading=signs[kept])
    for name, axes in (("densities", 1), ("dn_dT", 1), ("dn_dmu", 2)):
        whole[name] = Estimate(*(each[np.ix_(*[kept] * axes)] for each in whole[name]))
    yield from same_quantities(whole, quantities(rest), T, default_tol(T))
    found = nlie.solve(T, lowered, grading=signs, system="tba")
    yield same_ln_lambda(found, nlie.solve(T, mu[kept], grading=signs[kept]), 1e-12)


def free(T, moments, mu):
    found = nlie.thermodynamics(T, 0, moments, mu, grading=[1, -1])
    exact = free_fermions.infinite_chain(T, moments, mu)
    yield from same_quantities(quantities(found), exact, T, default_tol(T))


def _point(rng, T, mu, grading=None, paper_reaches=1e-4):
    witnesses = ["mesh", "depth", draws.log_uniform(rng, 1e-6, 1e-3)]
    if len(mu) <= 4 and not grading and paper_reaches <= T:
        witnesses += ["paper"] * 3
    point = draws.in_a_field(rng, {"T": T, "mu": mu, "grading": grading})
    return point | {"witness": draws.pick(rng, *witnesses)}


def _warm(rng):
    return _point(rng, draws.temperature(rng, 0.05), **draws.any_chain(rng))


def _zero_field(rng):
    return _point(rng, draws.cold(rng, 1e-30), [0.0] * draws.states(rng), paper_reaches=0)


def _apart(rng):
    return _point(rng, draws.cold(rng, 1e-10), draws.apart(rng, draws.states(rng)))


def _critical(rng):
    """On a critical field, or within a hundred T of it."""
    T, mu = draws.cold(rng, 1e-10), [0, 0]
    while np.diff(np.sort(mu)).min() < 1e-3:
        mu = draws.critical(rng, draws.apart(rng, draws.states(rng)))
    shift = draws.pick(rng, 0, 0, 1, -1) * min(0.1, T * draws.log_uniform(rng, 0.1, 100))
    return _point(rng, T, [each * (1 + shift) for each in mu]) | {"is_critical": True}


def _degenerate(rng):
    mu = draws.apart(rng, draws.states(rng))
    while np.diff(np.sort(mu)).min() > 0.99e-3:
        mu = draws.degenerate(rng, mu, 0.4)
    return _point(rng, draws.cold(rng, 1e-8), mu)


def _one_fermion(rng):
    q = draws.states(rng, draws.pick(rng, 2, 3, 3))
    return _point(rng, draws.cold(rng, 1e-6), draws.potentials(rng, q), draws.grading(rng, q, 1))


def _fermions(rng):
    q = draws.states(rng, most=draws.pick(rng, 4, 10))
    grading = draws.grading(rng, q, int(rng.integers(2, q + 1)))
    return _point(rng, draws.cold(rng, 0.01, 0.1), draws.potentials(rng, q), grading)


def _paper(rng):
    point = _point(rng, draws.cold(rng, 1e-4, 0.1), **draws.paper_chain(rng))
    return point | {"system": "paper", "witness": draws.pick(rng, "mesh", 1e-4)}


def _frozen(rng):
    q = draws.states(rng, 3)
    grading = draws.grading(rng, q)
    T = draws.log_uniform(rng, lowest_temperature(grading), 1e4)
    kept = sorted(rng.permutation(q)[: rng.integers(2, q)].tolist())
    chain = {"T": T, "mu": draws.apart(rng, q), "grading": grading, "kept": kept}
    return draws.in_a_field(rng, chain)


def _free(rng):
    gap = draws.pick(rng, 0.0, 4.0, *np.round(rng.uniform(-0.5, 4.5, 4), 3).tolist())
    T = draws.cold(rng, 1e-6, 100)
    return {"T": T, "moments": draws.moments(rng, 2), "mu": [0.0, -gap]}


KINDS = {
    "paper/cold": Kind(8, _paper, twice, is_independent=False),
    "tba/warm": Kind(15, _warm, twice, is_independent=False),
    "tba/zero-field": Kind(10, _zero_field, twice, is_independent=False),
    "tba/apart": Kind(20, _apart, twice, is_independent=False),
    "tba/critical": Kind(15, _critical, twice, is_independent=False),
    "tba/degenerate": Kind(10, _degenerate, twice, is_independent=False),
    "tba/one-fermion": Kind(15, _one_fermion, twice, is_independent=False),
    "tba/fermions": Kind(10, _fermions, twice, is_independent=False),
    "tba/frozen": Kind(6, _frozen, frozen, is_independent=False),
    "tba/free-fermions": Kind(30, _free, free),
}
