"""T = 0 from the Bethe roots: against short chains, and through the public interface."""

import math

import numpy as np
import pytest

import bae
import crosscheck
from crosscheck._routes.finite import lowest, lowest_sectors, short
from crosscheck._routes.results import Points
from tests.bae.chain.references import LOWEST_LEVELS, partitions

# With the fields at which rings saturate, where two levels cross exactly.
FIELDS = np.array([0, 0.37, -0.9, 1, 1.25, 1.5, 2, 4, 9])


def assert_same_as_diagonalised(name, **options):
    model = crosscheck.model(name, **options)
    points = Points(np.zeros(len(FIELDS)), FIELDS)
    found = lowest.solve(model, points)
    exact = short.diagonalised(model, model.sites, points, None)
    assert not any(found.failures), found.failures
    assert found.values.keys() == exact.values.keys()
    assert list(found.notes) == list(exact.notes)
    for quantity, values in exact.values.items():
        finite = np.isfinite(values)
        assert (found.values[quantity][~finite] == values[~finite]).all()
        difference = abs(found.values[quantity][finite] - values[finite])
        assert (difference <= (found.errors[quantity] + exact.errors[quantity])[finite]).all()
        assert found.errors[quantity].max() < 1e-13


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("heisenberg", {}),
        ("heisenberg", {"J": -1}),
        ("heisenberg", {"J": 0.3, "g_s": 2}),
        ("XX", {}),
        ("spin-1", {}),
        ("spin-1", {"J": -2}),
        ("spin-orbital", {}),
        ("ladder", {"rung": 1}),
        ("xxz", {"delta": 0.5}),
        ("xxz", {"delta": -0.5}),
        ("xxz", {"delta": 3}),
        ("xxz", {"delta": -1}),
        ("xxz", {"delta": -2}),
        ("xxz", {"delta": 1, "J": -1}),
    ],
)
def test_the_lowest_of_all_sectors(name, options):
    for sites, boundary in [(6, "periodic"), (9, "periodic"), (7, "open")]:
        assert_same_as_diagonalised(name, sites=sites, boundary=boundary, **options)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("t-J", {"sites": 9, "chemical_potential": -0.7}),
        ("t-J", {"sites": 8}),
        ("t-J", {"sites": 10, "filling": 0.4}),
        ("t-J", {"sites": 9, "filling": 7 / 9}),
        ("t-J", {"sites": 9, "filling": 0}),
        ("t-J", {"sites": 6, "densities": (1 / 6, 4 / 6, 1 / 6)}),
        ("spin-1", {"sites": 6, "densities": (1 / 6, 4 / 6, 1 / 6)}),
        ("spin-orbital", {"sites": 10}),  # at h = 1.25, two particles must move together
        ("XX", {"sites": 8, "J": -1}),
        ("xxz", {"sites": 8, "delta": -2, "J": -1, "boundary": "open"}),
        ("xxz", {"sites": 8, "delta": -1, "densities": (0.25, 0.75)}),
        ("heisenberg", {"sites": 8, "J": -1, "densities": (0.25, 0.75)}),
        (None, {"sites": 10, "grading": (1, -1), "mu": (0, 0)}),
    ],
)
def test_sectors_fermions_and_negative_couplings(name, options):
    assert_same_as_diagonalised(name, **options)


def test_the_search_finds_the_lowest_of_all_sectors_of_a_frustrated_ring():
    sites, random = 19, np.random.default_rng(0)
    sectors = np.array([(*counts, 0, 0)[:3] for counts in partitions(sites, 3)])
    chain = lowest_sectors.BetheChain(sites, True, (1, 1, 1), None)
    levels = np.array([float(chain.level(tuple(n.tolist())).energy) for n in sectors])
    for _ in range(60):
        mu = -np.sort(-random.uniform(0, 3, 3))
        model = crosscheck.model("spin-1", mu=mu, sites=sites)
        found = lowest.solve(model, Points(np.zeros(1), np.zeros(1)))
        assert sites * found.values["energy"][0] == pytest.approx(min(levels - sectors @ mu))


@pytest.mark.parametrize(("name", "delta", "counts", "boundary", "energy"), LOWEST_LEVELS)
def test_reference_values(name, delta, counts, boundary, energy):
    sites = sum(counts)
    densities = np.divide(counts, sites)
    model = crosscheck.model(name, delta=delta, sites=sites, boundary=boundary, densities=densities)
    found = crosscheck.sweep(0, model=model)
    assert sites * found.energy == pytest.approx(energy, abs=1e-10)
    assert found.errors.energy < 1e-14


def test_a_lower_sector_behind_a_ridge():
    """All 161 sectors were solved for this. The bound has a local minimum at (20, 20, 1)."""
    model = crosscheck.model("spin-1", mu=(2.13486, 2.13486, 0.77482), sites=41)
    assert 41 * crosscheck.sweep(0, model=model).densities == pytest.approx([19, 19, 3])


def test_a_sector_of_a_long_chain_is_refused_above_zero_temperature():
    model = crosscheck.model("heisenberg", sites=20, densities=(0.5, 0.5))
    with pytest.raises(ValueError, match="above T = 0"):
        crosscheck.sweep(1, model=model)


def test_a_curve_that_starts_at_zero_temperature():
    model = crosscheck.model("heisenberg", sites=100, boundary="open")
    found = crosscheck.sweep([0, 5], model=model)
    assert 100 * found.energy[0] == pytest.approx(-44.1277398933, abs=1e-10)
    assert (found.entropy[0], found.magnetisation[0], found.susceptibility[0]) == (0, 0, 0)
    assert found.energy[1] > -0.05


def test_the_multiplet_of_a_long_ferromagnet():
    found = crosscheck.sweep(0, model=crosscheck.model("spin-1", J=-1, sites=1000))
    assert found.entropy == pytest.approx(math.log(1001 * 1002 / 2) / 1000, rel=1e-14)
    assert (found.energy, found.susceptibility) == (-1, math.inf)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("t-J", {"boundary": "open", "densities": (0, 0, 1)}, "open t-J"),
        ("t-J", {"J": -1}, "fermionic"),
        ("XX", {"J": -1}, "odd"),
        ("xxz", {"delta": -0.7}, "odd ring"),
        ("xxz", {"delta": -2, "densities": (10 / 21, 11 / 21)}, "sector"),
        ("heisenberg", {"sites": 10**5}, "too large"),
    ],
)
def test_what_is_not_established_is_refused(name, options, cause):
    model = crosscheck.model(name, **{"sites": 21} | options)
    found = lowest.solve(model, Points(np.zeros(1), np.zeros(1)))
    assert cause in found.failures[0]
    assert found.refused[0]


def test_a_solver_that_fails_is_no_refusal(monkeypatch):
    def fail(*_, **__):
        raise bae.ConvergenceError("planted")

    monkeypatch.setattr(bae, "lowest_level", fail)
    found = lowest.solve(crosscheck.model("xxz", delta=0.123, sites=20), Points(*np.zeros((2, 1))))
    assert "planted" in found.failures[0]
    assert not found.refused[0]
