"""The XXZ chain's errors, where it is cold, gapped, critical or nearly ordered."""

import math

import numpy as np
import pytest

import nlie
from nlie._thermal import refinement
from nlie._thermal.quantities import ALL_QUANTITIES

SPIN = (0.5, -0.5)
OTHER_EDGES = (0.0, 0.15, 0.35, 0.7, 1.3, 2.3, 3.7, 5.5)


def gap(delta):
    """In μ₁ − μ₂, for Δ > 1 (des Cloizeaux and Gaudin)."""
    eta, k = math.acosh(delta), np.arange(1, 60)
    return 2 * math.sinh(eta) * (1 + 2 * np.sum((-1.0) ** k / np.cosh(k * eta)))


@pytest.mark.parametrize(
    ("delta", "T", "h"),
    [
        (20, 2e-6, 42),
        (20, 2e-6, gap(20)),
        (2, 2e-6, gap(2) - 1e-5),
        (1 + 1e-13, 1e-4, 0.01),
        (1e-7, 2e-6, 2 + 2e-7),
        (0.9, 1e7, 3e6),
        (-0.3, 1e-3, 0),
        (-0.7, 0.4, 0.4),
    ],
)
def test_another_mesh_agrees(monkeypatch, delta, T, h):
    found = nlie.thermodynamics(T, h, SPIN, delta=delta)
    monkeypatch.setattr(refinement, "_FIRST_EDGES", OTHER_EDGES)
    other = nlie.thermodynamics(T, h, SPIN, delta=delta)
    for name in ALL_QUANTITIES:
        error = getattr(found.errors, name) + getattr(other.errors, name)
        assert np.all(np.abs(getattr(found, name) - getattr(other, name)) <= error), name


@pytest.mark.parametrize(("delta", "h"), [(0.3, 1), (1 + 1e-6, 2.5), (3, 1), (3, 5), (20, 40)])
def test_a_cold_chain_meets_the_ground_state(delta, h):
    cold = nlie.thermodynamics(1e-7, h, SPIN, delta=delta)
    ground = nlie.ground_state((h / 2, -h / 2), delta=delta)
    for name in ("energy", "densities", "szsz", "sxsx"):
        error = getattr(cold.errors, name) + getattr(ground.errors, name) + 1e-13  # And T².
        assert np.all(np.abs(getattr(cold, name) - getattr(ground, name)) <= error), name


@pytest.mark.parametrize(("delta", "h"), [(0.5, 0.1), (0.5, 2.9), (1.5, 1), (20, 39)])
def test_the_second_function_is_negligible_before_it_is_left_out(delta, h):
    both, one = (nlie.solve(h / field, (h, 0), delta=delta) for field in (99.999999, 100.000001))
    assert both.ln_b(1, 2, np.linspace(0, 10, 400)).real.max() < -50
    assert one.labels == ((1, 1),)


def test_the_ising_ferromagnet_has_an_honest_error_or_none():
    """The value is from the Bethe roots, and good to 2e-9."""
    found = nlie.thermodynamics(0.6, 0, SPIN, delta=-5, tol=1e-7)
    assert abs(found.susceptibility - 1464.83347376) + 2e-9 <= found.errors.susceptibility < 1e-3
    with pytest.raises(nlie.ConvergenceError, match="times the tolerance"):
        nlie.thermodynamics(0.2, 0, SPIN, delta=-5)


def test_an_ordered_ferromagnet_still_has_its_eigenvalue():
    found = nlie.solve(0.02, (0, 0), delta=-5)
    assert abs(found.ln_lambda - 5 / 0.02) <= found.error < 1e-11
    assert found.function_error == math.inf
