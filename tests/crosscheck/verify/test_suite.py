"""For every family: each default case, a wrong value behind a wide error, and its pages."""

import io
from functools import cache
from itertools import product

import pytest
from pypdf import PdfReader

from crosscheck import Verification
from crosscheck._core.files import HAMILTONIAN, json_text
from crosscheck._core.labels import point_label
from crosscheck._verify.family import Scope
from crosscheck._verify.point import UserPoint
from crosscheck._verify.record import record_detail, record_label
from crosscheck._verify.runner import run_case, unmeasured
from crosscheck._verify.suite import families
from crosscheck._verify.verification import to_document, verify_pdf
from tests.crosscheck.verify.faults import Calls

FAMILIES = families()
BY_KEY = {family.key: family for family in FAMILIES}
CASES = {family.key: list(family.cases(Scope())) for family in FAMILIES}


def grouped(key, *values, name=""):
    """A family stays on one xdist worker, so that its section finds its records computed."""
    return pytest.param(
        key, *values, id=f"{key} {name}".strip(), marks=pytest.mark.xdist_group(key)
    )


def case_name(case):
    label = point_label(case.point).replace("μ", "mu").replace("−", "-").replace(" = ", "=")
    return f"{case.check.__name__} {label}".encode("ascii", "ignore").decode()


def recorded_run(family, case):
    calls = Calls()
    with calls.recorded():
        return run_case(family, case), calls


@cache
def run_of(key, index):
    return recorded_run(BY_KEY[key], CASES[key][index])


def records_of(key, index):
    return run_of(key, index)[0]


def one_case_of_each_check(key):
    """With its calls. A family that runs only in the full suite gives its first case."""
    firsts = {case.check: index for index, case in reversed(list(enumerate(CASES[key])))}
    if firsts:
        return [(CASES[key][index], run_of(key, index)[1]) for index in firsts.values()]
    case = next(iter(BY_KEY[key].cases(Scope(full=True))))
    return [(case, recorded_run(BY_KEY[key], case)[1])]


def section_text(key, records):
    parameters = {"full": False, "point": None, "only": [key]}
    result = Verification(tuple(records), {key: BY_KEY[key].title}, "", parameters, HAMILTONIAN, {})
    pages = PdfReader(io.BytesIO(verify_pdf(to_document(result)))).pages
    return "".join(page.extract_text() for page in pages)


@pytest.mark.parametrize(
    ("key", "index"),
    [
        grouped(key, index, name=case_name(case))
        for key, cases in CASES.items()
        for index, case in enumerate(cases)
    ],
)
def test_case_holds(key, index):
    records = records_of(key, index)
    failures = [f"{record_label(r)}: {record_detail(r)}" for r in records if r.verdict == "fail"]
    assert not failures
    assert all(record.verdict == "pass" for record in records), "a default case must apply"


@pytest.mark.parametrize("key", [grouped(key) for key in BY_KEY])
def test_a_wide_error_buys_no_pass(key):
    """Each solver in turn is off by ±0.1. What then fails must still fail with errors of 1."""

    def run(case, calls, *fault):
        with calls.replayed(*fault):
            return run_case(BY_KEY[key], case)

    caught = 0
    for case, calls in one_case_of_each_check(key):
        for solver, shift in product(calls.results, (0.1, -0.1)):
            wrong = run(case, calls, solver, shift, 0)
            if not any(r.verdict == "fail" and r.left is not None for r in wrong):
                continue
            caught += 1
            hidden = run(case, calls, solver, shift, 1)
            bought = [
                after.quantity
                for before, after in zip(wrong, hidden, strict=False)
                if before.verdict == "fail" and before.left is not None and after.verdict != "fail"
            ]
            assert not bought, f"{case.check.__name__} passes with {solver} off by {shift}"
    assert caught, "no wrong value in any solver makes this family fail"


@pytest.mark.parametrize("key", [grouped(key) for key in BY_KEY])
def test_section_is_typeset(key):
    """A figure or a formula that fails gives a warning, and warnings are errors here."""
    records = [record for index in range(len(CASES[key])) for record in records_of(key, index)]
    if not records:
        pytest.skip("this family runs only in the full suite")
    assert "Missing" not in section_text(key, records)


@pytest.mark.parametrize("key", BY_KEY)
def test_section_survives_checks_that_raised(key):
    family = BY_KEY[key]
    cases = family.cases(Scope(full=True))
    records = [unmeasured(family, case, "fail", "RuntimeError: planted") for case in cases]
    assert "RuntimeError: planted" in section_text(key, records)


@pytest.mark.parametrize(
    "point",
    [
        None,
        UserPoint(1.0, (0.3, 0.0), 2),
        UserPoint(0.01, (0.0,) * 10, 512),
        UserPoint(1.0, (0, 0), 8, (1, -1)),
    ],
)
def test_every_family_lists_cases_that_can_be_saved(point):
    points = [case.point for f in FAMILIES for case in f.cases(Scope(full=True, point=point))]
    assert points
    assert json_text(points)


def test_keys_are_distinct():
    assert len(BY_KEY) == len(FAMILIES)
