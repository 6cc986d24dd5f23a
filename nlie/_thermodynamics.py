"""All thermodynamic quantities, over arrays of temperatures and fields."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nlie import _arguments
from nlie._arguments import ConvergenceError
from nlie._eigenvalue import eigenvalue
from nlie._equations import EPSILON, Equations, symmetric_energy
from nlie._mesh import Real
from nlie._neighbours import Forecast, Neighbours
from nlie._refinement import MAX_ITERATIONS, Level, cell_sums, levels, not_converged
from nlie._response import Response, respond
from nlie._solve import descending

_MOST_POINTS = 1_000_000
_WARM, _WARM_TOL, _COLD_TOL, _FREE_ENERGY_TOL = 0.05, 1e-9, 1e-6, 1e-10


@dataclass(frozen=True, eq=False)
class Quantities:
    """Per site. Floats for one point, else arrays; `densities` has a last axis for the states."""

    free_energy: Any
    energy: Any
    entropy: Any
    specific_heat: Any
    magnetisation: Any
    susceptibility: Any
    densities: Any


@dataclass(frozen=True, eq=False)
class Thermodynamics(Quantities):
    """The quantities at T and h, broadcast against each other, and their absolute `errors`."""

    T: Any
    h: Any
    moments: tuple[float, ...]
    mu: tuple[float, ...]
    errors: Quantities


class _Point:
    """One T and h. Its states are in descending order, and measured from the highest."""

    def __init__(self, T: float, h: float, moments: tuple[float, ...], mu: tuple[float, ...]):
        # Exactly, since a cold point feels the rounding of a large common offset.
        exact = [Fraction(m) + Fraction(h) * Fraction(g) for m, g in zip(mu, moments, strict=True)]
        self.top = float(max(exact))
        shifted = tuple(float(value - max(exact)) for value in exact)
        self.order = list(descending(shifted))
        self.equations = Equations(T, tuple(shifted[state] for state in self.order))
        self.moments = np.array(moments)[self.order]
        self.moment_unit = float(np.ptp(moments))

    def responses(self, tol: float, forecast: Forecast | None) -> Iterator[Response]:
        moments = (self.moments - self.moments[0]) / (self.moment_unit or 1)
        guess, mesh, fields, increments = None, None, None, {}
        if forecast is not None:
            mesh, fields, increments = forecast.mesh, forecast.values[1:], forecast.increments
            guess = Level(self.equations, mesh, forecast.values[0])
        of_phi = {finer: increment[0] for finer, increment in increments.items()}
        for count, level in enumerate(
            levels(self.equations, tol, tol / 30, MAX_ITERATIONS, guess, of_phi)
        ):
            if mesh is not None and fields is not None:
                fields = mesh.transfer(fields, level.mesh)
                if level.mesh in increments:
                    fields = fields + increments[level.mesh][1:]
            response = respond(level, moments, tol / (20 if count < 2 else 3000), fields)
            mesh, fields = level.mesh, response.fields
            yield response

    def estimate(self, coarse: Response, fine: Response) -> tuple[Real, Real]:
        """f, e, S, C, M, χ and the densities in the caller's order, and their errors."""
        T, q, mu = self.equations.T, self.equations.q, np.array(self.equations.mu)
        change = cell_sums(fine.level, fine.terms, coarse.level)
        change -= cell_sums(coarse.level, coarse.terms, coarse.level)
        values = fine.terms.sum(axis=(1, 2))
        errors = np.abs(change).sum(axis=(1, 2)) + fine.iteration_errors
        # S, C and χ cannot be negative, nor a density outside [0, 1]: clipping only removes error.
        S, C, chi = np.maximum(values[:3], 0)
        densities, density_errors = np.clip(1 / q + values[4:], 0, 1), errors[4:] + EPSILON

        found = eigenvalue(coarse.level, fine.level)
        f, f_error = -T * found.ln_lambda, T * found.error
        # f + T·S loses digits when hot, and the direct sum when a state lies far below the rest.
        direct = symmetric_energy(q) + values[3] - mu @ densities
        e_error, e = min(
            (f_error + T * errors[0], f + T * S),
            (errors[3] + np.abs(mu) @ density_errors + 8 * EPSILON, direct),
        )
        spread = self.moments - self.moments[0]
        M, M_error = self.moments[0] + spread @ densities, np.abs(spread) @ density_errors
        chi_unit, back = self.moment_unit**2, np.argsort(self.order)
        result = np.array([f - self.top, e - self.top, S, C, M, chi * chi_unit, *densities[back]])
        offset = EPSILON * abs(self.top)
        bounds = [f_error + offset, e_error + offset, errors[0], errors[1], M_error]
        bounds += [errors[2] * chi_unit, *density_errors[back]]
        return result, np.array(bounds) + 2 * EPSILON * np.abs(result)

    def allowed(self, values: Real, tol: float | None) -> Real:
        T = self.equations.T
        units = np.ones_like(values)
        units[2:4] = min(1.0, T)  # S/T and C/T are what matters when cold.
        units[4:6] = max(1.0, self.moment_unit / 3) ** np.array([1, 2])
        tolerances = np.full_like(values, tol or (_WARM_TOL if T >= _WARM else _COLD_TOL))
        tolerances[0] = min(tolerances[0], tol or _FREE_ENERGY_TOL)
        return tolerances * np.maximum(units, np.abs(values))

    def solved(
        self, tol: float | None, forecast: Forecast | None
    ) -> tuple[Real, Real, list[Response]]:
        # The derivatives lag ln Λ by a digit or so.
        resolution = min(tol or _WARM_TOL, 1e-6) / 10
        seen: list[Response] = []
        shortfalls: list[float] = []
        for coarse, fine in pairwise(self.responses(resolution, forecast)):
            seen = seen or [coarse, fine]
            values, errors = self.estimate(coarse, fine)
            shortfalls.append((errors / self.allowed(values, tol)).max())
            if shortfalls[-1] <= 1:
                return values, errors, seen
            if len(shortfalls) > 2 and not shortfalls[-1] < 0.7 * shortfalls[-2]:
                break  # Rounding has taken over.
        cause = f"give derivatives whose error is {min(shortfalls):.2g} times the tolerance"
        raise not_converged(self.equations, cause, "raise tol or T")


