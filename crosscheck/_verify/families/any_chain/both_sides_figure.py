"""C and χ of the SU(q) chains: lines from the equations, points from the roots."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib import colormaps
from scipy.interpolate import make_interp_spline

from crosscheck._core.style import new_figure
from crosscheck._models.quantities import QUANTITIES
from crosscheck._verify.family import Plot
from crosscheck._verify.record import Record

CURVES = ("specific_heat", "susceptibility")


def curve_plot(records: Sequence[Record]) -> Iterator[Plot]:
    drawn = [record for record in records if "line" in record.data]
    if not drawn:
        return
    figure = new_figure(height=2.2)
    panels = dict(zip(CURVES, figure.subplots(1, 2), strict=True))
    for record in drawn:
        q, axes = record.point["q"], panels[record.data["name"]]
        colour = colormaps["viridis"]((q - 2) / 9)
        T, values = record.data["line"]
        # The logarithm is far straighter in ln T than the curve, which falls as a power.
        smooth = make_interp_spline(np.log(T), np.log(values), k=5)
        fine = np.geomspace(T[0], T[-1], 200)
        axes.plot(fine, np.exp(smooth(np.log(fine))), color=colour, label=f"SU({q})")
        axes.plot(*record.data["points"], "o", color=colour, fillstyle="none")
    for name, axes in panels.items():
        axes.set(xscale="log", xlabel="$T$", ylabel=QUANTITIES[name].label, ylim=(0, None))
    figure.legend(handles=axes.get_legend_handles_labels()[0], loc="outside right center")
    yield Plot(
        figure,
        "Zero field. Lines: the TBA. Circles: the Bethe roots. The field that measures χ acts on "
        "two states, with the moments ±1/2.",
    )
