"""The checks of an open chain's ends fail when a fault is planted on either side."""

from dataclasses import replace
from functools import cache

import pytest

import bae
from bae._ends import equal_potentials, two_states
from crosscheck._routes.finite import short
from crosscheck._verify.families.long_chains.ends_energy import cold_ends_against_levels
from crosscheck._verify.families.long_chains.ends_overlap import roots_against_matrix
from crosscheck._verify.families.long_chains.ends_shares import ends_against_short_chain
from tests.crosscheck.verify.faults import failing, records, spoil

XXZ = {"model": "xxz", "delta": 0.6, "J": -1, "L": 11, "T": 2, "h": 0.5}
SYMBOLS = {
    "free_energy": ["f"],
    "energy": ["e"],
    "entropy": ["S"],
    "specific_heat": ["C"],
    "magnetisation": ["M", "n"],
    "susceptibility": ["χ"],
    "szsz": ["szsz"],
    "sxsx": ["sxsx"],
}
remembered_ends = cache(
    lambda T, mu, ends=bae.ends, **options: ends(T, mu, **options),
)


def shift_share(monkeypatch, name, shift):
    def shifted(T, mu, **options):
        found = remembered_ends(T, tuple(mu), **options)
        return replace(found, shares=found.shares | {name: found.shares[name] + shift})

    monkeypatch.setattr(bae, "ends", shifted)


def test_a_gaudin_matrix_that_is_off_by_1e_11(monkeypatch):
    spoil(monkeypatch, two_states, "_gaudin", lambda matrix: matrix * (1 + 1e-11))
    assert failing(roots_against_matrix, N=6, T=1, mu=(0.7, 0), delta=0.5) == ["ln g_N"]


@pytest.mark.parametrize("q", [3, 4])
def test_levels_that_meet_with_the_wrong_strength(monkeypatch, q):
    spoil(monkeypatch, equal_potentials, "_from_below", lambda block: block * (1 + 1e-9))
    assert failing(roots_against_matrix, N=4, T=1, mu=(0,) * q) == ["ln g_N"]


@pytest.mark.parametrize("name", SYMBOLS)
def test_a_slip_of_1e_6_in_one_share_fails_that_one(monkeypatch, name):
    shift_share(monkeypatch, name, 1e-6)
    assert failing(ends_against_short_chain, **XXZ) == SYMBOLS[name]


def test_a_short_chain_with_a_bond_too_many(monkeypatch):
    spoil(monkeypatch, short, "chain_of", lambda chain: replace(chain, periodic=True))
    assert "f" in failing(ends_against_short_chain, model="spin-1", L=10, T=5, h=0)


def test_a_chain_that_is_too_short_fails_by_the_ceiling():
    assert "C" in failing(ends_against_short_chain, **XXZ | {"L": 6})


def test_ends_without_a_formula_are_skipped():
    (record,) = records(ends_against_short_chain, model="spin-1", L=6, T=5, h=1)
    assert record.verdict == "skip"


def test_cold_ends_with_an_energy_that_is_off(monkeypatch):
    shift_share(monkeypatch, "energy", 0.005)
    assert failing(cold_ends_against_levels, T=0.1) == ["energy of the ends"]


def test_lowest_levels_that_are_off(monkeypatch):
    shift_share(monkeypatch, "energy", 0)
    spoil(monkeypatch, bae, "lowest_level", lambda it: replace(it, energy=it.energy - 0.005))
    assert failing(cold_ends_against_levels, T=0.1) == ["energy of the ends"]
