"""Each check of the sl(3) reduction and of T → 0 fails on a planted fault."""

from dataclasses import replace

import pytest

import bae
import nlie
from crosscheck._verify.families.limits import critical_fields as fields
from crosscheck._verify.families.limits import freezing as _freezing
from crosscheck._verify.families.limits import ground_state as ground
from crosscheck._verify.families.limits import paper_forms as _paper_forms
from crosscheck._verify.families.limits import sl3_reduction as reduction
from crosscheck._verify.family import Scope
from crosscheck._verify.point import UserPoint
from crosscheck._verify.runner import run_case
from nlie._ground import measure
from nlie._ground.kernels import RATIONAL
from tests.crosscheck.verify.faults import corrupt_kernel, failing, spoil

FROZEN = {"T": 1, "mu": (0.3, -0.1, -0.2), "frozen": 2}
PHASES = [(5, 0.5, 0, -1), (3, 1, -1, -3), (0.9, 0.3, -0.3, -0.9), (0.3, 0.1, -0.15, -0.25)]


def four_states_off_by(amount):
    return lambda s: replace(s, ln_lambda=s.ln_lambda + amount) if len(s.mu) == 4 else s


def fields_times(factor):
    return lambda result: replace(result, fields=tuple(h * factor for h in result.fields))


def test_an_eigenvalue_with_the_wrong_limit(monkeypatch):
    spoil(monkeypatch, bae, "solve", four_states_off_by(1e-12))
    assert failing(reduction.bethe_roots_reduce, N=4, **FROZEN) == ["order of ln Λ − ln Λ_{sl(3)}"]


def test_roots_nested_in_another_order(monkeypatch):
    solve = bae.solve
    monkeypatch.setattr(
        bae, "solve", lambda N, T, mu, digits, keep_order: solve(N, T, mu, digits=digits)
    )
    assert len(failing(reduction.bethe_roots_reduce, N=4, **FROZEN)) == 4


def test_a_function_that_vanishes_at_another_rate(monkeypatch):
    monkeypatch.setattr(_freezing, "_SECOND_ORDER", {})
    assert failing(reduction.bethe_roots_reduce, N=4, **FROZEN) == ["order of vanishing b"]
    assert failing(reduction.nlie_reduces, **FROZEN) == ["vanishing ln b − order × βμ_2"]


@pytest.mark.parametrize("q", [3, 4])
def test_a_wrong_kernel_entry_breaks_the_reduction(monkeypatch, q):
    corrupt_kernel(monkeypatch, q)
    failed = failing(reduction.nlie_reduces, **FROZEN)
    assert {"ln Λ at μ_2 = -300", "surviving ln b"} <= set(failed)


def test_a_wrong_kernel_entry_parts_the_sides(monkeypatch):
    corrupt_kernel(monkeypatch, 4)
    assert len(failing(reduction.sides_agree, N=4, **FROZEN)) == 2


def test_a_wrong_closed_formula(monkeypatch):
    spoil(monkeypatch, _freezing, "W", lambda value: value * (1 + 1e-7))
    for failed in (
        failing(reduction.nlie_reduces, **FROZEN),
        failing(reduction.sides_agree, N=4, **FROZEN),
    ):
        assert [name[:10] for name in failed] == ["ln B^(3)_3"]


@pytest.mark.parametrize(("side", "name"), [(bae, "roots"), (nlie, "NLIE")])
def test_two_frozen_states(monkeypatch, side, name):
    spoil(monkeypatch, side, "solve", four_states_off_by(1e-11))
    (failed,) = failing(reduction.two_frozen_states, N=4, T=1, mu=(0.3, 0))
    assert f"sl(4) {name}" in failed


@pytest.mark.parametrize("q", [2, 3, 4])
def test_a_wrong_zero_field_energy(monkeypatch, q):
    spoil(monkeypatch, nlie, "ground_state", lambda s: replace(s, energy=s.energy + 1e-12))
    assert failing(ground.zero_field_energy, q=q) == [f"f_0 of sl({q})"]


@pytest.mark.parametrize("mu", PHASES[1:])
def test_a_wrong_rational_kernel_breaks_the_paper_forms(monkeypatch, mu):
    a2 = RATIONAL.a2
    monkeypatch.setattr(RATIONAL, "a2", replace(a2, value=lambda x: a2.value(x) * (1 + 1e-9)))
    failed = failing(ground.paper_equations, mu=mu)
    assert len(failed) == (2 if mu == PHASES[-1] else 4)


def test_a_wrong_digamma_kernel_in_the_polarised_phase(monkeypatch):
    spoil(monkeypatch, _paper_forms, "K", lambda value: value * (1 + 1e-9))
    assert failing(ground.paper_equations, mu=PHASES[0]) == ["e^(n)(x), 4-state form"]


def test_a_free_energy_that_misses_the_ground_state(monkeypatch):
    spoil(monkeypatch, nlie, "ground_state", lambda s: replace(s, energy=s.energy + 1e-11))
    assert failing(ground.free_energy_cools, mu=(1, 0)) == ["f extrapolated to T = 0"]


