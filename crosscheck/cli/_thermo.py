"""`qtm thermo`: exact thermodynamics over ranges of T and h."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from crosscheck._core.files import json_text, write_whole
from crosscheck._core.limits import require_points
from crosscheck._models.named import model as named_model
from crosscheck.cli._options import chain_options, parallel_options, route_options
from crosscheck.cli._outputs import outputs_option, require_outputs
from crosscheck.cli._ranges import TEMPERATURES, VALUES
from crosscheck.cli._terminal import console, json_option, print_json, progress_bar, say

if TYPE_CHECKING:
    from crosscheck._core.claim import Claim
    from crosscheck._routes.results import Points
    from crosscheck._sweep.record import Sweep

_FEWEST_WORTH_SAVING = 20
_MOST_LISTED = 10
_NOT_SET = ", sites=None, boundary='periodic', filling=None, densities=None"


@click.command()
@click.option(
    "-T", "T", type=TEMPERATURES, required=True, help="Temperatures; 0 and inf are allowed."
)
@click.option("-h", "h", type=VALUES, default="0", show_default=True, help="Fields.")
@partial(chain_options, delta=(("--delta",), VALUES, "Anisotropies Δ of the S^z S^z term (xxz)."))
@route_options
@outputs_option(".csv", ".json")
@click.option(
    "--checkpoint",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Save finished points here, and keep the file.  [default: the first --out + .partial]",
)
@parallel_options
@click.option("--csv", "as_csv", is_flag=True, help="Print the result as CSV instead of a table.")
@json_option
def thermo(
    T: tuple[float, ...],
    h: tuple[float, ...],
    chain: dict[str, Any],
    route: str | None,
    correlation: tuple[int, int] | None,
    outputs: tuple[Path, ...],
    checkpoint: Path | None,
    workers: int,
    scheduler: str | None,
    as_csv: bool,
    as_json: bool,
) -> None:
    """Exact thermodynamics at every combination of T and h.

    -T, -h and --delta take a value, a list (0.5,1,2), a linear range START:STOP:COUNT or a
    logarithmic one START:STOP:COUNT:log. After an interruption, the same command resumes.
    All quantities are per site.
    """
    deltas = chain.pop("delta", ())
    model = named_model(**chain, **({"delta": deltas[0]} if deltas else {}))
    axis: Any = {"delta": [[[each]] for each in deltas]} if len(deltas) > 1 else {}
    count = len(T) * len(h) * max(1, len(deltas))
    if as_csv and as_json:
        raise ValueError("give --csv or --json, not both")
    require_points(count)
    if checkpoint and checkpoint.resolve() in map(Path.resolve, outputs):
        raise ValueError(f"--out and --checkpoint must be different files; both are {checkpoint}")
    require_outputs(outputs, ".csv", ".json")

    from crosscheck._core.parallel import open_executor
    from crosscheck._routes.request import Request
    from crosscheck._sweep.formats import sweep_csv, sweep_document
    from crosscheck._sweep.record import heading, table
    from crosscheck._sweep.sweep import sweep

    request = Request(model, route, correlation)
    worth_saving = bool(scheduler) or count >= _FEWEST_WORTH_SAVING
    # What is not set is left out, so that a sweep keeps its name from release to release.
    key = repr((model, T, h)).replace(", delta=None", "").replace(_NOT_SET, "")
    key += f"{request.correlation or ''}{axis or ''}"
    with _checkpoint(checkpoint, outputs, key if worth_saving else None) as saving:
        with open_executor(workers, scheduler) as executor, progress_bar("Solving") as progress:
            how: Any = {"executor": executor, "checkpoint": saving, "progress": progress}
            how |= {"route": route, "correlation": correlation}
            result = sweep(T, [[field] for field in h], model, **axis, **how)
        for path in outputs:
            _write(result, path)
        if as_json:
            print_json(sweep_document(result))
        elif as_csv:
            click.echo(sweep_csv(result).encode(), nl=False)
        else:
            text = heading(result) if outputs else f"{heading(result)}\n\n{table(result)}"
            print(text, file=console().file, flush=True)
        _report(result, outputs, saving.path if saving else None)
        if result.failures:
            raise SystemExit(1)
        if saving and not checkpoint:
            saving.path.unlink(missing_ok=True)


@contextmanager
def _checkpoint(
    given: Path | None, outputs: Sequence[Path], key: str | None
) -> Iterator[Claim | None]:
    """Held until the outputs are written. Without a file to be named after, `key` names it."""
    from crosscheck._core.claim import claimed
    from crosscheck._core.cluster import ClusterLost

    with ExitStack() as stack:
        claim = None
        if given or outputs:
            claim = stack.enter_context(claimed(given or f"{outputs[0]}.partial"))
        elif key:
            digest = hashlib.sha256(key.encode()).hexdigest()
            # The user asked for no file, so a read-only folder or a twin run is no obstacle.
            with suppress(ValueError):
                claim = stack.enter_context(claimed(f"qtm-thermo-{digest[:12]}.partial"))
        try:
            yield claim
        except (KeyboardInterrupt, ClusterLost) as stop:
            if claim and claim.path.exists():
                stop.add_note(f"The finished points are in {claim.path}; the same command resumes.")
            raise


def _write(result: Sweep, path: Path) -> None:
    from crosscheck._sweep.formats import sweep_csv, sweep_document

    if path.suffix.lower() == ".csv":
        write_whole(path, sweep_csv(result))
    elif path.suffix.lower() == ".json":
        write_whole(path, json_text(sweep_document(result)))
    else:
        from crosscheck._core.style import save_figure
        from crosscheck._sweep.curves import sweep_figure

        save_figure(sweep_figure(result), path)


def _report(result: Sweep, outputs: Sequence[Path], saving: Path | None) -> None:
    from crosscheck._sweep.record import flat_points, remarks

    if result.resumed:
        say(f"Resumed with {result.resumed} points from {saving}")
    if outputs:
        say(f"Wrote {', '.join(map(str, outputs))}")
    for kind, word in (("note", "Note"), ("failure", "Failed")):
        _list(word, flat_points(result), remarks(result)[kind])
    if result.failures:
        kept = saving and saving.exists()
        retry = f" The others stay in {saving}: the same command retries these." if kept else ""
        say(f"{len(result.failures)} of {result.T.size} points failed.{retry}")


def _list(word: str, points: Points, texts: Sequence[str]) -> None:
    """Each text once, with the first point that has it."""
    places: dict[str, dict[str, None]] = {}
    for place, text in zip(points.places(), texts, strict=True):
        if text:
            where = ", ".join(f"{name} = {value:.12g}" for name, value in place.items())
            places.setdefault(text, {})[where] = None
    for text, (first, *others) in islice(places.items(), _MOST_LISTED):
        say(f"{word} at {first}{f' and {len(others)} more' if others else ''}: {text}")
