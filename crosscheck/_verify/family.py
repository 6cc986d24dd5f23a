"""How checks are grouped.

A check is a module-level function. It takes a point as keyword arguments and yields one
`Comparison` per quantity. A `Family` holds the checks of one claim, and a `Subject` the families
of one folder.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from crosscheck._verify.comparison import Comparison
from crosscheck._verify.point import UserPoint
from crosscheck._verify.record import Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class NotApplicable(Exception):
    """Raised by a check, with the reason, at a point where its claim says nothing."""


@dataclass(frozen=True)
class Scope:
    """Which cases to run: the default suite, the full one, or those at the user's point."""

    full: bool = False
    point: UserPoint | None = None

    def select(self, default: Sequence[Any], full: Sequence[Any]) -> list[Any]:
        """The default rows, and those that the full suite adds. A user's point has none."""
        return [] if self.point else [*default, *(full if self.full else ())]


@dataclass(frozen=True)
class Case:
    """A check and the keyword arguments, all plain JSON values, to call it with."""

    check: Callable[..., Iterable[Comparison]]
    point: Mapping[str, Any]


@dataclass(frozen=True)
class Plot:
    figure: Figure
    caption: str


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str


@dataclass(frozen=True, kw_only=True)
class Family:
    """One claim, with the cases that check it and what the report says of it."""

    key: str
    title: str
    claim: str
    """Typst markup: what is claimed, in one or two plain sentences."""
    formula: str
    """Typst mathematics, without the dollar signs."""
    method: str
    """Typst markup, for the appendix: what is compared, the tolerance and its ceiling."""
    sides: tuple[str, str]
    """Column heads for `left` and `right`."""
    cases: Callable[[Scope], Iterable[Case]]
    exhibits: Callable[[Sequence[Record]], Iterable[Plot | Table]] | None = None
    """Figures and tables, from this family's records alone. Any record may lack its data.

    The first figure stands beside the claim, and the rest in the appendix.
    """
    findings: Sequence[str | Table] = ()
    """What the family shows about the paper, for page one: sentences in Typst markup, or tables."""


@dataclass(frozen=True)
class Subject:
    """A chapter of the report. Each folder in `families` has one, named SUBJECT."""

    title: str
    order: int
    """Subjects stand in the report by rising order."""
    families: Sequence[Family]
