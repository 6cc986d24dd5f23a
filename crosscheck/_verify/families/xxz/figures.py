"""C and χ of the XXZ chain for several Δ, and its phase diagram."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.interpolate import BarycentricInterpolator

from crosscheck._core.style import new_figure
from crosscheck._diagrams.phase_diagram import draw_xxz_diagram
from crosscheck._verify.family import Plot
from crosscheck._verify.record import Record


def curve_plots(records: Sequence[Record]) -> Iterator[Plot]:
    curves = [record for record in records if "chi" in record.data]
    if not curves:
        return
    figure = new_figure(height=2.3)
    left, right = figure.subplots(1, 2)
    for record in curves:
        # The values lie at Chebyshev points in ln T, so a polynomial joins them.
        nodes = np.log(record.data["T"])
        ln_T = np.linspace(nodes[0], nodes[-1], 200)
        label = rf"$\Delta = {record.point['delta']:g}$"
        for axes, name in ((left, "C"), (right, "chi")):
            values = np.array(record.data[name], dtype=float)
            axes.plot(
                np.exp(ln_T), BarycentricInterpolator(nodes, values, rng=0)(ln_T), label=label
            )
    for axes, label in ((left, "$C$"), (right, r"$\chi$")):
        axes.set(xlabel="$T$", ylabel=label, xlim=(0, np.exp(nodes[-1])), ylim=(0, None))
    right.legend(loc="upper right")
    yield Plot(
        figure,
        "The specific heat and the susceptibility of the XXZ chain at h = 0. Up to Δ = 1, C starts "
        "linearly and χ at a finite value. Beyond it the gap makes both vanish exponentially.",
    )


def diagram_plots(records: Sequence[Record]) -> Iterator[Plot]:
    for record in [record for record in records if "saturation" in record.data][:1]:
        figure = new_figure(width=4.2, height=2.5)
        axes = figure.subplots()
        draw_xxz_diagram(axes, record.data)
        axes.legend(loc="upper left")
        yield Plot(
            figure,
            "The ground state of the XXZ chain, from the T = 0 equations. The gap opens at Δ = 1, "
            "exponentially slowly. For Δ ≤ −1 any field polarises the chain.",
        )
