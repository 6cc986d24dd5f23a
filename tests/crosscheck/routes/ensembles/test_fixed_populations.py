from dataclasses import replace

import numpy as np
import pytest

import bae
import nlie
from crosscheck import model, sweep
from crosscheck._models.quantities import THERMAL
from crosscheck._routes.ensembles import fixed_populations, search
from crosscheck._routes.ensembles.legendre import Transform
from tests.crosscheck.verify.faults import spoil
from tests.reference import REFERENCE

AT_FILLING = (*THERMAL, "densities", "chemical_potential", "compressibility")


@pytest.fixture
def calls(monkeypatch):
    """The arguments of each call of the integral equations."""
    made, original = [], nlie.thermodynamics
    monkeypatch.setattr(
        nlie, "thermodynamics", lambda *a, **k: made.append((a, k)) or original(*a, **k)
    )
    return made


def assert_same(one, other, names):
    assert not one.failures
    assert not other.failures
    for name in names:
        difference = np.abs(getattr(one, name) - getattr(other, name))
        assert np.all(difference <= getattr(one.errors, name) + getattr(other.errors, name)), name


@pytest.mark.parametrize("row", REFERENCE["filling"])
def test_reference_values(row):
    result = sweep(row["T"], 0, model("t-J", filling=row["filling"]), route="nlie")
    for name in set(row) - {"T", "filling"}:
        assert getattr(result, name) == pytest.approx(row[name], abs=1e-7)
        assert getattr(result.errors, name) < 1e-7


def test_the_roots_need_nothing_of_the_equations(monkeypatch):
    for name in ("thermodynamics", "ground_state"):
        monkeypatch.delattr(nlie, name)
    result = sweep(0.9, 0, model("t-J", filling=0.5), route="bae")
    assert result.route == "bae"
    free = bae.thermodynamics(
        0.9, 0, [0] * 3, [result.chemical_potential.item() + 2] * 2 + [0], grading=[1, 1, -1]
    )
    assert free.densities[2] == pytest.approx(0.5, abs=1e-9)


@pytest.mark.parametrize("filling", [0.01, 0.5, 0.99])
@pytest.mark.parametrize(("T", "h"), [(1e-4, 0), (1e-4, 0.3), (0.02, 0), (0.3, 1), (100, 0)])
def test_a_point_takes_at_most_five_solutions(calls, filling, T, h):
    result = sweep(T, h, model("t-J", filling=filling), route="nlie")
    assert not result.failures
    assert len(calls) <= 5
    assert result.errors.specific_heat < 1e-5 * max(min(T, 1), result.specific_heat)
    assert result.errors.compressibility < 1e-5 * result.compressibility


@pytest.mark.parametrize(("T", "filling"), [(1e-4, 0.5), (1e-4, 0.9), (0.01, 0.2)])
def test_so_does_a_cold_point_at_the_saturation_field(calls, T, filling):
    h = 2 - 2 * np.cos(np.pi * filling)
    result = sweep(T, h, model("t-J", filling=filling), route="nlie")
    assert len(calls) <= 5
    assert 0 < result.densities[1] < 0.1 * filling
    assert result.densities[2] == pytest.approx(1 - filling, abs=1e-9)


def test_a_warm_dilute_gas_does_not_wait_for_its_ground_state(monkeypatch):
    monkeypatch.delattr(nlie, "ground_state")
    assert not sweep(0.01, 5e-4, model("t-J", filling=0.01), route="nlie").failures


@pytest.mark.parametrize(("T", "filling"), [(0.001, 0.02), (0.01, 0.99), (0.3, 0.5), (20, 0.9)])
def test_the_errors_cover_a_search_that_stops_early(monkeypatch, T, filling):
    chain = model("t-J", filling=filling)
    finished = sweep(T, 0.01, chain, route="nlie")
    # It then ends at its first guess, some tenths of T away at most.
    monkeypatch.setattr(
        fixed_populations,
        "search",
        lambda ensemble, solve, _, start, scale, **__: Transform(
            ensemble, solve(start, False), start, scale
        ),
    )
    early = sweep(T, 0.01, chain, route="nlie")
    assert early.errors.compressibility > finished.errors.compressibility
    assert_same(early, finished, AT_FILLING)


