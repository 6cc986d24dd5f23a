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
# The saturation field diverges as g_τ → 0, so the frame ends at twice its value at g_τ = 2.
_TOP = 8.0
_GAP_LABEL = r"$h_\mathrm{gap}$: the gap closes"


def draw_phase_diagram(axes: Axes, curves: Mapping[str, Any]) -> None:
    """`curves` is the result of `phase_boundaries`, as it is or as read from JSON."""
    g_tau = np.array(curves["g_tau"], dtype=float)
    # An absent field, inf or null, lies above the frame.
    fields = np.nan_to_num(
        np.array(curves["fields"], dtype=float), nan=1e3 * _TOP, posinf=1e3 * _TOP
    )
    edges = [np.full(g_tau.shape, 1e3 * _TOP), *fields.T, np.zeros(g_tau.shape)]
    for j, colour in LINE_COLOURS.items():
        axes.fill_between(g_tau, edges[j], edges[j + 1], color=colour, alpha=0.12, linewidth=0)
        axes.plot(g_tau, edges[j], color=colour, label=f"$h_{{c{j}}}$")

    right = (1 + 2 * g_tau[-1]) / 3
    # Each phase: where its name goes, and the number of occupied states there.
    places = {"I": (right, 1), "II": (right, 2), "III": (0.35, 2), "IV": (1.0, 3), "V": (0.3, 4)}
    for name, (x, states) in places.items():
        upper, lower = (min(_TOP, np.interp(x, g_tau, edges[k])) for k in (states - 1, states))
        height = lower + (upper - lower) * (0.3 if name == "IV" else 0.5)
        axes.text(x, height, name, ha="center", va="center", fontsize=11)
    axes.set(xlim=(0, g_tau[-1]), ylim=(0, _TOP), xlabel=r"$g_\tau$", ylabel="$h$")


def draw_xxz_diagram(axes: Axes, curves: Mapping[str, Any]) -> None:
    """`curves` is the result of `xxz_boundaries`, as it is or as read from JSON."""
    delta, saturation, gap = (np.array(curves[key]) for key in ("delta", "saturation", "gap"))
    top = 1.1 * saturation[-1]
    axes.fill_between(delta, gap, saturation, color=COLOURS[0], alpha=0.12, linewidth=0)
    axes.fill_between(delta, 0, gap, color=COLOURS[1], alpha=0.12, linewidth=0)
    axes.plot(delta, saturation, color=COLOURS[0], label="$h_{c1}$: saturation", clip_on=False)
    axes.plot(delta[delta >= 1], gap[delta >= 1], "--", c=COLOURS[1], label=_GAP_LABEL)

    # The gapless phase is a band, and its name runs along it.
    x = 0.625 * delta[-1]
    middle = (np.interp(x, delta, gap) + np.interp(x, delta, saturation)) / 2
    centred: dict[str, Any] = {"ha": "center", "va": "center"}
    axes.text(x, middle, "gapless", rotation=45, transform_rotates_text=True, **centred)
    axes.text(0.25, 0.55, "polarised", transform=axes.transAxes, **centred)
    axes.text(0.96 * delta[-1], 0.15 * gap[-1], "Néel", ha="right", va="center")
    axes.set(xlim=(delta[0], delta[-1]), ylim=(0, top), xlabel=r"$\Delta$", ylabel="$h$")


def mark_coupling(axes: Axes, coupling: float, fields: list[float]) -> None:
    """A line at one model's g_τ or Δ, with a point at each of its finite fields."""
    shown = [h for h in fields if h <= axes.get_ylim()[1]]
    axes.axvline(coupling, color=GREY, linestyle=":", linewidth=0.8)
    axes.plot(
        [coupling] * len(shown), shown, "ko", fillstyle="none", clip_on=False, label="this model"
    )


def draw_densities(
    axes: Axes,
    grid: list[float],
    densities: list[tuple[float, ...]],
    fields: list[float],
    gaps: list[float],
) -> None:
    """Each state's density against h, with the critical `fields`, of which `gaps` close a gap."""
    # The dashes keep equal densities apart.
    styles = cycle(("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1))))
    for k, curve in enumerate(np.transpose(densities), start=1):
        axes.plot(grid, curve, linestyle=next(styles), label=f"state {k}")
    for h in fields:
        label = _GAP_LABEL if h in gaps[:1] else None
        style = "--" if h in gaps else "-"
        axes.axvline(h, color=GREY, linestyle=style, linewidth=0.6, zorder=0, label=label)
    axes.set(xlim=(0, grid[-1]), ylim=(-0.02, 1.02), xlabel="$h$", ylabel="density")
    axes.legend(ncols=math.ceil(len(densities[0]) / 5))
