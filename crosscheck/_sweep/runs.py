"""Many points, cut into runs of neighbours that any executor can take and a checkpoint keeps."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import ExitStack, closing
from functools import partial

import numpy as np

from crosscheck._core.parallel import completed, is_loss_of_worker
from crosscheck._core.rows import distinct_rows
from crosscheck._models.chain import family
from crosscheck._routes.correlation import with_correlation
from crosscheck._routes.failures import reason_of
from crosscheck._routes.request import Request
from crosscheck._routes.results import Points, Progress, Results, Rows
from crosscheck._routes.routes import solve
from crosscheck._routes.unit_chain import UnitChain
from crosscheck._sweep.checkpoint import open_checkpoint
from crosscheck._sweep.dense import interpolated

# The first few points of a run have no neighbours to start from, and cost several times the rest.
# But a kill loses the runs in progress, and workers need enough of them to share.
_LONGEST_RUN, _LONGEST_SHARED_RUN = 64, 25


def _runs(curves: list[Rows], longest: int) -> Iterator[Rows]:
    for curve in curves:
        if curve.size:
            yield from np.array_split(curve, math.ceil(curve.size / longest))


def _solve_run(request: Request, points: Points, progress: Progress | None = None) -> Results:
    [(model, _, points)] = points.by_model(request.model)
    results = solve(model, points, request.route, progress)
    if request.correlation:
        return with_correlation(model, request.correlation, points, results)
    return results


def _as_results(outcome: Results | Exception, count: int) -> Results:
    """What befalls the workers is a failure of their points. A fault of the code goes up."""
    if isinstance(outcome, Results):
        return outcome
    if isinstance(outcome, CancelledError):
        reason = "the executor cancelled the work, as it does when its scheduler is lost"
        return Results.failed(count, reason)
    if is_loss_of_worker(outcome):
        return Results.failed(count, reason_of(outcome))
    raise outcome


def _distinct(points: Points) -> tuple[Points, Rows]:
    """The different points, sorted by T and then h, and where each given one is among them."""
    table = np.array(list(points.coordinates.values())) + 0.0
    first, places = distinct_rows(table[::-1].T)
    return Points(*table[:, first]), places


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
    points, places = _distinct(points)
    chains, report = list(points.by_model(request.model)), progress or (lambda *_: None)
    family(chains[0][0]).require_parameters()
    work = partial(_solve_run, request)
    longest = _LONGEST_SHARED_RUN if executor else _LONGEST_RUN
    if request.model.sites:
        # One diagonalisation, in this process, serves every point and reports its own progress.
        work = partial(work, progress=report if len(chains) == 1 else None)
        executor, longest = None, len(points)
    elif request.route == "bae" or request.correlation:
        longest = 1  # the roots gain nothing from neighbours
    with open_checkpoint(checkpoint, request, points) as (known, saved, save), ExitStack() as stack:
        results = Results.merged(len(points), [(known, saved)])
        is_saved, done = np.isin(np.arange(len(points)), known), 0

        def solved(among: Rows, curves: list[Rows]) -> Iterator[tuple[Rows, Results]]:
            """The rows that are given and yielded count within `among`."""
            new = ~is_saved[among]
            if (old := np.concatenate([rows[~new[rows]] for rows in curves])).size:
                yield old, results[among[old]]
            runs = list(_runs([rows[new[rows]] for rows in curves], longest))
            pieces = [points[among[run]] for run in runs]
            outcomes = closing(completed(work, pieces, executor, thread_safe=True))
            for index, outcome in stack.enter_context(outcomes):
                save(pieces[index], found := _as_results(outcome, runs[index].size))
                yield runs[index], found

        def advance(count: int, _: int = 0) -> None:
            report(done + count, len(points))

        advance(0)
        # A few points at each of many anisotropies go to the executor together.
        in_one_go = request.model.sites or 1 < len(chains) > len(points) / _LONGEST_SHARED_RUN
        if in_one_go:
            for rows, found in solved(np.arange(len(points)), [rows for _, rows, _ in chains]):
                results.fill(rows, found)
                done += rows.size
                advance(0)
        for model, rows, own in () if in_one_go else chains:
            results.fill(
                rows, interpolated(UnitChain.of(model), own, partial(solved, rows), advance)
            )
            done += rows.size
    names = family(request.model).quantities
    return results.padded(len(request.model.mu), names)[places], known.size
