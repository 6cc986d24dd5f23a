"""The error of a long chain holds: a diagonalised chain is predicted from shorter ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from crosscheck._core.style import COLOURS, new_figure
from crosscheck._models.named import model as named
from crosscheck._models.quantities import ALWAYS, QUANTITIES
from crosscheck._routes.finite import long, short
from crosscheck._routes.results import Points
from crosscheck._routes.unit_chain import UnitChain
from crosscheck._verify.comparison import Comparison, agree, worst
from crosscheck._verify.families.agreement import SYMBOLS
from crosscheck._verify.families.values import bulk_of
from crosscheck._verify.family import Case, Family, Plot, Scope
from crosscheck._verify.record import Record

_TEMPERATURES = np.geomspace(0.5, 4, 7)  # in units of the coefficient of P

_DEFAULT = (
    {"model": "heisenberg", "boundary": "periodic", "L": 13, "shorter": 10, "h": 0.3},
    {"model": "heisenberg", "boundary": "open", "L": 13, "shorter": 10, "h": 0.3},
)
_FULL = (
    {"model": "heisenberg", "boundary": "periodic", "L": 16, "shorter": 12, "h": 0},
    {"model": "heisenberg", "boundary": "open", "L": 15, "shorter": 12, "J": -1, "h": 0.1},
    {"model": "XX", "boundary": "periodic", "L": 18, "shorter": 12, "h": 0.5},
    {"model": "spin-1", "boundary": "periodic", "L": 12, "shorter": 10, "h": 0},
    {"model": "t-J", "boundary": "open", "L": 10, "shorter": 8, "h": 0.5},
)


def predicted_against_exact(
    model: str, boundary: str, L: int, shorter: int, h: float, **options: Any
) -> Iterator[Comparison]:
    finite = named(model, sites=L, boundary=boundary, **options)
    chain = UnitChain.of(finite)
    points = Points(chain.K * _TEMPERATURES, np.full(len(_TEMPERATURES), float(h)))
    exact = short.averages(finite, L, points)
    predicted = long.extrapolated(finite, points, bulk_of(finite, points), shorter)
    ceilings = 1e-8 + 20 * np.exp(-shorter * chain.family.least_decay(_TEMPERATURES))
    for name in ALWAYS:
        left, right, errors = (
            each[name].reshape(len(points), -1)
            for each in (predicted.values, exact.values, predicted.total_errors())
        )
        errors = errors + exact.errors[name].reshape(errors.shape)
        comparisons = (
            agree(
                f"T = {points.T[at[0]]:.3g}",
                left[at],
                right[at],
                errors[at],
                ceiling=ceilings[at[0]],
            )
            for at in np.ndindex(errors.shape)
        )
        curves = {"T": points.T, "actual": abs(left - right)[:, 0], "stated": errors[:, 0]}
        data = {key: curve.tolist() for key, curve in curves.items()}
        yield worst(SYMBOLS[name], comparisons, name=name, **data)


def _cases(scope: Scope) -> Iterator[Case]:
    for point in scope.select(_DEFAULT, _FULL):
        yield Case(predicted_against_exact, point)


def _figure(records: Sequence[Record]) -> Iterator[Plot]:
    shown = ("energy", "specific_heat", "susceptibility")
    panels = [
        [r for r in records if r.point == point and r.data.get("name") in shown]
        for point in _DEFAULT
    ]
    if not all(panels):
        return
    figure = new_figure(height=2.0)
    every_axes = figure.subplots(1, len(panels), sharey=True)
    for axes, drawn in zip(every_axes, panels, strict=True):
        for record, colour in zip(drawn, COLOURS, strict=False):
            T, label = record.data["T"], QUANTITIES[record.data["name"]].label
            axes.loglog(T, record.data["stated"], color=colour, label=label)
            axes.loglog(T, np.maximum(record.data["actual"], 1e-16), "o", color=colour)
        point = drawn[0].point
        shape = "ring" if point["boundary"] == "periodic" else "open chain"
        axes.set(
            title=f"Heisenberg {shape}: {point['L']} sites from {point['shorter']}", xlabel="$T$"
        )
        axes.set_xticks([0.25, 0.5, 1, 2], ["0.25", "0.5", "1", "2"])
        axes.minorticks_off()
    every_axes[0].set_ylabel("error")
    every_axes[0].legend()
    yield Plot(figure, "Lines are the stated errors of the prediction, points its actual errors.")


LONG_CHAINS = Family(
    key="long-chains",
    title="Long chains from short ones",
    claim="""A chain too long to diagonalise is the infinite one plus the excess that short chains
        imply, and lies within the error stated for it.""",
    formula=r"""X_L = X_infinity + D_L / L, wide D_l = l (X_l - X_infinity)
        = D_infinity + O(l^2 e^(-l slash xi))""",
    method="""A chain of $L$ sites is predicted from those of at most $n < L$ sites, as if it were
        too long, and then diagonalised. The tolerance is the stated error, at seven temperatures
        from 0.5 to 4 times the coefficient of $P$. The ceiling is $10^(-8) + 20 e^(-n slash xi)$,
        with $1 slash xi = "arsinh"(3 T slash 4)$, just below that of the XX chain.""",
    sides=("predicted", "diagonalised"),
    cases=_cases,
    exhibits=_figure,
)
