"""The XXZ chain through every route, and sweeps over its anisotropy."""

import io
import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas
import pytest
from click.testing import CliRunner

import crosscheck
from crosscheck import direct, model, sweep
from crosscheck._models.chain import family
from crosscheck._models.quantities import ALWAYS
from crosscheck._sweep.curves import sweep_figure
from crosscheck._sweep.formats import sweep_csv, sweep_document
from crosscheck.cli import main
from tests.reference import REFERENCE

FORMATS = Path(__file__).parents[2] / "formats"
NAMES = (*ALWAYS, "szsz", "sxsx")


def assert_same(a, b, names=NAMES, slack=0):
    assert not a.failures and not b.failures
    for name in names:
        allowed = getattr(a.errors, name) + getattr(b.errors, name) + slack
        assert np.all(abs(getattr(a, name) - getattr(b, name)) <= allowed), name
        assert np.all(allowed < 1e-6), name


@pytest.mark.parametrize("row", REFERENCE["xxz"] + REFERENCE["xxz_cold"])
def test_reference_values(row):
    found = sweep(3 * row["T"], 3 * row["h"], model("xxz", delta=row["delta"], J=3))
    units = {"free_energy": 3, "energy": 3, "susceptibility": 1 / 3}
    for name in row.keys() & NAMES:
        assert getattr(found, name) / units.get(name, 1) == pytest.approx(row[name], abs=1e-9)
    # Here the integral equations converge to a wrong number.
    assert found.route == ("bae" if row["delta"] == -0.7 else "nlie")


@pytest.mark.parametrize(("name", "delta"), [("heisenberg", 1), ("XX", 0)])
@pytest.mark.parametrize("setting", [{}, {"J": -2}, {"sites": 7}, {"densities": (0.6, 0.4)}])
def test_it_is_the_heisenberg_and_the_xx_chain(name, delta, setting):
    T = [0, 0.7]
    found, other = sweep(T, 0.3, model("xxz", delta=delta, **setting)), model(name, **setting)
    assert_same(found, sweep(T, 0.3, other), ALWAYS)
    assert sweep(1, 0, other).szsz is None


@pytest.mark.parametrize("delta", [-1, 0, 1])
def test_nothing_jumps(delta):
    found = sweep(0.4, 0.2, "xxz", delta=delta + np.array([-1e-9, 0, 1e-9]))
    for name in NAMES:
        assert np.ptp(getattr(found, name), axis=0).max() < 5e-9
        assert getattr(found.errors, name).max() < 2e-9


@pytest.mark.parametrize(("J", "delta"), [(1, 1.5), (-1, 1.5), (-1, -0.4)])
def test_the_infinite_chain_against_a_hot_ring(J, delta):
    T, chain = [6, np.inf], {"name": "xxz", "J": J, "delta": delta}
    ring, infinite = sweep(T, 0.8, model(**chain, sites=10)), sweep(T, 0.8, model(**chain))
    assert_same(ring, infinite, NAMES[1:], slack=1e-9)  # the ring differs at order (JΔ/4T)^9
    assert np.sign(infinite.sxsx[0]) == -J


def test_a_turn_of_every_other_spin_moves_the_wave_number():
    plain, turned = (
        sweep(1, 0.2, model("xxz", J=J, delta=0.5 * J), correlation=(1, 2)) for J in (1, -1)
    )
    assert plain.correlation_length == turned.correlation_length
    assert plain.wave_number + turned.wave_number == pytest.approx(np.pi)
    assert turned.wave_number < np.pi / 2


def test_fixed_densities_are_held_by_the_potentials_found():
    for delta in (-1.5, 2):
        fixed = sweep(0.6, 0, model("xxz", delta=delta, densities=(0.7, 0.3)))
        free = sweep(0.6, 0, model("xxz", delta=delta, mu=fixed.potentials))
        assert_same(fixed, free, ("densities", "entropy", "szsz", "sxsx"), slack=1e-8)


