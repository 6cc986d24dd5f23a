"""The zeros of each polynomial lie on lines, N/2 on each, near the heights of the paper's table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import bae
from crosscheck._diagrams.roots import PHI, described, shifts, symbol
from crosscheck._verify.comparison import Comparison, at_most, exactly, worst
from crosscheck._verify.families.points import SL3, STRONG, WEAK, ZERO, cases_of
from crosscheck._verify.families.reach import SMALL_DEVIATION, is_mild, require_strip
from crosscheck._verify.families.structure.root_lines_figure import line_exhibits
from crosscheck._verify.families.structure.solutions import ROUGH_DIGITS, solution_at
from crosscheck._verify.family import Case, Family, Scope


def root_lines(
    N: int, T: Any, mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    require_strip(N, T)
    solution = solution_at(N, T, mu, grading, ROUGH_DIGITS)
    structure, cuts = bae.analyticity(solution), shifts(len(mu))
    lines = [(name, line) for name, own in structure.lines.items() for line in own]

    # As a factor P(x + is), a polynomial has the real axis at its own height s.
    sides = [
        exactly(
            f"{_named(name, line)} and the height {cut:g}",
            sum((float(z.imag) - cut) * (line.height - cut) > 0 for z in line.zeros),
            N // 2,
        )
        for name, line in lines
        for cut in cuts[name]
    ]
    free = [(name, line) for name, line in lines if name not in PHI]
    name, farthest = max(free, key=lambda pair: pair[1].deviation)
    which = _named(name, farthest)
    summary = worst("zeros on their line's side", sides, **described(structure, len(mu), digits=5))
    if not summary.difference:
        summary = replace(summary, note=f"largest deviation {farthest.deviation:.3f}: {which}")
    yield summary

    if is_mild(solution):
        counts = (exactly(_named(name, line), line.count, N // 2) for name, line in free)
        yield worst("zeros nearest to each height", counts)
        yield at_most(
            "largest deviation", farthest.deviation, SMALL_DEVIATION, 0, ceiling=0, note=which
        )


def _named(name: str, line: Any) -> str:
    return f"{symbol(name)} at {line.height:g}".replace("-", "−")


def _cases(scope: Scope) -> Iterator[Case]:
    default = (
        *((N, 1, ZERO) for N in (6, 16, 48)),
        (16, 0.4, ZERO),
        (32, 0.1, ZERO),
        (32, 0.2, STRONG),
        (18, 1, SL3),
    )
    full = (
        *((N, 1, ZERO) for N in (128, 256)),
        (16, 5, ZERO),
        (96, 0.03, ZERO),
        (256, 0.01, ZERO),
        (16, 1, WEAK),
        (64, "1/30", WEAK),
        (64, 0.05, SL3),
    )
    return cases_of(scope, root_lines, default, full)


ROOT_LINES = Family(
    key="root-lines",
    title="The zeros lie on lines",
    claim="""The zeros of each polynomial lie on lines of $N slash 2$, each on the side of the real
        axis that the derivation assumes. The paper gives their heights as""",
    formula=r"""q_j: 0, quad tilde(Lambda)^((n)): plus.minus (n + 1) / 2, quad
        q_j^((h)), X_j^((1)): plus.minus 1, quad X_1^((2)): 1 / 2, plus.minus 3 / 2, quad
        X_2^((2)): -1 / 2, plus.minus 3 / 2, quad X_j^((3)): plus.minus 3 / 2""",
    method="""A polynomial's lowest $N slash 2$ zeros form its lowest line, and so on upwards. The
        paper puts them near these heights, with deviations that stay small as $N$ grows. That is
        checked for $T >= 1$, $N T >= 4$ and $max mu - min mu <= T$, with "small" read as below $1
        slash 4$, half the spacing of the heights. At low temperature deviations can exceed 1, and
        the two upper lines of $X_1^((2))$ run into each other. The derivation needs less, and this
        is checked wherever $N T > 2$: wherever a polynomial is a factor, the $N slash 2$ zeros of
        each line are on that line's side of the real axis. Counts must be exact.""",
    sides=("found", "claim"),
    cases=_cases,
    exhibits=line_exhibits,
    findings=(
        """*True only in part:* the zeros stay close to their lines as $N$ grows, but stray as $T$
        falls. They keep to their side of the real axis, which is all that the derivation needs.""",
    ),
)
