"""Long XXZ chains with |Δ| > 1, whose correlation length can exceed the chain."""

import math
from functools import cache

import numpy as np
import pytest

import crosscheck
from crosscheck._models.chain import family
from crosscheck._routes import routes
from crosscheck._routes.finite import cold, long, lowest, short
from crosscheck._routes.results import Points
from tests.crosscheck.routes.finite.test_long import BOUNDARIES, assert_within_errors, grid
from tests.crosscheck.routes.finite.trotter_chain import TrotterChain, results

pytestmark = pytest.mark.usefixtures("without_ends")

# T and h. Without a field ξ is about 25 at the one temperature and 10,000 at the other. The
# antiferromagnet's fields are those where an end turns, and where the gap closes.
POINTS = {
    -20: [(5, 0), (5, 0.2), (2, 0), (2, 0.004), (2, 0.02), (2, 0.3)],
    20: [(5, 0), (2, 0), (2.85, 10), (2, 20), (2, 38)],
}
trotter_chain = cache(TrotterChain)


def xxz(delta, **options):
    return crosscheck.model("xxz", delta=delta, J=2, **options)


@cache
def witness(delta, L, boundary):
    chains = [trotter_chain(delta, *point) for point in POINTS[delta]]
    return results(chains, L, boundary == "periodic")


def predicted(monkeypatch, delta, L, boundary):
    points = Points(*np.array(POINTS[delta], dtype=float).T)

    def averages(model, n, asked):
        return witness(delta, n, boundary)[[POINTS[delta].index(point) for point in asked]]

    monkeypatch.setattr(short, "averages", averages)
    bulk = witness(delta, 2**20, "periodic")
    return long.extrapolated(xxz(delta, sites=L, boundary=boundary), points, bulk, 16)


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_the_witness_is_the_xxz_chain(boundary):
    exact = short.averages(xxz(-20, boundary=boundary, sites=7), 7, grid([5], [0.2])).values
    for name, value in witness(-20, 7, boundary)[[1]].values.items():
        assert value == pytest.approx(exact[name], rel=0.01, abs=1e-3), name


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("delta", POINTS)
def test_chains_that_are_shorter_and_longer_than_the_correlation_length(
    monkeypatch, delta, boundary
):
    for L in (21, 100, 301, 1000):
        found, exact = predicted(monkeypatch, delta, L, boundary), witness(delta, L, boundary)
        assert_within_errors(found, exact.values)


@pytest.mark.parametrize(
    ("name", "L", "boundary"),
    [
        ("susceptibility", 1000, "periodic"),
        ("susceptibility", 1000, "open"),
        ("specific_heat", 100, "periodic"),
        ("entropy", 301, "open"),
    ],
)
def test_a_ferromagnet_turns_as_a_whole(monkeypatch, name, L, boundary):
    monkeypatch.setattr(cold, "_turning", lambda *_: 0)
    found = predicted(monkeypatch, -20, L, boundary)
    missed = abs(found.values[name] - witness(-20, L, boundary).values[name])
    assert np.any(missed > found.total_errors()[name])


@pytest.mark.parametrize(("delta", "L", "boundary"), [(1.5, 20, "open"), (3, 41, "periodic")])
def test_a_very_cold_antiferromagnet_meets_its_lowest_level(delta, L, boundary):
    T, points, model = 1e-5, grid([1e-5], [0, 2]), xxz(delta, sites=L, boundary=boundary)
    found = long.extrapolated(model, points, routes.solve(xxz(delta), points), 10)
    level = lowest.solve(model, grid([0], [0, 2])).values
    for name in ("free_energy", "energy", "magnetisation", "szsz", "sxsx"):
        assert np.all(abs(found.values[name] - level[name]) < found.total_errors()[name] + T), name


def test_the_limit_on_a_cold_chain_does_not_jump_where_order_sets_in():
    below, above = (cold.most(xxz(1 + by, sites=99), grid([0], [0]), 99) for by in (0, 1e-9))
    assert above["energy"] == pytest.approx(below["energy"], abs=1e-4)


@pytest.mark.parametrize(("delta", "T"), [(20, 2), (5, 0.5), (3, 0.3)])
def test_the_bound_against_the_wall_of_an_odd_ring(delta, T):
    """Z = Λ^L·(1 − e^(−L/ξ)), since the eigenvalue of the Néel order is negative."""
    L, points = 11, grid([T], [0])
    ring = short.averages(xxz(delta, sites=L), L, points).values["free_energy"]
    excess = L * (ring - routes.solve(xxz(delta), points).values["free_energy"]).item()
    rate = -math.log1p(-math.exp(-excess / T)) / L
    assert 0.8 * rate < family(xxz(delta)).least_decay(np.array(T)) < rate


@pytest.mark.parametrize("delta", [1.5, 3])
def test_the_exponent_of_the_bound_is_the_energy_of_a_wall(delta):
    """An odd ring has one wall, a little above the bottom of its band."""
    L, zero = 201, grid([0], [0])
    ring = lowest.solve(xxz(delta, sites=L), zero).values["energy"]
    wall = L * (ring - routes.solve(xxz(delta), zero).values["energy"]).item()
    exponent = -wall / 500 * np.log(family(xxz(delta)).least_decay(np.array(wall / 500)))
    assert 0.99 * wall < exponent < 1.1 * wall


def test_the_bound_against_the_susceptibility_of_the_ferromagnet():
    """T·χ is the sum of ⟨SᶻSᶻ⟩ over all distances, which is ξ/2 if the domains are polarised."""
    T = 0.9
    xi = 2 * T * routes.solve(xxz(-5), grid([T], [0])).values["susceptibility"]
    assert 0.6 < family(xxz(-5)).least_decay(np.array(T)) * xi < 0.8
