"""The chain's equations solved in double precision, and then to any number of digits."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import gmpy2
import numpy as np
from scipy import linalg

from bae._chain.equations import ChainEquations
from bae._errors import ConvergenceError
from bae._multiprecision import Real, bits_for, precision, real

# A start that needs more steps or shorter ones is a poor one, and the next start is tried.
_MOST_STEPS, _MOST_HALVINGS = 50, 8
# Newton's method squares a relative step of this size, which leaves only rounding.
_LAST_STEP = 1e-8
# A step of refinement gains what the Jacobian has, some ten digits. With fewer than two the
# next correction could not be trusted as the error.
_CONTRACTION = 0.01
# For the rounding of up to 4,000 factors in each of as many equations, and their condition.
_SPARE_DIGITS = 20


@dataclass(frozen=True, eq=False)
class RoughState:
    """A solution in double precision."""

    equations: ChainEquations
    k: np.ndarray
    energy: float


@dataclass(frozen=True, eq=False)
class RefinedState:
    k: np.ndarray
    energy: Real
    error: Real


def solve(equations: ChainEquations, near: np.ndarray | None = None) -> RoughState:
    """From roots `near` the solution if there are any, and otherwise from the equations' start.

    The phases flatten outwards, so a root that starts too far out can be thrown anywhere. A start
    that fails is therefore drawn in.
    """
    usual = equations.start()
    for start in (near, usual, usual / 2, usual / 8):
        if start is None or not equations.admits(start):
            continue
        if (k := _newton(equations, start) if len(start) else start) is not None:
            with precision(53):
                return RoughState(equations, k, float(equations.energy(k.tolist())))
    raise _failure(equations)


def _newton(equations: ChainEquations, k: np.ndarray) -> np.ndarray | None:
    """A step is halved until the roots stay in order, and the next step would be shorter."""
    residual, jacobian = equations.linearised(k)
    for _ in range(_MOST_STEPS):
        factors = linalg.lu_factor(jacobian, overwrite_a=True)
        step = linalg.lu_solve(factors, residual)
        if abs(step).max() <= _LAST_STEP * max(abs(k).max(), min(1, float(1 + equations.delta))):
            return k - step
        for halving in range(_MOST_HALVINGS):
            if equations.admits(trial := k - step / 2**halving):
                residual, jacobian = equations.linearised(trial)
                if linalg.norm(linalg.lu_solve(factors, residual)) < linalg.norm(step):
                    break
        else:
            return None
        k = trial
    return None


def refine(state: RoughState, target: Fraction) -> RefinedState:
    """The energy and every angle to within `target`."""
    return _corrected(state.equations, _factors(state), state.k, target)


def refine_with_slope(state: RoughState, target: Fraction) -> tuple[RefinedState, Real, Real]:
    """Also dE/dΔ and its error, from the solution at Δ + h."""
    equations, factors = state.equations, _factors(state)
    # |E''| is below the number of roots over min(1, 1 + Δ), so truncation errs by under target/100.
    h = target * min(Fraction(1), 1 + equations.delta) / (100 * (len(state.k) + 1))
    here = _corrected(equations, factors, state.k, target * h / 4)
    shifted = replace(equations, delta=equations.delta + h)
    there = _corrected(shifted, factors, here.k, target * h / 4)
    with precision(here.energy.precision):
        error = (here.error + there.error) / real(h) + real(target / 100)
        return here, (there.energy - here.energy) / real(h), error


def _factors(state: RoughState) -> Any:
    return linalg.lu_factor(state.equations.linearised(state.k)[1]) if len(state.k) else None


def _corrected(
    equations: ChainEquations, factors: Any, k: np.ndarray, target: Fraction
) -> RefinedState:
    """Newton's steps with residuals in multiprecision, and one Jacobian in double precision."""
    gradient, previous = abs(equations.gradient(k.astype(float))), np.inf
    with precision(bits_for(math.log10(equations.sites / target) + _SPARE_DIGITS)):
        rounding = real(target) / 10 ** (_SPARE_DIGITS // 2)
        k = np.array([gmpy2.mpfr(angle) for angle in k], dtype=object)
        if not len(k):
            return RefinedState(k, equations.energy([]), rounding)
        while True:
            step = linalg.lu_solve(factors, equations.precise_residual(list(k)).astype(float))
            # The last correction of the energy, without cancellations, bounds all later ones.
            k, size, error = k - step, abs(step).max(), rounding + float(gradient @ abs(step))
            if max(size, error) <= real(target):
                return RefinedState(k, equations.energy(list(k)), error)
            if not size < _CONTRACTION * previous:
                raise _failure(equations)
            previous = size


def _failure(equations: ChainEquations) -> ConvergenceError:
    remedy = "; take delta further from -1" if equations.delta < -0.99 else ""
    return ConvergenceError(
        f"the Bethe roots of the chain with the populations {equations.counts} "
        f"did not converge{remedy}"
    )
