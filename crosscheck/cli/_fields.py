"""`qtm fields`: the critical fields of a model, and the phase diagram."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import click

from crosscheck._core.files import json_text, write_whole
from crosscheck._core.plain_table import aligned, significant
from crosscheck._models.chain import Model
from crosscheck.cli._options import model_options
from crosscheck.cli._outputs import PLOTS, outputs_option, require_outputs
from crosscheck.cli._terminal import console, json_option, print_json, progress_bar, say

_GAP_NOTE = "At h_gap the gap closes: the plateau of the magnetisation ends, and no state empties."


@click.command()
@model_options
@outputs_option(".json")
@json_option
def fields(model: Model, outputs: tuple[Path, ...], as_json: bool) -> None:
    """Critical fields at T = 0, and the phase diagram.

    Lists every h ≥ 0 at which the number of occupied states changes, largest first, and for the
    XXZ chain with Δ > 1 the field h_gap that closes its gap. The plot shows the phases over g_τ
    and h for the spin-orbital model, and over Δ and h for the XXZ chain. For any other model it
    shows the densities against h.
    """
    require_outputs(outputs, ".json")

    from crosscheck._diagrams.fields import critical_fields, fields_document

    result = critical_fields(model)
    document = fields_document(model, result)
    plots = [path for path in outputs if path.suffix.lower() in PLOTS]
    for path in outputs:
        if path not in plots:
            write_whole(path, json_text(document))
    if plots:
        from crosscheck._core.style import house_style, save_figure
        from crosscheck._diagrams.fields_figure import fields_figure

        with house_style(), progress_bar("Phase diagram") as progress:
            figure = fields_figure(model, result, progress)
        for path in plots:
            save_figure(figure, path)

    if as_json:
        print_json(document)
    else:
        heading = f"{model.description}\n{model.hamiltonian}"
        print(f"{heading}\n\n{_table(document)}", file=console().file, flush=True)
    for path in outputs:
        say(f"Wrote {path}")


def _table(document: dict[str, Any]) -> str:
    if not document["fields"]:
        return "The number of occupied states is the same at every h ≥ 0."
    columns = ("names", "fields", "errors", "occupied_below", "occupied_above")
    rows = [
        [name, significant(h, error, most=17), f"{error:.0e}", str(below), str(above)]
        if math.isfinite(h)
        else [name, "inf", "never reached", "", ""]
        for name, h, error, below, above in zip(*(document[key] for key in columns), strict=True)
    ]
    table = aligned([["field", "h", "error", "states below", "states above"], *rows])
    return f"{table}\n\n{_GAP_NOTE}" if any(document["closes_gap"]) else table
