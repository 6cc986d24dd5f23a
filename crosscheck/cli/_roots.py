"""`qtm roots`: the Bethe roots, the zeros of every polynomial and the strips at one point."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import click

from crosscheck._core.files import json_text, write_whole
from crosscheck._core.labels import point_label
from crosscheck._core.plain_table import aligned
from crosscheck._models.chain import Model, family
from crosscheck.cli._options import NUMBER, model_options
from crosscheck.cli._outputs import outputs_option, require_outputs
from crosscheck.cli._terminal import console, json_option, print_json, progress_bar, say


@click.command()
@click.option("-T", "T", type=NUMBER, default=1.0, help="Temperature.  [default: 1]")
@click.option("-N", "N", type=int, help="Trotter number, even.  [default: 16, or 4/T if larger]")
@click.option("-h", "h", type=NUMBER, default=0.0, help="Field.  [default: 0]")
@partial(model_options, without="delta")
@click.option("--digits", type=int, default=20, show_default=True, help="Decimal places.")
@click.option("--keep-order", is_flag=True, help="Nest the states as given, not by descending μ.")
@click.option(
    "--system",
    type=click.Choice(["paper", "tba"]),
    help="Whose auxiliary functions.  [default: the paper's, up to four states]",
)
@click.option("--depth", type=int, help="Extra rows of the TBA; implies --system tba.")
@click.option("--zeros", "every_zero", is_flag=True, help="List the zeros of every polynomial too.")
@outputs_option(".json")
@json_option
def roots(
    T: float,
    N: int | None,
    h: float,
    model: Model,
    digits: int,
    keep_order: bool,
    system: str | None,
    depth: int | None,
    every_zero: bool,
    outputs: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Bethe roots, zeros and analyticity strips at one point."""
    require_outputs(outputs, ".json")
    if (same := family(model).as_permutation) is None:
        raise ValueError("qtm roots takes H = Σ P; bae.solve(..., delta=) gives the roots of XXZ")
    if same:  # Roots have no meaning in another unit.
        raise ValueError(
            "qtm roots takes H = Σ P, and the bond term of this model has P/2: "
            f"give {same}, where T and h are twice as large"
        )

    import bae
    from crosscheck._diagrams.roots import roots_document

    if N is None:
        N = max(16, 2 * math.ceil(min(2 / T, 512))) if T > 0 else 16
    # In decimal, so that 0.1 × 1.5 is 0.15. The solver then gets the floats that the file records.
    pairs = zip(model.mu, model.moments, strict=True)
    exact = [Fraction(str(own)) + Fraction(str(h)) * Fraction(str(m)) for own, m in pairs]
    if max(map(abs, exact)) > 1e300:
        raise ValueError("mu + h*moments must lie between -1e300 and 1e300")
    mu = [float(value) for value in exact]
    parameters = {
        "N": N,
        "T": T,
        "mu": mu,
        "grading": model.grading,
        "digits": digits,
        "keep_order": keep_order,
        "system": system or (None if depth is None else "tba"),
        "depth": depth,
    }
    with progress_bar("Bethe roots") as progress:
        solution = bae.solve(
            N, T, mu, digits=digits, grading=model.grading, keep_order=keep_order, progress=progress
        )
    with progress_bar("Zeros") as progress:
        document = roots_document(solution, parameters, progress)

    for path in outputs:
        _write(document, path)
    if as_json:
        print_json(document)
    else:
        print("\n\n".join(_sections(document, every_zero)), file=console().file, flush=True)
    if outputs:
        say(f"Wrote {', '.join(map(str, outputs))}")


def _write(document: Mapping[str, Any], path: Path) -> None:
    if path.suffix.lower() == ".json":
        write_whole(path, json_text(document))
        return
    from crosscheck._core.style import save_figure
    from crosscheck._diagrams.zeros_figure import roots_figure

    save_figure(roots_figure(document), path)


def _sections(document: Mapping[str, Any], every_zero: bool) -> Iterator[str]:
    parameters, structure = document["parameters"], document["analyticity"]
    point = point_label({name: parameters[name] for name in ("N", "T", "mu", "grading")})
    nesting = ", ".join(str(state + 1) for state in document["order"])
    yield (
        f"{document['hamiltonian']}\n{point}; states nested as {nesting}\n"
        f"ln Λ = {document['ln_lambda']} ± {document['error']}, residual {document['residual']}"
    )
    yield _listed("Bethe roots", {f"q{j + 1}": own for j, own in enumerate(document["roots"])})
    if structure is None:
        yield f"No strips: {document['why_no_strips']}."
        return

    polynomials = structure["polynomials"]
    if every_zero:
        zeros = {
            name: [zero for line in own["lines"] for zero in line["zeros"]]
            for name, own in polynomials.items()
            if len(own["lines"]) > 1
        }
        yield _listed("zeros", zeros)
    rows = [["line of", "height", "zeros", "nearest", "lowest", "highest", "deviation"]]
    for name, own in polynomials.items():
        for line in own["lines"]:
            sizes = (f"{line['height']:g}", str(len(line["zeros"])), str(line["count"]))
            rows.append([name, *sizes, *(f"{line[k]:.6f}" for k in rows[0][4:])])
    yield aligned(rows)

    rows = [["function", "above", "set by", "below", "set by", "holds"]]
    for strip in structure["strips"]:
        sides = [(f"{strip[s]:.6f}", strip[f"{s}_factor"] or "") for s in ("above", "below")]
        rows.append([strip["function"], *sides[0], *sides[1], "yes" if strip["holds"] else "no"])
    yield aligned(rows)

    verdict = "Every zero lies on the side of the real axis that the NLIE assume."
    if not structure["holds"]:
        verdict = "A zero is not on the side of the real axis that the NLIE assume: raise N."
    yield f"Half-width {structure['half_width']:.6f}. {verdict}"


def _listed(heading: str, zeros: Mapping[str, Sequence[Sequence[str]]]) -> str:
    rows = [[name, *zero] for name, own in zeros.items() for zero in own]
    return aligned([[heading, "Re", "Im"], *rows])
