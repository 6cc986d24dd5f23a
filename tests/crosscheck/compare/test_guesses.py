"""No guess decides a verdict.

The Heisenberg ring of 10 sites has e = −0.3770705420 and C = 0.3465510135 at T = 0.4, and the
infinite chain e = −0.376002886. These came with the files of user-files/.
"""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas
import pytest

import crosscheck

FILES = Path(__file__).with_name("user-files")
RING = "--model heisenberg --sites 10"
ANY_LENGTH = "--model heisenberg"


def run(qtm, lines, options):
    return qtm(f"compare data.csv {options}", lines.replace(" / ", "\n").replace("→", "\t"))


@pytest.mark.parametrize(
    ("arguments", "verdicts", "rows"),
    [
        ("carlo-many.json", "pass " * 6, 2),
        ("carlo-timer.json", "fail pass pass", 1),
        ("carlo-null.json", "fail pass pass", 1),
        ("carlo-field.json", "pass pass pass", 1),
        ("dsqss-cold.dat", "pass pass", 1),
        ("key-value.log", "pass pass", 1),
        ("progress.log --sites 10 --totals", "pass pass pass", 3),
    ],
)
def test_files_in_the_layouts_of_real_codes(qtm, arguments, verdicts, rows):
    result = qtm(f"compare {shlex.quote(str(FILES))}/{arguments} {ANY_LENGTH} --json")
    document = json.loads(result.stdout)
    found = [value["verdict"] for row in document["rows"] for value in row["values"].values()]
    assert (found, len(document["rows"])) == (verdicts.split(), rows)
    assert (result.exit_code, document["parameters"]["sites"]) == (int("fail" in found), 10)
    assert document["left_out"] == ["Staggered Susceptibility"] * ("key" in arguments)


LABEL = "# S=1/2 chain, L=10 / # X: T / # Y: Energy Density / 0.4→-0.3772 +/- 0.001"
ONE, NONE = "PASS: 1 of 1 values", "FAIL: 0 of 1 values"


@pytest.mark.parametrize(
    ("lines", "options", "status", "words"),
    [
        ('[{"T":0.4,"energy":-0.33,"acceptance":{"mean":0.3,"error":0.04}}]', RING, 1, NONE),
        ("T,Dc,C / 0.4,48,1.2", RING, 2, "--columns Dc=specific_heat_err"),
        ("T→Energy→Energy Variance / 0.4→-0.3770705→0.05", RING, 0, ONE),
        (
            "| T | Method | Staggered Susceptibility | / |---|---|---| / | 0.4 | loop QMC | 1.3 |",
            RING,
            2,
            "has none of",
        ),
        ("# [T] [energy/L] / 0.4 -0.3770705", RING, 0, ONE),
        ("# L = 10 / # T e / 0.4 -0.3770705", ANY_LENGTH, 0, "a ring of 10 sites"),
        ("N T E/N / 10 0.4 -0.3770705", ANY_LENGTH, 0, "a ring of 10 sites"),
        (LABEL, ANY_LENGTH, 0, ONE),
        (LABEL.replace("S=1/2", "S = 0.5"), ANY_LENGTH, 0, ONE),
        (LABEL.replace("S=1/2", "M = 100"), ANY_LENGTH, 0, ONE),
        ("L,t,J,beta,energy / 6,1,2,4,-1.0733657937", "--model tj --filling 2/3", 0, ONE),
        ("T e / 0.4 -0.3973901856", "--model su3 --sites 6", 1, "P/2 − 1/(2q)"),
        # More of each kind.
        ("T,Dc,C / 0.4,48,0.346551", RING, 0, "'Dc' was not used"),
        ("T,Dc,C / 0.4,48,1.2", f"{RING} --columns Dc=-", 1, NONE),
        ("T,Dc,C / 0.4,0.5,1.2", f"{RING} --columns Dc=C_err", 0, ONE),
        ("T,C,Dc / 0.4,1.2,0.01", RING, 1, NONE),
        ("T,C,dC,Dc / 0.4,1.2,0.01,48", RING, 1, NONE),
        ("T,e,ΔE / 0.4,-0.3,0.42", RING, 2, "passes only if 'ΔE'"),
        ("T,e,de,C,dC / 0.4,-0.378,0.001,0.35,0.01", RING, 0, "PASS: 2 of 2"),
        ('{"T":0.4,"e":-0.378,"error":0.001}', RING, 0, ONE),
        ('{"T":0.4,"e":-0.33,"acceptance":0.3,"error":0.04}', RING, 2, "passes only if"),
        ('{"error":0.04,"T":0.4,"e":-0.33}', f"{RING} --columns error=e_err", 0, ONE),
        ('{"error":0.04,"T":0.4,"e":-0.33}', f"{RING} --columns 'error beside e=e_err'", 0, ONE),
        ('{"T":0.4,"e":-0.33,"fit":{"slope":0.3,"error":0.04}}', RING, 1, NONE),
        ('{"T":0.4,"e":"-0.33(1)","histogram":{"bins":2}}', RING, 1, NONE),
        ('{"T":0.4,"e":-0.3770705,"staggered":{"susceptibility":1.3}}', RING, 0, ONE),
        ("T Staggered Susceptibility / 0.4 1.3 +/- 0.1", RING, 2, "has none of"),
        ("T,E_tot,E_err,E/N / 0.4,-3.7,0.004,-0.37", RING, 2, "passes only if 'E_err'"),
        ("T = 0.4 / Staggered Susceptibility = 1.3", RING, 2, "entries name none of"),
        ("T,<H> / 0.4,-0.3770705", RING, 0, ONE),
        ("T,M,e / 0.4,100,-0.3770705", RING, 2, "'M' may be a bond dimension"),
        ("t e / 0.4 -0.3770705", RING, 0, ONE),
        ("t e / 1 -0.3770705", f"{RING} -T 0.4", 0, ONE),
        ("T J/t e / 0.4 2 -0.3770705", RING, 0, ONE),
        ("T e / 0.4 -0.3973901856", "--model su3 --sites 6 -J 0.5", 1, "FAIL"),
    ],
)
def test_small_inputs(qtm, lines, options, status, words):
    result = run(qtm, lines, options)
    assert result.exit_code == status and words in result.output
    assert "unlike the model" not in result.output


