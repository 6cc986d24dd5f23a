"""Thermodynamics in the Trotter limit: each quantity is extrapolated in 1/N² by itself."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from bae import _input
from bae._errors import ConvergenceError, RangeError
from bae._input import Number
from bae._limits.derivatives import at_trotter_number
from bae._limits.extrapolate import reduced_temperature, spare_digits, trotter_ladder
from bae._limits.quantities import NEIGHBOURS, QUANTITIES, RESPONSE, Entries, Quantities
from bae._limits.richardson import FEWEST_NODES, Estimate, limits
from bae._roots.solve import descending, nested

_MAX_POINTS = 10**6
_MAX_TEMPERATURE = 10**12


@dataclass(frozen=True, eq=False)
class Thermodynamics(Quantities):
    """The `Quantities` at each point and their errors, from `thermodynamics`.

    Attributes
    ----------
    T, h : float or ndarray
        The temperatures and fields, broadcast against each other.
    errors : Quantities
        A bound on the absolute error of each value.
    moments, mu, grading, delta
        The other arguments.

    Examples
    --------
    >>> import bae
    >>> bae.thermodynamics([10, 20], 0, [0.5, -0.5], tol=1e-4).densities.shape
    (2, 2)
    """

    T: Any
    h: Any
    moments: tuple[float, ...]
    mu: tuple[float, ...]
    grading: tuple[int, ...]
    errors: Quantities
    delta: float | None = None


def _at_point(
    T: Fraction,
    mu: Sequence[Fraction],
    moments: Sequence[Fraction],
    signs: Sequence[int],
    digits: int,
    response: bool,
    delta: Fraction | None,
) -> Entries:
    """Every quantity at N = ∞, with the states in the caller's order."""
    top, order = max(mu), descending(mu)
    shifted, ladder = [value - top for value in mu], trotter_ladder(T, digits, delta)
    tolerance, spare = Fraction(1, 10**digits), spare_digits(ladder)
    nested_moments = [moments[k] for k in order]
    nodes, series = [], []
    for N in ladder:
        centre = nested(N, T, shifted, signs, order, delta)
        entries = at_trotter_number(centre, T, nested_moments, digits, spare, response, delta)
        nodes.append(Fraction(1, N * N))
        series.append(list(entries.values()))
        if len(nodes) < FEWEST_NODES:
            continue
        found = dict(zip(entries, limits(nodes, series), strict=True))
        for key in (("free_energy", ()), ("energy", ())):
            found[key] = Estimate(found[key].value - top, found[key].error)
        # Half the tolerance leaves room for the margin, which covers the step of the differences
        # and the rounding to a float.
        margin = tolerance / 100 + Fraction(1, 2**52)
        if all(error <= tolerance / 2 * max(1, abs(value)) for value, error in found.values()):
            return {
                (name, tuple(order[k] for k in states)): _physical(
                    name, Estimate(value, error + margin * max(1, abs(value)))
                )
                for (name, states), (value, error) in found.items()
            }
    raise ConvergenceError(
        f"N up to {ladder[-1]} did not give the thermodynamics at T = {_input.shown(T)}; raise tol"
    )


def _physical(name: str, found: Estimate) -> Estimate:
    """In a gapped phase a quantity that cannot be negative may come out so, within its error."""
    if not QUANTITIES[name].non_negative or found.value >= 0:
        return found
    if found.value < -found.error:
        raise ConvergenceError(
            f"the Bethe roots give {name} = {float(found.value):.3g}, which is negative beyond "
            f"its error of {float(found.error):.1e}"
        )
    return Estimate(0, found.error)


def _plain(array: Any) -> Any:
    return float(array) if array.ndim == 0 else array.astype(float)


def _points(T: Any, h: Any) -> tuple[Any, Any]:
    """T and h as arrays of Fractions of one shape."""
    arrays = [
        np.asarray(value, dtype=None if isinstance(value, np.ndarray) else object)
        for value in (T, h)
    ]
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in arrays)
        raise ValueError(f"T and h must broadcast together, got shapes {shapes}") from None
    if math.prod(shape) > _MAX_POINTS:
        raise ValueError(f"T and h must make at most 1e6 points, got {math.prod(shape)}")
    temperatures = np.frompyfunc(_input.temperature, 1, 1)(arrays[0])
    fields = np.frompyfunc(lambda value: _input.exact("h", value), 1, 1)(arrays[1])
    return np.broadcast_to(temperatures, shape), np.broadcast_to(fields, shape)


