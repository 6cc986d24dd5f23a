"""Each term of the errors that `Point` adds up, at a point where the others do not cover it."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad

import nlie
from nlie._paper.system import paper_system
from nlie._tba.system import tba_system
from nlie._thermal import point
from nlie._thermal.chain import Chain
from nlie._thermal.equations import Equations

MOMENTS = (10.0, 0.0, -10.0)


def two_levels(monkeypatch, T, mu, system, resolution, goal):
    """The point, and its averages on two meshes that are iterated to the residual `goal`."""
    at = point.Point(T, 0.0, MOMENTS, mu, Chain.checked(3, None, None, None))
    with monkeypatch.context() as patch:
        patch.setattr(point, "_iteration_goals", lambda *_: (goal, goal, goal))
        pairs = islice(at._averages(Equations(system, T, at.mu), resolution, None), 2)
        return at, *(averages for _, averages in pairs)


def shortfalls(estimates, T, mu):
    """The true error of each quantity over the stated one. The truth is far more accurate."""
    truth = nlie.thermodynamics(T, 0, MOMENTS, mu, tol=1e-10)
    return {
        name: np.max(abs(value - getattr(truth, name)) / error)
        for name, (value, error) in estimates.items()
    }


@pytest.mark.parametrize(("T", "mu"), [(0.3, (0, -0.4, -1)), (1, (0, 0, 0)), (50, (0, -50, -99))])
def test_the_distance_of_two_meshes_covers_a_coarse_one(T, mu, monkeypatch):
    """The roles are swapped, so that the result is that of the coarser mesh."""
    at, coarse, fine = two_levels(monkeypatch, T, mu, paper_system(3), 1e-6, 1e-13)
    worse = replace(coarse, budget=fine.budget)
    found = shortfalls(at._estimates(fine, worse), T, mu)
    assert 0.1 < max(found.values()) <= 1, found


@pytest.mark.parametrize(("T", "mu"), [(0.3, (0, -0.4, -1)), (3, (0, -9, -20)), (50, (0, 0, -1))])
def test_the_residuals_cover_an_iteration_that_both_levels_stopped_early(T, mu, monkeypatch):
    at, _, fine = two_levels(monkeypatch, T, mu, paper_system(3), 1e-10, 1e-4)
    found = shortfalls(at._estimates(fine, fine), T, mu)
    assert 1e-3 < max(found.values()) <= 1, found


@pytest.mark.parametrize("factor", [1 + 1e-6, -5])
def test_an_entry_off_the_diagonal_may_be_wrong_on_its_own(factor, monkeypatch):
    """The second is so wrong that the bound of Cauchy and Schwarz is the narrower one."""
    T, mu = 1, (0, -0.4, -1)
    at, _, fine = two_levels(monkeypatch, T, mu, paper_system(3), 1e-10, 1e-12)
    wrong = replace(fine, dn_dmu=fine.dn_dmu * np.where(np.eye(3), 1, factor))
    value, error = at._estimates(fine, wrong)["dn_dmu"]
    assert 0.9 < np.max(abs(value - fine.dn_dmu) / error) <= 1


def test_the_shift_of_an_edge_covers_quadratures_that_agree_by_accident(monkeypatch):
    """The coarse level has the terms of the fine one, but its own ln b. The fine one is wrong."""
    T, mu, shift = 1e-5, (0, -0.4, -1), 1e-6
    system = tba_system(3, 0, 0)
    at, _, right = two_levels(monkeypatch, T, mu, system, 1e-10, 1e-12)
    _, _, wrong = two_levels(monkeypatch, T, (0, -0.4, -1 - shift), system, 1e-10, 1e-12)
    phi = right.level.phi.copy()
    phi[0] += right.level.real_ln_b - wrong.level.real_ln_b
    found = at._estimates(replace(wrong, level=replace(right.level, phi=phi)), wrong)
    value, error = found["densities"]
    true_error = abs(value - at._estimates(right, right)["densities"].value)
    assert np.all(true_error <= error) and error.max() < 100 * true_error.max()


@pytest.mark.parametrize("gap", [55, 70])
def test_a_peak_too_low_for_the_mesh_lies_within_the_error(gap):
    """Dilute magnons, of energy gap·T + 4·sin²(k/2), form an ideal gas."""
    T = 1e-6

    def weight(k):
        ratio = gap + 4 * math.sin(k / 2) ** 2 / T
        return ratio**2 * math.exp(-ratio) / math.pi

    expected = quad(weight, 0, 10 * math.sqrt(T), epsabs=0)[0]
    found = nlie.thermodynamics(T, 4 + gap * T, (0.5, -0.5), system="paper")
    assert abs(found.specific_heat - expected) <= found.errors.specific_heat < 1e-20


@pytest.mark.parametrize("q", [2, 3, 4])
def test_rounding_is_covered_where_nothing_else_is_left(q):
    """At T = 1e-16 the energy is Sutherland's, and each density is 1/q."""
    moments = [1 + 0.1 * k for k in range(q - 1)]
    moments.append(-sum(moments))
    found = nlie.thermodynamics(1e-16, 0, moments, tol=1e-4)
    with mpmath.workdps(30):
        energy = 1 + 2 * (mpmath.digamma(mpmath.mpf(1) / q) - mpmath.digamma(1)) / q
        assert abs(found.energy - energy) <= found.errors.energy < 1e-14
    exact = sum(map(Fraction, moments)) / q
    assert abs(Fraction(found.magnetisation) - exact) <= found.errors.magnetisation


def test_the_rounding_of_a_large_offset_is_covered():
    plain, offset = (nlie.thermodynamics(1, 0, (0.5, -0.5), [mu, mu]) for mu in (0, 1e9))
    for name in ("free_energy", "energy"):
        true_error = abs(Fraction(getattr(offset, name)) + 10**9 - Fraction(getattr(plain, name)))
        assert getattr(plain.errors, name) < true_error <= getattr(offset.errors, name) < 1e-6
