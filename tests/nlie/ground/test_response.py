import numpy as np
import pytest

import nlie


@pytest.mark.parametrize(
    ("mu", "grading", "direction"),
    [
        ([0.3, -0.25, 0.1, -0.15], None, [1, -2, 0.5, 0]),
        ([0.2, 0.1, 0.05, -0.02, -0.1, -3], None, [0, 1, -1, 2, 0.5, 1]),
        ([0.5, 0, 0, 0.5, 0], None, [1, 0, 0, 1, 0]),
        ([0.5, 0.2, -0.3], [1, 1, -1], [1, -1, 0.3]),
        ([0.02, 0.02, 0], [1, 1, -1], [0, 0, 0.1]),
        ([-0.2, 0.4, 0.1, 0, -0.1], [1, 1, 1, -1, -1], [1, 0.5, -1, 0.2, 2]),
    ],
)
def test_the_response_is_the_slope_of_the_densities(mu, grading, direction):
    step = 2.0**-18 * np.array(direction)
    low, state, high = (nlie.ground_state(mu + k * step, grading=grading) for k in (-1, 0, 1))
    slope = np.subtract(high.densities, low.densities) * 2**17
    assert np.array(state.dn_dmu) @ direction == pytest.approx(slope, abs=1e-8)
    assert np.max(state.errors.dn_dmu) < 1e-10


def test_the_logarithmic_cusp_of_the_heisenberg_chain():
    chi = 2 * nlie.ground_state([1e-10, -1e-10]).dn_dmu[0][0]
    assert chi * np.pi**2 == pytest.approx(1.02, abs=1e-3)
