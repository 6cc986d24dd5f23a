"""The checks against finite chains fail when a fault is planted on either side."""

from dataclasses import replace

import pytest

import nlie
from crosscheck._models.quantities import ALWAYS
from crosscheck._routes.finite import long, short
from crosscheck._routes.finite.ends import OpenChain
from crosscheck._verify.families.finite_chains.long_chains import predicted_against_exact
from crosscheck._verify.families.finite_chains.short_chains import (
    at_the_users_point,
    infinite_against_short_chains,
)
from tests.crosscheck.verify.faults import failing, records, spoil

HEISENBERG = {"model": "heisenberg", "L": 13, "T": 1.5, "h": 0.7}
T_J = {"model": "t-J", "L": 8, "T": 8, "h": 2}
PREDICTION = {"model": "heisenberg", "L": 13, "shorter": 10, "h": 0.3}


@pytest.mark.parametrize("boundary", ["periodic", "open"])
@pytest.mark.parametrize(("name", "symbol"), list(zip(ALWAYS, "feSCMχn", strict=True)))
def test_a_slip_of_1e_6_in_one_quantity_fails_that_one(monkeypatch, name, symbol, boundary):
    spoil(
        monkeypatch, nlie, "thermodynamics", lambda r: replace(r, **{name: getattr(r, name) + 1e-6})
    )
    (failed,) = failing(infinite_against_short_chains, boundary=boundary, **HEISENBERG)
    assert failed.startswith(symbol)


@pytest.mark.parametrize("boundary", ["periodic", "open"])
@pytest.mark.parametrize("name", ["szsz", "sxsx"])
def test_so_does_one_in_a_correlation_of_the_xxz_chain(monkeypatch, name, boundary):
    spoil(
        monkeypatch, nlie, "thermodynamics", lambda r: replace(r, **{name: getattr(r, name) + 1e-6})
    )
    point = {"model": "xxz", "delta": 2, "L": 11, "T": 4, "h": 1}
    assert failing(infinite_against_short_chains, boundary=boundary, **point) == [name]


def test_a_chain_without_the_fermionic_sign(monkeypatch):
    spoil(monkeypatch, short, "chain_of", lambda chain: replace(chain, grading=(1, 1, 1)))
    assert "e" in failing(infinite_against_short_chains, boundary="periodic", **T_J)


def test_a_constant_on_each_bond_that_is_lost(monkeypatch):
    spoil(monkeypatch, short, "chain_of", lambda chain: replace(chain, constant=0))
    assert failing(infinite_against_short_chains, boundary="open", **HEISENBERG) == ["f", "e"]


def test_chains_that_are_too_short_fail_by_the_ceiling():
    assert failing(infinite_against_short_chains, boundary="periodic", **HEISENBERG | {"L": 6})


@pytest.mark.parametrize(
    "point", [{"T": 1, "mu": (0, 0)}, {"T": 1, "mu": (0.3, -2, 1), "grading": (1, -1, -1)}]
)
def test_the_users_point(monkeypatch, point):
    assert not failing(at_the_users_point, **point)
    spoil(monkeypatch, nlie, "thermodynamics", lambda r: replace(r, entropy=r.entropy + 2e-3))
    assert failing(at_the_users_point, **point) == ["S"]


def test_a_cold_point_is_skipped():
    assert [record.verdict for record in records(at_the_users_point, T=0.5, mu=(0, 0))] == ["skip"]


@pytest.mark.parametrize("boundary", ["periodic", "open"])
@pytest.mark.parametrize("factor", [0.01, 1e4], ids=["too narrow", "idle"])
def test_a_finite_size_error_of_the_wrong_size(monkeypatch, boundary, factor):
    spoil(monkeypatch, long, "refined", lambda found: (found[0], factor * found[1]))
    assert "C" in failing(predicted_against_exact, boundary=boundary, **PREDICTION)


def test_an_open_chain_without_its_ends(monkeypatch):
    monkeypatch.setattr(OpenChain, "of", lambda model: None)
    spoil(monkeypatch, long, "refined", lambda found: (0 * found[0], found[1]))
    assert len(failing(predicted_against_exact, boundary="open", **PREDICTION)) == len(ALWAYS)
