"""`--variational` and `--strict`."""

import json
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

import crosscheck
from crosscheck._compare import verdicts
from crosscheck._compare.formats import from_document

# The open Heisenberg chain of 10 sites, from exact diagonalisation.
E0 = -4.258035207
OPEN = "--model heisenberg --sites 10 --open"
METHODS = f"Method,Energy\nDMRG,{E0}\nRBM,-4.2570(2)\nmean field,-2.25\n"


def test_bounds_pass_and_show_their_excess(qtm):
    result = qtm(f"compare data.csv {OPEN} --totals --variational --out .", METHODS)
    assert result.exit_code == 0 and "+2.4e-04  pass  RBM" in result.stdout
    document = json.loads(Path("compare.json").read_text())
    assert document["schema"] == "qtm-suite/compare/3" and from_document(document).variational
    excess = Path("compare.csv").read_text("utf-8").rpartition(",")[2]
    assert float(excess) == pytest.approx(1 + 2.25 / E0)
    assert qtm(f"compare data.csv {OPEN} --totals -T 0").exit_code == 1


@pytest.mark.parametrize(
    ("content", "options", "status", "words"),
    [
        (METHODS + "broken,-4.2590(2)\n", "--totals", 1, "FAIL: 3 of 4"),
        (METHODS, "", 1, "the values are totals"),
        (f"E\n{4 * E0 + 0.01}\n", "--totals", 1, "J is off by a factor 4"),
        (f"E\n{E0 / 10}\n", "--totals", 0, "lies 90% above"),
        (f"T E\n0 {E0 + 0.1}\n1 -1.7\n", "--totals", 1, "FAIL: 1 of 2"),
        (f"E M\n{E0 + 0.1} 0.5\n", "--totals", 1, "FAIL: 1 of 2"),
        (f"sweep = 1 energy = -4.1\nsweep = 2 energy = {E0}\n", "--totals", 0, "PASS: 2 of 2"),
        (METHODS, "--totals -T 1", 2, "for energies at T = 0"),
    ],
)
def test_only_energies_at_zero_temperature_are_bounds(qtm, content, options, status, words):
    result = qtm(f"compare data.csv {OPEN} --variational {options}", content)
    assert result.exit_code == status and words in result.output


def test_bounds_in_python():
    assert crosscheck.compare({"e": [-0.44]}, "heisenberg", variational=True)
    frame = crosscheck.compare(0, 0, "heisenberg", e=-0.45, variational=True).to_frame()
    assert (frame.verdict[0], round(frame.excess[0], 4)) == ("fail", -0.0155)


def test_a_table_of_varbench_states_its_chain(qtm):
    table = (
        "| Energy | Sigma | Energy Variance | DOF | Einf | Method | Reference |\n|---|---|\n"
        f"| {4 * E0} |  | 1e-9 | 10 | 0 | DMRG (error ~ 1e-12) | [code](a.jl) |\n"
        "| -17.0311 | 0.0002 | 0.04 | 10 | 0 | RBM (alpha = 1) | [code](b.sh) |\n"
    )
    for name in ("chain_10_O.md", "kagome_10_P.md"):
        Path(name).write_text(table)
    command = "compare --model heisenberg --variational"
    assert qtm(f"{command} chain_10_O.md -J 4").stdout.endswith("PASS: 2 of 2 values agree\n")
    assert "Pauli matrices" in qtm(f"{command} chain_10_O.md").stdout
    assert "another lattice" in qtm(f"{command} kagome_10_P.md").stderr


def test_strict_fails_a_file_with_an_inconclusive_value(qtm, monkeypatch):
    honest = verdicts.reference_of

    def vague_when_cold(data, *arguments):
        found = honest(data, *arguments)
        wide = {"energy": 0.01 * (data.rows.T < 0.5)}
        return replace(found, results=replace(found.results, finite_size_errors=wide))

    content, command = "T e\n0.4 -0.3770705\n1 -0.2046546\n", "compare data.csv --model heisenberg"
    assert qtm(f"{command} --sites 10 --strict", content).exit_code == 0
    monkeypatch.setattr(verdicts, "reference_of", vague_when_cold)
    assert qtm(f"{command} --sites 10").exit_code == 0
    result = qtm(f"{command} --sites 10 --strict --out .")
    assert result.exit_code == 1 and "FAIL: 1 of 1 values agree; 1 inconclusive" in result.stdout
    assert not from_document(json.loads(Path("compare.json").read_text())).passed
    assert next(ElementTree.parse("compare.xml").iter("testcase"))[0].tag == "failure"
