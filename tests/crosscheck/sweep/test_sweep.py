"""Sweeps and `qtm thermo`: values, outputs, failures and checkpoints."""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from pypdf import PdfReader

import crosscheck
import nlie
from crosscheck._models.quantities import THERMAL
from crosscheck._routes import routes
from crosscheck.cli import main
from tests.reference import REFERENCE

FORMATS = Path(__file__).parents[2] / "formats"
HEISENBERG = crosscheck.model("spin-1/2")


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def solved(monkeypatch):
    """The temperatures that reach the solver. It fails at T = 13."""
    seen, real = [], nlie.thermodynamics

    def thermodynamics(T, *rest, **options):
        if 13 in T:
            raise nlie.ConvergenceError("planted")
        seen.extend(T)
        return real(T, *rest, **options)

    monkeypatch.setattr(nlie, "thermodynamics", thermodynamics)
    monkeypatch.setattr(routes, "SOLVERS", ("nlie",))
    return seen


def thermo(line):
    return CliRunner().invoke(main, ["thermo", *line.split()], catch_exceptions=False)


@pytest.mark.parametrize("point", REFERENCE["thermodynamics"])
def test_reference_values_in_another_unit_of_energy(point):
    J = 7
    model = crosscheck.model(moments=point["moments"], J=J)
    found = crosscheck.sweep(J * point["T"], J * point["h"], model)
    for name, unit in zip(THERMAL, (J, J, 1, 1, 1, 1 / J), strict=True):
        assert getattr(found, name) / unit == pytest.approx(point[name], abs=1e-8), name


def test_the_heisenberg_maxima_in_the_spin_convention():
    # Johnston et al. (2000), for H = Σ S·S.
    model = crosscheck.model("spin-1/2", convention="SS")
    found = crosscheck.sweep([0.640851, 0.480285], 0, model)
    assert found.susceptibility[0] == pytest.approx(0.14692628, abs=1e-8)
    assert found.specific_heat[1] == pytest.approx(0.349712123, abs=1e-9)


def test_points_keep_their_shape_and_order_and_repeats_are_solved_once(solved):
    T, h, calls = np.array([2, 0.5, 2, 1]), np.array([[0.3], [-1]]), []
    found = crosscheck.sweep(T, h, "spin-1/2", progress=lambda *count: calls.append(count))
    assert len(solved) == 6
    assert (calls[0], calls[-1]) == ((0, 6), (6, 6))
    direct = nlie.thermodynamics(T, h, HEISENBERG.moments)
    for name in (*THERMAL, "densities"):
        allowed = getattr(found.errors, name) + getattr(direct.errors, name)
        assert getattr(found, name).shape == getattr(direct, name).shape
        assert np.all(abs(getattr(found, name) - getattr(direct, name)) <= allowed)


def test_six_states_go_through_the_bethe_roots_on_request():
    # Three states far below the rest leave the sl(3) chain, which has integral equations.
    result = thermo("-T 1 -h 0.3 --moments 1,0,-1,0,0,0 --mu 0,0,0,-50,-51,-52 --route bae --json")
    document, three = json.loads(result.stdout), crosscheck.sweep(1, 0.3, "spin-1")
    assert (document["route"], three.route) == ("bae", "nlie")
    for name in THERMAL:
        point = document["points"][0]
        assert abs(point[name] - getattr(three, name)) <= point["errors"][name] + getattr(
            three.errors, name
        )


def test_every_output_states_the_hamiltonian_the_route_and_the_errors():
    line = "-T 0.5:2:4 -h -1,0 --model spin-1/2"
    assert thermo(f"{line} --out a.csv --out a.json --plot a.pdf").exit_code == 0
    assert sorted(path.name for path in Path().iterdir()) == ["a.csv", "a.json", "a.pdf"]
    table, text = thermo(line).stdout, Path("a.csv").read_text("utf-8")
    document = json.loads(Path("a.json").read_text())
    plot = " ".join(PdfReader("a.pdf").pages[0].extract_text().split())
    assert thermo(f"{line} --csv").stdout == text
    assert HEISENBERG.hamiltonian == document["hamiltonian"]
    assert HEISENBERG.hamiltonian in table and HEISENBERG.hamiltonian in text
    assert "J=1,m=(0.5,-0.5)" in plot.replace(" ", "").replace("−", "-")
    assert document["route"] == "nlie"
    for output in (table, text, plot):
        assert "integralequations" in output.replace(" ", "") and "err" in output
    rows = list(csv.DictReader(line for line in text.splitlines() if line[0] != "#"))
    assert len(rows) == 8
    for row, point in zip(rows, document["points"], strict=True):
        assert (float(row["h"]), float(row["entropy"])) == (point["h"], point["entropy"])
        assert float(row["density_2_err"]) == point["errors"]["densities"][1] > 0


def test_a_failed_point_is_recorded_spares_its_run_and_is_retried(solved):
    line = "-T 12,13,14,1e-40 --model spin-1/2 --out a.json --out a.csv --out a.png"
    result = thermo(line)
    points = json.loads(Path("a.json").read_text())["points"]
    assert result.exit_code == 1
    assert "Failed at T = 13, h = 0: ConvergenceError: planted" in result.stderr
    assert [point["energy"] is None for point in points] == [False, True, False, True]
    assert "1e-40" in points[3]["failure"]
    assert [row.verdict for row in crosscheck.compare_file("a.csv").rows] == ["pass", "fail"] * 2
    solved.clear()
    again = thermo(line)
    assert (again.exit_code, solved) == (1, [1e-40])
    assert "Resumed with 2 points" in again.stderr and "2 of 4 points failed" in again.stderr


