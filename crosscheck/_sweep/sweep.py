"""`sweep`: the exact thermodynamics of a model at many points."""

from __future__ import annotations

import os
from concurrent.futures import Executor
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
    rows = texts != ""
    return tuple(kind(*point, text) for point, text in zip(points[rows], texts[rows], strict=True))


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
) -> Sweep:
    """The exact thermodynamics of `model` at T and h, which broadcast. T may be 0 or infinite.

    `route`, "nlie" or "bae", insists on one solver. `correlation`, two states counted from 1, adds
    their `correlation_length` and `wave_number`.

    The work runs on `executor`, any `concurrent.futures.Executor`. Points are saved to the file
    `checkpoint` as they finish, and the same call resumes from it. `progress(done, total)` counts
    distinct points, or the work of diagonalising a finite chain. A point that fails is listed in
    `failures` and does not stop the others, but ValueError is raised if all are out of range.
    """
    request = Request(as_model(model), route, correlation)
    temperatures, fields = broadcast_points(T, h)
    points = Points(temperatures.ravel(), fields.ravel())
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
    )
