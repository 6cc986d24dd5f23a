"""The zeros of every polynomial in the complex plane, with their nominal lines and the strip."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from crosscheck._core.labels import point_label
from crosscheck._core.style import (
    COLOURS,
    FAIL,
    GREY,
    MARKERS,
    TEXT_WIDTH,
    figure_bytes,
    house_style,
    new_figure,
)
from crosscheck._diagrams.roots import PHI, symbol

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LEGEND = (
    "Dashed: the nominal heights. Shaded: the strip of half-width w round the real axis of each "
    "factor P(x + is), which lies at the height s."
)
_COLUMNS = 8


def mathtext(text: str) -> str:
    """A `symbol` or a function's name, for matplotlib."""
    braced = re.sub(r"\^(\(\w\))", r"^{\1}", text).replace("−", "-")
    return "$" + braced.replace("Λ̃", r"\tilde\Lambda").replace("φ", r"\phi") + "$"


def zeros_figure(structure: Mapping[str, Any], title: str = "") -> Figure:
    """`structure` is what `described` returns. φ− and φ+ share a panel."""
    polynomials = structure["polynomials"]
    panels = [PHI, *((name,) for name in polynomials if name not in PHI)]
    rows, columns = math.ceil(len(panels) / _COLUMNS), min(len(panels), _COLUMNS)
    top, height = (0.6 if title else 0.22), 1.5 * rows + (0.85 if title else 0.4)
    figure = new_figure(TEXT_WIDTH, height)
    # Fixed margins: a layout engine would take longer over 16 panels than the zeros did.
    figure.set_layout_engine("none")
    margins = {"left": 0.07, "right": 0.99, "bottom": 0.4 / height, "top": 1 - top / height}
    grid = figure.subplots(
        rows, columns, squeeze=False, gridspec_kw={"wspace": 0.08, "hspace": 0.26, **margins}
    )
    zeros = {
        name: np.array([zero for line in own["lines"] for zero in line["zeros"]], dtype=float)
        for name, own in polynomials.items()
    }
    right, upper = abs(np.concatenate(list(zeros.values()))).max(axis=0)
    right, upper = 1.12 * right or 0.1, max(upper, 1.5) + 0.3
    tick = max(t for t in MaxNLocator(4).tick_values(-right, right) if t < 0.8 * right)
    width, shade = structure["half_width"], COLOURS[2] if structure["holds"] else FAIL
    for index, (axes, names) in enumerate(zip(grid.flat, panels, strict=False)):
        for shift in {shift for name in names for shift in polynomials[name]["shifts"]}:
            axes.axhspan(shift - width, shift + width, color=shade, alpha=0.18, linewidth=0)
        for name, colour in zip(names, COLOURS, strict=False):
            for line in polynomials[name]["lines"]:
                axes.axhline(line["height"], color=GREY, linewidth=0.5, linestyle="--")
            axes.plot(*zeros[name].T, "o", color=colour, markersize=1.8, markeredgewidth=0)
        axes.set_title(", ".join(mathtext(symbol(name)) for name in names), pad=3, y=1)
        axes.set(xlim=(-right, right), ylim=(-upper, upper), xticks=[], yticks=[])
        if index % columns == 0:
            axes.set(ylabel="Im $x$", yticks=range(-int(upper), int(upper) + 1, 1 + int(upper / 4)))
        if index // columns == rows - 1:
            axes.set_xticks([-tick, tick], [f"−{tick:.2g}", f"{tick:.2g}"], fontsize=7)
    figure.supxlabel("Re $x$", fontsize=9)
    if title:
        figure.suptitle(title, fontsize=8)
    return figure


def roots_figure(document: Mapping[str, Any]) -> Figure:
    """The plot of `qtm roots`: every polynomial if there are strips, else the Bethe roots."""
    parameters, structure = document["parameters"], document["analyticity"]
    point = point_label({name: parameters[name] for name in ("N", "T", "mu", "grading")})
    title = f"{document['hamiltonian'].partition(', with')[0]};  {point}"
    title = re.sub(r"_(\{.*?\}|\w)", r"$_{\1}$", title)
    if not structure:
        return _bethe_roots_figure(document["roots"], title)
    verdict = "holds" if structure["holds"] else "does not hold"
    title += f"\nhalf-width {structure['half_width']:.6f}, {verdict}; dashed: nominal heights"
    if parameters.get("system") == "tba":
        return _rectangles_figure(structure["polynomials"], title)
    return zeros_figure(structure, f"{title}; shaded: the strip round each factor's real axis")


def _bethe_roots_figure(roots: Sequence[Any], title: str) -> Figure:
    figure = new_figure(height=3.4)
    axes = figure.subplots()
    axes.axhline(0, color=GREY, linewidth=0.5, linestyle="--")
    for j, (level, marker) in enumerate(zip(roots, cycle(MARKERS))):
        fill = "none" if j < len(MARKERS) else "full"
        axes.plot(*np.array(level, dtype=float).T, marker, fillstyle=fill, label=f"$q_{j + 1}$")
    axes.set(xlabel="Re $v$", ylabel="Im $v$")
    axes.set_title(title, fontsize=8, wrap=True)
    figure.legend(loc="outside right center")
    return figure


def _rectangles_figure(polynomials: Mapping[str, Any], title: str) -> Figure:
    """A panel for each level l: the zeros of its t, and the Bethe roots of the level below."""
    levels = range(2, 2 + sum(name.startswith("q") for name in polynomials))
    figure = new_figure(height=3.8)
    grid = figure.subplots(1, len(levels), sharex=True, sharey=True, squeeze=False)[0]
    for level, axes in zip(levels, grid, strict=True):
        for start, colour in zip((f"t{level}[", f"q{level - 1}"), COLOURS, strict=False):
            own = (polynomials[name] for name in polynomials if name.startswith(start))
            lines = [line for polynomial in own for line in polynomial["lines"]]
            for height in {line["height"] for line in lines}:
                axes.axhline(height, color=GREY, linewidth=0.3, linestyle="--")
            zeros = np.array([zero for line in lines for zero in line["zeros"]], dtype=float)
            axes.plot(*zeros.T, "o", color=colour, markersize=1.8, markeredgewidth=0)
        axes.set_title(f"$t^{{{level}}}$, $q_{level - 1}$")
        axes.xaxis.set_major_locator(MaxNLocator(2, symmetric=True, prune="both"))
    grid[0].set_ylabel("Im $x$")
    figure.supxlabel("Re $x$", fontsize=9)
    figure.suptitle(title, fontsize=8, wrap=True)
    return figure


def roots_pdf(document: Mapping[str, Any]) -> bytes:
    """The plot of a saved file, for `qtm report`."""
    try:
        with house_style():
            return figure_bytes(roots_figure(document))
    except (KeyError, IndexError, TypeError, AttributeError) as error:
        raise ValueError(f"an entry is missing or of the wrong kind ({error})") from error
