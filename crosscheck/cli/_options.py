"""Options that several commands share: lists of numbers, the model, and where the work runs."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Callable
from typing import Any

import click

from crosscheck._models import named as _models
from crosscheck._models.chain import CONVENTIONS

Command = Callable[..., Any]


def parse_number(text: str) -> float:
    """A finite decimal number or a fraction such as -3/2."""
    numerator, slash, denominator = text.replace("−", "-").partition("/")
    try:
        number = float(numerator) / (float(denominator) if slash else 1)
    except (ValueError, ZeroDivisionError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{text.strip()!r} is not a finite number")
    return number


def _entries(text: str) -> list[str]:
    return re.split(r"\s*,\s*|\s+", text.strip().strip("()[]").strip())


def parse_numbers(text: str) -> tuple[float, ...]:
    """Numbers separated by commas, as in 0.3,0.1,-1/2."""
    return tuple(map(parse_number, _entries(text)))


def parse_grading(text: str) -> tuple[int, ...]:
    """Signs, as 1,1,-1 or +,+,- or ++-."""
    text = text.replace("−", "-").strip()
    entries = list(text) if re.fullmatch(r"[+-]+", text) else _entries(text)
    signs = {"+": 1, "1": 1, "+1": 1, "-": -1, "-1": -1}
    if not set(entries) <= set(signs):
        raise ValueError(f"{text!r} is not a list of signs such as 1,1,-1 or ++-")
    return tuple(signs[entry] for entry in entries)


class Parsed(click.ParamType):
    """An option whose text a function reads, raising ValueError with the cause."""

    def __init__(self, name: str, parse: Callable[[str], Any]) -> None:
        self.name = name
        self.parse = parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not isinstance(value, str):
            return value
        try:
            return self.parse(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)


NUMBER = Parsed("number", parse_number)
NUMBERS = Parsed("a,b,...", parse_numbers)
GRADING = Parsed("signs", parse_grading)

_OPEN = object()

_MODEL_OPTIONS: dict[str, tuple[tuple[str, ...], Any, str]] = {
    "name": (("--model",), str, f"One of {_models.NAMES}.  [default: spin-orbital]"),
    "g_s": (("--g-s",), NUMBER, "Landé factor of the spin.  [default: 1]"),
    "g_tau": (("--g-tau",), NUMBER, "Landé factor of the orbital (spin-orbital).  [default: 0]"),
    "rung": (("--rung",), NUMBER, "Rung coupling (ladder).  [default: 6]"),
    "chemical_potential": (("--chemical-potential",), NUMBER, "Of electrons (t-J).  [default: 0]"),
    "delta": (("--delta",), NUMBER, "Anisotropy Δ of the S^z S^z term (xxz)."),
    "moments": (("--moments",), NUMBERS, "Each state's magnetic moment, in place of --model."),
    "mu": (("--mu",), NUMBERS, "Each state's potential at h = 0, added to the model's own."),
    "grading": (("--grading",), GRADING, "Each state's sign, as 1,1,-1, in place of --model."),
}
_CHAIN_OPTIONS: dict[str, tuple[tuple[str, ...], Any, str]] = {
    "J": (("-J", "--coupling"), NUMBER, "Coupling, in the unit of T and h.  [default: 1]"),
    "convention": (
        ("--convention",),
        click.Choice(CONVENTIONS, case_sensitive=False),
        "Bond term: J·P, or J·S·S for two states.  [default: P; SS for heisenberg]",
    ),
    "sites": (("--sites",), int, "A ring of this many sites. Values stay per site."),
    "boundary": (("--open",), _OPEN, "With --sites, an open chain."),
    "filling": (("--filling",), NUMBER, "Fix the electrons per site (t-J)."),
    "densities": (("--densities",), NUMBERS, "Fix the share of every state, as in 1/2,1/4,1/4."),
}


def _collecting(command: Command, options: dict[str, Any], name: str, build: Command) -> Command:
    """The command gets the argument `name`, built from those of the options that were given."""

    @functools.wraps(command)
    def collected(*arguments: Any, **values: Any) -> Any:
        given = {key: value for key in options if (value := values.pop(key)) is not None}
        return command(*arguments, **{name: build(**given)}, **values)

    for key, (flags, kind, text) in reversed(options.items()):
        how: Any = {"flag_value": "open", "default": None} if kind is _OPEN else {"type": kind}
        click.option(*flags, key, help=text, **how)(collected)
    return collected


def model_options(command: Command, without: str = "") -> Command:
    """Give the command a `model`, with J = 1."""
    options = {key: option for key, option in _MODEL_OPTIONS.items() if key != without}
    return _collecting(command, options, "model", _models.model)


def chain_options(command: Command, **changed: Any) -> Command:
    """Give the command `chain`: keywords of `crosscheck.model`, with J, length and populations."""
    return _collecting(command, _MODEL_OPTIONS | _CHAIN_OPTIONS | changed, "chain", dict)


def route_options(command: Command) -> Command:
    """Give the command `route` and `correlation`, the arguments of `sweep`."""
    command = click.option(
        "--correlation",
        type=Parsed("a,b", parse_numbers),
        help="Add the correlation length and wave number of two states, counted from 1.",
    )(command)
    return click.option(
        "--route",
        type=click.Choice(("nlie", "bae"), case_sensitive=False),
        help="Insist on the integral equations or on the Bethe roots.  [default: whichever serves]",
    )(command)


def parallel_options(command: Command) -> Command:
    """Give the command `workers` and `scheduler`, the arguments of `open_executor`."""
    command = click.option(
        "--scheduler", metavar="ADDRESS", help="Run on an existing Dask cluster."
    )(command)
    return click.option(
        "--workers", type=int, default=1, metavar="N", help="Run in N local processes."
    )(command)
