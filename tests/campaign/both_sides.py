"""Each system of integral equations against the Bethe roots."""

import numpy as np

import bae
import nlie
from tests.campaign import draws
from tests.campaign.rule import (
    EPSILON,
    Estimate,
    Kind,
    default_tol,
    held,
    ln_lambda,
    quantities,
    required,
    same_quantities,
)

_PLACES = np.array([-7, -1.3, -0.4, 0, 0.05, 0.7, 2.1, 40])


def same_ln_lambda(found, witness, tol):
    # ln Λ may be a small difference of terms of size β, and then has their rounding.
    scale = max(1, abs(float(witness.ln_lambda)), 0.01 * (1 + abs(max(found.mu))) / found.T)
    return held("ln Λ", ln_lambda(found), ln_lambda(witness), tol, scale)


def eigenvalue(T, mu, grading, system, N=None, tol=1e-12):
    """The roots are far more accurate than any double, so they show the true error."""
    found = nlie.solve(T, mu, N=N, grading=grading, system=system, tol=tol)
    if N:
        exact = bae.solve(N, T, mu, grading=grading, digits=20)
    else:
        exact = bae.extrapolate(T, mu, grading=grading, digits=15)
    yield same_ln_lambda(found, exact, tol)


def functions(N, T, mu, system, depth=None):
    found, roots = nlie.solve(T, mu, N=N, system=system, depth=depth), bae.solve(N, T, mu)
    exact = bae.auxiliary(roots, system=system, depth=depth)
    for label in found.labels:
        values = exact.ln_b(*label, _PLACES)
        witness = Estimate(values, 4 * EPSILON * abs(values).max())
        # Where N·T exceeds 2 by 1e-9, the rounding of T leaves ln b(0) five digits.
        accuracy = 1e-7 + 4 * EPSILON * N / (N * T / 2 - 1)
        stated = Estimate(found.ln_b(*label, _PLACES), found.function_error)
        yield held(f"ln b{label}", stated, witness, accuracy)
    if system == "paper":
        yield required("the zeros keep their sides", bae.analyticity(roots).holds)
        yield required("the roots are certified", bae.certify(roots).certified)


def derivatives(system, **point):
    found = nlie.thermodynamics(**point, system=system)
    exact = bae.thermodynamics(**point, response=True, tol=1e-11)
    T = point["T"]
    yield from same_quantities(quantities(found), quantities(exact), T, default_tol(T))


def _chain(rng, system, most=10):
    chain = draws.paper_chain(rng) if system == "paper" else draws.any_chain(rng, most)
    return chain | {"system": system}


def _tol(rng):
    return {"tol": draws.pick(rng, 1e-12, 1e-12, draws.log_uniform(rng, 1e-12, 1e-2))}


def _finite_trotter(system, largest):
    def draw(rng):
        chain = _chain(rng, system)
        # A share of them is large. Ten fermionic states are promised down to T = 0.01 = 2/200.
        most = largest if rng.random() < 0.15 and len(chain["mu"]) <= 6 else 48
        return draws.trotter(rng, 2, most) | chain | _tol(rng)

    return draw


def _trotter_limit(system):
    return lambda rng: {"T": draws.temperature(rng, 0.1)} | _chain(rng, system) | _tol(rng)


def _functions(system):
    def draw(rng):
        q = draws.states(rng, most=4 if system == "paper" else 6)
        depth = None if system == "paper" else draws.pick(rng, 0, 0, 1, 2)
        mu = draws.potentials(rng, q)
        if system == "tba":  # The witness cannot separate the zeros of a frozen state's wide t.
            mu = [max(each, max(mu) - 30) for each in mu]
        return draws.trotter(rng, 2, 24) | {"mu": mu, "system": system, "depth": depth}

    return draw


def _derivatives(system):
    def draw(rng):
        chain = _chain(rng, system, draws.pick(rng, 4, 6, 10))
        # The roots' cost grows as q³/T².
        return {"T": draws.temperature(rng, 0.1 * len(chain["mu"]))} | draws.in_a_field(rng, chain)

    return draw


def _rare_state(rng):
    """So hot that a state some tens of T below the rest shows in the energy by its density."""
    T, chain = draws.log_uniform(rng, 1e5, 1e8), _chain(rng, draws.pick(rng, "paper", "tba"), 6)
    mu = [max(each, -30) for each in chain["mu"]]
    mu[rng.integers(len(mu))] = -T * round(rng.uniform(10, 60), 1)
    return chain | {"T": T, "h": 0.0, "mu": mu, "moments": draws.moments(rng, len(mu))}


KINDS = {
    "paper/finite-N": Kind(40, _finite_trotter("paper", 512), eigenvalue),
    "paper/limit": Kind(10, _trotter_limit("paper"), eigenvalue),
    "paper/functions": Kind(8, _functions("paper"), functions),
    "paper/derivatives": Kind(6, _derivatives("paper"), derivatives),
    "tba/finite-N": Kind(200, _finite_trotter("tba", 200), eigenvalue),
    "tba/limit": Kind(20, _trotter_limit("tba"), eigenvalue),
    "tba/functions": Kind(8, _functions("tba"), functions),
    "tba/derivatives": Kind(25, _derivatives("tba"), derivatives),
    "tba/rare-state": Kind(10, _rare_state, derivatives),
}
