"""Checkpoints on the file systems of clusters, where `flock` is missing."""

import errno
import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from crosscheck._core import claim
from crosscheck.cli import main

fcntl = pytest.importorskip("fcntl")
COMMAND = "thermo --model spin-1/2 -T 1:2:20"
DIE_HOLDING = """
import os
from crosscheck._core import claim
claim._has_flock, claim._LEASE_SECONDS = lambda path: False, 0.5
with claim.claimed("saved"):
    os._exit(9)
"""


def fail_with(number):
    def flock(*_):
        raise OSError(number, os.strerror(number))

    return flock


@pytest.fixture(params=[errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP], ids=errno.errorcode.get)
def no_flock(request, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(fcntl, "flock", fail_with(request.param))
    monkeypatch.setattr(claim, "_LEASE_SECONDS", 0.5)


def test_a_sweep_runs_and_leaves_nothing_behind(no_flock):
    assert CliRunner().invoke(main, COMMAND).exit_code == 0
    assert not list(Path().iterdir())


@pytest.mark.parametrize("no_flock", [errno.ENOSYS], indirect=True)
def test_a_killed_run_resumes_here_or_on_another_machine(no_flock):
    line = f"{COMMAND} --checkpoint saved"
    assert CliRunner().invoke(main, line).exit_code == 0
    assert subprocess.run([sys.executable, "-c", DIE_HOLDING], check=False).returncode == 9
    marker = Path("saved.qtm-lease")
    left = marker.read_text()
    assert socket.gethostname() in left
    Path("saved.lock").write_text("1234\nnode07\n")  # as version 0.1.0 left it
    for host in (socket.gethostname(), "node07"):
        marker.write_text(left.replace(socket.gethostname(), host))
        assert "Resumed with 20" in CliRunner().invoke(main, line).stderr
        assert not marker.exists()


def test_a_living_run_keeps_its_checkpoint(no_flock):
    with claim.claimed("saved"):
        refused = CliRunner().invoke(main, f"{COMMAND} --checkpoint saved")
    assert refused.exit_code == 2 and "another run" in refused.stderr


def test_another_fault_of_the_lock_is_reported(monkeypatch, tmp_path):
    monkeypatch.setattr(fcntl, "flock", fail_with(errno.EIO))
    with pytest.raises(OSError, match="Input/output"), claim.claimed(tmp_path / "saved"):
        pass
