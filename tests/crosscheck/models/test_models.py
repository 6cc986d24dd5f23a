"""Each named model is the Hamiltonian that its description says, built here from spin operators."""

from functools import reduce

import numpy as np
import pytest
from click.testing import CliRunner

import crosscheck
import nlie
from crosscheck.cli import main
from crosscheck.cli._options import parse_grading, parse_numbers
from crosscheck.cli._ranges import parse_values


def spin(q):
    m = (q - 1) / 2 - np.arange(q)
    raising = np.diag(np.sqrt(m[0] * (m[0] + 1) - m[1:] * (m[1:] + 1)), 1)
    return (raising + raising.T) / 2, (raising - raising.T) / 2j, np.diag(m)


def dot(operators):
    return sum(np.kron(each, each) for each in operators).real


def permutation(q):
    return np.eye(q * q).reshape(q, q, q, q).swapaxes(0, 1).reshape(q * q, q * q)


def on_ring(L, q, operators):
    """The product of the {site: operator}."""
    return reduce(np.kron, [operators.get(site, np.eye(q)) for site in range(L)])


def thermodynamics(H, moment, L, T):
    """f, e, C, M and χ per site, for a diagonal moment that commutes with H."""
    levels, states = np.linalg.eigh(H)
    weights = np.exp(-levels / T)
    Z, occupation = weights.sum(), abs(states) ** 2 @ weights
    e, M = weights @ levels / Z, occupation @ moment / Z
    return {
        "free_energy": -T * np.log(Z) / L,
        "energy": e / L,
        "specific_heat": weights @ (levels - e) ** 2 / Z / T**2 / L,
        "magnetisation": M / L,
        "susceptibility": occupation @ (moment - M) ** 2 / Z / T / L,
    }


@pytest.mark.parametrize(
    ("name", "formula", "coefficients"),
    [
        ("spin-1/2", "2 S·S + 1/2", [1 / 2, 2]),
        ("spin-1", "S·S + (S·S)² − 1", [-1, 1, 1]),
        (
            "spin-3/2",
            "2/9 (S·S)³ + 11/18 (S·S)² − 9/8 S·S − 67/32",
            [-67 / 32, -9 / 8, 11 / 18, 2 / 9],
        ),
    ],
)
def test_the_permutation_is_the_stated_polynomial(name, formula, coefficients):
    model, q = crosscheck.model(name, g_s=2), len(coefficients)
    polynomial = sum(
        c * np.linalg.matrix_power(dot(spin(q)), k) for k, c in enumerate(coefficients)
    )
    assert formula in model.description
    np.testing.assert_allclose(polynomial, permutation(q), atol=1e-13)
    assert model.moments == tuple(2 * spin(q)[2].diagonal())


def test_the_default_is_the_spin_orbital_model_with_the_field_on_the_spin():
    assert crosscheck.model().moments == nlie.spin_orbital(1, 0)
    assert crosscheck.model(g_tau=2).moments == nlie.spin_orbital(1, 2)


def test_the_ladder_has_the_levels_of_a_rung_and_two_critical_fields():
    ladder, h = crosscheck.model("ladder", rung=7), 0.3
    Sz = spin(2)[2]
    rung = 7 * (dot(spin(2)) - np.eye(4) / 4) - h * (
        np.kron(Sz, np.eye(2)) + np.kron(np.eye(2), Sz)
    )
    levels = -np.array(ladder.mu) - h * np.array(ladder.moments)
    np.testing.assert_allclose(np.sort(levels), np.linalg.eigvalsh(rung), atol=1e-14)
    # One triplet among singlets, or the reverse, gains at most 4 by hopping.
    fields = nlie.critical_fields(ladder.moments, ladder.mu).fields
    np.testing.assert_allclose(fields, [7 + 4, 7 - 4], atol=1e-10)
    M = crosscheck.sweep(0.1, [1, 7, 13], ladder).magnetisation
    np.testing.assert_allclose(M, [0, 0.5, 1], atol=1e-8)


