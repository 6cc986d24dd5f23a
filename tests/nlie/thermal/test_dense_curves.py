"""Interpolated curves: few points are solved, and the stated errors hold at all the others."""

import numpy as np
import pytest

import nlie
from nlie._numerics import interpolation
from nlie._thermal.quantities import QUANTITIES

X = np.linspace(-1, 1, 10_000)
NOISE = 1e-12


def filled(exact, x=X, noise=NOISE):
    exact, rng = np.reshape(exact, (x.size, -1)), np.random.default_rng(1)
    curve = interpolation.DenseCurve(
        x, exact.shape[1], lambda rows, values, nearby: np.maximum(1e-9, 5 * nearby)
    )
    while (rows := curve.wanted()).size:
        assert not curve.solved[rows].any()
        shape = exact[rows].shape
        curve.add(rows, exact[rows] + noise * rng.uniform(-1, 1, shape), np.full(shape, noise))
    return curve, abs(curve.values - exact) / curve.errors


@pytest.mark.parametrize(
    ("exact", "most"),
    [
        (np.exp(X), 40),
        (1 / (1 + 25 * X**2), 200),
        (np.sqrt(X - 0.3 + 1e-3j).real, 400),  # a critical field when cold
        (np.tanh((X - 0.41) / 1e-6), 300),  # a level crossing in a ferromagnet
        (1e-3 / np.log(1e-12 + (X - 0.0501) ** 2 / 9), 500),  # χ where two levels meet
        *((np.sin(X) + 1e-10 * (at < X), 200) for at in (-0.996, -0.6, -0.25, 0.02)),
    ],
)
def test_the_error_holds_at_every_point(exact, most):
    curve, ratio = filled(exact)
    assert ratio.max() <= 1 and curve.errors.max() <= 1e-9 and curve.solved.sum() < most


def test_without_its_safety_factor_the_error_does_not_hold(monkeypatch):
    monkeypatch.setattr(interpolation, "_SAFETY", 1.0)
    assert filled(np.sin(X) + 1e-10 * (X > -0.6))[1].max() > 1


def test_errors_of_the_solved_points_are_inherited():
    curve, ratio = filled(np.exp(X[::20]), X[::20], noise=1e-8)
    assert ratio.max() <= 1 and curve.errors.min() >= 1e-8 * (1 - 1e-9)


def test_uneven_and_coinciding_places():
    x = np.sort(np.r_[np.geomspace(1e-9, 1, 3000), [0.5] * 40, 0.7 + 1e-15 * np.arange(40)])
    curve, ratio = filled(np.cos(9 * x), x)
    assert ratio.max() <= 1 and curve.solved.sum() < 200


def test_no_polynomial_reaches_across_points_that_failed():
    failing = (X > 0.2) & (X < 0.4)
    curve, ratio = filled(np.where(failing, np.nan, np.exp(X)))
    assert curve.solved[failing].all() and ratio[~failing].max() <= 1
    assert curve.solved[~failing].sum() < 150


@pytest.mark.parametrize(
    ("T", "h", "tol", "most"),
    [
        pytest.param(np.geomspace(1e-4, 1e-3, 3001), 4.0, None, 100, id="at-saturation"),
        pytest.param(0.3, np.linspace(-1, 5, 3001), 1e-7, 150, id="crossing-and-saturation"),
    ],
)
def test_a_dense_curve_agrees_with_its_points_solved_alone(T, h, tol, most, solved_points):
    T, h = np.broadcast_arrays(T, h)
    counts = []
    dense = nlie.thermodynamics(T, h, (0.5, -0.5), tol=tol, progress=lambda *n: counts.append(n))
    assert 20 < len(solved_points) < most
    assert counts == sorted(counts) and counts[-1] == (T.size, T.size)
    assert np.all(
        dense.errors.susceptibility <= (tol or 1e-6) * np.maximum(1, dense.susceptibility)
    )
    rows = slice(7, None, 249)
    alone = nlie.thermodynamics(T[rows], h[rows], (0.5, -0.5))
    for name in QUANTITIES:
        allowed = getattr(dense.errors, name)[rows] + getattr(alone.errors, name)
        assert np.all(abs(getattr(dense, name)[rows] - getattr(alone, name)) <= allowed), name


def test_repeated_and_shuffled_points_of_a_dense_curve_keep_their_places():
    T = np.random.default_rng(0).choice(np.linspace(4, 5, 300), (2, 500))
    found = nlie.thermodynamics(T, 0.3, (0.5, -0.5))
    assert found.dn_dmu.shape == (2, 500, 2, 2)
    np.testing.assert_array_equal(found.entropy.argsort(stable=True), T.argsort(stable=True))
