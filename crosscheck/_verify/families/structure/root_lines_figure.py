"""How far the lines of zeros stray from their nominal heights, as N grows and as T falls."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from crosscheck._core.labels import point_label
from crosscheck._core.style import GREY, MARKERS, new_figure
from crosscheck._diagrams.roots import PHI, symbol
from crosscheck._diagrams.zeros_figure import LEGEND, zeros_figure
from crosscheck._verify.families.reach import SMALL_DEVIATION
from crosscheck._verify.family import Plot, Table
from crosscheck._verify.record import Record

_KINDS = {
    "$q_j$": ("q1", "q2", "q3"),
    r"$\tilde\Lambda^{(n)}$": ("Lambda1", "Lambda2", "Lambda3"),
    "$q_j^{(h)}$": ("q1h", "q2h", "q3h"),
    "$X_j^{(n)}$": ("X11", "X12", "X21", "X22", "X31", "X32"),
}


def line_exhibits(records: Sequence[Record]) -> Iterator[Plot | Table]:
    measured = [record for record in records if "polynomials" in record.data]
    if not measured:
        return
    alike = [r for r in measured if len(r.point["mu"]) == len(measured[0].point["mu"])]
    level = [record for record in alike if not any(record.point["mu"])]
    growing = sorted((r for r in level if _temperature(r) == 1), key=lambda r: r.point["N"])
    # At each temperature, the largest N.
    cooling = {_temperature(r): r for r in sorted(level, key=lambda r: r.point["N"])}
    in_field = [record for record in alike if any(record.point["mu"])]
    strongest = sorted(in_field, key=lambda r: -max(r.point["mu"]))[:1]

    columns = alike[:1]
    if len(growing) > 1 and len(cooling) > 1:
        yield _deviations(growing, [cooling[T] for T in sorted(cooling)])
        coldest = sorted(in_field, key=_temperature)[:1]
        columns = [growing[0], growing[-1], cooling[min(cooling)], *coldest]
    for record in [*growing[1:2], *strongest] or alike[:1]:
        caption = f"All zeros at {point_label(record.point)}; w = {record.data['half_width']:.3f}."
        yield Plot(zeros_figure(record.data), f"{caption} {LEGEND}")
    yield _heights(columns)


def _temperature(record: Record) -> float:
    return float(Fraction(str(record.point["T"])))


def _lines(record: Record) -> list[tuple[str, Any]]:
    polynomials = record.data["polynomials"]
    return [(p, line) for p in polynomials if p not in PHI for line in polynomials[p]["lines"]]


def _deviations(growing: Sequence[Record], cooling: Sequence[Record]) -> Plot:
    figure = new_figure(height=1.7)
    over_N, over_T = figure.subplots(1, 2)
    for axes, series, x in (
        (over_N, growing, [record.point["N"] for record in growing]),
        (over_T, cooling, [_temperature(record) for record in cooling]),
    ):
        for (label, names), marker in zip(_KINDS.items(), MARKERS, strict=False):
            y = [max(line["deviation"] for p, line in _lines(r) if p in names) for r in series]
            axes.plot(x, y, marker=marker, label=label, fillstyle="none")
        axes.axhline(SMALL_DEVIATION, color=GREY, linewidth=0.6, linestyle="--")
        axes.set_xscale("log", base=2 if axes is over_N else 10)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
        axes.set_ylim(bottom=0)
    over_N.set(xlabel="$N$, at $T = 1$", ylabel="largest deviation")
    over_T.set(xlabel="$T$")
    figure.legend(*over_N.get_legend_handles_labels(), loc="outside right center")
    return Plot(
        figure,
        "At μ = 0, the deviations from the nominal heights settle as N grows, as the paper says, "
        "but they grow as T falls. Dashed: 1/4, half the distance between two nominal heights.",
    )


def _heading(record: Record) -> str:
    point = record.point
    return point_label(point if any(point["mu"]) else {**point, "mu": 0})


def _heights(columns: Sequence[Record]) -> Table:
    def cell(line: Any, N: int) -> str:
        crowded = "" if line["count"] == N // 2 else f" [{line['count']}]"
        return (
            f"{line['lowest']:+z.2f} … {line['highest']:+z.2f} ({line['deviation']:.2f}){crowded}"
        )

    rows = []
    for same in zip(*map(_lines, columns), strict=True):
        name, first = same[0]
        cells = (cell(line, r.point["N"]) for (_, line), r in zip(same, columns, strict=True))
        row = (symbol(name), f"{first['height']:g}", *cells)
        rows.append([text.replace("-", "−") for text in row])
    return Table(
        ["polynomial", "height", *(_heading(record) for record in columns)],
        rows,
        "Each line of N/2 zeros: its nominal height, its range of Im x and (its largest "
        "deviation). [Brackets] count the zeros nearest to a height, where that is not N/2.",
    )
