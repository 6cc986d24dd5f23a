"""Which columns of a table are compared, and which are left out."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from crosscheck._compare.names import (
    COORDINATES,
    OTHER,
    Meaning,
    attached,
    is_bare_error,
    may_be_hopping,
    quantity_of,
    resemblance,
)
from crosscheck._compare.readers.numerals import is_blank, is_number, may_be_spin
from crosscheck._compare.readers.table import Field, TextTable, renaming
from crosscheck._compare.readers.text import shown
from crosscheck._models.chain import Model
from crosscheck._routes.request import quantities

_LEAST_BOND_DIMENSION = 8  # A moment per site may be a smaller whole number.
_STANDARD_DEVIATION = re.compile(r"std(?![\W_]*err)", re.IGNORECASE)
# A file that has a standard error, or a number of samples, means their spread by "std".
_OF_SAMPLES = re.compile(r"(?:.*[ _]|n)?(?:sem|std_?err(?:or)?|count|samples|runs)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Selection:
    used: dict[str, Field]
    """By the key of its meaning, such as "energy_err"."""
    left_out: dict[str, str]
    """For each heading that looks like a quantity's, how to have it compared."""


def _holds_numbers(each: Field) -> bool:
    return any(map(is_number, [cell for cell in each.cells[:100] if not is_blank(cell)][:3]))


def _is_spin(each: Field, keys: set[str]) -> bool:
    """One constant multiple of 1/2, without an error bar and beside another quantity."""
    is_guess = each.heading.lower() == "s" and each.meaning == Meaning("entropy")
    if not is_guess or each.chosen or len(set(each.cells)) > 1:
        return False
    is_alone = "entropy_err" in keys or not any(map(quantity_of, keys))
    return may_be_spin(each.cells[0]) and not is_alone


def _is_bar(each: Field) -> bool:
    is_signed = any(cell.startswith(("-", "−")) and is_number(cell) for cell in each.cells)
    return _holds_numbers(each) and not is_signed


def _bare_errors_attached(fields: Sequence[Field]) -> Iterator[Field]:
    """A bare "error" belongs to the column on its left, which may be that of "mean, std, sem"."""
    left = None
    for each in fields:
        yield replace(each, meaning=attached(left)) if is_bare_error(each.meaning) else each
        if not _STANDARD_DEVIATION.search(each.heading):
            left = each.meaning


def _is_doubtful_bar(bar: Field, meaning: Meaning, table: TextTable) -> bool:
    """Whether the other columns suggest that it is not the error bar of the compared value."""
    if not meaning.error or bar.chosen:
        return False
    # Beside both E_total and E/N, a plain E_err may be the error of either.
    extents = {m.extent for f in table.facts(meaning.name) if (m := f.meaning) and not m.error}
    if not meaning.extent and {"total", "site"} <= extents:
        return True
    headings = (each.heading for each in (*table.fields, *table.stated))
    is_std = bool(_STANDARD_DEVIATION.search(bar.heading))
    return is_std and any(map(_OF_SAMPLES.fullmatch, headings))


def _with_error_bars(table: TextTable) -> list[Field]:
    """Each quantity keeps the surest of the columns that may hold its error bars."""
    fields = list(_bare_errors_attached(table.fields))
    for index, each in enumerate(fields):
        if (meaning := each.meaning) and _is_doubtful_bar(each, meaning, table):
            fields[index] = replace(each, meaning=replace(meaning, error="guessed"))
    taken = {f.meaning.key for f in fields if f.meaning and f.meaning.error in ("", "stated")}
    for kind in ("likely", "guessed"):
        found = set()
        for index, each in enumerate(fields):
            if (meaning := each.meaning) and meaning.error == kind:
                # Two likely ones both stay, so that the user is asked. One guess is enough.
                is_taken = meaning.key in taken or (kind == "guessed" and meaning.key in found)
                if meaning.name in taken and not is_taken and _is_bar(each):
                    found.add(meaning.key)
                else:
                    fields[index] = replace(each, meaning=OTHER)
        taken |= found
    return fields


def _is_temperature(each: Field) -> bool:
    return each.meaning is not None and each.meaning.name in ("T", "beta")


def _without_hopping(table: TextTable, is_T_given: bool) -> TextTable:
    """A small t is the temperature only where neither T nor β is given."""
    points = list(filter(_is_temperature, (*table.fields, *table.stated)))
    doubtful = [each for each in points if may_be_hopping(each.heading) and not each.chosen]
    if not is_T_given and len(doubtful) == len(points):
        return table

    def hopping(each: Field) -> Field:
        meaning = Meaning("coupling") if each.heading == "t" else OTHER
        return replace(each, meaning=meaning) if each in doubtful else each

    fields, stated = (list(map(hopping, each)) for each in (table.fields, table.stated))
    return replace(table, fields=fields, stated=stated)


