"""Many points as curves. At T > 0 all is analytic in ln β and h, so few need to be solved."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nlie._numerics.interpolation import AMPLIFICATION, FEWEST_POINTS, DenseCurve, Rows
from nlie._numerics.mesh import Real

Columns = dict[str, Real]
"""By the name of a quantity, an array whose first axis runs over the points."""
Piece = tuple[Rows, Mapping[str, ArrayLike], Mapping[str, ArrayLike]]
Allowed = Callable[[str, Rows, Real, Real], ArrayLike]

# Halving brings a million points down to one in 20 rounds. If it goes on for much longer, the
# allowed errors leave no room for interpolation, and the remaining points are solved.
_MOST_ROUNDS = 40
# Nine digits take about one solved point in each such step, and these many more near the ends.
_STEP_IN_LN_T, _FOR_THE_ENDS = 0.12, 12


@dataclass(frozen=True, eq=False)
class Curves:
    """What `along_curves` returns. The first axis of each array runs over the points.

    Attributes
    ----------
    values, errors : dict of str to ndarray
        Each quantity and its absolute error. At a solved point they are what `solve` gave, and
        NaN if it gave none.
    interpolated : ndarray of bool
        Whether a point was interpolated.
    neighbour : ndarray of int
        For an interpolated point, the row of the last solved point before it on its curve. For
        any other, the row that was solved at the same T and h.

    Examples
    --------
    >>> import nlie
    >>> def solve(curves):
    ...     return [(rows, {"f": 2.0 * rows}, {"f": 0.0 * rows}) for rows in curves]
    >>> found = nlie.along_curves([1.0, 2.0], 0.0, solve, lambda *_: 1e-9)
    >>> found.values["f"].tolist(), found.interpolated.tolist()
    ([0.0, 2.0], [False, False])
    """

    values: Columns
    errors: Columns
    interpolated: NDArray[np.bool_]
    neighbour: Rows


def curves(T: Real, h: Real) -> Iterator[tuple[Rows, Real]]:
    """The curves in T or in h, whichever are longer: their rows, and ln β or h, ascending."""
    along_T = np.unique(h).size <= np.unique(T).size
    with np.errstate(divide="ignore"):
        fixed, places = (h, -np.log(T)) if along_T else (T, h)
    order = np.lexsort((-T, places, fixed))
    for rows in np.split(order, np.flatnonzero(fixed[order][1:] != fixed[order][:-1]) + 1):
        if rows.size:
            yield rows, places[rows]


def _is_dense(T: Real, h: Real) -> bool:
    """Whether a curve has about twice the points that must be solved to interpolate it, or more.

    Along T that number is known beforehand, since everything is analytic for |Im ln T| < π/2.
    """
    places = np.unique(np.log(T) if np.ptp(h) == 0 else h)
    if np.ptp(h) > 0 or places.size >= FEWEST_POINTS:
        return places.size >= FEWEST_POINTS
    needed = _FOR_THE_ENDS + np.minimum(np.diff(places) / _STEP_IN_LN_T, 1).sum()
    return bool(places.size >= max(2 * needed, FEWEST_POINTS / 2))


def _store(found: Curves, rows: Rows, *given: Mapping[str, ArrayLike]) -> None:
    for name in given[0]:
        for columns, new in zip((found.values, found.errors), given, strict=True):
            if name not in columns:
                shape = found.neighbour.size, *np.shape(given[0][name])[1:]
                columns[name] = np.full(shape, np.nan)
            columns[name][rows] = new[name]


def _halved(
    found: Curves, solved: NDArray[np.bool_], rows: Rows, places: Real, allowed: Allowed
) -> tuple[Rows, int]:
    """The rows of one dense curve to solve next, and how many of its others need no solving.

    If there are none to solve, the curve is filled in. `DenseCurve` takes the quantities of a
    point side by side, in one row of a table.
    """
    shapes = {name: column.shape[1:] for name, column in found.values.items()}
    ends = np.cumsum([0, *map(math.prod, shapes.values())])

    def table(columns: Iterable[Real], count: int) -> Real:
        flat = (
            each.reshape(count, width) for each, width in zip(columns, np.diff(ends), strict=True)
        )
        return np.hstack([np.empty((count, 0)), *flat])

    def named(table: Real) -> Columns:
        parts = zip(shapes.items(), np.split(table, ends[1:], axis=1), strict=False)
        return {name: part.reshape(len(table), *shape) for (name, shape), part in parts}

    def accepted(at: Rows, values: Real, nearby: Real) -> Real:
        floors = named(AMPLIFICATION * nearby)
        bounds = (
            np.broadcast_to(allowed(name, rows[at], each, floors[name]), each.shape)
            for name, each in named(values).items()
        )
        return table(bounds, at.size)

    curve, known = DenseCurve(places, ends[-1], accepted), np.flatnonzero(solved[rows])
    values, errors = (
        table((each[name][rows[known]] for name in shapes), known.size)
        for each in (found.values, found.errors)
    )
    curve.add(known, values, errors)
    if (wanted := curve.wanted()).size:
        return rows[wanted], max(0, curve.settled - known.size)
    if not shapes:  # Every point so far has failed, which says nothing of the others.
        return rows[~curve.solved], 0
    _store(found, rows, named(curve.values), named(curve.errors))
    found.interpolated[rows] = ~curve.solved
    found.neighbour[rows] = rows[known[np.cumsum(curve.solved) - 1]]
    return rows[:0], 0


def _points(T: ArrayLike, h: ArrayLike) -> tuple[Real, Real]:
    temperatures, fields = np.broadcast_arrays(np.asarray(T, float), np.asarray(h, float))
    if temperatures.ndim != 1:
        raise ValueError(f"T and h must broadcast to one dimension, got shape {fields.shape}")
    if not (np.all(temperatures >= 0) and np.isfinite(fields).all()):
        raise ValueError("T must be zero, positive or infinite, and h must be finite")
    return temperatures, fields


def along_curves(
    T: ArrayLike,
    h: ArrayLike,
    solve: Callable[[list[Rows]], Iterable[Piece]],
    allowed: Allowed,
    *,
    progress: Callable[[int, int], None] | None = None,
) -> Curves:
    """Evaluate smooth functions of T and h at many points, by solving as few as possible.

    The points are grouped into curves along T or along h, whichever takes more values. A curve is
    dense if it has 128 different points or more. Along T, 64 are enough if they lie close together
    in ln T. On a dense curve a few points are solved, and polynomials in ln T or in h give the
    others. Wherever their error is too large, more points are solved, in a further round. Points
    on other curves, and those at zero or infinite T, are all solved in the first round.

    Parameters
    ----------
    T, h : array_like
        The temperatures and fields. They broadcast to one dimension, whose indices are the rows.
    solve : callable
        ``solve(curves)`` is called once in each round. `curves` is a list of arrays of rows, each
        of which follows one curve, by falling T or by rising h. It returns or yields pieces
        ``(rows, values, errors)`` that cover those rows, in any order. `values` and `errors` map
        the name of each quantity to an array whose first axis runs over `rows`. A point that
        failed has an error of NaN, or no quantities. No polynomial reaches across such a point.
    allowed : callable
        ``allowed(name, rows, values, floor)`` returns the largest absolute errors to accept for
        these interpolated values of one quantity. `floor` has the shape of `values`, and is the
        error that the polynomials are likely to inherit from the solved points nearby. To ask for
        less than that may mean that every point is solved.
    progress : callable, optional
        ``progress(done, total)`` is called after each piece. It counts the points that need no
        more work.

    Returns
    -------
    Curves
        The values and errors at all points. The error of an interpolated value covers both the
        polynomial's truncation and what it inherits from the solved points.

    Raises
    ------
    ValueError
        If T is negative, h is not finite, the two do not broadcast to one dimension, or `solve`
        leaves out a row.

    Examples
    --------
    >>> import numpy as np
    >>> import nlie
    >>> T = np.linspace(1, 2, 1000)
    >>> def solve(curves):
    ...     for rows in curves:
    ...         yield rows, {"M": np.tanh(1 / T[rows])}, {"M": np.full(rows.size, 1e-15)}
    >>> found = nlie.along_curves(T, 0, solve, lambda name, rows, values, floor: 1e-10)
    >>> int(found.interpolated.sum())
    975
    >>> bool(np.all(abs(found.values["M"] - np.tanh(1 / T)) <= found.errors["M"]))
    True
    """
    T, h = _points(T, h)
    found = Curves({}, {}, np.zeros(T.size, dtype=bool), np.arange(T.size))
    solved, original = np.zeros(T.size, dtype=bool), np.arange(T.size)
    wanted, dense = [], []
    for rows, places in curves(T, h):
        thermal = (T[rows] > 0) & np.isfinite(T[rows])
        is_new = np.r_[True, (T[rows][1:] != T[rows][:-1]) | (np.diff(h[rows]) != 0)]
        if not (thermal.any() and _is_dense(T[rows[thermal]], h[rows[thermal]])):
            wanted.append(rows)
            continue
        original[rows] = rows[is_new][np.cumsum(is_new) - 1]
        wanted.append(rows[is_new & ~thermal])
        dense.append((rows[is_new & thermal], places[is_new & thermal]))

    shown = 0
    for rounds_left in range(_MOST_ROUNDS, -1, -1):
        unfinished, done = [], 0
        for rows, places in dense:
            more, spared = rows[~solved[rows]], 0
            if rounds_left:
                more, spared = _halved(found, solved, rows, places, allowed)
            if more.size:
                wanted.append(more)
                unfinished.append((rows, places))
                done += spared
        if not (wanted := [rows for rows in wanted if rows.size]):
            break
        done += int(np.sum(solved | found.interpolated))
        for rows, values, errors in solve(list(wanted)):
            _store(found, rows, values, errors)
            solved[rows], done = True, done + len(rows)
            if progress:
                progress(shown := max(shown, done), T.size)
        if not all(solved[rows].all() for rows in wanted):
            raise ValueError("solve must return every row that it is given, if only with NaN")
        wanted, dense = [], unfinished
    if progress and shown < T.size:
        progress(T.size, T.size)
    copies = np.flatnonzero(original != np.arange(T.size))
    for each in (
        *found.values.values(),
        *found.errors.values(),
        found.interpolated,
        found.neighbour,
    ):
        each[copies] = each[original[copies]]
    return found
