"""Each term of the routes' own errors, at a point where it is what covers the true error."""

import math
from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest

import bae
import nlie
from crosscheck import Model, direct, model, sweep
from crosscheck._models.quantities import ALWAYS
from crosscheck._routes.ensembles.ensemble import Ensemble, Estimate
from crosscheck._routes.ensembles.legendre import Transform
from crosscheck._routes.results import Results
from crosscheck._routes.unit_chain import UnitChain
from crosscheck.direct import _averages, _chain


def assert_covers(found, name, exact, *index):
    """The value is off, and by no more than its error."""
    value, error = (getattr(each, name)[index] for each in (found, found.errors))
    assert 0 < abs(Fraction(float(value)) - exact) <= error, name


def test_the_rounding_of_the_unit_of_energy():
    found = sweep(1, 0, model("xxz", J=0.7, delta=0.3, densities=(1, 0)))
    assert_covers(found, "energy", Fraction(0.7) * Fraction(0.3) / 4)


def test_the_rounding_of_potentials_that_cancel_at_infinite_temperature():
    found = sweep(math.inf, 0, model("su5", mu=LARGE))
    assert_covers(found, "energy", (1 - sum(map(Fraction, LARGE))) / 5)


def test_the_rounding_of_the_constant_in_the_energy():
    small = Results.of("", {"energy": [2e-17]}, {"energy": 0})
    found = UnitChain.of(model("heisenberg")).restored(small)
    assert found.values["energy"] == -0.25 and found.errors["energy"] > 1e-17


LARGE, FIFTHS = (1e6 + 0.1, 0.3, -1e6, 0.7, 0.11), (0.2,) * 5


@pytest.mark.parametrize("sites", [None, 5])
def test_the_rounding_of_the_terms_that_fixed_densities_add(sites):
    plain = sweep(0, 0, model("su5", densities=FIFTHS, sites=sites))
    found = sweep(0, 0, model(moments=LARGE, mu=LARGE, densities=FIFTHS, sites=sites))
    mean = sum(map(Fraction, LARGE)) / 5
    assert_covers(found, "energy", Fraction(float(plain.energy)) - mean)
    assert_covers(found, "magnetisation", mean)


@pytest.mark.parametrize("T", [0, math.inf])
def test_the_rounding_of_the_potentials_in_a_field(T):
    h = 1e8 + 0.3
    found = sweep(T, h, model(moments=(0.1, 0), mu=(-1e7, 0), densities=(0.5, 0.5)))
    assert_covers(found, "potentials", 10**7 - Fraction(h) * Fraction(0.1), 0)


def test_the_error_of_a_potential_includes_that_of_the_one_at_zero():
    ensemble = Ensemble(model("su2", densities=(0.3, 0.7)))
    found = ensemble.single_state(0)
    found.put("densities", ensemble.shares, np.zeros(2))
    found.put("potentials", np.array([0.0, 1.0]), np.array([0, 1e-3]))
    assert ensemble.reported(found, 0).errors["potentials"][0] >= 1e-3


@pytest.mark.parametrize("options", [{"name": "spin-1/2"}, {"name": "xxz", "delta": 0.5}])
def test_the_rounding_of_a_large_common_potential_at_zero_temperature(options):
    exact = sweep(0, 0.7, model(**options))
    found = sweep(0, 0.7, model(**options, mu=(1e8, 1e8)))
    for name in ("magnetisation", "susceptibility", *(["szsz"] * ("delta" in options))):
        assert_covers(found, name, Fraction(float(getattr(exact, name))))


def test_the_rounding_of_a_field_that_cancels_a_potential_at_zero_temperature():
    h = 1e8 + 0.3
    found = sweep(0, h, model(moments=(0.1, 0), mu=(-1e7, -9)))
    assert_covers(found, "energy", 1 + 10**7 - Fraction(h) * Fraction(0.1))


def test_the_rounding_of_a_correlation_length(monkeypatch):
    third, none = mpmath.mpf(1) / 3, SimpleNamespace(length=0, wave_number=0)
    decay = SimpleNamespace(length=third, wave_number=mpmath.mpf(0), errors=none)
    monkeypatch.setattr(bae, "correlation", lambda *_, **__: decay)
    found = sweep(1, 0, model("xxz", delta=0.5, J=-1), correlation=(1, 2))
    assert_covers(found, "correlation_length", Fraction(1, 3))
    assert_covers(found, "wave_number", Fraction("3.14159265358979323846"))


def test_the_error_of_interpolated_points_is_what_covers_them(monkeypatch):
    """The solver is exact to rounding here, so all the error is the polynomials'."""

    def thermodynamics(T, *_, **__):
        values = {name: np.exp(-1 / T) for name in ALWAYS} | {"densities": np.c_[T, T] / 9}
        errors = SimpleNamespace(**{name: 0 * each for name, each in values.items()})
        return SimpleNamespace(**values, errors=errors)

    monkeypatch.setattr(nlie, "thermodynamics", thermodynamics)
    T = np.geomspace(0.01, 8, 3000)
    found = sweep(T, 0, "spin-1/2")
    assert found.interpolated > 2800
    for name, ceiling in (("free_energy", 1e-10), ("entropy", 1e-9), ("susceptibility", 1e-9)):
        off, error = abs(getattr(found, name) - np.exp(-1 / T)), getattr(found.errors, name)
        assert np.all(off <= error) and off.max() > 2e-15
        assert error[T > 0.05].max() <= ceiling
    assert found.entropy.min() >= 0


T, FILLING = 0.5, 0.3
ELECTRONS = Ensemble(model("t-J", filling=FILLING))


