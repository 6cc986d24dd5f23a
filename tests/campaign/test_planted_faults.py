"""Every kind of point must see a wrong value, and a wide error must not hide it."""

import sys
from dataclasses import replace
from pkgutil import resolve_name
from unittest import mock

import numpy as np
import pytest

import bae
import nlie
from tests.campaign.rule import (
    AVERAGES,
    DISAGREEMENT,
    REFUSAL,
    RESPONSES,
    UNDERSTATED,
    WIDE,
    Estimate,
    held,
)
from tests.campaign.run import KINDS, judged

CHAIN = {"T": 2.0, "mu": [0.3, 0.0], "grading": None}
FIELD = CHAIN | {"h": 0.0, "moments": [0.5, -0.5]}
GRADED = {"grading": [-1, 1]}
PAPER, TBA = {"system": "paper"}, {"system": "tba"}
ROOTS = {"T": 2.0, "mu": [0.3, 0.0]}
THREE = {"moments": [1, 0, -1], "mu": [0.3, 0.0, -0.4]}
SPINS = {"T": 3.0, "h": 0.2, "name": "heisenberg", "mu": [0, 0], "boundary": "open"}
XXZ = ROOTS | {"N": 4, "delta": 0.5}
CURVE = FIELD | {"T": (2, 3), "h": (0.1, 0.1), "rows": [2]}

