"""Files as people save them read like a clean one; the rest get the line and the cause."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import crosscheck
from crosscheck._compare.readers.numerals import Numerals
from crosscheck._compare.readers.text import MAX_FILE_BYTES

CLEAN = "T,h,energy,energy_err,M\n0.5,0,-0.75,0.001,0\n1.25,2,-1.125,0.002,0.25\n"
HEADER, FIRST, SECOND = CLEAN.splitlines()
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def with_notes(first, second="x"):
    return f"{HEADER},note\n{FIRST},{first}\n{SECOND},{second}\n"


SAME = {
    "clean": CLEAN,
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "padded": CLEAN.replace(",", " , "),
    "aligned with tabs": CLEAN.replace(",", "\t").replace("0.5\t", "0.5\t\t"),
    "decimal commas": GERMAN,
    "decimal commas and spaces": GERMAN.replace(";", " "),
    "decimal commas in quotes": '"'
    + GERMAN.strip().replace(";", '","').replace("\n", '"\n"')
    + '"',
    "Fortran": "T h e e_err M\n5.0D-1 0. -.75d0 1.0D-003 0.0-100\n1.25Q0 2 -1.125 2E-3 +.25\n",
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows-1252": with_notes("Müller … 3 µs").encode("cp1252"),
    "Shift JIS": with_notes("表示").encode("shift_jis"),
    "Windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old Mac": CLEAN.replace("\n", "\r"),
    "upper case": CLEAN.upper(),
    "long names": CLEAN.replace(HEADER, "Temperature [K],Field,Energy,Energy error,Magnetization"),
    "savetxt": "# " + CLEAN.replace(",", " "),
    "savetxt with commas in the header": f"# {HEADER}\n{FIRST}\n{SECOND}".replace(",0", " 0")
    .replace(",-", " -")
    .replace(",2", " 2"),
    "savetxt with commas in the rows": f"# T h e e_err M\n{FIRST}\n{SECOND}",
    "title": f"Energy e and M against T, SU(4)\nL = 64, 10000 sweeps\n\n{CLEAN}",
    "title that names columns": "# e and M vs T\n# " + CLEAN.replace(",", " "),
    "numbers in the title": f"Run 12 2024\n64 128\n{CLEAN}",
    "Excel's sep line": f"sep=;\n{GERMAN}",
    "empty rows": f"\n{HEADER}\n,,,,\n{FIRST}\n \n\n{SECOND}\n\n",
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "index column": f",{HEADER}\n0,{FIRST}\n1,{SECOND}\n",
    "units row": f"{HEADER}\nK,T,meV,meV,1/site\n{FIRST}\n{SECOND}\n",
    "comments": f"{HEADER}\n# e is measured at T\n{FIRST} # slow\n# {FIRST}\n{SECOND}\n",
    "joined files": f"{HEADER}\n{FIRST}\n\ufeff{HEADER}\n{SECOND}\n",
    "note on two lines": with_notes('"slow,\nrepeat"', '5" disk'),
    "words in the last column": with_notes("a slow run").replace(",", " "),
    "Markdown": f"```\n|{HEADER}|\n|---|---|\n|{FIRST}|\n|{SECOND}|\n```\n".replace(",", "|"),
    "plus or minus": "T h e M\n0.5 0 -0.75 +/- 0.001 0\n1.25 2 -1.125±2e-3 0.25\n",
    "plus or minus between two columns": "T h e de M\n0.5 0 -.75 +- .001 0\n"
    "1.25 2 -1.125 +- .002 .25",
    "errors in brackets": "T,h,e,M\n0.5,0,-0.750(1),0\n1.25,2,-11.25(2)e-1,0.25\n",
    "a common power": "T;h;e;M\n0,5;0;(-75 +/- 0,1)e-2;0\n1,25;2;-1,125(0,002);0,25\n",
    "beta": "β,h,<E>,err,m\n2,0,-0.75,0.001,0\n0.8,2,-1.125,0.002,0.25\n",
    "T and beta": f"{HEADER},beta\n{FIRST},2\n{SECOND},0.8\n",
    "headings of several words": "T h Energy Density E_err Magnetization per Site\n"
    + f"{FIRST}\n{SECOND}".replace(",", " "),
    "a total beside its value per site": f"{HEADER},E_tot\n{FIRST},8\n{SECOND},9\n".replace(
        "energy", "E/L"
    ),
    "a line of JSON as the title": '{"seed": 1}\n' + CLEAN,
    "spaces that do not break": CLEAN.replace(",", "\u00a0"),
    "colours": f"\x1b[1;32m{HEADER}\x1b[0m\n{FIRST}\n{SECOND}",
    "typography": CLEAN.replace("-", "−").replace("0.5", "０．５"),
}

REFUSED = {
    "it is empty": "\n\n",
    "line 1: there are no rows": HEADER,
    "line 1: numbers come before any header": f"{FIRST}\n{SECOND}",
    "line 2: the header 'x,e' has no column T or beta.*--columns": "title\nx,e\n1,2\n",
    "line 1: the header 'T,C/T' has none of": "T,C/T\n1,2\n",
    "both 'e' and 'Energy'.*--columns": "T,e,Energy\n1,2,3\n",
    "both 'T' and 'temp'": "T,temp,e\n1,2,3\n",
    "'enrgy' may be the energy; give --columns": "T,enrgy,M\n1,2,3\n",
    "'QMC energy' may be the energy; give --columns": "T,QMC energy,M\n1,2,3\n",
    "'chi' may be a bond dimension": "T,e,chi\n1,2,64\n",
    "states D = 2, which is a lattice of 2 dimensions": "T,e,D\n1,2,2\n",
    "states S = 1, which is another spin": "T,e,S\n1,2,1\n",
    "states Ly = 4, which is a lattice wider": "T,e,Ly\n1,2,4\n",
    "states lattice = kagome": "T,e,lattice\n1,2,kagome\n",
    "column e_err: the values have error bars of their own": "T,e,e_err\n1,2(1),3\n",
    "column T: its error bar is negative": "T,T_err,e\n1,-1,3\n",
    "'energy_err' has no column energy": "T,x,energy_err,M\n1,2,3,4\n",
    "line 1 and line 2 could each be the header": "# T e\n# T M\n1 2\n",
    "line 1: data above the header": f"{FIRST}\n{CLEAN}",
    "line 4: a second header": f"{CLEAN}T,h,M,energy,energy_err\n{FIRST}\n",
    "line 3: a second header": "# T e M\n1 2 3\n# T M e\n2 3 2\n",
    "line 2: 4 cells between commas.*decimal commas": "T,e\n0,5,-0,75\n",
    "line 3: 2 cells between spaces": "T e M\n1 2 3\n2 3\n",
    "line 3: 3 cells between commas": f"{HEADER}\n{FIRST}\n1.25,2,-1.1",
    "line 1: the header runs into numbers": CLEAN.replace("\n", "", 1),
    "line 2: 2 cells": f"{HEADER}\n0.5,0\n{CLEAN}",
    "line 4: 1 cell": f"{CLEAN}Total\n",
    "line 2: a quotation mark is never closed": with_notes('"', '"'),
    "line 3: the sign at its start": "run,T,e\nA,1,2\n#2,2,3\n",
    "line 3, column T: '1,500' may have": "T;e\n0.5;1\n1,500;2\n",
    "line 3, column T: '1.500' may have": "T;e\n0,5;1\n1.500;2\n",
    "line 2, column e: '1_0' is not a number": "T,e\n1,1_0\n",
    "line 2, column e: '10²' is not a number": "T,e\n1,10²\n",
    "line 2, column T: 'l.0' is not a number": "T,e\nl.0,-0.5\n2,0.1\n",
    "line 2, column T: it must be positive": "T,e\n-1,1\n",
    "line 2, column T: it must be finite": "T,e\n#N/A,1\n2,1\n",
    "line 2, column T: the value is missing": "T,e\n,1\n2,1\n",
    "line 2, column h: the value is missing": "T,h,e\n1,,1\n",
    "line 2: it holds zero bytes": CLEAN.replace("0.5", "\0"),
    "line 2: longer than": "T,e\n" + "1" * 200_000,
    "a workbook": b"PK\x03\x04",
    "cut short": CLEAN.encode("utf-16")[:-1],
    "100,001 rows": "T,e\n" + "1,1\n" * 100_001,
}


@pytest.mark.parametrize("kind", SAME)
def test_the_same_table_however_it_was_saved(read, kind):
    data = read(SAME[kind])
    energy, M = data.columns.values()
    assert list(data.columns) == ["energy", "magnetisation"] and not M.errors.count()
    np.testing.assert_allclose(
        [
            data.rows.T,
            data.rows.h,
            energy.values.filled(9),
            energy.errors.filled(9),
            M.values.filled(9),
        ],
        [[0.5, 1.25], [0, 2], [-0.75, -1.125], [0.001, 0.002], [0, 0.25]],
        rtol=1e-15,
        atol=1e-99,
    )


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_read_gets_the_line_and_the_cause(read, cause):
    with pytest.raises(ValueError, match=f"data.csv: .*{cause}"):
        read(REFUSED[cause])


def test_the_decimal_mark_can_be_stated(read):
    assert read("T;e\n1,500;1\n", decimal=",").rows.T[0] == 1.5
    assert read("T;e\n1,500;1\n", decimal=".").rows.T[0] == 1500
    assert read("T;e\n1.500,25;1\n").rows.T[0] == 1500.25
    with pytest.raises(ValueError, match="does not have the decimal mark"):
        read("T;e\n0.5;1\n", decimal=",")


def test_a_blank_is_absent_but_a_failure_is_nan(read):
    values = read("T,e\n1,\n2,NA\n3,NaN\n4,*******\n5,#DIV/0!\n6,-inf\n").columns["energy"].values
    np.testing.assert_equal(values.tolist(), [None, None, math.nan, math.nan, math.nan, -math.inf])


def test_whatever_is_not_compared_is_noted(read):
    data = read(f"My run\n{HEADER},enthalpy,note\n{FIRST},1,ok\n# {FIRST}\n{SECOND},2,slow\n")
    assert (data.title, [*data.rows.lines], [*data.rows.labels]) == (
        "My run",
        [3, 5],
        ["ok", "slow"],
    )
    assert all(part in " ".join(data.notes) for part in ("line 4", "line 1", "enthalpy, note"))


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("2 7 -0.75\n0.8 8 -1.125\n", "beta,-,e"),
        ("My run\nT,e,M\n2,x,-0.75\nT,e,M\n0.8,y,-1.125\n", ["beta", "-", "energy"]),
        ("2 -0.75 +/- 0.1\n0.8 -1.125 +/- 0.1\n", "beta,e"),
        ("2 -0.75 +/- 0.1\n0.8 -1.125 +/- 0.1\n", "beta,e,e_err"),
        ("x;E0;e\n0,5;-0,75;1\n1,25;-1,125;2\n", "x=T,E0=e,e=-"),
        ('{"x": [0.5, 1.25], "E0": [-0.75, -1.125]}', {"x": "T", "E0": "e"}),
        ('{"x": [0.5, 1.25], "E0": [-0.75, -1.125]}', "T,e"),
        ("[[2, 7, -0.75], [0.8, 8, -1.125]]", "beta,-,e"),
    ],
)
def test_the_user_can_name_the_columns(read, content, columns):
    data = read(content, columns)
    assert data.rows.T.tolist() == [0.5, 1.25] and list(data.columns) == ["energy"]
    assert data.columns["energy"].values.tolist() == [-0.75, -1.125]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("T,e", "line 1: .* does not have the 2 numbers"),
        ("T,e,M,C", "line 1: .* does not have the 4 numbers"),
        ("T,enrgy,-", "unknown name 'enrgy'"),
        ("T,-,-", "at least one of"),
        ("T,e,e", "both 'e' and 'e'"),
        ("h,e,M", "no T or beta; give -T"),
        ("T,e,mu", "this chain does not have"),
        ("T,e,-,x=M", "no column is called so"),
        ([["T", "e", "-"]] * 2, "once for each"),
        (3, "must be names"),
    ],
)
def test_names_that_do_not_fit_get_the_cause(read, columns, cause):
    with pytest.raises(ValueError, match=cause):
        read("1 2 3\n", columns)


def test_a_first_row_with_a_gap_is_not_taken_for_a_title(read):
    with pytest.raises(ValueError, match="line 1"):
        read("NA 2\n1 2\n", "T,e")


def test_the_temperature_and_the_field_can_be_given(read):
    rows = read("h M\n1 0.2\n", T=0).rows
    assert (rows.T[0], rows.h[0], read("T M\n1 0.2\n", h=3).rows.h[0]) == (0, 1, 3)
    with pytest.raises(ValueError, match="states h itself"):
        read(CLEAN, h=1)


@pytest.mark.parametrize(
    ("content", "entropy"),
    [
        ("T S e\n1 0.5 0\n2 0.5 0", False),
        ("T S e\n1 0.5 0\n2 0.6 0", True),
        ("T S e\n0 0 0", True),
        ("T S\n1 0.5", True),
        ("T S S_err e\n1 0.5 0.1 0", True),
        ("T entropy e\n1 0.5 0", True),
    ],
)
def test_S_is_the_spin_only_if_it_is_a_constant_beside_a_quantity(read, content, entropy):
    data = read(content)
    assert ("entropy" in data.columns) is entropy is ("for the spin" not in " ".join(data.notes))


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(ValueError, match="limit of 64 MB"):
        crosscheck.compare_file(tmp_path / "huge.csv")


@given(st.floats(allow_nan=False), st.sampled_from(".,"), st.sampled_from("eEdD"))
def test_every_float_reads_back_exactly(number, mark, letter):
    text = repr(number).replace(".", mark).replace("e", letter)
    assert Numerals({mark}, None)(text) == (number, None)