def lattice_gas(potential):
    """Independent sites, with up at λ + 0.2, down at λ − 0.2 and the hole at 0."""
    mu, m = np.array([potential + 0.2, potential - 0.2, 0]), ELECTRONS.moments
    z = np.exp(mu / T).sum()
    n = np.exp(mu / T) / z
    matrix = (np.diag(n) - np.outer(n, n)) / T
    values = {
        "free_energy": -T * np.log(z),
        "energy": -mu @ n,
        "entropy": -n @ np.log(n),
        "specific_heat": mu @ matrix @ mu / T,
        "magnetisation": m @ n,
        "susceptibility": m @ matrix @ m,
        "densities": n,
        "dn_dmu": matrix,
        "dn_dT": -matrix @ mu / T,
    }
    return Estimate(values, {name: 0 * value for name, value in values.items()})


HELD = T * math.log(FILLING / (1 - FILLING) / (2 * math.cosh(0.2 / T)))


def transformed(step, wrong=None):
    state = lattice_gas(HELD + step)
    if wrong:
        state.put(wrong, state.values[wrong] + 1e-5, state.errors[wrong] + 1e-5)
    return Transform(ELECTRONS, state, np.array([HELD + step, 0]), T).at_fixed_populations(T)


@pytest.mark.parametrize(
    ("step", "wrong"),
    [(0.02, None), (-0.02, None)]
    + [(step, name) for step in (0, 1e-7) for name in lattice_gas(0).values],
)
def test_the_legendre_transform_passes_on_each_error_and_covers_its_last_step(step, wrong):
    exact, found = transformed(0), transformed(step, wrong)
    for name, value in exact.values.items():
        # The errors are those of first order in the planted 1e-5.
        assert np.all(abs(found.values[name] - value) <= 1.001 * found.errors[name] + 4e-16), name


def test_the_correlations_of_neighbours_cover_the_last_step(monkeypatch):
    chain = model("xxz", delta=0.5, densities=(0.7, 0.3))
    exact = sweep(1, 0, chain)
    monkeypatch.setattr("crosscheck._routes.ensembles.search.TOLERANCE", 0.3)
    assert_covers(sweep(1, 0, chain), "szsz", Fraction(float(exact.szsz)))


@pytest.mark.parametrize("T", [0, 0.01, 0.04, 0.3, 5])
@pytest.mark.parametrize("h", [0.3, 1.2])
def test_a_short_chain_passes_on_the_error_of_its_levels(monkeypatch, T, h):
    chain, noise = direct.Chain(5, False, (1, 1), delta=0.6, neighbours=True), 1e-7
    exact, levels = direct.averages(chain, T, h, (0.5, -0.5), (0, 0)), direct.spectrum(chain)
    for seed in range(5):
        signs = np.random.default_rng(seed)
        moved = tuple(each + noise * signs.choice([-1, 1], each.size) for each in levels.levels)
        spoilt = replace(levels, levels=moved, error=2 * noise)
        monkeypatch.setattr(_averages, "spectrum", lambda *_, spoilt=spoilt: spoilt)
        found = direct.averages(chain, T, h, (0.5, -0.5), (0, 0))
        for name, value in exact.values.items():
            assert np.all(abs(found.values[name] - value) <= found.errors[name]), name


def test_the_rounding_of_a_short_chain_in_a_field_that_cancels_a_potential():
    h = 1e8 + 0.3
    found = sweep(0, h, model(moments=(0.1, 0), mu=(-1e7, -9), sites=3))
    assert_covers(found, "energy", 1 + 10**7 - Fraction(h) * Fraction(0.1))


def test_the_rounding_of_the_sums_of_a_hot_short_chain():
    found = sweep(1e20, 0, model(moments=(1e6 + 0.1, -1e6, 0.3), sites=3))
    ln_3 = Fraction("1.098612288668109691395245236923")
    assert_covers(found, "entropy", ln_3)
    assert_covers(found, "free_energy", -(10**20) * ln_3)
    assert_covers(found, "magnetisation", (Fraction(1e6 + 0.1) - 10**6 + Fraction(0.3)) / 3)
    assert_covers(found, "densities", Fraction(1, 3), 0)


def test_the_rounding_of_a_potential_that_only_excited_states_of_a_short_chain_have():
    h, chain = 1e8 - 0.3, {"moments": (0.1, 0), "name": "", "sites": 4, "convention": "XXZ"}
    mu = float(Fraction(h) * Fraction(0.1) - 10**7)
    exact = sweep(0.1, 0, Model(**chain, mu=(mu, 0), delta=-2))
    found = sweep(0.1, h, Model(**chain, mu=(-1e7, 0), delta=-2))
    for name in ("free_energy", "entropy", "szsz"):
        assert_covers(found, name, Fraction(float(getattr(exact, name))))


@pytest.mark.parametrize(("gap", "copies"), [(14, math.exp(14)), (0.1, 1)])
def test_two_levels_that_move_apart_by_their_error(monkeypatch, gap, copies):
    """A large variance carries it into the energy, and a small one into C."""
    chain, sector = direct.Chain(2, True, (1, 1)), (np.ones((1, 2)), np.zeros(1, int), np.ones(1))
    results = []
    for error in (0, 1e-7):
        levels = np.array([-error / 2] + [gap + error / 2] * int(copies))
        spectrum = _chain.Spectrum((levels,), error, np.ones((1, 1)), *sector)
        monkeypatch.setattr(_averages, "spectrum", lambda *_, spectrum=spectrum: spectrum)
        results.append(direct.averages(chain, 1, 0, (0, 0), (0, 0)))
    exact, found = results
    for name, value in exact.values.items():
        assert np.all(abs(found.values[name] - value) <= found.errors[name]), name
