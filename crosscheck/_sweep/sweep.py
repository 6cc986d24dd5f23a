"""`sweep`: the exact thermodynamics of a model at many points."""

from __future__ import annotations

import os
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crosscheck._models.chain import Model
from crosscheck._models.named import as_model
from crosscheck._routes.request import Request, broadcast_points
from crosscheck._routes.results import Columns, Points, Progress
from crosscheck._sweep.record import Failure, Note, Quantities, Sweep
from crosscheck._sweep.runs import exact_values


def _remarks(kind: Any, points: Points, texts: Any) -> tuple[Any, ...]:
    places = points[texts != ""].places()
    pairs = zip(places, texts[texts != ""], strict=True)
    return tuple(kind(at["T"], at["h"], text, at.get("delta")) for at, text in pairs)


def sweep(
    T: ArrayLike,
    h: ArrayLike = 0.0,
    model: Model | str | None = None,
    *,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    route: str | None = None,
    correlation: tuple[int, int] | None = None,
    delta: ArrayLike | None = None,
) -> Sweep:
    """The exact thermodynamics of a model at many points.

    Parameters
    ----------
    T, h
        The temperatures and the fields, in the unit of J. They broadcast. T may be 0 or infinite.
    model
        A name, or the result of `crosscheck.model`.
    executor
        Any `concurrent.futures.Executor`, to do the work on.
    checkpoint
        A file to which points are saved as they finish. The same call resumes from it.
    progress
        Is called as `progress(done, total)`. It counts distinct points, or the work of
        diagonalising a finite chain.
    route
        "nlie" or "bae", to insist on one solver.
    correlation
        Two states, counted from 1. It adds their `correlation_length` and `wave_number`.
    delta
        For "xxz", anisotropies that broadcast with T and h, in place of the model's own.

    Returns
    -------
    Sweep
        Each quantity per site, with a bound on its absolute error in `errors`. A point that is out
        of range or does not converge is listed in `failures`, and does not stop the others.

    Raises
    ------
    ValueError
        For bad input, or if every point is out of range.

    Examples
    --------
    >>> import crosscheck
    >>> crosscheck.sweep(0, [0, 3], "heisenberg").energy.round(8).tolist()
    [-0.44314718, -1.25]
    """
    chain = as_model(model) if delta is None else replace(as_model(model), delta=None)
    request = Request(chain, route, correlation)
    temperatures, fields, *deltas = broadcast_points(
        T, h, **({} if delta is None else {"delta": delta})
    )
    points = Points(*(each.ravel() for each in (temperatures, fields, *deltas)))
    results, resumed = exact_values(request, points, executor, checkpoint, progress)
    if results.refused.all():
        raise ValueError(results.failures[0])

    def shaped(columns: Columns) -> dict[str, Any]:
        return {name: c.reshape(fields.shape + c.shape[1:]) for name, c in columns.items()}

    finite_size = {name: np.zeros(c.shape) for name, c in results.values.items()}
    finite_size |= results.finite_size_errors
    return Sweep(
        **shaped(results.values),
        T=temperatures,
        h=fields,
        errors=Quantities(**shaped(results.total_errors())),
        failures=_remarks(Failure, points, results.failures),
        model=request.model,
        route=results.route,
        resumed=resumed,
        routes=results.routes.reshape(fields.shape),
        notes=_remarks(Note, points, results.notes),
        finite_size_errors=Quantities(**shaped(finite_size))
        if results.finite_size_errors
        else None,
        correlation=request.correlation,
        interpolated=int(results.interpolated.sum()),
        delta=deltas[0] if deltas else None,
    )
