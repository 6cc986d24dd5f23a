"""Where the zeros lie: their lines, and the strips in which b and B are analytic and non-zero."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import mpmath

from bae import _input
from bae._multiprecision import ROUGH, KeepsDigits, midpoint
from bae._roots.solve import Solution
from bae._structure.factorisation import Factor, level_names
from bae._structure.systems import system_of


@dataclass(frozen=True)
class Line(KeepsDigits):
    """N/2 zeros of a polynomial: its lowest N/2 form the lowest line, and so on upwards."""

    height: float
    """Nominal: from the paper's table, or ±(a + w)/2 for t_{a,w}."""
    zeros: tuple[mpmath.mpc, ...]
    lowest: float
    highest: float
    deviation: float
    """The largest distance of a zero from the nominal height."""
    count: int
    """How many zeros of the polynomial are nearer to this height than to its other heights."""


@dataclass(frozen=True)
class Strip:
    """The function `kind`^(n)_j is analytic and non-zero for −below < Im x < above."""

    kind: str
    """The letter b or B."""
    n: Any
    j: Any
    """(n, j) is one of the `labels` of `bae.auxiliary`."""
    above: float
    above_factor: Factor | None
    """The factor with the nearest zero above the axis; a negative power makes that a pole."""
    below: float
    below_factor: Factor | None
    holds: bool
    """Whether every zero of every factor is on the side of the axis that its line is."""


@dataclass(frozen=True)
class Analyticity(KeepsDigits):
    """The zeros of every polynomial and the strips that they leave free, from `analyticity`.

    Examples
    --------
    >>> import bae
    >>> found = bae.analyticity(bae.solve(4, 1, [0, 0]))
    >>> len(found.zeros["q1"]), len(found.strips)
    (2, 4)
    """

    half_width: float
    """The least distance from the real axis of a zero of any factor of any b or B."""
    holds: bool
    """Whether every zero lies on the side of the real axis that the derivation assumes."""
    strips: tuple[Strip, ...]
    """For each b and B, how far above and below the real axis its nearest zero or pole lies."""
    lines: Mapping[str, tuple[Line, ...]]
    """Of every polynomial, φ± and q_j included, from the lowest up."""
    error: mpmath.mpf
    """Of any zero, absolute. Heights and distances are rounded to floats besides."""

    @property
    def zeros(self) -> dict[str, tuple[mpmath.mpc, ...]]:
        """Of every polynomial, sorted by line and then by real part."""
        return {name: sum((line.zeros for line in own), ()) for name, own in self.lines.items()}


def analyticity(
    solution: Solution,
    *,
    digits: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    system: str | None = None,
    depth: int | None = None,
) -> Analyticity:
    """Find all zeros and poles of the auxiliary functions.

    Parameters
    ----------
    solution : Solution
        From `solve`, without grading and without `delta`.
    digits : int, optional
        The decimal places to which the zeros are sought. By default they are those of the
        solution. Eight take about half the time of thirty.
    progress : callable, optional
        Called as ``progress(done, total)`` with the number of polynomials.
    system : {"paper", "tba"}, optional
        Whose functions to take: the paper's, which are the default for up to 4 states, or those of
        the TBA.
    depth : int, optional
        The TBA is closed at the width s = 2 + depth. The default is 0.

    Returns
    -------
    Analyticity
        The zeros, and the strips. The TBA's polynomial t^4_{1,2} is named "t4[1,2]".

    Raises
    ------
    ValueError
        An argument is malformed.
    RangeError
        An argument lies outside the range given above.
    ConvergenceError
        The zeros could not be told apart with the digits of this solution.

    Examples
    --------
    >>> import bae
    >>> found = bae.analyticity(bae.solve(4, 1, [0, 0]))
    >>> found.holds, round(found.half_width, 4)
    (True, 0.25)
    """
    functions = system_of(solution, system, depth)
    tableaux = functions.tableaux
    if digits is None:
        digits = max(solution.digits, 8)
    digits = _input.integer("digits", digits, 1, max(solution.digits, 8))
    lines, error = {}, ROUGH.zero
    for name, heights in functions.heights.items():
        balls, bound = functions.zeros(name, digits)
        zeros = [midpoint(z) for z in balls]
        error = max(error, bound + tableaux.accuracy * max(1, *(abs(complex(z)) for z in zeros)))
        lines[name] = _lines(zeros, heights)
        if progress:
            progress(len(lines), len(functions.heights))

    levels = {
        name: [(line.height, Fraction(float(z.imag))) for line in own for z in line.zeros]
        for name, own in lines.items()
    }
    # Exactly, for at N·T = 2 the zero of φ−(x − i/2) is on the axis.
    minus, *_, plus = level_names(tableaux.q)
    levels |= {minus: [(0.0, -tableaux.step)], plus: [(0.0, tableaux.step)]}
    strips = tuple(_strip(*label, form, levels) for label, form in functions.forms.items())
    return Analyticity(
        half_width=min(min(strip.above, strip.below) for strip in strips),
        holds=all(strip.holds for strip in strips),
        strips=strips,
        lines=lines,
        error=error,
    )


def _lines(zeros: Sequence[mpmath.mpc], heights: Sequence[float]) -> tuple[Line, ...]:
    size = len(zeros) // len(heights)
    rising = sorted(zeros, key=lambda z: z.imag)
    nearest = [min(heights, key=lambda height: abs(float(z.imag) - height)) for z in zeros]
    lines = []
    for rank, height in enumerate(sorted(heights)):
        own = rising[rank * size : (rank + 1) * size]
        lowest, highest = float(own[0].imag), float(own[-1].imag)
        deviation = float(max(abs(ROUGH.fsub(z.imag, height)) for z in own))
        ordered = tuple(sorted(own, key=lambda z: z.real))
        lines.append(Line(height, ordered, lowest, highest, deviation, nearest.count(height)))
    return tuple(lines)


def _strip(
    kind: str,
    n: Any,
    j: Any,
    form: Sequence[Factor],
    levels: Mapping[str, Sequence[tuple[float, Fraction]]],
) -> Strip:
    """`levels` has the nominal and the true height of each zero. P(x + is) has it lower by s."""
    above: tuple[float, Factor | None] = (math.inf, None)
    below = above
    holds = True
    for factor in form:
        shift = Fraction(factor.shift)
        for nominal, true in levels[factor.polynomial]:
            height = float(true - shift)
            holds &= height * (nominal - factor.shift) > 0
            if 0 <= height < above[0]:
                above = (height, factor)
            if 0 <= -height < below[0]:
                below = (abs(height), factor)
    return Strip(kind, n, j, *above, *below, holds)
