"""Complete traces against the levels of the same chains, and the points that are given to them."""

import numpy as np
import pytest

import crosscheck
from crosscheck import direct
from crosscheck._routes import finite
from crosscheck._routes.finite import short
from crosscheck.direct import _chain, _trace


def xxz(sites=10, delta=0.5, **options):
    return crosscheck.model("xxz", delta=delta, sites=sites, boundary="open", **options)


def misfit(model, T, h, ceiling=1e-10):
    """The largest deviation from the levels' averages, in units of the traces' own error."""
    T, h = (each.ravel().astype(float) for each in np.meshgrid(T, h))
    arguments = short.chain_of(model, model.sites), T, h, model.moments, model.mu
    exact, (values, errors) = direct.averages(*arguments), direct.traces(*arguments)
    assert values.keys() == exact.values.keys()
    assert all(each.max() < ceiling for each in errors.values())
    with np.errstate(all="ignore"):
        ratios = (
            np.where(value == exact.values[name], 0, abs(value - exact.values[name]) / errors[name])
            for name, value in values.items()
        )
        return np.max([each.max() for each in ratios])


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"sites": 11, "J": -0.7, "delta": 3},
        {"J": 2, "delta": -1},
        {"delta": 0},
        {"delta": 20},
        {"delta": -20},
        {"sites": 12, "densities": (0.5, 0.5)},
        {"densities": (0.3, 0.7), "J": -1},
        {"densities": (1, 0)},
    ],
)
def test_traces_give_the_averages_over_the_levels(options):
    model = xxz(**options)
    T = abs(model.J) * max(1, abs(model.delta)) * np.array([0.05, 0.2, 2, np.inf])
    assert misfit(model, T, [0, 0.3, -1.4, 30]) < 1
    assert misfit(model, 3000, 0.3, ceiling=1e-9) < 1  # alone, and so with the fewest moments


def test_a_tiny_unit_of_energy_does_not_underflow():
    assert misfit(xxz(6, J=1e-200), 1e-200, 0, ceiling=1e190) < 1


def test_the_error_covers_a_series_that_is_cut_short(monkeypatch):
    monkeypatch.setattr(_trace, "_TAIL", 1e-5)
    assert 1e-4 < misfit(xxz(), 0.2, [0, 0.5], ceiling=1e-2) < 1


def test_the_error_covers_the_rounding_of_the_moments(monkeypatch):
    """It shows only where the rows far outnumber the states that are occupied."""
    monkeypatch.setattr(_trace, "_TAIL", 1e-20)
    monkeypatch.setattr(_trace, "_ENERGIES", 0)
    assert misfit(xxz(densities=(0.5, 0.5)), 0.2, 0) < 1
    monkeypatch.setattr(_trace, "_MOMENTS", 0)
    assert misfit(xxz(densities=(0.5, 0.5)), 0.2, 0) > 1


def test_the_error_covers_the_rounding_of_a_strong_field(monkeypatch):
    assert misfit(xxz(densities=(0.6, 0.4)), 0.3, 1e6 / 3, ceiling=1e-6) < 1
    monkeypatch.setattr(_trace, "_ENERGIES", 0)
    assert misfit(xxz(densities=(0.6, 0.4)), 0.3, 1e6 / 3) > 1


@pytest.fixture
def asked(monkeypatch, without_ends):
    """Ten sites are too many for their levels. This lists the temperatures that are traced."""
    monkeypatch.setattr(_chain, "_LONGEST_OPEN_ANISOTROPIC", 8)
    monkeypatch.setattr(short, "_traced_down_to", {})
    temperatures, honest = [], direct.traces

    def traces(chain, T, *others):
        temperatures.extend(T.tolist())
        return honest(chain, T, *others)

    monkeypatch.setattr(direct, "traces", traces)
    return temperatures


def test_only_the_points_that_gain_are_traced(request):
    T = [0, 0.04, 0.05, 0.5, 100]
    exact = crosscheck.sweep(T, 0.2, xxz())
    asked = request.getfixturevalue("asked")
    found = crosscheck.sweep(T, 0.2, xxz())
    assert sorted(asked) == [0.05, 0.5]
    for name in ("energy", "specific_heat", "szsz"):
        error = getattr(found.errors, name)
        assert np.all(abs(getattr(found, name) - getattr(exact, name)) <= error + 1e-13)
        assert error[1] > 1e-6 and error[2:4].max() < 1e-11


def test_a_sector_is_traced_unless_it_is_too_cold(asked):
    found = crosscheck.sweep([0.07, 0.075, np.inf], 0, xxz(delta=1.5, densities=(0.5, 0.5)))
    assert sorted(asked) == [0.075, np.inf]
    assert found.entropy[2] == pytest.approx(np.log(252) / 10, abs=1e-13)
    assert found.free_energy[2] == -np.inf
    (failure,) = found.failures
    assert "T ≥ 0.075" in str(failure)


def test_longer_chains_and_rings_are_not_traced():
    ring = crosscheck.model("xxz", delta=0.5, sites=18)
    coldest = [finite.coldest_trace(each) for each in (xxz(16), xxz(17), xxz(18), xxz(19), ring)]
    np.testing.assert_equal(coldest, [np.nan, 0.05, 0.05, np.nan, np.nan])


def test_kept_moments_serve_a_warmer_point_alike(monkeypatch):
    arguments = short.chain_of(xxz(), 10), np.ones(1), np.zeros(1), (0.5, -0.5), (0, 0)
    monkeypatch.setattr(_trace, "_kept", {})
    first = direct.traces(*arguments)
    assert misfit(xxz(), 0.1, 0) < 1
    monkeypatch.setattr(_trace.sparse, "eye_array", None)  # no new moments
    np.testing.assert_equal(direct.traces(*arguments), first)


def test_a_search_uses_only_the_traces_that_are_there(asked):
    with short.without_new_traces():
        assert "finite-size" in crosscheck.sweep(0.5, 0, xxz()).route
    crosscheck.sweep(0.5, 0, xxz())
    with short.without_new_traces():
        crosscheck.sweep([0.4, 0.6], 0, xxz())
    assert asked == [0.5, 0.6]


def test_the_search_for_a_slip_traces_nothing(asked):
    """Its guesses that this ring is open come before the one that fits."""
    ring = crosscheck.model("xxz", delta=0.5, sites=10)
    energy = crosscheck.sweep([1, 2], 0, crosscheck.model("xxz", delta=-0.5, sites=10)).energy
    assert crosscheck.compare([1, 2], 0, ring, energy=energy).slips
    assert not asked
