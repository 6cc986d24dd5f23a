"""The table of routes, and which of them gives the exact values of a model at a point.

A route is a function (model, points, context) → results, in the model's own units. If it has no
value for a point, it raises one of `failures.FAILURES`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pkgutil import resolve_name
from typing import Any

import numpy as np

from crosscheck._models.chain import Model, family
from crosscheck._routes.failures import FAILURES, REFUSALS, reason_of
from crosscheck._routes.results import Context, Points, Progress, Results

SOLVERS = ("nlie", "bae")
# Of more points, too few are likely to fail for each to be worth a call of its own.
_FEW = 16

ROUTES = {
    "nlie": "nonlinear integral equations",
    "bae": "Bethe roots, extrapolated to infinite Trotter number",
    "ground": "integral equations of the ground state",
    "hot": "closed form at infinite temperature",
    "finite": "exact diagonalisation",
    "finite-size": "the infinite chain, with the finite-size correction that short chains imply",
    "lowest-level": "the lowest level, from the Bethe roots of the chain itself",
    "ends": "the exact share of an open chain's ends, from Bethe roots",
    "correlation": "ξ and k from the Bethe roots of the next eigenvalue",
}
"""What results call their routes."""


@dataclass(frozen=True)
class _Route:
    serves: Callable[[Model, Points], Any]
    function: str
    """Imported on first use, from this package."""
    by_solvers: bool = False
    """It is tried with each solver in turn, unless the user has chosen one."""
    all_at_once: bool = False
    """One piece of work serves all points, so they stand or fall together."""


def _fixed(model: Model, points: Points) -> bool:
    return model.filling is not None or model.densities is not None


# A point takes the first route that serves it.
_TABLE = (
    _Route(lambda model, _: model.sites is not None, "finite:solve", all_at_once=True),
    _Route(lambda _, points: points.T == 0, "ensembles:at_zero_temperature"),
    _Route(lambda _, points: np.isinf(points.T), "thermal:at_infinite_temperature"),
    _Route(_fixed, "ensembles:at_fixed_populations", by_solvers=True),
    _Route(lambda *_: True, "thermal:by_solver", by_solvers=True),
)


def described(route: str) -> str:
    """A result's `route`, such as "bae+nlie", in words."""
    if not set(names := route.split("+") if route else []) <= set(ROUTES):
        raise ValueError(f"unknown route {route!r}")
    return "; ".join(ROUTES[name] for name in names) or "none"


def failure_of(model: Model, count: int, errors: Sequence[Exception]) -> Results:
    reason = "; and ".join(dict.fromkeys(map(reason_of, errors)))
    refused = all(isinstance(error, REFUSALS) for error in errors)
    if refused and model.sites is None and (K := abs(family(model).exchange)) != 1:
        reason += f" (T, h and mu in units of the coefficient of P, {K:g})"
    return Results.failed(count, reason, refused=refused)


def _vetted(results: Results) -> Results:
    """A number that is not finite is a failure, unless the route says what it means."""
    unsound = np.zeros(len(results), dtype=bool)
    for name, error in results.errors.items():
        unsound |= ~np.isfinite(results.values[name] + error).reshape(len(results), -1).all(axis=1)
    unsound &= (results.notes == "") & (results.failures == "")
    if not unsound.any():
        return results
    failed = Results.failed(unsound.sum(), "the solver returned a number that is not finite")
    return Results.merged(len(results), [(~unsound, results[~unsound]), (unsound, failed)])


def _follow(
    route: _Route, model: Model, points: Points, solver: str | None, progress: Progress
) -> Results:
    """Points that fail are singled out, so that they do not take the others along."""
    function, errors = resolve_name(f"{__package__}.{route.function}"), []
    for each in SOLVERS if route.by_solvers and not solver else [solver]:
        try:
            context = Context(each, progress, partial(solve, solver=solver))
            return _vetted(function(model, points, context))
        except FAILURES as error:
            errors.append(error)
        if len(points) > 1 and not route.all_at_once:
            # Halving meets each failure many times, which is cheap only for a refusal.
            is_quick = isinstance(errors[0], REFUSALS) or len(points) > _FEW
            pieces = np.array_split(np.arange(len(points)), 2 if is_quick else len(points))
            parts = [
                (rows, _follow(route, model, points[rows], solver, progress)) for rows in pieces
            ]
            return Results.merged(len(points), parts)
    return failure_of(model, len(points), errors)


def solve(
    model: Model, points: Points, solver: str | None = None, progress: Progress | None = None
) -> Results:
    """The results at `points`, in this process. Failures are recorded, not raised."""
    parts, left = [], np.ones(len(points), dtype=bool)
    # The caller's own settings of numpy must not turn a harmless underflow into a failure.
    with np.errstate(divide="warn", over="warn", under="ignore", invalid="warn"):
        for route in _TABLE:
            if (rows := left & route.serves(model, points)).any():
                found = _follow(route, model, points[rows], solver, progress or (lambda *_: None))
                parts.append((rows, found))
                left &= ~rows
    return Results.merged(len(points), parts).padded(len(model.mu), family(model).quantities)
