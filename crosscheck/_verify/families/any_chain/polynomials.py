"""The polynomials behind the TBA, from the Bethe roots: their relations, zeros and strips."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence

import mpmath

import bae
from crosscheck._core.labels import point_label
from crosscheck._verify.comparison import Comparison, agree_relatively, at_most, exactly, worst
from crosscheck._verify.families.any_chain.tableaux import TableauSums
from crosscheck._verify.families.points import sl
from crosscheck._verify.families.reach import SMALL_DEVIATION, has_strip, is_mild
from crosscheck._verify.family import Case, Family, NotApplicable, Scope, Table
from crosscheck._verify.record import Record

_DIGITS = 16
_CEILING = 1e-12
_LN_10 = math.log(10)
# Beyond these, of N and of βΔμ, the zeros of the t take minutes.
_LARGEST_N, _STRONGEST_FIELD = 80, 50
# Off every line of zeros and every symmetry, and the same in binary as in decimal.
_X, _OTHER_X = 0.375 + 0.21875j, -1.3125 + 0.8125j


def solution_in_reach(
    N: int, T: float, mu: Sequence[float], grading: Sequence[int] | None
) -> bae.Solution:
    if -1 in (grading or ()):
        raise NotApplicable("the TBA's polynomials are built from the roots only without grading")
    if N > _LARGEST_N or max(mu) - min(mu) > _STRONGEST_FIELD * T:
        raise NotApplicable(
            f"the TBA's polynomials are checked for N ≤ {_LARGEST_N} and βΔμ ≤ {_STRONGEST_FIELD}"
        )
    return bae.solve(N, T, mu, digits=_DIGITS)


def polynomials_of_the_tba(
    N: int, T: float, mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    solution = solution_in_reach(N, T, mu, grading)
    functions = bae.auxiliary(solution, system="tba")
    structure = bae.analyticity(solution, system="tba")
    # The determinants cancel by up to exp(βΔμ) for each box, and a + w is at most q + 3.
    boxes = (len(mu) + 3) ** 2 / 4
    exact = bae.solve(N, T, mu, digits=3 * _DIGITS + int(boxes * (max(mu) - min(mu)) / T / _LN_10))
    here, there = TableauSums(exact, _X), TableauSums(exact, _OTHER_X)
    sums, products, stated = [], [], 10.0**-_DIGITS
    with mpmath.workdps(2 * _DIGITS):
        for name, zeros in structure.zeros.items():
            if name.startswith("t"):
                level, a, w = map(int, re.findall(r"\d+", name))
                t, other = (mpmath.mpmathify(at.t(level, a, w)) for at in (here, there))
                built = functions.t(level, a, w, _X)
                sums.append(agree_relatively(name, built, t, stated, ceiling=_CEILING))
                ratio = mpmath.fprod((_X - z) / (_OTHER_X - z) for z in zeros)
                error = structure.error * sum(1 / abs(x - z) for z in zeros for x in (_X, _OTHER_X))
                products.append(agree_relatively(name, ratio, t / other, error, ceiling=_CEILING))
        relations = []
        for label in functions.labels:
            b, B = functions.b(*label, _X), functions.B(*label, _X)
            error = stated * (1 + abs(b / B))
            relations.append(agree_relatively(str(label), B, 1 + b, error, ceiling=_CEILING))
    yield worst("t, against its tableaux", sums)
    yield worst("B, against 1 + b", relations)
    yield worst("the product over the zeros of t", products)
    yield from _heights_and_strips(solution, structure)


def _heights_and_strips(solution: bae.Solution, structure: bae.Analyticity) -> Iterator[Comparison]:
    N, T = solution.N, solution.T
    lines = [line for name, own in structure.lines.items() if name[0] == "t" for line in own]
    deviation = max(line.deviation for line in lines)
    widths = [
        min(min(strip.above, strip.below) for strip in structure.strips if strip.n in kinds)
        for kinds in ("y", "cd")
    ]
    yield exactly("lines of N/2 zeros", sum(line.count == N // 2 for line in lines), len(lines))
    yield exactly(
        "the strips hold, just if N·T > 2",
        structure.holds,
        has_strip(N, T),
        data={"figures": [deviation, *widths]},
    )
    if is_mild(solution):
        yield at_most(
            "distance from ±(a + w)/2", deviation, SMALL_DEVIATION, 0, ceiling=0, secondary=True
        )


def _table(records: Sequence[Record]) -> Iterator[Table]:
    rows = [
        [point_label(record.point), *(f"{figure:.3f}" for figure in record.data["figures"])]
        for record in records
        if "figures" in record.data
    ]
    if rows:
        yield Table(
            ["point", "deviation", "strip of y", "strip of c, d"],
            rows,
            "The largest distance of a zero of any t from its nominal height, and the half-widths "
            "of the narrowest strips round the contours.",
        )


def _cases(scope: Scope) -> Iterator[Case]:
    if point := scope.point:
        if -1 not in (point.grading or ()):
            yield Case(polynomials_of_the_tba, {"N": point.N, "T": point.T, "mu": point.mu})
        return
    points = [(8, 1.5, sl(5)["mu"]), (20, 0.2, (1, 0, -1)), (6, 0.3, (0, 0))]
    if scope.full:
        points += [(8, 1, (0,) * 10), (32, 0.1, (0,) * 6), (64, 0.05, (1, 0, -1))]
    for N, T, mu in points:
        yield Case(polynomials_of_the_tba, {"N": N, "T": T, "mu": mu})


POLYNOMIALS = Family(
    key="tba-polynomials",
    title="The TBA's polynomials, zeros and strips",
    claim="""For an ungraded chain, the sums $t_(a,w)^l$ over rectangular tableaux are polynomials
        that obey the TBA's relations, and none of their zeros has crossed a contour.""",
    formula=r"""t_(a,w) (x + i/2) thin t_(a,w) (x - i/2) = t_(a+1,w) thin t_(a-1,w)
        + t_(a,w+1) thin t_(a,w-1), wide "zeros near Im" x = plus.minus (a + w) / 2""",
    method="""The Bethe side builds each $t$ by a recursion with a polynomial division. Here it is
        compared with the determinant of its rows, summed box by box, and so is the
        product over its zeros. The relations $B = 1 + b$ of every $y$, $c$ and $d$ are three other
        identities than the recursion. The tolerances are the stated errors, relative, with the
        ceiling $10^(-12)$. The strips _hold_ if every zero is on the side of each contour that the
        kernel assumes. The zeros must lie within 1/4 of their heights only for $T >= 1$, $N T >= 4$
        and $max mu - min mu <= T$; when cold they stray further.""",
    sides=("found", "expected"),
    cases=_cases,
    exhibits=_table,
)
