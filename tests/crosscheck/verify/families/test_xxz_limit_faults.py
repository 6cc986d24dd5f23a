"""Each check of the XXZ chain's limits fails on a planted fault."""

from dataclasses import replace

import pytest

import bae
import nlie
from crosscheck._verify.families.xxz import gap, ground_state, ising, luttinger
from nlie._ground import correlations
from nlie._ground.kernels import Kernels
from tests.crosscheck.verify.faults import failing, spoil

CORRELATIONS = ["⟨S^z S^z⟩", "⟨S^x S^x⟩"]


def times(name, factor):
    return lambda result: replace(result, **{name: getattr(result, name) * factor})


def mistake_the_anisotropy(monkeypatch, module, name, change):
    solve = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given, delta: solve(*given, delta=change(delta)))


def test_a_ground_state_energy_wrong_in_the_twelfth_digit(monkeypatch):
    spoil(monkeypatch, nlie, "ground_state", times("energy", 1 + 1e-12))
    assert failing(ground_state.rational_values) == ["e at Δ = 1/2, T = 0"]


def test_a_cold_energy_wrong_in_the_tenth_digit(monkeypatch):
    spoil(monkeypatch, nlie, "thermodynamics", times("energy", 1 + 1e-10))
    assert failing(ground_state.rational_values) == ["e at Δ = 1/2, T → 0"]


def test_roots_that_move_wrongly_with_the_anisotropy(monkeypatch):
    spoil(monkeypatch, correlations, "_phase_rate", lambda rate: rate * (1 + 1e-6))
    assert failing(ground_state.cold_in_a_field, delta=2, h=1.5) == CORRELATIONS


def test_a_ground_state_at_another_anisotropy(monkeypatch):
    mistake_the_anisotropy(monkeypatch, nlie, "ground_state", lambda delta: delta + 1e-6)
    assert len(failing(ground_state.cold_in_a_field, delta=0.5, h=0.4)) == 6
    failed = failing(luttinger.luttinger_liquid, delta=0.5, T=1e-5)
    assert failed == ["C/T at T = 0, h → 0", "χ at T = 0, h → 0"]


@pytest.mark.parametrize(("name", "quantity"), [("specific_heat", "C/T"), ("susceptibility", "χ")])
def test_a_wrong_velocity_or_luttinger_parameter(monkeypatch, name, quantity):
    spoil(monkeypatch, nlie, "thermodynamics", times(name, 1 + 1e-7))
    assert failing(luttinger.luttinger_liquid, delta=0.5, T=1e-5) == [quantity]


def test_a_curve_that_does_not_hold_the_entropy(monkeypatch):
    spoil(monkeypatch, nlie, "thermodynamics", times("specific_heat", 1 + 1e-6))
    assert failing(luttinger.entropy_under_the_curve, delta=2)


def test_a_plateau_summed_over_too_few_periods(monkeypatch):
    monkeypatch.setattr(Kernels, "_periods", 4)
    assert failing(gap.phase_boundaries, delta_up_to=4) == ["h_{gap}"]


def test_fields_at_another_anisotropy(monkeypatch):
    mistake_the_anisotropy(monkeypatch, nlie, "critical_fields", lambda delta: delta - 1e-12)
    assert failing(gap.phase_boundaries, delta_up_to=4) == ["h_{gap}", "h_{c1}"]


def test_a_thermal_gap_wrong_in_the_fifth_digit(monkeypatch):
    mistake_the_anisotropy(monkeypatch, nlie, "thermodynamics", lambda delta: delta + 1e-5)
    assert failing(gap.activated_susceptibility, delta=2, T=0.016)


@pytest.mark.parametrize(("module", "solver"), [(nlie, "NLIE"), (bae, "roots")])
def test_a_wrong_ising_coupling(monkeypatch, module, solver):
    mistake_the_anisotropy(monkeypatch, module, "thermodynamics", lambda delta: delta * (1 - 1e-7))
    assert len(failing(ising.ising_limit, sign=-1, T=1, h=0.2, solver=solver)) == 4
