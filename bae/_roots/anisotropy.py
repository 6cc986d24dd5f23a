"""The trigonometric weights of the XXZ chain.

With cos γ = |Δ|, every factor x of the Bethe equations and of the eigenvalue becomes

    sn x = sin(γx)/γ,    with    cs x = cos(γx)    and    a = (β/N)·sn 1.

γ is imaginary for |Δ| > 1, and at γ = 0 these are the rational weights. A turn of every other
spin makes the chain at Δ < 0 minus the one at |Δ|, which is two states of negative grading.
"""

from fractions import Fraction
from functools import lru_cache
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import ArrayLike, NDArray

from bae._multiprecision import Complex, fraction, precision, real

# γ and a are irrational. They are held to 1233 digits, well beyond the 1000 of any result.
_BITS = 4096


@lru_cache(maxsize=64)
def gamma(cos_gamma: Fraction) -> Complex:
    """From sin²(γ/2) = (1 − cos γ)/2, which keeps every digit next to |Δ| = 1."""
    with precision(_BITS):
        half = gmpy2.sqrt(real(abs(1 - cos_gamma) / 2))
        if cos_gamma <= 1:
            return gmpy2.mpc(2 * gmpy2.asin(half))
        return gmpy2.mpc(0, 2 * gmpy2.asinh(half))


@lru_cache(maxsize=64)
def sn_one(cos_gamma: Fraction) -> Fraction:
    """sin γ/γ."""
    if cos_gamma == 1:
        return Fraction(1)
    with precision(_BITS):
        return fraction(gmpy2.sqrt(real(abs(1 - cos_gamma**2))) / abs(gamma(cos_gamma)))


def sn_cs(gamma: Complex, x: Complex) -> tuple[Complex, Complex]:
    """sn x and cs x at the working precision.

    They are built from real functions: the library's complex sine rounds each part correctly,
    which takes very long if one part is far smaller than the other.
    """
    angle = gamma * x
    if abs(angle) < gmpy2.exp2(-gmpy2.get_context().precision):
        # In a tight cluster, cs x would be 1 with such a part, and slow down every product.
        return x, gmpy2.mpc(1)
    (sin, cos), (sinh, cosh) = gmpy2.sin_cos(angle.real), gmpy2.sinh_cosh(angle.imag)
    sine = gmpy2.mpc(sin * cosh, cos * sinh)
    sn = sine / gamma.real if gamma.real else sine * -1j / gamma.imag
    return sn, gmpy2.mpc(cos * cosh, -sin * sinh)


def sinc(angle: ArrayLike) -> NDArray[Any]:
    """sin(angle)/angle in double precision, also where the angle has underflowed."""
    safe = np.where(np.abs(angle) < 1e-8, 1e-8, angle)
    return np.sin(safe) / safe
