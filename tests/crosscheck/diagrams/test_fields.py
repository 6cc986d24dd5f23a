import json
from pathlib import Path

import pypdf
import pytest
from click.testing import CliRunner

import nlie
from crosscheck._core.files import read_result
from crosscheck.cli import main
from tests.reference import REFERENCE

SAVED = Path(__file__).parents[2] / "formats" / "fields.json"


def qtm_fields(*arguments):
    return CliRunner().invoke(main, ["fields", *map(str, arguments)], catch_exceptions=False)


def words(path):
    return pypdf.PdfReader(path).pages[0].extract_text()


def test_the_default_model_has_an_absent_field_and_two_that_coincide():
    result = qtm_fields()
    assert result.exit_code == 0
    assert "H = " in result.stdout
    first, second, third = (line.split() for line in result.stdout.splitlines()[-3:])
    assert first == ["h_c1", "inf", "never", "reached"]
    assert second[1:] == third[1:]
    assert second[1].startswith("1.3862943611")
    assert second[-2:] == ["4", "2"]
    assert json.loads(qtm_fields("--json").stdout)["fields"][0] is None


def test_json_on_the_screen_and_in_a_file(tmp_path):
    path = tmp_path / "new" / "fields.json"
    document = json.loads(qtm_fields("--g-tau", 2, "--json", "--out", path).stdout)
    assert document == read_result(path, "qtm-suite/fields/1")
    assert document["fields"] == pytest.approx(REFERENCE["critical_fields"][0]["fields"], abs=1e-11)


def test_the_ladder_and_free_moments():
    named = json.loads(qtm_fields("--model", "ladder", "--rung", 5, "--json").stdout)
    free = json.loads(qtm_fields("--moments", "-1,0,1,0", "--mu", "0,0,0,5", "--json").stdout)
    assert named["fields"] == free["fields"] == [9, 1]
    assert "same at every h" in qtm_fields("--moments", "1,1", "--mu", "0,1").stdout


def test_two_fields_of_one_level_have_two_names():
    rows = qtm_fields("--model", "ladder", "--rung", 4).stdout.splitlines()[-2:]
    assert [row.split()[:2] for row in rows] == [["h_c1", "8"], ["h_c1'", "0"]]


def test_the_fields_are_in_the_units_of_the_model():
    assert json.loads(qtm_fields("--model", "heisenberg", "--json").stdout)["fields"] == [2]


def test_more_than_four_states_are_all_drawn(tmp_path):
    path = tmp_path / "five.pdf"
    document = json.loads(qtm_fields("--model", "su5", "--json", "--plot", path).stdout)
    assert document["names"] == ["h_c1", "h_c2", "h_c3", "h_c4"]
    assert "state 5" in words(path)


def test_the_phase_diagram_names_its_phases(tmp_path):
    assert qtm_fields("--g-s", 2, "--g-tau", 1, "--plot", tmp_path / "phases.pdf").exit_code == 0
    assert {"I", "II", "III", "IV", "V"} <= set(words(tmp_path / "phases.pdf").split())


def test_another_model_gets_its_own_plot(tmp_path):
    assert qtm_fields("--model", "ladder", "--plot", tmp_path / "ladder.pdf").exit_code == 0
    assert "ladder" in words(tmp_path / "ladder.pdf")


def xxz(*arguments):
    return qtm_fields("--model", "xxz", "--delta", *arguments)


def test_the_field_that_closes_the_gap_is_marked(tmp_path):
    lines = xxz(2, "--plot", tmp_path / "xxz.pdf").stdout.splitlines()
    assert [line.split()[0] for line in lines[-4:-2]] == ["h_c1", "h_gap"]
    assert "the gap closes" in lines[-1]
    assert all(word in words(tmp_path / "xxz.pdf") for word in ("Néel", "the gap closes"))
    assert "gap" not in xxz(1).stdout


@pytest.mark.parametrize(("delta", "fields"), [(0.5, [1.5]), (-3, [0]), (2, [3, 0.38980227142])])
def test_xxz_fields_are_those_of_spins(delta, fields):
    document = json.loads(xxz(delta, "--json").stdout)
    assert document["fields"] == pytest.approx(fields, abs=1e-11)
    assert document["parameters"]["delta"] == delta


def test_an_xxz_chain_with_an_offset_gets_its_densities(tmp_path):
    result = xxz(3, "--mu", "0,5", "--json", "--plot", tmp_path / "offset.pdf")
    assert json.loads(result.stdout)["names"] == ["h_c1", "h_gap", "h_gap'", "h_c1'"]
    assert all(word in words(tmp_path / "offset.pdf") for word in ("state 2", "the gap closes"))


def test_a_saved_xxz_file_has_a_version_of_its_own():
    saved = read_result(SAVED.with_name("fields-2.json"), "qtm-suite/fields/2")
    today = json.loads(xxz(2, "--json").stdout)
    assert saved["fields"] == pytest.approx(today["fields"], abs=1e-13)
    for key in set(saved) - {"versions", "hamiltonian", "fields", "errors"}:
        assert saved[key] == today[key]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--model", "t-J"], "graded"),
        (["--model", "xxz"], "--delta"),
        (["--model", "xxz", "--delta", "21"], "within"),
        (["--model", "SU(11)"], "2 to 10 states"),
        (["--moments", "1"], "states"),
        (["--moments", "1,nan"], "finite"),
        (["--moments", "1e13,0"], "within"),
        (["--moments", "1,0", "--mu", "0,0,0"], "mu has 3 entries"),
        (["--out", "fields.txt"], "must end in"),
        (["--out", SAVED / "fields.json"], "cannot write"),
    ],
)
def test_bad_input_is_one_line(arguments, cause):
    result = qtm_fields(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr
    assert len(result.stderr.splitlines()) == 1


def test_a_saved_file_still_opens_and_means_the_same():
    saved = read_result(SAVED, "qtm-suite/fields/1")
    today = json.loads(qtm_fields("--json").stdout)
    assert set(saved) <= set(today)
    result = nlie.critical_fields(saved["parameters"]["moments"], saved["parameters"]["mu"])
    assert saved["fields"] == [None, *(pytest.approx(h, abs=1e-12) for h in result.fields[1:])]
    for key in ("levels", "occupied_below", "occupied_above"):
        assert saved[key] == today[key]
