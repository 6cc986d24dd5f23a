"""Long chains: the stated errors against chains that are known exactly."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import special

import bae
import crosscheck
from crosscheck._models.quantities import ALWAYS, THERMAL
from crosscheck._routes import routes
from crosscheck._routes.finite import decay, long, short
from crosscheck._routes.results import Points, Results

BOUNDARIES = ("periodic", "open")


def grid(temperatures, fields):
    return Points(*(each.ravel().astype(float) for each in np.meshgrid(temperatures, fields)))


def assert_within_errors(found, exact):
    for name, errors in found.total_errors().items():
        known = ~np.isnan(found.values[name])
        assert np.all(abs(found.values[name] - exact[name])[known] <= errors[known] + 1e-12), name


@pytest.mark.parametrize(
    ("options", "fields", "shorter", "lengths", "coldest"),
    [
        ({"name": "spin-1/2"}, (0, 0.5, 3.1), 10, (11, 13, 14), 0.01),
        ({"name": "spin-1/2", "J": -1}, (0.05,), 10, (13, 14), 0.1),
        ({"name": "spin-1"}, (0.94,), 8, (9, 10, 11), 0.02),
        ({"name": "spin-orbital", "g_tau": 2}, (0.4,), 8, (9, 10), 0.004),
        ({"name": "t-J", "chemical_potential": -0.5}, (0.4,), 7, (8, 9), 0.03),
    ],
)
@pytest.mark.usefixtures("without_ends")
def test_the_longest_chains_from_shorter_ones(options, fields, shorter, lengths, coldest):
    points = grid([0, *np.geomspace(coldest, 4, 6)], fields)
    bulk = routes.solve(crosscheck.model(**options), points)
    for boundary in BOUNDARIES:
        for L in lengths:
            model = crosscheck.model(**options, sites=L, boundary=boundary)
            found = long.extrapolated(model, points, bulk, shorter)
            assert_within_errors(found, short.averages(model, L, points).values)
            assert found.finite_size_errors["energy"][points.T == 4].max() < 1e-4


def free_fermions(orbitals, points):
    """Per site, if each orbital's fermion is a spin up."""
    T, h = points.T, points.h
    x = (orbitals - h[:, None]) / T[:, None]
    n, spread = special.expit(-x), special.expit(x) * special.expit(-x)
    f, e = h / 2 - T * np.logaddexp(0, -x).mean(axis=1), h / 2 + T * (n * x).mean(axis=1)
    up, C, chi = n.mean(axis=1), (spread * x**2).mean(axis=1), spread.mean(axis=1) / T
    columns = f, e, (e - f) / T, C, up - 0.5, chi, np.column_stack([up, 1 - up])
    return dict(zip(ALWAYS, columns, strict=True))


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.usefixtures("without_ends")
def test_free_fermions_of_any_length(boundary):
    """The open XX chain, and the ring of sl(1|1), whose orbitals are 2 cos k at these μ."""
    points = grid(np.geomspace(0.002, 5, 15), (0, 0.03, 0.7, 1.2, 1.97, 2.3))
    ring = {"grading": (-1, 1), "mu": (-1, 1), "moments": (0.5, -0.5)}
    options = ring if boundary == "periodic" else {"name": "XX", "J": 2}

    def exact(L, ends):
        return free_fermions(
            2 * np.cos(np.pi * np.arange(1, L + 1) / (L + 1 if ends else L / 2)), points
        )

    infinite = free_fermions(2 * np.cos(np.pi * (np.arange(10_000) + 0.5) / 10_000), points)
    bulk = Results.of("nlie", infinite, dict.fromkeys(ALWAYS, 1e-11))
    for L in (19, 24, 47, 128, 1000):
        found = long.extrapolated(
            crosscheck.model(**options, sites=L, boundary=boundary), points, bulk, 14
        )
        assert_within_errors(found, exact(L, boundary == "open"))
        assert found.finite_size_errors["specific_heat"][points.T > 1].max() < 1e-4


