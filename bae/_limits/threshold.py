"""The energy that it costs to put a state into a chain that holds only the n states above it.

This is T·ln b^(n)_1(0), which at T = 0 vanishes at the critical field h_cn (the paper's section
4.2). It is taken with the state n + 1 dilute. At T = 0 that changes nothing, and at T > 0 it
removes the terms in T^(3/2) that the state's own thermal population would add. In that limit
q_n = q_{n+1} = φ₊, the other roots are those of the sl(n) chain, and the tableaux give

    1/b^(n)_1(0) = Σ_{m=1..n} Π_{k=m..n} λ_{k+1}(z_k)/λ_k(z_k),    z_k = k − n/2.

For the XXZ chain at Δ > 1, `spinon_energy` gives the cost of the lowest excitation in the same way.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from bae import _input
from bae._limits.richardson import Estimate, limits
from bae._roots.anisotropy import sn_one
from bae._roots.continuation import follow
from bae._roots.equations import Equations, Roots, with_conjugates
from bae._roots.solve import MAX_STEPS, nested

# A sum of N logarithms in double precision, over N·T ≥ 3.
_ROUNDING = 1e-12
# N·T: the series in 1/N² converges above 2, and whole numbers keep N/2 even.
_FIRST_RUNG, _LAST_RUNG = 3, 20


def threshold(T: Fraction, mu: Sequence[Fraction], tol: float) -> Estimate:
    """The cost at N = ∞ of a state with μ = 0 below the descending `mu`; 4 divides 1/T."""
    return _trotter_limit(lambda N: _at_finite_trotter_number(N, T, mu), int(1 / T), tol)


def spinon_energy(T: Fraction, delta: Fraction, tol: float) -> Estimate:
    """T·|ln b| at N = ∞, at equal μ and at the edge of the zone, z = 1/2 + π/2γ. There

    b = λ_1/λ_2 = φ₋(z − 1)·φ₊(z)·q(z + 1) / (φ₋(z)·φ₊(z + 1)·q(z − 1)).
    """

    def at(N: int) -> float:
        equations = nested(N, T, (Fraction(0),) * 2, (1, 1), (0, 1), delta)
        (roots,) = _positions(equations, follow(equations, MAX_STEPS)[0])
        a, gamma = np.full(N // 2, float(equations.a)), equations.gamma
        z = 0.5 + np.pi / (2 * gamma)
        above = np.sin(gamma * np.array([z - 1 + a, z - a, z + 1 - roots]))
        below = np.sin(gamma * np.array([z + a, z + 1 - a, z - 1 - roots]))
        return float(T) * abs(math.fsum(np.log(np.abs(above / below)).flat))

    return _trotter_limit(at, 2 * math.ceil(sn_one(delta) / (2 * T)), tol)


def _trotter_limit(at: Callable[[int], float], unit: int, tol: float) -> Estimate:
    """N is raised until the error is within `tol`, or as far as it goes. a = 1 at N = `unit`."""
    nodes: list[Fraction] = []
    series = []
    for N in range(_FIRST_RUNG * unit, min(_LAST_RUNG * unit, _input.MAX_TROTTER_NUMBER) + 1, unit):
        nodes.append(Fraction(1, N * N))
        series.append([Estimate(at(N), _ROUNDING)])
        if len(nodes) >= 3:
            (estimate,) = limits(nodes, series)
            if estimate.error <= tol:
                break
    return estimate


def _positions(equations: Equations, roots: Roots) -> list[NDArray[np.complex128]]:
    """All roots z of each level."""
    return [
        k + s * float(equations.a) + math.exp(scale) * with_conjugates(shapes, equations.M)
        for (k, s), scale, shapes in zip(roots.anchors, roots.scales, roots.shapes, strict=True)
    ]


def _at_finite_trotter_number(N: int, T: Fraction, mu: Sequence[Fraction]) -> float:
    """For even N/2 no root is real in z, so every q is positive at the z_k and nothing cancels."""
    n, M, a = len(mu), N // 2, float(1 / (N * T))
    levels = [np.full(M, -a, complex)]
    if n > 1:
        ln_weights = tuple((potential - mu[0]) / T for potential in mu)
        equations = Equations(M, 1 / (N * T), ln_weights, (1,) * n)
        levels += _positions(equations, follow(equations, MAX_STEPS)[0])
    levels += [np.full(M, a, complex)] * 2

    def ln_q(level: int, z: float) -> float:
        return float(np.log(np.abs(z - levels[level])).sum())

    terms, product = [], 0.0
    for k in range(n, 0, -1):
        z = k - n / 2
        product += ln_q(k - 1, z) + ln_q(k, z - 1) + ln_q(k + 1, z + 1)
        product -= ln_q(k - 1, z - 1) + ln_q(k, z + 1) + ln_q(k + 1, z)
        terms.append(product - float((mu[k - 1] - mu[-1]) / T))
    return float(mu[-1]) - float(T) * float(np.logaddexp.reduce(terms))
