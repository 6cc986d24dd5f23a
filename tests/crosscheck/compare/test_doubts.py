"""Headings and comments that are easily misread. Each file comes once right and once wrong.

The Heisenberg ring of 8 sites has e = −0.343209299 at T = 0.5, and the ground-state energy
−3.651093409, or −3.374932599 with open ends. At Δ = 1/2 the ring has −0.385874294 per site. These
are from a dense matrix that shares no code with the suite. The ring of 4 sites has the energy −2.
"""

import pytest

import crosscheck
from crosscheck._compare.agreement import all_values
from crosscheck._compare.report import _figure

CHAIN = "--model heisenberg"
RING, XXZ = f"{CHAIN} --sites 8", "--model xxz --sites 8 -T 0"
BOUNDS = f"{RING} --variational"
# The wrong values are too low by 1e-3 per site, so that they are no upper bounds either.
RIGHT = {"@e": -0.343209299, "@E": -3.651093409, "@open": -3.374932599 / 8, "@xxz": -0.385874294}
WRONG = {name: value - (8e-3 if name == "@E" else 1e-3) for name, value in RIGHT.items()}


def run(qtm, lines, options, values=RIGHT):
    for name, value in values.items():
        lines = lines.replace(name, f"{value:.9f}")
    return qtm(f"compare data.csv {options}", lines.replace(" / ", "\n"))


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        # Brackets that hold no unit, and some that do.
        ("T,E,E_err (%) / 0.5,@e,0.01", RING),
        ("T,E,error [rel.] / 0.5,@e,0.01", RING),
        ("T,E,E_err (1e-5) / 0.5,@e,5", RING),
        ("T,E,chi (staggered),S(pi),S(k),C(1),C(L/2) / 0.5,@e,1.3,0.8,0.8,-0.1,0.01", RING),
        ("T(K),E(K),E_err (1000 bins) / 0.5,@e,5e-5", RING),
        # The spread of the samples beside the error of their mean.
        ("T,E,std,stderr / 0.5,@e,0.1,5e-5", RING),
        ("T,E_mean,E_std,E_sem / 0.5,@e,0.1,5e-5", RING),
        # A comment holds until it is given anew.
        ("# L = 4 / # E_total / -2 / # L = 8 / @E", f"{CHAIN} -T 0"),
        ("# L = 8 / E_total = @E / # L = 4 / E_total = -2.0", f"{CHAIN} --variational"),
        ("# L = 8 / E_total / @E / # open questions / @E", f"{CHAIN} -T 0"),
        # A bound that holds only for the infinite chain.
        ("L bc E/N / 8 open @open", f"{CHAIN} --variational"),
        ('{"T": 0.5, "E": @e, "reference": {"E": -0.3432093}}', RING),
        ('{"E_total": @E, "optimizer": {"beta": 0.9, "h": 3}}', BOUNDS),
        ("| **Method** | **E_total** | / |---|---| / | RBM | -3.6 | / | DMRG | **@E** |", BOUNDS),
        ("D,E_total / 2,-3.4 / 16,@E", BOUNDS),
        ("E_total S / @E 0", BOUNDS),
        ("Delta/J e / 0.5 @xxz", XXZ),
        ("Jxx Jz e / 2 1 @xxz", XXZ),
        ("delta Jz e / 0.5 0.5 @xxz", f"{XXZ} --delta 0.5"),
    ],
)
def test_right_values_pass_and_wrong_ones_fail(qtm, lines, options):
    assert [run(qtm, lines, options, each).exit_code for each in (RIGHT, WRONG)] == [0, 1]


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        ("T,E_exact,E,error / 0.5,-0.3432093,@e,0.001", RING),
        ("T,E,error / 0.5,@e,0.002914", RING),  # relative to the exact value
        ("method,E_total,error / RBM,-3.4,0.25 / DMRG,@E,0.008", BOUNDS),
        ("T,E_mean,E_std,E_count / 0.5,@e,0.01,4000", RING),
        ('{"T": 0.5, "E": @e, "std": 0.1, "stderr": 5e-5}', RING),
        ("T = 0.5 E = @e std = 0.1 sem = 5e-5", RING),
        ("T = 0.5 / E = @e / Fit of the gap / error = 0.01", RING),
    ],
)
def test_what_may_be_no_error_bar_buys_no_pass(qtm, lines, options):
    assert run(qtm, lines, options).exit_code == 0
    result = run(qtm, lines, options, WRONG)
    assert result.exit_code == 2 and "passes only if" in result.stderr


@pytest.mark.parametrize(
    ("lines", "options", "cause", "remedy"),
    [
        ("delta e / 0.01 @xxz", f"{XXZ} --delta 0.5", "another Δ than --delta 0.5", "delta=-"),
        ("delta Delta e / 0.01 0.5 @xxz", XXZ, "different Δ", "delta=-"),
        ("delta Jz e / 0.01 0.5 @xxz", XXZ, "different Δ", "delta=-"),
        ("L E_total / 6 @E", BOUNDS, "L = 6, but --sites", "L=-"),
        ("bc E_total / open @E", BOUNDS, "open ends, but --sites without --open", "bc=-"),
        ("bc e / periodic @open", f"{BOUNDS} --open", "periodic ends, but --open", "bc=-"),
        ("chi,E_total / 2,-3.4 / 16,@E", BOUNDS, "may be a bond dimension", "chi=-"),
        ("E_total,S / @E,0.68", BOUNDS, "may be an entanglement entropy", "S=-"),
        ("method,E0 / DMRG,@E", f"{BOUNDS} --totals", "--columns E0=energy", "E0=energy"),
        ("beta,E_total / 0.3,@E", BOUNDS, "--columns beta=-", "beta=-"),
    ],
)
def test_a_contradiction_stops_the_run_until_it_is_settled(qtm, lines, options, cause, remedy):
    result = run(qtm, lines, options)
    assert result.exit_code == 2 and cause in " ".join(result.stderr.split())
    settled = f"{options} --columns {remedy}"
    assert [run(qtm, lines, settled, each).exit_code for each in (RIGHT, WRONG)] == [0, 1]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("# h = 0.3 / T e / 0.5 @e", "A comment has h = 0.3"),
        ("T bc e / 0.5 open @e", "states open ends, but --sites without --open takes precedence"),
        ("T = 0.5 / E = @e / Final E = -0.3", "left out: Final E"),
    ],
)
def test_what_was_not_used_is_said(qtm, lines, words):
    result = run(qtm, lines, RING)
    assert result.exit_code == 0 and words in result.stdout


def test_the_methods_of_a_variational_table_are_drawn_side_by_side():
    agreement = crosscheck.compare({"e": [-0.44, -0.43, -0.4]}, "heisenberg", variational=True)
    axes = _figure(agreement, list(all_values(agreement))).axes[0]
    assert axes.collections[0].get_offsets()[:, 0].tolist() == [1, 2, 3]
