"""Rounds in single precision give all the digits that they state, or give way to double."""

import numpy as np
import pytest

from nlie._numerics.two_precisions import fixed_point

SIZE = 2000
SLOPES, SOURCE = np.random.default_rng(0).uniform(-0.3, 0.3, (2, SIZE))


def solved(goal, slopes=SLOPES, limit=600):
    """x = source + slopes·x, and how often the map was taken in double precision."""
    doubles, single = [], slopes.astype(np.float32)
    found = fixed_point(
        lambda x: doubles.append(1) or SOURCE + SLOPES * x,
        np.zeros(SIZE),
        change=lambda *_: lambda delta: single * delta,
        damping=lambda residual: residual,
        memory=10,
        goal=goal,
        noise=lambda _: 0.0,
        limit=limit,
    )
    return found, np.abs(found.value - SOURCE / (1 - SLOPES)).max(), len(doubles)


@pytest.mark.parametrize(("goal", "doubles"), [(1e-4, 1), (1e-9, 2), (1e-13, 3)])
def test_each_round_gains_five_digits(goal, doubles):
    found, error, count = solved(goal)
    assert found.converged and error <= found.residual <= goal and count == doubles


def test_the_defect_holds_the_rounding_of_the_last_round():
    """Without a slope, the correction in single precision has no residual at all."""
    found = fixed_point(
        lambda x: SOURCE,
        np.zeros(SIZE),
        change=lambda *_: np.zeros_like,
        damping=lambda residual: residual,
        memory=10,
        goal=1e-5,
        noise=lambda _: 0.0,
        limit=600,
    )
    assert 1e-9 < np.abs(found.value - SOURCE).max() <= found.residual < 1e-6


def test_a_goal_near_rounding_is_confirmed_in_double_precision():
    found, error, doubles = solved(1e-15)
    assert found.converged and error <= 1e-15 and doubles > 3


@pytest.mark.parametrize("slope", [1.0, 1e30, np.nan])
def test_a_round_that_fails_is_dropped(slope):
    found, error, _ = solved(1e-12, np.full(SIZE, slope))
    assert found.converged and error <= 1e-12


def test_the_limit_counts_every_step():
    found, _, _ = solved(1e-12, limit=5)
    assert not found.converged and found.iterations == 5
