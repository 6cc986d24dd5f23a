"""Time and peak memory of one piece of work, in a process of its own."""

from __future__ import annotations

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any

Work = Callable[[], Any]


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    result: Any

    def __str__(self) -> str:
        time = f"{self.seconds:.3g} s" if self.seconds >= 1 else f"{1e3 * self.seconds:.3g} ms"
        return f"{time}, {self.megabytes:.0f} MB"


def _run(prepare: Callable[..., Work], arguments: tuple[Any, ...], repeats: int) -> Measurement:
    work, times = prepare(*arguments), []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    peak = max(
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    return Measurement(min(times), peak / (1e6 if sys.platform == "darwin" else 1e3), result)


def measure(prepare: Callable[..., Work], *arguments: Any, repeats: int = 1) -> Measurement:
    """`prepare(*arguments)` is not timed, and returns the work. The best repeat counts.

    The memory is the peak of the largest process, the interpreter and its imports included.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as process:
        return process.submit(_run, prepare, arguments, repeats).result()


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """As Markdown, each row as soon as it is measured."""
    print(f"\n## {title}\n\n| {' | '.join(header)} |\n|{' --- |' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def require(condition: Any, what: str) -> None:
    """A time means nothing if the answer is wrong."""
    if not condition:
        raise SystemExit(f"benchmark invalid: {what}")
