import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from crosscheck._compare.inputs import from_files
from crosscheck._compare.options import Options
from crosscheck._models.named import model
from crosscheck._routes.finite.ends import OpenChain
from crosscheck.cli import main


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def estimated_ends(monkeypatch):
    """A long open chain gets its ends from short ones alone, which is quick even when cold."""
    monkeypatch.setattr(OpenChain, "of", lambda model: None)


def save(content, name="data.csv"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


@pytest.fixture
def qtm():
    """Runs a command line. Given `content`, it first saves that as data.csv."""

    def run(line, content=None):
        if content is not None:
            save(content)
        return CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)

    return run


@pytest.fixture
def read():
    """A file's data for the Heisenberg chain, without solving anything."""

    def read(content, columns=None, chain=None, **options):
        return from_files(save(content), columns, Options(chain or model("heisenberg"), **options))

    return read
