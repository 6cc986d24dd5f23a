"""Each check of the truncated TBA fails on a fault in the code that it covers."""

from dataclasses import replace

import mpmath
import pytest

import bae
import nlie
from bae._structure import rectangles, systems
from crosscheck import direct
from crosscheck._verify.families.any_chain import (
    both_sides,
    central_charge,
    functions,
    polynomials,
    simpler_chains,
    two_systems,
)
from crosscheck._verify.families.free_fermions import free_fermion_thermodynamics
from nlie._tba.convolution import Convolution
from nlie._tba.system import TbaSystem
from nlie._thermal import depth
from tests.crosscheck.verify.faults import failing, records, spoil

SL3 = {"T": 1, "mu": (0.3, 0, -0.2)}
T_J = {**SL3, "grading": (1, 1, -1)}
FERROMAGNET = {"T": 0.05, "mu": (0.1, 0), "grading": (-1, -1)}


@pytest.mark.parametrize(
    ("check", "point", "caught"),
    [
        (both_sides.eigenvalue_from_both_sides, {"N": 6, **T_J}, {"ln Λ", "ln Λ, N → ∞"}),
        (both_sides.derivatives_from_both_sides, {"T": 3, "mu": (0.3, 0)}, {"C", "∂n/∂μ", "∂n/∂T"}),
        (both_sides.curves_from_both_sides, {"q": 2, "T": [0.32, 1]}, {"C", "χ"}),
        (two_systems.paper_against_tba, {"T": 1e-4, "h": 1, "q": 2}, {"S", "C", "χ"}),
        (two_systems.paper_against_tba, {"T": 1e-30, "h": 0, "q": 2}, {"S", "C", "χ"}),
        (two_systems.two_depths, T_J, {"ln Λ"}),
        (two_systems.derivatives_at_two_depths, {**T_J, "depth": 0}, {"S", "C", "χ"}),
        (
            functions.functions_of_the_tba,
            {"N": 6, **SL3},
            {f"ln {kind} along its contour" for kind in "ycd"},
        ),
        (simpler_chains.a_frozen_state, {**SL3, "frozen": 1}, {"f", "C"}),
        (simpler_chains.a_frozen_state, {"T": 0.5, "mu": (0.3, 0), "frozen": -1}, {"f", "C"}),
        (central_charge.central_charge, {"q": 2}, {"central charge"}),
        (central_charge.fermi_velocities, {"mu": (1, 0)}, {"C/T"}),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_a_kernel_of_the_tba_too_strong_by_a_thousandth(monkeypatch, check, point, caught):
    spoil(monkeypatch, Convolution, "__call__", lambda values: 1.001 * values)
    assert caught <= set(failing(check, **point))


@pytest.mark.parametrize("T", [1e-6, 1])
def test_a_wrong_limit_against_free_fermions(monkeypatch, T):
    spoil(monkeypatch, TbaSystem, "ln_b_at_infinity", lambda limit: limit * (1 + 1e-4))
    assert {"S", "C", "M"} <= set(failing(simpler_chains.free_fermions, T=T, mu=(0.7, 0)))


def test_a_cold_specific_heat_is_pinned_relative_to_T(monkeypatch):
    def doubled_within_its_error(result):
        errors = replace(result.errors, specific_heat=1e-20)
        return replace(result, specific_heat=2 * result.specific_heat, errors=errors)

    spoil(
        monkeypatch,
        nlie,
        "thermodynamics",
        doubled_within_its_error,
        lambda system: system == "tba",
    )
    assert failing(two_systems.paper_against_tba, T=1e-30, h=0, q=2) == ["C"]


def test_a_cut_whose_depth_goes_unwatched(monkeypatch):
    monkeypatch.setattr(depth, "phase", lambda level: 0.0)
    assert failing(two_systems.too_shallow_a_cut, **FERROMAGNET) == ["depth 0 is refused"]


def spoil_relation(monkeypatch, label, change):
    spoil(monkeypatch, systems, "relations", lambda table: table | {label: change(table[label])})


def test_a_relation_without_its_weight(monkeypatch):
    spoil_relation(monkeypatch, ("d", (3, 1)), lambda relation: relation._replace(weight=None))
    assert failing(polynomials.polynomials_of_the_tba, N=6, **SL3) == ["B, against 1 + b"]
    assert failing(functions.functions_of_the_tba, N=6, **SL3) == ["ln d along its contour"]


def test_a_contour_beyond_a_line_of_zeros(monkeypatch):
    """The relation holds on any contour, but the zeros of t_{1,1} lie at the height 1."""
    spoil_relation(monkeypatch, ("y", (1, 1)), lambda relation: relation._replace(gamma=0.9375))
    found = failing(polynomials.polynomials_of_the_tba, N=6, **SL3)
    assert found == ["the strips hold, just if N·T > 2"]


def test_roots_that_leave_the_poles_uncancelled(monkeypatch):
    def moved(solution):
        first, *rest = solution.roots
        with mpmath.workdps(200):
            return replace(solution, roots=(tuple(v + 1e-12j for v in first), *rest))

    spoil(monkeypatch, rectangles, "solve", moved)
    assert "t, against its tableaux" in failing(polynomials.polynomials_of_the_tba, N=6, **SL3)


def test_misplaced_zeros(monkeypatch):
    original = systems.TbaSystem.zeros

    def lowered(self, name, digits):
        zeros, error = original(self, name, digits)
        return [z - 1.1j * (name == "t3[1,1]") for z in zeros], error

    monkeypatch.setattr(systems.TbaSystem, "zeros", lowered)
    assert failing(polynomials.polynomials_of_the_tba, N=6, **SL3) == [
        "the product over the zeros of t",
        "lines of N/2 zeros",
        "the strips hold, just if N·T > 2",
        "distance from ±(a + w)/2",
    ]


def test_a_wrong_response_of_the_roots(monkeypatch):
    spoil(monkeypatch, bae, "thermodynamics", lambda r: replace(r, dn_dT=r.dn_dT * (1 + 1e-6)))
    assert failing(both_sides.derivatives_from_both_sides, T=3, mu=(0.3, 0)) == ["∂n/∂T"]


@pytest.mark.parametrize("point", [{"N": 128, **SL3}, {"N": 6, "T": 1, "mu": (0, -100)}])
def test_a_point_out_of_reach_is_skipped(point):
    for check in (polynomials.polynomials_of_the_tba, functions.functions_of_the_tba):
        assert [record.verdict for record in records(check, **point)] == ["skip"]


def test_the_quadrature_for_free_fermions():
    warm = free_fermion_thermodynamics(0.3, 0.7, -0.2)
    assert -warm.free_energy / 0.3 == pytest.approx(direct.free_fermions(0.3, 0.7, -0.2).ln_lambda)
    # At half filling v = 2, so C/T = π/6 and χ = 1/2π.
    cold = free_fermion_thermodynamics(1e-10, 2, 0)
    assert cold.specific_heat == pytest.approx(1e-10 * mpmath.pi / 6, rel=1e-13, abs=0)
    assert cold.susceptibility == pytest.approx(1 / (2 * mpmath.pi), rel=1e-13)