def thermodynamics(
    T: Any,
    h: Any,
    moments: Iterable[Number],
    mu: Iterable[Number] | None = None,
    *,
    grading: Iterable[int] | None = None,
    delta: Number | None = None,
    tol: float = 1e-10,
    progress: Callable[[int, int], None] | None = None,
    response: bool = False,
) -> Thermodynamics:
    """Find f, e, S, C, M, χ and the densities of the infinite chain from Bethe roots.

    The potentials are μ_α = mu[α] + h·moments[α]. T, h and μ are in units of the coupling of
    H = ΣP. For H = Σ S·S, pass twice its T and h.

    Parameters
    ----------
    T : number or array
        Temperatures from 0.05 to 1e12. With `delta`, the lowest is 0.1·max(1, |Δ|).
    h : number or array
        Fields. They broadcast against T.
    moments : sequence of numbers
        The magnetic moments of 2 to 10 states.
    mu : sequence of numbers, optional
        Their chemical potentials at h = 0. By default all are zero.
    grading : sequence of int, optional
        +1 for a bosonic state and −1 for a fermionic one. By default all are bosonic.
    delta : number, optional
        The anisotropy Δ of the XXZ chain, from −20 to 20, for two states without grading. The bond
        term is then 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2, which is P at Δ = 1. The result gains the
        neighbours' `szsz` and `sxsx`.
    tol : float
        The bound on each error relative to max(1, |value|), from 1e-14 to 1e-2.
    progress : callable, optional
        Called as ``progress(done, total)`` with the number of points.
    response : bool
        Also find `dn_dmu` and `dn_dT`. That takes about q times as long if all q states differ,
        and less the more of them are alike.

    Returns
    -------
    Thermodynamics
        The quantities per site, and their `errors`.

    Raises
    ------
    ValueError
        An argument is malformed.
    RangeError
        An argument lies outside the range given above.
    ConvergenceError
        N up to 1024 did not give this accuracy.

    Examples
    --------
    >>> import bae
    >>> chain = bae.thermodynamics(4, 0, [0.5, -0.5], delta=2, tol=1e-7)
    >>> round(chain.specific_heat, 6), round(chain.szsz, 6)
    (0.098765, -0.063173)
    """
    slopes = _input.per_state("moments", moments)
    q = len(slopes)
    offsets = _input.offsets(mu, q)
    signs = _input.signs(grading, q)
    delta = _input.anisotropy(delta, signs)
    tolerance = _input.tolerance(tol, "1e-14", "1e-2")
    if max(map(abs, slopes)) > 10**100:
        raise RangeError("moments must be between -1e100 and 1e100")
    digits = next(d for d in range(2, 15) if tolerance * 10**d >= 1)
    temperatures, fields = _points(T, h)

    points = []
    for temperature, field in zip(temperatures.flat, fields.flat, strict=True):
        if (
            reduced_temperature(temperature, delta) < _input.COLDEST
            or temperature > _MAX_TEMPERATURE
        ):
            raise RangeError(
                f"T must be from {_input.shown(_input.COLDEST)} to 1e12 for thermodynamics from "
                f"Bethe roots, got {_input.shown(temperature)}"
            )
        potentials = tuple(w + field * m for w, m in zip(offsets, slopes, strict=True))
        _input.require_representable_field(temperature, potentials)
        _input.exact("mu + h*moments", max(potentials))
        points.append((temperature, potentials))

    left_out = (() if response else RESPONSE) + (NEIGHBOURS if delta is None else ())
    values, errors = (
        {
            name: np.empty(fields.shape + (q,) * kind.state_axes)
            for name, kind in QUANTITIES.items()
            if name not in left_out
        }
        for _ in range(2)
    )
    for done, (index, point) in enumerate(zip(np.ndindex(fields.shape), points, strict=True), 1):
        entries = _at_point(*point, slopes, signs, digits, response, delta)
        for (name, states), found in entries.items():
            values[name][index + states], errors[name][index + states] = found
        if progress:
            progress(done, len(points))
    return Thermodynamics(
        **{name: _plain(array) for name, array in values.items()},
        T=_plain(temperatures),
        h=_plain(fields),
        moments=tuple(map(float, slopes)),
        mu=tuple(map(float, offsets)),
        grading=signs,
        errors=Quantities(**{name: _plain(array) for name, array in errors.items()}),
        delta=None if delta is None else float(delta),
    )
