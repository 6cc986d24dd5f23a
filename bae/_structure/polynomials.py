"""The polynomials of the appendix, built from the Bethe roots by long division."""

from __future__ import annotations

from dataclasses import dataclass

import mpmath
from flint import acb, acb_poly, arb

from bae._errors import ConvergenceError
from bae._multiprecision import ROUGH, KeepsDigits, flint_precision, midpoint
from bae._roots.solve import Solution
from bae._structure.factorisation import level_names
from bae._structure.tableaux import Reduced, Tableaux, reduced


@dataclass(frozen=True)
class Polynomial(KeepsDigits):
    """A sum of tableaux divided by the prefactor and the constant that the paper gives for it.

    If the paper is right, `residue` vanishes with the residual of the Bethe equations and the
    leading coefficient is 1. To evaluate the polynomial near its zeros, use the product over
    `Analyticity.zeros`: there it is far smaller than the error of the coefficients.

    Examples
    --------
    >>> import bae
    >>> bae.polynomials(bae.solve(4, 1, [0, 0]))["q1"].degree
    2
    """

    name: str
    """Its key in the result of `polynomials`."""
    coefficients: tuple[mpmath.mpc, ...]
    """The constant term first."""
    error: mpmath.mpf
    """Of each coefficient, absolute."""
    residue: mpmath.mpf
    """The largest |Σ residues| / Σ |residues| of the tableaux at a pole that should cancel."""

    @property
    def degree(self) -> int:
        """The highest power."""
        return len(self.coefficients) - 1

    @property
    def leading_coefficient(self) -> mpmath.mpc:
        """That of the highest power, which should be 1."""
        return self.coefficients[-1]


def polynomials(solution: Solution) -> dict[str, Polynomial]:
    """Build the polynomials of the paper's appendix from the Bethe roots.

    Parameters
    ----------
    solution : Solution
        From `solve`, without grading and without `delta`. It must have 2, 3 or 4 states.

    Returns
    -------
    dict of str to Polynomial
        The q_j, the Λ̃, the hole polynomials and the X, by name.

    Raises
    ------
    ValueError
        An argument is malformed.
    RangeError
        An argument lies outside the range given above.
    ConvergenceError
        The solution has too few digits.

    Examples
    --------
    >>> import bae
    >>> list(bae.polynomials(bae.solve(4, 1, [0, 0])))
    ['q1', 'Lambda1']
    """
    tableaux = Tableaux(solution)
    names = (*level_names(tableaux.q)[1:-1], *tableaux.tables.sums)
    return {name: _polynomial(tableaux, name, solution.digits) for name in names}


def _polynomial(tableaux: Tableaux, name: str, digits: int) -> Polynomial:
    # Rounding must stay a hundredth below the error of the roots, itself up to ten digits below
    # the stated one.
    for precision in tableaux.precisions(digits + 12):
        with flint_precision(precision):
            quotient, residues = _divided(tableaux, name)
            coefficients = quotient.coeffs()
            largest = max(c.abs_upper() for c in coefficients)
            rounding = arb(tableaux.accuracy) / (100 * tableaux.M)
            sharp = all(c.rad() < rounding * largest for c in coefficients)
        if sharp and all(residue.rad() < rounding for residue in residues):
            return Polynomial(
                name,
                tuple(map(midpoint, coefficients)),
                tableaux.M * tableaux.accuracy * ROUGH.mpf(largest),
                max((ROUGH.mpf(residue.mid()) for residue in residues), default=ROUGH.mpf(0)),
            )
    raise ConvergenceError(f"rounding swamps {name}; pass a solution with more digits")


def _divided(tableaux: Tableaux, name: str) -> tuple[acb_poly, list[arb]]:
    """The quotient, and the relative residue at each zero of the divisor."""
    if name not in tableaux.tables.sums:
        return tableaux.expanded((((level_names(tableaux.q).index(name), 0.0), 1),)), []
    claim = tableaux.tables.sums[name]
    part = reduced(claim.tableaux, tableaux.q, 0.0, claim.prefactor)
    # A right prefactor leaves nothing in `outer`. A wrong one leaves zeros, or poles that stay.
    extra = tuple((key, power) for key, power in part.outer if power > 0)
    staying = tuple((key, -power) for key, power in part.outer if power < 0)
    dividend = acb_poly([])
    for states, term in zip(part.columns, part.terms, strict=True):
        dividend += tableaux.expanded(term + extra) * acb(tableaux.weight(states))
    divisor = tableaux.expanded(tuple((key, 1) for key in part.poles) + staying)
    quotient = divmod(dividend, divisor)[0] * acb(1 / tableaux.constant(((claim.constant, 1),)))
    return quotient, _residues(tableaux, part) + [arb(1)] * len(staying)


def _residues(tableaux: Tableaux, part: Reduced) -> list[arb]:
    residues = []
    for key in part.poles:
        for index in range(tableaux.M):
            # Terms without this pole have its polynomial as a factor, which vanishes exactly.
            terms = tableaux.terms(part, tableaux.pole(key, index), {key: acb(0)})
            size = sum(map(abs, terms), arb(0))
            if not size.is_zero():
                residues.append(abs(sum(terms, acb(0))) / size)
    return residues
