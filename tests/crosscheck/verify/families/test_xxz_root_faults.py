"""Each check of the XXZ chain's roots fails on a fault that the solver could have."""

import dataclasses
from fractions import Fraction

import pytest

import bae
import nlie
from bae._limits import correlation_pair, derivatives, extrapolate, xxz_fields
from bae._roots.equations import Equations
from crosscheck._verify.families.xxz import both_sides, free_fermions, matrix
from tests.crosscheck.verify.faults import failing, spoil

POINT = {"N": 4, "T": 3, "mu": (0.3, 0)}
NEIGHBOURS = ["⟨S^z S^z⟩", "⟨S^x S^x⟩"]


def test_matrix_sees_a_slightly_wrong_step(monkeypatch):
    factor = 1 + Fraction(1, 10**9)
    spoil(
        monkeypatch, Equations, "with_cos_gamma", lambda e: dataclasses.replace(e, a=e.a * factor)
    )
    assert failing(matrix.xxz_against_matrix, **POINT, delta=2) == ["ln Λ", "Λ₁/Λ₀"]


def test_matrix_sees_spins_that_were_not_turned_back(monkeypatch):
    def turned(pair):
        return pair._replace(mean=pair.mean._replace(value=-pair.mean.value))

    spoil(monkeypatch, correlation_pair, "at_trotter_number", turned)
    assert failing(matrix.xxz_against_matrix, **POINT, delta=-0.5) == ["Λ₁/Λ₀"]


def test_both_sides_see_a_wrong_trotter_limit(monkeypatch):
    shift = Fraction(1, 10**10)
    spoil(monkeypatch, extrapolate, "even_part", lambda L: L._replace(value=L.value + shift))
    assert failing(both_sides.xxz_eigenvalue, **POINT, delta=0.5) == ["ln Λ, N → ∞"]


def test_both_sides_see_a_wrong_anisotropy(monkeypatch):
    honest = nlie.solve
    monkeypatch.setattr(nlie, "solve", lambda *a, delta, **k: honest(*a, delta=delta + 1e-8, **k))
    assert failing(both_sides.xxz_eigenvalue, **POINT, delta=2) == ["ln Λ", "ln Λ, N → ∞"]


@pytest.mark.parametrize(
    ("check", "point", "quantities"),
    [
        (both_sides.xxz_derivatives, {"delta": -0.5}, NEIGHBOURS),
        (free_fermions.xx_against_fermions, {"solver": "bae"}, NEIGHBOURS[:1]),
    ],
)
def test_a_wrong_derivative_by_delta_is_seen(monkeypatch, check, point, quantities):
    def wrong(slope):
        return slope._replace(value=slope.value * (1 + Fraction(1, 10**8)))

    spoil(monkeypatch, derivatives.Neighbourhood, "slope_in_delta", wrong)
    assert failing(check, T=3, h=0.5, **point) == quantities


@pytest.mark.parametrize("solver", [bae, nlie])
def test_free_fermions_see_a_small_interaction(monkeypatch, solver):
    honest = solver.thermodynamics
    monkeypatch.setattr(solver, "thermodynamics", lambda *a, delta: honest(*a, delta=1e-6))
    failed = failing(free_fermions.xx_against_fermions, T=3, h=0.5, solver=solver.__name__)
    assert {"f", "C", "χ", *NEIGHBOURS} <= set(failed)


def test_fields_see_a_gap_taken_too_warm(monkeypatch):
    honest = xxz_fields.spinon_energy
    monkeypatch.setattr(xxz_fields, "spinon_energy", lambda T, *rest: honest(2 * T, *rest))
    assert failing(both_sides.xxz_fields, delta=5) == ["field that closes the gap"]
