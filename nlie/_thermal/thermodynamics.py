"""All thermodynamic quantities, over arrays of temperatures and fields."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nlie import _arguments
from nlie._numerics.mesh import Real
from nlie._thermal.chain import Chain
from nlie._thermal.curve import solved_curves
from nlie._thermal.point import Point
from nlie._thermal.quantities import ALL_QUANTITIES, QUANTITIES, Quantities

_MOST_POINTS = 1_000_000


@dataclass(frozen=True, eq=False)
class Thermodynamics(Quantities):
    """The quantities at T and h, broadcast against each other, and their absolute `errors`."""

    T: Any
    h: Any
    moments: tuple[float, ...]
    mu: tuple[float, ...]
    errors: Quantities
    grading: tuple[int, ...] | None = None
    """+1 or −1 for each state; None if all are +1."""
    system: str = "paper"
    """The equations used: "paper", "tba", or "paper+tba" if the points differ."""
    delta: float | None = None


def _real_array(name: str, values: ArrayLike) -> Real:
    array = np.asarray(values)
    if array.size > _MOST_POINTS:
        raise ValueError(f"{name} may have at most {_MOST_POINTS} points, got {array.size}")
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries: pass only the points to compute")
    if array.dtype.kind in "iuf" and np.isfinite(floats := array.astype(float)).all():
        return floats
    numbers = [_arguments.real_number(name, value) for value in array.ravel().tolist()]
    return np.array(numbers).reshape(array.shape)


def _points(T: ArrayLike, h: ArrayLike) -> tuple[Real, Real]:
    temperatures, fields = _real_array("T", T), _real_array("h", h)
    try:
        shape = np.broadcast_shapes(temperatures.shape, fields.shape)
    except ValueError:
        shapes = f"{temperatures.shape} and {fields.shape}"
        raise ValueError(f"T and h must broadcast together, got shapes {shapes}") from None
    if math.prod(shape) > _MOST_POINTS:
        raise ValueError(f"T and h may span at most {_MOST_POINTS} points, got shape {shape}")
    return np.broadcast_to(temperatures, shape).copy(), np.broadcast_to(fields, shape).copy()


@np.errstate(under="ignore")  # which the caller may have made an error
def thermodynamics(
    T: ArrayLike,
    h: ArrayLike,
    moments: Any,
    mu: Any = None,
    *,
    grading: Any = None,
    delta: float | None = None,
    system: str | None = None,
    depth: int | None = None,
    tol: float | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Thermodynamics:
    """f, e, S, C, M, χ and the densities at μ_α = mu[α] + h·moments[α], for 2 to 10 states.

    The result also has ∂n/∂μ and ∂n/∂T. `grading`, `system` and `depth` are as in `solve`, but by
    default each point takes the system that serves it best.

    T and h broadcast. `tol` bounds each error relative to max(1, |value|), and for S and C below
    T = 1 relative to max(T, |value|). By default it is 1e-9, or 1e-6 below T = 0.05, and 1e-10
    for f. `progress(done, total)` is called after each point that is solved.

    On a curve of 128 points or more, most are interpolated, and their errors cover that.
    """
    moments = _arguments.per_state("moments", moments)
    mu = (0.0,) * len(moments) if mu is None else _arguments.per_state("mu", mu, len(moments))
    tol = None if tol is None else _arguments.tolerance(tol, 1e-11)
    temperatures, fields = _points(T, h)
    if np.abs(fields).max(initial=0) > _arguments.LARGEST_MU / max(1, *map(abs, moments)):
        raise _arguments.RangeError(f"h and h·moments must lie within ±{_arguments.LARGEST_MU:g}")

    chain = Chain.checked(len(mu), grading, system, depth, delta)
    T, h = temperatures.ravel(), fields.ravel()
    outside = (T < _arguments.COLDEST) | (T > _arguments.HOTTEST)
    for field in np.unique(h[outside]).tolist():
        symmetric = chain.is_antiferromagnet and not any(Point(1.0, field, moments, mu, chain).mu)
        along = T[h == field]
        for extreme in (along.min(), along.max()):
            _arguments.temperature(float(extreme), symmetric)

    point = partial(Point, moments=moments, mu=mu, chain=chain)
    values, errors, systems = solved_curves(point, T, h, moments, tol, progress)

    names = QUANTITIES if chain.delta is None else ALL_QUANTITIES

    def shaped(flat: Real) -> Any:
        array = flat.reshape((*fields.shape, *flat.shape[1:]))
        return array if array.ndim else array.item()

    return Thermodynamics(
        **{name: shaped(values[name]) for name in names},
        T=shaped(T),
        h=shaped(h),
        moments=moments,
        mu=mu,
        errors=Quantities(**{name: shaped(errors[name]) for name in names}),
        grading=chain.grading if chain.is_graded else None,
        system="+".join(sorted(systems)) or chain.systems[0],
        delta=chain.delta,
    )


def spin_orbital(g_s: float, g_tau: float) -> tuple[float, float, float, float]:
    """The moments of the states ↑↑, ↑↓, ↓↑, ↓↓ (spin first) for the two Landé factors."""
    spin = _arguments.real_number("g_s", g_s) / 2
    orbit = _arguments.real_number("g_tau", g_tau) / 2
    return spin + orbit, spin - orbit, orbit - spin, -spin - orbit
