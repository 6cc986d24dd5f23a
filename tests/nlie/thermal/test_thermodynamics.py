import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import nlie
from nlie._thermal.point import Point
from nlie._thermal.quantities import Estimate
from tests.reference import REFERENCE

NAMES = ("free_energy", "energy", "entropy", "specific_heat", "magnetisation", "susceptibility")
SPINS = (0.5, 0.5, -0.5, -0.5)
THREE_HALVES = (1.5, 0.5, -0.5, -1.5)


def assert_within_errors(one, other, index=...):
    for name in (*NAMES, "densities"):
        allowed = np.asarray(getattr(one.errors, name))[index] + getattr(other.errors, name)
        difference = np.asarray(getattr(one, name))[index] - getattr(other, name)
        assert np.all(abs(difference) <= allowed), name


@pytest.mark.parametrize("row", REFERENCE["thermodynamics"])
def test_reference_values(row):
    found = nlie.thermodynamics(row["T"], row["h"], row["moments"])
    for name in NAMES:
        known_to = 1e-11 if name == "free_energy" else 1e-8
        assert getattr(found, name) == pytest.approx(row[name], abs=known_to)
        assert getattr(found.errors, name) <= 1e-9 * max(1, abs(row[name]))


@pytest.mark.parametrize("row", REFERENCE["zero_field"])
def test_zero_field_reference_values(row):
    found = nlie.thermodynamics(row["T"], row["h"], row["moments"])
    assert found.susceptibility == pytest.approx(row["susceptibility"], abs=1e-6)
    assert found.errors.susceptibility < 1e-6
    assert max(found.errors.entropy, found.errors.specific_heat) < 1e-6 * row["T"]


def test_cold_field_meets_the_ground_state():
    """Each Fermi sea adds π/3v to C/T; the corrections are of relative order T²."""
    found = nlie.thermodynamics(1e-4, 0.6, THREE_HALVES)
    ground = nlie.ground_state([0.6 * moment for moment in THREE_HALVES])
    slope = sum(math.pi / (3 * v) for v in ground.velocities[:2])
    assert found.specific_heat / 1e-4 == pytest.approx(slope, rel=1e-6)
    assert found.free_energy == pytest.approx(ground.energy - slope * 1e-8 / 2, abs=1e-11)
    assert found.densities == pytest.approx(ground.densities, abs=1e-7)


@pytest.mark.parametrize(("T", "gap"), [(1e-3, 0.02), (1e-4, 0.0015), (1e-6, 1.8e-5)])
def test_a_narrow_peak_across_a_gap_is_not_missed(T, gap):
    """Dilute magnons, of energy gap + 4·sin²(k/2), form an ideal gas."""

    def weight(k):
        ratio = (gap + 4 * math.sin(k / 2) ** 2) / T
        return ratio**2 * math.exp(-ratio) / math.pi

    expected = quad(weight, 0, 10 * math.sqrt(T), epsabs=0)[0]
    found = nlie.thermodynamics(T, 4 + gap, (0.5, -0.5))
    assert abs(found.specific_heat - expected) <= found.errors.specific_heat + 1e-5 * expected
    assert found.errors.specific_heat < 1e-2 * expected


@pytest.mark.parametrize("moments", [THREE_HALVES, (1, 0, 0, -1)])
def test_gapped_phase_has_no_negative_entropy(moments):
    found = nlie.thermodynamics([1e-4, 1e-3, 1e-2], 5, moments)
    for values in (found.entropy, found.specific_heat, found.susceptibility):
        assert np.all((values >= 0) & (values < 1e-9))


@pytest.mark.parametrize("name", ["entropy", "specific_heat", "susceptibility", "densities"])
def test_an_impossible_value_is_refused_and_not_clipped(monkeypatch, name):
    honest = Point._estimates

    def shifted(*arguments):
        estimates = honest(*arguments)
        value, error = estimates[name]
        return estimates | {name: Estimate(value - 1, error)}

    monkeypatch.setattr(Point, "_estimates", shifted)
    with pytest.raises(nlie.ConvergenceError, match=f"{name} = .* impossible"):
        nlie.thermodynamics(1e-2, 5, THREE_HALVES)


