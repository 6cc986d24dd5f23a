"""Short chains against dense Hamiltonians, each written from its own spin or fermion operators."""

import itertools
import math
from functools import reduce

import numpy as np
import pytest
from scipy import linalg

import crosscheck
from crosscheck._models.quantities import ALWAYS, THERMAL
from crosscheck._routes import finite, routes
from crosscheck._routes.results import Points
from tests.reference import REFERENCE

BOUNDARIES = ("periodic", "open")


def solved(model, T, h=0.0):
    T, h = (np.ravel(each).astype(float) for each in np.broadcast_arrays(T, h))
    return routes.solve(model, Points(T, h))


def on(site, operator, L, string=None):
    """The operator on one site, with `string` on each site before it."""
    one = np.eye(len(operator))
    before = one if string is None else string
    return reduce(np.kron, [before] * site + [operator] + [one] * (L - site - 1))


def spin(S):
    m = np.arange(S, -S - 1, -1)
    raising = np.diag(np.sqrt(S * (S + 1) - m[1:] * (m[1:] + 1)), 1)
    return (raising + raising.T) / 2, (raising - raising.T) / 2j, np.diag(m)


def dot(operators, i, j, L):
    return sum(on(i, each, L) @ on(j, each, L) for each in operators)


def unit(a, b, q):
    return np.outer(np.eye(q)[a], np.eye(q)[b])


def heisenberg(i, j, L):
    return dot(spin(0.5), i, j, L)


def xx(i, j, L):
    return dot(spin(0.5)[:2], i, j, L)


def spin_one(i, j, L):
    SS = dot(spin(1), i, j, L)
    return SS + SS @ SS - np.eye(3**L)


def spin_three_halves(i, j, L):
    SS = dot(spin(1.5), i, j, L)
    return 2 / 9 * SS @ SS @ SS + 11 / 18 * SS @ SS - 9 / 8 * SS - 67 / 32 * np.eye(4**L)


LEGS = [np.kron(s, np.eye(2)) for s in spin(0.5)], [np.kron(np.eye(2), s) for s in spin(0.5)]
RUNG = sum(a @ b for a, b in zip(*LEGS, strict=True)) - np.eye(4) / 4


def two_legs(i, j, L):
    first, second = (2 * dot(leg, i, j, L) + np.eye(4**L) / 2 for leg in LEGS)
    return first @ second


ELECTRON = np.diag([1.0, 1, 0])
ELECTRON_SPIN = [linalg.block_diag(s, 0) for s in spin(0.5)]


def t_j(i, j, L):
    """The electrons anticommute, also between the ends."""
    string = np.eye(3) - 2 * ELECTRON
    hop = sum(on(i, unit(2, s, 3), L, string).T @ on(j, unit(2, s, 3), L, string) for s in (0, 1))
    return -hop - hop.T + 2 * (dot(ELECTRON_SPIN, i, j, L) - dot([ELECTRON], i, j, L) / 4)


def graded_permutation(grading):
    """Σ ε_b E^ab_i E^ba_j, where an E that changes the grading is a fermionic operator."""
    q, string = len(grading), np.diag(grading)

    def E(a, b, site, L):
        return on(site, unit(a, b, q), L, string if grading[a] != grading[b] else None)

    pairs = list(itertools.product(range(q), repeat=2))
    return lambda i, j, L: sum(grading[b] * E(a, b, i, L) @ E(b, a, j, L) for a, b in pairs)


def free(grading):
    q = len(grading)
    moments, mu = np.cos(np.arange(q) + 0.5), np.sin(np.arange(q) ** 2) / 2
    options = {"grading": grading, "moments": moments, "mu": mu}
    return options, graded_permutation(grading), -np.diag(mu), np.diag(moments)


# The options of the model; its bond term over J; its term on a site; its moment.
MODELS = {
    "S·S": ({"name": "spin-1/2", "convention": "SS"}, heisenberg, 0 * np.eye(2), spin(0.5)[2]),
    "XX": ({"name": "XX"}, xx, 0 * np.eye(2), spin(0.5)[2]),
    "spin-1": ({"name": "spin-1"}, spin_one, 0 * np.eye(3), spin(1)[2]),
    "spin-3/2": ({"name": "spin-3/2"}, spin_three_halves, 0 * np.eye(4), spin(1.5)[2]),
    "spin-orbital": ({"g_tau": 2}, two_legs, 0 * np.eye(4), LEGS[0][2] + 2 * LEGS[1][2]),
    "ladder": ({"name": "ladder", "rung": 1.7}, two_legs, 1.7 * RUNG, LEGS[0][2] + LEGS[1][2]),
    "t-J": ({"name": "t-J", "chemical_potential": -0.4}, t_j, 0.4 * ELECTRON, ELECTRON_SPIN[2]),
    "sl(1|1)": free((-1, 1)),
    "sl(0|2)": free((-1, -1)),
    "sl(1|2)": free((-1, 1, -1)),
    "sl(2|2)": free((1, -1, 1, -1)),
}


