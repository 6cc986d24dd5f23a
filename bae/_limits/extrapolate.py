"""The Trotter limit N → ∞ of the largest eigenvalue.

ln Λ_N converges only as 1/N, but ln Λ_N − (N/2)·ln(1 − a²), with a = β/N, is a series in a²:
R(u)·R(−u) = 1 − u², so reversing the sign of N changes nothing else. With
trigonometric weights, sn a/sn 1 takes the place of a in the logarithm.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np

from bae import _input
from bae._errors import ConvergenceError, RangeError
from bae._input import Number
from bae._limits.richardson import FEWEST_NODES, Estimate, limits
from bae._multiprecision import KeepsDigits, bits_for, fraction, precision, real, to_mpf
from bae._roots.anisotropy import gamma, sn_cs, sn_one
from bae._roots.continuation import follow
from bae._roots.equations import Equations
from bae._roots.refinement import Refined, newton
from bae._roots.solve import MAX_ITERATIONS, MAX_STEPS, descending, nested

_MAX_DIGITS = 100
# The ladder starts at N = 4β, and below this too few rungs fit under N = 1024.
_MIN_TEMPERATURE = Fraction(1, 100)
# Closer rungs are cheaper, and pay with larger weights, which multiprecision absorbs.
_RATIO = 1.07
# A high start narrows the ratio, so that this many rungs fit; above _HIGHEST_START they would
# lie within 2.5% of each other.
_FEWEST_RUNGS = 24
_HIGHEST_START = 560


@dataclass(frozen=True)
class TrotterLimit(KeepsDigits):
    """The largest eigenvalue at N = ∞, from `extrapolate`.

    Attributes
    ----------
    ln_lambda : mpmath.mpf
        ln Λ in the limit.
    error : mpmath.mpf
        A bound on the absolute error of `ln_lambda`.
    free_energy : mpmath.mpf
        f = −T·ln Λ per site. Its error is T times `error`.
    trotter_numbers : tuple of int
        The N from which the limit was taken.
    ln_lambdas : tuple of mpmath.mpf
        ln Λ at each of them.
    T, mu, grading, digits, delta
        The arguments, with T, μ and Δ as exact fractions.

    Examples
    --------
    >>> import bae
    >>> bae.extrapolate(2, [0, 0], digits=4).trotter_numbers
    (4, 6, 8, 10)
    """

    ln_lambda: mpmath.mpf
    error: mpmath.mpf
    free_energy: mpmath.mpf
    trotter_numbers: tuple[int, ...]
    ln_lambdas: tuple[mpmath.mpf, ...]
    T: Fraction
    mu: tuple[Fraction, ...]
    grading: tuple[int, ...]
    digits: int
    delta: Fraction | None = None


def reduced_temperature(T: Fraction, delta: Fraction | None) -> Fraction:
    """T in units of the largest coupling. An XXZ chain that is too cold is refused."""
    if delta is None:
        return T
    unit = max(Fraction(1), abs(delta))
    # This is the coldest T of the thermodynamics for H = Σ S·S. It also keeps the two largest
    # eigenvalues at Δ < −1, which differ by about exp(−β|Δ|), far enough apart to be followed.
    if (least := 2 * _input.COLDEST * unit) > T:
        raise RangeError(
            f"T must be at least {_input.shown(least)} for the limit N -> infinity at "
            f"delta = {_input.shown(delta)}, got {_input.shown(T)}"
        )
    return T / unit


def trotter_ladder(T: Fraction, digits: int, delta: Fraction | None = None) -> list[int]:
    """The Trotter numbers to try, in order, for a limit with this many digits.

    The series converges for a < 1/2, and near a critical field for a below about √T. The cost of
    one N grows as N², so the ladder starts just inside that range. Equal ratios between its rungs
    keep the weights of the extrapolation bounded.
    """
    t = reduced_temperature(T, delta)
    if t < _MIN_TEMPERATURE:
        raise RangeError(
            f"T must be at least 0.01 for the limit N -> infinity, got {_input.shown(T)}"
        )
    N = min(2 * math.ceil(max(2, 2 / t, 0.8 * float(t) ** -1.5)), _HIGHEST_START)
    ratio = min(_RATIO, (_input.MAX_TROTTER_NUMBER / N) ** (1 / _FEWEST_RUNGS))
    ladder = []
    while N <= _input.MAX_TROTTER_NUMBER:
        ladder.append(N)
        N = max(N + 2, 2 * round(N * ratio / 2))
    # Each rung but the two that the error estimate spends gains a factor (2a)².
    reach = int(sum(2 * math.log10(N * t / 2) for N in ladder[2:]))
    if digits > reach:
        raise RangeError(f"digits must be at most {reach} at T = {_input.shown(T)}, got {digits}")
    return ladder


def spare_digits(ladder: list[int]) -> int:
    """The digits that the extrapolation takes: those of its largest weight, and three more."""
    squares = np.array(ladder, float) ** 2
    gaps = np.abs(1 - squares / squares[:, None]) + np.eye(len(ladder))
    return 3 + math.ceil(np.tril(-np.log10(gaps).cumsum(axis=1).T).max())


def even_part(equations: Equations, refined: Refined) -> Estimate:
    """ln Λ_N − (N/2)·ln(1 − (sn a/sn 1)²), with so many more bits that it adds no error."""
    with precision(refined.ln_lambda.precision + 20):
        a, angle = real(equations.a), gamma(equations.cos_gamma)
        weight = sn_cs(angle, a)[0].real / real(sn_one(equations.cos_gamma)) if angle != 0 else a
        trotter = equations.M * gmpy2.log1p(-(weight**2))
    return Estimate(fraction(refined.ln_lambda) - fraction(trotter), fraction(refined.error))


def extrapolate(
    T: Number,
    mu: Iterable[Number],
    *,
    digits: int = 12,
    grading: Iterable[int] | None = None,
    delta: Number | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> TrotterLimit:
    """Find ln Λ in the Trotter limit, from Bethe roots at as many N as it takes.

    Parameters
    ----------
    T : number
        The temperature, in units of the coupling of H = ΣP. It must be at least 0.01, and with
        `delta` at least 0.1·max(1, |Δ|).
    mu : sequence of numbers
        The chemical potentials of 2 to 10 states, in any order.
    digits : int
        `error` is at most 10^−digits. Up to 100, and fewer below T = 0.12.
    grading : sequence of int, optional
        +1 for a bosonic state and −1 for a fermionic one. By default all are bosonic.
    delta : number, optional
        The anisotropy Δ of the XXZ chain, from −20 to 20, for two states without grading. The bond
        term is then 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2, which is P at Δ = 1.
    progress : callable, optional
        Called as ``progress(done, total)`` with the digits reached and those needed.

    Returns
    -------
    TrotterLimit
        ln Λ with its error, and the free energy.

    Raises
    ------
    ValueError
        An argument is malformed.
    RangeError
        An argument lies outside the range given above.
    ConvergenceError
        N up to 1024 did not give this accuracy. Expect that near a critical field at the lowest T.

    Examples
    --------
    >>> import bae
    >>> round(float(bae.extrapolate(2, [0, 0]).free_energy), 10)
    -1.0907764441
    """
    T, potentials, signs, delta = _input.chain(T, mu, grading, delta)
    digits = _input.integer("digits", digits, 1, _MAX_DIGITS)
    ladder = trotter_ladder(T, digits, delta)
    working_digits = digits + spare_digits(ladder)

    nodes, series, finite = [], [], []
    for N in ladder:
        equations = nested(N, T, potentials, signs, descending(potentials), delta)
        refined = newton(equations, *follow(equations, MAX_STEPS), working_digits, MAX_ITERATIONS)
        nodes.append(Fraction(1, N * N))
        series.append([even_part(equations, refined)])
        finite.append(to_mpf(refined.ln_lambda))
        if len(nodes) < FEWEST_NODES:
            continue
        ((value, error),) = limits(nodes, series)
        bits = bits_for(working_digits) + int(abs(value)).bit_length()
        # The result is rounded to the working digits.
        error += Fraction(1, 10**working_digits)
        if progress:
            progress(min(digits, max(0, int(-math.log10(error)))), digits)
        if error <= Fraction(1, 10**digits):
            with precision(bits + 2):
                return TrotterLimit(
                    ln_lambda=to_mpf(real(value)),
                    error=to_mpf(real(error)),
                    free_energy=to_mpf(real(-T * value)),
                    trotter_numbers=tuple(ladder[: len(nodes)]),
                    ln_lambdas=tuple(finite),
                    T=T,
                    mu=potentials,
                    grading=signs,
                    digits=digits,
                    delta=delta,
                )
    raise ConvergenceError(
        f"N up to {ladder[-1]} gave the Trotter limit to {float(error):.1e}; ask for fewer digits"
    )