# For each kind a cheap point, the call whose first result is spoilt, and the field.
PLANTED = {
    "roots/matrix": (CHAIN | {"N": 4}, "bae.solve", "ln_lambda"),
    "roots/nesting": (CHAIN | GRADED | {"N": 4}, "bae.solve", "ln_lambda"),
    "roots/limit": (CHAIN, "bae.extrapolate", "ln_lambda"),
    "paper/finite-N": (CHAIN | PAPER | {"N": 4}, "nlie.solve", "ln_lambda"),
    "paper/limit": (CHAIN | PAPER, "bae.extrapolate", "ln_lambda"),
    "paper/functions": (ROOTS | PAPER | {"N": 4}, "nlie.solve", "ln_b"),
    "paper/derivatives": (FIELD | PAPER, "bae.thermodynamics", "entropy"),
    "paper/cold": (FIELD | PAPER | {"witness": "mesh"}, "nlie.thermodynamics", "entropy"),
    "tba/finite-N": (CHAIN | GRADED | TBA | {"N": 4}, "bae.solve", "ln_lambda"),
    "tba/limit": (CHAIN | GRADED | TBA, "nlie.solve", "ln_lambda"),
    "tba/functions": (ROOTS | TBA | {"N": 4, "depth": 0}, "nlie.solve", "ln_b"),
    "tba/derivatives": (FIELD | GRADED | TBA, "nlie.thermodynamics", "dn_dT"),
    "tba/rare-state": (
        THREE | TBA | {"T": 1e6, "h": 0.0, "mu": [0, 0, -2e7], "grading": None},
        "nlie.thermodynamics",
        "energy",
    ),
    "xxz/matrix": (XXZ, "bae.solve", "ln_lambda"),
    "xxz/correlation": (XXZ, "bae.correlation", "ratio"),
    "xxz/finite-N": (XXZ, "nlie.solve", "ln_lambda"),
    "xxz/derivatives": ({"T": 9, "h": 0.3, "delta": 2}, "nlie.thermodynamics", "szsz"),
    "xxz/cold": ({"T": 0.01, "h": 1, "delta": 0.5, "tol": 1e-4}, "nlie.thermodynamics", "sxsx"),
    "xxz/ground": ({"down": 3, "delta": 2}, "crosscheck.sweep", "energy"),
    "long/level": (
        {"counts": [3, 2, 2], "boundary": "open", "grading": None, "delta": None},
        "bae.lowest_level",
        "energy",
    ),
    "long/ground-state": (
        {"h": 0.7, "name": "heisenberg", "sites": 9},
        "crosscheck.sweep",
        "energy",
    ),
    "long/ends": (XXZ | {"grading": None}, "bae.ends", "ln_g"),
    "long/free-fermions": (
        {"T": 1, "h": 0.3, "sites": 100, "J": 1, "name": "XX"},
        "crosscheck.sweep",
        "specific_heat",
    ),
    "tba/warm": (FIELD | {"witness": "paper"}, "nlie.thermodynamics", "energy"),
    "tba/zero-field": (
        FIELD | {"T": 1e-12, "mu": None, "witness": "mesh"},
        "nlie.thermodynamics",
        "susceptibility",
    ),
    "tba/apart": (FIELD | {"T": 1e-8, "witness": 1e-3}, "nlie.thermodynamics", "specific_heat"),
    "tba/critical": (
        FIELD | {"T": 1e-7, "mu": [4, 0], "witness": "mesh", "is_critical": True},
        "nlie.thermodynamics",
        "entropy",
    ),
    "tba/degenerate": (
        FIELD | {"T": 1e-3, "mu": [1e-6, 0], "witness": "depth"},
        "nlie.thermodynamics",
        "dn_dmu",
    ),
    "tba/one-fermion": (
        FIELD | GRADED | {"T": 1e-6, "mu": [-1, 0], "witness": "mesh"},
        "nlie.ground_state",
        "energy",
    ),
    "tba/fermions": (
        FIELD | {"grading": [-1, -1], "witness": "depth"},
        "nlie.thermodynamics",
        "free_energy",
    ),
    "tba/frozen": (FIELD | THREE | {"kept": [0, 2]}, "nlie.thermodynamics", "densities"),
    "tba/free-fermions": (
        {"T": 1e-3, "moments": [0, 1], "mu": [0, -1.3]},
        "nlie.thermodynamics",
        "specific_heat",
    ),
    "curve/short": (CURVE | {"count": 4}, "nlie.thermodynamics", "magnetisation"),
    "curve/batch": (
        {"T": [0.5, 0.6], "h": 0.3, "moments": [1, 0, -1], "delta": None, "row": 1},
        "nlie.thermodynamics",
        "susceptibility",
    ),
    "curve/dense": (CURVE | {"count": 150, "as_sweep": True}, "crosscheck.sweep", "entropy"),
    "finite/short": (SPINS | {"sites": 5}, "crosscheck.sweep", "specific_heat"),
    "finite/predicted": (SPINS | {"sites": 10, "longest": 8}, "crosscheck.sweep", "energy"),
    "finite/free-ring": (
        {"T": 3, "sites": 40, "moments": [0, 1], "mu": [0, -1.3]},
        "crosscheck.sweep",
        "densities",
    ),
    "fixed/filling": ({"T": 0.9, "h": 0.2, "n": 0.6}, "crosscheck.sweep", "compressibility"),
    "fixed/densities": (
        {"T": 2, "shares": [0.7, 0, 0.3], "moments": [1, 0, -1], "grading": None, "by_roots": True},
        "crosscheck.sweep",
        "specific_heat",
    ),
    "ground/state": (
        {"h": 0.3, "moments": [0.5, -0.5], "mu": None, "grading": None},
        "crosscheck.sweep",
        "susceptibility",
    ),
    "ground/boundary": (
        {"moments": [0.5, -0.5], "mu": None, "choice": 0},
        "nlie.critical_fields",
        "fields",
    ),
    "ground/fields": ({"moments": [0.5, -0.5], "tol": 1e-2}, "bae.critical_fields", "fields"),
    "correlation/matrix": (ROOTS | {"N": 4, "states": [1, 0]}, "bae.correlation", "ratio"),
    "correlation/limit": (ROOTS | {"states": [1, 0]}, "bae.correlation", "length"),
}


def spoilt(result, field, slip, error=0):
    """With `slip` added to the field, and `error` to its stated error."""
    if field == "ln_b":
        stated = {"function_error": result.function_error + error, "labels": result.labels}
        return mock.Mock(ln_b=lambda *at: result.ln_b(*at) + slip, **stated)
    if field in ("ln_lambda", "ln_g") or not hasattr(result, "errors"):
        return replace(result, error=result.error + error, **{field: getattr(result, field) + slip})
    if field == "fields":
        return replace(
            result, fields=np.add(result.fields, slip), errors=np.add(result.errors, error)
        )
    errors = replace(result.errors, **{field: getattr(result.errors, field) + error})
    return replace(result, errors=errors, **{field: getattr(result, field) + slip})


def faults(verdict):
    return {fault for fault, _ in verdict["faults"]}


