"""The two systems of auxiliary functions, the paper's and the truncated TBA, behind one face."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping
from typing import Any

import mpmath
from flint import acb, acb_poly, arb, ctx

from bae import _input
from bae._errors import ConvergenceError, RangeError
from bae._multiprecision import ROUGH, ball, bits_for, flint_precision
from bae._roots.solve import Solution
from bae._structure.factorisation import Factor, level_names
from bae._structure.rectangles import COARSER_BY, Rectangles
from bae._structure.relations import LEAST_WIDTH, Relation, relations
from bae._structure.tableaux import Tableaux
from bae._structure.tables import TABLES
from bae._structure.zeros import find_zeros

Label = tuple[Any, Any]
Forms = Mapping[tuple[str, Any, Any], tuple[Factor, ...]]
"""The factors of each function, under ("b", *label) and ("B", *label)."""

# Each row of the TBA deepens Python's recursion, which ends at some 200 rows.
MAX_DEPTH = 50
# Here the t take nearly all the digits that roots can have, and their zeros a minute each.
_MAX_TBA_TROTTER_NUMBER = 256


class System(ABC):
    """Values are balls at flint's current precision."""

    name: str
    depth: int | None = None
    labels: tuple[Label, ...]
    forms: Forms
    heights: Mapping[str, tuple[float, ...]]
    """The nominal heights of the lines of zeros of every polynomial."""

    def __init__(self, solution: Solution) -> None:
        self.tableaux = Tableaux(solution)

    def __deepcopy__(self, memo: object) -> System:
        """flint's numbers cannot be copied, and a system never changes."""
        return self

    @abstractmethod
    def function(self, kind: str, label: Label, x: acb | None) -> acb:
        """b or B at x, or at infinity for None."""

    def precisions(self, digits: int) -> list[int]:
        """Working precisions to try in turn."""
        return self.tableaux.precisions(digits)

    def zeros(self, name: str, digits: int) -> tuple[list[acb], mpmath.mpf]:
        """The zeros of a polynomial, and a bound on the error of finding them."""
        return find_zeros(self.tableaux, name, digits)


class PaperSystem(System):
    """The paper's functions of 2 to 4 states, from their definitions as sums of tableaux."""

    name = "paper"

    def __init__(self, solution: Solution) -> None:
        super().__init__(solution)
        tables = self.tableaux.tables
        self.labels = tables.labels
        self.forms = {key: form.factors for key, form in tables.forms.items()}
        self.heights = tables.heights

    def function(self, kind: str, label: Label, x: acb | None) -> acb:
        definition = self.tableaux.tables.definitions[label]
        if x is None:
            # Every tableau grows like its weight times the same power of x.
            return acb(self.tableaux.constant(definition.tableaux)) + int(kind == "B")
        return self.tableaux.quotient(definition.tableaux, definition.shift, x) + int(kind == "B")


class TbaSystem(System):
    """The functions y, c and d. Each B comes from its own factors, so B = 1 + b is a test."""

    name = "tba"

    def __init__(self, solution: Solution, depth: int) -> None:
        super().__init__(solution)
        if solution.N > _MAX_TBA_TROTTER_NUMBER:
            raise RangeError(
                f"the TBA's polynomials need N <= {_MAX_TBA_TROTTER_NUMBER}, got {solution.N}"
            )
        self.depth, self._solution = depth, solution
        self._relations = relations(self.tableaux.q, LEAST_WIDTH + depth)
        self.labels = tuple(self._relations)
        self.forms = {
            (kind, *label): self._form(relation, kind)
            for kind in "bB"
            for label, relation in self._relations.items()
        }
        used = (t for r in self._relations.values() for t in (*r.b, *r.B, *r.denominator))
        self._inner = {t.name: t for t in sorted(used) if not t.edge}
        self.heights = {
            **dict.fromkeys(level_names(self.tableaux.q), (0.0,)),
            **{name: (-(t.a + t.w) / 2, (t.a + t.w) / 2) for name, t in self._inner.items()},
        }
        self._prepared: dict[int, Rectangles] = {}

    def _form(self, relation: Relation, kind: str) -> tuple[Factor, ...]:
        levels, powers = level_names(self.tableaux.q), Counter[tuple[str, float]]()
        for t, power in relation.factors(kind):
            for name, j in [(levels[level], j) for level, j in t.edge] or [(t.name, t.j)]:
                powers[name, j / 2] += power
        return tuple(Factor(*key, power) for key, power in powers.items() if power)

    def precisions(self, digits: int) -> list[int]:
        """Each twice the last, up to the most digits that roots can have.

        N/2 zeros lie about β/N apart at a height H. Among them a polynomial is smaller than its
        terms by (H·N·T)^(N/2), and the divisions cost about as much again.
        """
        solution, most = self._solution, int(_input.MAX_DIGITS * math.log2(10))
        highest = max(heights[-1] for heights in self.heights.values())
        lost = solution.N * math.log2(2 * highest * solution.N * solution.T)
        first = min(most, COARSER_BY * (2 + int(bits_for(digits) + lost) // COARSER_BY))
        return [min(most, first << k) for k in range(((most - 1) // first).bit_length() + 1)]

    def rectangles(self) -> Rectangles:
        if ctx.prec not in self._prepared:
            self._prepared[ctx.prec] = Rectangles(self._solution)
        return self._prepared[ctx.prec]

    def function(self, kind: str, label: Label, x: acb | None) -> acb:
        relation, rectangles, value = self._relations[label], self.rectangles(), acb(1)
        if kind == "b" and relation.weight:
            value *= ball(self.tableaux.beta_mu[relation.weight - 1]).exp()
        for t, power in relation.factors(kind):
            factor = rectangles.in_z(t).coeffs()[-1] if x is None else rectangles.value(t, x)
            value = value * factor if power > 0 else value / factor
        return value

    def zeros(self, name: str, digits: int) -> tuple[list[acb], mpmath.mpf]:
        if name not in self._inner:
            return super().zeros(name, digits)
        for attempt, precision in enumerate(self.precisions(digits)):
            with flint_precision(precision):
                # flint's iteration can stall whatever the precision, so each attempt starts anew.
                origin = acb(2, 1) * attempt / 16
                polynomial = self.rectangles().in_z(self._inner[name])(acb_poly([origin, 1]))
                try:
                    shifted = polynomial.roots(arb(10) ** -digits, maxprec=2 * precision)
                except ValueError:
                    continue
                found = [z + origin for z in shifted]
                return [acb(-z.imag, z.real) for z in found], ROUGH.mpf(max(z.rad() for z in found))
        raise ConvergenceError(
            f"{_input.MAX_DIGITS} digits do not separate the zeros of {name}; take a smaller N, "
            "and leave out the states that are frozen"
        )


def system_of(solution: Solution, system: str | None, depth: int | None) -> System:
    """By default the paper's, where it has one."""
    if system not in (None, "paper", "tba"):
        raise ValueError(f"system must be 'paper' or 'tba', got {_input.shown(system)}")
    if system == "paper" and depth is not None:
        raise ValueError("depth belongs to system='tba'")
    covered = isinstance(solution, Solution) and len(solution.mu) in TABLES
    if system == "paper" or (system is None and depth is None and covered):
        return PaperSystem(solution)
    return TbaSystem(solution, _input.integer("depth", 0 if depth is None else depth, 0, MAX_DEPTH))
