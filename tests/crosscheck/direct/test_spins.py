"""Blocks of momentum and parity against a dense Hamiltonian, Young's shapes and free fermions."""

import numpy as np
import pytest
from scipy import linalg, sparse

import crosscheck
from crosscheck import direct

X, Z = sparse.csr_array([[0, 0.5], [0.5, 0]]), sparse.csr_array([[0.5, 0], [0, -0.5]])
IY = sparse.csr_array([[0, 0.5], [-0.5, 0]])


def on(site, operator, L):
    return sparse.kron(
        sparse.kron(sparse.eye_array(2**site), operator), sparse.eye_array(2 ** (L - site - 1))
    )


def dense(L, boundary, J, delta, T, h):
    bonds = [(j, (j + 1) % L) for j in range(L - (boundary == "open"))]
    xx, yy, zz = (sum(on(i, S, L) @ on(j, S, L) for i, j in bonds) for S in (X, IY, Z))
    M = sum(on(j, Z, L) for j in range(L))
    levels, states = linalg.eigh((J * (xx - yy + delta * zz) - h * M).toarray())
    gaps = levels - levels[0]
    weights = np.exp(-gaps / T) if T else 1.0 * (gaps < 1e-11)
    weights /= weights.sum()
    operators = {"szsz": zz / len(bonds), "sxsx": xx / len(bonds), "magnetisation": M / L}
    means = {name: np.sum(states * (A @ states), axis=0) @ weights for name, A in operators.items()}
    return means | {"energy": weights @ levels / L}


@pytest.mark.parametrize("boundary", ["periodic", "open"])
@pytest.mark.parametrize(("J", "delta"), [(1, 0.5), (-0.7, 3), (2, -1), (1, 0), (1, 20)])
def test_xxz_is_its_own_hamiltonian(boundary, J, delta):
    divided = [(10, 0.5, 0.1)] * (delta == 3)  # the first length that uses symmetries
    for L, T, h in [(2, 0.6, 0.3), (3, 0, 0), (6, 0, 0), (7, 0.3, 0.4), *divided]:
        model = crosscheck.model("xxz", J=J, delta=delta, sites=L, boundary=boundary)
        found = crosscheck.sweep(T, h, model)
        for name, value in dense(L, boundary, J, delta, T, h).items():
            error = getattr(found.errors, name)
            assert abs(getattr(found, name) - value) <= error + 1e-13, (L, name)
            assert error < 1e-11 * max(1, delta)


def all_levels(chain):
    found = direct.spectrum(chain)
    copies = found.copies[0].astype(int)
    return np.sort(np.concatenate(list(map(np.repeat, found.levels, copies)))), found.error


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("counts", [(6, 6), (7, 5), (6, 5)])
@pytest.mark.parametrize(("delta", "other"), [(1.0, {}), (0.0, {"delta": 0.0})])
def test_the_levels_are_those_of_young_shapes_and_of_free_fermions(periodic, counts, delta, other):
    same = {"sites": sum(counts), "periodic": periodic, "grading": (1, 1), "populations": counts}
    found, error = all_levels(direct.Chain(**same, delta=delta, neighbours=True))
    exact, _ = all_levels(direct.Chain(**same, **other))
    assert abs(found - exact).max() <= error < 1e-13


def test_a_ring_that_uses_translations_keeps_its_multiplets():
    found = crosscheck.sweep(0, 0, crosscheck.model("heisenberg", sites=13, J=-1))
    assert "14 states" in found.notes[0].text
    found = crosscheck.sweep(0, 0, crosscheck.model("heisenberg", sites=14))
    assert abs(14 * found.energy + 6.263549533547) < 1e-11  # as from its Bethe roots


def test_nearly_equal_levels_in_one_block_widen_the_error_of_the_correlations():
    """The two Néel states of a small ring, which no symmetry of the blocks separates."""
    found = crosscheck.sweep([0, 5], 0, crosscheck.model("xxz", delta=20, sites=8))
    assert found.errors.sxsx[0] > 100 * found.errors.sxsx[1]
