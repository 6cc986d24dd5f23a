"""Each term of the error estimates, at a point where the true error needs it."""

import math
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest

import nlie
from nlie._ground import fermi_points, populations
from nlie._ground.response import response, velocities
from tests.nlie.ground.test_xxz import zero_field_energy

SPIN = (0.5, -0.5)


def assert_encloses(state, other, *names):
    for name in names:
        distance = abs(np.subtract(getattr(state, name), getattr(other, name)))
        assert np.all(distance <= getattr(state.errors, name)), name


def plateau(delta):
    eta = mp.acosh(delta)
    return 2 * mp.sinh(eta) * mp.pi / eta * mp.jtheta(2, 0, mp.exp(-(mp.pi**2) / eta)) ** 2


@pytest.mark.parametrize("h", [0, 1e-27, 3e-21, 1e-12, 1, 2 - 1e-6, 2 - 1e-11, 2 - 1e-14])
def test_the_xx_chain_from_a_distant_fermi_point_to_an_empty_band(h):
    state = nlie.ground_state([h, 0], delta=0)
    with mp.workdps(40):
        k = mp.acos(mp.mpf(h) / 2)
        hop, n, v = mp.sin(k) / mp.pi, k / mp.pi, 2 * mp.sin(k)
        assert abs(state.energy + 2 * hop + h * (1 - n)) <= state.error
        assert abs(state.densities[0] - (1 - n)) <= state.errors.densities[0]
        assert abs(state.densities[1] - n) <= state.errors.densities[1]
        assert abs(state.velocities[0] - v) <= state.errors.velocities[0]
        assert abs(state.dn_dmu[0][0] - 1 / (mp.pi * v)) <= state.errors.dn_dmu[0][0]
        assert abs(state.sxsx + hop / 2) <= state.errors.sxsx


def test_the_slope_at_a_very_distant_fermi_point():
    """The rounding scatters here, and both coarser solutions happen to lie close."""
    gap = 8e-8
    state = nlie.ground_state([2 * gap, gap, 0], grading=[1, 1, -1])
    finer = fermi_points.SeaSolver().fill([gap, gap], 24, graded=True)
    speeds = velocities(finer, [gap, gap])
    assert np.all(abs(state.velocities - speeds) <= state.errors.velocities)
    assert np.all(abs(state.dn_dmu - response(finer, speeds)) <= state.errors.dn_dmu)


def test_the_rounding_that_all_solutions_share():
    state, spins = nlie.ground_state([0] * 7), nlie.ground_state([0, 0], delta=-1 + 2.0**-17)
    with mp.workdps(34):
        exact = 1 - 2 * (mp.digamma(1) - mp.digamma(1 / mp.mpf(7))) / 7
        assert abs(state.energy - exact) <= state.error
        step = mp.mpf(1e-15)
        low, high = (zero_field_energy(spins.delta + sign * step) for sign in (-1, 1))
        assert abs(spins.szsz - ((high - low) / (4 * step) - 0.25)) <= spins.errors.szsz


def test_the_energy_is_rounded_with_the_potential_and_the_bond():
    state = nlie.ground_state([1e9, 0], delta=0.1)
    assert 0 < abs(Fraction(state.energy) + 10**9 - Fraction(0.1)) <= state.error
    # A band whose bottom lies t below zero lowers the energy by (2/3π)·t^(3/2).
    state = nlie.ground_state([1, -3 + 2.0**-40])
    assert abs(state.energy + 2 / (3 * math.pi) * 2.0**-60) <= state.error


@pytest.mark.parametrize("delta", [1.0028, 1.003, 1.0035, 1.004])
def test_the_end_of_a_narrow_plateau_is_a_boundary(delta):
    with mp.workdps(30):
        assert nlie.ground_state([float(plateau(delta)), 0], delta=delta).on_boundary


def test_a_search_that_stops_short_of_the_densities(monkeypatch):
    exact = nlie.ground_state(densities=[0.7, 0.3], delta=3)
    monkeypatch.setattr(populations, "_EQUAL", 1e-4)
    state = nlie.ground_state(densities=[0.7, 0.3], delta=3)
    assert abs(state.szsz - exact.szsz) > 1e-10
    assert_encloses(state, exact, "densities", "szsz", "sxsx")
    state = nlie.ground_state([0, 0, 0], grading=[1, 1, -1], filling=0.6)
    assert 1e-10 < abs(state.densities[2] - 0.4) <= state.errors.densities[2]


def test_a_gap_solved_as_zero(monkeypatch):
    """The smallest gap is raised, so that the true solution can be had."""
    mu = [0.3, 1e-7, 0]
    exact = nlie.ground_state(mu)
    monkeypatch.setattr(fermi_points, "SMALLEST_GAP", 2e-7)
    state = nlie.ground_state(mu)
    assert state.fermi_points[1] == math.inf
    assert_encloses(state, exact, "fermi_points", "velocities", "dn_dmu")


def test_a_gap_solved_as_zero_beyond_a_still_narrower_plateau():
    state = nlie.ground_state([1e-40, 0], delta=1.0001)
    assert abs(state.dn_dmu[0][0] - 0.05) <= state.errors.dn_dmu[0][0]


def test_a_bosonic_state_solved_as_empty():
    state, exact = (nlie.ground_state([3.99, gap, 0], grading=[1, 1, -1]) for gap in (9e-13, 1e-12))
    assert_encloses(state, exact, "densities")
    x = np.array([0, 1, 1e9])
    distance = abs(state.dressed_energies[0](x) - exact.dressed_energies[0](x)).max()
    assert distance <= state.errors.dressed_energies[0]


@pytest.mark.parametrize("delta", [None, -2, 1.5])
def test_a_field_is_rounded(delta):
    result = nlie.critical_fields([0, 3], [1e6 + 0.25, 0], delta=delta)
    with mp.workdps(30):
        gaps = {None: [4, -4], -2: [0], 1.5: [5, plateau(1.5), -plateau(1.5), -5]}[delta]
        for h, error, gap in zip(result.fields, result.errors, gaps, strict=True):
            assert abs(h - (mp.mpf(1e6 + 0.25) + gap) / 3) <= error < 1e-9


def test_the_field_of_a_second_level_is_rounded():
    result = nlie.critical_fields([0, 0, -3], [0, 0, 1e6])
    with mp.workdps(30):
        exact = (1e6 + 2 * mp.log(2)) / 3
        assert abs(result.fields[0] - exact) <= result.errors[0] < 1e-9


@pytest.mark.parametrize("delta", [1.00003, 1.00004, 1.00005, 1.0000238])
def test_the_rounding_of_an_exponentially_small_gap(delta):
    result = nlie.critical_fields(SPIN, delta=delta)
    with mp.workdps(30):
        assert abs(result.fields[1] - plateau(delta)) <= result.errors[1]


@pytest.mark.parametrize("rate", [1, 2.0**-20])
def test_a_field_at_which_the_potentials_graze_a_boundary(rate):
    """The third state empties at 2 ln 2 below the other two, and the fourth only sets the speed."""
    result = nlie.critical_fields([0, 0, -rate, -1], [0, 0, rate - 2 * math.log(2), -9])
    with mp.workdps(30):
        exact = (2 * mp.log(2) + (rate - 2 * math.log(2))) / rate
        assert abs(result.fields[0] - exact) <= result.errors[0] < 1e-12 / rate
