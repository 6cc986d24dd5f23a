"""The tables of `tables`, read into objects."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from bae._structure.tables import TABLES

Label = tuple[int, int]
"""(n, j) of b^(n)_j."""
Sum = tuple[tuple[int, ...], ...]
"""A sum of columns, each a tuple of states counted from 1. In a constant, the column (1, 3)
stands for exp(β(μ_1 + μ_3)), which is the leading coefficient of the tableau."""
Quotient = tuple[tuple[Sum, int], ...]
"""A product of sums, each with its power, +1 or −1."""


@dataclass(frozen=True)
class Factor:
    """polynomial(x + i·shift) ** power."""

    polynomial: str
    shift: float
    power: int

    def __str__(self) -> str:
        size = abs(Fraction(self.shift))
        amount = re.sub("^1i", "i", f"{size.numerator}i/{size.denominator}").removesuffix("/1")
        step = f"{'+' if self.shift > 0 else '-'}{amount}" if size else ""
        return f"{self.polynomial}(x{step})"


@dataclass(frozen=True)
class Definition:
    """A function b as a quotient of sums of Young tableaux, taken at v = x + i·shift."""

    tableaux: Quotient
    shift: float


@dataclass(frozen=True)
class Form:
    """A function b or B as a product of monic polynomials and a constant, its limit x → ∞."""

    factors: tuple[Factor, ...]
    constant: Quotient


@dataclass(frozen=True)
class TableauSum:
    """The claim that `tableaux` = `prefactor` · a monic polynomial · `constant`."""

    tableaux: Sum
    prefactor: tuple[Factor, ...]
    constant: Sum
    degree: int
    """In units of N/2."""


@dataclass(frozen=True)
class Factorisation:
    """What the paper's section 3 and appendix state for one q, from `factorisation`.

    Examples
    --------
    >>> import bae
    >>> [str(factor) for factor in bae.factorisation(2).forms["b", 1, 1].factors]
    ['phi-(x-i/2)', 'phi+(x+i/2)', 'q1(x+3i/2)', 'phi-(x+i/2)', 'phi+(x+3i/2)', 'q1(x-i/2)']
    """

    labels: tuple[Label, ...]
    """The (n, j) of each function b^(n)_j."""
    definitions: Mapping[Label, Definition]
    """Each b as a quotient of sums of Young tableaux."""
    forms: Mapping[tuple[str, int, int], Form]
    """Under the keys ("b", n, j) and ("B", n, j)."""
    sums: Mapping[str, TableauSum]
    """The polynomials that come from sums of tableaux, by name."""
    heights: Mapping[str, tuple[float, ...]]
    """The nominal heights of the lines of zeros of every polynomial, φ± and q_j included."""


def factorisation(q: int) -> Factorisation:
    """Give the definitions and the factorised forms of the auxiliary functions of sl(q).

    Parameters
    ----------
    q : int
        The number of states: 2, 3 or 4.

    Returns
    -------
    Factorisation
        The paper's tables as objects. Nothing is solved.

    Raises
    ------
    ValueError
        The paper has no functions for this q.

    Examples
    --------
    >>> import bae
    >>> len(bae.factorisation(4).labels)
    14
    """
    if not isinstance(q, int) or q not in TABLES:
        raise ValueError(f"q must be 2, 3 or 4, for which auxiliary functions are known; got {q!r}")
    tables = TABLES[q]
    constants = {name: _sum(text) for name, text in _rows(tables.constants)}
    definitions = {
        (int(name[1]), int(name[2])): Definition(_quotient(text, {}), _shift(argument))
        for name, text, argument in _rows(tables.definitions)
    }
    forms = {
        (name[0], int(name[1]), int(name[2])): Form(_factors(text), _quotient(constant, constants))
        for name, text, constant in _rows(tables.forms)
    }
    sums = {}
    heights: dict[str, tuple[float, ...]] = dict.fromkeys(level_names(q), (0.0,))
    for name, text, prefactor, constant, degree, lines in _rows(tables.polynomials):
        units = {"N": 2, "3N/2": 3}[degree]
        sums[name] = TableauSum(_sum(text), _factors(prefactor), constants[constant], units)
        heights[name] = tuple(float(Fraction(height)) for height in lines.split())
    return Factorisation(tuple(definitions), definitions, forms, sums, heights)


def level_names(q: int) -> tuple[str, ...]:
    """The names of q_0 = φ−, q_1, …, q_q = φ+."""
    return ("phi-", *(f"q{level}" for level in range(1, q)), "phi+")


def _rows(table: str) -> Iterator[list[str]]:
    """A line that starts with / or | continues the one before."""
    for row in re.split(r"\n\s*(?=\w)", table.strip()):
        yield [cell.strip() for cell in row.split("|")]


def _powers(text: str) -> Iterator[tuple[str, int]]:
    power = 1
    for word in text.split():
        if word == "/":
            power = -1
        elif word != "1":
            yield word, power


def _sum(text: str) -> Sum:
    return tuple(tuple(map(int, column)) for column in re.findall(r"\d+", text))


def _quotient(text: str, named: Mapping[str, Sum]) -> Quotient:
    return tuple((named[w] if w[0] not in "e[(" else _sum(w), power) for w, power in _powers(text))


def _shift(argument: str) -> float:
    """3/2 for "x+3i/2", and 0 for "x" or ""."""
    step = re.sub(r"(?<!\d)i", "1", argument.removeprefix("x")).replace("i", "")
    return float(Fraction(step or 0))


def _factors(text: str) -> tuple[Factor, ...]:
    words = ((word.removesuffix(")").partition("("), power) for word, power in _powers(text))
    return tuple(Factor(name, _shift(argument), power) for (name, _, argument), power in words)