@pytest.mark.parametrize("delta", [-20, -3, -1.2, -1, -0.6, 0.5, 1.05, 1.5, 3, 20])
def test_the_bound_on_the_correlation_length_holds_for_every_eigenvalue_of_the_matrix(delta):
    """At N = 8 the Trotter error of 1/ξ is some per cent at these temperatures."""
    own = family(model("xxz", delta=delta))
    for T in max(1, abs(delta) / 2) * np.array([1, 2.5, 20]):
        for h in (0, 1.5 * abs(1 + delta)):
            second = abs(direct.qtm_spectrum(8, T, [h / 2, -h / 2], delta=delta)[1])
            bound = own.least_decay(np.array(T))
            assert bound <= -np.log(second)
            assert h or bound > -np.log(second) / 4


def test_the_bound_of_the_xx_chain_would_not_hold():
    second = abs(direct.qtm_spectrum(8, 1.5, [0, 0], delta=-3)[1])
    assert family(model("XX")).least_decay(np.array(1.5)) > -2 * np.log(second)


def test_a_sweep_over_delta_is_one_result_and_resumes(tmp_path):
    T, delta, path = [0, 1], np.array([[-2], [0.5], [0.5], [2]]), tmp_path / "saved"
    with ThreadPoolExecutor(2) as threads:
        found = sweep(T, 0, "xxz", delta=delta, checkpoint=path, executor=threads)
    assert found.energy.shape == found.delta.shape == (4, 2) and found.model.delta is None
    assert found.energy[1, 0] == pytest.approx(-3 / 8, abs=1e-13)
    assert found.szsz[3, 1] == sweep(1, 0, model("xxz", delta=2)).szsz
    assert [(note.T, note.delta) for note in found.notes] == [(0, -2)]
    frame = pandas.read_csv(io.StringIO(sweep_csv(found)), comment="#")
    assert frame["delta"].tolist() == found.delta.ravel().tolist()
    assert frame["note"].notna().tolist() == [True] + [False] * 7
    assert sweep_figure(found).axes[0].get_xlabel() == r"$\Delta$"
    again = sweep(T, 0, "xxz", delta=delta, checkpoint=path)
    assert again.resumed == 6 and sweep_document(again) == sweep_document(found)
    with pytest.raises(ValueError, match="other parameters"):
        sweep(T, 0, "xxz", delta=delta + 1, checkpoint=path)


def test_each_anisotropy_has_its_own_dense_curve_or_its_own_short_chain():
    T, delta = np.linspace(2, 3, 200), [[0.3], [2]]
    dense = sweep(T, 0, "xxz", delta=delta)
    assert dense.interpolated > 300
    for chain, found in ((model("xxz"), dense), (model("xxz", sites=4), None)):
        found = found or sweep(T, 0, chain, delta=delta)
        alone = sweep(T[77], 0, chain, delta=2)
        assert abs(found.szsz[1, 77] - alone.szsz) <= found.errors.szsz[1, 77] + alone.errors.szsz


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("thermo --model xxz -T 1", "give --delta"),
        ("thermo --model xxz -T 1 --delta 0,30", "within ±20"),
        ("thermo --model heisenberg -T 1 --delta 0,1", "--model xxz"),
        ("thermo --model xxz -T 1:2:100 -h 0:1:100 --delta 0:1:100", "100,000 points"),
        ("roots --model xxz", "bae.solve"),
    ],
)
def test_bad_input_names_its_cause(line, cause):
    result = CliRunner().invoke(main, line)
    assert result.exit_code == 2 and cause in result.stderr


def test_files_of_version_three_open(tmp_path):
    shutil.copy(FORMATS / "checkpoint-3.jsonl", tmp_path / "saved")
    saved = sweep([0, 2], 0.3, "xxz", delta=[[0.5], [2]], checkpoint=tmp_path / "saved")
    assert saved.resumed == 4
    assert_same(saved, sweep([0, 2], 0.3, "xxz", delta=[[0.5], [2]]))
    document, fresh = json.loads((FORMATS / "thermo-3.json").read_text()), sweep_document(saved)
    assert crosscheck.Model(**document["parameters"]) == saved.model
    assert document["schema"] == fresh["schema"] == "qtm-suite/thermo/3"
    assert document["points"][0].keys() <= fresh["points"][0].keys()
    for name in ("thermo-3.csv", "thermo-3.json"):
        agreement = crosscheck.compare_file(FORMATS / name)
        assert agreement.passed and len(agreement.rows) == 4
