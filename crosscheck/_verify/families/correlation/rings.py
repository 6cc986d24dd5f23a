"""At N = ∞, the next eigenvalue predicts how exact rings differ from the infinite chain."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from scipy.optimize import fsolve

import bae
from crosscheck import direct
from crosscheck._verify.comparison import Comparison, agree_relatively
from crosscheck._verify.family import Case, Family, Scope

# Below the crossover the next eigenvalues are only a third smaller, and rings resolve far less.
_CEILING_REAL = 1e-3
_CEILING_COMPLEX = 0.06
# Three lengths give two changes of the ratio, since one can be small by accident.
_FITS = 3

_DEFAULT = ((4, 4, 8),)
_FULL = ((2, 1, 12), (2, 0.5, 14), (3, 3, 9), (3, 0.7, 11))


def _fitted(terms: dict[int, float], L: int, near: complex) -> complex:
    """The r with r^n = terms[n] at n = L, or if complex, with r^n + r̄^n = terms[n] at L − 1 too."""
    if not near.imag:
        return math.copysign(abs(terms[L]) ** (1 / L), terms[L] / terms[L - 1])

    def misfit(parts: np.ndarray) -> list[float]:
        return [(2 * (complex(*parts) ** n).real - terms[n]) / abs(near) ** n for n in (L - 1, L)]

    parts, _, converged, _ = fsolve(misfit, [near.real, near.imag], full_output=True)
    return complex(*parts) if converged == 1 else math.nan


def ratio_against_rings(q: int, T: float, L: int) -> Iterator[Comparison]:
    mu = [0] * q
    roots, infinite = bae.correlation(T, mu, digits=7), bae.extrapolate(T, mu, digits=14)
    rings = {n: direct.ring(n, T, mu) for n in range(L - _FITS, L + 1)}
    terms = {
        n: math.expm1(n * (ring.ln_lambda - float(infinite.ln_lambda))) / (q**2 - 1)
        for n, ring in rings.items()
    }
    ratio = complex(roots.ratio)
    fits = np.array([_fitted(terms, L - shorter, ratio) for shorter in range(_FITS)])
    # An error δ of (ln Z)/L changes Z/Λ₀^L by L·δ, and so r by the part δ/((q² − 1)·|r|^L).
    rounding = (rings[L].error + float(infinite.error)) / ((q**2 - 1) * abs(fits[0]) ** L)
    tolerance = (np.abs(np.diff(fits)).max() + roots.errors.ratio) / abs(fits[0]) + rounding
    ceiling = _CEILING_COMPLEX if ratio.imag else _CEILING_REAL
    yield agree_relatively("Λ₁/Λ₀", ratio, complex(fits[0]), tolerance, ceiling=ceiling)


def _cases(scope: Scope) -> Iterator[Case]:
    for q, T, L in scope.select(_DEFAULT, _FULL):
        yield Case(ratio_against_rings, {"q": q, "T": T, "L": L})


RINGS = Family(
    key="correlation-rings",
    title="The next eigenvalue against diagonalised rings",
    claim="""In the Trotter limit and at equal $mu$, $q^2 - 1$ copies of $Lambda_1$ give the leading
        finite-size term of an exact ring.""",
    formula=r"""Z_L slash Lambda_0^L - 1 approx (q^2 - 1) (Lambda_1 slash Lambda_0)^L quad
        (+ "c.c. if" Lambda_1 "is complex")""",
    method="""The formula is solved for the ratio, with $Z_L$ from the diagonalised ring. A complex
        ratio takes two lengths, and of its $L$ branches that next to the Bethe value. The tolerance
        is the larger of the last two changes of this ratio with $L$, plus the errors of both sides.
        Its ceiling is $10^(-3)$ of a real ratio and 6% of a complex one.""",
    sides=("Bethe roots", "rings"),
    cases=_cases,
)
