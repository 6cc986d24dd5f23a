"""Fixed filling and fixed densities, against a solution at fixed potentials and Legendre's rules.

With N the populations held, λ their potentials, and κ = ∂N/∂λ,

    f = f(λ) + λ·N,    C = C(λ) − T·∂_T N·κ⁻¹·∂_T N,    χ = χ(λ) − ∂_h N·κ⁻¹·∂_h N.
"""

from functools import partial

import numpy as np

import bae
import crosscheck
import nlie
from tests.campaign import draws
from tests.campaign.equations import lowest_temperature
from tests.campaign.rule import Estimate, Kind, default_tol, held, quantities, quantity, scale_of

_POWERS_OF_J = {
    "free_energy": 1,
    "energy": 1,
    "potentials": 1,
    "chemical_potential": 1,
    "susceptibility": -1,
    "compressibility": -1,
}
# T = 0 is approached through these. A power of T leaves less at the last than between the last
# two. S and C of a dilute gas are still large there, so their term in T is taken out first.
_COLDEST = 16e-7, 4e-7, 1e-7


def _transformed(result, groups, targets, potentials):
    """The quantities at fixed populations, to first order in what `result` misses them by."""
    at, T, m = quantities(result), result.T, np.array(result.moments)
    n, matrix, warming = at["densities"], at["dn_dmu"], at["dn_dT"]
    kappa = Estimate(*(groups @ each @ groups.T for each in matrix))
    inverse = np.linalg.inv(kappa.value)
    step = inverse @ (targets - groups @ n.value)
    doubt = abs(inverse) @ (groups @ n.error + kappa.error @ abs(step))

    def moved(estimate, slope):
        error = estimate.error + abs(slope.value) @ doubt + slope.error @ abs(step)
        return Estimate(estimate.value + slope.value @ step, error)

    def relieved(estimate, slope, factor):
        x = inverse @ slope.value
        error = 2 * abs(x) @ slope.error + abs(x) @ kappa.error @ abs(x)
        return Estimate(estimate.value - factor * x @ slope.value, estimate.error + factor * error)

    by_T = Estimate(*(groups @ each for each in warming))
    by_h = Estimate(groups @ matrix.value @ m, groups @ matrix.error @ abs(m))
    f, S = at["free_energy"], moved(at["entropy"], by_T)
    f = Estimate(f.value + potentials @ targets, f.error + abs(step) @ abs(kappa.value @ step))
    return {
        "free_energy": f,
        "energy": Estimate(f.value + T * S.value, f.error + T * S.error),
        "entropy": S,
        "specific_heat": relieved(at["specific_heat"], by_T, T),
        "magnetisation": moved(at["magnetisation"], by_h),
        "susceptibility": relieved(at["susceptibility"], by_h, 1),
        "compressibility": Estimate(kappa.value[0, 0], kappa.error[0, 0]),
        "held": Estimate(potentials + step, doubt),
    }


def _witness(T, by_roots, chain, groups, targets, start):
    """Two of Newton's steps from the potentials under test. What the second changes is an error."""
    deeper = partial(nlie.thermodynamics, system="tba", depth=1 if T < 0.01 else None)
    solve = partial(bae.thermodynamics, response=True) if by_roots else deeper
    steps = []
    for each in (T, T) if T else _COLDEST:
        mu = chain["mu"] + start @ groups
        result = solve(each, 0, chain["moments"], mu, grading=chain["grading"])
        steps.append(_transformed(result, groups, targets, start))
        start = steps[-1]["held"].value
    first, second = steps[-2:]
    for name in () if T else ("entropy", "specific_heat"):
        values, errors = np.transpose([each[name] for each in steps])
        at_zero = (4 * values[1:] - values[:-1]) / 3, (4 * errors[1:] + errors[:-1]) / 3
        first[name], second[name] = map(Estimate, *at_zero)
    return {
        name: Estimate(value, error + abs(value - first[name].value))
        for name, (value, error) in second.items()
    }


