"""Time and peak memory of one piece of work, in a process of its own."""

from __future__ import annotations

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any

Work = Callable[[], Any]
Rows = Iterator[list[Any]]


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    result: Any

    def __str__(self) -> str:
        time = f"{self.seconds:.3g} s" if self.seconds >= 1 else f"{1e3 * self.seconds:.3g} ms"
        return f"{time}, {self.megabytes:.0f} MB"


def _run(
    prepare: Callable[..., Work], arguments: tuple[Any, ...], repeats: int, wall: bool
) -> Measurement:
    work, times = prepare(*arguments), []
    clock = time.perf_counter if wall else time.process_time
    for _ in range(repeats):
        start = clock()
        result = work()
        times.append(clock() - start)
    peak = max(
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    return Measurement(min(times), peak / (1e6 if sys.platform == "darwin" else 1e3), result)


def measure(
    prepare: Callable[..., Work], *arguments: Any, repeats: int = 1, wall: bool = False
) -> Measurement:
    """`prepare(*arguments)` is not timed, and returns the work. The best repeat counts.

    The time is that of the processor, or of the `wall` clock for work that starts other processes.
    The memory is the peak of the largest process, the interpreter and its imports included.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as process:
        return process.submit(_run, prepare, arguments, repeats, wall).result()


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Mapping[str, Callable[[], Rows]]
    """By the name that selects them on the command line."""

    def run(self, names: Container[str]) -> None:
        """Print as Markdown, each row as soon as it is measured."""
        if chosen := [rows for name, rows in self.rows.items() if name in names]:
            print(f"\n## {self.title}\n\n| {' | '.join(self.header)} |")
            print(f"|{' --- |' * len(self.header)}")
        for rows in chosen:
            for row in rows():
                print(f"| {' | '.join(map(str, row))} |", flush=True)


def require(condition: Any, what: str) -> None:
    """A time means nothing if the answer is wrong."""
    if not condition:
        raise SystemExit(f"benchmark invalid: {what}")
