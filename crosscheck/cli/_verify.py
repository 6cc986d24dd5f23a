"""`qtm verify`: run the checks, print their verdicts and write the report."""

from __future__ import annotations

import os
from pathlib import Path

import click
from click.core import ParameterSource
from rich import box
from rich.table import Table
from rich.text import Text

from crosscheck._core.files import require_writable
from crosscheck._verify.record import record_detail, record_label
from crosscheck._verify.summary import (
    COLUMNS,
    by_family,
    failures_in_turn,
    headline,
    scope_label,
    tally,
    verdict_of,
)
from crosscheck._verify.verification import (
    FILE_NAMES,
    MOST_FAILURES_LISTED,
    Verification,
    to_document,
)
from crosscheck.cli._options import GRADING, NUMBER, NUMBERS, parallel_options
from crosscheck.cli._terminal import console, json_option, print_json, progress_bar, say

_BADGES = {"pass": ("pass", "green"), "fail": ("FAIL", "bold red"), "skip": ("n/a", "dim")}


def _list_families(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if not wanted:
        return
    from crosscheck._verify.suite import SUBJECTS

    width = max(len(family.key) for subject in SUBJECTS for family in subject.families)
    for subject in SUBJECTS:
        click.secho(subject.title, bold=True)
        for family in subject.families:
            click.echo(f"  {family.key:{width}}  {family.title}")
    context.exit()


@click.command()
@click.option(
    "--list",
    is_flag=True,
    expose_value=False,
    callback=_list_families,
    help="List the families of checks, with the keys that --only takes, and run nothing.",
)
@click.option("--full", is_flag=True, help="Run the thorough suite.")
@click.option("-T", "T", type=NUMBER, help="Check at this temperature.  [default at a point: 1]")
@click.option("--mu", type=NUMBERS, help="Check at these potentials.  [default: 0,0,0,0]")
@click.option("-N", "N", type=int, help="Check at this even Trotter number.  [default: from T]")
@click.option("--grading", type=GRADING, help="Check the chain with these signs, as 1,1,-1.")
@click.option(
    "--only", metavar="FAMILY", multiple=True, help="Run only these families (comma separated)."
)
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="DIR",
    default="reports/latest",
    show_default=True,
    help="Folder for verify.json, verify.xml and verify.pdf.",
)
@parallel_options
@json_option
def verify(
    full: bool,
    T: float | None,
    mu: tuple[float, ...] | None,
    N: int | None,
    grading: tuple[int, ...] | None,
    only: tuple[str, ...],
    out: Path,
    workers: int,
    scheduler: str | None,
    as_json: bool,
) -> None:
    """Check the Bethe roots and the NLIE against each other.

    With any of -T, --mu, -N and --grading, the checks run at that point instead of their own.
    """
    from crosscheck._core.parallel import open_executor
    from crosscheck._verify.run import plan, run

    keys = [key.strip() for entry in only for key in entry.split(",")] or None
    scope, families = plan(full, T, mu, N, grading, keys)
    require_writable(out, *FILE_NAMES)
    # Only a whole suite is long enough to repay the start of a second process.
    chosen = click.get_current_context().get_parameter_source("workers") != ParameterSource.DEFAULT
    if not (chosen or scheduler or keys or scope.point):
        workers = min(2, os.cpu_count() or 1)
    with open_executor(workers, scheduler) as executor, progress_bar("Checking") as progress:
        verification = run(scope, families, executor, progress)
    # Files first: a reader that closes the pipe early must not cost the results.
    with progress_bar("Typesetting"):
        verification.save(out)
    if as_json:
        print_json(to_document(verification))
    else:
        _print_verdicts(verification)
    say(f"Wrote {', '.join(FILE_NAMES)} to {out}")
    if not verification.passed:
        raise SystemExit(1)


def _print_verdicts(verification: Verification) -> None:
    screen = console()
    screen.print(scope_label(verification.parameters), style="bold")
    screen.print(verification.hamiltonian)
    screen.print(f"Route: {verification.route}")

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    table.add_column("family", no_wrap=True)
    for head in (*COLUMNS, "verdict"):
        table.add_column(head, justify="right", no_wrap=True)
    if screen.width >= 110:
        table.add_column("claim")
    for key, records in by_family(verification.records).items():
        row: list[str | Text] = [
            key,
            *tally(records),
            Text(*_BADGES[verdict_of(records)]),
            verification.families[key],
        ]
        table.add_row(*row[: len(table.columns)])
    screen.print(table)

    skipped = [(r.family, r.note) for r in verification.records if r.verdict == "skip"]
    for family, reason in dict.fromkeys(skipped):
        screen.print(Text.assemble(_BADGES["skip"], f"  {family}: {reason}"))
    for record in failures_in_turn(verification.records)[:MOST_FAILURES_LISTED]:
        line = f" {record.family}: {record_label(record)}: {record_detail(record)}"
        screen.print(Text.assemble(_BADGES["fail"], line))
    if (unlisted := len(verification.failures) - MOST_FAILURES_LISTED) > 0:
        screen.print(f"The report has {unlisted} more failures.")
    word, counts = headline(verification.records)
    colour = "bold green" if verification.passed else "bold red"
    screen.print(Text.assemble((word, colour), f": {counts}"))
