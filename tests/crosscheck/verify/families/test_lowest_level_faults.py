"""The checks of the lowest levels fail when a fault is planted on either side."""

from dataclasses import replace

import pytest

import bae
import nlie
from bae._chain import equations, multiplets, search
from crosscheck._routes.finite import lowest, lowest_sectors
from crosscheck._verify.families.long_chains import growing_rings as growing
from crosscheck._verify.families.long_chains import lowest_levels as exact
from tests.crosscheck.verify.faults import failing, spoil

RING = {"boundary": "periodic"}


@pytest.fixture(autouse=True)
def no_level_is_kept():
    lowest_sectors._level.cache_clear()
    yield
    lowest_sectors._level.cache_clear()


def test_a_search_without_the_larger_multiplets(monkeypatch):
    monkeypatch.setattr(multiplets, "raised", lambda shape: set())
    assert "E" in failing(exact.every_sector, L=6, q=3, **RING)


def test_a_t_j_ring_without_the_multiplets_of_fewer_holes(monkeypatch):
    spoil(monkeypatch, multiplets, "t_j_towers", lambda towers: list(towers)[:1])
    assert "E" in failing(exact.every_sector, L=6, q=3, grading=[1, 1, -1], **RING)


def test_centres_that_stay_within_one_half(monkeypatch):
    spoil(monkeypatch, search, "_ranked", lambda rows: (r for r in rows if max(map(abs, r[0])) < 1))
    assert failing(exact.one_sector, counts=[8, 3, 1], **RING) == ["E"]


def test_a_mirror_image_that_is_not_counted(monkeypatch):
    spoil(monkeypatch, bae, "lowest_level", lambda level: replace(level, degeneracy=1))
    assert failing(exact.every_sector, L=5, q=2, **RING) == ["degeneracy"]


def test_a_search_that_never_goes_uphill(monkeypatch):
    monkeypatch.setattr(lowest_sectors._SectorSearch, "_ridge", lambda *_: 0.0)
    assert "e" in failing(exact.lowest_of_all_sectors, model="spin-orbital", L=10, **RING)


def test_sectors_of_equal_energy_that_are_left_out(monkeypatch):
    spoil(monkeypatch, lowest, "lowest_sectors", lambda sectors: sectors[:1])
    assert failing(exact.lowest_of_all_sectors, model="heisenberg", L=6, **RING) == ["M", "S"]


def test_a_slope_that_is_off_by_1e_8(monkeypatch):
    spoil(monkeypatch, bae, "lowest_level", lambda level: replace(level, slope=level.slope + 1e-8))
    point = {"model": "xxz", "L": 6, "delta": 0.5}
    assert failing(exact.lowest_of_all_sectors, **point, **RING) == ["szsz", "sxsx"]


@pytest.mark.parametrize("boundary", ["periodic", "open"])
def test_an_energy_with_only_the_digits_of_a_double(monkeypatch, boundary):
    spoil(monkeypatch, bae, "lowest_level", lambda r: replace(r, energy=float(r.energy)))
    assert len(failing(exact.free_fermions, L=31, fermions=12, boundary=boundary)) == 2


def test_an_excited_level_has_the_wrong_finite_size_term(monkeypatch):
    spoil(monkeypatch, equations.ChainEquations, "quantum_numbers", lambda numbers: numbers + 1)
    assert failing(growing.power_series, cell=[12, 4]) == ["Σ c·v"]


def test_an_infinite_chain_that_is_off_by_1e_9(monkeypatch):
    spoil(monkeypatch, nlie, "ground_state", lambda r: replace(r, energy=r.energy + 1e-9))
    assert "e" in failing(growing.power_series, cell=[12, 4])


@pytest.mark.parametrize(
    ("check", "point", "factor", "failed"),
    [
        (growing.power_series, {"cell": [12, 4], "delta": 2}, 1 + 1e-6, "Σ c·v"),
        (growing.central_charge, {"q": 2, "L": 128}, 1.02, "c"),
        (growing.in_a_field, {"model": "heisenberg", "L": 100, "h": 1.0}, 1.1, "e"),
    ],
)
def test_a_wrong_velocity(monkeypatch, check, point, factor, failed):
    def faster(state):
        return replace(state, velocities=tuple(factor * v for v in state.velocities))

    spoil(monkeypatch, nlie, "ground_state", faster)
    assert failing(check, **point) == [failed]


def test_a_neighbour_of_the_lowest_sector(monkeypatch):
    spoil(monkeypatch, lowest, "lowest_sectors", lambda found: [(found[0][0] + 1, found[0][1] - 1)])
    assert "n_1" in failing(growing.in_a_field, model="heisenberg", L=60, h=1.0)
