"""Points that are solved together: each keeps its own value, its own error and its own failure."""

import numpy as np
import pytest

import nlie
from nlie._thermal import batches
from nlie._thermal.point import Point
from nlie._thermal.quantities import ALL_QUANTITIES

SPIN = (0.5, -0.5)


@pytest.fixture
def sizes(monkeypatch):
    """Of the batches that are formed."""
    found, together = [], Point.together
    monkeypatch.setattr(
        Point, "together", lambda given: found.append(len(given)) or together(given)
    )
    return found


def assert_as_alone(T, h, moments, **options):
    T, h = np.broadcast_arrays(T, h)
    curve = nlie.thermodynamics(T, h, moments, **options)
    for row in range(T.size):
        alone = nlie.thermodynamics(T[row], h[row], moments, **options)
        for name in ALL_QUANTITIES:
            if (value := getattr(alone, name)) is not None:
                error, own = getattr(curve.errors, name)[row], getattr(alone.errors, name)
                assert np.all(abs(getattr(curve, name)[row] - value) <= error + own), (name, row)
                assert np.max(error) <= max(1e-9, 10 * np.max(own)), (name, row)


@pytest.mark.parametrize(
    ("T", "h", "moments", "options", "expected"),
    [
        # As many points as states, or as functions, would hide a mixed-up axis.
        ([0.5, 0.6, 0.7, 0.8], 0.3, (0.2, 1.5, -1, 0.7), {}, [4]),
        ([0.1, 0.11, 0.12], 0.3, (0, 1, -1), {"mu": (0.1, 0, 0.2)}, [3]),
        (0.3, [0.5, 0.6], SPIN, {"delta": 2}, [2]),
        (0.3, np.linspace(-0.5, 0.4, 7), SPIN, {"delta": 0.4}, [4, 3]),  # The two levels cross.
        ([1e-8, 1.3e-8, 1.9e-8], 0, (1, 0, -1), {}, [3]),
        ([1e6, 1.2e6, 1.4e6], 1.5e7, SPIN, {}, [3]),  # The second state is rare.
        ([1, 1, 1.5], 0.1, SPIN, {}, [3]),
    ],
)
def test_a_batch_gives_what_its_points_give_alone(T, h, moments, options, expected, sizes):
    assert_as_alone(T, h, moments, **options)
    assert sizes == expected


@pytest.mark.parametrize(
    ("T", "h", "options"),
    [
        ([1, 1.1], 0.1, {"grading": (1, -1)}),
        ([1, 1.1], 0.1, {"delta": -2}),
        ([0.01, 0.011], 2, {"delta": 0.5}),
        (1e-4, [1, 1.0001], {"system": "paper"}),
        ([1, 3], 0.1, {}),
        (0.1, [1, 2], {}),
    ],
)
def test_delicate_or_distant_points_stay_alone(T, h, options, sizes):
    nlie.thermodynamics(T, h, SPIN, **options)
    assert not sizes


def test_the_points_of_a_batch_that_fails_are_solved_alone(monkeypatch, sizes):
    def fails(*_):
        raise nlie.ConvergenceError("planted")

    monkeypatch.setattr(Point, "on_two_levels", fails)
    assert_as_alone([1, 1.2], 0.1, SPIN)
    assert sizes == [2]


def test_a_point_that_misses_the_tolerance_in_its_batch_is_refined_alone(monkeypatch, sizes):
    monkeypatch.setattr("nlie._thermal.refinement._ORDERS", ((0, (9, 12, 16, 20)),))
    found = nlie.thermodynamics([1, 1.2], 0.1, SPIN)
    assert sizes == [2] and found.errors.entropy.max() <= 1e-9
    monkeypatch.setattr(Point, "_shortfall", lambda point, *_: 0 * point.T)
    assert nlie.thermodynamics([1, 1.2], 0.1, SPIN).errors.entropy.max() > 1e-9


def test_a_long_curve_is_cut_into_small_batches(monkeypatch, sizes):
    monkeypatch.setattr(batches, "_MOST_FUNCTIONS", 6)
    nlie.thermodynamics(np.linspace(1, 1.1, 8), 0, SPIN)
    assert sizes == [3, 3, 2]
