"""The fields at which the ground state changes its phase."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from nlie._arguments import anisotropy, per_state
from nlie._ground.fermi_points import ROUNDING
from nlie._ground.kernels import RATIONAL, SMALLEST_PLATEAU, Kernels
from nlie._ground.ray import Ray, as_float, joined


@dataclass(frozen=True)
class CriticalFields:
    """The critical fields h ≥ 0, largest first, as `critical_fields` returns them.

    Examples
    --------
    >>> import nlie
    >>> result = nlie.critical_fields([1, 0, -1])
    >>> result.levels, result.occupied_below, result.occupied_above
    ((1, 2), (2, 3), (1, 2))
    """

    moments: tuple[float, ...]
    """As given: the potentials are μ_α = mu[α] + h·moments[α]."""
    mu: tuple[float, ...]
    """The potentials at h = 0."""
    fields: tuple[float, ...]
    """Coinciding fields are repeated. If all `mu` are equal, each of the q − 1 levels has one,
    which is inf if no field empties it."""
    errors: tuple[float, ...]
    """The absolute error of each field."""
    levels: tuple[int, ...]
    """The j of h_cj, the field at which the (j+1)th state empties or fills."""
    occupied_below: tuple[int, ...]
    """The number of occupied states just below each field; for a field of 0, at it."""
    occupied_above: tuple[int, ...]
    """The number just above it; for a field of inf, in the limit."""
    closes_gap: tuple[bool, ...] = ()
    """True for a field at which the gap of an XXZ chain with Δ > 1 closes. Both states are occupied
    on either side of it, and its level is 1."""
    delta: float | None = None
    """The anisotropy Δ, as given."""


class _Change(NamedTuple):
    field: float
    error: float
    level: int
    below: int
    above: int
    closes_gap: bool = False


def critical_fields(
    moments: Iterable[float], mu: Iterable[float] | None = None, *, delta: float | None = None
) -> CriticalFields:
    """Find every field h ≥ 0 at which the ground state of an ungraded chain changes its phase.

    Parameters
    ----------
    moments : sequence of float
        The magnetic moments of 2 to 10 states. Negate them for h < 0.
    mu : sequence of float, optional
        The potentials at h = 0, by default 0. In a field they are mu[α] + h·moments[α].
    delta : float, optional
        The anisotropy Δ of two states, with |Δ| ≤ 20, as in `ground_state`. For Δ > 1 the fields
        that close the gap are listed too. For Δ ≤ −1 the only field is that at which the two
        potentials cross, and the ferromagnet turns over.

    Returns
    -------
    CriticalFields
        The fields, in units of the coupling of P, with their errors and the phases on either side.

    Raises
    ------
    ValueError
        If the arguments describe no chain.
    RangeError
        If a moment or a potential exceeds 1e12, |Δ| exceeds 20, or a field would exceed 1e300.
    ConvergenceError
        If the Fermi points do not settle.

    Examples
    --------
    >>> import nlie
    >>> [round(h, 6) for h in nlie.critical_fields([1, 0, -1]).fields]
    [4.0, 0.941375]
    >>> result = nlie.critical_fields([0.5, -0.5], delta=2)
    >>> [round(h, 6) for h in result.fields], result.closes_gap
    ([6.0, 0.779605], (False, True))
    """
    moments = per_state("moments", moments)
    q = len(moments)
    mu = (0.0,) * q if mu is None else per_state("mu", mu, q)
    delta = anisotropy(delta, (1,) * q)
    if delta is not None and delta <= -1:
        changes = list(_turning_over(moments, mu))
    else:
        kernels = RATIONAL if delta is None else Kernels(delta)
        changes = [*_occupations(moments, mu, kernels), *_gap_closings(moments, mu, kernels)]
    changes.sort(key=lambda change: (-change.field, change.level))
    fields, errors, levels, below, above, closes_gap = list(zip(*changes, strict=True)) or [()] * 6
    return CriticalFields(moments, mu, fields, errors, levels, below, above, closes_gap, delta)


def _occupations(
    moments: tuple[float, ...], mu: tuple[float, ...], kernels: Kernels
) -> Iterator[_Change]:
    """The fields at which a state fills or empties."""
    ray = Ray(moments, mu, kernels)
    # Level j can be occupied only where level j − 1 is.
    spans = [[(Fraction(0), ray.end)]]
    for j in range(1, len(mu)):
        spans.append(joined(part for span in spans[-1] for part in ray.occupied(j, *span)))

    errors: dict[Fraction, float] = {}
    for j in range(1, len(mu)):
        edges = [h for span in spans[j] for h in span]
        for index, h in enumerate(edges):
            if h == ray.end or (h == 0 and ray.fills(j, h)):
                continue
            if h not in errors:
                errors[h] = ray.uncertainty(j, edges, index)
            above = sum(low <= h < high for level in spans for low, high in level)
            below = sum(low < h <= high for level in spans for low, high in level)
            yield _Change(as_float(h), errors[h], j, below or ray.phase(h), above)
    if len(set(mu)) == 1:
        final = ray.phase(ray.end)
        yield from (_Change(math.inf, 0.0, j, final, final) for j in range(1, final))


def _difference(pair: tuple[float, ...]) -> Fraction:
    return Fraction(pair[0]) - Fraction(pair[1])


def _gap_closings(
    moments: tuple[float, ...], mu: tuple[float, ...], kernels: Kernels
) -> Iterator[_Change]:
    """The fields at which |μ₁ − μ₂| reaches the end of the plateau."""
    if not (kernels.periodic and (rate := _difference(moments))):
        return
    # The plateau falls as exp(−π·zone), so the last digit of the zone is worth as many roundings.
    error = ROUNDING * max(1.0, kernels.zone) * kernels.plateau or SMALLEST_PLATEAU
    # A plateau too narrow for a float still has two ends, one on either side of its middle.
    width = Fraction(kernels.plateau) or Fraction(1, 10**999)
    for end in (width, -width):
        if (h := (end - _difference(mu)) / rate) >= 0:
            field = as_float(h)
            yield _Change(field, error / abs(float(rate)) + math.ulp(field), 1, 2, 2, True)


def _turning_over(moments: tuple[float, ...], mu: tuple[float, ...]) -> Iterator[_Change]:
    """A ferromagnet holds both states only where their potentials are equal."""
    offset, rate = _difference(mu), _difference(moments)
    if not offset:
        yield _Change(0.0, 0.0, 1, 2, 1) if rate else _Change(math.inf, 0.0, 1, 2, 2)
    elif offset * rate < 0:
        field = as_float(-offset / rate)
        yield _Change(field, math.ulp(field), 1, 1, 1)
