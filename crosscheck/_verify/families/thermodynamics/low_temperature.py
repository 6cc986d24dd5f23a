"""What field theory says of T → 0 (the paper's section 5), against the NLIE."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

import nlie
from crosscheck._verify.comparison import Comparison, agree, at_least, at_most
from crosscheck._verify.families.agreement import QUANTITY_CEILING
from crosscheck._verify.families.points import SPIN_THREE_HALVES, SPINS
from crosscheck._verify.families.thermodynamics.low_temperature_figure import low_temperature_plots
from crosscheck._verify.family import Case, Family, Scope

# Beyond these a tolerance would no longer pin the limit (relative), or the exponent.
_LIMIT_CEILING, _EXPONENT_CEILING = 0.01, 0.1


def _limit_of_three(values: np.ndarray, power: int) -> float:
    """The c in  value = c + A/ln(T₀/T)^power,  from three values at equal steps in ln T.

    (value − c)^(−1/power) is then linear in ln T, so its second difference vanishes.
    """
    first, second, third = values

    def second_difference(excess: float) -> float:
        """If the third value lies `excess` above c."""
        a, b, c = ((value - third + excess) ** (-1 / power) for value in values)
        return a - 2 * b + c

    step = second - third
    if not first - second > step > 0:
        raise ArithmeticError(f"{list(map(float, values))} do not fall towards a limit")
    # The excess is about step × ln(T₀/T)/(power × Δ ln T), well inside this bracket.
    return float(third - brentq(second_difference, step / 100, step * 1e3, xtol=1e-16))


def _logarithmic_limit(
    quantity: str, values: np.ndarray, errors: np.ndarray, power: int, expected: float
) -> Comparison:
    """Extrapolate four values whose corrections fall like ln(T₀/T)^(−power).

    The next correction is smaller by only one more logarithm, so what is left is a few times the
    drift between the two estimates: under three times, at these temperatures.
    """
    earlier, limit = _limit_of_three(values[:3], power), _limit_of_three(values[1:], power)
    # Errors of alternating sign move a second difference most.
    try:
        inherited = abs(_limit_of_three(values[1:] + errors[1:] * [1, -1, 1], power) - limit)
    except (ArithmeticError, ValueError):  # within such errors the values have no limit
        inherited = math.inf
    tolerance = 3 * abs(limit - earlier) + inherited
    return agree(quantity, limit, expected, tolerance, ceiling=_LIMIT_CEILING * expected)


def _slopes(result: nlie.Thermodynamics, expected: float) -> Iterator[Comparison]:
    for symbol, name in (("S", "entropy"), ("C", "specific_heat")):
        values, errors = getattr(result, name) / result.T, getattr(result.errors, name) / result.T
        comparison = _logarithmic_limit(f"{symbol}/T at T → 0", values, errors, 3, expected)
        yield replace(comparison, data={"T": result.T, "excess": values / expected - 1})


def zero_field_limits(moments: Sequence[float]) -> Iterator[Comparison]:
    """The SU(q) theory has c = q − 1 and v = 2π/q, so C/T → πc/3v and χ → Σ m²/πv."""
    q = len(moments)
    result = nlie.thermodynamics([1e-4, 1e-6, 1e-8, 1e-10], 0, moments, system="paper")
    yield from _slopes(result, q * (q - 1) / 6)
    chi, errors = result.susceptibility, result.errors.susceptibility
    limit = q * sum(m * m for m in moments) / (2 * math.pi**2)
    yield _logarithmic_limit("χ at T → 0", chi, errors, 1, limit)
    # A strict inequality: the error counts against it.
    yield at_least("χ at T = 10⁻¹⁰, above χ(0)", chi[-1] - errors[-1], limit, 0, ceiling=0)
    # To leading order y = χ(0)/(χ − χ(0)) = q·ln(T₀/T). Its slope is q + a/y, so what it has yet
    # to drift is its last step times y/Δy.
    y = 1 / (chi / limit - 1)
    slopes = np.diff(y) / -np.diff(np.log(result.T))
    remaining = abs(slopes[-1] - slopes[-2]) * y[-1] / (y[-1] - y[-2])
    yield agree("d[χ(0)/(χ − χ(0))]/d ln β", slopes[-1], q, 2 * remaining, ceiling=q / 10)


def polarised_spins(h: float, system: str = "paper") -> Iterator[Comparison]:
    """Above h_c at g_τ = 0 the orbitals are left, as a Heisenberg chain with C/T → 1/3."""
    yield from _slopes(
        nlie.thermodynamics([1e-2, 1e-3, 1e-4, 1e-5], h, SPINS, system=system), 1 / 3
    )


def critical_divergence(
    moments: Sequence[float], field: int, system: str = "paper"
) -> Iterator[Comparison]:
    """χ = A/√T + B + …, so the local exponent nears −1/2 by a factor √10 in each decade."""
    h = nlie.critical_fields(moments).fields[field - 1]
    result = nlie.thermodynamics([1e-2, 1e-3, 1e-4, 1e-5], h, moments, system=system)
    exponents = np.diff(np.log(result.susceptibility)) / np.diff(np.log(result.T))
    # Either step may be small by accident, where the terms in √T and T cancel.
    drift = np.abs(np.diff(exponents) / [math.sqrt(10), 1]).max()
    noise = (result.errors.susceptibility / result.susceptibility).sum()
    data = {"T": result.T, "chi": result.susceptibility, "h": h}
    yield agree(
        f"exponent of χ at h_{{c{field}}}",
        exponents[-1],
        -0.5,
        drift + noise,
        ceiling=_EXPONENT_CEILING,
        data=data,
    )


def saturation(moments: Sequence[float], T: float, system: str = "paper") -> Iterator[Comparison]:
    """M reaches the largest moment above the last finite critical field, and not below it."""
    critical = max(filter(math.isfinite, nlie.critical_fields(moments).fields))
    result = nlie.thermodynamics(T, [0.9 * critical, 1.25 * critical], moments, system=system)
    (below, above), errors, full = result.magnetisation, result.errors.magnetisation, max(moments)
    steps = [full - moment for moment in moments if moment < full]
    activated = sum(steps) * math.exp(-0.25 * critical * min(steps) / T)
    yield agree("M at 1.25 h_c", above, full, errors[1] + activated, ceiling=QUANTITY_CEILING)
    yield at_most("M at 0.9 h_c, unsaturated", below + errors[0], full - errors[0], 0, ceiling=0)


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    for moments in scope.select([SPINS], [(1, 0, -1), (0.5, -0.5)]):
        yield Case(zero_field_limits, {"moments": moments})
    # Cold and in a field the paper's system takes seconds, and the TBA a fraction of one.
    quick = {} if scope.full else {"system": "tba"}
    yield Case(polarised_spins, {"h": 3, **quick})
    for field in (1, 2, 3):
        yield Case(critical_divergence, {"moments": SPIN_THREE_HALVES, "field": field, **quick})
    yield Case(critical_divergence, {"moments": SPINS, "field": 2, **quick})
    for moments in (SPINS, SPIN_THREE_HALVES):
        yield Case(saturation, {"moments": moments, "T": 0.01, **quick})


LOW_TEMPERATURE = Family(
    key="low-temperature",
    title="Low-temperature laws",
    claim="""As $T -> 0$ the NLIE obey the laws of field theory, logarithmic corrections
        included.""",
    formula=r"""S / T, C / T -> cases(2 &"at" h = 0, 1 slash 3 quad &"at" h > h_c), wide
        chi(h = 0) tilde.eq 2 / pi^2 (1 + 1 / (4 ln(T_0 slash T))), wide
        chi(h_c) prop T^(-1 slash 2)""",
    method="""The limits are reference values from field theory: $S slash T$ and $C slash T$ tend to
        $q (q - 1) slash 6$ at $h = 0$. The NLIE approach them logarithmically, so four temperatures
        are extrapolated in $1 slash ln T$, down to $T = 10^(-10)$ at zero field. The tolerance
        follows from the errors and the drift between successive estimates. Its ceiling is 1 % of a
        limit, 10 % of the coefficient of the logarithm, and 0.1 in an exponent. The magnetisation
        saturates above the last critical field, to within its error and the Boltzmann factor of the
        gap, and not below it.""",
    sides=("NLIE", "expected"),
    cases=_cases,
    exhibits=low_temperature_plots,
    findings=(
        """*Confirmed:* at zero field $chi$ is still above its limit $2 slash pi^2$ at $T =
        10^(-10)$, and nears it as $1 slash ln T$.""",
    ),
)