def test_a_dense_curve_reuses_its_neighbours(calls):
    T, chain = np.linspace(0.3, 0.33, 14), model("t-J", filling=0.7)
    curve = sweep(T, 0.2, chain, route="nlie")
    assert len(calls) < 2 * T.size
    alone = sweep(T[0], 0.2, chain, route="nlie")
    assert curve.specific_heat[0] == pytest.approx(alone.specific_heat, abs=1e-9)


@pytest.mark.parametrize(
    ("options", "densities"),
    [
        ({"name": "SU(5)", "J": 2}, (0.4, 0.01, 0.25, 0.25, 0.09)),
        ({"name": "heisenberg", "J": -1}, (0.3, 0.7)),
        ({"grading": (1, -1, -1)}, (0.3, 0.3, 0.4)),
    ],
)
def test_the_potentials_found_hold_the_densities(options, densities):
    fixed = sweep(0.1, 0.7, model(**options, densities=densities), route="nlie")
    assert (fixed.potentials.max(), fixed.susceptibility) == (0, 0)
    free = sweep(0.1, 0.7, model(**options, mu=fixed.potentials), route="nlie")
    assert free.densities == pytest.approx(densities, abs=1e-9)
    assert fixed.energy == pytest.approx(free.energy + fixed.potentials @ densities, abs=1e-9)
    assert fixed.entropy == pytest.approx(free.entropy, abs=1e-9)
    assert fixed.specific_heat < free.specific_heat


def test_a_filling_and_its_densities_agree_at_zero_field():
    by_filling = sweep(0.2, 0, model("t-J", filling=0.6))
    by_densities = sweep(0.2, 0, model("t-J", densities=(0.3, 0.3, 0.4)))
    assert_same(by_filling, by_densities, ("free_energy", "energy", "entropy", "specific_heat"))


def test_an_empty_state_is_dropped():
    fewer = sweep([0, 0.5], 0, model("SU(2)", densities=(0.25, 0.75)))
    result = sweep([0, 0.5], 0, model("SU(4)", densities=(0, 0.25, 0, 0.75)))
    assert_same(result, fewer, ("energy", "entropy", "specific_heat"))
    assert result.densities.tolist() == [[0, 0.25, 0, 0.75]] * 2
    assert np.isneginf(result.potentials[:, [0, 2]]).all()


def test_a_full_band_is_the_heisenberg_chain():
    full = sweep([0, 0.5], 0.3, model("t-J", filling=1))
    assert_same(full, sweep([0, 0.5], 0.3, model("SU(2)", mu=(1, 1))), THERMAL)
    assert np.isposinf(full.chemical_potential).all()
    assert not full.compressibility.any()


@pytest.mark.parametrize(
    ("chain", "energy", "M"),
    [(model("t-J", filling=0), 0, 0), (model("heisenberg", densities=(0, 1)), 1.25, -0.5)],
)
def test_one_state_is_left(chain, energy, M):
    result = sweep([0, 1], 2, chain)
    assert not result.failures
    assert (result.free_energy.tolist(), result.magnetisation[1]) == ([energy] * 2, M)
    assert not np.any([result.entropy, result.specific_heat, result.susceptibility])


@pytest.mark.parametrize("T", [0, 1])
def test_a_population_too_small_to_hold(T):
    with pytest.raises(ValueError, match="1e-09 is too small to hold: give 0"):
        sweep(T, 0, model("t-J", filling=1e-9))


def test_a_search_on_impossible_densities_ends_at_once(monkeypatch, calls):
    spoil(monkeypatch, nlie, "thermodynamics", lambda r: replace(r, densities=r.densities + 1e-6))
    (failure,) = sweep(1, 0, model("t-J", filling=0.5), route="nlie").failures
    assert "add up to" in failure.reason
    assert len(calls) == 1


def test_a_negative_specific_heat_is_not_clipped(monkeypatch):
    spoil(monkeypatch, nlie, "thermodynamics", lambda r: replace(r, dn_dT=100 * r.dn_dT))
    (failure,) = sweep(1, 0, model("t-J", filling=0.2), route="nlie").failures
    assert "specific_heat at fixed populations is -" in failure.reason


def test_a_search_that_does_not_end_fails(monkeypatch):
    monkeypatch.setattr(search, "_MAX_STEPS", 1)
    (failure,) = sweep(1, 0, model("t-J", filling=0.5), route="nlie").failures
    assert "were not found" in failure.reason
