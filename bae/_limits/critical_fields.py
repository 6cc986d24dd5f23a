"""The fields at which a state leaves the ground state, from finite N and finite T."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from bae import _input
from bae._errors import RangeError
from bae._input import Number
from bae._limits.phase_edge import INFINITY, ZERO, Edge, State
from bae._limits.phase_ranges import Range
from bae._limits.xxz_fields import xxz_edges


@dataclass(frozen=True)
class CriticalFields:
    """The critical fields h ≥ 0, largest first, from `critical_fields`.

    Attributes
    ----------
    fields : tuple of float
        Coinciding fields are repeated. If all `mu` are equal, each of the q − 1 levels has one,
        which is inf if it is never reached. A field given as 0 lies within its error of 0, and
        perhaps on the other side.
    errors : tuple of float
        A bound on the absolute error of each field.
    levels : tuple of int
        At `fields[k]` the number of occupied states goes between `levels[k]` and `levels[k] + 1`.
    temperatures : tuple of tuple of float
        For each field, the temperatures from which it was taken. There are none for inf, nor for
        the saturation of the XXZ chain, which does not depend on T.
    finite_T_fields : tuple of tuple of float
        The fields found at those temperatures.
    closes_gap : tuple of bool
        True for a field at which the gap of an XXZ chain with Δ > 1 closes. Both states are
        occupied on either side of it, and its level is 1.
    moments, mu, delta
        The arguments.

    Examples
    --------
    >>> import bae
    >>> bae.critical_fields([0.5, -0.5], delta=5).closes_gap
    (False, True)
    """

    fields: tuple[float, ...]
    errors: tuple[float, ...]
    levels: tuple[int, ...]
    temperatures: tuple[tuple[float, ...], ...]
    finite_T_fields: tuple[tuple[float, ...], ...]
    moments: tuple[float, ...]
    mu: tuple[float, ...]
    closes_gap: tuple[bool, ...] = ()
    delta: float | None = None


def critical_fields(
    moments: Iterable[Number],
    mu: Iterable[Number] | None = None,
    *,
    delta: Number | None = None,
    tol: float | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> CriticalFields:
    """Find every h ≥ 0 at which the ground state of an ungraded chain changes its phase.

    The potentials are μ_α = mu[α] + h·moments[α], in units of the coupling of H = ΣP.

    Parameters
    ----------
    moments : sequence of numbers
        The magnetic moments of 2 to 10 states.
    mu : sequence of numbers, optional
        Their chemical potentials at h = 0. By default all are zero.
    delta : number, optional
        The anisotropy Δ of the XXZ chain, from −20 to 20, for two states without grading. The bond
        term is then 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2, which is P at Δ = 1. For Δ > 1 the fields
        that close the gap are listed too; that needs Δ ≥ 1.5. For Δ ≤ −1 the only field is that
        at which the two potentials cross.
    tol : float, optional
        The bound on each relative error, from 1e-6 to 0.1. A larger one is quicker. By default it
        is 2e-4, or what T = 1/96 gives where that is too warm. Next to h = 0 it is relative to the
        field that moves the potentials apart by one. With `delta` it is relative to the gap.
    progress : callable, optional
        Called as ``progress(done, total)`` with the number of levels.

    Returns
    -------
    CriticalFields
        The fields and their errors.

    Raises
    ------
    ValueError
        An argument is malformed.
    RangeError
        An argument lies outside the range given above.
    ConvergenceError
        Two phase boundaries lie too close together, or the gap is too small, for this `tol`.

    Examples
    --------
    >>> import bae
    >>> [round(h, 2) for h in bae.critical_fields([0.5, -0.5], delta=5).fields]
    [12.0, 6.24]
    """
    slopes = _input.per_state("moments", moments)
    q = len(slopes)
    offsets = _input.offsets(mu, q)
    delta = _input.anisotropy(delta, (1,) * q)
    tolerance = None if tol is None else float(_input.tolerance(tol, "1e-6", "0.1"))
    if any(0 < abs(m - k) < 1e-100 or abs(m - k) > 1e100 for m, k in combinations(slopes, 2)):
        raise RangeError("moments that differ must do so by between 1e-100 and 1e100")
    if max(offsets) - min(offsets) > 10**6:
        raise RangeError("mu must span at most 1e6; leave out the states that are frozen")

    if delta is None:
        levels = _edges_by_level(slopes, offsets, tolerance)
    else:
        levels = iter([xxz_edges(slopes, offsets, delta, tolerance)])
    rows: list[tuple[Edge, int]] = []
    for n, edges in enumerate(levels, 1):
        rows += [(edge, n) for edge in edges]
        if progress:
            progress(n, q - 1)
    rows.sort(key=lambda row: (-row[0].h, row[1]))
    return CriticalFields(
        fields=tuple(edge.h for edge, _ in rows),
        errors=tuple(edge.error for edge, _ in rows),
        levels=tuple(n for _, n in rows),
        temperatures=tuple(edge.temperatures for edge, _ in rows),
        finite_T_fields=tuple(edge.fields for edge, _ in rows),
        moments=tuple(map(float, slopes)),
        mu=tuple(map(float, offsets)),
        closes_gap=tuple(edge.closes_gap for edge, _ in rows),
        delta=None if delta is None else float(delta),
    )


def _edges_by_level(
    moments: tuple[Fraction, ...], mu: tuple[Fraction, ...], tol: float | None
) -> Iterator[list[Edge]]:
    """Each state is sought only within the ranges of h in which the one above it is occupied."""
    edges = [ZERO, INFINITY]
    for n in range(1, len(mu)):
        state = State(n, moments, mu)
        ranges = zip(edges[::2], edges[1::2], strict=True)
        edges = [edge for ends in ranges for edge in Range(state, *ends, tol).occupied()]
        yield [e for e in edges if e.is_boundary or (e is INFINITY and not state.has_offsets)]
