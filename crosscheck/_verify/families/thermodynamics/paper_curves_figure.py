"""The numerical figures of the paper's section 5, drawn after their captions."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from crosscheck._core.style import COLOURS, new_figure
from crosscheck._models.quantities import QUANTITIES
from crosscheck._verify.family import Plot
from crosscheck._verify.record import Record

DRAWN = ("entropy", "specific_heat", "magnetisation", "susceptibility")
_INSET_T = 0.06
_CHI_AT_ZERO = 2 / math.pi**2
_KEY = "Lines: NLIE. Circles: Bethe roots."


def _draw(axes: Any, record: Record, name: str, colour: str, label: str = "") -> None:
    curve, roots = record.data["curve"], record.data["roots"]
    axes.plot(curve["T"], curve[name], color=colour, label=label)
    axes.plot(roots["T"], roots[name], "o", color=colour, markerfacecolor="white")


def _field_label(record: Record) -> str:
    named, h = record.point["h"], record.data["h"]
    if not isinstance(named, str):
        return f"$h = {h:g}$"
    # At g_τ = 0 the two lower fields coincide, and the third is absent.
    return f"$h_{{c{named[-1] if record.point['g_tau'] else ''}}} = {h:.3f}$"


def _four_quantities(g_tau: float, records: Sequence[Record]) -> Plot:
    figure = new_figure(height=4.6)
    panels = dict(zip(DRAWN, figure.subplots(2, 2).flat, strict=True))
    for name, axes in panels.items():
        for record, colour in zip(records, COLOURS, strict=False):
            _draw(axes, record, name, colour, _field_label(record))
        axes.set(xlabel="$T$", ylabel=QUANTITIES[name].label, xlim=(0, 2), ylim=(0, None))
    # χ diverges at the critical fields: stop a little above the curves that stay finite.
    finite = [
        r.data["curve"]["susceptibility"] for r in records if not isinstance(r.point["h"], str)
    ]
    panels["susceptibility"].set_ylim(0, 1.5 * max(map(max, finite), default=1))
    if g_tau == 0:
        panels["specific_heat"].set_ylim(0, 1.45 * panels["specific_heat"].get_ylim()[1])
        for name, bottom in (("entropy", 0.09), ("specific_heat", 0.65)):
            inset = panels[name].inset_axes((0.58, bottom, 0.37, 0.31))
            for record, colour in zip(records, COLOURS, strict=False):
                _draw(inset, record, name, colour)
            inset.set(xlim=(0, _INSET_T), ylim=(0, 0.2))
            inset.tick_params(labelsize=6)
    lines, labels = panels["entropy"].get_legend_handles_labels()
    figure.legend(lines, labels, loc="outside lower center", ncols=4 if len(labels) > 6 else 6)
    insets = " The insets show the lowest temperatures." if g_tau == 0 else ""
    return Plot(
        figure,
        f"S, C, M and χ against T at g_τ = {g_tau:g}, in several fields. {_KEY}{insets}",
    )


def _zero_field(record: Record) -> Plot:
    figure = new_figure(width=4.8, height=3.2)
    axes = figure.subplots()
    _draw(axes, record, "susceptibility", COLOURS[0])
    axes.plot([0], [_CHI_AT_ZERO], "x", color="black", markersize=6, clip_on=False)
    axes.set(xlabel="$T$", ylabel=r"$\chi$", xlim=(0, 2))
    T, chi = (np.array(record.data["curve"][name]) for name in ("T", "susceptibility"))
    inset = axes.inset_axes((0.56, 0.56, 0.4, 0.4))
    inset.semilogx(T[T < 0.02], chi[T < 0.02], color=COLOURS[0])
    inset.axhline(_CHI_AT_ZERO, color="black", linestyle=":", linewidth=0.8)
    inset.tick_params(labelsize=6)
    return Plot(
        figure,
        f"The susceptibility at h = 0, in the inset down to T = 10⁻¹⁰. {_KEY} The cross and the "
        "dotted line mark χ(0) = 2/π².",
    )


def paper_figures(records: Sequence[Record]) -> Iterator[Plot]:
    drawn = [record for record in records if "curve" in record.data]
    in_field = [record for record in drawn if "h" in record.point]
    for g_tau in sorted({record.point["g_tau"] for record in in_field}):
        yield _four_quantities(g_tau, [r for r in in_field if r.point["g_tau"] == g_tau])
    yield from (_zero_field(record) for record in drawn if "h" not in record.point)
