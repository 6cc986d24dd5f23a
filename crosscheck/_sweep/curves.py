"""The quantities of a sweep, as curves in T, in h or in the anisotropy."""

from __future__ import annotations

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize, to_rgba_array
from matplotlib.figure import Figure

from crosscheck._core.style import COLOURS, new_figure, with_scripts
from crosscheck._models.quantities import QUANTITIES, Quantity
from crosscheck._routes.results import Array
from crosscheck._sweep.record import Sweep, by_name, flat_points, heading


def is_logarithmic(values: Array) -> bool:
    """Whether the values span decades, and are more evenly spread in their logarithm."""
    low, high = values.min(), values.max()
    return bool(low > 0 and high > 20 * low and np.median(np.unique(values)) < high / 5)


class Curves:
    """Points grouped into curves along the coordinate that takes the most values."""

    def __init__(self, T: Array, h: Array, delta: Array | None = None) -> None:
        named = {"T": T, "h": h} | ({} if delta is None else {r"\Delta": delta})
        counts = {name: np.unique(each[np.isfinite(each)]).size for name, each in named.items()}
        self.along, self.fixed, *third = sorted(named, key=lambda name: -counts[name])
        self.x, self.other = named[self.along], named[self.fixed]
        self._labels = None
        if third and counts[third[0]] > 1:  # then a pair names each curve
            both = np.column_stack([self.other, named[third[0]]])
            pairs, ranks = np.unique(both, axis=0, return_inverse=True)
            self.other = ranks.astype(float) + 1
            self._labels = [f"${self.fixed}$ = {a:.6g}, ${third[0]}$ = {b:.6g}" for a, b in pairs]
            self.fixed = rf"\mathrm{{rank\ of}}\ ({self.fixed}, {third[0]})"
        order = np.lexsort((self.x, self.other))
        self.levels, starts = np.unique(self.other[order], return_index=True)
        self.members = np.split(order, starts[1:])
        self.scale = "log" if is_logarithmic(self.x) else "linear"
        self.colour_bar = None
        self.colours: Any = COLOURS
        if len(self.levels) > len(COLOURS):
            norm = LogNorm if is_logarithmic(self.levels) else Normalize
            self.colour_bar = ScalarMappable(norm(*self.levels[[0, -1]]), colormaps["viridis"])
            self.colours = self.colour_bar.to_rgba(self.levels)

    def point_colours(self) -> Array:
        return to_rgba_array(self.colours)[np.searchsorted(self.levels, self.other)]

    def add_key(self, figure: Figure) -> None:
        """Say which curve is which."""
        if self.colour_bar:
            figure.colorbar(self.colour_bar, ax=figure.axes, label=f"${self.fixed}$", aspect=40)
            return
        handles = [figure.axes[0].plot([], [], color=colour)[0] for colour in self.colours]
        labels = self._labels or [f"${self.fixed}$ = {level:.6g}" for level in self.levels]
        figure.legend(
            handles[: len(labels)],
            labels,
            loc="outside lower center",
            ncols=4 if self._labels else 8,
        )

    def draw(self, axes: Any, values: Array) -> None:
        """One line for each curve, or dots where the curves are too short to be lines."""
        if len(self.members) > self.x.size / 2:
            axes.scatter(self.x, values, s=4, color=self.point_colours())
            return
        for curve, colour in zip(self.members, self.colours, strict=False):
            marker = "." if curve.size < 12 else ""
            axes.plot(self.x[curve], values[curve], color=colour, marker=marker)


def _panels(sweep: Sweep) -> list[tuple[Quantity, str, Array, Array]]:
    """Each panel's quantity, label, values and errors. The densities have none."""
    values, errors = (by_name(each, sweep.T.shape) for each in (sweep, sweep.errors))
    panels = []
    for name, column in values.items():
        quantity = QUANTITIES[name]
        if not quantity.per_state:
            panels.append((quantity, quantity.label, column, errors[name]))
        elif name != "densities":
            for k, pair in enumerate(zip(column.T, errors[name].T, strict=True), 1):
                panels.append((quantity, quantity.label.replace(r"\alpha", f"{{{k}}}"), *pair))
    return panels


def sweep_figure(sweep: Sweep) -> Figure:
    T, panels = sweep.T.ravel(), _panels(sweep)
    shown = np.isfinite(T) | np.isinf(T).all()  # T = ∞ has no place on an axis
    curves, rows = Curves(**flat_points(sweep)[shown].coordinates), math.ceil(len(panels) / 3)
    figure = new_figure(width=8.4, height=1.2 + 2.1 * rows)
    largest = 0.0
    for place, (quantity, label, values, errors) in enumerate(panels, 1):
        axes = figure.add_subplot(rows, 3, place)
        # Noise around zero would otherwise fill the panel.
        curves.draw(axes, np.where(abs(values) <= errors, 0.0, values)[shown])
        axes.set(xlabel=f"${curves.along}$", ylabel=label, xscale=curves.scale)
        axes.set_title(quantity.name.replace("_", " "))
        largest = errors.max(initial=largest, where=np.isfinite(errors))
    curves.add_key(figure)
    remarks = [f"Largest error {largest:.1e}."]
    if sweep.failures:
        remarks.append(f"{len(sweep.failures)} points failed.")
    if not shown.all() or any(np.isinf(values).any() for _, _, values, _ in panels):
        remarks.append("What is infinite is left out.")
    lines = f"{heading(sweep)}. {' '.join(remarks)}".splitlines()
    title = "\n".join(textwrap.fill(line, 160) for line in lines)
    figure.suptitle(with_scripts(title), fontsize=8)
    return figure
