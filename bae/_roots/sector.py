"""The leading eigenvalues in the sector of E_ab = |a⟩⟨b|, followed from β = 0.

Unlike the largest eigenvalue, the leading one of this sector is not always simple. On cooling it
meets another, the two become a complex pair, and at that branch point the equations are singular.
So the path goes round it: w_a and w_b carry a twist, a factor exp(iθ), which is taken off at the
end. Going once round the branch point in complex θ leads to the other eigenvalue.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from bae._errors import ConvergenceError
from bae._roots.continuation import MILD_FIELD, capped, cooling, longest_cooling_step, polarising
from bae._roots.equations import PHI_PLUS, Equations, Roots
from bae._roots.newton import Jacobian
from bae._roots.solve import MAX_STEPS, descending, nested
from bae._roots.strings import with_deviations
from bae._roots.tracking import corrected, normalised, polished, track

# θ on the way: wide of the branch point at θ = 0, and well short of θ = π, where the next
# Matsubara frequency takes the lead. It is no round number: the circle of this radius runs
# through a pole, w_c = w_a, if βμ_c − βμ_a equals it.
_TWIST = 0.5 + math.pi * 1e-4
# A state c outside a and b has a root near 1/|βμ_c − βμ_a|. Closer than this, it goes between them.
_TIE = Fraction(1, 10)


def in_sector(N: int, T: Fraction, mu: Sequence[Fraction], states: Sequence[int]) -> Equations:
    """The equations for two states, nested by descending μ. E_ab and E_ba have one spectrum."""
    a, b = (state for state in descending(mu) if state in states)
    others = [state for state in descending(mu) if state not in states]
    before = [c for c in others if mu[c] - mu[a] > _TIE * T]
    after = [c for c in others if mu[b] - mu[c] > _TIE * T]
    order = [*before, a, *(c for c in others if c not in before + after), b, *after]
    equations = nested(N, T, mu, (1,) * len(mu), order)
    return replace(equations, short_levels=range(order.index(a) + 1, order.index(b) + 1))


class Sector:
    """The roots at the twist θ ≈ 1/2, from which those of both eigenvalues are reached."""

    def __init__(self, equations: Equations) -> None:
        self._equations = equations
        with np.errstate(all="ignore"):
            self._roots = _follow(_twisted(equations, _TWIST))

    def leading(self) -> tuple[Roots, Jacobian]:
        return self._untwisted(self._roots)

    def partner(self) -> tuple[Roots, Jacobian]:
        """The eigenvalue that meets the leading one within |θ| < 1/2; the same, if none does."""
        circle = self._along(lambda t: _TWIST * cmath.exp(1j * t), 2 * math.pi, self._roots)
        return self._untwisted(circle)

    def _untwisted(self, roots: Roots) -> tuple[Roots, Jacobian]:
        roots = self._along(lambda t: _TWIST * (1 - t), 1, roots)
        with np.errstate(all="ignore"):
            return polished(self._equations, roots)

    def _along(self, theta: Callable[[float], complex], length: float, roots: Roots) -> Roots:
        with np.errstate(all="ignore"):
            return track(lambda t: _twisted(self._equations, theta(t)), length, roots, MAX_STEPS)[0]


def _ends(equations: Equations) -> tuple[int, int]:
    """The places of the states a and b in the nesting, counted from 0."""
    return equations.short_levels.start - 1, equations.short_levels.stop - 1


def _twisted(equations: Equations, theta: complex) -> Equations:
    states = range(len(equations.grading))
    return replace(equations, twists=tuple(theta * (k in _ends(equations)) for k in states))


def _follow(target: Equations) -> Roots:
    """The path of the largest eigenvalue, from a start where all weights are within a factor e."""
    mild = capped(target, MILD_FIELD * target.M)
    path, length = cooling(mild)
    start = capped(path(0), Fraction(1, len(target.levels)))
    guess = _infinite_temperature(start)
    if length == 0:
        # Hotter than the usual start: the levels, a part β/2π of their spacing apart, are strings.
        (guess,) = with_deviations([(start, guess)])
    roots = corrected(start, guess)[0]
    if roots is None:
        raise ConvergenceError("the Bethe roots were not found at high temperature")
    if start.gaps != path(0).gaps:
        roots = track(*polarising(start, path(0)), roots, MAX_STEPS)[0]
    roots = track(path, length, roots, MAX_STEPS, longest_cooling_step(mild))[0]
    if mild.gaps != target.gaps:
        roots = track(*polarising(mild, target), roots, MAX_STEPS)[0]
    return roots


def _lone_roots(equations: Equations, w: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """y_0, ..., y_q: as a → 0, the one root of order 1 on each level that has M roots.

    With the rest at z = 0, they solve the equations of a single site. From y_0 = y_q = 0,
    y_j − y_{j−1} = w_j/(w_j − w_a) for the states before a, and w_j/(w_j − w_b) for those after b.
    """
    a, b = _ends(equations)
    y = np.zeros(len(w) + 1, complex)
    y[1 : a + 1] = np.cumsum(w[:a] / (w[:a] - w[a]))
    y[-2:b:-1] = -np.cumsum(w[:b:-1] / (w[:b:-1] - w[b]))
    return y


def _infinite_temperature(equations: Equations) -> Roots:
    """As a → 0, q_j = s_j·g_j, with g_j = z − y_j, or 1 on a short level.

    The M − 1 zeros of each s_j tend to those of s = (w_a·φ₊ − w_b·φ₋)/((w_a − w_b)·(z − z₀)):
    the farthest zero z₀ is left out, which gives the lowest Matsubara frequency. To order a²,
    the zero on level j lies beyond that on level j − 1 by

        δ_j = (φ₋/s′)·(g_1(0)/W_1)·W_j/(g_{j−1}(0)·g_j(0)),   W_j = w_j·g_{j−1}(−1)·g_j(1).
    """
    M, a, (first, last) = equations.M, float(equations.a), _ends(equations)
    ln_w = np.array([float(w - equations.ln_weights[first]) for w in equations.ln_weights])
    w, rho = np.exp(ln_w + 1j * np.array(equations.twists)), math.exp(ln_w[last])
    # φ₊/φ₋ = ρ = w_b/w_a at z = a·x, where (x − 1)/(x + 1) = ω and ω^M = ρ.
    omega_0, *others = np.exp((ln_w[last] + 2j * np.pi * np.arange(M)) / M)
    x = (1 + np.array(others)) / (1 - np.array(others))
    # (1 − ρ)·(x − x₀), in a form that stays finite at equal μ, where x₀ is infinite.
    distance = (1 - rho) * x - (1 + omega_0) * np.sum(omega_0 ** np.arange(M))
    phi_over_slope = a**2 * (x**2 - 1) * distance / (2 * M * rho)

    y, short = _lone_roots(equations, w), np.array(equations.degrees) < M
    below, g, above = (np.where(short, 1, z - y) for z in (-1, 0, 1))
    W = w * below[:-1] * above[1:]
    splitting = np.cumsum([0, *(W[1:-1] / (g[1:-2] * g[2:-1]))]) * g[1] / W[0]
    shared = x + np.outer(splitting - splitting.mean(), phi_over_slope / a)
    shapes = np.column_stack([shared, y[1:-1] / a]) - 1
    scales = np.full(len(shapes), math.log(a))
    return normalised(equations, Roots((PHI_PLUS,) * len(shapes), scales, shapes))
