"""Zeros counted without being found: the change of arg P along a horizontal line.

The polynomials are evaluated here from λ_j and the Bethe roots in double precision, by code that
shares nothing with the search for zeros in `bae`.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

import bae

Values = NDArray[np.complex128]
"""Two rows: a logarithm on any branch, and its derivative."""

_FAR = 1e6
_MAX_BISECTIONS = 60
_MAX_POINTS = 100_000


def zeros_above(solution: bae.Solution, tables: bae.Factorisation, name: str, height: float) -> int:
    """How many zeros the polynomial `name` has above Im x = `height`.

    The contour is that line, closed by a large semicircle on which P grows like x^degree. From
    left to right, a zero above the line adds π to arg P and one below takes π away.
    """
    degree = solution.N // 2 * (tables.sums[name].degree if name in tables.sums else 1)
    logarithm = _polynomial(solution, tables, name)
    count = (degree + _change_of_argument(lambda x: logarithm(x + 1j * height)) / np.pi) / 2
    if not abs(count - round(count)) < 0.01:
        raise ArithmeticError(f"{name} has {count:.3f} zeros above {height:g}: not an integer")
    return round(count)


def _change_of_argument(logarithm: Callable[[NDArray[np.float64]], Values]) -> float:
    """Intervals are halved until the trapezoidal rule for ∫ P'/P leaves no doubt of the branch."""
    half = np.geomspace(0.01, _FAR, 60)
    x = np.concatenate([-half[::-1], [0], half])
    values = logarithm(x)
    for _ in range(_MAX_BISECTIONS):
        width, (logarithms, slopes) = np.diff(x), values
        estimate = (width * (slopes[1:] + slopes[:-1]) / 2).imag
        remainder = np.angle(np.exp(1j * (np.diff(logarithms).imag - estimate)))
        # The slope changes little, and the estimate misses by a small part of the 2π of a branch.
        sure = (abs(width * np.diff(slopes)) < 1) & (abs(remainder) < 0.2)
        if sure.all():
            return float((estimate + remainder).sum())
        if len(x) > _MAX_POINTS:
            break
        (doubtful,) = np.nonzero(~sure)
        middles = x[doubtful] + width[doubtful] / 2
        x = np.insert(x, doubtful + 1, middles)
        values = np.insert(values, doubtful + 1, logarithm(middles), axis=1)
    raise ArithmeticError("the contour runs through a zero or a pole")


def _polynomial(
    solution: bae.Solution, tables: bae.Factorisation, name: str
) -> Callable[[NDArray[np.complexfloating]], Values]:
    q = len(solution.mu)
    phi = np.full(solution.N // 2, 1j / float(solution.N * solution.T))
    roots = [-phi, *(np.array(level, dtype=complex) for level in solution.roots), phi]
    levels = ["phi-", *(f"q{j}" for j in range(1, q)), "phi+"]
    beta_mu = [float(solution.mu[state] / solution.T) for state in solution.order]

    def logarithm(x: NDArray[np.complexfloating]) -> Values:
        known: dict[tuple[int, float], Values] = {}

        def ln_q(j: int, shift: float) -> Values:
            if (j, shift) not in known:
                gaps = (x + 1j * shift)[:, None] - roots[j]
                sums = np.log(abs(gaps)).sum(axis=1) + 1j * np.angle(gaps).sum(axis=1)
                known[j, shift] = np.array([sums, (1 / gaps).sum(axis=1)])
            return known[j, shift]

        def ln_lambda(j: int, s: float) -> Values:
            ratios = ln_q(j - 1, s - 1) - ln_q(j - 1, s) + ln_q(j, s + 1) - ln_q(j, s)
            return ln_q(0, s) + ln_q(q, s) + ratios + [[beta_mu[j - 1]], [0]]

        if name in levels:
            return ln_q(levels.index(name), 0)
        claim = tables.sums[name]
        columns = np.array(
            [
                sum(ln_lambda(j, row - (len(boxes) - 1) / 2) for row, j in enumerate(boxes))
                for boxes in claim.tableaux
            ]
        )
        scale = columns[:, 0].real.max(axis=0)
        terms = np.exp(columns[:, 0] - scale)
        total = terms.sum(axis=0)
        values = np.array([scale + np.log(total), (terms * columns[:, 1]).sum(axis=0) / total])
        for factor in claim.prefactor:
            values -= factor.power * ln_q(levels.index(factor.polynomial), factor.shift)
        return values

    return logarithm
