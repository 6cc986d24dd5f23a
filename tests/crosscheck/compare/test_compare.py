"""Verdicts on arrays and frames."""

from dataclasses import replace

import numpy as np
import pandas
import pytest

import crosscheck
import nlie
from tests.reference import REFERENCE

MODEL = crosscheck.model("spin-1/2")
T, H = np.array([0.6, 0.9, 1.4, 2.5]), 0.7
POINT = REFERENCE["thermodynamics"][5]  # of the same model


@pytest.fixture(scope="module")
def exact():
    return crosscheck.sweep(T, H, MODEL)


def one_energy(shift, **arguments):
    energy = POINT["energy"] + shift
    return crosscheck.compare(POINT["T"], POINT["h"], MODEL, energy=energy, **arguments)


@pytest.mark.parametrize(
    ("shift", "arguments", "passes"),
    [
        (0.9e-6, {}, True),
        (1.1e-6, {}, False),
        (-1.1e-3, {"tol": 1e-3}, False),
        (0.9e-3, {"tol": 1e-3}, True),
        (2.9e-3, {"energy_err": 1e-3}, True),
        (3.1e-3, {"energy_err": 1e-3}, False),
        (1.1e-3, {"energy_err": 1e-3, "sigmas": 1}, False),
        (5e-7, {"energy_err": 1e-8}, False),
        (5e-4, {"energy_err": 1e-8, "tol": 1e-3}, True),
        (1e-5, {"energy_err": 0}, False),
        (0, {"energy_err": -1}, False),
        (0, {"energy_err": np.nan}, False),
        (0, {"energy_err": np.inf}, False),
        (np.nan, {"tol": 1e300}, False),
        (np.inf, {"energy_err": 1e308}, False),
    ],
)
def test_the_verdict_of_one_value(shift, arguments, passes):
    agreement = one_energy(shift, **arguments)
    assert agreement.passed is bool(agreement) is passes
    assert agreement.rows[0].verdict == ("pass" if passes else "fail")


def test_zero_error_bars_and_masked_values_are_noted(exact):
    assert "zero or blank error bar" in str(one_energy(0, energy_err=0))
    agreement = crosscheck.compare(T, H, MODEL, e=np.ma.masked_greater(exact.energy, 0))
    assert [row.verdict for row in agreement.rows] == ["pass"] * 3 + ["skip"]
    assert agreement.passed and "1 not given" in str(agreement)


def test_a_common_bias_fails_although_every_row_passes(exact):
    data = {"energy": exact.energy + 2.9e-3, "energy_err": 1e-3}
    agreement = crosscheck.compare(T, H, MODEL, **data)
    assert {row.verdict for row in agreement.rows} == {"pass"}
    assert not agreement.passed and "together" in str(agreement)
    assert crosscheck.compare(T, H, MODEL, sigmas=3, **data).passed


def test_a_single_wrong_energy_is_not_called_an_offset():
    assert one_energy(0.137).slips == ()
    assert "offset of -0.5" in one_energy(-0.5).slips[0]


