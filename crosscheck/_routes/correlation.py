"""The correlation length and the wave number of two states, added to a model's other results."""

from __future__ import annotations

import math
import sys
from dataclasses import replace
from fractions import Fraction

import bae
from crosscheck._models.chain import Model, family
from crosscheck._models.quantities import COLD
from crosscheck._routes.failures import FAILURES, Refusal
from crosscheck._routes.results import Point, Points, Results
from crosscheck._routes.routes import failure_of

NAMES = ("correlation_length", "wave_number")
# When cold, the largest Trotter number gives fewer digits.
_DIGITS, _COLD_DIGITS = 10, 6


def _at_point(model: Model, states: tuple[int, int], point: Point) -> Results:
    own = family(model)
    if math.isinf(point.T):  # Λ₁/Λ₀ is negative, and of order β
        found, errors = [0.0, math.pi], [0.0, 0.0]
    elif not point.T:
        raise Refusal("it needs T > 0")
    else:
        # In exact fractions: at the crossover, a rounding of T would show as its square root.
        T, h, K = (Fraction(repr(each)) for each in (*point, abs(own.exchange)))
        pairs = zip(model.mu, model.moments, strict=True)
        mu = [(Fraction(repr(offset)) + h * Fraction(repr(m))) / K for offset, m in pairs]
        options = {key: value for key, value in own.solver_options.items() if value is not None}
        is_cold = COLD * max(1, *map(abs, own.equal_neighbours)) > T / K
        options |= {"digits": _COLD_DIGITS if is_cold else _DIGITS}
        decay = bae.correlation(T / K, mu, states=[each - 1 for each in states], **options)
        found = [float(decay.length), float(decay.wave_number)]
        errors = [decay.errors.length, decay.errors.wave_number]
    bounds = [e + sys.float_info.epsilon * value for value, e in zip(found, errors, strict=True)]
    if own.turned:
        found[1], bounds[1] = math.pi - found[1], bounds[1] + sys.float_info.epsilon * math.pi
    values = {name: [value] for name, value in zip(NAMES, found, strict=True)}
    return Results.of("correlation", values, dict(zip(NAMES, bounds, strict=True)))


def with_correlation(
    model: Model, states: tuple[int, int], points: Points, results: Results
) -> Results:
    """A point without a correlation length has failed, but keeps its other values."""
    results = results.padded(len(model.mu), NAMES)
    for row, point in enumerate(points):
        if results.failures[row]:
            continue
        routes, notes = results.routes[row], results.notes[row]
        try:
            found = _at_point(model, states, point)
            routes += f"+{found.route}"
        except FAILURES as error:
            found = failure_of(model, 1, [error])
            found = replace(found, failures="no correlation length: " + found.failures)
        results.fill([row], found)
        results.routes[row], results.notes[row] = routes, notes
    return results
