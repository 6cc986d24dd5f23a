"""The XXZ chain at T = 0, with the bond term 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2."""

import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nlie

SPIN = (0.5, -0.5)


def in_field(delta, h):
    return nlie.ground_state([h / 2, -h / 2], delta=delta)


def assert_within_errors(state, ceiling=1e-12, **exact):
    """`n`, `v` and `chi` are the lesser density, the velocity and ∂n₁/∂μ₁."""

    def entries(x):
        return vars(x) | {"n": x.densities[1], "v": x.velocities[0], "chi": x.dn_dmu[0][0]}

    values, errors = entries(state), entries(state.errors)
    for name, value in exact.items():
        assert abs(values[name] - value) <= errors[name] <= ceiling * max(1, abs(value)), name


def zero_field_energy(delta):
    """The integral of Yang and Yang for |Δ| < 1, and their sum for Δ > 1."""
    if delta > 1:
        eta = mp.acosh(delta)
        series = mp.fsum(1 / (1 + mp.exp(2 * n * eta)) for n in range(1, int(40 / eta)))
        return delta - mp.sinh(eta) * (1 + 4 * series)
    gamma = mp.acos(delta)

    def integrand(k):
        return mp.sinh((mp.pi - gamma) * k) / (mp.sinh(mp.pi * k) * mp.cosh(gamma * k))

    edges = [0, *(4**n for n in range(int(mp.log(40 / gamma, 4)) + 2))]
    return delta - 2 * mp.sin(gamma) * mp.quad(integrand, edges, method="gauss-legendre")


@pytest.mark.parametrize("delta", [-1 + 1e-12, -0.9, -1e-9, 1 - 1e-9, 1.01, 1.5, 20])
def test_zero_field_against_the_closed_form(delta):
    with mp.workdps(34):
        step = mp.mpf(1e-9) * min(1, abs(abs(delta) - 1))
        low, high = (zero_field_energy(delta + sign * step) for sign in (-1, 1))
        energy, szsz = (low + high) / 2, (high - low) / (4 * step) - 0.25
        sxsx = (energy - delta / 2 - 2 * delta * szsz) / 4
        assert_within_errors(in_field(delta, 0), energy=energy, szsz=szsz, sxsx=sxsx, n=0.5)


@pytest.mark.parametrize("delta", [-1 + 1e-9, -0.4, 0.5])
@pytest.mark.parametrize("share", [0, 1e-22])
def test_velocity_and_luttinger_parameter_in_a_vanishing_field(delta, share):
    """With a field the Fermi point is finite, and the formulas for zero field are not used."""
    state = in_field(delta, share * (1 + delta))
    assert math.isinf(state.fermi_points[0]) == (share == 0)
    v = math.pi * math.sqrt((1 - delta) * (1 + delta)) / math.acos(delta)
    assert_within_errors(state, 1e-10, v=v, chi=1 / (2 * v * math.acos(-delta)))
    assert state.errors.velocities[0] < 1e-10 * v


@pytest.mark.parametrize("h", [0, 1e-8, 0.3, 1.9])
def test_free_fermions(h):
    k = math.acos(h / 2)
    hop, m = math.sin(k) / math.pi, 0.5 - k / math.pi
    exact = {"energy": -2 * hop - h * m, "szsz": m * m - hop * hop, "sxsx": -hop / 2}
    v = 2 * math.sin(k)
    assert_within_errors(in_field(0, h), 1e-11, n=k / math.pi, v=v, chi=1 / (math.pi * v), **exact)


@pytest.mark.parametrize("h", [0, 1e-4, 1.5])
def test_the_isotropic_chain_is_that_of_permutations(h):
    state, plain = in_field(1, h), nlie.ground_state([h / 2, -h / 2])
    assert (plain.delta, plain.szsz, plain.sxsx, plain.errors.szsz) == (None,) * 4
    assert (state.energy, state.dn_dmu) == (plain.energy, plain.dn_dmu)
    assert (state.szsz == pytest.approx(state.sxsx, abs=1e-13)) == (h == 0)


@pytest.mark.parametrize("centre", [-0.5, 0, 1])
@pytest.mark.parametrize("h", [1e-3, 0.7])
def test_nothing_jumps_where_the_formulas_change(centre, h):
    low, mid, high = (in_field(centre + step, h) for step in (-(2.0**-30), 0, 2.0**-30))
    for name in ("energy", "szsz", "sxsx", "densities", "velocities", "dn_dmu"):
        mean = np.add(getattr(low, name), getattr(high, name)) / 2
        assert mean == pytest.approx(np.array(getattr(mid, name)), abs=3e-13)


