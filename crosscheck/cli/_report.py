"""`qtm report`: the PDF again, from saved results."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path

import click

from crosscheck._core.files import read_result, require_writable, write_whole
from crosscheck.cli._terminal import console, json_option, print_json

# For each schema, the module and the function that turn such a document into a PDF.
_TYPESETTERS = {
    "qtm-suite/roots/1": ("crosscheck._diagrams.zeros_figure", "roots_pdf"),
    "qtm-suite/verify/1": ("crosscheck._verify.verification", "verify_pdf"),
} | {f"qtm-suite/compare/{k}": ("crosscheck._compare.report", "compare_pdf") for k in (1, 2, 3)}


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    help="A name ending in .pdf, or a folder.  [default: beside FILE]",
)
@json_option
def report(file: Path, out: Path | None, as_json: bool) -> None:
    """Typeset saved results again, without recomputing them."""
    document = read_result(file, *_TYPESETTERS)
    target = out or file.parent
    if out is None or out.suffix.lower() != ".pdf":
        target /= f"{file.stem}.pdf"
    if target.resolve() == file.resolve():
        raise ValueError(f"the PDF would replace {file} itself; give another name with --out")
    require_writable(target.parent, target.name)

    module, function = _TYPESETTERS[document["schema"]]
    try:
        pdf = getattr(import_module(module), function)(document)
    except ValueError as error:
        raise ValueError(f"{file} is malformed: {error}") from error
    write_whole(target, pdf)
    if as_json:
        print_json({"source": str(file), "source_schema": document["schema"], "pdf": str(target)})
    else:
        console().print(f"Wrote {target}", soft_wrap=True)
