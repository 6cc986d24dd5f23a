"""Rules of the layout that import-linter cannot state."""

import ast
from collections import Counter
from pathlib import Path

import pytest

from crosscheck._models.named import MODELS

ROOT = Path(__file__).parent.parent
NAMES = {*MODELS, "XXZ"} - {"ladder"}  # which is also the name of a lattice in users' files


def nodes(path, kind):
    return [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, kind)]


@pytest.mark.parametrize("package", ["bae", "nlie", "crosscheck"])
def test_two_classes_do_not_share_a_name(package):
    files = (ROOT / package).rglob("*.py")
    names = Counter(node.name for path in files for node in nodes(path, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def asks_for_a_name(path):
    return [
        f"{path.name}:{comparison.lineno}"
        for comparison in nodes(path, ast.Compare)
        for node in ast.walk(comparison)
        if (isinstance(node, ast.Constant) and node.value in NAMES)
        or (isinstance(node, ast.Attribute) and ast.unparse(node).endswith("model.name"))
    ]


def test_only_the_models_and_the_checks_ask_for_the_name_of_a_model():
    files = (ROOT / "crosscheck").rglob("*.py")
    others = [path for path in files if not {"_models", "families"} & set(path.parts)]
    assert [place for path in others for place in asks_for_a_name(path)] == []
    assert asks_for_a_name(ROOT / "crosscheck/_models/chain.py")
