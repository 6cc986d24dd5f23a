"""A hot chain with a state far below the rest, against its high-temperature series."""

import itertools

import mpmath
import numpy as np
import pytest

import nlie
from nlie._thermal import rare_states


def ring_of_four(T, mu, grading):
    """f and e. A ring of four sites has the series of the infinite chain up to β³ in ln Λ.

    Tr(H^k·exp(βΣμ)) is summed over the products of k graded permutations, in 60 digits.
    """
    states = list(itertools.product(range(len(mu)), repeat=4))
    H = np.zeros((len(states),) * 2, dtype=int)
    for (column, state), site in itertools.product(enumerate(states), range(4)):
        swapped, a, b = list(state), state[site], state[site - 1]
        swapped[site], swapped[site - 1] = b, a
        # The signs of hops cancel in a product that does not wind round the ring.
        H[states.index(tuple(swapped)), column] += grading[a] if a == b else 1
    powers = [np.linalg.matrix_power(H, k).diagonal().tolist() for k in range(8)]

    def ln_lambda(beta):
        weights = [mpmath.exp(beta * sum(mpmath.mpf(mu[a]) for a in state)) for state in states]
        terms = (
            (-beta) ** k / mpmath.factorial(k) * mpmath.fdot(weights, powers[k]) for k in range(8)
        )
        return mpmath.log(sum(terms)) / 4

    with mpmath.workdps(60):
        beta = 1 / mpmath.mpf(T)
        return -ln_lambda(beta) / beta, -mpmath.diff(ln_lambda, beta)


@pytest.mark.parametrize(
    ("T", "depths", "grading"),
    [
        (1e6, (0, 0, 20), (1, 1, 1)),
        (1e5, (0, 0, 15), (1, 1, 1)),
        (1e8, (0, 40, 0), (1, 1, -1)),
        (1e8, (0, 20), (1, 1)),
        (1e8, (0, 1e4), (1, 1)),
        (3e5, (13, 0), (1, 1)),
        (2e7, (14, 0, 35), (1, 1, -1)),
    ],
)
def test_both_energies_meet_the_default_tolerance(T, depths, grading):
    mu = [-T * depth for depth in depths]
    found = nlie.thermodynamics(T, 0, [1, 0, -1][: len(mu)], mu, grading=grading)
    f, e = ring_of_four(T, mu, grading)
    assert abs(found.free_energy - f) <= found.errors.free_energy <= 1e-10 * max(1, abs(f))
    assert abs(found.energy - e) <= found.errors.energy <= 1e-9 * max(1, abs(e))


@pytest.mark.parametrize("grading", [(1, 1, 1), (-1, 1, -1), (1, -1, 1)])
def test_the_series_needs_its_error_and_no_more(grading, monkeypatch):
    """At T = 100 the integral equations resolve the term that the series leaves out."""
    monkeypatch.setattr(rare_states, "_HOT", 0.1)
    T, mu = 100.0, np.array([0, -100.0, -800.0])
    found = nlie.thermodynamics(T, 0, [0, 0, 0], mu, grading=grading, tol=1e-11)
    n, error = rare_states.hot_densities(T, mu, np.array(grading))
    assert 10 * found.errors.densities[2] < abs(n[2] - found.densities[2]) < error[2] / 4
    assert np.isinf(error[:2]).all()


def test_the_bound_on_a_frozen_state_is_nearly_reached():
    T, mu = 50.0, np.array([0, -500.0])
    found = nlie.thermodynamics(T, 0, [0, 0], mu).densities[1]
    assert found < rare_states.frozen_densities(T, mu, np.ones(2)).error[1] < 3 * found
