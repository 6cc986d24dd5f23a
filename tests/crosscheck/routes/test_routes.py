"""Which route serves a point, what it adds, and how that reaches files, frames and plots."""

import io
import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pandas
import pytest
from click.testing import CliRunner

import bae
import crosscheck
import nlie
from crosscheck._models.quantities import ALWAYS, QUANTITIES
from crosscheck._sweep.curves import sweep_figure
from crosscheck._sweep.formats import sweep_csv, sweep_document
from crosscheck.cli import main
from tests.reference import REFERENCE

FORMATS = Path(__file__).parents[2] / "formats"


def assert_same(a, b, rows=..., names=ALWAYS):
    for name in names:
        allowed = getattr(a.errors, name)[rows] + getattr(b.errors, name)
        assert np.all(abs(getattr(a, name)[rows] - getattr(b, name)) <= allowed), name


def test_each_point_takes_the_route_that_serves_it_and_the_outputs_say_which():
    with np.errstate(all="raise"):
        found = crosscheck.sweep([0, 0.01, 1e12, np.inf], 9, "spin-1/2")
    assert found.routes.tolist() == ["ground", "nlie", "bae", "hot"] and not found.failures
    assert "Bethe roots" in str(found) and "ground state" in found._repr_html_()
    assert found.to_frame()["route"].tolist() == found.routes.tolist()
    with pytest.raises(ValueError, match=r"1e\+08"):
        crosscheck.sweep(1e12, route="nlie")


@pytest.mark.parametrize(
    "model",
    [
        crosscheck.model("ladder", J=-2),
        crosscheck.model("XX", J=3, mu=[0.2, 0]),
        crosscheck.model("heisenberg", densities=[0.5, 0.5], mu=[0.3, 0]),
        crosscheck.model("t-J", J=2, filling=2 / 3),
    ],
)
def test_infinite_temperature_is_the_limit(model):
    found = crosscheck.sweep([np.inf, 1e6], 0.5, model)
    assert found.free_energy[0] == -np.inf and "free_energy" in found.notes[0].text
    for name in [name for name in QUANTITIES if getattr(found, name) is not None][1:]:
        np.testing.assert_allclose(*getattr(found, name), rtol=0, atol=1e-4, err_msg=name)


def test_an_infinite_value_is_null_with_a_note_and_survives_a_checkpoint(tmp_path):
    line = f"thermo --model heisenberg -T 0,inf -h 2 --json --checkpoint {tmp_path}/saved"
    first, second = (CliRunner().invoke(main, line) for _ in range(2))
    cold, hot = json.loads(first.stdout, parse_constant=pytest.fail)["points"]
    assert first.exit_code == 0 and "Resumed with 2" in second.stderr
    assert first.stdout == second.stdout
    assert cold["susceptibility"] is None and "diverges" in cold["note"] and not cold["failure"]
    assert hot["T"] is None and "T is infinite" in hot["note"]


@pytest.mark.parametrize("point", REFERENCE["correlation"][:2])
def test_correlation_lengths_in_another_unit_of_energy(point):
    q, J = len(point["mu"]), 3
    # For two states J·S·S has half the coefficient of P.
    model = crosscheck.model(f"su{q}", J=2 * J if q == 2 else J, convention="SS" if q == 2 else "P")
    found = crosscheck.sweep([J * point["T"], 0], 0, model, correlation=(1, q))
    assert found.correlation_length[0] == pytest.approx(point["length"], abs=2e-7)
    assert found.wave_number[0] == pytest.approx(point["wave_number"], abs=2e-7)
    assert 0 < found.errors.correlation_length[0] < 2e-10
    assert "no correlation length" in found.failures[0].reason and np.isfinite(found.energy[1])
    assert [axes.get_title() for axes in sweep_figure(found).axes][-1] == "wave number"


def test_the_states_of_a_correlation_count_from_one_and_feel_the_field():
    # With the first state far below, the last two are the Heisenberg chain in a field.
    three = crosscheck.model(moments=[0, 0.5, -0.5], mu=[-90, 0, 0])
    found = crosscheck.sweep(2, 1, three, correlation=(2, 3))
    two = crosscheck.sweep(2, 0, crosscheck.model(mu=[0.5, -0.5]), correlation=(1, 2))
    assert_same(found, two, names=["correlation_length", "wave_number"])


def test_pandas_and_numpy_read_the_csv_notes_and_failures_included():
    found = crosscheck.sweep([0, 1e-40, 2], 0, crosscheck.model("heisenberg", J=-1))
    text = sweep_csv(found)
    frame = pandas.read_csv(io.StringIO(text), comment="#")
    lines = (line for line in text.splitlines() if not line.startswith("#"))
    table = np.genfromtxt(lines, delimiter=",", names=True)
    assert list(frame) == list(found.to_frame()) == list(table.dtype.names)
    assert found.susceptibility[0] == np.inf and len(found.failures) == 1
    for each in (frame, table):
        np.testing.assert_allclose(each["susceptibility"], found.susceptibility, rtol=1e-14)


