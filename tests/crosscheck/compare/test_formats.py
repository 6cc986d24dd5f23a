"""The files that `qtm compare` writes, and those of `qtm thermo` that it reads."""

import csv
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner
from pypdf import PdfReader

from crosscheck.cli import main

ROOT = Path(__file__).parents[3]


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def pdf_text(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


@pytest.mark.parametrize(
    ("options", "route"),
    [
        ("--model spin-1/2 -J 3 --convention SS", "nlie"),
        ("--grading 1,-1 --mu 0,0.2 --sites 6 --open", "finite"),
    ],
)
def test_the_csv_of_thermo_reads_back(options, route):
    assert (
        run("thermo", "-T", "1,2", "-h", "0.5", "--out", "a.csv", *options.split()).exit_code == 0
    )
    for given in ([], options.split()):
        result = run("compare", "a.csv", "--json", *given)
        assert (result.exit_code, json.loads(result.stdout)["route"]) == (0, route)
    other = run("compare", "a.csv", "--model", "spin-1/2", "-J", "5")
    assert other.exit_code == 1 and "The file states another model" in other.stdout


def test_the_json_of_thermo_reads_back(qtm):
    qtm("thermo --model heisenberg --sites 5 -T 0,1,inf -h 0.3 --out a.json")
    result = qtm("compare a.json")
    assert result.exit_code == 0 and "ring of 5 sites" in result.stdout
    assert "19 of 19 values agree; 1 not given; 4 not compared" in result.stdout


def test_the_files_agree_and_the_users_text_stays_text():
    title, label = "Run #panic() *a* $b$ <c> & [red]d", "=1+1 @e \x1b[2J"
    Path("<a>.csv").write_text(
        f"{title}\nT,h,e,chi,note\n0.5,0.3,-0.340126334,0.252623116,{label}\n1,0,,1e308,\n2,0,nan,,\n"
    )
    result = run("compare", "<a>.csv", "--model", "spin-1/2", "--out", "out")
    assert result.exit_code == 1 and "\x1b" not in result.output
    shown, verdicts = (
        label.replace("\x1b", "\\x1b"),
        ["pass", "fail", "skip", "fail", "fail", "skip"],
    )

    rows = json.loads(Path("out/compare.json").read_text())["rows"]
    assert [value["verdict"] for row in rows for value in row["values"].values()] == verdicts
    lines = Path("out/compare.csv").read_text("utf-8").splitlines()
    table = list(csv.DictReader(line for line in lines if line[0] != "#"))
    assert [row["verdict"] for row in table] == verdicts and table[0]["label"] == f"'{shown}"
    suites = ElementTree.parse("out/compare.xml").getroot()
    assert [suite.get("failures") for suite in suites] == ["1", "2", "1"]
    assert shown in suites[0][0].get("name")
    text = pdf_text("out/compare.pdf")
    assert all(part in text for part in ("FAIL", "1 of 4 values agree", "<a>.csv", title, shown))

    assert run("report", "out/compare.json", "--out", "again.pdf").exit_code == 0
    assert Path("again.pdf").read_bytes() == Path("out/compare.pdf").read_bytes()


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("T,e\n1,\n", "", "nothing to compare"),
        ("T,e\n1,x\n", "", "line 2, column e"),
        ("T,e\n1e-300,1\n", "", "no row lies within"),
        ("T,e\n1,1\n", "--tol -1", "tol must be"),
        ("T,e\n1,1\n", "--out .", "would replace"),
        ("T,e\n1,1\n", "--out compare.csv/out", "cannot write"),
        ("T,e\n1,1\n", "--checkpoint compare.csv", "not a checkpoint"),
    ],
)
def test_bad_input_gets_one_line(content, options, cause):
    Path("compare.csv").write_text(content)
    result = run("compare", "compare.csv", "--model", "spin-1/2", *options.split())
    assert result.exit_code == 2
    assert cause in result.stderr and result.stderr.count("\n") == 1
    assert Path("compare.csv").read_text() == content


def test_a_saved_comparison_still_opens():
    assert run("report", ROOT / "tests/formats/compare.json", "--out", "a.pdf").exit_code == 0
    assert "susceptibility is off by a factor 4" in pdf_text("a.pdf")
    assert run("report", ROOT / "tests/formats/compare-2.json", "--out", "a.pdf").exit_code == 0
    assert all(part in pdf_text("a.pdf") for part in ("1 inconclusive", "L = 40", "∞", "b.dat"))
    assert run("report", ROOT / "tests/formats/compare-3.json", "--out", "a.pdf").exit_code == 0
    assert all(part in pdf_text("a.pdf") for part in ("Δ = 0.5", "relative excess +2.67e−04"))


def test_an_inconclusive_file_exits_with_1_and_is_skipped_in_junit(qtm, estimated_ends):
    options = "--model heisenberg --sites 40 --open --out ."
    assert qtm(f"compare data.csv {options}", "T e\n0.05 -0.438\n").exit_code == 1
    value, summary = ElementTree.parse("compare.xml").iter("testcase")
    assert (value[0].tag, summary[0].tag) == ("skipped", "failure")
    assert "inconclusive" in value[0].text and "INCONCLUSIVE" in pdf_text("compare.pdf")
    assert json.loads(Path("compare.json").read_text())["schema"] == "qtm-suite/compare/2"


def test_no_text_of_a_file_reaches_the_terminal_or_a_spreadsheet_raw(qtm):
    qtm("thermo --model spin-1/2 -T 1 --out own.csv")
    evil = "=1+1,=2+2;@x \x1b[2J\x9b"
    own = Path("own.csv").read_text("utf-8")
    own = re.sub("(# (description|model): ).*", lambda line: line[1] + evil, own)
    Path("=a.csv").write_text(own[: own.index("T,h,")] + "T,M,e\x1b[2J\n1,0,0\n", "utf-8")
    Path("@b\x1b.json").write_text(json.dumps({evil: 1, "T": 1, "M": 0, "bc": evil}))
    for files in ("=a.csv", "=a.csv '@b\x1b.json' --model spin-1/2"):
        result = qtm(f"compare {files} --out .")
        table = Path("compare.csv").read_text("utf-8")
        assert "\\x1b" in result.stdout and not set("\x1b\x9b") & set(result.output + table)
        for delimiter in ",;":
            rows = csv.reader(table.splitlines(), delimiter=delimiter)
            assert not [cell for row in rows for cell in row if cell.startswith(("=", "@"))]


def test_the_saved_csv_and_junit_files_have_the_present_form():
    Path("data.csv").write_text("T,h,e,e_err,chi\n0.5,0.3,-0.3402,0.0001,0.252623116\n")
    run("compare", "data.csv", "--model", "spin-1/2", "--out", ".")
    forms = []
    for folder in (ROOT / "tests/formats", Path()):
        lines = (folder / "compare.csv").read_text("utf-8").splitlines()
        cases = ElementTree.parse(folder / "compare.xml").iter("testcase")
        forms.append((lines[0], lines[-3], [(case.get("name"), case[0].tag) for case in cases]))
    assert forms[0] == forms[1]


@pytest.mark.parametrize(
    "damage", [{"rows": []}, {"rows": [{}]}, {"rows": 3}, {"parameters": {}}, {"route": "guess"}]
)
def test_a_damaged_comparison_gets_one_line(damage):
    saved = json.loads((ROOT / "tests/formats/compare.json").read_text())
    Path("a.json").write_text(json.dumps(saved | damage))
    result = run("report", "a.json")
    assert result.exit_code == 2 and "malformed" in result.stderr
