"""b and B are analytic and non-zero in a strip round the real axis, and how wide that is."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import bae
from crosscheck._diagrams.roots import PHI, factor_symbol, shifts
from crosscheck._verify.comparison import Comparison, agree, at_least, exactly
from crosscheck._verify.families.points import (
    FROZEN,
    SL2,
    SL3,
    STRONG,
    UNSORTED,
    WEAK,
    ZERO,
    cases_of,
)
from crosscheck._verify.families.reach import has_strip, is_mild
from crosscheck._verify.families.structure.argument_principle import zeros_above
from crosscheck._verify.families.structure.solutions import ROUGH_DIGITS, solution_at
from crosscheck._verify.families.structure.strips_figure import strip_exhibits
from crosscheck._verify.family import Case, Family, NotApplicable, Scope

# The contours run this much inside and outside the strip, relative to its half-width.
_MARGIN = 1e-4
# How the paper's "≲ 1/2" is read.
_NEARLY = 0.1


def _structure(
    N: int, T: Any, mu: Sequence[float], grading: Sequence[int] | None
) -> tuple[bae.Solution, bae.Analyticity]:
    solution = solution_at(N, T, mu, grading, ROUGH_DIGITS)
    return solution, bae.analyticity(solution)


def strip_as_needed(
    N: int, T: float, mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    """`holds` and `half_width`, each against the argument principle."""
    solution, structure = _structure(N, T, mu, grading)
    width, expected = structure.half_width, has_strip(N, T)
    yield exactly("holds, just if N·T > 2", structure.holds, expected)
    if width * _MARGIN < 1e-12:
        raise NotApplicable("a zero is on the real axis, so no contour fits round it")

    tables = bae.factorisation(len(mu))
    inside, misplaced = 0, 0
    for name, own in shifts(len(mu)).items():
        for shift in own:
            top, bottom = (
                zeros_above(solution, tables, name, shift + side * width * (1 - _MARGIN))
                for side in (1, -1)
            )
            inside += abs(bottom - top)
            misplaced += abs(top - N // 2 * sum(h > shift for h in tables.heights[name]))
    yield exactly("holds, by contour", structure.holds, not misplaced)

    narrowest = min(structure.strips, key=lambda strip: min(strip.above, strip.below))
    upper = narrowest.above <= narrowest.below
    factor: Any = narrowest.above_factor if upper else narrowest.below_factor
    near, far = (
        zeros_above(
            solution, tables, factor.polynomial, factor.shift + (width if upper else -width) * scale
        )
        for scale in (1 - _MARGIN, 1 + _MARGIN)
    )
    note = f"half-width {width:.6f}, set by {factor_symbol(factor)}"
    yield exactly("zeros inside the strip", inside, 0, note=note)
    yield at_least("zeros on its edge", abs(near - far), 1, 0, ceiling=0)

    if is_mild(solution):
        widest = 0.5 - 1 / (N * T)
        yield agree(
            "half-width, against 1/2 − β/N", width, widest, _NEARLY, ceiling=_NEARLY, secondary=True
        )


def strips_over_fields(
    N: int, T: float, h: Sequence[float], moments: Sequence[float]
) -> Iterator[Comparison]:
    """One row of the map of the half-width."""
    cuts = {name: own for name, own in shifts(len(moments)).items() if name not in PHI}
    widths, without_phi, holding = [], [], 0
    for field in h:
        _, structure = _structure(N, T, [round(field * m, 12) for m in moments], None)
        holding += structure.holds
        widths.append(structure.half_width)
        without_phi.append(
            min(abs(float(z.imag) - s) for p in cuts for s in cuts[p] for z in structure.zeros[p])
        )
    note = f"half-widths from {min(widths):.3f} to {max(widths):.3f}"
    data = {"half_widths": widths, "without_phi": without_phi}
    yield exactly("fields at which the strip holds", holding, len(h), note=note, data=data)


def _cases(scope: Scope) -> Iterator[Case]:
    default = ((16, 1, WEAK), (32, 0.2, STRONG), (10, 1, SL3), (6, 0.3, ZERO))
    full = (
        (64, 1, ZERO),
        (18, 100, STRONG),
        (64, 0.05, STRONG),
        (42, 0.05, UNSORTED),
        (40, 0.053, FROZEN),
        (30, 0.1, SL2),
    )
    yield from cases_of(scope, strip_as_needed, default, full)
    if scope.point:
        return
    rows: Sequence[tuple[int, float]] = ((12, 4), (16, 1), (24, 0.3), (40, 0.1))
    fields: Sequence[float] = (0, 0.5, 1, 2, 4, 6)
    if scope.full:
        rows = ((24, 10), (24, 3), (24, 1), (32, 0.5), (40, 0.2), (48, 0.1), (80, 0.05))
        fields = (0, 0.2, 0.5, 1, 2, 3, 4, 6)
    for N, T in rows:
        yield Case(strips_over_fields, {"N": N, "T": T, "h": fields, "moments": STRONG})


STRIPS = Family(
    key="strips",
    title="Strips without zeros or poles",
    claim="""The auxiliary functions are analytic and non-zero in a strip round the real axis, as
        their Fourier transforms need.""",
    formula=r"""b_j^((n)) (x), B_j^((n)) (x) != 0, infinity quad "for" quad abs("Im" x) < w,
        quad "with" w > 0 "if" N T > 2""",
    method="""The half-width $w$ is the least distance from the real axis of a zero of any factor.
        The strip _holds_ if every zero, those of $phi.alt_plus.minus$ included, is on the side that
        the derivation assumes; for $N T <= 2$ a zero of $phi.alt_-$ has crossed the axis. The
        argument principle confirms both without finding a zero: it counts the zeros of every factor
        above the lines $"Im" x = plus.minus 0.9999 w$, and must find one more within $1.0001 w$. It
        counts factor by factor, since in $b$ and $B$ a zero and a pole could hide each other.
        Counts must be exact. The paper's $w approx 1 slash 2$ is checked for $T >= 1$, $N T >= 4$
        and $max mu - min mu <= T$, read as within 0.1 of $1 slash 2 - beta slash N$.""",
    sides=("found", "expected"),
    cases=_cases,
    exhibits=strip_exhibits,
    findings=(
        """*True only in part:* the strip without zeros or poles has the paper's half-width of $1
        slash 2$ only at high $T$ or in zero field. In a field it shrinks in proportion to $T$, and
        for $N T <= 2$ it is gone.""",
    ),
)
