"""In every layout, unrelated entries change no row, no allowance and no verdict."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import crosscheck
from crosscheck._compare.inputs import from_files
from crosscheck._compare.options import Options
from tests.crosscheck.compare import outputs

NAMES = [
    *("acceptance", "sweeps", "seed", "tau", "time", "dt", "t", "Dmax", "maxdim", "cutoff", "U"),
    *("truncation error", "Energy Variance", "Staggered Susceptibility", "Binder ratio", "Mag2"),
    *(
        "AbsMag",
        "energy_gap",
        "entanglement entropy",
        "sign_err",
        "J/t",
        "n_therm",
        "Kinetic Energy",
    ),
]
# A code with names of its own has no use for these either.
LOOK_ALIKES = ["M", "S", "chi", "e", "C", "error", "Dc", "de", "bins", "Entropy", "Susceptibility"]
COMMENTS = ["# run 3 of 7", "# M = 100, chi = 64, t = 1", "# energy error = 0.5", "# 2024-05-01"]
ROWS = [(0.4, -0.3809, 0.0003), (1.0, -0.2, 0.0004)]


def table(separator, header="T e e_err"):
    def write(extras, comment):
        names = header.split() + [n.replace(" ", "_" if separator == " " else " ") for n in extras]
        cut = len(extras) // 2  # some on the left, and some on the right
        rows = [names, *([*row, *extras.values()] for row in ROWS)]
        rows = [[*row[3 : 3 + cut], *row[:3], *row[3 + cut :]] for row in rows]
        top, first, second = (separator.join(map(str, row)) for row in rows)
        return "\n".join([comment, top, first, comment, second])

    return write


def shaped(value, kind):
    """A number, a measurement, a history, or an object that holds a measurement."""
    mean = {"mean": value, "error": 0.04, "bins": 2, "t": value}
    return [value, mean, [value, 2, 3], {"fit": mean, "error": value, "bins": 2}][kind % 4]


def records(extras, comment):
    more = {name: shaped(x, k + len(comment)) for k, (name, x) in enumerate(extras.items())}
    return json.dumps([{"T": T, "e": e, "error": bar} | more for T, e, bar in ROWS])


def nested(extras, comment):
    more = {name: shaped(x, k + len(comment)) for k, (name, x) in enumerate(extras.items())}
    runs = [{"T": T, "results": more | {"e": {"mean": e, "error": bar}}} for T, e, bar in ROWS]
    return json.dumps({"parameters": extras | {"chi": 64}, "runs": runs} | more)


def one_line_each(extras, comment):
    more = ", ".join(f"{name} = {value}" for name, value in extras.items())
    return "\n".join(f"{comment}\nT = {T} e = {e} +- {bar}  {more}" for T, e, bar in ROWS)


def varbench(extras, comment):
    rows = [
        ["Energy", "Sigma", "Energy Variance", "DOF", *extras],
        [-3.6, 0.01, 1, 8, *extras.values()],
    ]
    return "\n".join([comment, *(f"| {' | '.join(map(str, row))} |" for row in rows)])


def one_run(extras, comment):
    names = ", ".join(name.replace(" ", "_") for name in extras)
    cells = " ".join(map(str, extras.values()))
    return f" # inv_tmp, energy, phys_var, {names}\n2.5 -3.05 9.6 {cells}\n{comment}"


@cache
def real(write):
    return write(np.random.default_rng(0))


def carlo(extras, comment):
    tasks = json.loads(real(outputs.carlo))
    for k, task in enumerate(tasks):
        task["parameters"] |= {n: x for n, x in extras.items() if n != "S"} | {"note": comment}
        task["results"] |= {
            name: {"mean": [x, [x, 1, 2]][k % 2], "error": None, "rebin_count": 2}
            for name, x in extras.items()
        }
    return json.dumps(tasks)


def dsqss(extras, comment):
    more = "".join(f"R {name} = {x} 0.1\nP {name} = {x}\n" for name, x in extras.items())
    return real(outputs.dsqss).replace("R spe", f"{more}{comment}\nR spe")


def looper(extras, comment):
    more = "".join(f"{name} = {x} +- 0.1\n" for name, x in extras.items())
    return real(outputs.looper).replace("Uniform", f"{more}{comment}\nUniform")


def alps(extras, comment):
    more = "".join(f"\n# X: T\n# Y: {name}\n0.4\t{x} +/- 0.1\n" for name, x in extras.items())
    label = ", ".join(f"{name} = {x}" for name, x in extras.items() if name != "J/t")
    rows = "".join(f"{T}\t{8 * e} +/- {8 * bar}\n# checked\n" for T, e, bar in ROWS)
    return f"# L = 8, {label}\n{comment}\n# X: T\n# Y: Energy\n{rows}{more}"


LAYOUTS = {
    "commas": (table(","), NAMES),
    "tabs": (table("\t", "Temperature Energy error"), NAMES),
    "bars": (table(" | ", "beta e de"), NAMES),
    "spaces": (table(" "), NAMES),
    "records": (records, NAMES),
    "nested": (nested, NAMES),
    "log": (one_line_each, NAMES),
    "looper": (looper, NAMES),
    "ALPS": (alps, NAMES),
    "HPhi": (one_run, NAMES + LOOK_ALIKES),
    "HPhi, averaged": (lambda extras, comment: f"{comment}\n{real(outputs.hphi)}", NAMES),
    "VarBench": (varbench, NAMES + LOOK_ALIKES),
    "DSQSS": (dsqss, NAMES + LOOK_ALIKES),
    "Carlo.jl": (carlo, NAMES + LOOK_ALIKES),
}


def all_that_is_judged(layout, content):
    """The rule is a function of these, so they fix the allowances and the verdict."""
    path = Path("ave_TPQ.dat" if layout.startswith("HPhi") else "data")
    path.write_text(content)
    model = outputs.RING if layout.startswith("HPhi") else crosscheck.model("heisenberg")
    data = from_files(path, None, Options(model, variational=layout == "VarBench"))
    rows = {k: v for k, v in vars(data.rows).items() if k not in ("lines", "labels")}
    arrays = [*rows.values(), *(a for each in data.columns.values() for a in vars(each).values())]
    return list(data.columns), data.chains, [repr(each.tolist()) for each in arrays]


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(
    max_examples=12,
    derandomize=True,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
@given(st.data())
def test_unrelated_entries_change_nothing(layout, data):
    write, names = LAYOUTS[layout]
    values = st.sampled_from([0, 1, 2, 0.5, 48, -0.3, 1e-9])
    extras = data.draw(st.dictionaries(st.sampled_from(names), values, min_size=2, max_size=8))
    cluttered = write(extras, data.draw(st.sampled_from(COMMENTS)))
    assert all_that_is_judged(layout, cluttered) == all_that_is_judged(layout, write({}, ""))


@pytest.mark.parametrize("code", outputs.CODES)
def test_whole_outputs_pass_if_correct_and_fail_if_biased(code):
    assert outputs.failures(code, 5, ".") == 0
    assert outputs.failures(code, 2, ".", bias=10 if code == "HPhi" else 3) == 2
