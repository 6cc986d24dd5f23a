"""`qtm compare`: a user's own numbers against the exact ones."""

from __future__ import annotations

from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from rich.text import Text

from crosscheck._core.files import json_text, require_writable, write_whole
from crosscheck._core.plain_table import aligned
from crosscheck._models.named import model
from crosscheck.cli._options import NUMBER, chain_options, parallel_options, route_options
from crosscheck.cli._terminal import console, json_option, print_json, progress_bar

if TYPE_CHECKING:
    from crosscheck._compare.agreement import Agreement

_FILE_NAMES = ("compare.json", "compare.csv", "compare.xml", "compare.pdf")
_SETTING = ("sites", "boundary", "filling", "densities")
_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("file", type=_PATH, nargs=-1, required=True)
@chain_options
@route_options
@click.option(
    "--columns",
    metavar="NAMES",
    multiple=True,
    help="The columns in order, with - to skip one, as in beta,-,f; or some by their headings, "
    "as in E0=energy. Give it once, or once for each file.",
)
@click.option("--totals", is_flag=True, help="The values are for the whole chain, not per site.")
@click.option(
    "--variational",
    is_flag=True,
    help="Energies at T = 0 are upper bounds: each fails only below the exact one. Implies -T 0.",
)
@click.option("--strict", is_flag=True, help="An inconclusive value fails the file.")
@click.option("-T", "--temperature", "T", type=NUMBER, help="For a file that states none.")
@click.option("-h", "--field", "h", type=NUMBER, help="For a file that states none.  [default: 0]")
@click.option(
    "--bins", type=int, metavar="N", help="The bins behind each error bar: use Student's t."
)
@click.option(
    "--tol",
    type=NUMBER,
    help="Pass within TOL·max(1, |exact|).  [default: 1e-6, where there is no error bar]",
)
@click.option(
    "--sigmas",
    type=NUMBER,
    help="Pass within this many error bars, and do not test the scatter.  "
    "[default: 3, widened for the number of values]",
)
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, if in doubt.")
@click.option("--out", type=_PATH, metavar="DIR", help=f"Folder for {', '.join(_FILE_NAMES)}.")
@click.option(
    "--checkpoint", type=_PATH, metavar="FILE", help="Save exact values here, and resume from it."
)
@parallel_options
@json_option
def compare(
    file: tuple[Path, ...],
    chain: dict[str, Any],
    columns: tuple[str, ...],
    out: Path | None,
    workers: int,
    scheduler: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Check your own numbers against the exact ones.

    Each FILE is a table, JSON, a log of `name = value`, or the output of ALPS, DSQSS, HPhi,
    Carlo.jl or VarBench. It has T or beta, optionally h, and any of free_energy, energy, entropy,
    specific_heat, magnetisation and susceptibility (or f, e, S, C, M, chi), each with an optional
    error bar.
    """
    from crosscheck._compare.compare import agreement_of
    from crosscheck._compare.formats import to_document
    from crosscheck._compare.inputs import from_files
    from crosscheck._compare.options import Options
    from crosscheck._core.parallel import open_executor

    # The length and the populations apply to a file's own model too, and --open to its own L.
    setting = {key: chain[key] for key in _SETTING if key in chain}
    chain.pop("boundary", None)
    chosen = model(**chain) if chain.keys() - setting.keys() else None
    options = Options(chosen, setting, **given)
    data = from_files(file, [each.split(",") for each in columns], options)
    if out:
        for path, name in product(file, _FILE_NAMES):
            if (out / name).exists() and path.samefile(out / name):
                raise ValueError(f"the results would replace {path} itself; choose another --out")
        require_writable(out, *_FILE_NAMES)
    with open_executor(workers, scheduler) as executor, progress_bar("Solving") as progress:
        agreement = agreement_of(data, replace(options, executor=executor, progress=progress))
    if out:
        _save(agreement, out)
    if as_json:
        print_json(to_document(agreement))
    else:
        _print(agreement)
    if out:
        console(stderr=True).print(f"Wrote {', '.join(_FILE_NAMES)} to {out}", soft_wrap=True)
    if not agreement.passed:
        raise SystemExit(1)


def _save(agreement: Agreement, folder: Path) -> None:
    from crosscheck._compare.formats import agreement_csv, agreement_junit, to_document
    from crosscheck._compare.report import compare_pdf

    document = to_document(agreement)
    write_whole(folder / "compare.json", json_text(document))
    write_whole(folder / "compare.csv", agreement_csv(agreement))
    write_whole(folder / "compare.xml", agreement_junit(agreement))
    with progress_bar("Typesetting"):
        write_whole(folder / "compare.pdf", compare_pdf(document))


def _print(agreement: Agreement) -> None:
    from crosscheck._compare.agreement import all_values, cells, findings, headline, setting

    screen = console()
    table = aligned(list(cells(agreement, all_values(agreement))), free_last=True)
    print(*setting(agreement), "", table, "", *findings(agreement), sep="\n", file=screen.file)
    word, counts = headline(agreement)
    colour = {"PASS": "bold green", "FAIL": "bold red"}.get(word, "bold yellow")
    screen.print(Text.assemble((word, colour), f": {counts}"), soft_wrap=True)
