"""The open XXZ chain with Δ > 1 and Sᶻ = 0, whose last root may be complex.

As the chain or Δ grows, that root reaches the edge of the zone, k = π, where its equation holds
trivially. It goes on as k = π + iκ, and nears a zero of the boundary factor exponentially. Its
unknown is therefore w = u², with u = cot(k/2), which is real throughout and just changes sign.
With r = (Δ − 1)/(Δ + 1), and s = tan(p/2) for each other root, its equation is

    arctan(u/r) = Z(u) = L·arctan u − ½·Σ_s arg[Δ² + s²(Δ − 1)² − w·((Δ + 1)² + s²Δ²)
                                                 + 2iΔu·(Δ + 1 + s²(Δ − 1))].

Division by u removes the trivial solution. For w < 0 the equation is taken as u/r = tan Z, which
stays well conditioned however close u comes to i·r.

These terms number only M, so they are always computed in multiprecision, and differenced there.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import gmpy2
import numpy as np

from bae._chain.equations import ChainEquations
from bae._multiprecision import Complex, Real, precision, real

# A one-sided difference with this step keeps all of a double's digits, even if w is 1e-18.
_BITS, _STEP = 256, 2.0**-128


@dataclass(frozen=True)
class EdgeEquations(ChainEquations):
    """The last unknown is w."""

    @property
    def _others(self) -> ChainEquations:
        """The equations of the other roots, without the last one's θ_2."""
        up, down = self.counts
        return ChainEquations((up + 1, down - 1), False, delta=self.delta)

    @property
    def _r(self) -> Real:
        return real((self.delta - 1) / (self.delta + 1))

    def start(self) -> np.ndarray:
        """The root is complex from about L·arccosh Δ = 10 on, and then soon near its limit."""
        k = super().start()
        far = self.sites * math.acosh(self.delta) > 10
        k[-1] = -(float(self._r) ** 2) / 2 if far else math.tan(k[-1] / 2) ** -2
        return k

    def admits(self, k: np.ndarray) -> bool:
        w, others = k[-1], k[:-1]
        # The solution has w > −r², but only just; the equations hold on to w = −r.
        beyond = w > -self._r and (w * np.tan(others[-1:] / 2) ** 2 < 1).all()
        return bool(beyond) and self._others.admits(others)

    def _scattering(self, k: Sequence[Real], w: Real) -> np.ndarray:
        """θ_2 of each other root with the last one and its mirror image."""
        delta, phases = real(self.delta), []
        for t in (gmpy2.tan(angle / 2) for angle in k):
            near, far = gmpy2.mpc(delta + 1, delta * t), gmpy2.mpc((delta - 1) * t, -delta)
            phases.append(2 * gmpy2.phase(w * near * near - far * far))
        return np.array(phases, dtype=object)

    def _terms(self, k: Sequence[Real], w: Real) -> np.ndarray:
        """The terms of Z/u: one for each other root, and last that of the sites."""
        delta, u, terms = real(self.delta), _modulus(w), []
        for square in (gmpy2.tan(angle / 2) ** 2 for angle in k):
            re = delta**2 + square * (delta - 1) ** 2 - w * ((delta + 1) ** 2 + square * delta**2)
            im = 2 * delta * u * (delta + 1 + square * (delta - 1))
            terms.append(-(gmpy2.atan2(im, re) if w > 0 else gmpy2.atanh(im / re)) / 2)
        terms.append(self.sites * (gmpy2.atan(u) if w > 0 else gmpy2.atanh(u)))
        return np.array(terms, dtype=object) / u

    def _mismatch(self, total: Real, w: Real) -> Real:
        """Of the last equation, if Z/u is `total`. It is scaled to be of order one."""
        u, r = _modulus(w), self._r
        if w > 0:
            return (total - gmpy2.atan(u / r) / u) * gmpy2.sqrt(r * r + w)
        return gmpy2.tanh(total * u) * r / u - 1

    def linearised(self, k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        residual, jacobian = np.zeros(len(k)), np.zeros((len(k), len(k)))
        residual[:-1], jacobian[:-1, :-1] = self._others.linearised(k[:-1])
        with precision(_BITS):
            *others, w = map(gmpy2.mpfr, k)
            moved, last = [angle + _STEP for angle in others], np.arange(len(others))
            phases, terms = self._scattering(others, w), self._terms(others, w)
            total = sum(terms)
            mismatch = self._mismatch(total, w)
            residual -= np.append(phases, -mismatch).astype(float)
            jacobian[last, last] -= ((self._scattering(moved, w) - phases) / _STEP).astype(float)
            jacobian[:-1, -1] = (phases - self._scattering(others, w + _STEP)) / _STEP
            by_total = (self._mismatch(total + _STEP, w) - mismatch) / _STEP
            jacobian[-1] = by_total * (self._terms(moved, w) - terms) / _STEP
            shifted = self._mismatch(sum(self._terms(others, w + _STEP)), w + _STEP)
            jacobian[-1, -1] = (shifted - mismatch) / _STEP
        return residual, jacobian

    def precise_residual(self, k: Sequence[Real]) -> np.ndarray:
        *others, w = k
        turn = 2 * gmpy2.const_pi()
        phases = self._others.precise_residual(others) - self._scattering(others, w)
        last = self._mismatch(sum(self._terms(others, w)), w)
        return np.array([*(gmpy2.remainder(phase, turn) for phase in phases), last], dtype=object)

    def _cosines(self, k: Sequence[Real]) -> list[Real]:
        w = gmpy2.mpfr(k[-1])
        return [*super()._cosines(k[:-1]), (w - 1) / (w + 1)]

    def gradient(self, k: np.ndarray) -> np.ndarray:
        return np.append(2 * np.sin(k[:-1]), -4 / (1 + k[-1]) ** 2)

    def rapidities(self, k: Sequence[Real]) -> list[Real | Complex]:
        w, root = k[-1], gmpy2.sqrt(self._r)
        ratio, edge = _modulus(w) / root, gmpy2.const_pi() / 2
        last = edge - gmpy2.atan(ratio) if w > 0 else gmpy2.mpc(edge, gmpy2.atanh(ratio))
        return [*super().rapidities(k[:-1]), last / (2 * gmpy2.atanh(root))]


def _modulus(w: Real) -> Real:
    """|u|. At w = 0, one whose square is lost in rounding gives the limit of a quotient by u."""
    return gmpy2.sqrt(abs(w)) or gmpy2.exp2(-gmpy2.get_context().precision)
