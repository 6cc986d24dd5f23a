"""The XXZ chain in the Trotter limit. Against H = Σ S·S, T and h double and f becomes 2f + Δ/2."""

import json
import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import bae

REFERENCE = json.loads(Path(__file__).with_name("reference-values.json").read_text("utf-8"))
SPIN = (0.5, -0.5)
NAMES = [
    "free_energy", "energy", "entropy", "specific_heat", "magnetisation", "susceptibility",
    "szsz", "sxsx",
]  # fmt: skip


@pytest.mark.parametrize("row", REFERENCE["xxz"], ids=lambda row: str(row["delta"]))
def test_reference_values(row):
    delta = row["delta"]
    found = bae.thermodynamics(2 * row["T"], 2 * row["h"], SPIN, delta=delta)
    transverse = row["energy"] + row["h"] * row["magnetisation"] - delta * row["szsz"]
    expected = row | {
        "free_energy": 2 * row["free_energy"] + delta / 2,
        "energy": 2 * row["energy"] + delta / 2,
        "susceptibility": row["susceptibility"] / 2,
        "sxsx": transverse / 2,
    }
    for name in NAMES:
        error = getattr(found.errors, name)
        assert abs(getattr(found, name) - expected[name]) <= error + 2e-11
        assert 0 < error <= 1e-10


@pytest.mark.parametrize("tol", [1e-3, 1e-10])
@pytest.mark.parametrize(("T", "h"), [(0.3, -0.7), (1e6, 1)])
def test_free_fermions_within_the_errors(T, h, tol):
    cos = np.cos(np.linspace(0, 2 * np.pi, 2000, endpoint=False))
    x = (2 * cos - h) / T
    n = (1 - np.tanh(x / 2)) / 2
    hopping, chi = (cos * n).mean(), (n * (1 - n)).mean() / T
    exact = {
        "specific_heat": (x**2 * n * (1 - n)).mean(),
        "magnetisation": n.mean() - 0.5,
        "susceptibility": chi,
        "sxsx": hopping / 2,
        "szsz": (n.mean() - 0.5) ** 2 - hopping**2,
        "dn_dmu": chi * np.array([[1, -1], [-1, 1]]),
        "dn_dT": (x * n * (1 - n)).mean() / T * np.array([1, -1]),
    }
    found = bae.thermodynamics(T, h, SPIN, delta=0, tol=tol, response=True)
    for name, value in exact.items():
        assert np.all(abs(getattr(found, name) - value) <= getattr(found.errors, name)), name


@pytest.mark.parametrize("seam", [0, 1, -1])
def test_nothing_jumps(seam):
    below, at, above = (
        bae.thermodynamics(8, 0.4, SPIN, delta=seam + step, tol=1e-13) for step in (-1e-9, 0, 1e-9)
    )
    for name in NAMES:
        low, middle, high = (getattr(side, name) for side in (below, at, above))
        assert abs(low - 2 * middle + high) < 4e-13
    slope = (above.free_energy - below.free_energy) / 2e-9
    assert slope == pytest.approx(2 * at.szsz + 0.5, abs=1e-4)
    below, at, above = (
        bae.correlation(8, (0.4, 0), delta=seam + step, digits=16) for step in (-1e-9, 0, 1e-9)
    )
    assert abs(below.ratio - 2 * at.ratio + above.ratio) < 1e-15


def test_the_heisenberg_chain_is_isotropic():
    found, rational = (bae.thermodynamics(1, 0, SPIN, delta=delta) for delta in (1, None))
    assert abs(found.szsz - found.sxsx) <= found.errors.szsz + found.errors.sxsx
    assert found.specific_heat == pytest.approx(rational.specific_heat, abs=1e-12)
    assert rational.szsz is rational.errors.sxsx is rational.delta is None


def test_the_transverse_length_of_free_fermions():
    """1/ξ = −∫ ln |tanh((2·cos k − h)/2T)| dk/2π, whose integrand is smooth above saturation."""
    k = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    T, h = 1, 3
    # Above saturation the imaginary Fermi point adds its own rate.
    rate = math.acosh(h / 2) - np.log(np.tanh((h - 2 * np.cos(k)) / (2 * T))).mean()
    found = bae.correlation(T, (h, 0), delta=0)
    assert abs(found.length - 1 / rate) <= found.errors.length + 1e-15


@pytest.mark.parametrize(("delta", "h"), [(-20, 1e-5), (20, 42)])
def test_true_error_is_within_the_estimate_at_the_lowest_temperature(delta, h):
    rough, fine = (bae.extrapolate(2, (h, 0), delta=delta, digits=d) for d in (3, 12))
    assert abs(rough.ln_lambda - fine.ln_lambda) <= rough.error <= 1e-3
    assert fine.delta == Fraction(delta)


@pytest.mark.parametrize(
    "call",
    [
        lambda T, delta: bae.extrapolate(T, (0, 0), delta=delta),
        lambda T, delta: bae.correlation(T, (0, 0), delta=delta),
        lambda T, delta: bae.thermodynamics([5, T], 0, SPIN, delta=delta),
    ],
)
def test_too_cold(call):
    with pytest.raises(bae.RangeError, match=r"at least 0\.4 .* delta = -4"):
        call(0.39, -4)
