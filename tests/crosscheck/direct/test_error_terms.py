"""Each term of each error estimate, at a point where the estimate fails without it."""

import math
from fractions import Fraction
from functools import partial

import mpmath
import pytest
from scipy.sparse.linalg import eigsh

import bae
from crosscheck import direct
from crosscheck.direct import _free_fermions, _lanczos


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(30):
        yield


def assert_free_fermions_hold(T, mu_boson, mu_fermion):
    """Against mpmath's quadrature, on each side of the Fermi point."""
    found = direct.free_fermions(T, mu_boson, mu_fermion)
    T, boson, fermion = map(mpmath.mpf, (T, mu_boson, mu_fermion))

    def integrand(k):
        low, high = sorted([(boson - 1) / T, (fermion + 1 - 2 * mpmath.cos(k)) / T])
        return high + mpmath.log1p(mpmath.exp(low - high))

    fermi = mpmath.acos(min(max((fermion - boson + 2) / 2, -1), 1))
    exact = mpmath.quad(integrand, [0, fermi, mpmath.pi]) / mpmath.pi
    assert abs(found.ln_lambda - exact) <= found.error


@pytest.mark.parametrize(
    "point",
    [
        pytest.param((1e9, 0, 0), id="the logarithm"),
        pytest.param((0.007, 0, 0), id="the band"),
        pytest.param((7, 1e6 + 0.1, 0), id="the potentials"),
    ],
)
def test_rounding_of_free_fermions(point):
    assert_free_fermions_hold(*point)


def test_free_fermions_on_a_coarse_grid(monkeypatch):
    monkeypatch.setattr(_free_fermions, "_POINTS_PER_BETA", 0)
    assert_free_fermions_hold(0.03, 0.7, 0)


def test_free_fermions_too_cold_for_the_grid():
    """With the Fermi point 5/16 of the way through a cell, both grids make the same error."""
    fermi = math.pi * (1 / 2 + 5 / 16 / _free_fermions._MOST_POINTS)
    assert_free_fermions_hold(1e-9, 2 - 2 * math.cos(fermi), 0)


def test_rounding_of_a_level_whose_residual_vanishes():
    level = direct.lanczos((3, 0), True, delta=0.1)
    assert 0 < abs(Fraction(level.energy) - 3 * Fraction(0.1)) <= level.error


def test_residual_of_a_level_that_has_not_converged(monkeypatch):
    rough = partial(eigsh, ncv=4, tol=1e-3)
    monkeypatch.setattr(_lanczos, "eigsh", lambda *given, tol, **rest: rough(*given, **rest))
    level = direct.lanczos((5, 5), False)
    assert (
        1e-9 < abs(level.energy - bae.lowest_level((5, 5), boundary="open").energy) <= level.error
    )


@pytest.mark.parametrize(
    ("N", "T", "mu"),
    [
        pytest.param(4, 0.26, (9, 0), id="the residuals"),
        pytest.param(2, 0.99, (20, 0), id="the entries of the matrix"),
    ],
)
def test_rounding_of_the_overlap(N, T, mu):
    matrix = direct.ends_overlap(N, T, mu)
    # The roots' overlap includes the mean of the bond that an open chain lacks, 1/q.
    exact = bae.ends(T, mu, N=N, digits=20).ln_g - 1 / (len(mu) * mpmath.mpf(str(T)))
    assert abs(matrix.ln_g - exact) <= matrix.error


def test_rounding_of_the_overlap_in_the_contraction():
    """At N = 2 and equal μ the state of the ends is the leading eigenvector, so g = 1."""
    for q in range(2, 11):
        matrix = direct.ends_overlap(2, 1, (0,) * q)
        assert abs(matrix.ln_g) <= matrix.error


def test_rounding_of_a_ring():
    """On two sites Σ P has the levels 2, 2, 2 and −2."""
    found, beta = direct.ring(2, 3, (0, 0)), 1 / mpmath.mpf(3)
    exact = mpmath.log(3 * mpmath.exp(-2 * beta) + mpmath.exp(2 * beta)) / 2
    assert 0 < abs(found.ln_lambda - exact) <= found.error


@pytest.mark.parametrize(
    ("L", "T", "mu"),
    [
        pytest.param(14, 1, (0, 0), id="the Trotter error"),
        pytest.param(4, 2, (0,) * 4, id="the factor 2"),
    ],
)
def test_finite_size_error_at_the_coldest_temperature(L, T, mu):
    error = direct.ring(L, T, mu).ln_lambda - bae.extrapolate(T, mu, digits=9).ln_lambda
    assert abs(error) <= direct.finite_size_error(L, T, mu) < math.inf
