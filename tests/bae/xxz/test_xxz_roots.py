"""The XXZ chain at one Trotter number."""

import cmath

import mpmath
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import bae
from crosscheck import direct

SEAMS = [0, 1, -1]
deltas = st.one_of(
    st.floats(-1.5, 1.5),
    st.floats(-20, 20),
    st.sampled_from([seam + step for seam in SEAMS for step in (-1e-9, 0, 1e-9)]),
)


def temperature(N, a, delta):
    """T for a = β·sin γ/(γN)."""
    return float(np.sinc(cmath.acos(abs(delta)) / np.pi).real) / (N * a)


@settings(max_examples=40)
@given(st.sampled_from([2, 4, 6, 8]), st.floats(1e-6, 0.95), deltas, st.floats(-40, 40))
def test_it_is_the_largest_eigenvalue(N, a, delta, field):
    T = temperature(N, a, delta)
    # Neither method can tell the two ordered states of a cold ferromagnet apart.
    assume(delta > -13 * T or abs(field) > 1e-5)
    roots = bae.solve(N, T, (field * T, 0), delta=delta)
    matrix = direct.largest_eigenvalue(N, T, (field * T, 0), delta=delta)
    assert abs(roots.ln_lambda - matrix.ln_lambda) <= matrix.error < 1e-9


@settings(max_examples=25)
@given(st.sampled_from([2, 4, 6, 8]), st.floats(1e-6, 0.49), deltas, st.floats(-15, 15))
def test_it_is_the_leading_transverse_eigenvalue(N, a, delta, field):
    T = temperature(N, a, delta)
    assume(delta > -13 * T or abs(field) > 1e-5)
    roots = bae.correlation(T, (field * T, 0), N=N, delta=delta, digits=20)
    matrix = direct.sector_ratio(N, T, (field * T, 0), (0, 1), delta)
    assert abs(roots.ratio - matrix.ratio) <= matrix.error < 1e-9
    assert float(roots.wave_number) == np.pi


@pytest.mark.parametrize("delta", [-3, -0.6, 0, 0.6, 3])
@pytest.mark.parametrize("keep_order", [False, True])
def test_the_roots_give_the_documented_eigenvalue(delta, keep_order):
    found = bae.solve(8, 1, ("-0.2", "0.5"), delta=delta, keep_order=keep_order, digits=40)
    assert found.order == ((0, 1) if keep_order else (1, 0))
    with mpmath.workdps(50):
        gamma, shift = mpmath.acos(abs(mpmath.mpf(str(delta)))), -1j if delta < 0 else 1j
        ia, total = 1j * mpmath.sin(gamma) / gamma / 8, 0
        for s, state in zip((1, -1), found.order, strict=True):
            term = mpmath.sinh(gamma * s * ia) * mpmath.sinh(gamma * s * (shift - ia))
            term = (term / mpmath.sin(gamma) ** 2) ** 4 * mpmath.exp(found.mu[state])
            for v in found.roots[0]:
                term *= mpmath.sinh(gamma * (v - s * shift)) / mpmath.sinh(gamma * v)
            total += term
        assert abs(mpmath.log(total) - found.ln_lambda) < 1e-38


def test_the_isotropic_points_are_the_chains_of_permutations():
    for delta in (1, -1):
        found = bae.solve(12, 0.4, (0.3, 0), delta=delta)
        rational = bae.solve(12, 0.4, (0.3, 0), grading=(delta, delta))
        assert (found.ln_lambda, found.roots) == (rational.ln_lambda, rational.roots)


@pytest.mark.parametrize("seam", SEAMS)
def test_no_digit_is_lost_next_to_a_seam(seam):
    """The second difference over a step of 1e-30 is of order 1e-60."""
    with mpmath.workdps(90):
        below, at, above = (
            bae.solve(10, 0.5, (0.3, 0), delta=seam + k * mpmath.mpf("1e-30"), digits=70).ln_lambda
            for k in (-1, 0, 1)
        )
        assert abs(below - 2 * at + above) < 1e-59
        assert abs(above - below) > 1e-32


@pytest.mark.parametrize(
    ("N", "T", "mu", "delta"),
    [(40, 2, (0, 0), -20), (30, 0.2, (0.1, 0), 2), (22, 0.1, (0, 0), 0), (8, 1, (1e6, 0), -0.5)],
)
def test_true_error_is_within_the_estimate(N, T, mu, delta):
    rough, fine = (bae.solve(N, T, mu, delta=delta, digits=d) for d in (15, 60))
    assert abs(rough.ln_lambda - fine.ln_lambda) <= rough.error <= 1e-15


def test_a_thousand_digits():
    """At Δ = 0 and N = 2, Λ is the sum of the squares of the three weights, which is 2."""
    with mpmath.workdps(1100):
        found = bae.solve(2, 2, (0, 0), delta=0, digits=1000)
        assert abs(found.ln_lambda - mpmath.log(2)) <= found.error < mpmath.mpf("1e-1000")


@pytest.mark.parametrize(("N", "T", "h"), [(6, 1.45, 0), (40, 1.45, 0), (40, 0.2, 8e-7)])
def test_it_is_the_larger_of_the_ferromagnets_two_eigenvalues(N, T, h):
    """A field raises the larger one, and lowers the other. These are the limits of the range."""
    weaker, stronger = (
        bae.solve(N, T, (field, -field), delta=-20).ln_lambda for field in (h, h + 1e-8)
    )
    assert stronger > weaker


def test_findroot_agrees():
    newton, findroot = (
        bae.solve(4, 1, (0.3, 0), delta=2, refine=refine) for refine in ("newton", "findroot")
    )
    assert abs(newton.ln_lambda - findroot.ln_lambda) <= newton.error + findroot.error


@pytest.mark.parametrize("call", [bae.certify, bae.polynomials, bae.auxiliary, bae.analyticity])
def test_what_needs_polynomials_refuses(call):
    with pytest.raises(bae.RangeError, match="not available for the XXZ chain"):
        call(bae.solve(4, 1, (0, 0), delta=0.5))


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"mu": (0, 0, 0)}, ValueError, "two states without grading, got 3 states"),
        ({"grading": (1, -1)}, ValueError, "without grading, got grading"),
        ({"delta": float("nan")}, ValueError, "delta must be a finite"),
        ({"delta": True}, ValueError, "delta must be a finite"),
        ({"delta": -20.5}, bae.RangeError, "from -20 to 20"),
        ({"delta": -20, "N": 40}, bae.RangeError, "too close to tell apart"),
        ({"delta": 20}, bae.RangeError, r"N\*T must exceed 5.41"),
    ],
)
def test_bad_input(change, error, message):
    with pytest.raises(error, match=message):
        bae.solve(**{"N": 4, "T": 1, "mu": (0, 0), "delta": 0.5, **change})
