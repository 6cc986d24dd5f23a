"""Every check of the analytic structure fails on a planted fault, and in the expected place."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import partial

import mpmath
import numpy as np
import pytest

import bae
import nlie
from bae._structure import systems as _systems
from bae._structure import tables as _tables
from crosscheck._verify.families.points import WEAK
from crosscheck._verify.families.structure.auxiliary import (
    AUXILIARY,
    asymptotics,
    conjugation,
    factorised_forms,
)
from crosscheck._verify.families.structure.certificates import CERTIFICATES, certified_roots
from crosscheck._verify.families.structure.derivation import derive
from crosscheck._verify.families.structure.functions import FUNCTIONS, functions_against_nlie
from crosscheck._verify.families.structure.kernel import KERNEL, derived_constants, derived_kernel
from crosscheck._verify.families.structure.polynomials import POLYNOMIALS, polynomials_as_claimed
from crosscheck._verify.families.structure.root_lines import ROOT_LINES, root_lines
from crosscheck._verify.families.structure.strips import STRIPS, strip_as_needed, strips_over_fields
from crosscheck._verify.family import Case, Scope
from crosscheck._verify.point import UserPoint
from crosscheck._verify.runner import run_case
from nlie._paper import kernel as _kernel
from tests.crosscheck.verify.faults import spoil

POINT = {"N": 4, "T": 1, "mu": WEAK}
WITH_A_POINT = (AUXILIARY, POLYNOMIALS, ROOT_LINES, STRIPS, FUNCTIONS, CERTIFICATES)
FORMS = [f"{kind}{n}{j}" for kind, n, j in bae.factorisation(4).forms]


def failures(check, **point):
    """The quantities that fail. A check that raises has none, so it cannot pass for a catch."""
    records = run_case(KERNEL, Case(check, point or POINT))
    return {record.quantity for record in records if record.verdict == "fail"}


@pytest.fixture
def misprint(monkeypatch):
    """Changes the first match of `pattern` in one of the sl(4) tables."""

    def plant(table, pattern, replacement):
        tables = _tables.TABLES[4]
        text, count = re.subn(pattern, replacement, getattr(tables, table), count=1)
        assert count == 1
        monkeypatch.setitem(_tables.TABLES, 4, replace(tables, **{table: text}))

    return plant


@pytest.fixture
def tamper(monkeypatch):
    """Passes the result of a module's function through `change`."""

    return partial(spoil, monkeypatch)


def root_moved_by(step):
    def change(solution):
        (first, *others), *levels = solution.roots
        return replace(solution, roots=((mpmath.fadd(first, step, exact=True), *others), *levels))

    return change


@pytest.mark.parametrize(
    "check",
    [
        *(factorised_forms, asymptotics, conjugation, polynomials_as_claimed),
        *(root_lines, strip_as_needed, functions_against_nlie, certified_roots),
    ],
)
def test_nothing_fails_without_a_fault(check):
    assert {record.verdict for record in run_case(KERNEL, Case(check, POINT))} == {"pass"}


@pytest.mark.parametrize("form", FORMS)
def test_a_spurious_factor_in_any_form(misprint, form):
    misprint("forms", rf"{form} \| ", f"{form} | phi-(x-5i/2) ")
    (record,) = run_case(AUXILIARY, Case(factorised_forms, POINT | {"N": 2, "T": 2}))
    assert record.verdict == "fail"
    assert f"{form[0]}^({form[1]})_{form[2]}" in record.note
    assert "driving term" in failures(derived_kernel, q=4)


def test_a_wrong_constant(misprint):
    misprint("forms", "e133", "e134")
    assert "limit x → ∞" in failures(asymptotics)
    assert failures(factorised_forms) == {"28 factorised forms"}
    assert failures(derived_constants, T=0.7, mu=WEAK) == {"constants c"}


def test_a_slow_tail(monkeypatch):
    original = bae.Auxiliary.b
    monkeypatch.setattr(
        bae.Auxiliary, "b", lambda self, n, j, x: original(self, n, j, x) * (1 + mpmath.mpf(1) / x)
    )
    assert failures(asymptotics) == {"least power of the tails"}


def test_a_wrong_definition(misprint):
    misprint("definitions", r"b13 \| \[13\]", "b13 | [23]")
    assert failures(conjugation) == {"conjugate representation"}
    assert failures(functions_against_nlie) == {"ln b along the real axis"}


def test_a_root_that_is_off_in_the_25th_place(tamper):
    tamper(bae, "solve", root_moved_by(1e-25))
    assert failures(conjugation) == {"b(−x*) = b(x)*"}
    assert failures(factorised_forms) == {"28 factorised forms"}
    assert "residue of a cancelled pole" in failures(polynomials_as_claimed)
    assert failures(certified_roots) == {"proved radius"}


@pytest.mark.parametrize(
    ("pattern", "replacement", "quantity"),
    [(r"chi21 \| 3N/2", "chi21 | N", "degree"), ("varphi1", "varphi2", "leading coefficient")],
)
def test_a_wrong_claim_about_a_polynomial(misprint, pattern, replacement, quantity):
    misprint("polynomials", pattern, replacement)
    assert quantity in failures(polynomials_as_claimed)


def test_a_zero_found_twice(tamper):
    tamper(_systems, "find_zeros", lambda found: ([found[0][1], *found[0][1:]], found[1]))
    assert failures(polynomials_as_claimed) == {"product over the zeros"}


@pytest.mark.parametrize(
    ("heights", "quantities"),
    [
        ("-3/2 3/2", {"largest deviation"}),
        (
            "1 2",
            {"largest deviation", "zeros nearest to each height", "zeros on their line's side"},
        ),
    ],
)
def test_wrong_nominal_heights(misprint, heights, quantities):
    misprint("polynomials", "-1 1", heights)
    assert failures(root_lines) == quantities


