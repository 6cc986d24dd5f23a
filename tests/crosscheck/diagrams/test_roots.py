import io
import json
import shutil
from pathlib import Path

import mpmath
import pypdf
import pytest
from click.testing import CliRunner

import bae
from crosscheck.cli import main
from tests.reference import REFERENCE

SAVED = Path(__file__).parents[2] / "formats" / "roots.json"


def qtm(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def text_of(pdf):
    return pypdf.PdfReader(io.BytesIO(pdf.read_bytes())).pages[0].extract_text()


def test_table_has_the_roots_the_lines_and_the_strips():
    result = qtm("roots", "--zeros")
    assert result.exit_code == 0
    rows = [line.split() for line in result.stdout.splitlines()]
    assert sum(row[:1] == ["q2"] and len(row) == 3 for row in rows) == 8
    assert sum(row[:1] == ["X21"] and len(row) == 3 for row in rows) == 24
    assert sum(row[:1] == ["X21"] and len(row) == 7 for row in rows) == 3
    assert ["b11", "0.437500", "phi-(x-i/2)", "0.437500", "phi+(x+i/2)", "yes"] in rows
    assert "H = " in result.stdout
    assert "Half-width 0.437500. Every zero" in result.stdout


def test_json_file_and_plot(tmp_path):
    reference = REFERENCE["anzc"][1]
    data, plot = tmp_path / "r.json", tmp_path / "r.pdf"
    point = ("-N", 32, "-T", 0.2, "--model", "spin-3/2", "-h", 1)
    result = qtm("roots", *point, "--out", data, "--plot", plot, "--json")
    document = json.loads(result.stdout)
    assert document == json.loads(data.read_text("utf-8"))
    assert document["schema"] == "qtm-suite/roots/1"
    assert document["parameters"]["mu"] == reference["mu"]
    width = document["analyticity"]["half_width"]
    assert width == pytest.approx(reference["half_width"], abs=1e-6)
    assert "half-width 0.230192" in text_of(plot)


def test_decimal_strings_keep_every_place():
    document = json.loads(qtm("roots", "-N", 6, "-T", 0.5, "--digits", 38, "--json").stdout)
    roots = bae.solve(6, 0.5, (0, 0, 0, 0), digits=50).roots
    with mpmath.workdps(60):
        expected = mpmath.mpf(REFERENCE["finite_trotter"][1]["ln_lambda"])
        miss = abs(mpmath.mpf(document["ln_lambda"]) - expected)
        assert miss <= mpmath.mpf(document["error"]) + 1e-39 < 2e-38
        for written, root in zip(document["roots"][0], roots[0], strict=True):
            assert abs(mpmath.mpc(*written) - root) < 1e-38


@pytest.mark.parametrize(
    ("model", "levels", "reason"), [("t-J", 2, "graded"), ("SU(10)", 9, "more than four states")]
)
def test_roots_without_strips(tmp_path, model, levels, reason):
    data, plot = tmp_path / "r.json", tmp_path / "r.png"
    result = qtm("roots", "-N", 4, "--model", model, "--out", data, "--plot", plot)
    document = json.loads(data.read_text("utf-8"))
    assert result.exit_code == 0
    assert reason in result.stdout
    assert (len(document["roots"]), document["analyticity"]) == (levels, None)
    assert reason in document["why_no_strips"]
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_strips_of_the_tba(tmp_path):
    data = tmp_path / "r.json"
    result = qtm("roots", "-N", 4, "--model", "SU(5)", "--system", "tba", "--out", data)
    rows = [line.split() for line in result.stdout.splitlines()]
    assert sum(row[-1:] == ["yes"] for row in rows) == 2 * 24
    assert ["y[1,1]", "0.250000", "phi-(x-i/2)", "0.250000", "phi+(x+i/2)", "yes"] in rows
    assert qtm("report", data).exit_code == 0
    assert "half-width 0.250000" in text_of(tmp_path / "r.pdf")
    assert "1+y[1,3]" in qtm("roots", "-N", 4, "--mu", "0,0", "--depth", 2).stdout


def test_a_strip_that_does_not_hold_is_said():
    assert "raise N" in qtm("roots", "-N", 4, "-T", 0.4, "--mu", "0,0").stdout


def test_keep_order():
    orders = (
        json.loads(qtm("roots", "-N", 2, "--mu", "-1,1", "--json", *flag).stdout)["order"]
        for flag in ((), ("--keep-order",))
    )
    assert list(orders) == [[1, 0], [0, 1]]


@pytest.mark.parametrize(
    "arguments",
    [
        *("-N 5", "-T 0", "-T nan", "-T 1e-5", "-N 4000", "--mu 1", "--digits 0", "--out r.txt"),
        *("--depth -1", "--system paper --depth 1", "--system tba --model t-J"),
        "--system paper --model SU(5)",
    ],
)
def test_bad_input_is_one_line(arguments):
    result = qtm("roots", *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert len(result.stderr.splitlines()) == 1


def test_a_saved_file_still_opens(tmp_path):
    shutil.copy(SAVED, tmp_path / "old.json")
    assert qtm("report", tmp_path / "old.json").exit_code == 0
    assert "half-width 0.250000" in text_of(tmp_path / "old.pdf")


def test_the_format_keeps_its_entries():
    def entries(value, path=""):
        if isinstance(value, dict):
            return {path}.union(*(entries(item, f"{path}.{key}") for key, item in value.items()))
        return (
            {path}.union(*(entries(v, path) for v in value)) if isinstance(value, list) else {path}
        )

    new = json.loads(qtm("roots", "-N", 4, "--json").stdout)
    assert entries(json.loads(SAVED.read_text("utf-8"))) <= entries(new)


@pytest.mark.parametrize("damage", [{"analyticity": {"holds": True}}, {"parameters": 3}])
def test_a_damaged_file_is_refused(tmp_path, damage):
    path = tmp_path / "damaged.json"
    path.write_text(json.dumps(json.loads(SAVED.read_text("utf-8")) | damage))
    result = qtm("report", path)
    assert result.exit_code == 2
    assert "malformed" in result.stderr
