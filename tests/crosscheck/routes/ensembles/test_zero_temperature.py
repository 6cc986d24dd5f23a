import math

import numpy as np
import pytest

import crosscheck
from crosscheck import model, sweep

LN2 = math.log(2)


def assert_holds(result, most=1e-11, **expected):
    assert not result.failures
    for name, value in expected.items():
        error = getattr(result.errors, name)
        assert np.all(np.abs(getattr(result, name) - value) <= error + 1e-15), name
        assert np.max(error) < most, name


def notes(result):
    return " ".join(note.text for note in result.notes)


def test_the_heisenberg_chain():
    result = sweep(0, [0, 3], "heisenberg")
    assert result.route == "ground"
    energy = [0.25 - LN2, -1.25]
    assert_holds(result, free_energy=energy, energy=energy, entropy=0, specific_heat=0)
    assert_holds(result, magnetisation=[0, 0.5], susceptibility=[1 / math.pi**2, 0])


def test_the_xx_chain():
    h = np.array([-0.9, 0, 0.5])
    result = sweep(0, h, "XX")
    M, v = np.arcsin(h) / np.pi, np.sqrt(1 - h * h)
    assert_holds(result, energy=-v / np.pi - h * M, magnetisation=M, susceptibility=1 / (np.pi * v))


@pytest.mark.parametrize(
    ("chain", "h"),
    [
        (model("heisenberg"), 2),
        (model("XX"), -1),
        (model("ladder", rung=4), 0),
        (model("spin-orbital"), 2 * LN2),
        (model("t-J", chemical_potential=-1.85), 0.3),
    ],
)
def test_chi_diverges_at_a_critical_field(chain, h):
    result = sweep(0, h, chain)
    assert result.susceptibility == math.inf
    assert "chi diverges at this critical field" in notes(result)


def test_chi_is_finite_on_a_boundary_that_the_field_does_not_cross():
    result = sweep(0, 0, model("t-J", chemical_potential=2 * LN2 - 2))
    assert_holds(result, susceptibility=1 / (2 * math.pi**2))
    assert not result.notes


def test_potentials_that_differ_by_rounding_are_equal():
    """0.1 × 3 is not 0.3, and χ at a gap of 5e-17 is 1 % above that at none."""
    result = sweep(0, 3, model(moments=[0.1, 0], mu=[0, 0.3]))
    assert_holds(result, susceptibility=0.01 / (2 * math.pi**2))


def test_the_ferromagnet_is_not_unique_at_zero_field():
    result = sweep(0, [0, 1e-9], model("heisenberg", J=-1))
    assert_holds(result, energy=[-0.25, -0.25 - 5e-10], magnetisation=[0, 0.5])
    assert result.susceptibility.tolist() == [math.inf, 0]
    assert [note.h for note in result.notes] == [0]
    assert "not unique" in notes(result)


def test_a_ferromagnet_that_the_field_does_not_split_responds_as_one_state():
    result = sweep(0, 1, model(moments=[1, 0, 0], grading=[1, -1, -1]))
    assert_holds(result, densities=1 / 3, susceptibility=1 / (math.pi * math.sqrt(3)))
    assert "not unique" in notes(result)


def test_the_t_j_chain_at_quarter_filling():
    result = sweep(0, [0, 2, 3], model("t-J", filling=0.5))
    assert_holds(result, magnetisation=[0, 0.25, 0.25])
    assert result.energy[2] == pytest.approx(-2 / math.pi - 0.75, abs=1e-13)
    assert result.chemical_potential[2] == pytest.approx(-1.5, abs=1e-12)
    assert result.compressibility[2] == pytest.approx(1 / (2 * math.pi), abs=1e-12)
    assert np.isnan([result.susceptibility[1], result.compressibility[1]]).all()
    assert [note.h for note in result.notes] == [2]


@pytest.mark.parametrize("filling", [0.01, 0.99])
def test_the_response_at_fixed_filling_is_that_of_differences(filling):
    h, step = filling**2, 1e-4 * filling**2
    along_h = sweep(0, [h - step, h, h + step], model("t-J", filling=filling))
    slope = np.ptp(along_h.magnetisation) / (2 * step)
    assert along_h.susceptibility[1] == pytest.approx(slope, rel=1e-5)
    low, high = (sweep(0, h, model("t-J", filling=filling + k)) for k in (-1e-5, 1e-5))
    slope = 2e-5 / (high.chemical_potential - low.chemical_potential)
    assert along_h.compressibility[1] == pytest.approx(slope, rel=1e-5)


def test_the_potentials_found_hold_the_densities():
    densities = (0.5, 0.3, 0, 0.2)
    fixed = sweep(0, 0.7, model("SU(4)", J=2, densities=densities))
    assert (fixed.potentials.max(), fixed.potentials[2], fixed.susceptibility) == (0, -np.inf, 0)
    held = np.maximum(fixed.potentials, -100)
    free = sweep(0, 0.7, model("SU(4)", J=2, mu=held))
    assert free.densities == pytest.approx(densities, abs=1e-12)
    assert fixed.energy == pytest.approx(free.energy + held @ densities, abs=1e-12)


def test_a_ferromagnet_of_fixed_magnetisation_has_one_potential():
    result = sweep(0, 0, model("heisenberg", J=-1, densities=(0.7, 0.3)))
    assert_holds(result, energy=-0.25, magnetisation=0.2, potentials=0)
    assert not result.notes


def test_a_ground_state_calculation_can_be_compared():
    assert crosscheck.compare(0, 0, "heisenberg", tol=1e-6, energy=-0.4431472).passed
    assert not crosscheck.compare(0, 0, "heisenberg", tol=1e-6, energy=-0.44314).passed


def test_the_roots_are_refused():
    with pytest.raises(ValueError, match="do not reach T = 0"):
        sweep(0, route="bae")
