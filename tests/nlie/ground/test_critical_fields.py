import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.special import digamma

import nlie
from nlie._ground import fermi_points
from nlie._ground.fermi_points import SeaSolver
from nlie._ground.ray import Ray
from tests.reference import REFERENCE

LADDER = (0, 1, 0, -1)


def phase(moments, mu, h):
    potentials = np.sort(np.add(mu, np.multiply(h, moments)))[::-1]
    return 1 + len(SeaSolver().fill((-np.diff(potentials)).tolist()).levels)


def assert_complete(result, top):
    """The phases listed are those found on a grid and between all neighbouring fields."""
    fields = sorted(h for h in result.fields if math.isfinite(h))
    middles = [(a + b) / 2 for a, b in pairwise(fields) if b - a > 1e-10]
    for h in [*np.linspace(0.0137, top, 9), *middles]:
        rows = list(zip(result.fields, result.occupied_below, result.occupied_above, strict=True))
        listed = [below for field, below, _ in rows if field > h][-1:]
        listed += [above for field, _, above in rows if field < h][:1]
        assert set(listed or [phase(result.moments, result.mu, 0.5)]) == {
            phase(result.moments, result.mu, h)
        }


@pytest.mark.parametrize("row", REFERENCE["critical_fields"])
def test_reference_fields(row):
    result = nlie.critical_fields(row["moments"])
    assert result.fields == pytest.approx(row["fields"], abs=1e-11)
    assert max(result.errors) < 1e-12
    assert result.levels == result.occupied_above == (1, 2, 3)
    assert result.occupied_below == (2, 3, 4)


def test_fewer_states_share_the_upper_fields():
    four = nlie.critical_fields([1.5, 0.5, -0.5, -1.5]).fields
    assert nlie.critical_fields(range(6)).fields[:3] == pytest.approx(four, abs=1e-13)
    assert nlie.critical_fields([1, 0, -1]).fields == pytest.approx(four[:2], abs=1e-13)
    assert nlie.critical_fields([0.5, -0.5]).fields == (4,)


@pytest.mark.parametrize("mu", [None, [0.3] * 4])
def test_absent_and_coinciding_fields(mu):
    result = nlie.critical_fields(nlie.spin_orbital(1, 0), mu)
    assert result.fields[0] == math.inf
    assert result.fields[1] == result.fields[2]
    assert abs(result.fields[1] - 2 * math.log(2)) <= result.errors[1] < 1e-12
    assert (result.occupied_below, result.occupied_above) == ((2, 4, 4), (2, 2, 2))
    assert nlie.critical_fields(nlie.spin_orbital(1, 1), mu).fields[:2] == (4, 4)


@pytest.mark.parametrize("r", [3, 9])
def test_one_state_below_a_multiplet(r):
    """The threshold is ∫ a₁·V^(r−1) over the sea of sl(r)."""
    result = nlie.critical_fields([0] * (r - 1) + [-1, 0])
    assert result.fields[:-1] == (math.inf,) * (r - 1)
    exact = 2 / r * (digamma(0.5 + 1 / r) - digamma(0.5))
    assert abs(result.fields[-1] - exact) <= result.errors[-1] < 1e-12


def test_a_field_that_splits_nothing():
    assert nlie.critical_fields([1, 1, 1]).fields == (math.inf, math.inf)
    assert nlie.critical_fields([1, 1, 1], [0, 1, 2]).fields == ()


@pytest.mark.parametrize("split", [1e-6, 1e-12])
def test_nearly_coinciding_fields(split):
    # A band whose bottom lies t below zero binds the next level by (2/3π)·t^(3/2).
    first, second = nlie.critical_fields([1, 0, -split]).fields
    assert first - second == pytest.approx((6 * math.pi * split) ** (2 / 3), rel=0.02)


@pytest.mark.parametrize(
    ("rung", "below", "above"),
    [
        (6, (2, 1), (1, 2)),
        (1e9, (2, 1), (1, 2)),
        (4, (2, 1), (1, 2)),
        (3.9, (2, 3, 4), (1, 2, 3)),
        (-3, (2, 3), (1, 2)),
    ],
)
def test_ladder(rung, below, above):
    result = nlie.critical_fields(LADDER, (rung, 0, 0, 0))
    assert (result.occupied_below, result.occupied_above) == (below, above)
    if rung >= 4:
        assert result.fields == (rung + 4, rung - 4)
    assert_complete(result, 12)