def test_a_wrong_velocity(monkeypatch):
    spoil(monkeypatch, measure, "velocities", lambda v: v * 1.0001)
    assert failing(ground.free_energy_cools, mu=(1, 0)) == ["(π/6) Σ 1/v against (f_0 − f)/T²"]


@pytest.mark.parametrize(("shift", "relation"), [(-1e-7, "≥"), (1e-7, "≤")])
def test_an_energy_outside_its_bracket(monkeypatch, shift, relation):
    spoil(monkeypatch, nlie, "ground_state", lambda s: replace(s, energy=s.energy + shift))
    (failed,) = failing(ground.free_energy_brackets, mu=(1, 0))
    assert failed.startswith(f"f_0 {relation}")


def test_fields_unlike_the_paper(monkeypatch):
    spoil(monkeypatch, nlie, "critical_fields", fields_times(0.96))
    assert len(failing(fields.printed_values, g_tau=2)) == 5
    assert len(failing(fields.bounds_across_the_diagram, g_tau_up_to=2)) == 2


def test_a_field_that_should_be_absent(monkeypatch):
    spoil(monkeypatch, nlie, "critical_fields", lambda r: replace(r, fields=(1e9, *r.fields[1:])))
    assert failing(fields.printed_values, g_tau=0) == ["1/h_{c1}"]


def test_fields_wrong_in_the_eleventh_digit(monkeypatch):
    spoil(monkeypatch, nlie, "critical_fields", fields_times(1 + 1e-11))
    assert len(failing(fields.printed_values, g_tau=0)) == 2
    assert len(failing(fields.ladder_fields, rung=6)) == 2
    assert len(failing(fields.paper_conditions, moments=(3, 1, -1, -3), mu=(0,) * 4)) == 3


def test_a_missing_field(monkeypatch):
    def drop(result):
        return replace(result, fields=result.fields[:1], levels=result.levels[:1])

    spoil(monkeypatch, nlie, "critical_fields", drop)
    assert failing(fields.ladder_fields, rung=6) == ["number of fields"]
    failed = failing(fields.sides_agree, moments=(0, 1), mu=(6, 0), tol=2e-4)
    assert failed == ["levels j of the h_{cj}"]


def test_a_large_error_estimate_buys_no_pass(monkeypatch):
    def wrong(result):
        return replace(fields_times(1 + 3e-4)(result), errors=(1.0,) * 3)

    spoil(monkeypatch, bae, "critical_fields", wrong)
    assert failing(fields.spin_orbital_sides, g_tau=0, tol=2e-4) == ["h_{c2}", "h_{c3}"]


def test_a_wrong_ground_state_energy_behind_a_wide_error(monkeypatch):
    def wrong(state):
        return replace(state, energy=state.energy + 0.1, errors=replace(state.errors, energy=0.2))

    spoil(monkeypatch, nlie, "ground_state", wrong)
    assert failing(ground.zero_field_energy, q=2) == ["f_0 of sl(2)"]
    assert failing(ground.paper_equations, mu=(1, 0)) == ["f_0, 2-state form"]
    assert failing(ground.free_energy_cools, mu=(1, 0)) == ["f extrapolated to T = 0"]
    assert len(failing(ground.free_energy_brackets, mu=(1, 0))) == 2


def test_a_wrong_eigenvalue_behind_a_wide_error_does_not_reduce(monkeypatch):
    def wrong(result):
        return replace(result, ln_lambda=result.ln_lambda + 0.1 * len(result.mu), error=1.0)

    spoil(monkeypatch, nlie, "solve", wrong)
    assert failing(reduction.nlie_reduces, **FROZEN) == ["ln Λ at μ_2 = -300"]
    assert failing(reduction.sides_agree, N=4, **FROZEN) == ["ln Λ at μ_2 = -5.2"]
    assert len(failing(reduction.two_frozen_states, N=4, T=1, mu=(0.3, 0))) == 2


@pytest.mark.parametrize(
    "point", [UserPoint(1, (0,) * 5, 4), UserPoint(1, (1, 0, 0), 4, (1, -1, 1))]
)
def test_beyond_the_chains_of_the_paper_the_energy_is_still_bracketed(point):
    for family in (reduction.SL3_REDUCTION, ground.GROUND_STATE):
        for case in family.cases(Scope(point=point)):
            for record in run_case(family, case):
                bracket = case.check is ground.free_energy_brackets
                assert record.verdict == ("pass" if bracket else "skip")
                assert bracket or "up to sl(4)" in record.note


def test_the_ceiling_on_the_functions_can_be_met_when_cold():
    assert not failing(reduction.nlie_reduces, T=0.004, mu=(1, 0), frozen=2)


def test_the_first_order_is_seen_where_its_coefficient_is_tiny():
    assert not failing(reduction.bethe_roots_reduce, N=8, T=1e8, mu=(1e4, 0, -1e4), frozen=3)
