"""Printed output of the form `name = value`."""

import pytest

T, E, ERROR = [0.5, 1.25], [-0.75, -1.125], [0.001, 0.002]
SAME = {
    "one to a line": "L = 8\nT = 0.5\ne = -0.75 +- 0.001\nT = 1.25\ne = -1.125+/-0.002",
    "several": "L=8 T=0.5 e=-0.750(1)\nbeta0=3, T=1.25, e=-1.125 ± 0.002; time=3.2 s",
    "results first": "L = 8\ne = -0.750(1)\nT = 0.5\ne = -1.125(2)\nT = 1.25",
    "the length last": "T = 0.5\ne = -0.750(1)\nT = 1.25\ne = -1.125(2)\nL = 8",
    "an initial value": "L = 8\nT = 9\nT = 0.5 e = -0.750(1)\nT = 1.25 e = -1.125(2)",
    "colons": "L: 8\nT: 0.5\nEnergy: -0.75 +/- 0.001; tau = 1\nT: 1.25\nEnergy: -1.125 +/- 0.002",
    "named errors": "L=8 T=0.5 e=-0.75 e_err=0.001\nT=1.25 e=-1.125 e_err=0.002",
    "bare errors": "L=8\nT=0.5 e=-0.75 error=0.001 sign=1 error=9\nT=1.25 e=-1.125\nerror=0.002",
    "sentences": "L = 8\n[info] now at T = 0.5, max T = 9\n"
    "After sweep 3 energy=-0.750(1) maxerr=1e-9\nDone.\n"
    "12:30:01 T = 1.25\nResult: energy = -1.125(2)",
    "settings": "S = 1/2\nchi = 64\nM = 100\nL = 8\nT=0.5 e=-0.750(1)\nT=1.25 e=-1.125(2)",
    "bars": "| L = 8 | T = 0.5 | e = -0.750(1) |\n| L = 8 | T = 1.25 | e = -1.125(2) |",
    "a label is no log": "L,T,e,note\n8,0.5,-0.750(1),S=0.3\n8,1.25,-1.125(2),C=0.1",
    "a title is no log": "T = 3, e = 1.5\nL T e\n8 0.5 -0.750(1)\n8 1.25 -1.125(2)",
}


@pytest.mark.parametrize("kind", SAME)
def test_the_same_rows_however_they_are_printed(read, kind):
    data = read(SAME[kind])
    (energy,) = data.columns.values()
    assert (data.rows.T.tolist(), energy.values.tolist(), energy.errors.tolist()) == (T, E, ERROR)
    assert data.sites.tolist() == [8, 8]


def test_a_parameter_holds_until_it_is_given_anew(read):
    rows = read("h = 0\nT = 1\nM = 0.0\nh = 2\nT = 2\nM = 0.3\nT = 3\nM = 0.2").rows
    assert (rows.T.tolist(), rows.h.tolist()) == ([1, 2, 3], [0, 2, 2])


@pytest.mark.parametrize(
    ("content", "columns", "cause"),
    [
        ("Energy = -0.3", None, "no T or beta; give -T"),
        ("T = 1\nEnergy = -0.3 0.01", None, "'-0.3 0.01' is not a number"),
        ("T = 1\nEnergy = -0.3\nsweeps = 10", "-,-,e", "names, not an order"),
        ("T = 1\nM = 0.1\nQMC energy = -0.3", None, "may be the energy"),
        ("T = 1, e = -0.3\n1 -0.3\n2 -0.2", None, "header"),
        ("T = 1 e = -0.3 T = 2 e = -0.2", None, "twice"),
        ('{"T": 1, "e": -0.3,\n"T": 2', None, "JSON is damaged"),
    ],
)
def test_what_is_unclear_gets_the_cause(read, content, columns, cause):
    with pytest.raises(ValueError, match=cause):
        read(content, columns)


@pytest.mark.parametrize("columns", ["E0=energy", "-,-,T,-,-,energy"])
def test_the_user_can_name_a_value(read, columns):
    assert read("T = 1 E0 = -0.3", columns).columns["energy"].values.tolist() == [-0.3]
