"""The thermodynamic quantities at one T and h, refined until their errors are small enough."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nlie._numerics.mesh import Real
from nlie._system import System
from nlie._thermal import ripple
from nlie._thermal.averages import Averages, averages
from nlie._thermal.chain import Chain
from nlie._thermal.equations import Equations
from nlie._thermal.estimates import States, from_two_levels, within_bounds
from nlie._thermal.level import Level, agree_on_the_seas, not_converged
from nlie._thermal.neighbours import Forecast, Unknowns
from nlie._thermal.quantities import ALL_QUANTITIES, Estimate, Estimates
from nlie._thermal.refinement import iteration_goal, levels
from nlie._thermal.relaxation import Goals
from nlie._thermal.response import Response, respond, scouted_fields
from nlie._thermal.tolerance import WARM, WARM_TOL, allowed_error

# A relative rounding ε of μ or of the kernel moves ln b by ε·β. That shows in S, C and χ at a
# critical field, and where some μ coincide. Below this T, times |Δ| if that is above one, the
# default tolerance gives way to it, up to this factor.
_ROUNDING_SHOWS, _MOST_SHORTFALL = 1e-6, 1e4

# Above this T few panels are halved, and the errors would lie just at the default tolerance. The
# next higher order costs less than a third level, and leaves a caller room to interpolate.
_UNHALVED = 0.18
# From this T on, the residual leads the error of f. Above T = 10 `relaxed` allows for it.
_F_SHOWS = 0.4


@dataclass(frozen=True, eq=False)
class Solved:
    estimates: Estimates
    unknowns: Unknowns

    def of_point(self, index: int) -> Solved:
        """Of a batch."""
        own = {
            name: Estimate(*(each[..., index] for each in pair))
            for name, pair in self.estimates.items()
        }
        return Solved(own, self.unknowns.of_point(index))


def _iteration_goals(tol: float, T: float) -> Goals:
    """The residuals on the first three levels, for results good to `tol`.

    The error budget of `averages` is about 25 residuals. At a loose tol the first mesh has accuracy
    to spare, which its iteration may use up. A third level is needed only where the budget was
    not met, so it gets about two digits more. The error of f holds T times the second residual.
    """
    if tol > 1e-8:
        return tol, tol / 8, tol / 500
    return tol / 25, tol / 25 * min(1.0, _F_SHOWS / min(T, 10)), tol / 2000


def _starting_fields(
    level: Level, before: Response | None, forecast: Forecast | None
) -> Real | None:
    if before is None:
        return forecast.first_level(level.mesh, np.s_[1:]) if forecast else scouted_fields(level)
    fields = before.level.mesh.transfer(before.fields, level.mesh)
    if forecast and forecast.increment:
        return fields + forecast.increment(level.mesh)[1:]
    return fields


class Point:
    """One T and h, or a batch. The states are in the order of their nesting, and μ is measured
    from the highest, which is `top`.
    """

    def __init__(
        self, T: float, h: float, moments: tuple[float, ...], mu: tuple[float, ...], chain: Chain
    ) -> None:
        # Exactly, since a cold point feels the rounding of a large common offset.
        exact = [Fraction(m) + Fraction(h) * Fraction(g) for m, g in zip(mu, moments, strict=True)]
        top = max(exact)
        shifted = [float(value - top) for value in exact]
        self.T, self.top, order = T, float(top), list(chain.nesting(shifted))
        self.mu = tuple(shifted[state] for state in order)
        nested, diagonal = (np.array(each)[order] for each in (moments, chain.diagonal))
        self.states = States(order, nested, max(moments) - min(moments), diagonal)
        # In a cold field the paper's mesh must follow every Fermi edge, and the other need not.
        cold_field = T < WARM and any(shifted)
        self.chain = replace(chain, systems=chain.systems[::-1]) if cold_field else chain

    @staticmethod
    def together(points: Sequence[Point]) -> Point:
        """A batch, whose T, μ and `top` are arrays. Its points must be nested alike."""
        batch = copy(points[0])
        for name in ("T", "mu", "top"):
            setattr(batch, name, np.array([getattr(each, name) for each in points]))
        return batch

    def resolution(self, tol: float | None, margin: float) -> float:
        """The accuracy of ln Λ to aim at. The derivatives lag it by a digit or so."""
        resolution = min(tol or WARM_TOL, 1e-5) / (10 * margin)
        if tol is None and np.min(self.T) >= _UNHALVED:
            return min(resolution, WARM_TOL / 15)
        return resolution

    def _averages(
        self, equations: Equations, tol: float, forecast: Forecast | None
    ) -> Iterator[tuple[Response, Averages]]:
        moments = (self.states.moments - self.states.moments[0]) / (self.states.moment_span or 1)
        goals = field_goals = _iteration_goals(tol, float(np.max(self.T)))
        if is_ripple := ripple.is_harmless(equations.system):
            goals, field_goals = ripple.goals(goals[1], goals[2])
        if forecast and forecast.system is not equations.system:
            forecast = None
        response: Response | None = None
        for count, level in enumerate(levels(equations, tol, goals, forecast=forecast)):
            fields = _starting_fields(level, response, forecast if count < 2 else None)
            before, response = response, respond(level, iteration_goal(field_goals, count), fields)
            if is_ripple and before and count == 1:
                response = ripple.as_felt(before, response)
            yield response, averages(response, moments, with_errors=count > 0)

    def _estimates(self, coarse: Averages, fine: Averages) -> Estimates:
        return from_two_levels(self.states, self.top, coarse, fine)

    def _shortfall(self, estimates: Estimates, tol: float | None) -> Any:
        """The largest error of each point, in units of what is allowed."""
        shortfalls = []
        for name, (value, error) in estimates.items():
            if ALL_QUANTITIES[name].held_to_tol:
                most = allowed_error(name, value, self.T, self.states.moment_span, tol)
                shortfalls.append(np.reshape(error / most, (-1, *np.shape(self.T))))
        return np.concatenate(shortfalls).max(axis=0)

    def _refined(
        self, equations: Equations, tol: float | None, start: Forecast | None, margin: float
    ) -> Solved:
        rounding_shows = _ROUNDING_SHOWS * max(1.0, abs(self.states.diagonal[0])) > self.T
        most = _MOST_SHORTFALL if tol is None and rounding_shows else 1
        tried: list[tuple[float, Estimates]] = []
        for (first, coarse), (second, fine) in pairwise(
            self._averages(equations, self.resolution(tol, margin), start)
        ):
            if not tried:
                unknowns = Unknowns.of(first, second)
            estimates = self._estimates(coarse, fine)
            agreed = agree_on_the_seas(coarse.level, fine.level)
            tried.append((self._shortfall(estimates, tol) if agreed else math.inf, estimates))
            # Once a level gains less than this, rounding has taken over.
            stalled = len(tried) > 1 and not tried[-1][0] < 0.7 * tried[-2][0]
            if tried[-1][0] <= (most if stalled else 1 / margin) or (stalled and len(tried) > 3):
                break
        shortfall, estimates = min(tried, key=lambda each: each[0])
        if not shortfall <= most:
            cause = f"give derivatives whose error is {shortfall:.2g} times the tolerance"
            raise not_converged(equations, cause, "raise tol or T" if self.T < 1 else "raise tol")
        return Solved(within_bounds(equations, estimates), unknowns)

    def solved(
        self, tol: float | None, start: Forecast | None, least_depth: int, margin: float
    ) -> Solved:
        return self.chain.solved(
            lambda equations: self._refined(equations, tol, start, margin),
            self.T,
            self.mu,
            least_depth=least_depth,
        )

    def on_two_levels(
        self, system: System, tol: float | None, start: Forecast | None, margin: float
    ) -> tuple[Solved, NDArray[np.bool_]]:
        """For a batch. Also which of its points need no further level."""
        equations = Equations(system, self.T, self.mu)
        two = islice(self._averages(equations, self.resolution(tol, margin), start), 2)
        (first, coarse), (second, fine) = two
        estimates = self._estimates(coarse, fine)
        solved = Solved(within_bounds(equations, estimates), Unknowns.of(first, second))
        return solved, self._shortfall(estimates, tol) <= 1 / margin
