"""The PDF of a comparison: verdict, curves with residuals, and the values."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from crosscheck._compare.agreement import (
    Agreement,
    Entry,
    all_values,
    excess_of,
    headline,
    overall,
    setting,
    severity,
    varying,
    worst,
)
from crosscheck._compare.data import in_order
from crosscheck._compare.formats import from_document
from crosscheck._compare.names import quantity_of, symbol_of
from crosscheck._core.plain_table import significant
from crosscheck._core.style import FAIL, GREY, figure_bytes, house_style, new_figure
from crosscheck._core.typeset import typeset
from crosscheck._sweep.curves import Curves

MOST_TABULATED = 600  # about ten pages
_MOST_AS_VECTORS = 1000  # More points make the PDF large, and slow to show.
_LARGEST_DRAWN = 1e100  # matplotlib cannot place ticks near the end of the floats
_GREEK = {"chi": "χ", "xi": "ξ", "mu": "μ", "dn/dmu": "∂n/∂μ"}


def _label(name: str) -> str:
    quantity = quantity_of(name)
    return quantity.label.replace(r"\alpha", f"{{{name.rpartition('_')[2]}}}") if quantity else name


def _figure(agreement: Agreement, entries: list[Entry]) -> Figure:
    """Of one quantity. T = ∞ has no place on an axis."""
    entries = [each for each in entries if each[0].T < _LARGEST_DRAWN] or entries
    rows, (name, *_), values = zip(*entries, strict=True)
    value, error, exact, deviation, allowed = (
        np.array([getattr(each, key) for each in values]).clip(-_LARGEST_DRAWN, _LARGEST_DRAWN)
        for key in ("value", "error", "exact", "deviation", "allowed")
    )
    exact[abs(exact) <= [each.exact_error for each in values]] = 0.0
    verdicts = np.array([each.verdict for each in values])
    with np.errstate(all="ignore"):
        residual = (deviation / allowed).clip(-_LARGEST_DRAWN, _LARGEST_DRAWN)
    T, h, delta = np.array([(row.T, row.h, row.delta or 0.0) for row in rows]).T
    curves = Curves(T, h, delta if np.ptp(delta) else None)
    # The rows of a table of methods are all at one point, so they stand side by side.
    is_one_point = len(rows) > 1 and len({(row.T, row.h, row.delta) for row in rows}) == 1
    x = np.arange(1.0, len(rows) + 1) if is_one_point else curves.x
    colours = curves.point_colours()
    dense: Any = {"rasterized": x.size > _MOST_AS_VECTORS, "linewidths": 0.6}
    size = 12 if x.size < 200 else 3

    figure = new_figure(height=2.45)
    left, right = figure.subplots(1, 2, sharex=True)
    if is_one_point or len({row.sites for row in rows}) > 1:
        left.scatter(x, exact, 4, colours)  # a line would jump between the lengths
    else:
        curves.draw(left, exact)
    bars = np.where(error > 0, error, np.nan)
    left.vlines(x, value - bars, value + bars, colors=colours, **dense)
    are_bounds = agreement.variational and name == "energy" and not T.any()
    highest = np.nanmax(residual, initial=1) if are_bounds else 1
    right.axhspan(-1, highest, color=GREY, alpha=0.15, linewidth=0)
    right.axhline(0, color=GREY, linewidth=0.5)
    for axes, y in ((left, value), (right, residual)):
        axes.scatter(x, y, size, facecolors="none", edgecolors=colours, zorder=3, **dense)
        for verdict, colour, marker in (("fail", FAIL, "x"), ("inconclusive", GREY, "+")):
            at = verdicts == verdict
            axes.scatter(x[at], y[at], 3 * size, colour, marker=marker, zorder=4, **dense)
        if is_one_point:
            axes.set_xlabel("row")
            axes.locator_params("x", integer=True)
        else:
            axes.set(xlabel=f"${curves.along}$", xscale=curves.scale)
    if np.nanmax(abs(residual), initial=0) > 10:
        right.set_yscale("symlog", linthresh=1)
        right.yaxis.get_major_locator().set_params(numticks=7)
    left.set_ylabel(_label(name))
    right.set_ylabel("deviation / allowed")
    curves.add_key(figure)
    return figure


def _short(number: float, form: str) -> str:
    if math.isnan(number):
        return "–"
    return format(number, form).replace("-", "−").replace("inf", "∞")


def _summary(agreement: Agreement, name: str, entries: list[Entry]) -> dict[str, Any]:
    values = [value for _, _, value in entries]
    count = Counter(value.verdict for value in values)
    decided = (value for value in values if value.verdict in ("pass", "fail"))
    closest = max(decided, key=severity, default=values[0])
    scatter = next((each for each in agreement.scatter if each.quantity == name), None)
    cells = [
        name.replace("_", " "),
        *(str(count[verdict] or "") for verdict in ("pass", "fail", "inconclusive", "skip")),
        _short(closest.deviation, "+.2e"),
        _short(closest.allowed, ".2e"),
        f"{scatter.rms:.3g}" if scatter else "–",
        f"{scatter.limit:.3g}" if scatter else "–",
    ]
    verdict = "fail" if scatter and not scatter.passed else overall(count)
    return {"name": name, "cells": cells, "verdict": verdict}


def _entry(entry: Entry, extra: list[str], excess: float) -> dict[str, Any]:
    row, name, value = entry
    exact, symbol = float(significant(value.exact, value.exact_error, 10)), symbol_of(name)
    cells = [
        *(str(row.line), _short(row.T, ".6g"), _short(row.h, ".6g")),
        _GREEK.get(symbol, symbol.replace("density_", "n").replace("potential_", "μ")),
        *(_short(value.value, ".10g"), _short(value.error, ".1e"), _short(exact, ".10g")),
        *(_short(value.deviation, "+.2e"), _short(value.allowed, ".2e")),
    ]
    delta = f"Δ = {_short(row.delta or 0.0, '.10g')}"
    origin = {"source": row.source, "sites": f"L = {row.sites or '∞'}", "delta": delta}
    bound = "" if math.isnan(excess) else f"relative excess {_short(excess, '+.2e')}"
    remark = "; ".join(filter(None, (*map(origin.get, extra), row.label, bound, value.note)))
    return {"cells": cells, "verdict": value.verdict, "remark": remark}


def compare_pdf(document: Mapping[str, Any]) -> bytes:
    agreement = from_document(document)
    entries, extra = list(all_values(agreement)), varying(agreement)
    names = in_order({name for _, name, _ in entries})
    by_name = {name: [each for each in entries if each[1] == name] for name in names}
    word, counts = headline(agreement)
    versions = document.get("versions")
    data = {
        **{key: getattr(agreement, key) for key in ("source", "title", "slips", "notes")},
        **dict(
            zip(("description", "hamiltonian", "route", "rule"), setting(agreement), strict=True)
        ),
        "verdict": word.lower(),
        "word": word,
        "counts": counts,
        "version": str(versions.get("qtm-suite", "")) if isinstance(versions, dict) else "",
        "quantities": [_summary(agreement, *each) for each in by_name.items()],
        "total": len(entries),
        "values": [
            _entry(each, extra, excess_of(agreement, each))
            for each in worst(entries, MOST_TABULATED)
        ],
    }
    with house_style():
        figures = {name: figure_bytes(_figure(agreement, each)) for name, each in by_name.items()}
    return typeset(Path(__file__).with_suffix(".typ"), data, figures)
