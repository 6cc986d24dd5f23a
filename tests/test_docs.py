"""The examples in the README, in docs/ and in the docstrings run, and show what they print.

In a page, every `python` block is run, and every `qtm` line of an `sh` block. A `qtm` line must
succeed, or exit with 1 if its comment starts with "fails". The numbers in a comment on a `print`
must be among those printed, in their order and to their last digit. A `text` block right
after an `sh` block quotes lines of its output, with "..." for those left out.
"""

import ast
import doctest
import inspect
import io
import pkgutil
import re
import shlex
import sys
import tokenize
from collections import defaultdict
from decimal import Decimal
from pathlib import Path

import pytest
from click.testing import CliRunner

import bae
import crosscheck
import nlie
from crosscheck._verify.suite import families
from crosscheck.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(
    r"^```(python|sh)\n(.*?)^```(?:\n\n```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL
)
# The whole suite is run by test_suite.py, and by `make verify`.
TOO_LONG = (["qtm", "verify"], ["qtm", "verify", "--full"])
PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (bae, nlie, crosscheck)
    for name in package.__all__
}
NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d*)?(?:e[-+]?\d+)?")


def stated_numbers(comment):
    """The values that a comment states. A whole number is one only if no word stands beside it.

    So "2 ln 2" and "on 8 sites" state nothing, and neither does the setting in "at T = 0.5".
    """
    text = re.sub(r"= \S+", "", comment.lstrip("# ").replace("−", "-"))
    alone = {part.strip("[]() ") for part in re.split("[,:;]", text)}
    numbers = (number.rstrip(".") for number in NUMBER.findall(text))
    return [number for number in numbers if number in alone or not number.lstrip("-").isdigit()]


def shows(comment, output):
    """Whether each stated number is the next printed one that it rounds or cuts short."""
    printed = map(Decimal, NUMBER.findall(output))

    def matches(stated, value):
        unit = Decimal(1).scaleb(stated.as_tuple().exponent)
        return abs(value - stated) <= unit / 2 or 0 < (value - stated) * stated < unit * abs(stated)

    return all(
        any(matches(Decimal(stated), value) for value in printed)
        for stated in stated_numbers(comment)
    )


def run_python(code, namespace):
    output = defaultdict(io.StringIO)
    namespace["print"] = lambda *values, **options: print(
        *values, **options | {"file": output[sys._getframe(1).f_lineno]}
    )
    exec(compile(code, "example", "exec"), namespace)
    tokens = tokenize.generate_tokens(io.StringIO(code).readline)
    comments = {token.start[0]: token.string for token in tokens if token.type == tokenize.COMMENT}
    for call in ast.walk(ast.parse(code)):
        if isinstance(call, ast.Call) and ast.unparse(call.func) == "print":
            comment, printed = comments.get(call.end_lineno, ""), output[call.lineno].getvalue()
            assert shows(comment, printed), f"{ast.unparse(call)}  {comment}\nprints {printed}"


def run_shell(code, quoted):
    output = ""
    for line in code.replace("\\\n", " ").splitlines():
        words = shlex.split(line, comments=True)
        if words[:1] == ["qtm"] and words not in TOO_LONG:
            done = CliRunner().invoke(main, words[1:], catch_exceptions=False)
            assert done.exit_code == ("# fails" in line), f"{line}\n{done.output}"
            output += done.output
    printed = [line.split() for line in output.splitlines()]
    for line in quoted.splitlines() if output else ():
        assert line.split() in [*printed, ["..."], []], f"{line}\nis not in\n{output}"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    namespace = {"__name__": "example"}
    for language, code, quoted in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            run_python(code, namespace)
        else:
            run_shell(code, quoted)
    for name, test in namespace.items():
        if name.startswith("test_") and not inspect.signature(test).parameters:
            test()


@pytest.mark.parametrize(
    "code",
    [
        "print(3.7e-8)  # 1e-8",
        "print(0.3497)  # 0.348, the maximum",
        "print(0.3491)  # 0.350",
        "print(-1.5)  # 1.5",
        "print(1.5, 2.5)  # 2.5, 1.5",
        "print(8, 1)  # the fields: 8, 0",
    ],
)
def test_a_wrong_comment_is_caught(code):
    with pytest.raises(AssertionError, match="prints"):
        run_python(code, {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(
        r"\]\((?!https?:)([^)#\s]+\.[a-zA-Z]+|[^)#\s]+/)[)#]", page.read_text("utf-8")
    )
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring_examples_print_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report = io.StringIO()
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for example in doctest.DocTestFinder().find(PUBLIC[name], name, globs={}):
        runner.run(example, out=report.write)
    assert runner.failures == 0, report.getvalue()


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_public_function_documents_its_arguments_and_has_an_example(name):
    text = inspect.getdoc(PUBLIC[name])
    sections = dict(
        re.findall(r"^(\w+)\n-+\n(.*?)(?=^\w+\n-+$|\Z)", text, re.MULTILINE | re.DOTALL)
    )
    # An entry starts at the margin, with one or more names before the colon.
    entries = " ".join(re.findall(r"^\S[^:\n]*", sections.get("Parameters", ""), re.MULTILINE))
    assert set(inspect.signature(PUBLIC[name]).parameters) <= set(re.findall(r"\w+", entries))
    assert ">>>" in sections.get("Examples", "")


def test_the_table_of_the_papers_equations_names_code_and_families_that_exist():
    names = set(re.findall(r"`([\w.-]+)`[ ,]", (ROOT / "docs" / "paper.md").read_text("utf-8")))
    code = {name for name in names if "." in name}
    assert all(pkgutil.resolve_name(name) for name in code)
    assert set() < names - code <= {family.key for family in families()}


def test_verify_lists_its_families_and_runs_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = CliRunner().invoke(main, ["verify", "--list"])
    listed = [line.split(maxsplit=1) for line in done.output.splitlines() if line.startswith(" ")]
    assert listed == [[family.key, family.title] for family in families()]
    assert done.exit_code == 0
    assert not any(tmp_path.iterdir())
