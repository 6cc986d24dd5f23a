"""The critical fields of the XXZ chain."""

import math
from fractions import Fraction

import pytest

import bae

SPIN = (0.5, -0.5)


def gap(delta):
    """Des Cloizeaux and Gaudin's sum, for the bond term 2·S·S."""
    eta = math.acosh(delta)
    return 2 * math.sinh(eta) * math.fsum((-1) ** n / math.cosh(n * eta) for n in range(-60, 61))


@pytest.mark.parametrize(("delta", "tol"), [(1.5, 0.1), (2, None), (3, 1e-2), (20, 1e-6)])
def test_the_gap_closes_within_the_error(delta, tol):
    found = bae.critical_fields(SPIN, delta=delta, tol=tol)
    assert (found.closes_gap, found.levels) == ((False, True), (1, 1))
    assert abs(found.fields[1] - gap(delta)) <= found.errors[1] <= (tol or 2e-4) * found.fields[1]
    assert found.finite_T_fields[1][-1] == found.fields[1]


@pytest.mark.parametrize("delta", [-0.5, 2])
def test_magnons_above_saturation_cost_the_excess_field(delta):
    """Their density falls by exp(−ΔE/T) between two temperatures, times √T for the band."""
    (h, *_) = bae.critical_fields(SPIN, delta=delta, tol=0.1).fields
    warm, cold = bae.thermodynamics([0.5, 0.25], h + 3, SPIN, delta=delta, tol=1e-8).densities[:, 1]
    assert math.log(warm / cold / math.sqrt(2)) / 2 == pytest.approx(3, abs=0.02)


@pytest.mark.parametrize(
    ("moments", "mu", "delta", "fields"),
    [
        (SPIN, None, 1, (4,)),
        (SPIN, None, -1, (0,)),
        (SPIN, (0, 1), -3, (1,)),
        (SPIN, (1, 0), -3, ()),
        ((0, 3), (5, 0), 0, (Fraction(7, 3), 1)),
        ((1, 0), ("2.1", 0), "0.05", (0,)),
        ((1, 0), (2, 0), "1e-5", (Fraction(2, 10**5),)),
        ((1, 1), None, 0.5, (math.inf,)),
        ((1, 1), (1, 0), 0.5, ()),
        ((1, 0), (0, 9), 3, (17, 9 + gap(3), 9 - gap(3), 1)),
        ((1, 0), (0, "1000.1"), -1, (Fraction("1000.1"),)),
    ],
)
def test_fields_along_any_line(moments, mu, delta, fields):
    found = bae.critical_fields(moments, mu, delta=delta)
    for field, error, exact in zip(found.fields, found.errors, fields, strict=True):
        assert field == exact or abs(Fraction(field) - Fraction(exact)) <= error < 1e-3


def test_a_gap_too_small_to_resolve_is_refused():
    with pytest.raises(bae.RangeError, match="gap is too small"):
        bae.critical_fields(SPIN, delta=1 + 1e-9)


def test_running_out_of_temperatures_raises(monkeypatch):
    monkeypatch.setattr("bae._limits.xxz_fields._BETAS", (8,))
    with pytest.raises(bae.ConvergenceError, match="raise tol"):
        bae.critical_fields(SPIN, delta=2)