def _real_array(name: str, values: ArrayLike) -> Real:
    array = np.asarray(values)
    if array.size > _MOST_POINTS:
        raise ValueError(f"{name} may have at most {_MOST_POINTS} points, got {array.size}")
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries: pass only the points to compute")
    numbers = [_arguments.real_number(name, value) for value in array.ravel().tolist()]
    return np.array(numbers).reshape(array.shape)


def _points(T: ArrayLike, h: ArrayLike) -> tuple[Real, Real]:
    temperatures, fields = _real_array("T", T), _real_array("h", h)
    for value in temperatures.flat:
        _arguments.temperature(value)
    try:
        shape = np.broadcast_shapes(temperatures.shape, fields.shape)
    except ValueError:
        shapes = f"{temperatures.shape} and {fields.shape}"
        raise ValueError(f"T and h must broadcast together, got shapes {shapes}") from None
    if math.prod(shape) > _MOST_POINTS:
        raise ValueError(f"T and h may span at most {_MOST_POINTS} points, got shape {shape}")
    return np.broadcast_to(temperatures, shape).copy(), np.broadcast_to(fields, shape).copy()


def thermodynamics(
    T: ArrayLike,
    h: ArrayLike,
    moments: Any,
    mu: Any = None,
    *,
    tol: float | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Thermodynamics:
    """f, e, S, C, M, χ and the densities at μ_α = mu[α] + h·moments[α], for 2, 3 or 4 states.

    T and h broadcast. `tol` bounds each error relative to max(1, |value|), and for S and C below
    T = 1 relative to max(T, |value|). By default it is 1e-9, or 1e-6 below T = 0.05, and 1e-10
    for f. `progress(done, total)` is called after each point.
    """
    moments = _arguments.per_state("moments", moments)
    mu = (0.0,) * len(moments) if mu is None else _arguments.per_state("mu", mu, len(moments))
    tol = None if tol is None else _arguments.tolerance(tol, 1e-11)
    temperatures, fields = _points(T, h)
    if np.abs(fields).max(initial=0) > _arguments.LARGEST_MU / max(1, *map(abs, moments)):
        raise ValueError(f"h and h·moments must lie within ±{_arguments.LARGEST_MU:g}")

    # Curves run along whichever varies more, ln β or h.
    fixed, places = fields.ravel(), -np.log(temperatures.ravel())
    if len(set(fixed)) > len(set(places)):
        fixed, places = places, fixed
    table = np.empty((2, 6 + len(mu), fixed.size))
    done = 0
    for _, curve in groupby(np.lexsort((places, fixed)), key=fixed.__getitem__):
        neighbours, order = Neighbours(), None
        for index in curve:
            point = _Point(float(temperatures.flat[index]), float(fields.flat[index]), moments, mu)
            if point.order != order:  # Two levels crossed, and the functions were relabelled.
                neighbours, order = Neighbours(), point.order
            result = None
            if forecast := neighbours.forecast(places[index]):
                with suppress(ConvergenceError):
                    result = point.solved(tol, forecast)
            table[0, :, index], table[1, :, index], responses = result or point.solved(tol, None)
            neighbours.add(places[index], *responses)
            done += 1
            if progress:
                progress(done, fixed.size)

    def shaped(row: Real) -> Any:
        return row.reshape(fields.shape) if fields.ndim else row.item()

    def quantities(rows: Real) -> list[Any]:
        return [*map(shaped, rows[:6]), rows[6:].T.reshape(*fields.shape, len(mu))]

    point_and_model = [shaped(temperatures), shaped(fields), moments, mu]
    return Thermodynamics(
        *quantities(table[0]), *point_and_model, Quantities(*quantities(table[1]))
    )


def spin_orbital(g_s: float, g_tau: float) -> tuple[float, float, float, float]:
    """The moments of the states ↑↑, ↑↓, ↓↑, ↓↓ (spin first) for the two Landé factors."""
    spin = _arguments.real_number("g_s", g_s) / 2
    orbit = _arguments.real_number("g_tau", g_tau) / 2
    return spin + orbit, spin - orbit, orbit - spin, -spin - orbit