@pytest.mark.parametrize("kind", KINDS)
def test_a_wrong_value_moves_the_figure_and_a_wide_error_is_counted(kind):
    point, target, field = PLANTED[kind]
    honest, results = resolve_name(target), []

    def recorded(*arguments, **options):
        results.append(honest(*arguments, **options))
        return results[-1]

    with mock.patch(target, recorded):
        sound = judged(kind, point)
    assert not faults(sound)
    assert sound["deviation"] <= 1

    def replayed(**fault):
        with mock.patch(target, side_effect=[spoilt(results[0], field, **fault), *results[1:]]):
            return judged(kind, point)

    wrong = replayed(slip=-0.5)
    assert DISAGREEMENT in faults(wrong)
    assert wrong["deviation"] > 1
    assert WIDE in faults(replayed(slip=-0.5, error=1))


@pytest.fixture(scope="module")
def both_sides():
    return nlie.thermodynamics(**FIELD, **TBA), bae.thermodynamics(**FIELD, response=True)


@pytest.mark.parametrize("side", [0, 1], ids=["nlie", "bae"])
@pytest.mark.parametrize("name", AVERAGES + RESPONSES)
def test_every_quantity_on_either_side_moves_the_figure(monkeypatch, both_sides, name, side):
    for k, (solver, result) in enumerate(zip((nlie, bae), both_sides, strict=True)):
        given = spoilt(result, name, 1e-6 * (k == side))
        monkeypatch.setattr(solver, "thermodynamics", mock.Mock(return_value=given))
    verdict = judged("tba/derivatives", FIELD | TBA)
    assert verdict["deviation"] > 100
    assert [text.split(":")[0] for _, text in verdict["faults"]] == [name]


@pytest.mark.parametrize("name", ["entropy", "specific_heat", "susceptibility", "densities"])
def test_a_fault_that_both_cold_solutions_share_is_seen_by_the_ground_state(monkeypatch, name):
    point = FIELD | {"T": 1e-9}
    found = nlie.thermodynamics(**point)
    shared = spoilt(found, name, 1e-5 * getattr(found, name))
    monkeypatch.setattr(nlie, "thermodynamics", mock.Mock(return_value=shared))
    ((_, text),) = judged("tba/apart", point | {"witness": "mesh"})["faults"]
    assert text.startswith(f"{name} as T → 0")


@pytest.mark.parametrize(
    ("value", "error", "expected"),
    [
        (5e-13, 1e-12, []),
        (5e-13, 1e-13, [UNDERSTATED]),
        (1e-11, 1e-13, [DISAGREEMENT]),
        (1e-11, 1e-10, [WIDE]),
        (np.nan, 1e-13, [DISAGREEMENT]),
        (0.0, np.nan, [UNDERSTATED, WIDE]),
    ],
)
def test_the_rule(value, error, expected):
    found = held("x", Estimate(value, error), Estimate(0.0, 0.0), 1e-12)
    assert [fault for fault, _ in found.faults] == expected


def test_a_cold_long_chain_counts_only_if_its_error_could_show_a_fault():
    point = {"sites": 30, "moments": [0, 1], "mu": [0, -1.3]}
    warm, cold = (judged("finite/free-ring", point | {"T": T}) for T in (1.5, 0.02))
    assert warm["counts"] and not cold["counts"] and not cold["faults"]
    assert held("x", Estimate(1.0, 0.1), Estimate(0.0, 0.0), None).faults


def test_only_a_refusal_that_the_manual_states_is_no_fault(monkeypatch):
    point = {"T": 0.2, "h": 1.0, "delta": -0.7}
    stated = judged("xxz/derivatives", point)
    assert stated["is_refused"] and not stated["faults"] and not stated["counts"]
    failure = nlie.ConvergenceError("planted")
    monkeypatch.setattr(nlie, "thermodynamics", mock.Mock(side_effect=failure))
    assert faults(judged("xxz/derivatives", point | {"delta": 0.7})) == {REFUSAL}


def test_a_refusal_is_counted():
    assert faults(judged("tba/finite-N", CHAIN | TBA | {"N": 6, "T": 0.25})) == {REFUSAL}


def test_a_point_that_a_sweep_gives_up_is_a_refusal():
    with mock.patch("crosscheck.direct.averages", side_effect=ArithmeticError):
        assert faults(judged("finite/short", SPINS | {"sites": 3})) == {REFUSAL}


@pytest.mark.skipif(sys.platform == "win32", reason="needs a timer of CPU time")
def test_a_solver_that_does_not_end_is_a_refusal(monkeypatch):
    monkeypatch.setattr("tests.campaign.run.MOST_SECONDS", 0.05)
    monkeypatch.setattr(nlie, "solve", lambda *_, **__: [None for k in range(10**9) if k < 0])
    assert faults(judged("tba/limit", CHAIN | TBA)) == {REFUSAL}
