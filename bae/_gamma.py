"""The angle γ of the XXZ chain, with cos γ = |Δ|. It is imaginary for |Δ| > 1."""

from fractions import Fraction
from functools import lru_cache

import gmpy2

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
