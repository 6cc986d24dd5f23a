"""Every quantity of the infinite chain, from the integral equations and from short chains alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from crosscheck._core.style import MARKERS, new_figure
from crosscheck._models.chain import BOUNDARIES
from crosscheck._models.named import model as named
from crosscheck._models.quantities import QUANTITIES
from crosscheck._routes.finite import short
from crosscheck._verify.comparison import Comparison, agree, severity
from crosscheck._verify.families.agreement import SYMBOLS
from crosscheck._verify.families.points import WEAK, chain, spin
from crosscheck._verify.families.values import bulk_of, one_point
from crosscheck._verify.family import Case, Family, NotApplicable, Plot, Scope
from crosscheck._verify.record import Record

_CEILING, _CEILING_AT_A_POINT = 1e-6, 1e-3
_COLDEST = 1.0  # from here on, each further site halves the distance to the infinite chain

# Each is so warm that its ring's tolerance is some ten times below the ceiling.
_DEFAULT = (
    {"model": "spin-orbital", "g_tau": 2, "L": 9, "T": 4.5, "h": 1},
    {"model": "heisenberg", "L": 13, "T": 1.5, "h": 0.7},
    {"model": "heisenberg", "J": -1, "L": 13, "T": 1.5, "h": 0.3},
    {"model": "XX", "L": 13, "T": 1.5, "h": 0.4},
    {"model": "xxz", "delta": 2, "L": 11, "T": 4, "h": 1},
    {"model": "t-J", "L": 8, "T": 8, "h": 2},
    {"model": "SU(6)", "L": 9, "T": 3, "h": 0.5},
)
_FULL = (
    {"model": "heisenberg", "L": 16, "T": 1.1, "h": 0},
    {"model": "xxz", "delta": 0.5, "L": 13, "T": 1.5, "h": 0.4},
    {"model": "xxz", "delta": -0.7, "L": 13, "T": 1.5, "h": 0.4},
    {"model": "xxz", "delta": 1.5, "J": -1, "L": 13, "T": 2.5, "h": 0.2},
    {"model": "spin-1", "L": 12, "T": 3, "h": 2},
    {"model": "ladder", "rung": 2, "L": 11, "T": 4, "h": 1},
    {"model": "SU(10)", "L": 10, "T": 2.5, "h": 0.2},
    {"grading": (1, -1, 1, -1), "mu": WEAK, "L": 10, "T": 5, "h": 1},
)


def infinite_against_short_chains(
    L: int,
    boundary: str,
    T: float,
    h: float,
    model: str | None = None,
    ceiling: float = _CEILING,
    **options: Any,
) -> Iterator[Comparison]:
    finite = named(model, sites=L, boundary=boundary, **options)
    point, lengths = one_point(T, h), np.arange(2, L + 1)
    chains = [short.averages(finite, sites, point) for sites in lengths.tolist()]
    bulk = bulk_of(finite, point)
    for name in bulk.values:
        # What the short chains say of the infinite one: [length, state].
        series = np.array([each.values[name].ravel() for each in chains])
        rounding = chains[-1].errors[name].ravel()
        if boundary == "open":
            terms = lengths[:, None] - QUANTITIES[name].per_bond
            series, rounding = np.diff(terms * series, axis=0), 2 * L * rounding
        finite_size = 2 * abs(np.diff(series[-3:], axis=0)).max(axis=0)
        values, errors = bulk.values[name].ravel(), bulk.errors[name].ravel()
        comparisons = (
            agree(
                f"n_{i + 1}" if QUANTITIES[name].per_state else SYMBOLS[name],
                value,
                series[-1, i],
                errors[i] + rounding[i] + finite_size[i],
                ceiling=ceiling * max(1, abs(series[-1, i])),
                data={"name": name, "distances": abs(series[:, i] - value).tolist()},
            )
            for i, value in enumerate(values)
        )
        yield max(comparisons, key=severity)


def at_the_users_point(T: float, mu: Sequence[float], **states: Any) -> Iterator[Comparison]:
    """The point names no moments, so its states are read as those of one spin."""
    q, L = len(mu), 14 if len(mu) == 2 else 10
    if T < _COLDEST:
        raise NotApplicable(f"below T = {_COLDEST:g}, chains of {L} sites are too short")
    options = {"moments": spin(q), "mu": mu, **states}
    yield from infinite_against_short_chains(L, "open", T, 0, None, _CEILING_AT_A_POINT, **options)


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.point:
        yield Case(at_the_users_point, chain(scope.point))
        return
    for point in scope.select(_DEFAULT, _FULL):
        for boundary in BOUNDARIES:
            yield Case(infinite_against_short_chains, {**point, "boundary": boundary})


def _figure(records: Sequence[Record]) -> Iterator[Plot]:
    wanted = (("spin-orbital", "periodic"), ("t-J", "open"), ("SU(6)", "periodic"))
    panels = {
        key: drawn
        for key in wanted
        if (
            drawn := [
                r
                for r in records
                if r.data and (r.point.get("model"), r.point.get("boundary")) == key
            ]
        )
    }
    if not panels:
        return
    figure = new_figure(height=2.1)
    every_axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, ((model, boundary), drawn) in zip(every_axes, panels.items(), strict=True):
        for record, marker in zip(drawn, MARKERS, strict=False):
            distances, L = record.data["distances"], record.point["L"]
            lengths = range(L + 1 - len(distances), L + 1)
            label = QUANTITIES[record.data["name"]].label
            axes.semilogy(lengths, np.maximum(distances, 1e-16), marker=marker, label=label)
        shape = "rings" if boundary == "periodic" else "open chains"
        axes.set(title=f"{model}, {shape}, $T = {drawn[0].point['T']:g}$", xlabel="sites $L$")
    every_axes[0].set_ylabel(r"$|Y_L - X_\infty|$")
    figure.legend(*every_axes[0].get_legend_handles_labels(), loc="outside right center")
    yield Plot(figure, "Short chains approach the integral equations' value of every quantity.")


SHORT_CHAINS = Family(
    key="finite-chains",
    title="The infinite chain against short ones",
    claim="""Every quantity of the infinite chain is the limit of diagonalised chains: of a ring's
        value per site, and of what one more site adds to an open chain.""",
    formula=r"""X_infinity = lim_(L -> infinity) Y_L, wide Y_L = X_L "(ring)", wide
        Y_L = L X_L - (L - 1) X_(L - 1) "(open)" """,
    method="""Each model's own Hamiltonian is diagonalised completely for 2 to $L$ sites, which uses
        nothing of the Bethe ansatz. The finite-size error of $Y_L$ is twice the larger of its last
        two steps, so it does not depend on the value that is checked. The tolerance adds both error
        estimates to it. The ceiling is $10^(-6) max(1, abs(X))$, and $10^(-3)$ at a point of your
        own, which needs $T >= 1$. Of the densities, the one that differs most is shown.""",
    sides=("NLIE", "short chains"),
    cases=_cases,
    exhibits=_figure,
)
