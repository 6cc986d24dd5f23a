"""The trigonometric weights of the XXZ chain.

With cos γ = |Δ|, every factor x of the Bethe equations and of the eigenvalue becomes

    sn x = sin(γx)/γ,    with    cs x = cos(γx)    and    a = (β/N)·sn 1.

γ is imaginary for |Δ| > 1, and at γ = 0 these are the rational weights. A turn of every other
spin makes the chain at Δ < 0 minus the one at |Δ|, which is two states of negative grading.
"""

from typing import Any

import gmpy2
import numpy as np
from numpy.typing import ArrayLike, NDArray

from bae._gamma import gamma, sn_one
from bae._multiprecision import Complex

__all__ = ["gamma", "sinc", "sn_cs", "sn_one"]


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
