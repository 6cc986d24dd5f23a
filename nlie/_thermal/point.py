"""The thermodynamic quantities at one T and h, refined until their errors are small enough."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from nlie._thermal.anisotropy import neighbour_correlations
from nlie._thermal.averages import Averages, averages
from nlie._thermal.chain import Chain
from nlie._thermal.eigenvalue import eigenvalue
from nlie._thermal.equations import EPSILON, Equations
from nlie._thermal.level import agree_on_the_seas, distance, edge_shifts, not_converged
from nlie._thermal.neighbours import Forecast
from nlie._thermal.quantities import ALL_QUANTITIES, Estimate, Estimates
from nlie._thermal.rare_states import free_energy, potential_energy
from nlie._thermal.refinement import iteration_goal, levels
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
    first_levels: tuple[Response, Response]
    """What the next point of a curve starts from."""

    @property
    def equations(self) -> Equations:
        return self.first_levels[0].level.equations


def _iteration_goals(tol: float, T: float) -> tuple[float, float, float]:
    """The residuals on the first three levels, for results good to `tol`.

    The error budget of `averages` is about 25 residuals. At a loose tol the first mesh has accuracy
    to spare, which its iteration may use up. A third level is needed only where the budget was
    not met, so it gets about two digits more. The error of f holds T times the second residual.
    """
    if tol > 1e-8:
        return tol, tol / 8, tol / 500
    return tol / 25, tol / 25 * min(1.0, _F_SHOWS / min(T, 10)), tol / 2000


class Point:
    """One T and h. Its states are in the order of their nesting, and measured from the highest."""

    def __init__(
        self, T: float, h: float, moments: tuple[float, ...], mu: tuple[float, ...], chain: Chain
    ) -> None:
        # Exactly, since a cold point feels the rounding of a large common offset.
        exact = [Fraction(m) + Fraction(h) * Fraction(g) for m, g in zip(mu, moments, strict=True)]
        top = max(exact)
        shifted = [float(value - top) for value in exact]
        self.T, self.top, self.order = T, float(top), list(chain.nesting(shifted))
        self.mu = tuple(shifted[state] for state in self.order)
        self.moments = np.array(moments)[self.order]
        self.diagonal = np.array(chain.diagonal)[self.order]
        self.moment_unit = float(np.ptp(moments))
        # In a cold field the paper's mesh must follow every Fermi edge, and the other need not.
        cold_field = T < WARM and any(shifted)
        self.chain = replace(chain, systems=chain.systems[::-1]) if cold_field else chain

    def _averages(
        self, equations: Equations, tol: float, forecast: Forecast | None
    ) -> Iterator[tuple[Response, Averages]]:
        moments = (self.moments - self.moments[0]) / (self.moment_unit or 1)
        goals, response = _iteration_goals(tol, self.T), None
        for count, level in enumerate(levels(equations, tol, goals, forecast=forecast)):
            if response is None:
                fields = forecast.first_level(level.mesh)[1:] if forecast else scouted_fields(level)
            else:
                fields = response.level.mesh.transfer(response.fields, level.mesh)
                if forecast and count == 1:
                    fields = fields + forecast.increment(level.mesh)[1:]
            response = respond(level, iteration_goal(goals, count), fields)
            yield response, averages(response, moments, with_errors=count > 0)

    def _estimates(self, coarse: Averages, fine: Averages) -> Estimates:
        """From two levels, with the states in the caller's order."""
        T, system, mu = self.T, fine.level.equations.system, np.array(self.mu)
        values = fine.terms.sum(axis=(1, 2))
        errors = distance(coarse.level, coarse.terms, fine.level, fine.terms) + fine.errors
        if system.has_sharp:
            errors += np.tensordot(fine.by_ln_b, edge_shifts(coarse.level, fine.level))
        errors += EPSILON * min(1.0, T)  # For peaks too low for the mesh to follow.
        mean = {name: Estimate(values[rows], errors[rows]) for name, rows in fine.rows.items()}
        S, C, chi, exchange = (
            Estimate(*np.ravel(mean[name]))
            for name in ("entropy", "specific_heat", "susceptibility", "exchange")
        )
        n = system.vacuum_densities + mean["densities"].value
        n_error = mean["densities"].error + EPSILON

        found = eigenvalue(coarse.level, fine.level)
        f, f_error = free_energy(
            T, mu, self.diagonal, Estimate(-T * found.ln_lambda, T * found.error)
        )
        # f + T·S loses digits when hot, and the direct sum when a state lies far below the rest.
        potential = potential_energy(T, mu, self.diagonal, Estimate(n, n_error))
        direct = system.vacuum_energy + exchange.value + potential.value
        rounding = 8 * EPSILON * max(1.0, abs(self.diagonal[0]))
        e_error, e = min(
            (f_error + T * S.error, f + T * S.value),
            (exchange.error + potential.error + rounding, direct),
        )
        # An entry off the diagonal is an average of z_α·z_β, which those of the squares bound.
        diagonal = mean["dn_dmu"].error
        matrix_error = (diagonal[:, None] + diagonal) / 2 + np.abs(fine.dn_dmu - coarse.dn_dmu)
        largest = np.sqrt(np.abs(mean["dn_dmu"].value) + diagonal)  # By Cauchy and Schwarz.
        matrix_error = np.minimum(matrix_error, np.abs(fine.dn_dmu) + np.outer(largest, largest))
        spread, back = self.moments - self.moments[0], np.argsort(self.order)
        pairs = np.ix_(back, back)
        estimates = {
            "free_energy": (f - self.top, f_error),
            "energy": (e - self.top, e_error),
            "entropy": S,
            "specific_heat": C,
            "magnetisation": (self.moments[0] + spread @ n, np.abs(spread) @ n_error),
            "susceptibility": (chi.value * self.moment_unit**2, chi.error * self.moment_unit**2),
            "densities": (n[back], n_error[back]),
            "dn_dmu": (fine.dn_dmu[pairs], matrix_error[pairs]),
            "dn_dT": (mean["dn_dT"].value[back], mean["dn_dT"].error[back]),
        }
        if "szsz" in mean:
            estimates |= neighbour_correlations(fine.level.equations, mean["szsz"], exchange)
        return {
            name: Estimate(value, error + 2 * EPSILON * abs(value))
            for name, (value, error) in estimates.items()
        }

    def _shortfall(self, estimates: Estimates, tol: float | None) -> float:
        """The largest error, in units of what is allowed."""
        shortfalls = []
        for name, (value, error) in estimates.items():
            most = allowed_error(name, value, self.T, self.moment_unit, tol)
            shortfalls.append(np.max(error / most) if ALL_QUANTITIES[name].held_to_tol else 0)
        return float(np.max(shortfalls))

    def _refined(
        self, equations: Equations, tol: float | None, start: Forecast | None, margin: float
    ) -> Solved:
        # The derivatives lag ln Λ by a digit or so.
        resolution = min(tol or WARM_TOL, 1e-5) / (10 * margin)
        if tol is None and self.T >= _UNHALVED:
            resolution = min(resolution, WARM_TOL / 15)
        if start is not None and start.system is not equations.system:
            start = None
        rounding_shows = _ROUNDING_SHOWS * max(1.0, abs(self.diagonal[0])) > self.T
        most = _MOST_SHORTFALL if tol is None and rounding_shows else 1
        tried: list[tuple[float, Estimates]] = []
        for (first, coarse), (second, fine) in pairwise(
            self._averages(equations, resolution, start)
        ):
            if not tried:
                first_levels = first, second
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
        return Solved(_within_bounds(equations, estimates), first_levels)

    def solved(
        self, tol: float | None, start: Forecast | None, least_depth: int, margin: float
    ) -> Solved:
        return self.chain.solved(
            lambda equations: self._refined(equations, tol, start, margin),
            self.T,
            self.mu,
            least_depth=least_depth,
        )


def _within_bounds(equations: Equations, estimates: Estimates) -> Estimates:
    """Clipping a value within its error only removes error. Beyond it, the value is wrong."""
    clipped = {}
    for name, (value, error) in estimates.items():
        bounded = np.clip(value, *ALL_QUANTITIES[name].bounds)
        if not np.all(np.abs(bounded - value) <= error):
            cause = f"give {name} = {value}, which is impossible by more than its error {error}"
            raise not_converged(equations, cause, "this is a fault of the solver")
        clipped[name] = Estimate(bounded, error)
    return clipped
