"""The XXZ chain at T > 0, against values and limits that need none of its equations."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.special import expit

import nlie
from nlie._numerics.mesh import rule
from nlie._thermal.quantities import ALL_QUANTITIES, QUANTITIES

REFERENCE = json.loads(Path(__file__).with_name("reference_values.json").read_text())
SPIN = (0.5, -0.5)


def xxz(delta, T, h, **options):
    """T and h are those of H = Σ (SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) − h·Σ Sᶻ."""
    return nlie.thermodynamics(2 * np.asarray(T), 2 * np.asarray(h), SPIN, delta=delta, **options)


def assert_within_errors(found, expected, slack=0.0):
    for name, value in expected.items():
        error = getattr(found.errors, name) + slack
        assert np.all(np.abs(getattr(found, name) - value) <= error), name


def assert_agree(found, other, names):
    for name in names:
        assert_within_errors(found, {name: getattr(other, name)}, getattr(other.errors, name))


def in_solver_units(point):
    expected = {name: point[name] for name in ALL_QUANTITIES if name in point}
    for name in {"free_energy", "energy"} & set(point):
        expected[name] = 2 * point[name] + point["delta"] / 2
    if "susceptibility" in point:
        expected["susceptibility"] /= 2
    return expected


@pytest.mark.parametrize("point", REFERENCE["warm"] + REFERENCE["cold"], ids=lambda p: p["delta"])
def test_reference_values(point):
    if point["delta"] == -0.7:  # Here the equations converge to a βf that is off by 0.02.
        with pytest.raises(nlie.ConvergenceError, match=r"zeros cross.*Bethe roots"):
            xxz(point["delta"], point["T"], point["h"])
        return
    found = xxz(point["delta"], point["T"], point["h"])
    assert_within_errors(found, in_solver_units(point), slack=2e-11)
    assert found.errors.free_energy < 1e-10
    assert (found.system, found.delta) == ("xxz", point["delta"])


def free_fermions(T, h):
    """At Δ = 0, in the solver's units, on panels that shrink towards the Fermi point."""
    fermi, steps, gauss = math.acos(min(h, 1)), 2.0 ** -np.arange(40), rule(24)
    edges = np.unique(np.r_[fermi * (1 - steps), fermi, fermi + (np.pi - fermi) * steps] - fermi)
    halves = np.diff(edges)[:, None] / 2
    q = (edges[:-1, None] + halves * (1 + gauss.nodes)).ravel()
    weights, k = (halves * gauss.weights).ravel() / np.pi, fermi + q
    u = (max(h - 1, 0) + 2 * np.sin(fermi + q / 2) * np.sin(q / 2)) / T  # (h − cos k)/T
    n, v = expit(-u), expit(u) * expit(-u)
    m, hopping = 1 / 2 - weights @ n, weights @ (n * np.cos(k))
    return {
        "free_energy": -h - 2 * T * weights @ np.logaddexp(0, -u),
        "entropy": weights @ (np.logaddexp(0, -abs(u)) + abs(u) * expit(-abs(u))),
        "specific_heat": weights @ (v * u * u),
        "magnetisation": m,
        "susceptibility": weights @ v / (2 * T),
        "szsz": m * m - hopping**2,
        "sxsx": -hopping / 2,
    }


@pytest.mark.parametrize(("T", "h"), [(3, 0.4), (0.02, 0.3), (1e-6, 0), (1e-6, 0.6), (1e-6, 1)])
def test_free_fermions(T, h):
    assert_within_errors(xxz(0, T, h), free_fermions(T, h), slack=4e-16)


@pytest.mark.parametrize(("T", "h"), [(0.3, 0.5), (1e-6, 0), (1e-5, 1)])
def test_the_isotropic_point_is_the_rational_chain(T, h):
    found, rational = xxz(1, T, h), nlie.thermodynamics(2 * T, 2 * h, SPIN)
    assert_agree(found, rational, QUANTITIES)
    assert rational.szsz is rational.errors.sxsx is rational.delta is None
    if h == 0:
        assert abs(found.szsz - found.sxsx) <= found.errors.szsz + found.errors.sxsx


def test_the_other_isotropic_point_is_the_ferromagnet():
    assert_agree(xxz(-1, 1, 0.1), nlie.thermodynamics(2, 0.2, SPIN, grading=(-1, -1)), QUANTITIES)


@pytest.mark.parametrize(
    ("delta", "T", "h"), [(0, 0.3, 0.5), (1, 0.3, 0.5), (1, 1e-4, 1), (-1, 1, 0.1)]
)
def test_nothing_jumps_or_loses_digits(delta, T, h):
    below, at, above = (xxz(delta + step, T, h, tol=1e-9) for step in (-1e-9, 0, 1e-9))
    for name in ALL_QUANTITIES:
        for side in (below, above):
            assert np.abs(getattr(side, name) - getattr(at, name)).max() < 1e-8, name
        error = (getattr(below.errors, name) + getattr(above.errors, name)) / 2
        assert_within_errors(at, {name: (getattr(below, name) + getattr(above, name)) / 2}, error)


