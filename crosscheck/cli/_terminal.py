"""What the subcommands share of the terminal. Results go to stdout, everything else to stderr."""

from __future__ import annotations

import codecs
import io
import re
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import click
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from crosscheck._core.cluster import ClusterLost
from crosscheck._core.files import json_text
from crosscheck._core.text import printable

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print the result as JSON instead of a table."
)


_IN_ASCII = {
    "−": "-",
    "·": "*",
    "→": "->",
    "∞": "inf",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "±": "+/-",
    "Σ": "Sum",
    "∂": "d",
    "⟨": "<",
    "⟩": ">",
    "²": "^2",
    "³": "^3",
    "…": "...",
    "⊥": "perp",
}


def _spelt(character: str) -> str:
    name = unicodedata.name(character, "").replace("LAMDA", "LAMBDA")
    if character not in _IN_ASCII and (greek := re.fullmatch(r"GREEK (\w+) LETTER (\w+)", name)):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    plain = unicodedata.normalize("NFKD", character).replace("−", "-").encode("ascii", "ignore")
    return _IN_ASCII.get(character) or plain.decode() or ascii(character)[1:-1]


def _spell_out(error: Any) -> tuple[str, int]:
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


def tolerate_code_pages() -> None:
    """A legacy code page has no Greek, so there μ is printed as mu, in help and results alike."""
    codecs.register_error("qtm-spell-out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="qtm-spell-out")


def console(*, stderr: bool = False) -> Console:
    """Markup is off, so that brackets in a user's text stay text. Colour with `rich.text.Text`."""
    stream = sys.stderr if stderr else sys.stdout
    # A pipe has no width, and rich would shorten numbers to fit its guess of 80 columns.
    width = None if stream.isatty() else 240
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=width)


def say(message: str) -> None:
    """A line that is no part of the result."""
    console(stderr=True).print(message, soft_wrap=True)


def print_json(document: Any) -> None:
    click.echo(json_text(document), nl=False)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """Yields a `progress(done, total)` callback. The bar shows only on a terminal."""
    screen = console(stderr=True)
    if not screen.is_terminal:
        yield lambda done, total: None
        return
    with Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn("{task.completed}/{task.total}", markup=False),
        TimeElapsedColumn(),
        console=screen,
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@contextmanager
def one_line_errors() -> Iterator[None]:
    """Turn the failures that a user can cause into one line and an exit status."""
    try:
        yield
    except KeyboardInterrupt as error:
        _stop(f"Interrupted{_notes(error) or '.'}", 130)
    except BrokenPipeError:
        raise  # click ends quietly when the reader, `head` say, has gone
    except click.UsageError as error:
        _stop(f"Error: {error.format_message()}", 2)
    except _failures_of_work() as error:
        _stop(f"Error: {error}{_notes(error)}", 1)
    except MemoryError:
        _stop("Error: out of memory.", 1)
    except (ValueError, OSError) as error:
        _stop(f"Error: {error}", 2)


def _notes(error: BaseException) -> str:
    return "".join(f". {note}" for note in getattr(error, "__notes__", ()))


def _failures_of_work() -> tuple[type[Exception], ...]:
    """A solver that was never imported cannot have raised, so none is imported here."""
    solvers = (sys.modules.get(name) for name in ("bae", "nlie"))
    return ClusterLost, *(
        s.ConvergenceError for s in solvers if s and hasattr(s, "ConvergenceError")
    )


def _stop(message: str, status: int) -> NoReturn:
    say(printable(message))
    raise click.exceptions.Exit(status)
