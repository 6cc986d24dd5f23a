"""The pages about the checks say what is so."""

import pkgutil
import re
from pathlib import Path

from crosscheck._verify.family import Scope
from crosscheck._verify.suite import families
from tests.crosscheck.verify.faults import corrupt_kernel, failing

DOCS = Path(__file__).parents[3] / "docs"
EQUATIONS_IN_THE_PAPER = 85


def test_each_equation_leads_to_a_function_and_a_family():
    rows = [line.split("|")[1:-1] for line in (DOCS / "paper.md").read_text("utf-8").splitlines()]
    numbers, keys = [], {family.key for family in families()}
    for equations, _, functions, checks in [row for row in rows if row][2:]:
        for first, last in re.findall(r"(\d+)(?:–(\d+))?", equations):
            numbers += range(int(first), int(last or first) + 1)
        assert [pkgutil.resolve_name(name) for name in re.findall("`(.+?)`", functions)]
        assert set() < set(re.findall("`(.+?)`", checks)) <= keys
    assert sorted(numbers) == list(range(1, EQUATIONS_IN_THE_PAPER + 1))


def test_the_example_of_a_check_fails_with_a_wrong_kernel(monkeypatch):
    page, example = (DOCS / "adding-a-check.md").read_text("utf-8"), {}
    exec("".join(re.findall("```python(.*?)```", page, re.DOTALL)), example)
    (case,) = example["EXAMPLE"].cases(Scope())
    assert not failing(case.check, **case.point)
    corrupt_kernel(monkeypatch, 4)
    assert failing(case.check, **case.point) == ["ln Λ_N"]
