"""Long open chains with the exact share of their ends."""

from dataclasses import replace

import numpy as np
import pytest

import bae
import crosscheck
from crosscheck import direct
from crosscheck._models.quantities import THERMAL
from crosscheck._routes import routes
from crosscheck._routes.finite import decay, long, short
from crosscheck._routes.finite.ends import OpenChain
from tests.crosscheck.routes.finite.test_long import assert_within_errors, free_fermions, grid

# By an independent program, good to 1e-9: L·ln Λ + ln g from Bethe roots, differenced, per site.
# Its determinant was Tsuchiya's in powers, and its Trotter limit a series in 1/N.
# fmt: off
REFERENCES = [
    ({"name": "heisenberg", "sites": 100}, 0.2, 0,
     (-0.45492383003, -0.42627357574, 0.14325127145, 0.16435646848, 0, 0.1239271277)),
    ({"name": "heisenberg", "sites": 200}, 0.1, 0.5,
     (-0.46049219991, -0.4533690156, 0.07123184309, 0.07525354818, 0.06126717523, 0.13184759781)),
    ({"name": "xxz", "delta": 0.5, "sites": 128}, 0.15, 0.2,
     (-0.38671093859, -0.36738384628, 0.12884728204, 0.14423518536, 0.03852281862, 0.19473240138)),
    ({"name": "spin-1", "sites": 120}, 0.2, 0, (-0.72233095029,)),
    ({"name": "spin-orbital", "sites": 96}, 0.2, 0, (-0.86503407006,)),
]
# fmt: on


def predicted(points, shorter, **options):
    model = crosscheck.model(**options, boundary="open")
    bulk = routes.solve(replace(model, sites=None, boundary="periodic"), points)
    return long.extrapolated(model, points, bulk, shorter)


@pytest.fixture
def asked(monkeypatch):
    """The temperatures for which `bae.ends` is called."""
    calls, honest = [], bae.ends
    monkeypatch.setattr(bae, "ends", lambda T, *a, **k: calls.append(T) or honest(T, *a, **k))
    return calls


@pytest.mark.parametrize(("options", "T", "h", "values"), REFERENCES)
def test_reference_values(monkeypatch, options, T, h, values):
    if len(values) == 1:  # the derivatives would take most of the time
        honest = bae.ends
        monkeypatch.setattr(bae, "ends", lambda *a, **k: honest(*a, **k | {"derivatives": False}))
        monkeypatch.setattr(OpenChain, "quantities", ("free_energy",))
    found = predicted(grid([T], [h]), 8, **options)
    assert "ends" in found.route
    for name, value in zip(THERMAL, values, strict=False):
        assert found.values[name] == pytest.approx(value, abs=1e-9), name
        assert found.total_errors()[name] < 2e-9, name


def test_the_heisenberg_chain_of_100_sites():
    model = crosscheck.model("heisenberg", sites=100, boundary="open")
    found = routes.solve(model, grid([0.1, 0.25], [0]))
    assert found.route == "ends+finite-size+nlie"
    for name in THERMAL:
        assert np.all(found.total_errors()[name] < (1e-6, 1e-9)), name


def test_free_fermions_with_negative_coupling_and_potentials():
    L, points = 25, grid([0.5], [-0.8])
    found = predicted(points, 10, name="XX", J=-2, mu=(0.2, -0.1), sites=L)
    orbitals = 2 * np.cos(np.pi * np.arange(1, L + 1) / (L + 1))
    exact = free_fermions(orbitals, replace(points, h=points.h + 0.3))
    exact |= {name: exact[name] - 0.05 for name in ("free_energy", "energy")}
    assert_within_errors(found, exact)
    assert "ends" in found.route


def test_other_moments():
    options, points = {"moments": (-1, 2), "J": 0.5, "sites": 14}, grid([0.7], [0.2])
    found = predicted(points, 10, **options)
    exact = short.averages(crosscheck.model(**options, boundary="open"), 14, points)
    assert_within_errors(found, exact.values)
    assert "ends" in found.route


@pytest.mark.parametrize(("delta", "J"), [(-3, 1), (0.7, -1), (8, 1)])
def test_xxz_chains_from_shorter_ones(delta, J):
    points = grid(max(1, abs(delta)) * np.array([0.15, 1]), [0.3])
    bulk = routes.solve(crosscheck.model("xxz", delta=delta, J=J), points)
    for boundary in ("periodic", "open"):
        model = crosscheck.model("xxz", delta=delta, J=J, sites=11, boundary=boundary)
        found = long.extrapolated(model, points, bulk, 8)
        assert_within_errors(found, short.averages(model, 11, points).values)
        assert found.total_errors()["szsz"][1] < 1e-3


