"""The roots, zeros and strips at one point as plain JSON: what `qtm roots` prints and saves."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any

import mpmath

import bae
from crosscheck._core.files import envelope

SCHEMA = "qtm-suite/roots/1"
PHI = ("phi-", "phi+")
_PAPER_STATES = 4


def symbol(name: str) -> str:
    """A polynomial of `bae.factorisation` as the paper writes it, with ^ and _ for the indices."""
    for pattern, written in (
        (r"phi(.)", r"φ_\1"),
        (r"Lambda(\d)", r"Λ̃^(\1)"),
        (r"q(\d)h", r"q^(h)_\1"),
        (r"q(\d)", r"q_\1"),
        (r"X(\d)(\d)", r"X^(\1)_\2"),
    ):
        if match := re.fullmatch(pattern, name):
            return match.expand(written).replace("-", "−")
    return name


def factor_symbol(factor: Any) -> str:
    return symbol(factor.polynomial) + str(factor).removeprefix(factor.polynomial).replace("-", "−")


def _function_of_strip(kind: str, n: Any, j: Any) -> str:
    """b23 and B23 for the paper's functions; c[4,1] and 1+c[4,1] for those of the TBA."""
    if isinstance(n, str):
        return f"{'1+' * (kind == 'B')}{n}[{j[0]},{j[1]}]"
    return f"{kind}{n}{j}"


def shifts(q: int) -> dict[str, list[float]]:
    """For each polynomial P, every s for which P(x + is) is a factor of some b or B."""
    tables = bae.factorisation(q)
    factors = [factor for form in tables.forms.values() for factor in form.factors]
    return {
        name: sorted({factor.shift for factor in factors if factor.polynomial == name})
        for name in tables.heights
    }


def roots_document(
    solution: bae.Solution,
    parameters: Mapping[str, Any],
    progress: Callable[[int, int], None] | None = None,
) -> dict[str, Any]:
    """`parameters` may name a `system` and its `depth`; the paper's is taken where it exists."""
    digits, q = solution.digits, len(solution.mu)
    system, structure, reason = parameters.get("system"), None, None
    if system is None and -1 in solution.grading:
        reason = "they are not measured for a graded chain"
    elif system is None and q > _PAPER_STATES:
        reason = "the paper has none for more than four states; --system tba gives those of the TBA"
    else:
        depth = parameters.get("depth")
        found = bae.analyticity(solution, progress=progress, system=system, depth=depth)
        structure = described(found, q, digits, system)
    return envelope(SCHEMA, parameters) | {
        "order": list(solution.order),
        "ln_lambda": _decimal(solution.ln_lambda, digits + 1),
        "error": _with_rounding(solution.error, digits + 1),
        "residual": mpmath.nstr(solution.residual, 2),
        "roots": [[_pair(root, digits) for root in level] for level in solution.roots],
        "analyticity": structure,
        "why_no_strips": reason,
    }


def described(
    structure: bae.Analyticity, q: int, digits: int, system: str | None = None
) -> dict[str, Any]:
    """Zeros are [real, imaginary], as decimal strings with `digits` places."""
    own_shifts = {} if system == "tba" else shifts(q)
    return {
        "half_width": structure.half_width,
        "holds": structure.holds,
        "error": _with_rounding(structure.error, digits),
        "polynomials": {
            name: {
                "shifts": own_shifts.get(name, []),
                "lines": [_line(line, digits) for line in lines],
            }
            for name, lines in structure.lines.items()
        },
        "strips": [
            {
                "function": _function_of_strip(strip.kind, strip.n, strip.j),
                "above": strip.above,
                "above_factor": _factor(strip.above_factor),
                "below": strip.below,
                "below_factor": _factor(strip.below_factor),
                "holds": strip.holds,
            }
            for strip in structure.strips
        ],
    }


def _line(line: Any, digits: int) -> dict[str, Any]:
    figures = ("height", "lowest", "highest", "deviation", "count")
    zeros = [_pair(zero, digits) for zero in line.zeros]
    return {name: getattr(line, name) for name in figures} | {"zeros": zeros}


def _factor(factor: Any) -> str | None:
    if factor is None:
        return None
    return f"1/{factor}" if factor.power < 0 else str(factor)


def _with_rounding(error: mpmath.mpf, places: int) -> str:
    return str(mpmath.nstr(mpmath.fadd(error, f"1e-{places}", prec=53), 2))


def _pair(number: mpmath.mpc, places: int) -> list[str]:
    return [_decimal(number.real, places), _decimal(number.imag, places)]


def _decimal(number: mpmath.mpf, places: int) -> str:
    """Errors are absolute, so a fixed number of places shows no digit that is only noise."""
    scaled = int(mpmath.nint(mpmath.fmul(number, 10**places, exact=True), prec=0))
    whole, part = divmod(abs(scaled), 10**places)
    return f"{'-' if scaled < 0 else ''}{whole}.{part:0{places}d}"