def test_the_assertion_says_what_fails(exact):
    assert crosscheck.assert_agrees(T, H, "spin-1/2", magnetization=exact.magnetisation).passed
    with pytest.raises(AssertionError, match=r"(?s)index 0, T = 0.6.*factor 4.*H = J"):
        crosscheck.assert_agrees(T, H, "spin-1/2", chi=4 * exact.susceptibility)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "nothing to compare"),
        ({"e": np.ma.masked_all(4)}, "nothing to compare"),
        ({"enrgy": T}, "unknown argument enrgy"),
        ({"e": T, "energy": T}, "both"),
        ({"e": T, "M_err": T}, "no column magnetisation"),
        ({"e": T[:3]}, "shape"),
        ({"e": 1.0}, "shape"),
        ({"e": T + 1j}, "real"),
        ({"e": T, "tol": np.nan}, "tol must be"),
        ({"e": T, "sigmas": np.inf}, "sigmas must be"),
        ({"e": T, "bins": 1}, "bins must be"),
        ({"e": T, "T_err": -1}, "T_err must be"),
        ({"e": T, "totals": True}, "give the model its sites"),
        ({"e": T, "route": "ed"}, "route must be"),
        ({"e": T, "h": [1, 2]}, "broadcast"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        crosscheck.compare(T, **arguments)


def test_a_row_without_an_exact_value_fails():
    agreement = crosscheck.compare([0.5, 1e-300], 0.3, MODEL, e=[POINT["energy"], -0.4])
    assert [row.verdict for row in agreement.rows] == ["pass", "fail"]
    assert "no exact value" in agreement.rows[1].values["energy"].note


@pytest.mark.parametrize(("shift", "passes"), [(2.9, True), (3.1, False)])
def test_an_error_bar_on_T_counts_through_the_slope(shift, passes):
    sigma = np.hypot(1e-4, POINT["specific_heat"] * 1e-3)
    assert one_energy(shift * sigma, energy_err=1e-4, T_err=1e-3).passed is passes
    assert one_energy(shift * POINT["specific_heat"] * 1e-3, T_err=1e-3).passed is passes


def test_a_narrow_failure_mentions_the_bins_and_a_wide_one_does_not():
    assert "--bins" in str(one_energy(4e-3, energy_err=1e-3))
    assert one_energy(4e-3, energy_err=1e-3, bins=5).passed
    assert "--bins" not in str(one_energy(0.02, energy_err=1e-3))
    assert not one_energy(7e-3, energy_err=1e-3, bins=5).passed


def test_a_wide_error_on_the_exact_side_buys_no_pass(monkeypatch):
    honest = nlie.thermodynamics

    def vague(*arguments, **options):
        found = honest(*arguments, **options)
        errors = replace(found.errors, energy=found.errors.energy + 0.2)
        return replace(found, energy=found.energy + 0.1, errors=errors)

    monkeypatch.setattr(nlie, "thermodynamics", vague)
    for arguments in ({}, {"energy_err": 1e-3}):
        value = one_energy(0, **arguments).rows[0].values["energy"]
        assert (value.verdict, value.note) == ("fail", "the exact value is too uncertain")


def test_a_long_chain_leaves_cold_rows_inconclusive(estimated_ends):
    chain = crosscheck.model("heisenberg", sites=40, boundary="open")
    e = crosscheck.sweep([0.05, 1], 0, chain).energy
    both = crosscheck.compare([0.05, 1], 0, chain, e=e)
    assert both.passed and [row.verdict for row in both.rows] == ["inconclusive", "pass"]
    cold = crosscheck.compare(0.05, 0, chain, e=e[0])
    assert not cold.passed and str(cold).startswith("INCONCLUSIVE") and not cold.slips
    assert crosscheck.compare(0.05, 0, chain, e=e[0] + 0.3).rows[0].verdict == "fail"
    runs = e.repeat(2) + np.tile([1e-9, -1e-9], 2)
    noisy = crosscheck.compare([0.05, 0.05, 1, 1], 0, chain, e=runs, e_err=1e-8)
    assert noisy.scatter[0].count == 2


def test_the_ground_state_is_a_row_like_any_other():
    assert crosscheck.compare(0, 0, "heisenberg", e=0.25 - np.log(2), C=0, M=0, density_1=0.5)
    assert not crosscheck.compare(0, 0, "heisenberg", e=-0.443)


@pytest.mark.parametrize(
    ("given", "verdict"),
    [({"M": 0}, "skip"), ({"M": 1 / 6}, "fail"), ({"chi": np.inf}, "skip"), ({"chi": 1e9}, "fail")],
)
def test_what_the_ground_state_leaves_open_is_said_and_not_passed(given, verdict):
    triangle = crosscheck.model("heisenberg", sites=3)
    agreement = crosscheck.compare(0, 0, triangle, tol=1e-3, **given)
    (value,) = agreement.rows[0].values.values()
    assert not agreement.passed and value.verdict == verdict
    assert "not unique" in value.note and "chi diverges" in value.note


def test_at_beta_zero_an_infinite_free_energy_is_not_held_against_the_file():
    agreement = crosscheck.compare({"beta": [0], "f": [-np.inf], "S": [np.log(2)]}, "heisenberg")
    assert agreement.passed and "1 not compared" in str(agreement)


def test_fixed_filling_has_its_own_quantities():
    point = REFERENCE["filling"][0]
    chain = crosscheck.model("t-J", filling=point["filling"])
    given = {name: point[name] for name in ("energy", "chemical_potential", "compressibility")}
    assert len(crosscheck.assert_agrees(point["T"], 0, chain, **given).rows[0].values) == 3
    assert not crosscheck.compare(point["T"], 0, chain, mu=point["chemical_potential"] + 1e-3)
    with pytest.raises(ValueError, match="has no compressibility"):
        crosscheck.compare(1, 0, "t-J", compressibility=1)


def test_a_correlation_length_is_checked(qtm):
    point = REFERENCE["correlation"][1]
    content = f"T xi k\n{point['T']} {point['length']} {point['wave_number']}"
    result = qtm("compare data.csv --model spin-1 --correlation 1,3", content)
    assert "states 1 and 3" in result.stdout and result.stdout.endswith("2 of 2 values agree\n")
    point = REFERENCE["correlation"][0]
    wrong = crosscheck.compare(point["T"], 0, MODEL, xi=2 * point["length"])
    assert wrong.slips == ("correlation_length is off by a factor 2",)


def test_a_correlation_length_needs_its_states_if_they_differ(read):
    chain = crosscheck.model("spin-1")
    assert read("T xi\n1 1", chain=chain).correlation == (1, 3)
    assert read("T h xi e\n1 0.5 1 1", chain=chain).left_out == ["xi"]
    assert list(read("T e k\n1 1 1", chain=chain).columns) == ["energy"]
    with pytest.raises(ValueError, match="--correlation a,b"):
        read("T h xi\n1 0.5 1", chain=chain)


def test_the_route_can_be_chosen_and_is_named():
    agreement = one_energy(0, route="bae")
    assert agreement.passed and agreement.route == "bae" and "Bethe roots" in str(agreement)


def test_a_frame_or_a_dict_goes_in_and_a_frame_comes_out(exact):
    frame = pandas.DataFrame({"T": T, "h": H, "Energy Density": exact.energy, "run": list("abcd")})
    frame["chi"] = pandas.array([*exact.susceptibility[:3] * 2, None], dtype="Float64")
    for given in (frame, frame.set_index("T"), frame.to_dict("list"), frame.to_dict("records")):
        found = crosscheck.compare(given, model=MODEL).to_frame()
        assert found.verdict.tolist() == ["pass", "fail"] * 3 + ["pass", "skip"]
        assert found.query("quantity == 'energy'")[["line", "T"]].values.tolist() == [
            *map(list, enumerate(T))
        ]
    assert len(crosscheck.assert_agrees(exact.to_frame(), MODEL).rows[0].values) == 8


def test_a_notebook_shows_the_verdict_and_escapes_the_users_text(exact):
    given = {"T": T, "h": H, "e": exact.energy, "chi": 4 * exact.susceptibility, "M_<i>": T}
    page = crosscheck.compare(given, MODEL)._repr_html_()
    assert all(part in page for part in ("FAIL", "factor 4", "M_&lt;i&gt;")) and "<i>" not in page
    assert page.count("<tr>") == 9


def test_a_pass_names_what_it_left_out(qtm):
    content = "T,e,C_qmc,sweeps\n0.4,-0.376002886,7,100\n"
    result = qtm("compare data.csv --model heisenberg", content)
    assert result.exit_code == 0 and result.stdout.endswith("left out: C_qmc (see --columns)\n")
    assert qtm("compare data.csv --model heisenberg --columns C_qmc=C").exit_code == 1


def test_a_column_that_may_be_an_error_bar_never_narrows_the_tolerance(qtm):
    command = "compare data.csv --model heisenberg"
    assert qtm(command, "T e error\n0.4 -0.3760025 1e-12").exit_code == 0
    assert qtm(command, "T e error\n0.4 -0.3761 1e-4").exit_code == 0
    assert qtm(command, "T e e_err\n0.4 -0.3760025 1e-12").exit_code == 1
