"""The equations of the ground state against the coldest thermal values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy.optimize import brentq

from crosscheck._core.style import COLOURS, MARKERS, new_figure
from crosscheck._routes.results import Array
from crosscheck._verify.comparison import Comparison, agree
from crosscheck._verify.families.values import Entries, exact
from crosscheck._verify.family import Case, Family, Plot, Scope
from crosscheck._verify.record import Record

_CEILING, _LOGARITHMIC_CEILING = 1e-6, 1e-4


def _limits(ground: Entries, thermal: Entries, symbols: list[str]) -> Iterator[Comparison]:
    """These near their limits as T², so what is left is a hundredth of the last decade's change."""
    for symbol in symbols:
        (value, error), (values, errors) = ground[symbol], thermal[symbol]
        tolerance = error + errors[-1] + abs(values[-1] - values[-2]) / 10
        yield agree(symbol, value, values[-1], tolerance, ceiling=_CEILING * max(1, abs(value)))


def in_a_field(T: float, h: float, **chain: Any) -> Iterator[Comparison]:
    ground, thermal = exact(0, h, **chain), exact([10 * T, T], h, **chain)
    yield from _limits(ground, thermal, [symbol for symbol in ground if symbol not in "SC"])


def _logarithmic_limit(T: Array, chi: Array, r: int) -> float:
    """The χ₀ in  χ = χ₀·(1 + g/r),  1/g + (ln g)/r = ln(T₀/T),  from two temperatures."""

    def mismatch(limit: float) -> float:
        g = r * (chi / limit - 1)
        return float(np.diff(1 / g + np.log(g) / r + np.log(T))[0])

    # At these temperatures g lies between 0.001 and 0.5.
    return float(brentq(mismatch, chi[1] / (1 + 0.5 / r), chi[1] / (1 + 0.001 / r), xtol=1e-15))


def at_zero_field(T: Sequence[float], multiplet: int, **chain: Any) -> Iterator[Comparison]:
    """The states that the field splits form one `multiplet`, which has a marginal coupling g."""
    ground, thermal = exact(0, 0, **chain), exact(T, 0, **chain)
    yield from _limits(ground, thermal, [s for s in ground if s not in ("S", "C", "M", "χ")])
    (value, error), (chi, errors), cold = ground["χ"], thermal["χ"], np.array(T)
    earlier, limit = (
        _logarithmic_limit(cold[k : k + 2], chi[k : k + 2], multiplet) for k in (0, 1)
    )
    # The limit moves by ln(T₀/T)/Δln T times the errors, which is less than 20. The terms in g²
    # and g³ leave a few times the drift between the two estimates.
    tolerance = error + 20 * errors[1:].sum() + 3 * abs(limit - earlier)
    data = {"T": T, "excess": chi / value - 1}
    yield agree("χ", value, limit, tolerance, ceiling=_LOGARITHMIC_CEILING * value, data=data)


def _exhibits(records: Sequence[Record]) -> Iterator[Plot]:
    if not (curves := [record for record in records if "excess" in record.data]):
        return
    figure = new_figure(height=2.0)
    axes = figure.subplots()
    for record, colour, marker in zip(curves, COLOURS, MARKERS, strict=False):
        r, filling = record.point["multiplet"], record.point.get("filling")
        label = record.point["model"] + (f", $n = {filling}$" if filling else "")
        x, y = -1 / np.log(record.data["T"]), r * np.array(record.data["excess"])
        axes.plot(x, y, marker, color=colour, fillstyle="none", label=label)
    axes.axline((0, 0), slope=1, color="black", linewidth=0.6)
    axes.set(xlim=0, ylim=0, xlabel=r"$1/\ln(1/T)$", ylabel=r"$r\,(\chi/\chi_0 - 1)$")
    axes.legend(loc="upper left")
    yield Plot(
        figure,
        "At zero field the thermal χ nears that of T = 0 as 1/ln T. The line is the leading order.",
    )


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        return
    yield Case(in_a_field, {"T": 1e-8, "h": 0.5, "model": "spin-3/2"})
    yield Case(in_a_field, {"T": 1e-5, "h": 0.5, "model": "t-J", "filling": 0.7})
    yield Case(at_zero_field, {"T": (1e-10, 1e-15, 1e-20), "multiplet": 2, "model": "heisenberg"})
    if scope.full:
        yield Case(in_a_field, {"T": 1e-8, "h": 0.08, "model": "SU(6)"})
        yield Case(in_a_field, {"T": 1e-5, "h": 0.3, "model": "t-J", "chemical_potential": -1})
        yield Case(in_a_field, {"T": 1e-5, "h": 0, "model": "spin-1", "densities": (0.5, 0.2, 0.3)})
        yield Case(at_zero_field, {"T": (1e-10, 1e-15, 1e-20), "multiplet": 5, "model": "SU(5)"})
        yield Case(
            at_zero_field, {"T": (1e-4, 1e-5, 1e-6), "multiplet": 2, "model": "t-J", "filling": 0.5}
        )


ZERO_TEMPERATURE = Family(
    key="zero-temperature",
    title="T = 0 as a temperature",
    claim="""The ground state's energy, densities and response are the limits of the thermal ones,
        in graded chains and at fixed filling too. At zero field $chi$ gets there
        logarithmically.""",
    formula=r"""(partial n_alpha) / (partial mu_beta) = sum_k (Z_(k alpha) Z_(k beta)) / (pi v_k),
        wide chi(T) = chi_0 (1 + g / r), quad 1 / g + (ln g) / r = ln T_0 / T""",
    method="""One side has the dressed charges $Z$ and velocities $v$ of the linear equations, the
        other the NLIE at low $T$. The tolerance adds their errors and a tenth of the change over
        the last step in $T$; its ceiling is $10^(-6) max(1, |"value"|)$. At zero field, where $r$
        states are degenerate, $chi_0$ and $T_0$ are fitted to the two coldest values. The tolerance
        is then three times the change from a warmer pair, and its ceiling 0.01 %.""",
    sides=("ground state", "NLIE"),
    cases=_cases,
    exhibits=_exhibits,
)
