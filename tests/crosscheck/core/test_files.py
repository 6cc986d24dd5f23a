"""Files, their locks, and text that comes from them or goes to a legacy terminal."""

import csv
import os
import stat
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest
from click.testing import CliRunner

import crosscheck
from crosscheck._core.claim import claimed
from crosscheck._core.files import require_writable, write_whole
from crosscheck._core.text import csv_cell, csv_comment, printable
from crosscheck._sweep.formats import csv_preamble, stated_model
from crosscheck.cli import main


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_rewriting_a_file_keeps_its_permissions(tmp_path, mode):
    path = tmp_path / "result.csv"
    path.write_text("old")
    path.chmod(mode)
    write_whole(path, "new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", mode)


def test_a_folder_that_refuses_is_asked_once(tmp_path, monkeypatch):
    attempts = []

    def refuse(*arguments, **_):
        attempts.append(arguments)
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(os, "open", refuse)
    with pytest.raises(ValueError, match="Permission denied"):
        require_writable(tmp_path)
    assert len(attempts) == 1


def test_a_claim_has_one_holder_at_a_time_and_leaves_no_file(tmp_path):
    inside, counts = set(), []

    def contend(_):
        for _ in range(100):
            with suppress(ValueError), claimed(tmp_path / "saved"):
                inside.add(threading.get_ident())
                os.listdir(tmp_path)  # lets the others run
                counts.append(len(inside))
                inside.remove(threading.get_ident())

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(contend, range(4)))
    assert set(counts) == {1} and not any(tmp_path.iterdir())


def test_a_claim_follows_links_and_spares_a_file_with_the_name_of_its_lock(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "saved")
    with (
        pytest.raises(ValueError, match="another run"),
        claimed(tmp_path / "saved"),
        claimed(tmp_path / "link"),
    ):
        pass
    (tmp_path / "uv.lock").write_text("mine")
    with pytest.raises(ValueError, match="in the way"), claimed(tmp_path / "uv"):
        pass
    assert (tmp_path / "uv.lock").read_text() == "mine"


def test_text_from_a_file_commands_neither_a_terminal_nor_a_spreadsheet():
    assert printable("χ\x1b[2J\n\x9b\u202e ok") == r"χ\x1b[2J \x9b\u202e ok"
    assert [csv_cell(each) for each in ("=1+1", "\t@a", "a=b")] == ["'=1+1", "'@a", "a=b"]
    assert csv_comment("# m = (1, -0.5, -1e-05); k") == "# m = (1, -0.5, -1e-05); k"

    text = '\x1b]0;title\x07,=1+1; -2+3,"@SUM(A1)'
    lines = Path(__file__).parents[2].joinpath("formats/thermo.csv").read_text("utf-8").splitlines()
    model = stated_model([*lines, f"# description: {text}", f"# model: {text}"])
    assert model.description.isprintable() and model.name.isprintable()
    preamble = csv_preamble("any", model, "nlie").splitlines()
    for delimiter in ",;":
        cells = [cell for row in csv.reader(preamble[2:4], delimiter=delimiter) for cell in row]
        assert not any(cell.strip().startswith(("=", "+", "-", "@")) for cell in cells)


@pytest.mark.parametrize("charset", ["cp1252", "ascii"])
@pytest.mark.parametrize("command", ["", *main.list_commands(None)])
def test_every_help_survives_a_legacy_code_page(command, charset):
    result = CliRunner(charset=charset).invoke(main, f"{command} --help", catch_exceptions=False)
    assert result.exit_code == 0 and "Usage" in result.stdout and "\\u" not in result.stdout


def test_greek_is_spelt_out_where_the_code_page_has_none():
    runner = CliRunner(charset="cp1252")
    assert (
        "H = J Sum_j P_{j,j+1} - Sum_j Sum_alpha (mu_alpha"
        in runner.invoke(main, "thermo -T inf").stdout
    )
    assert "Sum S" in runner.invoke(main, "thermo -T 1 --model haldane").stderr
    assert (
        crosscheck.model().hamiltonian.encode()
        in runner.invoke(main, "thermo -T inf --csv").stdout_bytes
    )
