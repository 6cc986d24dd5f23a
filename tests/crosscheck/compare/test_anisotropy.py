"""Data of the XXZ chain, and anisotropies that are stated for other models."""

import json
from pathlib import Path

import numpy as np
import pytest

import crosscheck
from crosscheck._compare.formats import from_document
from tests.crosscheck.compare.readers.test_layouts import alps, task, text

# The energy per site at T = 0: −1/π for free fermions, −3/8 at Δ = 1/2, and Hulthén's 1/4 − ln 2.
GROUND = f"delta e\n0 {-1 / np.pi}\n0.5 -0.375\n1 {0.25 - np.log(2)}\n"
XXZ = crosscheck.model("xxz")


def test_a_column_delta_is_used_row_by_row(qtm):
    result = qtm("compare data.csv --model xxz -T 0 --out .", GROUND)
    assert result.stdout.endswith("PASS: 3 of 3 values agree\n")
    document = json.loads(Path("compare.json").read_text())
    assert document["schema"] == "qtm-suite/compare/3"
    assert [row.delta for row in from_document(document).rows] == [0, 0.5, 1]
    result = qtm("compare data.csv --model xxz -T 0 --delta 2")
    assert result.exit_code == 2 and "another Δ than --delta 2" in result.stderr


def test_in_python_delta_is_an_array_or_the_models():
    agreement = crosscheck.compare(0, 0, "xxz", delta=[0, 0.5], e=[-1 / np.pi, -0.37501])
    assert agreement.to_frame()[["delta", "verdict"]].values.tolist() == [
        [0, "pass"],
        [0.5, "fail"],
    ]
    assert "Δ = 0.5" in str(agreement)
    assert crosscheck.assert_agrees(0, 0, crosscheck.model("xxz", delta=0.5), e=-0.375).model.delta
    for model, given in (("xxz", {}), ("xxz", {"delta": 99}), ("heisenberg", {"delta": 1})):
        with pytest.raises(ValueError, match=r"delta|Δ"):
            crosscheck.compare(0, 0, model, e=-0.375, **given)


@pytest.mark.parametrize("name", ["own.csv", "own.json"])
@pytest.mark.parametrize("delta", ["0.5", "0.5,2"])
def test_the_files_of_thermo_read_back(qtm, name, delta):
    assert qtm(f"thermo --model xxz --delta {delta} -T 1 --sites 4 --out {name}").exit_code == 0
    for options in ("", "--model xxz"):
        result = qtm(f"compare {name} {options}")
        assert result.exit_code == 0 and "szsz" in result.stdout and "another" not in result.stdout


SPELLINGS = {
    "Delta": "T,e,Delta\n1,0,0.5",
    "Δ": "T,e,Δ\n1,0,0.5",
    "anisotropy": '{"parameters": {"anisotropy": 0.5}, "T": 1, "e": 0}',
    "Jz": "T,e,Jz\n1,0,0.5",
    "Jz/Jxy": "T,e,Jz/Jxy\n1,0,0.5",
    "Jz and Jxy": "T,e,J_z,J_xy\n1,0,1,2",
    "Jxy of the other sign": "Jz = 0.5\nJxy = -1\nT = 1\ne = 0.1",
    "J and Jxy": alps(label="J = 1, Jxy = 2"),
    "d": text([task(0, model="MagnetModel", d=-0.5)]),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_an_anisotropy_is_used_or_noted_however_it_is_spelt(read, spelling):
    assert set(read(SPELLINGS[spelling], chain=XXZ).rows.delta) == {0.5}
    assert "Δ = 0.5; compare with --model xxz" in " ".join(read(SPELLINGS[spelling]).notes)


@pytest.mark.parametrize(
    ("content", "model", "is_noted"),
    [
        ("# Delta = 0.5\nT,e\n1,0", "heisenberg", True),
        ("T,e,Jxy\n1,0,2", "heisenberg", True),
        ("T,e,Jz,Jxy\n1,0,2,2", "heisenberg", False),
        ("T,e,Jxy\n1,0,1", "XX", False),
        ("T,e,Delta\n1,0,0", "XX", False),
        ("T,e,Delta\n1,0,1", "XX", True),
    ],
)
def test_only_another_anisotropy_than_the_models_is_noted(read, content, model, is_noted):
    notes = read(content, chain=crosscheck.model(model)).notes
    assert ("--model xxz" in " ".join(notes)) is is_noted


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("T,e\n1,0", "give --delta"),
        ("T,e,delta\n1,0,x", "no finite Δ"),
        ("T,e,delta\n1,0,99", "99"),
    ],
)
def test_an_anisotropy_that_is_missing_or_out_of_reach_is_refused(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content, chain=XXZ)


@pytest.mark.parametrize(
    ("actual", "szsz_factor", "slip"),
    [
        ({"delta": -0.6}, 1, "the sign of Δ is reversed"),
        ({"delta": 1.2}, 1, "Δ is off by a factor 2"),
        ({"delta": 0.15}, 1, "Δ is off by a factor 1/4"),
        ({"delta": 0.6, "J": 4, "g_s": 2}, 4, "Pauli matrices in place of spins (-J 4 --g-s 2)"),
        ({"delta": 0.6}, 4, "szsz is off by a factor 4"),
        ({"delta": 0.6, "sites": 4}, 1, "a ring of 4 sites"),
    ],
)
def test_slips_of_the_anisotropy_and_of_pauli_matrices(actual, szsz_factor, slip):
    T, h = np.array([0.5, 1, 2]), 0.3
    found = crosscheck.sweep(T, h, crosscheck.model("xxz", **{"sites": 6} | actual))
    given = {"e": found.energy, "M": found.magnetisation, "szsz": szsz_factor * found.szsz}
    agreement = crosscheck.compare(T, h, crosscheck.model("xxz", delta=0.6, sites=6), **given)
    assert not agreement.passed
    assert [slip in each for each in agreement.slips] == [True]
