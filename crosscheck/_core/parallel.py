"""Independent pieces of work, on local processes, a Dask cluster or any other executor."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from crosscheck._core.cluster import ClusterLost, open_cluster

Item = TypeVar("Item")
Result = TypeVar("Result")

MAX_WORKERS = 256

_THREAD_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
# mpmath keeps its precision per process, so two threads that set it would spoil each other's.
_PRECISION = threading.RLock()


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    if "numpy" in sys.modules:  # the main script loaded BLAS before the variables were set
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """A parent that is killed cannot dismiss its workers, which would wait for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Processes started in here inherit the mask, so Ctrl-C cannot catch them while they load."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


class _LocalProcesses(Executor):
    """A process pool that starts afresh when one of its workers has been killed."""

    def __init__(self, workers: int) -> None:
        # Forking beside the progress bar's thread can deadlock. Spawned workers load the solver
        # side by side, in the time that a serial run needs to load it once.
        context = multiprocessing.get_context("spawn")
        self._new_pool = partial(ProcessPoolExecutor, workers, context, _prepare_worker)
        self._pool = self._new_pool()

    def submit(self, function: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future:
        with _interrupts_held():
            try:
                return self._pool.submit(function, *args, **kwargs)
            except BrokenExecutor:
                self.shutdown()
                self._pool = self._new_pool()
                return self._pool.submit(function, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """Stop at once: nobody will read the results that are still under way."""
        # The public `kill_workers` needs Python 3.14.
        for process in list((self._pool._processes or {}).values()):
            process.kill()
        self._pool.shutdown(wait, cancel_futures=cancel_futures)


@contextmanager
def open_executor(workers: int | None, scheduler: str | None) -> Iterator[Executor | None]:
    """The executor that `--workers` and `--scheduler` ask for; None means this process."""
    workers = 1 if workers is None else workers
    if not 1 <= workers <= MAX_WORKERS:
        raise ValueError(f"--workers must be from 1 to {MAX_WORKERS}; got {workers}")
    if scheduler is not None and workers > 1:
        raise ValueError("give --workers or --scheduler, not both: a cluster has its own workers")
    if scheduler is not None:
        with open_cluster(scheduler) as cluster:
            yield cluster
    elif workers > 1:
        with _LocalProcesses(workers) as processes:
            yield processes
    else:
        yield None


def is_loss_of_worker(outcome: Any) -> bool:
    """Whether a piece of work killed its worker or filled its memory. Dask may not be installed."""
    by_dask = type(outcome).__name__ == "KilledWorker"
    return by_dask or isinstance(outcome, BrokenExecutor | MemoryError)


def _alone_in_process(function: Callable[[Item], Result], item: Item) -> Result:
    with _PRECISION:
        return function(item)


def _attempt(
    function: Callable[[Item], Result], items: dict[int, Item], executor: Executor
) -> Generator[tuple[int, Result | Exception]]:
    futures: dict[Future, int] = {}
    lost = None
    try:
        for index, item in items.items():
            try:
                futures[executor.submit(function, item)] = index
            except BrokenExecutor as error:
                yield index, error
        for future in as_completed(list(futures)):
            try:
                outcome = future.result()
            except ClusterLost as error:
                lost = error  # raised last, so that no finished result is dropped
                continue
            except Exception as error:
                outcome = error
            yield futures.pop(future), outcome
        if lost:
            raise lost
    finally:
        # Left early. The local pool drops its own queue, and trips over cancelled futures.
        if not isinstance(executor, _LocalProcesses):
            for future in futures:
                future.cancel()


def completed(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    executor: Executor | None,
    *,
    thread_safe: bool = False,
) -> Generator[tuple[int, Result | Exception]]:
    """Each item's index with `function(item)`, or with what it raised, as they finish.

    Work lost with a killed worker is run again. Unless `thread_safe`, the threads of one process
    take turns. The loss of a cluster ends the work with ClusterLost.
    """
    if executor is None:
        for index, item in enumerate(items):
            try:
                outcome: Result | Exception = function(item)
            except Exception as error:
                outcome = error
            yield index, outcome
        return
    task = function if thread_safe else partial(_alone_in_process, function)
    waiting = dict(enumerate(items))
    while waiting:
        for index, outcome in _attempt(task, dict(waiting), executor):
            if not isinstance(outcome, BrokenExecutor):
                del waiting[index]
                yield index, outcome
        if waiting:
            # The oldest item may be what killed its worker. Run alone, it gets a final verdict,
            # so that every round makes progress and no other item takes the blame.
            oldest = next(iter(waiting))
            alone = {oldest: waiting.pop(oldest)}
            [(_, outcome)] = _attempt(task, alone, executor)
            if isinstance(outcome, BrokenExecutor):  # once could be chance
                [(_, outcome)] = _attempt(task, alone, executor)
            yield oldest, outcome