@pytest.mark.parametrize(("delta", "T", "h"), [(0.8, 0.002, 0.9), (1.02, 0.2, 0.4), (6, 0.01, 5.5)])
def test_szsz_is_the_slope_of_the_free_energy(delta, T, h):
    f = [nlie.solve(2 * T, (h, -h), delta=delta + k * 1e-3).free_energy for k in (-2, -1, 1, 2)]
    slope = (f[0] - 8 * f[1] + 8 * f[2] - f[3]) / 12e-3
    assert xxz(delta, T, h).szsz == pytest.approx((slope - 1 / 2) / 2, abs=2e-9)


def test_the_ground_state_at_one_half():
    """e = −3/8, ⟨SᶻSᶻ⟩ = −1/8 and ⟨SˣSˣ⟩ = −5/32."""
    assert_within_errors(xxz(0.5, 1e-9, 0), {"energy": -1 / 2, "szsz": -1 / 8, "sxsx": -5 / 32})


def largest_eigenvalue(delta, N, T, mu):
    """ln Λ of the staggered six-vertex matrix, from its weights."""
    gamma = np.arccos(complex(delta))
    theta = np.sin(gamma) / (N * T)
    b = (-np.sin(theta) / np.sin(gamma)).real
    a = np.cos(theta).real + delta * b
    vertex = np.array([[a, 0, 0, 0], [0, b, 1, 0], [0, 1, b, 0], [0, 0, 0, a]]).reshape(2, 2, 2, 2)
    row = np.diag(np.exp(np.array(mu) / T)).reshape(2, 1, 2, 1)
    for each in [vertex, vertex.transpose(0, 3, 2, 1)] * (N // 2):
        row = np.einsum("aibj,bkcl->aikcjl", row, each).reshape(2, 2 * row.shape[1], 2, -1)
    return math.log(np.abs(np.linalg.eigvals(np.einsum("aiaj", row))).max())


@pytest.mark.parametrize(
    ("delta", "T", "field"),
    [(0.6, 0.4, 0.7), (0.6, 0.3, 40), (2.5, 0.55, 1), (20, 2, 3), (-0.4, 1, 0.3), (-1.7, 2, 0.2)],
)
def test_finite_trotter_number(delta, T, field):
    found = nlie.solve(T, (-field, 0), N=6, delta=delta)
    exact = largest_eigenvalue(delta, 6, T, (-field, 0))
    assert abs(found.ln_lambda - exact) <= found.error + 1e-14 < 1e-11


def test_the_functions_are_the_papers_at_the_isotropic_point():
    x = np.array([-3.0, 0.2, 40, np.inf])
    found, paper = (nlie.solve(0.7, (0.3, 0), delta=delta) for delta in (1, None))
    for label in paper.labels:
        error = found.function_error + paper.function_error
        assert found.ln_b(*label, x) == pytest.approx(paper.ln_b(*label, x), abs=error)


def test_the_functions_are_periodic_in_the_gapped_phase():
    found, period = nlie.solve(1, (0.3, 0), delta=2), math.pi / math.acosh(2)
    at, next_period, mirrored = found.ln_b(1, 1, [0.4, 0.4 + period, period - 0.4])
    assert abs(at.imag) > 1e-3
    assert [next_period, mirrored.conjugate()] == pytest.approx([at, at], abs=1e-13)
    with pytest.raises(ValueError, match="periodic"):
        found.ln_b(1, 1, np.inf)


def test_a_dense_curve_has_the_correlations():
    T = np.linspace(0.5, 1, 200)
    curve, point = xxz(2, T, 0.3), xxz(2, T[77], 0.3)
    for name in ("szsz", "sxsx"):
        error = getattr(curve.errors, name)[77] + getattr(point.errors, name)
        assert abs(getattr(curve, name)[77] - getattr(point, name)) <= error < 2e-9


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"delta": math.nan}, ValueError, "finite real"),
        ({"delta": 20.5}, nlie.RangeError, "±20"),
        ({"delta": 1, "grading": (1, -1)}, ValueError, "two ungraded"),
        ({"delta": 1, "mu": (0, 0, 0)}, ValueError, "two ungraded"),
        ({"delta": 1, "system": "tba"}, ValueError, "leave out system"),
        ({"delta": 1, "depth": 2}, ValueError, "leave out system"),
        ({"delta": 1, "mu": (0, 1), "keep_order": True}, ValueError, "keep_order"),
        ({"delta": 20, "N": 10}, nlie.RangeError, "take N ≥ 12"),
        ({"delta": -0.5, "T": 1e-20}, nlie.RangeError, "T must"),
    ],
)
def test_bad_input(options, error, message):
    with pytest.raises(error, match=message):
        nlie.solve(**{"T": 1, "mu": (0, 0)} | options)
