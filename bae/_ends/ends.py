"""The ends of an open chain of L sites:  ln Z = L·ln Λ + ln g + O(exp(−L/ξ)).

g is the overlap of the QTM's leading state with the two ends.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import mpmath

from bae import _input
from bae._ends.overlap import Chain, Overlap
from bae._ends.shares import differenced, units
from bae._errors import ConvergenceError, RangeError
from bae._input import Number
from bae._limits.extrapolate import spare_digits, trotter_ladder
from bae._limits.richardson import Estimate, limits
from bae._multiprecision import KeepsDigits, bits_for, precision, real, to_mpf

_MAX_DIGITS = 50
# The error of a limit compares three extrapolations, and the coarsest should be of second order.
_FEWEST_RUNGS = 4
# The part of the tolerance for the step of the differences, and for capping a strong field.
_SET_ASIDE = Fraction(1, 10)
# βΔμ per root at finite N. The overlap takes about as many bits, several times over.
_MAX_FIELD_PER_ROOT = 1000


@dataclass(frozen=True)
class Ends(KeepsDigits):
    """What the two ends of an open chain add to ln Z, and to the quantities that follow from it.

    Attributes
    ----------
    ln_g : mpmath.mpf
        The limit of ln Z − L·ln Λ for a long chain of L sites.
    error : mpmath.mpf
        An estimate of its absolute error, meant as a bound.
    shares : dict of str to float
        What the ends add to the totals of the chain. It has "free_energy", which is −T·ln g.
        With ``derivatives=True`` it also has "energy", "entropy" and "specific_heat". For two
        states it then has "magnetisation" and "susceptibility", with the moments +1/2 and −1/2,
        and with `delta` it has "szsz" and "sxsx". A total over the sites, or over the L − 1
        bonds, is L times the infinite chain's value plus the share.
    errors : dict of str to float
        Their absolute errors.
    trotter_numbers : tuple of int
        Those from which the result was taken.
    T, mu, grading, delta, N, digits
        The arguments, as exact numbers. `N` is None in the Trotter limit.

    Examples
    --------
    >>> import bae
    >>> ends = bae.ends(2, [0, 0], digits=6, derivatives=True)
    >>> round(ends.shares["energy"], 5)
    -0.12881
    """

    ln_g: mpmath.mpf
    error: mpmath.mpf
    shares: dict[str, float]
    errors: dict[str, float]
    trotter_numbers: tuple[int, ...]
    T: Fraction
    mu: tuple[Fraction, ...]
    grading: tuple[int, ...]
    delta: Fraction | None
    N: int | None
    digits: int


def ends(
    T: Number,
    mu: Iterable[Number],
    *,
    N: int | None = None,
    grading: Iterable[int] | None = None,
    delta: Number | None = None,
    digits: int = 10,
    derivatives: bool = False,
) -> Ends:
    """The share ln g of an open chain's ends in ln Z = L·ln Λ + ln g + O(exp(−L/ξ)).

    The chain is H = ΣP − Σμ·n, with L sites and L − 1 bonds.

    Parameters
    ----------
    T : number
        The temperature, in units of the coefficient of P. The limit N → ∞ has the range of
        `extrapolate`.
    mu : sequence of numbers
        The chemical potentials: any two, or 3 to 10 equal ones.
    N : int, optional
        An even Trotter number, and a multiple of 4 for three or more states. By default the
        limit N → ∞ is taken. At finite N, `ln_g` is ln g_N + βΔ/q, where g_N is the overlap of
        the QTM's leading state with the ends, and Δ is the grading if `delta` is not given.
    grading : sequence of int, optional
        +1 for every state, which is the default, or −1 for every state: the ferromagnet −ΣP.
    delta : number, optional
        For two ungraded states, the bond term becomes 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2.
    digits : int, default 10
        `error` is at most 10^−digits; up to 50. So are the errors of the shares before they are
        rounded to floats, in units of T for the energies, szsz and sxsx, and of 1/T for χ.
    derivatives : bool, default False
        Also give the ends' shares in the energy and the other quantities, at about four times
        the cost.

    Returns
    -------
    Ends
        `ln_g`, its `error`, and the `shares` with their `errors`.

    Raises
    ------
    ValueError
        An argument is not valid.
    RangeError
        No formula is known, as for mixed gradings and for three states in a field, or T or N
        is out of range.
    ConvergenceError
        The roots were not found, or N up to 1024 did not give this accuracy.

    Examples
    --------
    >>> import bae
    >>> round(float(bae.ends(1, [0, 0]).ln_g), 8)
    0.1751114
    """
    T, potentials, signs, anisotropy = _input.chain(T, mu, grading, delta)
    digits = _input.integer("digits", digits, 1, _MAX_DIGITS)
    chain = Chain(T, len(signs), max(potentials) - min(potentials), signs[0], anisotropy)
    if N is not None:
        N = _input.trotter_number(N, T, anisotropy)
    _require_formula(chain, signs, N)

    tolerance, worst = Fraction(1, 10**digits), math.inf
    for trotter_numbers, found in _estimates(chain, N, digits, derivatives):
        aside = _SET_ASIDE * tolerance
        found = {name: Estimate(x, error + aside) for name, (x, error) in found.items()}
        if (worst := max(error for _, error in found.values())) > tolerance:
            continue
        value, error = found["free_energy"]
        with precision(bits_for(digits + 5) + int(abs(value)).bit_length()):
            ln_g = to_mpf(real(value)), to_mpf(real(error))
        shares = _shares(found, T, potentials)
        return Ends(*ln_g, *shares, trotter_numbers, T, potentials, signs, anisotropy, N, digits)
    raise ConvergenceError(
        f"N up to {_input.MAX_TROTTER_NUMBER} gave the ends' share to {float(worst):.1e}; "
        "ask for fewer digits"
    )


def _require_formula(chain: Chain, signs: tuple[int, ...], N: int | None) -> None:
    if len(set(signs)) > 1:
        raise RangeError(
            f"the ends have a formula only if all states have one grading, got {list(signs)}"
        )
    if chain.states > 2 and chain.field:
        raise RangeError("the ends of three or more states have a formula only at equal mu")
    if N is not None and chain.states > 2 and N % 4:
        raise RangeError(f"for three or more states N must be a multiple of 4, got {N}")
    if N is not None and chain.field / chain.T > _MAX_FIELD_PER_ROOT * N // 2:
        raise RangeError(
            f"(max(mu) - min(mu))/T must be at most {_MAX_FIELD_PER_ROOT // 2}*N for the ends, "
            f"got {_input.shown(chain.field / chain.T)}"
        )


def _estimates(
    chain: Chain, N: int | None, digits: int, derivatives: bool
) -> Iterator[tuple[tuple[int, ...], dict[str, Estimate]]]:
    """The shares over their units at this N, or ever better ones at N = ∞."""

    def at(chain: Chain, trotter_number: int, spare: int) -> dict[str, Estimate]:
        if derivatives:
            return differenced(chain, trotter_number, digits, spare, even=N is None)
        return {
            "free_energy": Overlap(chain, trotter_number, digits + spare, even=N is None)(chain)
        }

    if N is not None:
        yield (N,), at(chain, N, 2)
        return
    ladder = trotter_ladder(chain.T, digits, chain.delta)
    if chain.states > 2:
        ladder = sorted({n + n % 4 for n in ladder})
    # A turned spin gains at most 2·(1 + |Δ|) from its bonds. In a field that exceeds this by so
    # many T, the chain is polarised to within the digits, in the second derivatives too.
    saturated = 2 * (1 + abs(chain.diagonal)) + 3 * (digits + 10) * chain.T
    chain = replace(chain, field=min(chain.field, saturated))
    spare, rows = spare_digits(ladder), []
    for count, rung in enumerate(ladder, start=1):
        found = at(chain, rung, spare)
        rows.append(list(found.values()))
        if count >= _FEWEST_RUNGS:
            extrapolated = limits([Fraction(1, n * n) for n in ladder[:count]], rows)
            yield tuple(ladder[:count]), dict(zip(found, extrapolated, strict=True))


def _shares(
    found: dict[str, Estimate], T: Fraction, mu: tuple[Fraction, ...]
) -> tuple[dict[str, float], dict[str, float]]:
    unit = units(T)
    if mu[0] < mu[1]:
        unit["magnetisation"] *= -1
    shares = {name: float(unit[name] * value) for name, (value, _) in found.items()}
    errors = {
        name: float(abs(unit[name]) * error) + math.ulp(shares[name])
        for name, (_, error) in found.items()
    }
    return shares, errors