@pytest.mark.parametrize(
    ("lines", "options", "words"),
    [
        ("# L = 10 / T e / 0.4 -0.376002886", "", "it is the infinite chain"),
        ("N T E/N / 10 0.4 -0.376002886", "", "it is the infinite chain"),
        ("N T e / 10 0.4 -0.376002886", "", "PASS"),
        ("# L = 8 / T e / 0.4 -0.3770705", "--sites 10", "PASS"),
        ("# L = 4, Ly = 4, S = 1, square lattice / T e / 0.4 -0.376002886", "", "PASS"),
        ("# L = 10 / T e xi / 0.4 -0.376002886 1", "--tol 5", "PASS: 2 of 2"),
        ("# L = 5 / T density_1 / 0 0.5", "--densities 1/2,1/2", "PASS"),
        ("# an open chain, L = 10 / beta E_total / 1 -1.860921518", "", "open chain of 10"),
    ],
)
def test_a_length_that_is_only_suggested_fails_no_file(qtm, lines, options, words):
    result = run(qtm, lines, f"{ANY_LENGTH} {options}")
    assert result.exit_code == 0 and words in result.output


def test_a_suggested_length_gives_way_before_a_column_L(qtm):
    Path("ring.dat").write_text("L T e\n10 0.4 -0.3770705\n")
    assert run(qtm, "# L = 10 / T e / 0.4 -0.376002886", f"ring.dat {ANY_LENGTH}").exit_code == 0


def test_a_grouped_frame_gives_means_errors_and_bins():
    noise = np.array([-2, -1, 0, 1, 2]) * 1e-3
    runs = pandas.DataFrame({"T": 0.4, "energy": noise - 0.378, "seed": range(5), "L": 10})
    for statistics, bins in ((["mean", "sem"], None), (["mean", "std", "sem", "count"], 5)):
        frame = runs.groupby(["L", "T"]).agg(statistics)
        for given in (frame, frame.reset_index()):
            agreement = crosscheck.assert_agrees(given, "heisenberg")
            assert (agreement.bins, agreement.model.sites, agreement.left_out) == (bins, 10, ())
            assert agreement.rows[0].values["energy"].error == pytest.approx(1e-3 / np.sqrt(2))
    assert not crosscheck.compare(runs.groupby(["L", "T"]).agg(["mean", "std"]), "heisenberg")
    with pytest.raises(ValueError, match="must name the quantities"):
        crosscheck.compare(runs.groupby("T").energy.agg(["mean", "sem"]), "heisenberg")