def _compared(found, witness, T):
    """A population of 0.01 costs two digits, and the search one more."""
    for name, estimate in found.items():
        scale = scale_of(name, witness[name].value, T or 1)
        is_potential = "potential" in name
        yield held(name, estimate, witness[name], 1e3 * default_tol(T), scale + is_potential * T)


def _in_units_of_J(T, h, model, names):
    sweep, J = crosscheck.sweep(model.J * T, model.J * h, model), model.J
    return {
        name: Estimate(*(each / J ** _POWERS_OF_J.get(name, 0) for each in quantity(sweep, name)))
        for name in names
    }


_SHARED = ["free_energy", "energy", "entropy", "specific_heat", "magnetisation"]


def filling(T, h, n, J=1, by_roots=False):
    # At T = 0 and zero field, χ is approached only as 1/ln T.
    names = [*_SHARED, "chemical_potential", "compressibility"] + ["susceptibility"] * bool(T or h)
    found = _in_units_of_J(T, h, crosscheck.model("t-J", filling=n, J=J), names)
    chain = {"moments": [0.5, -0.5, 0], "mu": [1 + h / 2, 1 - h / 2, -1], "grading": [1, 1, -1]}
    start = np.array([found["chemical_potential"].value])
    witness = _witness(T, by_roots, chain, np.array([[1.0, 1, 0]]), np.array([n]), start)
    witness["chemical_potential"] = witness["held"]
    yield from _compared(found, witness, T)


def densities(T, shares, moments, grading, J=1, by_roots=False):
    model = crosscheck.model(moments=moments, grading=grading, densities=shares, J=J)
    found = _in_units_of_J(T, 0, model, [*_SHARED, "potentials"])
    first, *others = kept = np.flatnonzero(shares)
    value, error = found["potentials"]
    found["potentials"] = Estimate(value[others] - value[first], error[others] + error[first])
    signs = np.array(grading or [1] * len(shares))
    chain = {"moments": np.array(moments)[kept], "mu": 0, "grading": signs[kept]}
    groups, targets = np.eye(len(kept))[1:], np.array(shares)[others]
    witness = _witness(T, by_roots, chain, groups, targets, found["potentials"].value)
    witness["potentials"] = witness["held"]
    yield from _compared(found, witness, T)


def _setting(rng, q, grading):
    lowest = max(1e-4, 10 * lowest_temperature(grading))
    T = 0.0 if lowest < 0.01 and rng.random() < 0.2 else draws.cold(rng, lowest, 30)
    return {"T": T, "J": draws.pick(rng, 1, 1, 0.5, 4), "by_roots": q <= 3 and T > 1}


def _filling(rng):
    n = draws.pick(rng, 0.01, 0.99, *np.round(rng.uniform(0.01, 0.99, 6), 3).tolist())
    h = draws.pick(rng, 0.0, draws.log_uniform(rng, 0.01, 5))
    return _setting(rng, 3, [1, 1, -1]) | {"n": n, "h": h}


def _densities(rng):
    """In hundredths, with equal, nearly empty and empty states among them."""
    q = draws.states(rng, most=draws.pick(rng, 4, 4, 10))
    parts = 1 + rng.multinomial(100 - q, rng.dirichlet([draws.pick(rng, 0.3, 1, 30)] * q))
    if q > 2 and rng.random() < 0.3:
        parts[0] = draws.pick(rng, 0, parts[1])
    grading = draws.grading(rng, q)
    shares = rng.permutation(parts / parts.sum()).tolist()
    chain = {"shares": shares, "moments": draws.moments(rng, q), "grading": grading}
    return _setting(rng, q, grading) | chain


def _by_roots(point):
    return point.get("by_roots", False)


KINDS = {
    "fixed/filling": Kind(10, _filling, filling, _by_roots),
    "fixed/densities": Kind(10, _densities, densities, _by_roots),
}
