"""The XXZ chain: its roots against the matrix, and its equations against the roots.

T and μ are those of the solvers, whose bond term is 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2.
"""

import cmath

import numpy as np

import bae
import crosscheck
import nlie
from crosscheck import direct
from tests.campaign import draws
from tests.campaign.both_sides import same_ln_lambda
from tests.campaign.rule import (
    Estimate,
    Kind,
    default_tol,
    held,
    ln_lambda,
    quantities,
    quantity,
    same_quantities,
    where_stated,
)

_SPIN = [0.5, -0.5]


def _where_right(delta):
    """For Δ < 0 the equations serve only where they can tell that they are right."""
    return where_stated(delta < 0, nlie.ConvergenceError, "")


def _unless_ordered(delta):
    """The roots refuse a cold ferromagnet whose two largest eigenvalues all but coincide."""
    return where_stated(delta < -1, bae.RangeError, "too close to tell apart")


def matrix(N, T, mu, delta):
    with _unless_ordered(delta):
        found = ln_lambda(bae.solve(N, T, mu, delta=delta))
    yield held("ln Λ", found, found, 1e-10)  # Only its ceiling can fail.
    # At the limit of N·T a weight vanishes, and the matrix cannot isolate its eigenvalue.
    with where_stated(N * T < 1, ArithmeticError, "no isolated"):
        witness = direct.largest_eigenvalue(N, T, mu, delta=delta)
    yield held("ln Λ", found, ln_lambda(witness), None)


def correlation(N, T, mu, delta):
    with _unless_ordered(delta):
        found = bae.correlation(T, mu, N=N, delta=delta)
    exact = direct.sector_ratio(N, T, mu, (0, 1), delta=delta)
    stated = Estimate(found.ratio, found.errors.ratio)
    yield held("Λ₁/Λ₀", stated, Estimate(exact.ratio, exact.error), 1e-8)


def eigenvalue(N, T, mu, delta):
    with _where_right(delta):
        found = nlie.solve(T, mu, N=N, delta=delta)
    with _unless_ordered(delta):
        exact = bae.solve(N, T, mu, delta=delta, digits=20)
    yield same_ln_lambda(found, exact, 1e-12)


def derivatives(T, h, delta):
    with _where_right(delta):
        found = nlie.thermodynamics(T, h, _SPIN, delta=delta)
    exact = bae.thermodynamics(T, h, _SPIN, delta=delta, response=True, tol=1e-11)
    yield from same_quantities(quantities(found), quantities(exact), T, default_tol(T))


def cold(T, h, delta, tol):
    """Against a loose tol, and against the ground state, since 0 ≤ e₀ − f ≤ T·S."""
    found, loose = (nlie.thermodynamics(T, h, _SPIN, delta=delta, tol=each) for each in (None, tol))
    own = quantities(found)
    yield from same_quantities(own, own, T, default_tol(T))  # Only its ceilings can fail.
    for each in same_quantities(quantities(loose), own, T, tol, " at a loose tol"):
        yield each._replace(relative_error=0.0)
    ground = nlie.ground_state([h / 2, -h / 2], delta=delta)
    gain = Estimate(ground.energy - found.free_energy, found.errors.free_energy)
    nearest = np.clip(gain.value, 0, T * (found.entropy + found.errors.entropy))
    yield held("e₀ − f", gain, Estimate(nearest, ground.error), 1e-10, max(1, abs(ground.energy)))


def ground(down, delta):
    """`down` of 50 spins are turned. Rings of 200 and 400 sites have e_L = e + a/L² + …"""
    shares = 1 - down / 50, down / 50
    found = crosscheck.sweep(0, 0, crosscheck.model("xxz", delta=delta, densities=shares, J=2))
    rings = [
        bae.lowest_level((L - down * L // 50, down * L // 50), delta=delta) for L in (200, 400)
    ]
    short, long = (
        float(ring.energy) / L - delta / 2 for ring, L in zip(rings, (200, 400), strict=True)
    )
    rounding = 1e-14 * max(1, abs(delta))
    yield held(
        "energy", quantity(found, "energy"), Estimate(long, abs(short - long) + rounding), 5e-4
    )


def _field(rng, delta):
    """None, any, or near the saturation field 2·(1 + Δ)."""
    saturation = 2 * abs(1 + delta)
    near = saturation * (1 + draws.pick(rng, 0, 1, -1) * draws.log_uniform(rng, 1e-8, 0.1))
    anywhere = np.round(rng.uniform(-1.3, 1.3, 3) * max(saturation, 1), 3).tolist()
    return draws.pick(rng, 0.0, near, draws.log_uniform(rng, 1e-9, 0.1), *anywhere)


def _finite_trotter(limit, largest):
    def draw(rng):
        delta, point = draws.anisotropy(rng), draws.trotter(rng, limit, largest)
        gamma, h = cmath.acos(abs(delta)), _field(rng, delta)
        # The limit on N·T has the factor sin γ/γ. The matrix also needs positive weights.
        point["T"] *= max(
            abs(cmath.sin(gamma) / gamma) if gamma else 1, abs(delta) * (largest <= 12)
        )
        return point | {"mu": [h / 2, -h / 2], "delta": delta}

    return draw


def _derivatives(rng):
    delta = draws.anisotropy(rng)
    T = draws.temperature(rng, 0.2) * max(1, abs(delta))
    return {"T": min(T, 1e8), "h": _field(rng, delta), "delta": delta}


def _cold(rng):
    delta = abs(draws.anisotropy(rng))
    h = _field(rng, delta)
    if delta > 1 and rng.random() < 0.25:
        h = min(nlie.critical_fields(_SPIN, delta=delta).fields)
    tol = draws.log_uniform(rng, 1e-6, 1e-3)
    return {"T": draws.cold(rng, 2e-6, 0.1), "h": h, "delta": delta, "tol": tol}


def _ground(rng):
    delta = draws.anisotropy(rng)
    return {"down": int(rng.integers(1, 26)), "delta": delta if delta > -1 else -delta}


KINDS = {
    "xxz/matrix": Kind(40, _finite_trotter(1, 12), matrix),
    "xxz/correlation": Kind(15, _finite_trotter(2, 10), correlation),
    "xxz/finite-N": Kind(70, _finite_trotter(2, 64), eigenvalue),
    "xxz/derivatives": Kind(20, _derivatives, derivatives),
    "xxz/cold": Kind(25, _cold, cold, is_independent=False),
    "xxz/ground": Kind(10, _ground, ground),
}
