"""The nested Bethe equations, and the variables in which their roots are held.

With v = iz, a = β/N and M = N/2, the polynomials q_j are real in z, with q_0 = (z + a)^M and
q_q = (z − a)^M. At each root z of q_j (the paper's section 2),

    q_{j−1}(z − ε_j)   q_j(z + ε_j)       q_{j+1}(z)            w_j
    ———————————————— · ———————————————— · ———————————————————— · ——————— = −1,   w_j = exp(βμ_j).
    q_{j−1}(z)         q_j(z − ε_{j+1})   q_{j+1}(z + ε_{j+1})   w_{j+1}

The largest eigenvalue has M roots on each level. In the sector of E_ab = |a⟩⟨b|, the levels between
the states a and b have M − 1, and the same equations hold.

For the XXZ chain each factor x of a q_j stands for sn x = sin(γx)/γ: see `anisotropy`.

In a strong field a whole level closes in on a point k ± a, to a distance near exp(−βΔμ/M). So a
root is held as anchor + exp(scale)·shape, with an exact anchor and a scale for each level.
"""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bae._roots import anisotropy

# (k, s) stands for the point z = k + s·a.
Anchor = tuple[int, int]
ORIGIN: Anchor = (0, 0)
PHI_MINUS: Anchor = (0, -1)
PHI_PLUS: Anchor = (0, 1)


@dataclass(frozen=True)
class Equations:
    """One set of Bethe equations, with the states in the order of their nesting.

    `short_levels` have M − 1 roots. With any of them the roots are not in conjugate pairs, and
    on the way to a solution each weight w_j may carry a phase, exp(i·twists[j − 1]).
    `cos_gamma` is |Δ| for the XXZ chain, and 1 for rational weights.
    """

    M: int
    a: Fraction
    ln_weights: tuple[Fraction, ...]
    grading: tuple[int, ...]
    short_levels: range = range(0)
    twists: tuple[complex, ...] = ()
    cos_gamma: Fraction = Fraction(1)

    @cached_property
    def gamma(self) -> complex:
        """γ in double precision: 0 for rational weights."""
        return complex(anisotropy.gamma(self.cos_gamma))

    def with_cos_gamma(self, cos_gamma: Fraction) -> "Equations":
        """Another anisotropy at the same β."""
        a = self.a * anisotropy.sn_one(cos_gamma) / anisotropy.sn_one(self.cos_gamma)
        return replace(self, a=a, cos_gamma=cos_gamma)

    @property
    def levels(self) -> range:
        return range(1, len(self.grading))

    @property
    def pairs(self) -> int:
        """The number of conjugate pairs on a level."""
        return 0 if self.short_levels else self.M // 2

    @cached_property
    def degrees(self) -> tuple[int, ...]:
        """Those of q_0, ..., q_q."""
        return tuple(self.M - (j in self.short_levels) for j in range(len(self.grading) + 1))

    @property
    def vacant(self) -> tuple[slice, int]:
        """The index of the places that the short levels leave empty, in an array of roots."""
        return slice(self.short_levels.start - 1, self.short_levels.stop - 1), -1

    def factors(self, j: int) -> tuple[tuple[int, int], ...]:
        """The (level, shift) of each q in equation j: numerator and denominator by turns."""
        this, following = self.grading[j - 1], self.grading[j]
        return (
            (j - 1, -this), (j - 1, 0),
            (j, this), (j, -following),
            (j + 1, 0), (j + 1, following),
        )  # fmt: skip

    @cached_property
    def gaps(self) -> tuple[Fraction, ...]:
        """ln(w_j/w_{j+1}) for each level."""
        return tuple(self.ln_weights[j - 1] - self.ln_weights[j] for j in self.levels)

    def separation(self, first: Anchor, second: Anchor, shift: int = 0) -> tuple[int, int]:
        """first + shift − second, exactly, as a numerator and a denominator."""
        k, s = first[0] + shift - second[0], first[1] - second[1]
        return k * self.a.denominator + s * self.a.numerator, self.a.denominator


class Deviation(NamedTuple):
    """A string deviation, the tiny z_first + shift − z_second. Roots count through the levels."""

    first: int
    second: int
    shift: int


class Link(NamedTuple):
    """A root placed next to another of its string: z_child = z_parent + sign·(δ − shift)."""

    child: int
    parent: int
    deviation: Deviation
    sign: int


@dataclass(frozen=True)
class Roots:
    """Roots in double precision: z = anchors[j] + exp(scales[j])·shapes[j, k], levels 1 to q − 1.

    Only one root of each conjugate pair is held. For odd M the real root comes last. A short
    level leaves its last place vacant. `deviations` has ln δ of each string deviation δ, which is
    too small for the shapes to carry.
    """

    anchors: tuple[Anchor, ...]
    scales: NDArray[np.float64]
    shapes: NDArray[np.complex128]
    deviations: dict[Deviation, complex] = field(default_factory=dict)


def with_conjugates(half: NDArray[np.complex128], M: int) -> NDArray[np.complex128]:
    return np.concatenate([half, half[..., : M - half.shape[-1]].conj()], axis=-1)


def sign_and_log(numerator: int, denominator: int) -> tuple[int, float]:
    """The sign and ln |·| of a fraction, which may lie outside the range of a float."""
    if numerator == 0:
        return 0, -math.inf
    if abs(numerator.bit_length() - denominator.bit_length()) < 1000:
        log = math.log(abs(numerator) / denominator)
    else:
        log = math.log(abs(numerator)) - math.log(denominator)
    return (1 if numerator > 0 else -1), log