def ring_energy(delta, sites, roots):
    """The lowest level per site, from the Bethe equations for the magnons' momenta."""
    k = bare = 2 * np.pi * (np.arange(roots) - (roots - 1) / 2) / sites
    for _ in range(2000):
        half_sum, half_difference = (k[:, None] + k) / 2, (k[:, None] - k) / 2
        phases = 2 * np.arctan2(
            delta * np.sin(half_difference), np.cos(half_sum) + delta * np.cos(half_difference)
        )
        step = bare + phases.sum(axis=1) / sites - k
        k = k + step / 2
        if abs(step).max() < 1e-14:
            return delta - 2 * (delta + np.cos(k)).sum() / sites
    raise AssertionError("the momenta did not settle")


@pytest.mark.parametrize(
    ("delta", "eighths"), [(-0.9, 1), (-0.6, 2), (-0.3, 3), (0.6, 3), (1.3, 3), (3, 2), (20, 3)]
)
def test_long_rings_give_the_energy_and_the_velocity(delta, eighths):
    """E/L = e − πv/6L² + O(1/L⁴)."""
    state = nlie.ground_state(densities=[1 - eighths / 8, eighths / 8], delta=delta)
    sizes = np.array([96, 128, 160, 192, 256])
    levels = [ring_energy(delta, L, L * eighths // 8) for L in sizes]
    limit, slope, *_ = np.polynomial.polynomial.polyfit(sizes**-2.0, levels, 4)
    assert state.energy + np.dot(state.mu, state.densities) == pytest.approx(limit, abs=1e-10)
    assert state.velocities[0] == pytest.approx(-6 * slope / np.pi, rel=2e-5)


@pytest.mark.parametrize(
    ("delta", "h"), [(-0.99, 0.01), (-0.7, 0.002), (0.4, 1), (0.9, 0.003), (1.2, 0.03), (6, 9)]
)
def test_the_derivatives_are_slopes_of_the_energy(delta, h):
    def slope(function, step):
        return (
            8 * (function(step) - function(-step)) - function(2 * step) + function(-2 * step)
        ) / (12 * step)

    state, step = in_field(delta, h), 2.0**-10 * min(1 + delta, 1)
    with_delta = slope(lambda x: in_field(delta + x, h).energy, step)
    assert state.szsz == pytest.approx(with_delta / 2 - 0.25, abs=1e-9)
    m = 0.5 - state.densities[1]
    assert m == pytest.approx(-slope(lambda x: in_field(delta, h + x).energy, h / 500), abs=1e-9)
    chi = slope(lambda x: in_field(delta, h + x).densities[0], h / 500)
    assert state.dn_dmu[0][0] == pytest.approx(chi, rel=1e-7)
    bonds = 4 * state.sxsx + 2 * delta * state.szsz + delta / 2
    assert bonds - h * m == pytest.approx(state.energy, abs=1e-13)


def test_next_to_the_ferromagnet_the_spins_are_classical():
    """They lie on a cone, m = h/4(1 + Δ). The first correction is of the order √(1 + Δ)."""
    state = in_field(-1 + 2.0**-52, 2.0**-52)
    assert (state.densities[1], state.szsz) == pytest.approx((0.25, 1 / 16), abs=1e-8)
    assert max(state.errors.densities[1], state.errors.szsz) < 1e-13
    assert state.errors.velocities[0] < 1e-12 * state.velocities[0]


@pytest.mark.parametrize("delta", [1.0001, 1.01, 1.5, 20])
def test_the_gap_is_an_elliptic_function(delta):
    """h = 2·sinh η·θ₄²(q = exp(−η)), which Jacobi's transformation turns into a θ₂."""
    result = nlie.critical_fields(SPIN, delta=delta)
    assert (result.closes_gap, result.levels, result.delta) == ((False, True), (1, 1), delta)
    assert (result.occupied_below, result.occupied_above) == ((2, 2), (1, 2))
    with mp.workdps(30):
        eta = mp.acosh(delta)
        gap = 2 * mp.sinh(eta) * mp.pi / eta * mp.jtheta(2, 0, mp.exp(-(mp.pi**2) / eta)) ** 2
        assert abs(result.fields[1] - gap) <= result.errors[1] < 1e-11 * gap
        assert abs(result.fields[0] - 2 * (1 + mp.mpf(delta))) <= result.errors[0] < 1e-13


@pytest.mark.parametrize("delta", [1.005, 1.3, 20])
def test_the_plateau_and_its_end(delta):
    gap = nlie.critical_fields(SPIN, delta=delta).fields[1]
    zero, inside, edge = (in_field(delta, share * gap) for share in (0, 0.9, 1))
    assert_within_errors(inside, energy=zero.energy, szsz=zero.szsz, n=0.5, v=0, chi=0)
    assert (inside.phase, inside.fermi_points, inside.unique) == (2, (math.inf,), True)
    assert (inside.on_boundary, edge.on_boundary) == (False, True)
    zone = math.pi / (2 * math.acosh(delta))
    assert inside.dressed_energies[0]([zone, -5 * zone]) == pytest.approx(-0.05 * gap, rel=1e-9)
    # Holes enter as free fermions, so that χ diverges as the inverse square root.
    near, nearer = (in_field(delta, gap * (1 + excess)) for excess in (4e-8, 1e-8))
    assert nearer.dn_dmu[0][0] / near.dn_dmu[0][0] == pytest.approx(2, rel=1e-3)
    with pytest.raises(ValueError, match="periodic"):
        inside.dressed_energies[0](math.inf)


def test_a_gap_too_small_for_a_float():
    result = nlie.critical_fields(SPIN, delta=1 + 1e-9)
    assert (result.fields[1], result.closes_gap) == (0, (False, True))
    assert 0 < result.errors[1] < 1e-299
    assert_within_errors(in_field(1 + 1e-9, 0), v=0, chi=0, n=0.5)


@pytest.mark.parametrize(("delta", "h"), [(-20, 1e-9), (-1, 0.1), (-0.5, 1.5), (3, 8.5)])
def test_saturation(delta, h):
    state = in_field(delta, -h)
    assert_within_errors(state, energy=delta - h / 2, szsz=0.25, sxsx=0, n=1, v=0, chi=0)
    assert (state.phase, state.unique, state.grading) == (1, True, None)
    assert state.dressed_energies[0](0) == pytest.approx(h - 2 * (1 + delta))


@pytest.mark.parametrize(("delta", "szsz"), [(-1, 1 / 12), (-1.5, 1 / 4)])
def test_the_ferromagnet_without_a_field(delta, szsz):
    state = in_field(delta, 0)
    assert (state.unique, state.energy, state.densities) == (False, delta, (0.5, 0.5))
    assert (state.szsz, state.sxsx) == pytest.approx((szsz, (szsz - 0.25) / 2))
    assert state.dn_dmu == ((math.inf, -math.inf), (-math.inf, math.inf))


def test_the_ferromagnet_at_fixed_densities():
    separated, tilted, gapless = (
        nlie.ground_state(densities=[0.3, 0.7], delta=delta) for delta in (-2, -1, -1 + 1e-14)
    )
    assert (separated.mu, separated.energy, separated.densities) == ((0, 0), -2, (0.3, 0.7))
    assert (separated.szsz, separated.sxsx, separated.unique) == (0.25, 0, False)
    assert (tilted.szsz, tilted.sxsx) == pytest.approx((gapless.szsz, gapless.sxsx), abs=1e-7)


@settings(max_examples=10)
@given(st.floats(-0.999, 20), st.floats(1e-6, 0.49))
def test_the_field_found_gives_the_densities(delta, n):
    state = nlie.ground_state(densities=[n, 1 - n], delta=delta)
    assert abs(state.densities[0] - n) <= state.errors.densities[0] < 1e-6


@pytest.mark.parametrize(
    ("moments", "mu", "delta", "fields", "below", "above"),
    [
        (SPIN, None, -0.25, (1.5,), (2,), (1,)),
        (SPIN, (0, 5), 0.5, (8, 2), (2, 1), (1, 2)),
        (SPIN, None, -1, (0,), (2,), (1,)),
        (SPIN, (0, 5), -3, (5,), (1,), (1,)),
        (SPIN, (5, 0), -3, (), (), ()),
        ((1, 1), None, -3, (math.inf,), (2,), (2,)),
        ((1, 1), None, 3, (math.inf,), (2,), (2,)),
    ],
)
def test_fields_without_a_gap_that_closes(moments, mu, delta, fields, below, above):
    result = nlie.critical_fields(moments, mu, delta=delta)
    assert (result.fields, result.occupied_below, result.occupied_above) == (fields, below, above)
    assert result.closes_gap == (False,) * len(fields)


def test_an_offset_shows_both_ends_of_the_plateau():
    gap = nlie.critical_fields(SPIN, delta=2).fields[1]
    result = nlie.critical_fields((-1, 1), (7, 0), delta=2)
    assert result.fields == pytest.approx([6.5, 3.5 + gap / 2, 3.5 - gap / 2, 0.5])
    assert result.closes_gap == (False, True, True, False)


@pytest.mark.parametrize("solve", [nlie.ground_state, nlie.critical_fields])
def test_bad_anisotropies(solve):
    with pytest.raises(nlie.RangeError, match="20"):
        solve(SPIN, delta=-20.5)
    with pytest.raises(ValueError, match="finite"):
        solve(SPIN, delta=math.nan)
    with pytest.raises(ValueError, match="two"):
        solve((1, 0, -1), delta=0.5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"grading": (1, -1)}, "ungraded"), ({"filling": 0.5}, "both signs")],
)
@pytest.mark.parametrize("delta", [-2, 0.5])
def test_an_anisotropic_chain_has_no_fermionic_state(arguments, message, delta):
    with pytest.raises(ValueError, match=message):
        nlie.ground_state(SPIN, delta=delta, **arguments)
