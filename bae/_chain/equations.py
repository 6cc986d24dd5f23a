"""The Bethe equations of a ring or an open chain whose roots are all real.

With θ_n(x) = 2·arctan(2x/n), a root x of level a and its quantum number I obey

    δ_a1·L·θ_1(x) + Σ_{y on levels a±1} θ_1(x − y) − Σ_{y ≠ x on level a} θ_2(x − y) = 2π·I.

An open chain has 2L for L, and each y comes with its mirror image −y. The level of a fermionic
state has no θ_2. The unknowns here are the angles k = θ_1(x), which on level 1 are the magnons'
momenta, counted from π. In them the XXZ chain differs only by its θ_2,

    θ_2 = 2·arg[cos((k + p)/2) + Δ·cos((k − p)/2) + iΔ·sin((k − p)/2)],

and by 4·arctan(τ·tan(k/2)), with τ = (1 − Δ)/(1 + Δ), on the left for an open chain. Both are
analytic in Δ, so Δ = 0 and Δ = 1 are points like any other. The energy is

    E = Δ·(bonds) − 2·Σ_{level 1} (Δ + cos k).
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

import gmpy2
import numpy as np

from bae._multiprecision import Complex, Real, real


class _Phase(NamedTuple):
    """θ(k, p) = 2·arg[a + b·t·s + i·width·(t − s)], with t = tan(k/2) and s = tan(p/2)."""

    width: Fraction
    a: Fraction
    b: Fraction

    def table(self, k: np.ndarray, p: np.ndarray, skip_self: bool) -> tuple[np.ndarray, ...]:
        """Σ_p θ and Σ_p ∂θ/∂k for each k, and the matrix ∂θ/∂p."""
        width, a, b = map(float, self)
        sin_k, cos_k, sin_p, cos_p = np.sin(k / 2), np.cos(k / 2), np.sin(p / 2), np.cos(p / 2)
        im = np.outer(width * sin_k, cos_p) - np.outer(width * cos_k, sin_p)
        re = np.outer(a * cos_k, cos_p) + np.outer(b * sin_k, sin_p)
        if skip_self:
            np.fill_diagonal(re, np.inf)
        weight = width / (re * re + im * im)
        by_k = weight @ (a * cos_p**2 + b * sin_p**2)
        weight *= -(a * cos_k**2 + b * sin_k**2)[:, None]
        return 2 * np.arctan2(im, re).sum(axis=1), by_k, weight

    def factors(self, t: Real, s: np.ndarray, mirrored: bool) -> Complex:
        """A number whose argument is half of Σ_s θ. If `mirrored`, `s` holds the squares."""
        width, a, b = map(real, self)
        constant, slope = gmpy2.mpc(a, width * t), gmpy2.mpc(-b * t, width)
        if mirrored:
            constant, slope = constant**2, slope**2
        return math.prod(constant - slope * s, start=gmpy2.mpc(1))


@dataclass(frozen=True)
class ChainEquations:
    """For the state of highest weight with these populations, whose I are consecutive."""

    counts: tuple[int, ...]
    """All positive. Those of the bosonic states descend."""
    periodic: bool
    fermionic: bool = False
    """Whether the last state is."""
    delta: Fraction = Fraction(1)
    centres: tuple[float, ...] = ()
    """The mean I on each level of a ring; zero if left out."""

    @property
    def sites(self) -> int:
        return sum(self.counts)

    @property
    def sizes(self) -> list[int]:
        """The number of roots on each level."""
        return [sum(self.counts[a:]) for a in range(1, len(self.counts))]

    @property
    def levels(self) -> list[slice]:
        return [slice(*ends) for ends in pairwise(accumulate(self.sizes, initial=0))]

    @property
    def vacancies(self) -> list[int]:
        """How many values of I stay free on each level, at Δ = 1."""
        free = [n - m for n, m in pairwise(self.counts)]
        return [*free[:-1], self.counts[-2] - 1] if self.fermionic else free

    def quantum_numbers(self) -> np.ndarray:
        centres = self.centres or [0.0] * len(self.sizes)
        numbers = [
            np.arange(M) + (centre - (M - 1) / 2 if self.periodic else 1)
            for M, centre in zip(self.sizes, centres, strict=True)
        ]
        return np.concatenate([np.zeros(0), *numbers])

    def start(self) -> np.ndarray:
        """The angles that the infinite chain of q equal populations has, at Δ = 1.

        There tanh(πx/q) = tan(πa/2q)·tan(s·π(q − a)/2q) on level a, where s is I as a share of
        the first I that is not allowed.
        """
        q, ends = len(self.counts), np.add(self.sizes, self.vacancies) + 1
        share = self.quantum_numbers() / np.repeat(ends, self.sizes) * (2 if self.periodic else 1)
        angle = np.repeat(np.arange(1, q), self.sizes) * np.pi / (2 * q)
        x = q / np.pi * np.arctanh(np.tan(angle) * np.tan(share * (np.pi / 2 - angle)))
        return self._widest() * 2 / np.pi * np.arctan(2 * x)

    def _widest(self) -> float:
        """The angle of an infinite rapidity, or of the edge of the zone for Δ > 1."""
        return 2 * math.atan2(math.sqrt(1 + self.delta), math.sqrt(max(float(1 - self.delta), 0)))

    def admits(self, k: np.ndarray) -> bool:
        """Whether the roots are real and in the order of their I, as those sought are."""
        # On an odd ring at Δ = −1/2 the last root is infinite, and Newton's steps overshoot it.
        slack = 1.1 if self.periodic and self.delta < 0 else 1
        least = -self._widest() if self.periodic else 0
        return all(
            (np.diff(k[level], prepend=least, append=slack * self._widest()) > 0).all()
            for level in self.levels
        )

    def _couplings(self) -> Iterator[tuple[slice, slice, int, _Phase]]:
        """Each sum of the equations: the level of x, that of y, its sign and its θ."""
        one, levels = Fraction(1), self.levels
        for level in levels[:-1] if self.fermionic else levels:
            yield level, level, -1, _Phase(self.delta, self.delta + 1, self.delta - 1)
        for lower, upper in pairwise(levels):
            yield lower, upper, 1, _Phase(one, one, Fraction(0))
            yield upper, lower, 1, _Phase(one, one, Fraction(0))

    def linearised(self, k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The left side less the right, and its Jacobian."""
        residual, diagonal = -2 * np.pi * self.quantum_numbers(), np.zeros(len(k))
        jacobian, first = np.zeros((len(k), len(k))), self.levels[0]
        length = self.sites if self.periodic else 2 * self.sites
        residual[first] += length * k[first]
        diagonal[first] += length
        if not self.periodic:
            tau = float((1 - self.delta) / (1 + self.delta))
            sin, cos = np.sin(k[first] / 2), np.cos(k[first] / 2)
            residual[first] += 4 * np.arctan2(tau * sin, cos)
            diagonal[first] += 2 * tau / (cos**2 + (tau * sin) ** 2)
        for rows, columns, sign, phase in self._couplings():
            for image in (1,) if self.periodic else (1, -1):
                total, by_k, by_p = phase.table(k[rows], image * k[columns], rows == columns)
                residual[rows] += sign * total
                diagonal[rows] += sign * by_k
                jacobian[rows, columns] += sign * image * by_p
        jacobian[np.diag_indices(len(k))] += diagonal
        return residual, jacobian

    def precise_residual(self, k: Sequence[Real]) -> np.ndarray:
        """The same at the working precision, modulo 2π: products cost less than arctangents."""
        t = np.array([gmpy2.tan(angle / 2) for angle in k], dtype=object)
        s = t if self.periodic else t * t
        halves = np.full(len(k), gmpy2.mpc(1), dtype=object)
        tau = real((1 - self.delta) / (1 + self.delta))
        for j in range(self.sizes[0]):
            halves[j] = gmpy2.mpc(1, t[j]) ** self.sites
            if not self.periodic:
                halves[j] = (halves[j] * gmpy2.mpc(1, tau * t[j])) ** 2
        for rows, columns, sign, phase in self._couplings():
            for j in range(rows.start, rows.stop):
                others = np.delete(s[columns], j - rows.start) if rows == columns else s[columns]
                halves[j] *= phase.factors(t[j], others, not self.periodic) ** sign
        signs = np.where(self.quantum_numbers() % 1 == 0, 1, -1).tolist()
        phases = [gmpy2.phase(sign * z * z) for sign, z in zip(signs, halves, strict=True)]
        return np.array(phases, dtype=object)

    def _cosines(self, k: Sequence[Real]) -> list[Real]:
        return [gmpy2.cos(angle) for angle in k[: sum(self.counts[1:])]]

    def energy(self, k: Sequence[Real]) -> Real:
        """At the working precision."""
        bonds, cosines = self.sites - (not self.periodic), self._cosines(k)
        return real(self.delta * (bonds - 2 * len(cosines))) - 2 * gmpy2.fsum(cosines)

    def gradient(self, k: np.ndarray) -> np.ndarray:
        """∂E/∂k"""
        return 2 * np.sin(k) * (np.arange(len(k)) < sum(self.counts[1:]))

    def rapidities(self, k: Sequence[Real]) -> list[Real | Complex]:
        """x from tan(k/2) = cot(γ/2)·tanh γx, where Δ = cos γ and so τ = tan²(γ/2)."""
        tangents = [gmpy2.tan(angle / 2) for angle in k]
        if self.delta == 1:
            return [t / 2 for t in tangents]
        root = gmpy2.sqrt(real(abs(1 - self.delta) / (1 + self.delta)))
        if self.delta > 1:
            return [gmpy2.atan(root * t) / (2 * gmpy2.atanh(root)) for t in tangents]
        return [gmpy2.atanh(min(root * t, 1)) / (2 * gmpy2.atan(root)) for t in tangents]
