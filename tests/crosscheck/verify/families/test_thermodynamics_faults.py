"""Each check of the thermodynamics fails when a fault is planted in what it measures."""

import io
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

import nlie
from crosscheck._core.style import figure_bytes
from crosscheck._models.quantities import ALWAYS
from crosscheck._verify.families.thermodynamics import derivatives as _thermodynamics
from crosscheck._verify.families.thermodynamics import landmarks as _landmarks
from crosscheck._verify.families.thermodynamics import low_temperature as _low_temperature
from crosscheck._verify.families.thermodynamics import paper_curves as _paper_figures
from crosscheck._verify.family import Case
from crosscheck._verify.runner import run_case

HALF = (0.5, -0.5)


def verdicts(check, **point):
    records = run_case(_thermodynamics.THERMODYNAMICS, Case(check, point))
    assert all(record.left is not None for record in records), records[-1].note
    return {record.quantity: record.verdict for record in records}


@pytest.fixture
def plant(monkeypatch):
    """plant(name, fault) passes that quantity of the NLIE through fault(values, T)."""
    honest = nlie.thermodynamics

    def planted(name, fault):
        def faulty(*arguments, **options):
            result = honest(*arguments, **options)
            return replace(result, **{name: fault(getattr(result, name), result.T)})

        monkeypatch.setattr(nlie, "thermodynamics", faulty)

    return planted


@pytest.mark.parametrize("name", ALWAYS)
def test_a_slip_of_1e_9_in_one_quantity_fails_that_one(plant, name):
    plant(name, lambda values, T: values + 1e-9)
    found = verdicts(_thermodynamics.derivatives_against_roots, T=1, h=0.5, moments=HALF)
    index = ALWAYS.index(name)
    assert list(found.values()) == ["fail" if i == index else "pass" for i in range(7)]


def test_a_large_error_bar_cannot_buy_a_pass(plant):
    plant("errors", lambda errors, T: replace(errors, entropy=1e-3))
    found = verdicts(_thermodynamics.derivatives_against_roots, T=1, h=0.5, moments=HALF)
    assert found["S"] == "fail"


@pytest.mark.parametrize(
    ("name", "fault", "quantity"),
    [
        ("entropy", lambda S, T: S * 1.0001, "S/T at T → 0"),
        ("specific_heat", lambda C, T: C * 1.0001, "C/T at T → 0"),
        ("susceptibility", lambda chi, T: chi * 1.003, "χ at T → 0"),
        ("susceptibility", lambda chi, T: chi * 0.97, "χ at T = 10⁻¹⁰, above χ(0)"),
        ("susceptibility", lambda chi, T: 2 * chi - 0.5 / np.pi**2, "d[χ(0)/(χ − χ(0))]/d ln β"),
    ],
)
def test_zero_field_limits(plant, name, fault, quantity):
    plant(name, fault)
    assert verdicts(_low_temperature.zero_field_limits, moments=HALF)[quantity] == "fail"


def test_values_that_do_not_converge_have_no_limit():
    with pytest.raises(ArithmeticError, match="do not fall"):
        _low_temperature._limit_of_three([2.1, 2.2, 2.3], 3)


def test_polarised_spins_below_the_critical_field():
    """The fault is the wrong phase: at h = 0 the slope is 2."""
    assert set(verdicts(_low_temperature.polarised_spins, h=0).values()) == {"fail"}


def test_critical_divergence_at_a_misplaced_field(monkeypatch):
    misplaced = replace(nlie.critical_fields(HALF), fields=(3.9999,))
    monkeypatch.setattr(nlie, "critical_fields", lambda moments: misplaced)
    found = verdicts(_low_temperature.critical_divergence, moments=HALF, field=1)
    assert list(found.values()) == ["fail"]


@pytest.mark.parametrize(
    ("fault", "expected"),
    [(lambda M, T: M - 1e-7, ["fail", "pass"]), (lambda M, T: 0 * M + 0.5, ["pass", "fail"])],
)
def test_saturation(plant, fault, expected):
    plant("magnetisation", fault)
    assert list(verdicts(_low_temperature.saturation, moments=HALF, T=0.01).values()) == expected


def test_hot_entropy_sees_the_second_order(plant):
    plant("entropy", lambda S, T: np.log(2))
    assert verdicts(_landmarks.hot_entropy, T=1e4, h=1, moments=HALF) == {"S, near ln q": "fail"}


@pytest.mark.parametrize("name", ["susceptibility", "specific_heat"])
def test_heisenberg_maximum(plant, name):
    plant(name, lambda values, T: values * T**1e-4)
    assert set(verdicts(_landmarks.heisenberg_maximum, quantity=name).values()) == {"fail"}


@pytest.mark.parametrize(
    ("check", "point"),
    [
        (_paper_figures.curves_in_a_field, {"g_tau": 0, "h": "h_c1"}),
        (_paper_figures.susceptibility_to_the_coldest, {"g_tau": 0}),
    ],
)
def test_a_curve_that_misses_the_bethe_points_fails_and_is_drawn(plant, monkeypatch, check, point):
    # Two states make this quick, and take the same path.
    monkeypatch.setattr(nlie, "spin_orbital", lambda g_s, g_tau: HALF)
    plant("susceptibility", lambda chi, T: chi + 1e-8)
    family = _paper_figures.PAPER_FIGURES
    (record,) = run_case(family, Case(check, point))
    assert (record.verdict, record.quantity[0]) == ("fail", "χ")
    (plot,) = family.exhibits([record])
    assert "χ" in PdfReader(io.BytesIO(figure_bytes(plot.figure))).pages[0].extract_text()


def test_a_nan_on_a_curve_is_not_hidden_by_the_values_that_agree(plant, monkeypatch):
    monkeypatch.setattr(nlie, "spin_orbital", lambda g_s, g_tau: HALF)
    plant("susceptibility", lambda chi, T: chi * np.nan)
    assert list(verdicts(_paper_figures.curves_in_a_field, g_tau=0, h=0).values()) == ["fail"]