@pytest.mark.parametrize(("J", "route"), [(3, "nlie"), (-3, "nlie"), (-3, "bae")])
def test_the_coupling_and_the_spin_convention_against_a_ring(J, route):
    L, T, h, mu = 8, 12.0, 2.0, 0.4
    moment = sum(on_ring(L, 2, {j: spin(2)[2]}) for j in range(L))
    bonds = sum(on_ring(L, 2, {j: S, (j + 1) % L: S}) for j in range(L) for S in spin(2)).real
    H = J * bonds - h * moment - mu * (moment + L / 2 * np.eye(2**L))
    found = crosscheck.sweep(
        T, h, crosscheck.model("spin-1/2", J=J, convention="SS", mu=[mu, 0]), route=route
    )
    assert found.route == route
    # The ring differs from the chain at order (J/4T)^L.
    for name, value in thermodynamics(H, moment.diagonal(), L, T).items():
        assert getattr(found, name) == pytest.approx(value, abs=1e-7), name


def test_the_t_j_model_against_a_ring_of_electrons():
    L, J, T, h, potential = 6, 0.5, 6.0, 1.5, 0.7
    up, down, hole = np.eye(3)
    n, parity = np.diag([1.0, 1, 0]), np.diag([-1.0, -1, 1])
    spins = [np.pad(each, (0, 1)) for each in spin(2)]
    moment = sum(on_ring(L, 3, {j: spins[2]}) for j in range(L))
    H = -h * moment - potential * sum(on_ring(L, 3, {j: n}) for j in range(L))
    for j, k in zip(range(L), np.roll(range(L), 1), strict=True):
        exchange = sum(on_ring(L, 3, {j: S, k: S}) for S in spins).real
        H += 2 * J * (exchange - on_ring(L, 3, {j: n, k: n}) / 4)
        for state in (up, down):
            c_j, c_k = (
                on_ring(L, 3, {**dict.fromkeys(range(i), parity), i: np.outer(hole, state)})
                for i in (j, k)
            )
            H -= J * (c_j.T @ c_k + c_k.T @ c_j)
    found = crosscheck.sweep(T, h, crosscheck.model("t-J", J=J, chemical_potential=potential))
    for name, value in thermodynamics(H, moment.diagonal(), L, T).items():
        assert getattr(found, name) == pytest.approx(value, abs=2e-6), name


def test_the_xx_model_is_free_fermions_in_any_field_and_for_either_sign():
    T, h, k = 0.7, 0.4, (np.arange(200) + 0.5) * np.pi / 200
    for J in (1.5, -1.5):
        found = crosscheck.sweep(T, h, crosscheck.model("xx", J=J))
        f = -T * np.mean(np.log(2 * np.cosh((J * np.cos(k) - h) / (2 * T))))
        M = -np.mean(np.tanh((J * np.cos(k) - h) / (2 * T))) / 2
        assert abs(found.free_energy - f) <= found.errors.free_energy < 1e-9
        assert abs(found.magnetisation - M) <= found.errors.magnetisation < 1e-9


def test_names_that_people_type():
    spins = crosscheck.model("spin-1/2", convention="SS", J=2)
    assert crosscheck.model("Heisenberg", J=2) == crosscheck.model("XXX", J=2) == spins
    assert crosscheck.model("heisenberg", convention="P") == crosscheck.model("spin-1/2")
    assert crosscheck.model("ULS") == crosscheck.model("spin-1")
    assert crosscheck.model("tJ") == crosscheck.model("T-j") == crosscheck.model("t-J")


@pytest.mark.parametrize("name", ["heisenberg", "XX"])
def test_qtm_roots_does_not_take_another_bond_term_for_the_permutation(name):
    result = CliRunner().invoke(main, f"roots -T 1 -N 4 --model {name}")
    assert result.exit_code == 2 and "twice as large" in result.stderr


