"""Each check of fixed filling and of T = 0 fails on a planted fault."""

from dataclasses import replace

import numpy as np
import pytest

import bae
import nlie
from crosscheck._routes.ensembles.legendre import Transform
from crosscheck._verify.families.ensembles import (
    fixed_filling,
    many_states,
    maxwell,
    zero_temperature,
)
from nlie._ground import fermi_sea, measure
from tests.crosscheck.verify.faults import failing, spoil

AT_ZERO_FIELD = {"T": (1e-10, 1e-15, 1e-20), "multiplet": 2, "model": "heisenberg"}


def times(name, factor):
    return lambda result: replace(result, **{name: getattr(result, name) * factor})


def test_a_wrong_response_on_one_side(monkeypatch):
    spoil(monkeypatch, nlie, "thermodynamics", times("dn_dT", 1 + 1e-5))
    assert failing(fixed_filling.sides_agree, T=5, h=0, model="t-J", filling=0.2) == ["C"]


@pytest.mark.parametrize(
    ("check", "point"),
    [
        (fixed_filling.polarised_electrons, {"T": 0.3, "filling": 0.25}),
        (fixed_filling.electrons_of_one_spin, {"T": 0.01, "densities": (0.2, 0, 0.8)}),
    ],
)
def test_the_specific_heat_at_fixed_potential_is_not_that_at_fixed_filling(
    monkeypatch, check, point
):
    spoil(monkeypatch, nlie, "thermodynamics", times("dn_dT", 0))
    assert "C" in failing(check, **point)


def test_a_wide_error_buys_no_pass(monkeypatch):
    def vague(result):
        value, error = result["free_energy"]
        result.put("free_energy", value + 0.1, error + 0.2)
        return result

    spoil(monkeypatch, Transform, "at_fixed_populations", vague)
    assert failing(fixed_filling.polarised_electrons, T=0.3, filling=0.25) == ["f"]


@pytest.mark.parametrize(
    ("change", "relation"),
    [
        (times("dn_dmu", 1 + 1e-5 * np.tri(3, k=-1)), "∂n_β/∂μ_α = ∂n_α/∂μ_β"),
        (times("dn_dT", 1 + 1e-4), "∂n_α/∂T = ∂S/∂μ_α"),
    ],
)
def test_a_wrong_matrix_or_slope(monkeypatch, change, relation):
    spoil(monkeypatch, nlie, "thermodynamics", change)
    assert failing(maxwell.at_fixed_potentials, T=0.5, mu=(0.3, 0, -0.2)) == [relation]


def test_every_relation_at_fixed_filling_can_fail(monkeypatch):
    def wrong(result):
        for name, factor in {"entropy": 1.001, "magnetisation": 1.002, "potentials": 1.003}.items():
            result.values[name] = result.values[name] * factor
        return result

    spoil(monkeypatch, Transform, "at_fixed_populations", wrong)
    assert len(failing(maxwell.at_fixed_filling, T=2, h=1, filling=0.3)) == 7


def test_a_wrong_dressed_charge(monkeypatch):
    spoil(monkeypatch, measure, "response", lambda matrix: matrix * (1 + 1e-4))
    point = {"T": 1e-5, "h": 0.5, "model": "t-J", "filling": 0.7}
    assert failing(zero_temperature.in_a_field, **point) == ["χ", "∂n/∂μ"]
    assert failing(zero_temperature.at_zero_field, **AT_ZERO_FIELD) == ["χ"]


def test_a_fermionic_level_that_scatters(monkeypatch):
    original = fermi_sea.FermiInterval
    monkeypatch.setattr(fermi_sea, "FermiInterval", lambda *a, **_: original(*a, fermionic=False))
    point = {"T": 1e-5, "h": 0.3, "model": "t-J", "chemical_potential": -1}
    assert {"e", "M", "n_3"} <= set(failing(zero_temperature.in_a_field, **point))


def test_logarithms_that_are_not_allowed_for(monkeypatch):
    monkeypatch.setattr(zero_temperature, "_logarithmic_limit", lambda T, chi, r: chi[-1])
    assert failing(zero_temperature.at_zero_field, **AT_ZERO_FIELD) == ["χ"]


def test_a_wrong_critical_field(monkeypatch):
    def last_field_times(factor):
        return lambda result: replace(
            result, fields=(*result.fields[:-1], result.fields[-1] * factor)
        )

    spoil(monkeypatch, nlie, "critical_fields", last_field_times(1 + 1e-10))
    assert failing(many_states.one_state_split_off, q=5) == ["h_{c4}"]
    # Three states stand for five here, which take the roots ten times as long.
    spoil(monkeypatch, bae, "critical_fields", last_field_times(1.02))
    assert failing(many_states.one_spin, q=3, tol=1e-2) == ["h_{c2}"]
