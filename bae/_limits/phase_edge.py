"""One critical field: the zero of a state's margin, followed to T = 0."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from bae._errors import ConvergenceError
from bae._limits.richardson import Estimate, limits
from bae._limits.threshold import threshold

# Multiples of 4, so that every N/2 is even. At the last, N = 1024 still leaves eight rungs.
_BETAS = (4, 8, 12, 16, 24, 32, 48, 64, 96)
# The series in T² is only asymptotic, so warmer temperatures than the last four do harm.
_NODES = 4
DEFAULT_TOL = 2e-4
# Without `tol`, a field is still returned while its error is within this part of it.
_WIDEST = 0.5
# The weights of the extrapolation magnify the error at one T, which so gets a small share.
_SHARE_OF_ONE_T = 1 / 20
# One more temperature seldom gains more than this factor.
_GAIN = 10
# The margin is nearly straight in h. Where its slope falls this much, another boundary is near.
_LEAST_SLOPE = 0.05
_SECANT_STEPS = 20

THERMAL_SHIFT = 0.02
"""A margin at T = 1/8 that is smaller than this may have the other sign at T = 0."""


class Edge(NamedTuple):
    """One end of a range of h in which a state is occupied."""

    h: float
    error: float = 0.0
    temperatures: tuple[float, ...] = ()
    fields: tuple[float, ...] = ()
    closes_gap: bool = False

    @property
    def is_boundary(self) -> bool:
        """False for h = 0 and h = ∞ as mere ends of the axis."""
        return bool(self.temperatures)


@dataclass(frozen=True)
class State:
    """The state in place n + 1 by descending μ, along μ_α = mu[α] + h·moments[α]."""

    n: int
    moments: tuple[Fraction, ...]
    mu: tuple[Fraction, ...]

    @property
    def has_offsets(self) -> bool:
        return len(set(self.mu)) > 1

    def highest(self, h: float) -> list[tuple[Fraction, Fraction]]:
        """The potential and moment of the highest n + 1 states."""
        lines = zip(self.mu, self.moments, strict=True)
        return sorted(((mu + Fraction(h) * m, m) for mu, m in lines), reverse=True)[: self.n + 1]

    def margin(self, h: float, beta: int, tol: float) -> Estimate:
        """T·ln b^(n)_1(0): negative if the state is occupied."""
        potentials = [mu for mu, _ in self.highest(h)]
        return threshold(Fraction(1, beta), [mu - potentials[-1] for mu in potentials[:-1]], tol)

    def steepness(self, h: float) -> float:
        """A bound on the slope of the margin."""
        moments = [m for _, m in self.highest(h)]
        return float(max(moments) - min(moments))


def edge_near(state: State, h: float, unit: float, tol: float | None) -> Edge:
    """The zero of the margin next to h, at falling T. Its shift is a series in T².

    Over the field `unit` the margin changes by one at most. The zero may come out negative.
    """
    nudge, rough = THERMAL_SHIFT * unit, (_BETAS[0], THERMAL_SHIFT / 10)
    slope = (state.margin(h + nudge, *rough).value - state.margin(h, *rough).value) / nudge

    def size(field: float) -> float:
        """What `tol` is relative to. Offsets can put a field at 0, which has no relative error."""
        return unit if state.has_offsets and field < nudge else abs(field)

    aim, field, error = tol or DEFAULT_TOL, h, 0.0
    nodes: list[Fraction] = []
    found: list[Estimate] = []
    for beta in _BETAS:
        nodes.append(Fraction(1, beta**2))
        if len(found) > 1:
            part = (nodes[-1] - nodes[-2]) / (nodes[-2] - nodes[-3])
            h += (found[-1].value - found[-2].value) * part
        accuracy = _SHARE_OF_ONE_T * max(aim * size(field), error / _GAIN)
        zero, slope = _zero(state, max(h, 0), slope, beta, accuracy)
        h = zero.value
        found.append(zero)
        if len(found) >= _NODES:
            ((field, error),) = limits(nodes[-_NODES:], [[entry] for entry in found[-_NODES:]])
            if error <= aim * size(field):
                break
    if error > (tol or _WIDEST) * size(field):
        raise ConvergenceError(
            f"down to T = 1/{_BETAS[-1]} the critical field near {field:.6g} is known only to "
            f"{error:.1e}" + ("; raise tol" if tol else "")
        )
    temperatures = tuple(1 / beta for beta in _BETAS[: len(found)])
    return Edge(field, error, temperatures, tuple(entry.value for entry in found))


def _zero(state: State, h: float, slope: float, beta: int, tol: float) -> tuple[Estimate, float]:
    """The zero of the margin at one T, by the secant method, and the slope there.

    States often cross at h = 0, so below it the margin is continued along its slope.
    """
    margin = state.margin(h, beta, tol * abs(slope))
    for _ in range(_SECANT_STEPS if slope else 0):
        step = -margin.value / slope
        if abs(step) < 2 * tol or (h == 0 and step < 0):
            # The slope is good to a quarter, and so is the last step.
            error = min(abs(step), 2 * tol) / 4 + margin.error / abs(slope)
            return Estimate(h + step, error), slope
        step = max(step, -h)
        following = state.margin(h + step, beta, tol * abs(slope))
        if abs(step) >= 2 * tol:
            secant = (following.value - margin.value) / step
            if not secant / slope > _LEAST_SLOPE:
                break
            slope = secant
        h, margin = h + step, following
    raise ConvergenceError(
        f"the critical field near {h:.4g} was lost at T = 1/{beta}; another is too close"
    )


ZERO, INFINITY = Edge(0.0), Edge(math.inf)