def test_the_hamiltonian_states_the_setting():
    chain = crosscheck.model("t-J", sites=9, boundary="open", filling=0.6666666667)
    assert chain.filling == 2 / 3
    assert (
        "open chain of 9 sites" in chain.hamiltonian and "filling 0.666" in chain._repr_markdown_()
    )


def test_free_moments_and_potentials():
    assert crosscheck.model(moments=[2, 0, -1], mu=[0, 1, 0]).mu == (0, 1, 0)
    assert crosscheck.model("ladder", rung=5, mu=[0, 0, 1, 0]).mu == (5, 0, 1, 0)
    assert crosscheck.model(mu=[0] * 6) == crosscheck.model("su6") == crosscheck.model("SU(6)")
    assert crosscheck.model(grading=[1, 1]).grading is None
    assert "sl(2|2)" in crosscheck.model(grading=[1, -1, -1, 1]).description


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"name": "hubbard"}, "another model"),
        ({"name": "SU(11)"}, "2 to 10 states"),
        ({"name": "spin-1", "g_tau": 1}, "no parameter g_tau"),
        ({"name": "spin-1", "mu": [0, 0]}, "mu has 2 entries"),
        ({"name": "spin-1", "moments": [1, 0, -1]}, "fixes its moments"),
        ({"name": "spin-1", "convention": "SS"}, "two ungraded states"),
        ({"moments": [1]}, "2 to 10 states"),
        ({"moments": [1, np.nan]}, "finite"),
        ({"moments": [1, 0], "g_s": 2}, "named model"),
        ({"grading": [1, 0]}, "each 1 or -1"),
        ({"mu": "12"}, "sequence"),
        ({"J": 0}, "J must not be 0"),
        ({"name": "XXZ", "delta": 21}, "within ±20"),
        ({"name": "xxz", "delta": np.nan}, "finite"),
        ({"name": "xxz", "delta": 1, "convention": "P"}, "own bond term"),
        ({"name": "heisenberg", "delta": 0.5}, "--model xxz"),
        ({"name": "Haldane"}, "another model"),
        ({"name": "heisenburg"}, "did you mean heisenberg"),
        ({"name": "XX", "convention": "P"}, "own bond term"),
        ({"boundary": "open"}, "--sites"),
        ({"sites": 4, "boundary": "obc"}, "'periodic' or 'open'"),
        ({"sites": 2.5}, "whole number"),
        ({"filling": 0.5}, "t-J"),
        ({"name": "t-J", "filling": 1.2}, "from 0 to 1"),
        ({"name": "t-J", "filling": 0.5, "sites": 5}, "not a whole number"),
        ({"name": "t-J", "filling": 0.5, "chemical_potential": 1}, "not both"),
        ({"name": "t-J", "filling": 0.5, "densities": [0.25, 0.25, 0.5]}, "not both"),
        ({"name": "su3", "densities": [0.33] * 3}, "add up to 1"),
        ({"name": "su3", "densities": [1, 1, -1]}, "negative"),
        ({"name": "su3", "densities": [0.5, 0.5]}, "2 entries"),
        ({"name": "su2", "densities": [0.5, 0.5], "sites": 7}, "not a whole number"),
    ],
)
def test_bad_models_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        crosscheck.model(**arguments)


def test_lists_and_ranges():
    assert parse_numbers("-3/2, −0.5,1e-1") == (-1.5, -0.5, 0.1)
    assert parse_grading("++-") == parse_grading("1,+1,-1") == (1, 1, -1)
    assert parse_values("0:0.4:5,-1") == (0, 0.1, 0.2, 0.3, 0.4, -1)
    assert parse_values("1:1e-3:4:log") == (1, 0.1, 0.01, 0.001)


@pytest.mark.parametrize(
    "text", ["", "1,,2", "nan", "1/0", "0:1", "0:4:0.1", "0:4:1", "0:1:5:log", "0:1:1e9", "1:2:3:4"]
)
def test_bad_ranges_are_refused(text):
    with pytest.raises(ValueError, match=r"'.*'"):
        parse_values(text)
