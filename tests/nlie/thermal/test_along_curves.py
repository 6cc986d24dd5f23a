"""The public driver for dense curves, and each term of the interpolation's error."""

import numpy as np
import pytest

import nlie
from nlie._numerics import interpolation


def exact(T, h):
    with np.errstate(divide="ignore"):
        M = np.tanh((h + 1) / T)
    return {"M": M, "n": np.stack([1 + M, 1 - M], axis=-1) / 2}


def driven(T, h, fails=lambda T: T < 0, allowed=lambda name, rows, values, floor: 1e-10, **options):
    T, h = np.broadcast_arrays(T, h)
    rounds = []

    def solve(curves):
        rounds.append(curves)
        for rows in reversed(curves):
            failed, rows = rows[fails(T[rows])], rows[~fails(T[rows])]
            yield failed, {}, {}
            if rows.size:
                values = exact(T[rows], h[rows])
                yield rows, values, {name: 1e-14 + 0 * each for name, each in values.items()}

    return nlie.along_curves(T, h, solve, allowed, **options), exact(T, h), rounds


def test_all_curves_share_each_round_and_the_errors_hold():
    T = np.r_[0, np.inf, np.geomspace(0.01, 10, 700)]
    T, h = np.r_[T, T, 1, 2], np.r_[np.zeros(T.size), np.ones(T.size), 5, 5]
    counts = []
    found, truth, rounds = driven(T, h, progress=lambda *count: counts.append(count))
    solved = np.concatenate([rows for curves in rounds for rows in curves])
    assert len(set(solved)) == solved.size == np.sum(~found.interpolated) < 300
    assert {0, 1, T.size - 2, T.size - 1} <= set(np.concatenate(rounds[0]))
    assert {h[rows[0]] for rows in rounds[1]} == {0, 1}
    assert all(np.all(np.diff(T[rows]) < 0) and np.ptp(h[rows]) == 0 for rows in rounds[1])
    for name, values in truth.items():
        assert np.all(abs(found.values[name] - values) <= found.errors[name])
        assert found.errors[name].max() <= 1e-10
    assert counts == sorted(counts) and counts[-1] == (T.size, T.size)
    assert not found.interpolated[found.neighbour].any()
    assert np.all(h[found.neighbour] == h) and np.all(T[found.neighbour] >= T)


@pytest.mark.parametrize("low, high", [(2, 3), (0, 9)])
def test_failed_points_stay_failed_and_spoil_no_other(low, high):
    T = np.linspace(1, 5, 400)
    failing = (low < T) & (high > T)
    found, truth, _ = driven(T, 0, lambda T: (low < T) & (high > T))
    assert not found.interpolated[failing].any()
    M, error = (each.get("M", T * np.nan) for each in (found.values, found.errors))
    assert np.isnan(M[failing]).all() and np.all((abs(M - truth["M"]) <= error)[~failing])


def test_the_floor_can_be_reached_and_nothing_below_the_solved_points_can():
    T = np.linspace(4, 5, 200)
    assert driven(T, 0, allowed=lambda *given: 20 * given[-1])[0].interpolated.sum() > 150
    assert not driven(T, 0, allowed=lambda *given: given[-1] / 10)[0].interpolated.any()


@pytest.mark.parametrize(
    ("T", "h", "message"),
    [([-1], 0, "T must be"), ([1], np.nan, "finite"), ([[1]], 0, "one dim"), ([1], 0, "every row")],
)
def test_bad_input_names_its_cause(T, h, message):
    with pytest.raises(ValueError, match=message):
        nlie.along_curves(T, h, lambda curves: [], lambda *_: 0)


def shortfall(x, values, errors, truth):
    """The true error over the stated one, at the points that are not solved."""
    curve = interpolation.DenseCurve(x, 1, lambda *_: np.inf)
    while (rows := curve.wanted()).size:
        curve.add(rows, values[rows, None], errors[rows, None])
    between = ~curve.solved
    return np.max(abs(curve.values[between, 0] - truth[between]) / curve.errors[between, 0])


X = np.linspace(0, 1, 2001)
SIGNS = np.random.default_rng(0).choice([-1, 1], X.size)


def test_the_error_covers_truncation():
    assert 1e-4 < shortfall(X, np.cos(30 * X), 0 * X, np.cos(30 * X)) <= 1


def test_the_error_covers_a_bias_of_the_solved_points():
    """No difference between them shows it."""
    assert 0.5 < shortfall(X, X + 1e-8, 1e-8 + 0 * X, X) <= 1


def test_the_error_covers_the_rounding_of_the_values():
    """All solved values round to 1, and say that they are exact."""
    truth = 1 + np.longdouble(1e-16) * X
    assert 1e-3 < shortfall(X, 1 + 0 * X, 0 * X, truth) <= 1


def test_the_error_covers_the_rounding_of_the_places():
    """The solved values lie on a line. The others belong half a last digit of x beside it."""
    x = 1e6 + X
    truth = (x - 1e6) + np.spacing(x) / 2 * SIGNS
    assert 1e-2 < shortfall(x, x - 1e6, 0 * X, truth) <= 1
