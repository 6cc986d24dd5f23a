"""Ground-state phase diagrams."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from crosscheck._core.style import COLOURS, GREY

LINE_COLOURS = {1: COLOURS[0], 2: COLOURS[1], 3: COLOURS[2]}


def draw_phase_diagram(axes: Axes, curves: Mapping[str, Any], top: float = 8.0) -> None:
    """`curves` is the result of `phase_boundaries`, as it is or as read from JSON."""
    g_tau = np.array(curves["g_tau"], dtype=float)
    # An absent field, inf or null, lies above the frame.
    fields = np.nan_to_num(np.array(curves["fields"], dtype=float), nan=1e3 * top, posinf=1e3 * top)
    edges = [np.full(g_tau.shape, 1e3 * top), *fields.T, np.zeros(g_tau.shape)]
    for j, colour in LINE_COLOURS.items():
        axes.fill_between(g_tau, edges[j], edges[j + 1], color=colour, alpha=0.12, linewidth=0)
        axes.plot(g_tau, edges[j], color=colour, label=f"$h_{{c{j}}}$")

    right = (1 + 2 * g_tau[-1]) / 3
    # Each phase: where its name goes, and the number of occupied states there.
    places = {"I": (right, 1), "II": (right, 2), "III": (0.35, 2), "IV": (1.0, 3), "V": (0.3, 4)}
    for name, (x, states) in places.items():
        upper, lower = (min(top, np.interp(x, g_tau, edges[k])) for k in (states - 1, states))
        height = lower + (upper - lower) * (0.3 if name == "IV" else 0.5)
        axes.text(x, height, name, ha="center", va="center", fontsize=11)
    axes.set(xlim=(0, g_tau[-1]), ylim=(0, top), xlabel=r"$g_\tau$", ylabel="$h$")


def mark_coupling(axes: Axes, g_tau: float, fields: list[float]) -> None:
    """A line at one model's g_τ, with a point at each of its finite fields."""
    shown = [h for h in fields if h <= axes.get_ylim()[1]]
    axes.axvline(g_tau, color=GREY, linestyle=":", linewidth=0.8)
    axes.plot(
        [g_tau] * len(shown), shown, "ko", fillstyle="none", clip_on=False, label="this model"
    )


def draw_densities(
    axes: Axes, grid: list[float], densities: list[tuple[float, ...]], fields: list[float]
) -> None:
    """The phases of any one model: each state's density against h, with its critical fields."""
    # The dashes keep equal densities apart.
    styles = cycle(("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1))))
    for k, curve in enumerate(np.transpose(densities), start=1):
        axes.plot(grid, curve, linestyle=next(styles), label=f"state {k}")
    for h in fields:
        axes.axvline(h, color=GREY, linewidth=0.6, zorder=0)
    axes.set(xlim=(0, grid[-1]), ylim=(-0.02, 1.02), xlabel="$h$", ylabel="density")
    axes.legend(ncols=math.ceil(len(densities[0]) / 5))