def test_a_phase_between_two_fields_of_one_level():
    # The first gap opens as the second closes, and the third state empties for a while.
    result = nlie.critical_fields([0, -1, -0.6], [0, 0, -1.35])
    assert result.levels == (1, 2, 2, 2)
    assert_complete(result, 5)


def test_two_levels_that_open_together_and_part():
    result = nlie.critical_fields([0, 1, 0.99], [4, 0, 0])
    assert (result.fields[-1], result.occupied_below[-1], result.occupied_above[-1]) == (0, 1, 2)
    assert 0 < result.fields[-2] < 0.01
    assert_complete(result, 9)


tenths = st.integers(-30, 30).map(lambda n: n / 10)


@example([(1, 0), (0.5, 0.1), (0, 0.1), (0, 0), (-0.4, 0.2), (-1, 0.1)])
@given(st.lists(st.tuples(tenths, tenths), min_size=2, max_size=4))
def test_no_field_is_missed(states):
    moments, mu = zip(*states, strict=True)
    result = nlie.critical_fields(moments, mu)
    assert list(result.fields) == sorted(result.fields, reverse=True)
    assert_complete(result, 6)
    mirrored = nlie.critical_fields([4 * m for m in moments[::-1]], mu[::-1])
    assert [4 * h for h in mirrored.fields] == pytest.approx(result.fields, rel=1e-12, abs=1e-12)


@settings(max_examples=8)
@given(st.lists(st.tuples(st.floats(0.01, 0.99), st.floats(-1, 1)), min_size=1, max_size=8))
def test_thresholds_are_convex_and_decreasing(levels):
    """The search relies on both. A gap on its threshold would leave its level empty."""
    solver = SeaSolver()

    def threshold(gaps):
        sea = solver.fill(gaps)
        return sea.threshold(gaps) if len(sea.levels) == len(gaps) else 0.0

    gaps = []
    for fraction, _ in levels:
        gaps.append(fraction * threshold(gaps))
    gaps = np.array(gaps)
    step = 0.5 * gaps * [direction for _, direction in levels]
    assert 2 * threshold(gaps) <= threshold(gaps + step) + threshold(gaps - step) + 1e-13
    assert threshold(gaps + abs(step)) <= threshold(gaps) + 1e-13
    sea = solver.fill(gaps)
    assert sea.threshold(gaps + step) <= threshold(gaps + step) + 1e-13


def test_tangents_spare_most_crossings_and_change_no_field(monkeypatch):
    moments, mu = (0, 1.4, -0.7, 0.8, 0.2), (0.08, -0.02, 0.05, -0.06, 0.06)
    original, asked = Ray._occupied_between_crossings, []
    monkeypatch.setattr(
        Ray, "_occupied_between_crossings", lambda *a: asked.append(1) or original(*a)
    )
    quick, searched = nlie.critical_fields(moments, mu), len(asked)
    monkeypatch.setattr(Ray, "_is_under_a_tangent", lambda *_: False)
    slow = nlie.critical_fields(moments, mu)
    assert searched < (len(asked) - searched) / 2
    assert quick.levels == slow.levels
    assert quick.fields == pytest.approx(slow.fields, abs=1e-13)


def test_a_tangent_spares_the_levels_before(monkeypatch):
    gaps, solver = [0.1, 0.05, 0.08, 0.02], SeaSolver()
    solver.fill(gaps)
    moved, original, sizes = [0.9 * gap for gap in gaps], fermi_points.solve_sea, set()
    fresh = SeaSolver().fill(moved)
    monkeypatch.setattr(
        fermi_points, "solve_sea", lambda Q, *a, **k: sizes.add(len(Q)) or original(Q, *a, **k)
    )
    assert solver.fill(moved).fermi_points == pytest.approx(fresh.fermi_points, abs=1e-13)
    assert sizes == {4}


def test_the_tangent_at_a_filled_level_holds_only_there():
    solver = SeaSolver()
    solver.fill([0.0])
    assert solver.known_to_fill([0, 1.3])
    assert not solver.known_to_fill([3, 1.3])


@pytest.mark.parametrize(
    ("moments", "mu", "message"),
    [
        ([1], None, "moments must have 2 to 10"),
        ([1, math.nan], None, "finite"),
        ([1, 0], [0, 0, 0], "mu must have 2 entries"),
        ([1e-310, 0], None, "exceeds 1e300"),
    ],
)
def test_bad_input(moments, mu, message):
    with pytest.raises(ValueError, match=message):
        nlie.critical_fields(moments, mu)