@given(
    st.floats(0.05, 50),
    st.floats(-5, 5),
    st.lists(st.tuples(st.floats(-2, 2), st.floats(-3, 3)), min_size=2, max_size=4),
)
def test_identities_and_error_estimates(T, h, states):
    moments, mu = zip(*states, strict=True)
    found = nlie.thermodynamics(T, h, moments, mu)
    errors = found.errors
    assert abs(found.densities.sum() - 1) <= errors.densities.sum()
    allowed = errors.free_energy + errors.energy + T * errors.entropy
    assert abs(found.free_energy - found.energy + T * found.entropy) <= allowed
    assert_within_errors(found, nlie.thermodynamics(T, h, moments, mu, tol=1e-4))


def test_arrays_broadcast_and_agree_with_single_points():
    T, h = np.array([0.5, 2.0, 0.5])[:, None], np.array([0.3, -0.2, 0.1, 0.0, 0.2, 0.25, 0.35])
    calls = []
    grid = nlie.thermodynamics(T, h, (1, 0, -1), progress=lambda *done: calls.append(done))
    assert grid.entropy.shape == grid.T.shape == (3, 7)
    assert grid.densities.shape == grid.errors.densities.shape == (3, 7, 3)
    assert calls == [(done, 21) for done in range(1, 22)]
    for i, j in np.ndindex(3, 7):
        assert_within_errors(grid, nlie.thermodynamics(T[i, 0], h[j], (1, 0, -1)), (i, j))


def test_a_curve_needs_under_half_the_iterations(monkeypatch):
    original, count = nlie._paper.convolution.PaperConvolution.__call__, []
    monkeypatch.setattr(
        nlie._paper.convolution.PaperConvolution,
        "__call__",
        lambda *a: count.append(1) or original(*a),
    )
    nlie.thermodynamics(1.0, 0.5, THREE_HALVES)
    alone = len(count)
    nlie.thermodynamics(np.linspace(0.8, 1.2, 40), 0.5, THREE_HALVES)
    assert len(count) - alone < 40 * alone / 2


def test_a_large_common_offset_costs_no_digits():
    plain = nlie.thermodynamics(0.1, 0.3, THREE_HALVES)
    offset = nlie.thermodynamics(0.1, 0.3, THREE_HALVES, [1e9] * 4)
    assert offset.specific_heat == plain.specific_heat
    assert offset.free_energy == pytest.approx(plain.free_energy - 1e9, abs=1e-6)


def test_no_points_and_no_moments():
    assert nlie.thermodynamics([], 0, SPINS).densities.shape == (0, 4)
    found = nlie.thermodynamics(1, 2, (0.7, 0.7))
    assert (found.magnetisation, found.susceptibility) == (0.7, 0)


def test_spin_orbital_moments():
    assert nlie.spin_orbital(1, 0) == SPINS
    assert nlie.spin_orbital(1, 2) == (1.5, -0.5, 0.5, -1.5)


@pytest.mark.parametrize(
    ("T", "h", "mu", "message"),
    [
        ([1, -1], 0, None, "T must be positive"),
        (1, [0, math.nan], None, "h must be a finite"),
        (1, 1j, None, "h must be a finite"),
        ([1, 2], [0, 1, 2], None, "broadcast"),
        (np.ones((2000, 1)), np.zeros(2000), None, "at most"),
        (1, 1e13, None, "within"),
        (1, 0, (0, 0), "4 entries"),
    ],
)
def test_bad_input_names_its_cause(T, h, mu, message):
    with pytest.raises(ValueError, match=message):
        nlie.thermodynamics(T, h, SPINS, mu)
