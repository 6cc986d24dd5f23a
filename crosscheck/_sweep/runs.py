"""Many points, cut into runs of neighbours that any executor can take and a checkpoint keeps."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator
from concurrent.futures import Executor
from contextlib import closing
from functools import partial

import numpy as np

from crosscheck._core.parallel import completed
from crosscheck._routes.correlation import with_correlation
from crosscheck._routes.request import Request
from crosscheck._routes.results import Points, Progress, Results, Rows
from crosscheck._routes.routes import LONGEST_RUN, reason_of, solve
from crosscheck._routes.unit_chain import UnitChain
from crosscheck._sweep.checkpoint import open_checkpoint
from crosscheck._sweep.dense import dense_curves, refine
from nlie._thermal.dense import curves


def _runs(request: Request, points: Points) -> Iterator[Rows]:
    """Long enough to profit from neighbours, short enough that a kill interrupts little."""
    by_roots, K = request.route == "bae" or request.correlation, UnitChain.of(request.model).K
    for curve, _ in curves(points.T, points.h):
        while curve.size:
            T = points.T[curve[0]]
            length = 1 if by_roots else LONGEST_RUN if T >= 0.05 * K else LONGEST_RUN // 2
            run, curve = np.split(curve, [length])
            yield run


def _solve_run(request: Request, points: Points, progress: Progress | None = None) -> Results:
    results = solve(request.model, points, request.route, progress)
    if request.correlation:
        return with_correlation(request.model, request.correlation, points, results)
    return results


def _solved(
    request: Request, points: Points, executor: Executor | None, progress: Progress
) -> Generator[tuple[Rows, Results]]:
    if request.model.sites and len(points):
        # One diagonalisation serves every point, and reports its own progress.
        yield np.arange(len(points)), _solve_run(request, points, progress)
        return
    runs = list(_runs(request, points))
    pieces = [points[run] for run in runs]
    work = completed(partial(_solve_run, request), pieces, executor, thread_safe=True)
    with closing(work):
        for index, outcome in work:
            if isinstance(outcome, Exception):
                outcome = Results.failed(runs[index].size, reason_of(outcome))
            yield runs[index], outcome


def _distinct(points: Points) -> tuple[Points, Rows]:
    """The different points, sorted by T and then h, and where each given one is among them."""
    pairs = np.empty(len(points), dtype=complex)
    pairs.real, pairs.imag = points.T + 0.0, points.h + 0.0
    different, places = np.unique(pairs, return_inverse=True)
    return Points(different.real, different.imag), places


def _rounds(
    request: Request, points: Points, results: Results, solved: np.ndarray
) -> Iterator[tuple[Rows, int]]:
    """The rows to solve next, and how many points need no work, until `results` are complete.

    The caller fills in `results` and `solved`. The rest of each dense curve is filled in here.
    """
    active = [] if request.model.sites else dense_curves(points)
    chain, sparse = UnitChain.of(request.model), ~solved
    for rows, _ in active:
        sparse[rows] = False
    wanted = [np.flatnonzero(sparse)]
    while wanted:
        unfinished, settled = [], 0
        for rows, x in active:
            more, count, between = refine(x, points.T[rows], chain, results[rows], solved[rows])
            if more.size:
                wanted.append(rows[more])
                unfinished.append((rows, x))
                settled += max(0, count - int(solved[rows].sum()))
            elif between:
                results.fill(rows[~solved[rows]], between)
        yield np.concatenate(wanted), settled + int(np.sum(solved | results.interpolated))
        active, wanted = unfinished, [np.empty(0, dtype=np.intp)] if unfinished else []


@np.errstate(under="ignore")  # which the caller may have made an error
def exact_values(
    request: Request,
    points: Points,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> tuple[Results, int]:
    """The results in the order of `points`, and how many different ones the checkpoint had."""
    if executor is not None and not hasattr(executor, "submit"):
        raise ValueError(f"executor must be a concurrent.futures.Executor; got {executor!r}")
    distinct, places = _distinct(points)
    report, total, states = progress or (lambda *_: None), len(distinct), len(request.model.mu)
    with open_checkpoint(checkpoint, request, distinct) as (known, saved, save):
        results = Results.merged(total, [(known, saved)]).padded(states)
        solved, shown = np.isin(np.arange(total), known), 0
        for rows, done in _rounds(request, distinct, results, solved):
            report(shown := max(shown, done), total)
            with closing(_solved(request, distinct[rows], executor, report)) as work:
                for run, found in work:
                    save(distinct[rows[run]], found)
                    results.fill(rows[run], found)
                    solved[rows[run]], done = True, done + run.size
                    report(shown := max(shown, done), total)
    return results.padded(states)[places], known.size
