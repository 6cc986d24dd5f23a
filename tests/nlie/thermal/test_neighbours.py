"""What a curve saves in solves and iterations, and that it loses nothing by it."""

import numpy as np
import pytest

import nlie
from nlie._numerics import two_precisions
from nlie._thermal import relaxation, response
from nlie._thermal.quantities import QUANTITIES


@pytest.fixture
def iterations(monkeypatch):
    counts = []

    def counted(*given, **options):
        found = two_precisions.fixed_point(*given, **options)
        counts.append(found.iterations)
        return found

    for module in (relaxation, response):
        monkeypatch.setattr(module, "fixed_point", counted)
    return counts


def assert_same(curve, row, alone, widest):
    for name, quantity in QUANTITIES.items():
        error, own = getattr(curve.errors, name)[row], getattr(alone.errors, name)
        assert np.all(abs(getattr(curve, name)[row] - getattr(alone, name)) <= error + own), name
        assert np.max(error) <= widest * np.max(own) or not quantity.held_to_tol, name


@pytest.mark.parametrize(
    ("T", "h", "most"),
    [
        pytest.param(np.geomspace(1e-4, 1e-9, 11), 0.3, 1 / 4, id="a-series-in-T-when-cold"),
        pytest.param(np.geomspace(1e4, 1e2, 7), 0.3, 2 / 3, id="a-series-in-beta-when-hot"),
        pytest.param(0.5, np.linspace(0.3, 0.5, 12), 1 / 2, id="a-series-in-h"),
    ],
)
def test_the_last_point_of_a_curve_needs_few_iterations(T, h, most, iterations, monkeypatch):
    monkeypatch.setattr("nlie._thermal.batches._MOST_FUNCTIONS", 0)
    T, h = np.broadcast_arrays(T, h)
    marks = []
    curve = nlie.thermodynamics(T, h, (1, 0, -1), progress=lambda *_: marks.append(sum(iterations)))
    alone = nlie.thermodynamics(T[-1], h[-1], (1, 0, -1))
    assert marks[-1] - marks[-2] < most * (sum(iterations) - marks[-1])
    assert_same(curve, -1, alone, 10)


@pytest.mark.parametrize(("coldest", "solves"), [(0.5, range(20, 36)), (0.01, [70])])
def test_a_short_curve_is_interpolated_if_it_is_dense_in_ln_T(coldest, solves, solved_points):
    T = np.geomspace(coldest, 2, 70)
    curve = nlie.thermodynamics(T, 0, (0.5, -0.5))
    assert len(solved_points) in solves
    assert curve.errors.specific_heat[T > 0.05].max() <= 1e-9
    for row in (25, 36, 44):
        assert_same(curve, row, nlie.thermodynamics(T[row], 0, (0.5, -0.5)), 20)


def test_interpolation_leaves_a_short_curve_well_within_its_tolerance():
    errors = nlie.thermodynamics(np.linspace(0.05, 2, 100), 0.5, (1.5, 0.5, -0.5, -1.5)).errors
    assert errors.free_energy.max() < 1.5e-11 and errors.entropy.max() < 2e-10
    assert errors.magnetisation.max() < 6e-10 and errors.susceptibility.max() < 4.5e-10


def test_hot_points_of_six_states_are_as_accurate_as_warm_ones():
    errors = nlie.thermodynamics([10, 5.6, 3.2, 1.8], 0.1, np.arange(6) - 2.5).errors
    assert errors.free_energy.max() < 8e-12 and errors.entropy.max() < 2e-11
