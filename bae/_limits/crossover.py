"""The temperature below which the correlations of the SU(q) chain are incommensurate.

Above it the leading eigenvalue of the sector is real and negative, and the wave number is π. There
it meets its partner, and below it they are a complex pair. So it is the simple zero of their
discriminant D(T), which has a Trotter limit on both sides.
"""

from dataclasses import dataclass
from fractions import Fraction

from bae import _input
from bae._errors import ConvergenceError
from bae._limits.correlation_pair import at_trotter_number, estimates

# The temperature is a float.
_MAX_DIGITS = 12
# T/q in the scan for a start. It rises from where every chain is incommensurate, in steps that keep
# the partner in reach. At its Trotter number the zero is about 2% low.
_SCAN = tuple(0.4 * 1.2**n for n in range(6))
_SCAN_TROTTER_NUMBER = 8
# The secant method needs five or six.
_MAX_STEPS = 20
# A value of D this good has a certain sign, and gains the next step as many digits.
_RELATIVE_ERROR = Fraction(1, 100)


@dataclass(frozen=True)
class Crossover:
    """The temperature below which correlations are incommensurate, from `crossover`.

    Attributes
    ----------
    temperature : float
        In units of the coupling of H = ΣP.
    error : float
        The wave number is π at `temperature + error`, and below π at `temperature − error`.
    q, N
        The arguments. `N` is None in the Trotter limit.

    Examples
    --------
    >>> import bae
    >>> bae.crossover(3, N=4, digits=1).error
    0.1
    """

    temperature: float
    error: float
    q: int
    N: int | None


def crossover(q: int, *, N: int | None = None, digits: int = 8) -> Crossover:
    """Find the temperature at which the wave number of the SU(q) chain leaves π, at equal μ.

    Parameters
    ----------
    q : int
        The number of states, from 3 to 10. Two states have the wave number π at every T.
    N : int, optional
        An even Trotter number from 4 on. By default the limit N → ∞ is taken.
    digits : int
        `error` is 10^−digits. Up to 12.

    Returns
    -------
    Crossover
        The temperature and its error.

    Raises
    ------
    ValueError
        An argument is malformed, or outside the range given above.
    ConvergenceError
        The temperature was not found to this accuracy.

    Examples
    --------
    >>> import bae
    >>> round(bae.crossover(3, N=4, digits=2).temperature, 1)
    1.3
    """
    q = _input.integer("q", q, 3, _input.MAX_STATES)
    digits = _input.integer("digits", digits, 1, _MAX_DIGITS)
    if N is not None:
        N = _input.trotter_number(_input.integer("N", N, 4), Fraction(1))
    error, mu = 10.0**-digits, [Fraction(0)] * q

    def discriminant(T: float, floor: float) -> float:
        """T⁴·D, which is nearly linear in T, to a relative 1% or else to the absolute `floor`."""
        for _, (_, D) in estimates(N, Fraction(T), mu, (0, q - 1), digits):
            if D is not None and D.error <= max(_RELATIVE_ERROR * abs(D.value), floor / T**4):
                return float(D.value) * T**4
        raise ConvergenceError(f"the two leading eigenvalues were not resolved at T = {T:.6g}")

    T, slope = _rough_zero(mu)
    floor = slope * error / 10
    D = discriminant(T, floor)
    for _ in range(_MAX_STEPS):
        step = -D / slope
        T += step
        # The error is not taken from the steps: D must change sign within it.
        if abs(step) < 10 * error and discriminant(T - error, 0) < 0 < discriminant(T + error, 0):
            return Crossover(T, error, q, N)
        previous, D = D, discriminant(T, floor)
        if abs(step) > error:
            slope = (D - previous) / step
    raise ConvergenceError(f"the crossover was not found to {digits} digits; ask for fewer")


def _rough_zero(mu: list[Fraction]) -> tuple[float, float]:
    """The zero of T⁴·D at a small Trotter number, and the slope there."""
    colder = None
    for T in (len(mu) * part for part in _SCAN):
        _, D = at_trotter_number(_SCAN_TROTTER_NUMBER, Fraction(T), mu, (0, len(mu) - 1), 10)
        if D is None:
            break
        value = float(D.value) * T**4
        if value > 0 and colder:
            slope = (value - colder[1]) / (T - colder[0])
            return T - value / slope, slope
        colder = T, value
    raise ConvergenceError("the two leading eigenvalues were not seen to meet")