def in_context(table: TextTable, is_T_given: bool) -> TextTable:
    """With the meanings that a heading has only beside its neighbours."""
    table = _without_hopping(table, is_T_given)
    fields = _with_error_bars(table)
    others = {f.meaning.key for f in fields if f.meaning and f.heading.lower() != "s"}
    spins = [replace(f, meaning=Meaning("spin")) if _is_spin(f, others) else f for f in fields]
    if spins == fields:
        return replace(table, fields=fields)
    note = "S was taken for the spin; if it is the entropy, give --columns S=entropy."
    return replace(table, fields=spins, notes=[*table.notes, note])


def available(name: str, model: Model, has_correlation: bool) -> bool:
    """Whether the model has this quantity."""
    if (quantity := quantity_of(name)) is None:
        return False
    if quantity.per_state and int(name.rpartition("_")[2]) > len(model.mu):
        return False
    return quantity.name in quantities(model, has_correlation)


def require_consistent(named: Sequence[tuple[str, Meaning]], remedy: str) -> None:
    seen: dict[str, str] = {}
    for heading, meaning in named:
        if meaning.key in seen:
            raise ValueError(
                f"both '{seen[meaning.key]}' and '{shown(heading)}' stand for {meaning.key}; "
                f"{remedy}"
            )
        seen[meaning.key] = shown(heading)
    for heading, meaning in named:
        if meaning.name not in seen:
            raise ValueError(
                f"'{shown(heading)}' has no column {meaning.name} to belong to; {remedy}"
            )


def ambiguous(heading: str, name: str, doubt: str) -> ValueError:
    return ValueError(
        f"'{shown(heading)}' may be {doubt}; give {renaming(heading, name)} to compare it, "
        f"or {renaming(heading, '-')} to skip it"
    )


def _look_alikes(table: TextTable, names: set[str]) -> Iterator[tuple[str, str]]:
    for each in table.fields:
        if each.meaning is None and (like := resemblance(each.heading)) and _holds_numbers(each):
            name, is_spelt_out = like
            if is_spelt_out and name not in names:
                raise ambiguous(each.heading, name, f"the {name}")
            yield shown(each.heading), f"if it is the {name}, give {renaming(each.heading, name)}"


def _may_be_bond_dimension(each: Field, meaning: Meaning, totals: bool) -> bool:
    """DMRG codes call it χ or M. The moment of a whole chain is a whole number too."""
    if each.chosen or meaning.extent == "total" or not all(map(str.isdecimal, each.cells)):
        return False
    is_named_so = meaning.key == "susceptibility" or (meaning.key == "magnetisation" and not totals)
    return is_named_so and max(map(float, each.cells)) >= _LEAST_BOND_DIMENSION


def select(table: TextTable, model: Model, has_correlation: bool, totals: bool) -> Selection:
    meant = [(f, f.meaning) for f in (*table.fields, *table.stated) if f.meaning]
    names = {meaning.name for _, meaning in meant if not meaning.error}
    left_out = dict(_look_alikes(table, names))
    left_out |= {shown(name): "it is another observable" for name in table.left_out}
    chosen = []
    for each, meaning in meant:
        if each.heading.lower() == "k" and not each.chosen and "correlation_length" not in names:
            continue  # as likely an index
        if meaning.name in COORDINATES:
            is_second = meaning.name == "beta" and "T" in names
            if not is_second and meaning.key != "h_err":
                chosen.append((each, meaning))
        elif available(meaning.name, model, has_correlation):
            chosen.append((each, meaning))
        elif meaning.key == "correlation_length":
            left_out[shown(each.heading)] = "it needs the infinite chain and --correlation a,b"
        elif each.chosen and quantity_of(meaning.name):
            raise ValueError(f"--columns names {meaning.name}, which this chain does not have")
    # Codes that write a total beside its value per site mean the same thing by both.
    per_site = {meaning.name for _, meaning in chosen if meaning.extent == "site"}
    chosen = [(f, m) for f, m in chosen if m.extent != "total" or m.name not in per_site]
    require_consistent([(f.heading, m) for f, m in chosen], "name the columns with --columns")
    for each, meaning in chosen:
        if _may_be_bond_dimension(each, meaning, totals):
            raise ambiguous(each.heading, meaning.name, "a bond dimension")
    return Selection({meaning.key: each for each, meaning in chosen}, left_out)
