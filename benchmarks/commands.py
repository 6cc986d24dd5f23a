"""The `qtm` command as work to be timed, start-up and output files included."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import Work


def _qtm(folder: str, *arguments: str) -> None:
    command = [sys.executable, "-m", "crosscheck", *arguments]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


def _thermo(folder: str, points: int, workers: int) -> str:
    """Curves of 100 temperatures, at as many fields as it takes."""
    grid = "-T", "0.2:2:100", "-h", f"0.1:2:{points // 100}"
    _qtm(folder, "thermo", *grid, "--workers", str(workers), "--out", "sweep.csv")
    return (Path(folder) / "sweep.csv").read_text("utf-8")


def sweep(points: int, workers: int) -> Work:
    def work() -> list[str]:
        with tempfile.TemporaryDirectory() as folder:
            lines = _thermo(folder, points, workers).splitlines()
        return [line for line in lines if not line.startswith("#")]

    return work


def comparison(lines: list[str]) -> Work:
    def work() -> None:
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "data.csv").write_text("\n".join(lines), "utf-8")
            _qtm(folder, "compare", "data.csv", "--workers", "2", "--out", "report")

    return work
