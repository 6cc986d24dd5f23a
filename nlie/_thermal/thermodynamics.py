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
    """What `thermodynamics` returns: the `Quantities` at T and h, and how they were found.

    Attributes
    ----------
    T, h : float or ndarray
        The points, broadcast against each other.
    moments, mu, delta
        As given to `thermodynamics`.
    errors : Quantities
        The absolute error of each quantity.
    grading : tuple of int or None
        +1 or −1 for each state, or None if all are +1.
    system : str
        The equations used: "paper", "tba" or "xxz", or "paper+tba" if the points differ.

    Examples
    --------
    >>> import nlie
    >>> found = nlie.thermodynamics([1.0, 2.0], 0.1, [1, 0, -1])
    >>> found.system, found.entropy.shape, found.errors.densities.shape
    ('paper', (2,), (2, 3))
    """

    T: Any
    h: Any
    moments: tuple[float, ...]
    mu: tuple[float, ...]
    errors: Quantities
    grading: tuple[int, ...] | None = None
    system: str = "paper"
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
    """Compute the thermodynamics of the infinite chain, over arrays of temperatures and fields.

    The chain is that of `solve`, with μ_α = mu[α] + h·moments[α]. On a curve of many points, most
    are interpolated by `along_curves`, and their errors cover that.

    Parameters
    ----------
    T, h : array_like
        The temperatures, in the range of `solve`, and the fields. They broadcast against each
        other, to a million points at most.
    moments : sequence of float
        The magnetic moment of each of 2 to 10 states.
    mu : sequence of float, optional
        The chemical potentials at h = 0. By default they are zero.
    grading, delta, system, depth : optional
        As in `solve`, but by default each point takes the system that serves it best.
    tol : float, optional
        Bounds each error relative to max(1, |value|), and for S and C below T = 1 relative to
        max(T, |value|). It is from 1e-11 to 0.01. By default it is 1e-9, or 1e-6 below T = 0.05,
        and 1e-10 for f. `dn_dmu` and `dn_dT` have errors, but are not held to it.
    progress : callable, optional
        ``progress(done, total)`` is called after each point that is solved.

    Returns
    -------
    Thermodynamics
        The `Quantities` per site, and their absolute errors.

    Raises
    ------
    ValueError
        If an argument is malformed, or two of them do not go together.
    RangeError
        If a value is valid but outside the range given above.
    ConvergenceError
        If the accuracy cannot be reached, or the equations do not hold at the point. The message
        names a remedy.

    Examples
    --------
    >>> import nlie
    >>> found = nlie.thermodynamics(0.8, 1.2, [0.5, -0.5], delta=2)
    >>> round(found.specific_heat, 8), round(found.szsz, 8)
    (0.26599267, -0.16526965)
    >>> found.errors.szsz < 1e-9
    True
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
    """The magnetic moments of the spin-orbital chain.

    Parameters
    ----------
    g_s, g_tau : float
        The Landé factors of the spin and of the orbital.

    Returns
    -------
    tuple of float
        The moments of the states ↑↑, ↑↓, ↓↑ and ↓↓, with the spin written first.

    Raises
    ------
    ValueError
        If a factor is not a finite real number.

    Examples
    --------
    >>> import nlie
    >>> nlie.spin_orbital(2, 1)
    (1.5, 0.5, -0.5, -1.5)
    """
    spin = _arguments.real_number("g_s", g_s) / 2
    orbit = _arguments.real_number("g_tau", g_tau) / 2
    return spin + orbit, spin - orbit, orbit - spin, -spin - orbit
