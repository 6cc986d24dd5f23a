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
    """Critical fields h ≥ 0, largest first, with bounds on their absolute errors.

    At `fields[k]` the number of occupied states goes between `levels[k]` and `levels[k] + 1`.
    Coinciding fields are repeated. Without offsets there are q − 1, inf for one never reached.
    A field given as 0 lies within its error of 0, perhaps on the other side.
    `temperatures[k]` are those that `fields[k]` was extrapolated from, and `finite_T_fields[k]`
    the fields found at them.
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
    """Every h ≥ 0 at which the ground state for μ_α = mu[α] + h·moments[α] gains or loses a state.

    Args:
        moments: the magnetic moments of 2 to 10 states.
        mu: their chemical potentials at h = 0; zero by default.
        tol: the bound on each relative error, from 1e-6 to 0.1. A larger one is quicker. By
            default it is 2e-4, or what T = 1/96 gives where that is too warm. Next to h = 0 it
            is relative to the field that moves the potentials apart by one.
        progress: called with the number of levels done and their total.

    Raises:
        ValueError: an argument is outside the range above.
        ConvergenceError: two phase boundaries lie too close together for this `tol`.
    """
    slopes = _input.per_state("moments", moments)
    q = len(slopes)
    offsets = (Fraction(0),) * q if mu is None else _input.per_state("mu", mu, q)
    delta = _input.anisotropy(delta, (1,) * q)
    tolerance = None if tol is None else float(_input.exact("tol", tol))
    if tolerance is not None and not 1e-6 <= tolerance <= 0.1:
        raise ValueError(f"tol must be from 1e-6 to 0.1, got {_input.shown(tol)}")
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
