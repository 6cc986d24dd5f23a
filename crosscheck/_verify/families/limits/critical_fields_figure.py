"""The phase diagram, and the critical fields from both sides."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes

from crosscheck._core.style import MARKERS, new_figure
from crosscheck._diagrams.phase_diagram import LINE_COLOURS, draw_phase_diagram
from crosscheck._verify.family import Plot, Table
from crosscheck._verify.record import Record


def critical_field_exhibits(records: Sequence[Record]) -> Iterator[Plot | Table]:
    sides = [record for record in records if "bae" in record.data and "g_tau" in record.point]
    if sides:
        yield _field_table(sides, [record for record in records if "printed" in record.data])
    diagrams = [record for record in records if "fields" in record.data]
    if not diagrams:
        return
    figure = new_figure(height=2.7)
    left, right = figure.subplots(1, 2, width_ratios=(3, 2))
    draw_phase_diagram(left, diagrams[0].data)
    points = [(r.point["g_tau"], r.data["bae"][0]) for r in sides if r.data["bae"][0]]
    points = [(g_tau, h) for g_tau, h in points if h <= left.get_ylim()[1]]
    if points:
        x, y = zip(*points, strict=True)
        left.plot(x, y, "ko", fillstyle="none", clip_on=False, label="Bethe roots")
    left.legend(ncols=2, loc="upper right", columnspacing=1)
    first = [record for record in sides if record.point == sides[0].point]
    _draw_extrapolation(right, first)
    yield Plot(
        figure,
        "Left: the ground state of the spin-orbital model at g_S = 1. One state is occupied in I, "
        "two in II (orbitals polarised) and III (spins polarised), three in IV and all four in V. "
        "Lines are from the T = 0 equations. Right: the fields from Bethe roots, at N → ∞ and "
        "finite T, tend to them.",
    )


def _draw_extrapolation(axes: Axes, records: Sequence[Record]) -> None:
    for record in records:
        j, exact = record.data["level"], record.data["nlie"][0]
        if exact and record.data["T"]:
            shift = np.abs(np.array(record.data["finite_T_fields"], dtype=float) / exact - 1)
            squares, name = np.square(record.data["T"]), f"$h_{{c{j}}}$"
            axes.plot(squares, shift, MARKERS[j - 1] + "-", c=LINE_COLOURS[j], label=name)
            axes.set_title(rf"$g_\tau = {record.point['g_tau']:g}$")
    axes.set(xlabel="$T^2$", ylabel="$|h_c(T)/h_c - 1|$", xlim=(0, None))
    if axes.lines:
        axes.legend()


def _field_table(sides: Sequence[Record], printed: Sequence[Record]) -> Table:
    paper = {(r.point["g_tau"], r.data["level"]): r.data["printed"] for r in printed}
    rows = []
    for record in sides:
        g_tau, j = record.point["g_tau"], record.data["level"]
        (exact, exact_error), (found, error) = record.data["nlie"], record.data["bae"]
        rows.append(
            [
                f"{g_tau:g}",
                f"h_{{c{j}}}",
                "∞" if exact is None else f"{exact:.15f} ± {exact_error:.0e}",
                "∞" if found is None else f"{found:.7f} ± {error:.0e}",
                f"{abs(found / exact - 1):.1e}" if exact and found else "",
                paper.get((g_tau, j), ""),
            ]
        )
    header = ["g_τ", "field", "T = 0 equations", "Bethe roots", "relative difference", "paper"]
    return Table(header, rows, "Critical fields of the spin-orbital model at g_S = 1.")
