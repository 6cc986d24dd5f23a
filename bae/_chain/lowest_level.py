"""The lowest level of a finite chain with given populations."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import gmpy2
import mpmath

from bae import _input
from bae._chain.edge_root import EdgeEquations
from bae._chain.equations import ChainEquations
from bae._chain.newton import RoughState, refine, refine_with_slope, solve
from bae._chain.search import Candidate, RingSearch
from bae._errors import RangeError
from bae._input import Number
from bae._multiprecision import KeepsDigits, fraction, precision, to_mpc, to_mpf

_MAX_DIGITS = 100
_MAX_ROOTS = 4000  # whose matrices take 1 GB
_MAX_SITES = 10**6  # beyond which doubles no longer rank the candidates of a ring
_TIE = Fraction(1, 10**30)  # candidates that are closer count as one degenerate level


@dataclass(frozen=True)
class LowestLevel(KeepsDigits):
    """The lowest level of one sector of a finite chain, as `lowest_level` returns it.

    Attributes
    ----------
    energy : mpmath.mpf
        The total energy of the bond terms, not that per site.
    error : mpmath.mpf
        A bound on its absolute error.
    roots : tuple of tuple
        The rapidities of each level of the nesting, ascending. They are real, but for the last
        one of an open chain with Δ > 1 and equal populations. Of two states that are mirror
        images, one is given.
    degeneracy : int
        How many states of this sector have this energy.
    highest_weight : tuple of int
        The populations that the roots belong to, in the order of the nesting and without empty
        states. On a ring they may be those of a larger multiplet that reaches into the sector.
    lower_bound : float
        The lowest energy that the sector has under any twist of the ring, in double precision.
        Unlike `energy`, it does not depend on whether the populations are even or odd. For an
        open chain it is `energy`.
    slope, slope_error : mpmath.mpf or None
        dE/dΔ = Σ ⟨2·SᶻSᶻ + 1/2⟩ and a bound on its absolute error, if `delta` was given.
    counts, boundary, grading, delta, digits
        The arguments.

    Examples
    --------
    >>> import bae
    >>> level = bae.lowest_level((4, 1, 1))
    >>> level.highest_weight, level.degeneracy
    ((4, 2), 1)
    """

    energy: mpmath.mpf
    error: mpmath.mpf
    roots: tuple[tuple[mpmath.mpf | mpmath.mpc, ...], ...]
    degeneracy: int
    highest_weight: tuple[int, ...]
    lower_bound: float
    slope: mpmath.mpf | None
    slope_error: mpmath.mpf | None
    counts: tuple[int, ...]
    boundary: str
    grading: tuple[int, ...]
    delta: Fraction | None
    digits: int


def lowest_level(
    counts: Iterable[int],
    *,
    boundary: str = "periodic",
    grading: Iterable[int] | None = None,
    delta: Number | None = None,
    digits: int = 15,
) -> LowestLevel:
    """The lowest level of H = Σ P in one sector of a ring or an open chain, from its Bethe roots.

    Parameters
    ----------
    counts : sequence of int
        How many sites are in each of 2 to 10 states, in any order. Their sum is the length L.
    boundary : {"periodic", "open"}
        A ring has L bonds, and an open chain has L − 1.
    grading : sequence of int, optional
        +1 or −1 for each state; all +1 by default. All −1 is the ferromagnet. The t-J ring is
        (1, 1, −1) for up, down and hole, and its own energy is Σ P − L + 2·(holes).
    delta : number, optional
        For two ungraded states, the bond term becomes 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2, which is P
        at Δ = 1. It must be above −1, and at most 20.
    digits : int
        The error of the total energy is at most 10^−digits; up to 100.

    Returns
    -------
    LowestLevel
        The energy with its error, the roots and the degeneracy.

    Raises
    ------
    ValueError
        An argument is not of the kind described above.
    RangeError
        It is not established which state is lowest: for other gradings, for the open t-J chain,
        for Δ ≤ −1, for small |Sᶻ| on an odd ring with Δ < −1/2, and for a ring with too many
        candidates. Or there are more than 4,000 roots or a million sites.
    ConvergenceError
        The roots were not found.

    Examples
    --------
    The open Heisenberg chain of 100 sites, where S·S = P/2 − 1/4 on each of 99 bonds:

    >>> import bae
    >>> level = bae.lowest_level((50, 50), boundary="open")
    >>> round(float(level.energy) / 2 - 99 / 4, 9)
    -44.127739893
    """
    populations = _populations(counts)
    signs = _input.signs(grading, len(populations))
    digits = _input.integer("digits", digits, 1, _MAX_DIGITS)
    if not isinstance(boundary, str) or boundary not in ("periodic", "open"):
        raise ValueError(f"boundary must be 'periodic' or 'open', got {_input.shown(boundary)}")
    anisotropy = _input.anisotropy(delta, signs)
    arguments = populations, boundary, signs, anisotropy, digits

    if all(sign < 0 for n, sign in zip(populations, signs, strict=True) if n):
        # P = −1 on every bond, in the one state that is symmetric in all sites.
        sites = sum(populations)
        energy, zero = (boundary == "open") - sites, mpmath.mpf(0)
        exact = to_mpf(gmpy2.mpfr(energy, 1))
        return LowestLevel(exact, zero, (), 1, (sites,), float(energy), None, None, *arguments)

    sector = _sector(populations, signs, boundary == "periodic", anisotropy)
    if sector.periodic:
        search = RingSearch(sector)
        bound, candidates = search.bound, search.lowest
    else:
        bound = solve(sector)
        candidates = [Candidate(bound, 1)]
    rough, degeneracy = _lowest(candidates)
    equations, target = rough.equations, Fraction(1, 10**digits)
    if delta is None:
        state, slope, slope_error = refine(rough, target), None, None
    else:
        state, *derivative = refine_with_slope(rough, target)
        slope, slope_error = map(to_mpf, derivative)
    with precision(state.energy.precision):
        roots = [_exported(x) for x in equations.rapidities(list(state.k))]
    return LowestLevel(
        to_mpf(state.energy),
        to_mpf(state.error),
        tuple(tuple(roots[level]) for level in equations.levels),
        degeneracy,
        equations.counts,
        bound.energy,
        slope,
        slope_error,
        *arguments,
    )


def _populations(counts: Iterable[int]) -> tuple[int, ...]:
    exact = _input.per_state("counts", counts)
    if any(n < 0 or n.denominator != 1 for n in exact) or sum(exact) < 2:
        raise ValueError(
            "counts must be whole numbers of sites, none negative and at least 2 in all, "
            f"got {', '.join(map(_input.shown, exact))}"
        )
    if sum(exact) > _MAX_SITES:
        raise RangeError(f"at most 1e6 sites are solved, got {_input.shown(sum(exact))}")
    return tuple(map(int, exact))


def _sector(
    counts: tuple[int, ...], signs: tuple[int, ...], periodic: bool, delta: Fraction | None
) -> ChainEquations:
    """The equations of the sector's own highest weight, if the lowest level can be established."""
    bosons, fermions = (
        sorted((n for n, sign in zip(counts, signs, strict=True) if n and sign == s), reverse=True)
        for s in (1, -1)
    )
    if fermions and (len(fermions) > 1 or len(bosons) > 2 or not (periodic or len(counts) == 2)):
        raise RangeError(
            "with both gradings, the lowest level is established only for free fermions, "
            "(1, -1), and for the t-J ring, (1, 1, -1); not for the open t-J chain"
        )
    delta = Fraction(1) if delta is None else delta
    if delta <= -1:
        raise RangeError(f"lowest levels need delta above -1, got {_input.shown(delta)}")
    sector = ChainEquations((*bosons, *fermions), periodic, bool(fermions), delta)
    if (roots := sum(sector.sizes)) > _MAX_ROOTS:
        raise RangeError(
            f"these populations have {_input.shown(roots)} Bethe roots, and at most "
            f"{_MAX_ROOTS} are solved; take a shorter chain"
        )
    # The last root of an odd ring is real while (π − γ)·(2|Sᶻ| + 2) ≥ π.
    odd_ring = periodic and sector.sites % 2 and roots
    if odd_ring and delta < -0.5 and math.acos(-delta) * (sector.vacancies[0] + 2) < math.pi:
        raise RangeError(
            f"on an odd ring with delta = {_input.shown(delta)}, below -1/2, the lowest level with "
            f"the populations {counts} is not established; take an even ring or an open chain"
        )
    if not periodic and delta > 1 and sector.vacancies == [0]:
        return EdgeEquations(sector.counts, periodic, delta=delta)
    return sector


def _lowest(candidates: list[Candidate]) -> tuple[RoughState, int]:
    """The lowest candidate, and the number of states that share its energy."""
    if len(candidates) > 1:
        energies = [fraction(refine(each.state, _TIE / 10).energy) for each in candidates]
        pairs = zip(candidates, energies, strict=True)
        candidates = [each for each, energy in pairs if energy < min(energies) + _TIE]
    return candidates[0].state, sum(each.copies for each in candidates)


def _exported(x: Any) -> mpmath.mpf | mpmath.mpc:
    if isinstance(x, gmpy2.mpc):
        return to_mpc(x.real, x.imag)
    return to_mpf(x) if gmpy2.is_finite(x) else mpmath.inf