def test_a_line_assumed_on_the_wrong_side(misprint):
    misprint("polynomials", "-3/2 1/2 3/2", "-3/2 -1 3/2")
    assert "holds, just if N·T > 2" in failures(strip_as_needed)
    assert failures(strips_over_fields, N=4, T=1, h=[0, 1], moments=WEAK) == {
        "fields at which the strip holds"
    }


@pytest.mark.parametrize(
    ("scale", "quantities"),
    [
        (1.001, {"zeros inside the strip", "zeros on its edge"}),
        (0.999, {"zeros on its edge"}),
        (0.5, {"zeros on its edge", "half-width, against 1/2 − β/N"}),
    ],
)
def test_a_wrong_half_width(tamper, scale, quantities):
    tamper(bae, "analyticity", lambda found: replace(found, half_width=found.half_width * scale))
    assert failures(strip_as_needed) - {"holds, by contour"} == quantities


def test_a_strip_said_to_hold_where_it_does_not(tamper):
    tamper(bae, "analyticity", lambda found: replace(found, holds=True))
    assert "holds, by contour" in failures(strip_as_needed, N=4, T=0.45, mu=WEAK)


@pytest.mark.parametrize("slip", [2e-9, 2j * np.pi])
def test_an_nlie_function_that_is_off(tamper, slip):
    tamper(nlie.Solution, "ln_b", lambda values: values + slip)
    assert failures(functions_against_nlie) == {"ln b along the real axis"}


@pytest.mark.parametrize(("q", "row", "column"), [(4, 1, 12), (4, 13, 0), (4, 6, 7), (3, 0, 5)])
def test_a_wrong_kernel_entry(monkeypatch, q, row, column):
    table = _kernel.TABLES[q]
    entries = [list(each) for each in table.entries]
    entries[row][column] -= 1
    monkeypatch.setitem(_kernel.TABLES, q, replace(table, entries=tuple(map(tuple, entries))))
    records = [r for r in run_case(KERNEL, Case(derived_kernel, {"q": q})) if r.verdict == "fail"]
    assert records
    assert all(f"({row + 1}, {column + 1})" in record.note for record in records)


def test_a_wrong_driving_term(tamper):
    tamper(nlie, "driving_term", lambda values: values * (1 + 1e-12))
    assert failures(derived_kernel, q=3) == {"driving term", "weights in ln Λ", "bulk term of ln Λ"}


def test_a_wrong_shift_spoils_both_symmetries(misprint):
    misprint("forms", r"q1\(x\+3i/2\)", "q1(x+5i/2)")
    assert failures(derived_kernel, q=4) >= {
        "kernel, k > 0",
        "hermiticity",
        "anti-diagonal symmetry",
    }


def test_a_certifier_that_accepts_anything(monkeypatch):
    honest = bae.certify(bae.solve(**POINT))
    monkeypatch.setattr(bae, "certify", lambda solution: honest)
    assert failures(certified_roots) == {"certified with a root moved"}


def test_an_eigenvalue_outside_its_enclosure(tamper):
    tamper(
        bae, "solve", lambda s: replace(s, ln_lambda=mpmath.fadd(s.ln_lambda, 1e-29, exact=True))
    )
    assert failures(certified_roots) == {"ln Λ in its enclosure"}


def test_the_misprinted_index_and_sign_of_the_kernel():
    kernel = derive(bae.factorisation(4), Fraction(2)).kernel
    block_12, block_23 = kernel[:4, 4:10], kernel[4:10, 10:]
    for j, k in np.ndindex(6, 4):
        assert block_23[j, k] == block_12[3 - k, 5 - j]  # (5 − k, 7 − j), counted from 1
    # K̂_0 of section 3 at t = exp(k/2) = 2, which `derive` has with a minus sign in the equation.
    assert kernel[0, 0] == 2 * (8 - Fraction(1, 8)) / (16 - Fraction(1, 16)) - 1


def verdicts_at(point, families=WITH_A_POINT):
    cases = ((family, case) for family in families for case in family.cases(Scope(point=point)))
    return [record for family, case in cases for record in run_case(family, case)]


@pytest.mark.parametrize(
    "point",
    [
        UserPoint(0.5, (0, 0, 0, 0), 4),  # N·T = 2
        UserPoint(0.25000001, (1, 0, 0), 8),
        UserPoint(0.6, (0, 0), 2),
        UserPoint(1e8, (0, 0, 0), 6),
        UserPoint(1, (0, 0, 0, -300), 6),
    ],
    ids=str,
)
def test_edges_of_the_range_pass_and_draw(point):
    for family in WITH_A_POINT:
        records = verdicts_at(point, [family])
        assert [record for record in records if record.verdict == "fail"] == []
        if family.exhibits and point.N == 6:
            assert all(exhibit.caption for exhibit in family.exhibits(records))


@pytest.mark.parametrize(
    "point", [UserPoint(1, (0,) * 5, 4), UserPoint(1, (0, 0, 0), 4, (1, 1, -1))]
)
def test_only_certificates_apply_without_auxiliary_functions(point):
    for record in verdicts_at(point):
        assert record.verdict == ("pass" if record.family == "certificates" else "skip")
        assert record.verdict == "pass" or "up to sl(4)" in record.note


def test_the_heisenberg_chain_has_the_same_structure():
    records = verdicts_at(UserPoint(1, (0.3, 0), 6)) + run_case(
        KERNEL, Case(derived_kernel, {"q": 2})
    )
    assert {record.verdict for record in records} == {"pass"}
