"""With one state frozen out, sl(4) becomes sl(3), and sl(3) becomes sl(2) (section 4.1).

Each check takes the potentials `mu` of the states that remain, and the place `frozen`, from 1, at
which the extra state is nested among them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np

import bae
import nlie
from crosscheck._core.labels import function_name
from crosscheck._verify.comparison import Comparison, agree, worst
from crosscheck._verify.families.agreement import same_ln_lambda
from crosscheck._verify.families.limits.freezing import ROUNDING, Freezing, X, closed_formula
from crosscheck._verify.families.limits.freezing_orders import bethe_roots_reduce
from crosscheck._verify.families.limits.sl3_reduction_figure import freezing_out
from crosscheck._verify.families.points import SL3, states
from crosscheck._verify.families.reach import is_paper_chain, require_paper_chain
from crosscheck._verify.family import Case, Family, NotApplicable, Scope

_VERY_NEGATIVE = -300.0

_DEFAULT = ((6, 1, SL3, (1, 2, 3, 4)), (10, 0.5, (0.3, 0), (3,)))
_FULL = (
    (16, 0.25, (-0.5, 1.5, 0.5), (1, 2, 3, 4)),
    (32, 0.2, (0, 0, 0), (4,)),
    (10, 0.5, (0.3, 0), (1, 2)),
)


def nlie_reduces(T: float, mu: Sequence[float], frozen: int) -> Iterator[Comparison]:
    """At N = ∞, with the frozen μ at −300 or lower."""
    limit = Freezing(T, mu, frozen)
    deep, deeper = limit.potential(20), min(_VERY_NEGATIVE, limit.potential(30))
    before, after = (_equations(T, limit.all(value)) for value in (deep, deeper))
    smaller = _equations(T, mu)
    rounding = ROUNDING * max(map(abs, after.mu)) / T
    error, ceiling = after.function_error + rounding, _function_ceiling(T) + rounding

    name = f"ln Λ at μ_{frozen} = {deeper:.4g}"
    yield same_ln_lambda(name, after, smaller)
    tolerance = error + smaller.function_error
    rows = [
        _along_axis(_name(b), after.ln_b(*b, X), smaller.ln_b(*target, X), tolerance, ceiling)
        for b, target in limit.surviving.items()
    ]
    yield worst("surviving ln b", rows)
    tolerance = error + before.function_error
    rows = [
        _along_axis(
            _name(b),
            after.ln_b(*b, X) - p * deeper / T,
            before.ln_b(*b, X) - p * deep / T,
            tolerance,
            ceiling,
        )
        for b, p in limit.vanishing.items()
    ]
    yield worst(f"vanishing ln b − order × βμ_{frozen}", rows)
    formula, formula_error = closed_formula(smaller, deeper, X)
    left = after.ln_B(*limit.diverging, X)
    yield _along_axis(
        f"ln {_name(limit.diverging, 'B')}", left, formula, error + formula_error, ceiling
    )


def sides_agree(N: int, T: float, mu: Sequence[float], frozen: int) -> Iterator[Comparison]:
    """Bethe roots against the NLIE at the same N, on the way to the limit and in it."""
    limit = Freezing(T, mu, frozen)
    digits = limit.digits(N)
    # With z this small the limit is reached in double precision.
    potentials = [limit.potential(0), limit.potential(20)]
    roots = [bae.solve(N, T, limit.all(p), digits=digits, keep_order=True) for p in potentials]
    equations = [_equations(T, limit.all(p), N) for p in potentials]
    smaller = _equations(T, mu, N)
    functions = bae.auxiliary(roots[1])
    rounding = ROUNDING * max(map(abs, equations[1].mu)) / T
    ceiling = _function_ceiling(T) + rounding

    yield same_ln_lambda(f"ln Λ at μ_{frozen} = {potentials[0]:.4g}", roots[0], equations[0])
    tolerance = equations[1].function_error + rounding
    rows = [
        _along_axis(_name(b), functions.ln_b(*b, X), equations[1].ln_b(*b, X), tolerance, ceiling)
        for b in functions.labels
    ]
    yield worst("every ln b, roots against NLIE", rows)
    formula, error = closed_formula(smaller, potentials[1], X)
    left = functions.ln_B(*limit.diverging, X)
    yield _along_axis(f"ln {_name(limit.diverging, 'B')}", left, formula, error + rounding, ceiling)


def two_frozen_states(N: int, T: float, mu: Sequence[float]) -> Iterator[Comparison]:
    """sl(4) on one side against the Heisenberg chain on the other, wherever the two are nested."""
    deep = Freezing(T, mu, 1).potential(20)
    roots, equations = bae.solve(N, T, mu), _equations(T, mu, N)
    from_roots, from_equations = [], []
    for first, second in combinations(range(4), 2):
        four = [deep] * 4
        four[first], four[second] = mu
        places = f"states {first + 1}, {second + 1} left"
        from_roots.append(same_ln_lambda(places, bae.solve(N, T, four, keep_order=True), equations))
        full = _equations(T, four, N)
        from_equations.append(same_ln_lambda(places, full, roots))
    yield worst("ln Λ, sl(4) roots against sl(2) NLIE", from_roots)
    yield worst("ln Λ, sl(4) NLIE against sl(2) roots", from_equations)


def has_no_smaller_chain(
    mu: Sequence[float], grading: Sequence[int] | None = None
) -> Iterator[Comparison]:
    require_paper_chain(mu, grading)
    raise NotApplicable("freezing one of two states leaves no chain")


def _equations(T: float, mu: Sequence[float], N: int | None = None) -> nlie.Solution:
    return nlie.solve(T, mu, N=N, system="paper", keep_order=True)


def _function_ceiling(T: float) -> float:
    """The functions have errors of some 1e-10, and the closed formula adds up several.

    When cold they grow as β and have zeros about T from the axis, and lose digits as β².
    """
    return 1e-8 * max(1, 0.1 / T) ** 2


def _name(label: tuple[int, int], letter: str = "b") -> str:
    return function_name(letter, *label)


def _along_axis(name: str, left: Any, right: Any, tolerance: float, ceiling: float) -> Comparison:
    k = np.argmax(np.abs(left - right))
    return agree(
        f"{name}, x = {X[k]:g}", complex(left[k]), complex(right[k]), tolerance, ceiling=ceiling
    )


def _at(N: int, T: float, mu: Sequence[float], frozen: int) -> Iterator[Case]:
    point = {"T": T, "mu": mu, "frozen": frozen}
    yield Case(bethe_roots_reduce, {"N": N, **point})
    yield Case(nlie_reduces, point)
    yield Case(sides_agree, {"N": N, **point})


def _cases(scope: Scope) -> Iterator[Case]:
    if point := scope.point:
        if len(point.mu) == 2 or not is_paper_chain(point.mu, point.grading):
            yield Case(has_no_smaller_chain, states(point))
            return
        for k in range(len(point.mu)):
            yield from _at(point.N, point.T, point.mu[:k] + point.mu[k + 1 :], k + 1)
        return
    for N, T, mu, places in scope.select(_DEFAULT, _FULL):
        for frozen in places:
            yield from _at(N, T, mu, frozen)
    yield Case(two_frozen_states, {"N": 6, "T": 0.5, "mu": (0.3, 0)})


SL3_REDUCTION = Family(
    key="sl3-reduction",
    title="The sl(3) reduction",
    claim="""When one state is frozen out, sl(4) becomes sl(3), and its functions vanish, survive or
        diverge as the paper's section 4.1 says.""",
    formula=r"""ln Lambda_(frak(s l)(4)) - ln Lambda_(frak(s l)(3)) = O(e^(beta mu_alpha)), wide
        q_(alpha - 1) -> q_alpha, \
        ln B_1^((3)) -> -beta (W - overline(mu) + mu_4) - V_([3])^((2)) * sum_j ln B_j^((1))
        - V_([3])^((1)) * sum_j ln B_j^((2))""",
    method="""Each state $alpha$ is frozen in turn, nested in its given place; $mu$ lists the
        others, and $q_0 = phi.alt_-$, $q_4 = phi.alt_+$. From the Bethe roots, the order in $z =
        e^(beta (mu_alpha - min mu + 5))$ is measured between $z = 10^(-20)$ and $10^(-30)$, to
        within $sqrt(z)$. It must be 1 for each deviation from sl(3) and for the seven vanishing
        functions, and $-1$ for the diverging one. Functions that have the frozen box twice are of
        order 2: $b_4^((2))$ and $b_5^((2))$ for $alpha = 2$; $b_3^((1))$, $b_2^((2))$ and
        $b_4^((2))$ for $alpha = 3$; $b_2^((1))$ for the second of three states. From the NLIE at
        $mu_alpha <= -300$, $ln Lambda$ and six functions must equal those of the separate sl(3)
        system, seven must vanish with the same orders, and one must obey the closed formula. Then
        the roots (left) are held against the NLIE and the formula at the same $N$. These tolerances
        add the error estimates; their ceilings are $10^(-11)$ for $ln Lambda$ and $10^(-8)$ for
        functions, growing as $beta^2$ below $T = 0.1$. Of several functions the worst is shown. The
        same is done from sl(3) to sl(2), and two frozen states must leave the Heisenberg chain in
        all six nestings.""",
    sides=("found", "expected"),
    cases=_cases,
    exhibits=freezing_out,
    findings=(
        """*Not in the paper:* the orders of its section 4.1 are those for a frozen first or last
        state. With a middle state frozen, some functions vanish at twice that order.""",
    ),
)
