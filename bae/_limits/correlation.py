"""How ⟨E_ab(0)·E_ba(r)⟩ decays, with E_ab = |a⟩⟨b|.

At large r it goes as Re (Λ₁/Λ₀)^r ∝ exp(−r/ξ)·cos(k·r + const), where Λ₁ is the leading eigenvalue
of the QTM in the sector of E_ab. So 1/ξ = −ln |Λ₁/Λ₀| and k = |arg Λ₁|.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple, dataclass
from fractions import Fraction
from typing import Any

import gmpy2
import mpmath

from bae import _input
from bae._errors import ConvergenceError, RangeError
from bae._input import Number
from bae._limits.correlation_pair import Pair, estimates, field
from bae._multiprecision import KeepsDigits, bits_for, precision, to_mpc, to_mpf
from bae._roots.anisotropy import sn_one

_MAX_DIGITS = 50
# The levels lie a part β/2π of their spacing apart, which the start must resolve in floats.
_MAX_TEMPERATURE = 10**12
# The ladder starts at N = βΔμ/2, and needs some twenty rungs below the largest Trotter number.
_MAX_FIELD = 500
# Per Trotter slice. A lone root comes within exp(−2βΔμ/N) of a zero of φ±, and is held in floats.
_MAX_FIELD_PER_SLICE = 8


@dataclass(frozen=True)
class CorrelationErrors:
    """Bounds on the absolute errors."""

    length: float
    wave_number: float
    ratio: float


@dataclass(frozen=True)
class Correlation(KeepsDigits):
    """How a correlation decays, from `correlation`: as exp(−r/ξ)·cos(k·r + const).

    Attributes
    ----------
    length : mpmath.mpf
        The correlation length ξ, in sites.
    wave_number : mpmath.mpf
        k, from 0 to π, in radians per site.
    ratio : mpmath.mpc
        Λ₁/Λ₀ = exp(−1/ξ + ik). If it is complex, its conjugate belongs to an eigenvalue too.
    errors
        Bounds on the absolute errors, as the floats `length`, `wave_number` and `ratio`.
    trotter_numbers : tuple of int
        The N that were used.
    T, mu, states, N, digits, delta
        The arguments. `N` is None in the Trotter limit.

    Examples
    --------
    >>> import bae
    >>> round(float(bae.correlation(1, [0, 0], N=4).wave_number), 5)
    3.14159
    """

    length: mpmath.mpf
    wave_number: mpmath.mpf
    ratio: mpmath.mpc
    errors: CorrelationErrors
    T: Fraction
    mu: tuple[Fraction, ...]
    states: tuple[int, int]
    N: int | None
    trotter_numbers: tuple[int, ...]
    digits: int
    delta: Fraction | None = None


def correlation(
    T: Number,
    mu: Iterable[Number],
    *,
    states: Iterable[int] | None = None,
    N: int | None = None,
    digits: int = 10,
    delta: Number | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Correlation:
    """Find the length and the wave number of ⟨E_ab(0)·E_ba(r)⟩ in an ungraded chain.

    E_ab = |a⟩⟨b| changes the state b into a. For spin 1/2 this is the transverse correlation.

    Parameters
    ----------
    T : number
        The temperature, in units of the coupling of H = ΣP, up to 1e12. For N = ∞ it must be at
        least 0.01, and with `delta` at least 0.1·max(1, |Δ|).
    mu : sequence of numbers
        The chemical potentials of 2 to 10 states, in any order. (max μ − min(μ_a, μ_b))/T may
        reach 500 for N = ∞, and 8·N otherwise.
    states : pair of int, optional
        a and b, counted from 0. By default they are the first state and the last.
    N : int, optional
        An even Trotter number with N·T > 2, or with `delta` N·T > 2·sin γ/γ, where cos γ = |Δ|.
        By default the limit N → ∞ is taken.
    digits : int
        Each error is at most 10^−digits. Up to 50.
    delta : number, optional
        The anisotropy Δ of the XXZ chain, from −20 to 20, for two states without grading. The bond
        term is then 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2, which is P at Δ = 1. Its wave number is π
        at every Δ.
    progress : callable, optional
        Called as ``progress(done, total)`` with the digits reached and those needed.

    Returns
    -------
    Correlation
        ξ, k and Λ₁/Λ₀, with their errors.

    Raises
    ------
    ValueError
        An argument is malformed.
    RangeError
        An argument lies outside the range given above.
    ConvergenceError
        The roots were not found, or N up to 1024 did not give this accuracy.

    Examples
    --------
    >>> import bae
    >>> round(float(bae.correlation(2, [0, 0], digits=7).length), 6)
    0.726714
    """
    T = _input.temperature(T)
    potentials = _input.per_state("mu", mu)
    ends = _two_states(states, len(potentials))
    digits = _input.integer("digits", digits, 1, _MAX_DIGITS)
    delta = _input.anisotropy(delta, (1,) * len(potentials))
    if N is not None:
        N = _input.trotter_number(N, T, delta)
    _require_range(N, T, potentials, ends, delta)

    worst = math.inf
    for trotter_numbers, pair in estimates(N, T, potentials, ends, digits, delta):
        length, k, ratio, errors = _decay(pair, digits)
        worst = max(astuple(errors))
        if progress and worst < 1:
            progress(min(digits, int(-math.log10(worst))), digits)
        if worst <= 10.0**-digits:
            return Correlation(
                length, k, ratio, errors, T, potentials, ends, N, trotter_numbers, digits, delta
            )
    raise ConvergenceError(
        f"N up to {N or _input.MAX_TROTTER_NUMBER} gave the correlation length and wave number "
        f"to {worst:.1e}; ask for fewer digits"
    )


def _two_states(states: Any, q: int) -> tuple[int, int]:
    if states is None:
        return 0, q - 1
    try:
        a, b = (_input.integer("a state", state, 0, q - 1) for state in states)
    except (TypeError, ValueError):
        a = b = 0
    if a == b:
        raise ValueError(
            f"states must be two different integers from 0 to {q - 1}, got {_input.shown(states)}"
        )
    return a, b


def _require_range(
    N: int | None,
    T: Fraction,
    mu: tuple[Fraction, ...],
    states: Sequence[int],
    delta: Fraction | None,
) -> None:
    if T > _MAX_TEMPERATURE:
        raise RangeError(f"T must be at most 1e12 for a correlation length, got {_input.shown(T)}")
    least = 2 if delta is None else 2 * sn_one(abs(delta))
    if N is not None and least >= N * T:
        raise RangeError(
            f"N*T must exceed {_input.shown(least)}, or another eigenvalue can overtake the one "
            f"that is followed; got N = {N}, T = {_input.shown(T)}"
        )
    _input.require_representable_field(T, mu)
    most = _MAX_FIELD if N is None else _MAX_FIELD_PER_SLICE * N
    if (strength := field(T, mu, states)) > most:
        raise RangeError(
            f"(max(mu) - mu)/T must be at most {most} for both states of the correlation, "
            f"got {_input.shown(strength)}"
        )


def _decay(pair: Pair, digits: int) -> tuple[mpmath.mpf, mpmath.mpf, mpmath.mpc, CorrelationErrors]:
    """ξ, k and r = exp(−1/ξ + ik), with infinite errors until |r| is known to be below 1."""
    with precision(bits_for(2 * digits + 30)):
        r, error = pair.leading()
        # Rounding, with five digits to spare for that of the logarithm.
        error += abs(r) * gmpy2.exp10(-2 * digits - 25)
        ln_r = gmpy2.log(r)
        rate = -ln_r.real
        # |δ ln r| ≤ δ/(|r| − δ) bounds the errors of both 1/ξ and k.
        ln_error = error / (abs(r) - error)
        if 0 < ln_error < rate:
            # ξ = 1/rate, which magnifies the error of the rate by ξ².
            bounds = ln_error / (rate * (rate - ln_error)), ln_error, error
        else:
            bounds = math.inf, math.inf, error
        errors = CorrelationErrors(*(math.nextafter(float(bound), math.inf) for bound in bounds))
        return to_mpf(1 / rate), to_mpf(ln_r.imag), to_mpc(r.real, r.imag), errors