@pytest.mark.parametrize(("sites", "boundary", "T"), [(32, "open", 0.5), (60, "periodic", 0.25)])
@pytest.mark.usefixtures("without_ends")
def test_the_heisenberg_chain_to_1e_7(sites, boundary, T):
    model = crosscheck.model("heisenberg", sites=sites, boundary=boundary)
    found = routes.solve(model, grid([T, 1.3 * T, 2 * T, 20 * T], [0, 0.3]))
    assert found.route == "finite-size+nlie"
    assert max(errors.max() for errors in found.total_errors().values()) < 1e-7
    if boundary == "open":  # by an independent program, from 16 sites
        assert found.values["energy"][0] == pytest.approx(-0.333668096175, abs=1e-10)


def test_a_ring_is_corrected_and_not_only_bounded():
    model, points = crosscheck.model("heisenberg", sites=14), grid([0.3], [0])
    bulk, exact = (
        routes.solve(replace(model, sites=None), points),
        short.averages(model, 14, points),
    )
    found = long.extrapolated(model, points, bulk, 12)
    excess = abs(exact.values["energy"] - bulk.values["energy"])
    assert abs(found.values["energy"] - exact.values["energy"]) < excess / 100


def test_the_correlation_length_tightens_the_error_of_a_ring(monkeypatch):
    """Z/Λ₀^L − 1 is led by eight copies of (Λ₁/Λ₀)^L and of its conjugate."""
    L, T = 40, 0.3
    model, points = crosscheck.model("spin-1", sites=L), grid([T], [0])
    bulk = routes.solve(replace(model, sites=None), points)
    tight = long.extrapolated(model, points, bulk, 10).finite_size_errors["free_energy"]
    monkeypatch.setattr(decay, "of_equal_states", lambda q, T: 0 * T)
    loose = long.extrapolated(model, points, bulk, 10).finite_size_errors["free_energy"]
    excess = T * 16 * abs(complex(bae.correlation(T, [0] * 3, digits=3).ratio)) ** L / L
    assert excess < tight < loose / 5


def test_a_warm_chain_needs_only_the_shortest_ones(monkeypatch):
    asked, honest = [], short.averages
    monkeypatch.setattr(short, "averages", lambda *a: asked.append(a[1]) or honest(*a))
    found = routes.solve(crosscheck.model("heisenberg", sites=10**9), grid([1], [0]))
    assert max(asked) == 8
    assert all(found.finite_size_errors[name] <= found.errors[name] for name in THERMAL)


def test_infinite_temperature_misses_one_bond():
    found = routes.solve(
        crosscheck.model("spin-1", sites=50, boundary="open"), grid([math.inf], [0])
    )
    assert found.values["energy"] == pytest.approx(49 / 50 / 3, abs=1e-14)
    assert found.values["free_energy"] == -math.inf
    assert found.total_errors()["energy"] < 1e-13
    assert not found.failures[0]


def test_zero_temperature_has_no_susceptibility():
    found = routes.solve(crosscheck.model("XX", J=-1, sites=41), grid([0], [0]))
    exact = -np.sin(20 * np.pi / 41) / np.sin(np.pi / 41) / 41
    assert abs(found.values["energy"] - exact) < found.total_errors()["energy"] < 0.003
    assert found.values["specific_heat"] == found.total_errors()["specific_heat"].round(14) == 0
    assert np.isnan(found.values["susceptibility"])
    assert "chi" in found.notes[0]


def test_a_saturated_chain_is_exact_at_zero_temperature():
    found = routes.solve(crosscheck.model("heisenberg", sites=99, boundary="open"), grid([0], [3]))
    assert found.values["energy"] == pytest.approx(98 / 99 / 4 - 3 / 2, abs=1e-14)
    assert found.values["susceptibility"] == 0
    assert max(errors.max() for errors in found.total_errors().values()) < 1e-13


def test_a_point_that_the_infinite_chain_refuses_leaves_the_others():
    found = routes.solve(crosscheck.model("heisenberg", sites=40), grid([1e-200, 2], [0]))
    assert found.refused.tolist() == [True, False]
    assert np.isfinite(found.values["energy"]).tolist() == [False, True]


@pytest.mark.parametrize("fixed", [{"filling": 0.5}, {"densities": (0.25, 0.25, 0.5)}])
def test_a_sector_of_a_long_chain_is_refused(fixed):
    with pytest.raises(ValueError, match="at most 12 sites, not 40"):
        crosscheck.sweep(1, model=crosscheck.model("t-J", sites=40, **fixed))
