"""Graded chains, and ground states of given populations."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nlie
from crosscheck import direct
from nlie._ground.fermi_points import SeaSolver

T_J = (1, 1, -1)


@pytest.mark.parametrize("gap", [3.9, 1, 1e-3, 1e-9])
def test_one_bosonic_and_one_fermionic_state_are_free_fermions(gap):
    state = nlie.ground_state([0, gap], grading=[-1, 1])
    k = 2 * math.asin(math.sqrt(gap) / 2)
    energy = -1 + ((2 - gap) * k - 2 * math.sin(k)) / math.pi
    assert abs(state.energy - energy) <= state.error < 1e-12
    assert abs(state.densities[1] - k / math.pi) <= state.errors.densities[1] < 1e-12
    assert abs(state.velocities[0] - 2 * math.sin(k)) <= state.errors.velocities[0]
    assert abs(state.dn_dmu[1][1] - 1 / (2 * math.pi * math.sin(k))) <= state.errors.dn_dmu[1][1]


@pytest.mark.parametrize("heights", [(1e-6, 1e-6), (4e-6, 1e-6)])
def test_dilute_electrons_are_free(heights):
    state = nlie.ground_state([*heights, 0], grading=T_J)
    assert state.densities[:2] == pytest.approx(np.sqrt(heights) / np.pi, rel=1e-5)


@pytest.mark.parametrize(
    ("mu", "grading"),
    [
        ([0.6, 0.3, 0], T_J),
        ([0.6, -0.1, 0], T_J),
        ([0.1, 0.5, -0.2, 0.4], [-1, 1, -1, 1]),
        ([0, 0.5], [1, -1]),
    ],
)
def test_no_level_of_a_ring_lies_much_lower(mu, grading):
    """The equations leave out the lesser fermionic states, and bosonic ones below the highest."""
    chain = direct.Chain(9, True, tuple(grading))
    ring = direct.averages(chain, np.zeros(1), np.zeros(1), [0] * len(mu), mu).values
    state = nlie.ground_state(mu, grading=grading)
    assert state.energy == pytest.approx(ring["energy"][0], abs=0.02)
    assert (np.array(state.densities) > 0).tolist() == (ring["densities"][0] > 1e-9).tolist()


def test_fermionic_states_of_equal_potential_are_a_ferromagnet():
    state = nlie.ground_state([0, 1, 0], grading=[-1, 1, -1])
    assert state.densities == pytest.approx([1 / 3] * 3, abs=1e-13)
    assert (state.unique, state.phase) == (False, 3)
    assert state.dn_dmu[0][0] == -state.dn_dmu[0][2] == math.inf
    assert nlie.ground_state([0, 5, 0], grading=[-1, 1, -1]).unique
    assert nlie.ground_state([0.5, 0.25], grading=[-1, -1]).energy == -1.5


def test_a_bosonic_state_level_with_the_fermionic_one_is_on_a_boundary():
    level, near, above = (nlie.ground_state([1, gap, 0], grading=T_J) for gap in (0, 9e-13, 2e-12))
    assert (level.on_boundary, near.on_boundary, above.on_boundary) == (True, True, False)
    assert level.errors.densities[1] < 1e-13
    assert near.densities[1] == 0 < above.densities[1] < near.errors.densities[1]


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(1, 99), st.booleans()), min_size=2, max_size=4))
def test_the_potentials_found_give_the_densities(states):
    weights, fermionic = map(np.array, zip(*states, strict=True))
    densities, grading = weights / weights.sum(), 1 - 2 * fermionic
    found = nlie.ground_state(densities=densities, grading=grading)
    assert found.densities == pytest.approx(densities, abs=1e-12)
    assert max(found.mu) == 0
    again = nlie.ground_state(found.mu, grading=grading)
    assert abs(again.energy - found.energy) <= again.error + found.error
    assert np.array(again.densities)[~fermionic] == pytest.approx(densities[~fermionic], abs=1e-9)


@pytest.mark.parametrize("filling", [0.05, 0.5, 0.99])
@pytest.mark.parametrize("h", [0, 0.3, 2, 5])
def test_a_filling_is_met_in_any_field(filling, h):
    state = nlie.ground_state([0, h, 7], grading=T_J, filling=filling)
    assert state.mu[:2] == (0, h)
    assert state.densities[2] == pytest.approx(1 - filling, abs=1e-12)
    # The electrons are polarised from h = 4 sin²(πn/2) on.
    assert (state.densities[0] == 0) == (h > 4 * math.sin(math.pi * filling / 2) ** 2)
    assert state.on_boundary == (filling == 0.5 and h == 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"mu": [0, 0], "grading": [1, 0]}, "grading must be a sign"),
        ({"mu": [0, 0], "grading": [1, 1, -1]}, "grading must have 2"),
        ({"mu": [0, 0], "densities": [0.5, 0.5]}, "neither mu nor filling"),
        ({"densities": [0.5, 0.4]}, "add up to 1"),
        ({"densities": [1, 0]}, "leave out a state"),
        ({"mu": [0, 0], "filling": 0.5}, "both signs"),
        ({"mu": [0, 0], "grading": [1, -1], "filling": 1}, "from 0 and 1"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        nlie.ground_state(**arguments)


def test_a_filled_level_far_from_the_last_fermi_point_has_few_nodes():
    """Unit panels all the way to that Fermi point would take gigabytes."""
    sea = SeaSolver().fill([0, 1.04, 1.7e-9, 5.5e-8], graded=True)
    assert sea.fermi_points[-1] > 100
    assert max(level.grid.nodes.size for level in sea.levels) < 1000