def dense(name, L, boundary, J, T, h, kept=None):
    _, bond, site, moment = MODELS[name]
    pairs = [(j, (j + 1) % L) for j in range(L - (boundary == "open"))]
    M = sum(on(j, moment, L) for j in range(L))
    H = J * sum(bond(i, j, L) for i, j in pairs) + sum(on(j, site, L) for j in range(L)) - h * M
    q = len(site)
    n = np.array([sum(on(j, unit(a, a, q), L) for j in range(L)).diagonal() for a in range(q)])
    rows = np.flatnonzero(kept(n)) if kept else np.arange(q**L)
    levels, states = linalg.eigh(H[np.ix_(rows, rows)])
    weights = np.exp((levels[0] - levels) / T)
    f, weights = levels[0] - T * math.log(weights.sum()), weights / weights.sum()
    e, shares, M = weights @ levels, abs(states) ** 2 @ weights, M.diagonal().real[rows]
    totals = {
        "free_energy": f,
        "energy": e,
        "entropy": (e - f) / T,
        "specific_heat": weights @ (levels - e) ** 2 / T**2,
        "magnetisation": shares @ M,
        "susceptibility": shares @ (M - shares @ M) ** 2 / T,
        # The ladder's states are the singlet and the triplets, not those of its two spins.
        **({} if name == "ladder" else {"densities": n[:, rows] @ shares}),
    }
    return {quantity: total / L for quantity, total in totals.items()}


def assert_equal(found, expected):
    for quantity, value in expected.items():
        # The dense diagonalisation is rounded too.
        assert np.all(abs(found.values[quantity][0] - value) <= found.errors[quantity][0] + 1e-14)
        assert np.all(found.errors[quantity] < 1e-11)


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("name", MODELS)
def test_each_model_is_its_own_hamiltonian(name, boundary):
    options, _, site, _ = MODELS[name]
    for L, J in itertools.product({2: (2, 5, 6), 3: (2, 3, 4), 4: (3,)}[len(site)], (0.8, -1.3)):
        model = crosscheck.model(**options, J=J, sites=L, boundary=boundary)
        assert_equal(solved(model, 0.6, 0.35), dense(name, L, boundary, J, 0.6, 0.35))


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize(
    ("name", "counts"),
    [("S·S", (4, 3)), ("XX", (4, 2)), ("XX", (3, 3)), ("t-J", (2, 2, 1)), ("sl(1|2)", (2, 0, 2))],
)
def test_one_sector(name, counts, boundary):
    L = sum(counts)
    shares = [count / L for count in counts]
    model = crosscheck.model(**MODELS[name][0], sites=L, boundary=boundary, densities=shares)
    expected = dense(name, L, boundary, 1, 0.6, 0.35, lambda n: (counts == n.T).all(axis=1))
    assert_equal(solved(model, 0.6, 0.35), expected)


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("electrons", [0, 2, 3, 4])
def test_filling_fixes_the_number_of_electrons_and_leaves_the_spin_free(electrons, boundary):
    model = crosscheck.model(
        "t-J", mu=(-0.4, -0.4, 0), sites=4, boundary=boundary, filling=electrons / 4
    )
    expected = dense("t-J", 4, boundary, 1, 0.6, 0.35, lambda n: n[0] + n[1] == electrons)
    assert_equal(solved(model, 0.6, 0.35), expected)


@pytest.mark.parametrize("row", REFERENCE["finite_chain"])
def test_reference_values(row):
    shares = row["counts"] and [count / row["sites"] for count in row["counts"]]
    options = {key: row[key] for key in ("moments", "mu", "grading", "sites", "boundary")}
    found = crosscheck.sweep(row["T"], row["h"], crosscheck.model(**options, densities=shares))
    assert found.route == "finite"
    for quantity in THERMAL:
        assert getattr(found, quantity) == pytest.approx(row[quantity], abs=1e-11)


def test_infinite_temperature_counts_states():
    model = crosscheck.model("spin-1", sites=7, boundary="open")
    found = solved(model, math.inf, 3)
    expected = {"energy": 6 / 7 / 3, "entropy": math.log(3), "densities": np.full(3, 1 / 3)}
    assert_equal(found, expected | dict.fromkeys(THERMAL[3:], 0))
    assert found.values["free_energy"][0] == -math.inf
    assert "free_energy" in found.notes[0]
    assert not found.failures[0]


