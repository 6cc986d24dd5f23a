"""The roots of the largest eigenvalue, followed from β = 0 in double precision.

That eigenvalue is simple for 0 < a < 1 and any weights, so every path through these parameters
leads to the same roots.
"""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from bae._errors import ConvergenceError, RangeError
from bae._roots.equations import PHI_PLUS, Equations, Roots, sign_and_log
from bae._roots.newton import Jacobian
from bae._roots.tracking import Path, corrected, normalised, polished, track

# ln(w_j/w_{j+1})/M while a grows. In a stronger field two eigenvalues all but cross at a = 1/2.
MILD_FIELD = 2
# a·M = β/2 at the start of a path. The closed forms for a → 0 are off by about this much.
_HOT = 0.02
# The Jacobian's condition grows as the splitting falls, and floats must still resolve the roots.
_LEAST_SPLITTING = 1e-6


def follow(target: Equations, max_steps: int) -> tuple[Roots, Jacobian]:
    """The roots of `target`, whose weights descend, and the Jacobian there."""
    _require_splitting(target)
    with np.errstate(all="ignore"):
        mild = capped(target, MILD_FIELD * target.M)
        path, length = cooling(mild)
        roots = corrected(path(0), _infinite_temperature(path(0)))[0]
        if roots is None:
            raise ConvergenceError("the Bethe roots were not found at high temperature")
        roots, steps = track(path, length, roots, max_steps, longest_cooling_step(mild))
        if mild.gaps != target.gaps:
            roots, _ = track(*polarising(mild, target), roots, max_steps - steps)
        return polished(target, roots)


def _require_splitting(target: Equations) -> None:
    """For Δ < −1 the two largest eigenvalues all but meet, and the Jacobian turns singular.

    They are kept apart by the field, and by the weight exp(−β·sinh η) of a domain wall, where
    η = |γ|. On cooling the one grows and the other falls, so the path is at risk where they cross.
    """
    wall, limit = 2 * target.M * float(target.a) * target.gamma.imag, -math.log(_LEAST_SPLITTING)
    if target.grading[0] < 0 and wall > limit:
        least = _LEAST_SPLITTING * wall / limit
        if target.gaps[0] < least:
            raise RangeError(
                "the ordered ferromagnet's two largest eigenvalues are too close to tell apart; "
                f"it needs sqrt(delta**2 - 1)/T <= {limit:.1f}, got {wall:.4g}, or else "
                f"|mu[0] - mu[1]|/T >= {least:.2g}"
            )


def capped(equations: Equations, largest: int | Fraction) -> Equations:
    """The same equations with no ln(w_j/w_{j+1}) above `largest`."""
    return _with_gaps(equations, [min(gap, Fraction(largest)) for gap in equations.gaps])


def _with_gaps(equations: Equations, gaps: list[Fraction]) -> Equations:
    ln_weights = [Fraction(0)]
    for gap in gaps:
        ln_weights.append(ln_weights[-1] - gap)
    return replace(equations, ln_weights=tuple(ln_weights))


def cooling(target: Equations) -> tuple[Path, float]:
    """A path at fixed μ, uniform in ln(a/(1 − a)): the roots scale with a, and later with 1 − a."""
    odds = target.a / (1 - target.a)
    end = sign_and_log(odds.numerator, odds.denominator)[1]
    length = max(0.0, end - math.log(_HOT / target.M))

    def path(t: float) -> Equations:
        if t == length:
            return target
        odds = _exp(end - length + t)
        a = odds / (1 + odds)
        part = float(a / target.a)
        ln_weights = tuple(Fraction(part * float(w)) for w in target.ln_weights)
        return replace(target, a=a, ln_weights=ln_weights)

    return path, length


def longest_cooling_step(equations: Equations) -> float:
    """Two eigenvalues come close over about one unit of the path, and a longer step can go straight
    on to the wrong one. A lone root may look well predicted there by chance, but many do not."""
    return equations.M / 3


def _exp(x: float) -> Fraction:
    twos = round(x / math.log(2))
    return Fraction(math.exp(x - twos * math.log(2))) * Fraction(2) ** twos


def polarising(start: Equations, target: Equations) -> tuple[Path, float]:
    """A path at fixed a, linear in ln w: so are the scales, once a level has closed in."""
    excess = [end - gap for gap, end in zip(start.gaps, target.gaps, strict=True)]
    length = max(float(max(excess)) / target.M, 1e-3)

    def path(t: float) -> Equations:
        part = Fraction(t / length)
        return _with_gaps(start, [g + part * e for g, e in zip(start.gaps, excess, strict=True)])

    return path, length


def _infinite_temperature(equations: Equations) -> Roots:
    """As a → 0, q_j ∝ W_{>j}·φ₋ + W_{≤j}·φ₊, with W the sums of the weights, for any grading."""
    M, ln_w = equations.M, np.array([float(w) for w in equations.ln_weights])
    ln_ratio = np.logaddexp.accumulate(ln_w[::-1])[-2::-1] - np.logaddexp.accumulate(ln_w)[:-1]
    # (z − a)/(z + a) = ω with ω^M = −W_{>j}/W_{≤j}, so z − a = 2aω/(1 − ω).
    omega = np.exp((ln_ratio[:, None] + 1j * np.pi * np.arange(1, M + 1, 2)) / M)
    if M % 2:
        omega[:, -1] = omega[:, -1].real
    scales = np.full(len(omega), math.log(2 * equations.a))
    return normalised(equations, Roots((PHI_PLUS,) * len(omega), scales, omega / (1 - omega)))
