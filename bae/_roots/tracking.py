"""Roots followed along a path of Bethe equations, in double precision: predict, then correct.

The danger is a step that lands on another solution, whose residual is just as small. A step is
therefore taken only if it was predicted well.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from bae._errors import ConvergenceError
from bae._roots.anisotropy import sn_one
from bae._roots.equations import Anchor, Equations, Roots, sign_and_log
from bae._roots.newton import Jacobian, LogarithmicForm, spacing
from bae._roots.strings import StringForm, with_deviations

# The largest correction of a predicted root, as a part of the distance to its nearest neighbour:
# another solution is about one such distance away. Steps aim at a third of that, so few are lost.
_GUARD = 0.15
_AIM = 0.05
# On the way the roots only feed the next prediction, whose own error is far larger.
_TOLERANCE = 1e-5
_PREDICTOR_POINTS = 4
# Each correction must halve the last, so this many lead from the guard to about the tolerance.
_MAX_CORRECTIONS = 12
# Near a pole of the equations a step can be tiny while the residual is not.
_MAX_RESIDUAL = 1e-2
# Paths run in logarithms, so a first step changes the roots by about a tenth. The next may be this
# many times longer or shorter: extrapolation is not trusted further.
_FIRST_STEP = 0.1
_STEP_FACTOR = 2.5
# Shapes are of order 1. Beyond these, half the digits of a float are lost.
_FARTHEST = 1e9
_CLOSEST = 1e-9
# The zeros of φ±, and their shifts by the 1 and 2 that the equations can pass on.
_ANCHORS: tuple[Anchor, ...] = ((0, 1), (0, -1), (1, -1), (-1, 1), (1, 1), (-1, -1), (2, -1))

Path = Callable[[float], Equations]


def _form(equations: Equations, roots: Roots) -> LogarithmicForm | StringForm:
    return (StringForm if roots.deviations else LogarithmicForm)(equations, roots)


def polished(equations: Equations, roots: Roots) -> tuple[Roots, Jacobian]:
    """Roots that are already close, to the accuracy of double precision."""
    form = _form(equations, roots)
    x = form.start
    for _ in range(2):
        residual, jacobian = form.linearised(x)
        x = x + jacobian.correction(residual)
        x = x + jacobian.correction(form.residual(x))
    roots = form.roots(x)
    _require_distinct(equations, roots)
    return roots, jacobian


def _require_distinct(equations: Equations, roots: Roots) -> None:
    """Coincident roots, and roots at infinity, solve the equations but give no eigenvalue."""
    # Beside short levels one root stays at a distance of order 1, however tight the rest are.
    ln_units = np.minimum(roots.scales, 0)[:, None] if equations.short_levels else 0
    if not np.all(np.abs(roots.shapes) * np.exp(ln_units) < _FARTHEST):
        raise ConvergenceError("a Bethe root ran away to infinity; try a neighbouring N")
    if spacing(roots.shapes, equations).min() < _CLOSEST:
        raise ConvergenceError("two Bethe roots coincide; try a neighbouring N")


def _sizes(equations: Equations, shapes: NDArray[np.complex128]) -> NDArray[np.float64]:
    """The mean |shape| on each level. Levels are the first axis, and their roots the last."""
    distances = np.abs(shapes)
    if not equations.short_levels:
        return distances.mean(axis=-1)
    # M − 1 roots keep together. The last place is vacant, or holds a root that may be far away.
    short, last = equations.vacant
    distances[short, ..., last] = np.inf if equations.M > 1 else 1
    return np.sort(distances)[..., : max(1, equations.M - 1)].mean(axis=-1)


def normalised(equations: Equations, roots: Roots) -> Roots:
    """The same roots with shapes of order one."""
    size = _sizes(equations, roots.shapes)
    shapes = roots.shapes / size[:, None]
    if equations.short_levels:
        shapes[equations.vacant] = 0
    return replace(roots, scales=roots.scales + np.log(size), shapes=shapes)


def _shifted(equations: Equations, roots: Roots, j: int, anchor: Anchor) -> NDArray[np.complex128]:
    """The shapes of one level, measured from another anchor."""
    sign, log = sign_and_log(*equations.separation(roots.anchors[j], anchor))
    return roots.shapes[j] + sign * np.exp(log - roots.scales[j])


def _best_anchors(equations: Equations, roots: Roots) -> tuple[Anchor, ...]:
    """For each level its anchor, or another that is less than half as far from its roots."""
    table = {
        old: [sign_and_log(*equations.separation(old, new)) for new in _ANCHORS]
        for old in set(roots.anchors)
    }
    sign, log = np.array([table[old] for old in roots.anchors]).transpose(2, 0, 1)
    # An anchor more than e^100 scales away only has to stay finite.
    shifts = sign * np.exp(np.minimum(log - roots.scales[:, None], 100))
    sizes = _sizes(equations, roots.shapes[:, None, :] + shifts[..., None])
    return tuple(
        _ANCHORS[size.argmin()] if size.min() < 0.5 else old
        for old, size in zip(roots.anchors, sizes, strict=True)
    )


def _anchored(equations: Equations, roots: Roots, anchors: tuple[Anchor, ...]) -> Roots:
    shapes = np.array([_shifted(equations, roots, j, anchor) for j, anchor in enumerate(anchors)])
    return normalised(equations, replace(roots, anchors=anchors, shapes=shapes))


def _predicted(history: list[tuple[float, Roots]], t: float) -> Roots:
    """An exponential for each level times the polynomial through the last points of the path."""
    now, last = history[-1]
    if len(history) == 1:
        return last
    # The bounds are the rates of true scaling. A lone root that crosses its anchor exceeds them.
    before, earlier = history[-2]
    rate = np.clip((last.scales - earlier.scales) / (now - before), -len(last.scales) - 1, 1.5)
    shapes, deviations = np.zeros_like(last.shapes), dict.fromkeys(last.deviations, 0j)
    for s, roots in history:
        weight = math.prod((t - r) / (s - r) for r, _ in history if r != s)
        sizes = np.exp(roots.scales - last.scales + rate * (now - s))
        shapes += weight * sizes[:, None] * roots.shapes
        for deviation in deviations:
            deviations[deviation] += weight * roots.deviations[deviation]
    return Roots(last.anchors, last.scales + rate * (t - now), shapes, deviations)


def corrected(equations: Equations, guess: Roots) -> tuple[Roots | None, float]:
    """The solution next to `guess`, if the guard allows it, and how far off the guess was."""
    form = _form(equations, guess)
    x, previous = form.start, math.inf
    residual, jacobian = form.linearised(x)
    for _ in range(_MAX_CORRECTIONS):
        step = jacobian.correction(residual)
        x = x + step
        size = float(np.max(np.abs(step) / form.spacing))
        miss = float(np.max(np.abs(x - form.start) / form.spacing))
        if not (miss < _GUARD and size < 0.5 * previous):
            break
        if size < _TOLERANCE and np.abs(residual).max() < _MAX_RESIDUAL:
            return normalised(equations, form.roots(x)), miss
        residual, previous = form.residual(x), size
    return None, miss


def track(
    path: Path, length: float, roots: Roots, max_steps: int, longest: float = math.inf
) -> tuple[Roots, int]:
    """The roots at the end of the path, and the number of steps tried. None exceeds `longest`."""
    history, t, step, steps = [(0.0, roots)], 0.0, _FIRST_STEP, 0
    while t < length:
        if steps >= max_steps:
            raise ConvergenceError("the continuation in β ran out of steps; raise max_steps")
        if step < 1e-10 * max(1, t):
            NT = sn_one(path(t).cos_gamma) / path(t).a
            raise ConvergenceError(
                f"the Bethe roots could not be followed past N*T = {float(NT):.6g}; try a larger N"
            )
        steps, step = steps + 1, min(step, longest)
        # A step is stretched by up to a tenth, so that no sliver is left at the end.
        ahead = length if t + 1.1 * step >= length else t + step
        equations = path(ahead)
        found, miss = corrected(equations, _predicted(history, ahead))
        if found is None:
            step, history = (ahead - t) / _STEP_FACTOR, _with_strings(path, history)
            continue
        # A prediction from n points misses by step^n.
        step = (ahead - t) * min(_STEP_FACTOR, (_AIM / (miss + 1e-12)) ** (1 / len(history)))
        t = ahead
        history = [*history[1 - _PREDICTOR_POINTS :], (t, found)]
        anchors = _best_anchors(equations, found)
        if anchors != found.anchors:
            history = [(s, _anchored(path(s), old, anchors)) for s, old in history]
        if found.deviations:
            history = _with_strings(path, history)
    return history[-1][1], steps


def _with_strings(path: Path, history: list[tuple[float, Roots]]) -> list[tuple[float, Roots]]:
    points = with_deviations([(path(t), roots) for t, roots in history])
    return [(t, roots) for (t, _), roots in zip(history, points, strict=True)]