def test_files_of_version_two_open(tmp_path):
    model = crosscheck.model("t-J", filling=0.5)
    shutil.copy(FORMATS / "checkpoint-2.jsonl", tmp_path / "saved")
    saved = crosscheck.sweep([0, 2], 0, model, checkpoint=tmp_path / "saved")
    assert saved.resumed == 2
    extra = ("chemical_potential", "compressibility")
    assert_same(saved, crosscheck.sweep([0, 2], 0, model), names=ALWAYS + extra)
    document, fresh = json.loads((FORMATS / "thermo-2.json").read_text()), sweep_document(saved)
    assert crosscheck.Model(**document["parameters"]) == model
    assert document["schema"] == fresh["schema"] == "qtm-suite/thermo/2"
    assert document["points"][1].keys() <= fresh["points"][1].keys()
    agreement = crosscheck.compare_file(FORMATS / "thermo-2.csv")
    assert agreement.passed and agreement.model == model


def test_the_finite_size_error_of_a_long_chain_is_part_of_its_error_and_is_saved(tmp_path):
    model, path = crosscheck.model("heisenberg", sites=40, boundary="open"), tmp_path / "saved"
    first, second = (crosscheck.sweep(3, 0, model, checkpoint=path) for _ in range(2))
    assert 0 < first.finite_size_errors.energy < first.errors.energy
    assert second.resumed == 1 and sweep_document(first) == sweep_document(second)


@pytest.mark.parametrize(
    ("T", "model"),
    [
        (np.r_[0, np.linspace(8, 160, 5000)], crosscheck.model("heisenberg", J=8)),
        (np.linspace(2, 3, 5001), crosscheck.model("spin-1/2", densities=[0.6, 0.4])),
    ],
)
def test_a_dense_curve_is_interpolated_on_any_executor_and_resumes(T, model, tmp_path):
    path, counts = tmp_path / "saved", []
    with ThreadPoolExecutor(2) as threads:
        how = {"executor": threads, "progress": lambda *count: counts.append(count)}
        dense = crosscheck.sweep(T, 1.5, model, checkpoint=path, **how)
    assert dense.interpolated > T.size - 100 and "points interpolated" in str(dense)
    assert counts == sorted(counts) and counts[-1] == (T.size, T.size)
    rows = np.r_[0, 3 : T.size : 997]
    assert_same(dense, crosscheck.sweep(T[rows], 1.5, model), rows)

    lines = path.read_bytes().splitlines(keepends=True)
    solved_errors = [
        json.loads(line)["errors"][ALWAYS.index("specific_heat")] for line in lines[1:]
    ]
    assert dense.errors.specific_heat.max() <= max(1e-9, 5 * max(solved_errors)) < 1e-7
    path.write_bytes(b"".join(lines[:-5]))
    again = crosscheck.sweep(T, 1.5, model, checkpoint=path)
    assert again.resumed == T.size - dense.interpolated - 5
    assert_same(dense, again)


def test_a_dense_curve_that_leaves_the_range_fails_only_there():
    T = np.geomspace(1e7, 1.1e8, 1000)
    found = crosscheck.sweep(T, 0, "spin-1/2", route="nlie")
    assert [failure.T for failure in found.failures] == T[T > 1e8].tolist()
    assert found.interpolated > 800
    np.testing.assert_allclose(found.susceptibility[T < 1e8], 0.25 / T[T < 1e8], rtol=1e-6)


@pytest.mark.parametrize("fault", [NameError, ValueError, ZeroDivisionError, np.linalg.LinAlgError])
@pytest.mark.parametrize(
    ("solver", "name", "options"),
    [
        (nlie, "thermodynamics", ""),
        (nlie, "thermodynamics", "--densities 0.6,0.4"),
        (nlie, "thermodynamics", "--sites 40"),
        (bae, "correlation", "--correlation 1,2"),
    ],
)
def test_a_fault_of_the_code_is_not_hidden(monkeypatch, fault, solver, name, options):
    monkeypatch.setattr(solver, name, Mock(side_effect=fault("planted")))
    result = CliRunner().invoke(main, f"thermo --model spin-1/2 -T 1 {options}")
    assert result.exit_code and not result.stdout
    assert "planted" in f"{result.exception} {result.stderr}"


@pytest.mark.parametrize("failure", [nlie.RangeError, nlie.ConvergenceError])
def test_the_roots_serve_where_the_equations_refuse_or_do_not_converge(monkeypatch, failure):
    monkeypatch.setattr(nlie, "thermodynamics", Mock(side_effect=failure("planted")))
    assert crosscheck.sweep(2, 0, "spin-1/2").route == "bae"


@pytest.mark.parametrize(
    ("T", "h", "options"),
    [(1e300, 0, {}), (1, 1e300, {}), (0, 0, {"mu": [1e300, 0]}), (1e-320, 0, {"J": 1e10})],
)
def test_a_number_that_leaves_the_range_in_the_solvers_unit_is_refused(T, h, options):
    with pytest.raises(ValueError, match="in units of"):
        crosscheck.sweep(T, h, crosscheck.model("spin-1/2", **{"J": 1e-20} | options))