def test_zero_temperature_takes_the_lowest_level():
    """The ring of four spins has the singlet at −2 and a triplet at −1, so they cross at h = 1."""
    model = crosscheck.model("spin-1/2", convention="SS", sites=4)
    found = solved(model, 0, [0, 1, 1 + 1e-9])
    assert found.values["energy"] == pytest.approx([-0.5, -0.5, -0.5 - 0.25e-9], abs=1e-14)
    assert found.values["free_energy"] == pytest.approx(found.values["energy"], abs=0)
    assert found.values["magnetisation"].tolist() == [0, 1 / 8, 1 / 4]
    assert found.values["entropy"].tolist() == [0, math.log(2) / 4, 0]
    assert found.values["susceptibility"].tolist() == [0, math.inf, 0]
    assert not found.values["specific_heat"].any()
    assert [bool(note) for note in found.notes] == [False, True, False]
    assert "not unique" in found.notes[1]
    assert "chi diverges" in found.notes[1]


@pytest.mark.parametrize(
    ("options", "states", "diverges"),
    [
        ({"name": "spin-1/2", "sites": 11}, 4, True),  # two momenta, each a doublet
        ({"name": "spin-1/2", "sites": 11, "densities": (6 / 11, 5 / 11)}, 2, False),
        ({"name": "spin-1", "sites": 8, "J": -1}, 45, True),  # the symmetric representation
        ({"name": "XX", "sites": 9, "boundary": "open"}, 2, True),  # one orbital at zero
    ],
)
def test_degenerate_ground_states(options, states, diverges):
    found = solved(crosscheck.model(**options), [0, 1e-6])
    assert found.values["entropy"] == pytest.approx(math.log(states) / options["sites"], abs=1e-14)
    assert f"{states} states" in found.notes[0]
    assert np.isinf(found.values["susceptibility"][0]) == diverges
    assert max(error.max() for error in found.errors.values()) < 1e-6


def test_a_gap_leaves_an_exponentially_small_susceptibility():
    found = solved(crosscheck.model("heisenberg", sites=2, boundary="open"), 0.01)
    assert found.values["susceptibility"] == pytest.approx(100 * math.exp(-100), rel=1e-12, abs=0)


def test_a_field_far_below_rounding_still_polarises_a_free_spin():
    found = solved(crosscheck.model("spin-1/2", sites=5, boundary="open"), 1e-30, 1e-30)
    assert_equal(found, {"magnetisation": math.tanh(0.5) / 10})


def test_a_huge_field_costs_the_states_that_it_leaves_no_digit():
    found = solved(crosscheck.model("spin-orbital", sites=6), 0.3, 1e12)
    orbitals = solved(crosscheck.model("spin-1/2", sites=6), 0.3)
    assert_equal(found, {name: orbitals.values[name][0] for name in ("entropy", "specific_heat")})


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_any_unit_of_energy(unit):
    found = solved(crosscheck.model("spin-1", sites=5, J=unit), 0.5 * unit, 0.3 * unit)
    usual = solved(crosscheck.model("spin-1", sites=5), 0.5, 0.3)
    assert found.values["entropy"] == pytest.approx(usual.values["entropy"], abs=1e-13)
    assert found.errors["entropy"] == pytest.approx(usual.errors["entropy"], rel=0.1, abs=0)
    assert "overflows" in solved(crosscheck.model("spin-1", sites=5), 0, 1e308).failures[0]


def test_a_level_crossing_that_rounding_blurs_has_a_wide_error():
    found = solved(crosscheck.model("spin-1/2", convention="SS", sites=4), 1e-15, 1 + 2e-15)
    exact = 0.25 / (1 + math.exp(-(1 + 2e-15 - 1) / 1e-15))
    assert 0.01 < abs(found.values["magnetisation"][0] - exact) < found.errors["magnetisation"][0]


def test_every_temperature_gives_numbers():
    T = np.geomspace(1e-300, 1e300, 2001)
    found = solved(crosscheck.model("t-J", sites=7, boundary="open"), T, 0.2)
    assert not found.failures.any()
    assert all(np.isfinite(found.values[name] + found.errors[name]).all() for name in ALWAYS)
    assert np.all(np.diff(found.values["entropy"]) > -1e-14)


def test_progress_rises_to_its_total():
    seen = []
    crosscheck.sweep(
        1, model=crosscheck.model("spin-1", sites=7), progress=lambda *a: seen.append(a)
    )
    shares = [done / total for done, total in seen]
    assert len(set(shares)) > 3
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_the_longest_quick_chain_shrinks_with_the_states():
    names = ("XX", "spin-1/2", "spin-1", "SU(10)")
    lengths = [finite.longest_quick(crosscheck.model(name)) for name in names]
    assert lengths == sorted(lengths, reverse=True)
    assert lengths[-1] >= 8
