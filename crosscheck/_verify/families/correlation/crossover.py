"""The wave number is π above a sharp temperature, and moves towards 2π/q below it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

import bae
from crosscheck import direct
from crosscheck._verify.comparison import Comparison, agree, exactly, worst
from crosscheck._verify.families.correlation.crossover_figure import exhibits
from crosscheck._verify.family import Case, Family, Scope

_STATES = range(2, 7)
_DIGITS = 3
_CEILING = 2 * 10.0**-_DIGITS
_HOTTEST = 10
# The default suite draws the curves at one Trotter number, which takes a fifth of the time.
_DEFAULT_CURVE = {"N": 12, "coldest": 0.4, "points": 4}
_FULL_CURVE = {"N": None, "coldest": 0.15, "points": 6}


def crossover_against_matrix(q: int, N: int) -> Iterator[Comparison]:
    found = bae.crossover(q, N=N, digits=6)
    for side, sign in (("below", -1), ("above", 1)):
        matrix = direct.sector_ratio(N, found.temperature + sign * 1e-6, [0] * q, (0, q - 1))
        is_complex = matrix.ratio.imag > matrix.error
        yield exactly(f"Λ₁ of the matrix is complex 1e-6 {side} T_c", is_complex, sign < 0)


def _temperatures(start: float, end: float, count: int) -> list[float]:
    """From next to `start` to `end`, evenly in √|ln(T/start)|: ξ and k are smooth in that."""
    return (start * (end / start) ** (np.arange(1, count + 1) / count) ** 2).tolist()


def wave_number_curve(q: int, N: int | None, coldest: float, points: int) -> Iterator[Comparison]:
    def at(T: float) -> bae.Correlation:
        return bae.correlation(T, [0] * q, N=N, digits=_DIGITS)

    if q == 2:
        crossover, below = None, []
        above = list(map(at, np.geomspace(coldest, _HOTTEST, points + 2)))
    else:
        crossover = bae.crossover(q, N=N, digits=_DIGITS)
        below = list(map(at, _temperatures(crossover.temperature, coldest, points)))
        above = list(map(at, _temperatures(crossover.temperature, _HOTTEST, points // 2 + 1)))

    def name(each: bae.Correlation) -> str:
        return f"k at T = {float(each.T):.3g}"

    yield worst(
        "k = π above the crossover" if below else "k = π",
        (
            agree(name(each), float(each.wave_number), math.pi, _error(each), ceiling=_CEILING)
            for each in above
        ),
        curve=[(float(c.T), float(c.length), float(c.wave_number)) for c in below[::-1] + above],
        crossover=crossover and (crossover.temperature, crossover.error),
    )
    if below:
        wave_numbers = [math.pi, *(float(each.wave_number) for each in below), 2 * math.pi / q]
        # Each step must be a fall that the errors cannot account for.
        falls = (warm - cold > _CEILING for warm, cold in pairwise(wave_numbers))
        yield exactly("k falls from π towards 2π/q below it", all(falls), True)


def _error(found: bae.Correlation) -> float:
    return found.errors.wave_number + math.ulp(math.pi)


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    for q, N in ((3, 6), (4, 6), (5, 6)) if scope.full else ((3, 4),):
        yield Case(crossover_against_matrix, {"q": q, "N": N})
    for q in _STATES:
        yield Case(wave_number_curve, {"q": q, **(_FULL_CURVE if scope.full else _DEFAULT_CURVE)})


CROSSOVER = Family(
    key="crossover",
    title="The crossover to incommensurate correlations",
    claim="""From three states on, $Lambda_1$ meets another eigenvalue at a temperature $T_c$, and
        the two become a complex pair. The wave number then leaves $pi$.""",
    formula=r"""k = pi quad (T >= T_c), wide pi - k prop sqrt(T_c - T) quad (T < T_c)""",
    method="""$T_c$ is the zero of the squared difference of the two eigenvalues, from the Bethe
        roots. At small $N$, the leading eigenvalue of the matrix must be complex $10^(-6)$ below it
        and real $10^(-6)$ above. Along each curve $k$ must equal $pi$ above $T_c$ within its error,
        with the ceiling 0.002, and below $T_c$ fall by more than that from point to point.""",
    sides=("found", "expected"),
    cases=_cases,
    exhibits=exhibits,
    findings=(
        """*Not in the paper:* from three states on, correlations turn incommensurate below a sharp
        temperature.""",
    ),
)