def test_the_error_of_the_ends_is_part_of_the_error(monkeypatch):
    honest = bae.ends

    def off(*arguments, **options):
        found = honest(*arguments, **options)
        shares = {name: share + 1e-7 for name, share in found.shares.items()}
        return replace(found, shares=shares, errors=dict.fromkeys(shares, 1.01e-7))

    monkeypatch.setattr(bae, "ends", off)
    points = grid([0.8], [0.3])
    found = predicted(points, 8, name="XX", J=2, sites=60)
    assert_within_errors(found, free_fermions(2 * np.cos(np.pi * np.arange(1, 61) / 61), points))
    assert found.total_errors()["specific_heat"] < 1e-8


def test_a_mean_over_the_bonds_has_the_error_of_the_infinite_chain_once_more():
    """The share is counted from L times that value, and there are L − 1 bonds."""
    points, model = grid([4], [0]), crosscheck.model("xxz", delta=0.5, sites=14, boundary="open")
    bulk = routes.solve(crosscheck.model("xxz", delta=0.5), points)
    # At this temperature the excess of 9 sites has reached its limit.
    exact = (8 * short.averages(model, 9, points).values["szsz"] + 5 * bulk.values["szsz"]) / 13
    bulk.values["szsz"] += 1e-6
    bulk.errors["szsz"] += 1.001e-6
    found = long.extrapolated(model, points, bulk, 8)
    assert 1.05e-6 < abs(found.values["szsz"] - exact) < found.total_errors()["szsz"]


@pytest.mark.parametrize(
    ("options", "T", "h"),
    [
        ({"name": "t-J", "sites": 100}, 1, 0),
        ({"name": "spin-1", "sites": 100}, 1, 0.1),
        ({"name": "heisenberg", "sites": 100}, 0.049, 0),
        ({"name": "heisenberg", "sites": 12}, 0.1, 0),
        ({"name": "heisenberg", "sites": 100}, 100, 0),
    ],
    ids=["graded", "three states in a field", "too cold", "too short", "needless"],
)
def test_where_the_ends_are_not_computed(asked, options, T, h):
    assert "ends" not in predicted(grid([T], [h]), 8, **options).route
    assert not asked


def test_the_coldest_temperature_survives_its_rounding():
    ends = OpenChain.of(crosscheck.model("heisenberg", J=3, sites=100, boundary="open"))
    assert ends.serves(grid([0.15, 0.149], [0])).tolist() == [True, False]


def test_roots_that_are_not_found_leave_the_estimate_from_short_chains(monkeypatch):
    points, honest = grid([0.5, 0.6], [0]), bae.ends
    with_ends = predicted(points, 8, name="heisenberg", sites=40)

    def failing(T, *arguments, **options):
        if T == 1:
            raise bae.ConvergenceError("not found")
        return honest(T, *arguments, **options)

    monkeypatch.setattr(bae, "ends", failing)
    found = predicted(points, 8, name="heisenberg", sites=40)
    assert ["ends" in route for route in found.routes] == [False, True]
    assert_within_errors(found, with_ends.values)
    assert np.all(with_ends.total_errors()["energy"] <= found.total_errors()["energy"])


def test_a_dense_curve_is_interpolated(asked):
    ends = OpenChain.of(crosscheck.model("heisenberg", sites=100, boundary="open"))
    points = grid(np.linspace(20, 21, 300), [2])
    values, errors = ends.shares(points)
    assert len(asked) < 30
    row = np.flatnonzero(~np.isin((2 * points.T).round(9), np.round(asked, 9)))[100]
    for name, solved in ends.shares(points[[row]])[0].items():
        assert np.all(abs(values[name][row] - solved) <= errors[name][row] + 1e-10), name
        assert errors[name].max() < 1e-7, name


@pytest.mark.parametrize("T", [0.1, 0.35, 3])
def test_the_rate_of_two_states_is_below_the_true_one(T):
    true = 1 / float(bae.correlation(T, [0, 0], digits=2).length)
    assert 0.9 * true < decay.of_equal_states(2, np.array([T])) < true


@pytest.mark.parametrize("T", [0.4, 1, 3])
def test_a_field_makes_the_neutral_sector_of_two_states_decay_faster(T):
    neutral = np.flatnonzero((-1) ** np.arange(8) @ np.indices((2,) * 8).reshape(8, -1) == 0)

    def ratio(h):
        matrix = direct.qtm_matrix(8, T, [h, 0])[np.ix_(neutral, neutral)]
        second, first = np.sort(abs(np.linalg.eigvals(matrix)))[-2:]
        return second / first

    assert max(map(ratio, (0.05, 0.3, 1, 2, 3.5, 5))) < ratio(0)