def test_a_torn_line_costs_only_its_own_point(solved):
    T, path = [1, 2, 3, 4], Path("saved")
    first = crosscheck.sweep(T, 0, HEISENBERG, checkpoint=path)
    path.write_bytes(path.read_bytes()[:-20])
    solved.clear()
    second = crosscheck.sweep(T, 0, HEISENBERG, checkpoint=path)
    third = crosscheck.sweep(T, 0, HEISENBERG, checkpoint=path)
    assert (first.resumed, second.resumed, third.resumed, len(solved)) == (0, 3, 4, 1)
    np.testing.assert_allclose(third.energy, first.energy, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("-T 1,3", "other values of T or h"),
        ("-h 1e-9", "other values of T or h"),
        ("-J 2", "J = 1.0, not 2.0"),
        ("--g-s 2", "moments"),
        ("--mu 0,1", "mu"),
        ("--convention SS", "convention"),
        ("--sites 4", "sites"),
        ("--densities 1/2,1/2", "densities"),
        ("--correlation 1,2", "correlation"),
    ],
)
def test_other_parameters_are_refused_and_the_checkpoint_is_kept(change, cause):
    line = "-T 1,2 --model spin-1/2 --checkpoint saved"
    assert thermo(line).exit_code == 0
    before = Path("saved").read_bytes()
    result = thermo(f"{line} {change}")
    assert result.exit_code == 2 and cause in result.stderr
    assert Path("saved").read_bytes() == before


def test_a_second_run_neither_joins_nor_deletes_a_checkpoint_in_use():
    refusals = []

    def second_run(done, total):
        for T in ("1,2", "1e-40"):
            refusals.append(thermo(f"-T {T} --model spin-1 --out a.csv"))
            assert Path("a.csv.partial").exists()

    first = crosscheck.sweep([1, 2], 0, HEISENBERG, checkpoint="a.csv.partial", progress=second_run)
    assert all(each.exit_code == 2 and "another run" in each.stderr for each in refusals)
    again = crosscheck.sweep([1, 2], 0, HEISENBERG, checkpoint="a.csv.partial")
    assert (again.resumed, again.energy.tolist()) == (2, first.energy.tolist())


def test_released_checkpoints_of_the_roots_resume_unless_the_equations_are_asked_for():
    shutil.copy(FORMATS / "checkpoint-bae.jsonl", "saved")
    old = crosscheck.sweep([2, 4], 0.3, "t-J", checkpoint="saved")
    new = crosscheck.sweep([2, 4], 0.3, "t-J", checkpoint="saved", route="nlie")
    assert (old.resumed, old.route, new.resumed, new.route) == (2, "bae", 0, "nlie")
    assert np.all(abs(old.entropy - new.entropy) <= old.errors.entropy + new.errors.entropy)

    shutil.copy(FORMATS / "checkpoint-bae.jsonl", "qtm-thermo-72ddfd31dbee.partial")
    assert "Resumed with 2" in thermo(f"--model t-J -T {','.join(['2,4'] * 10)} -h 0.3").stderr


def test_a_foreign_file_is_not_used_as_a_checkpoint():
    Path("thesis").write_text("Chapter 1")
    with pytest.raises(ValueError, match="not a checkpoint"):
        crosscheck.sweep(1, checkpoint="thesis")
    assert Path("thesis").read_text() == "Chapter 1"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("-T 1,-1", "T must be positive"),
        ("-T nan", "not a finite number"),
        ("-T 1e-40 --out a.csv", "1e-40"),
        ("-T 0.001 --model t-J --route bae", "Bethe roots"),
        ("-T 1:2:1000 -h 0:1:1000", "100,000 points"),
        ("-T 1 --out a.xlsx", "must end in"),
        ("-T 1 --out file/a.csv", "cannot write"),
        ("-T 1 --out a.csv --checkpoint a.csv", "different files"),
        ("-T 1 --workers 0", "--workers"),
        ("-T 1 --scheduler tcp://127.0.0.1:port", "HOST:PORT"),
        ("-T 1 --csv --json", "not both"),
        ("-T 1 --open", "--sites"),
        ("-T 1 --correlation 0,1", "counted from 1"),
        ("-T 1 --correlation 2,2", "two different"),
        ("-T 1 --correlation 1,2 --sites 4", "infinite chain"),
        ("-T 1 --correlation 1,2 -J -1", "J > 0"),
        ("-T 1 --correlation 1,2 --model t-J", "ungraded"),
        ("-T 1 --correlation 1,2 --densities 1,0,0,0", "--mu"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing_behind(line, cause):
    Path("file").touch()
    result = thermo(line)
    assert result.exit_code == 2
    assert cause in result.stderr and result.stderr.count("\n") == 1
    assert [path.name for path in Path().iterdir()] == ["file"]


def test_saved_files_still_open(solved):
    shutil.copy(FORMATS / "checkpoint.jsonl", "saved")
    found = crosscheck.sweep([0.5, 2], 0.3, HEISENBERG, checkpoint="saved")
    assert (found.resumed, solved) == (2, [])
    assert found.energy[0] == pytest.approx(REFERENCE["thermodynamics"][5]["energy"], abs=1e-8)

    assert crosscheck.compare_file(FORMATS / "thermo.csv").model == HEISENBERG
    assert crosscheck.compare_file(FORMATS / "thermo.csv").passed

    saved = json.loads((FORMATS / "thermo.json").read_text())
    fresh = json.loads(thermo("-T 0.5,2 -h 0.3 --model spin-1/2 --json").stdout)
    assert saved["schema"] == fresh["schema"] and saved.keys() <= fresh.keys()
    assert saved["points"][0].keys() <= fresh["points"][0].keys()
    assert crosscheck.Model(**saved["parameters"]) == HEISENBERG
