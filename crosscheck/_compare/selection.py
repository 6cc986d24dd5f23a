"""Which columns of a table are compared, and which are left out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from crosscheck._compare.names import COORDINATES, OTHER, Meaning, quantity_of, resemblance
from crosscheck._compare.readers.numerals import is_blank, is_number
from crosscheck._compare.readers.table import Field, Table, renaming
from crosscheck._compare.readers.text import shown
from crosscheck._compare.stated import number_in
from crosscheck._models.chain import Model
from crosscheck._models.quantities import ALWAYS

_LEAST_BOND_DIMENSION = 8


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
    if each.heading.lower() != "s" or each.chosen or len(set(each.cells)) > 1:
        return False
    twice = 2 * number_in(each.cells[0])
    is_alone = "entropy_err" in keys or not any(map(quantity_of, keys))
    return twice > 0 and twice.is_integer() and not is_alone


def _resolved(each: Field, left: Field | None, keys: set[str]) -> Meaning | None:
    meaning = each.meaning
    if meaning and meaning.error and not meaning.name:
        of = left.meaning if left else None
        if not of or of.error or not (quantity_of(of.name) or of.name in ("T", "beta")):
            return None
        meaning = replace(of, error=meaning.error)
    if meaning and meaning.error == "likely":
        is_signed = any(cell.startswith(("-", "−")) and is_number(cell) for cell in each.cells)
        is_bar = meaning.name in keys and meaning.key not in keys and _holds_numbers(each)
        return meaning if is_bar and not is_signed else OTHER
    return meaning


def in_context(table: Table) -> Table:
    """With the meanings that a heading has only beside its neighbours."""
    fields = table.fields
    certain = {f.meaning.key for f in fields if f.meaning and f.meaning.error != "likely"}
    pairs = zip(fields, [None, *fields], strict=False)
    fields = [replace(each, meaning=_resolved(each, left, certain)) for each, left in pairs]
    others = {f.meaning.key for f in fields if f.meaning and f.heading.lower() != "s"}
    spins = [replace(f, meaning=Meaning("spin")) if _is_spin(f, others) else f for f in fields]
    return replace(table, fields=spins)


def available(name: str, model: Model, has_correlation: bool) -> bool:
    """Whether the model has this quantity."""
    if (quantity := quantity_of(name)) is None:
        return False
    if quantity.per_state and int(name.rpartition("_")[2]) > len(model.mu):
        return False
    is_infinite = model.sites is None
    return quantity.name in ALWAYS or {
        "chemical_potential": is_infinite and model.filling is not None,
        "compressibility": is_infinite and model.filling is not None,
        "potentials": is_infinite and model.densities is not None,
    }.get(quantity.name, has_correlation)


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


def _ambiguous(heading: str, name: str, doubt: str) -> ValueError:
    return ValueError(
        f"'{shown(heading)}' may be {doubt}; give {renaming(heading, name)} to compare it, "
        f"or {renaming(heading, '-')} to skip it"
    )


def _look_alikes(table: Table, names: set[str]) -> Iterator[tuple[str, str]]:
    for each in table.fields:
        if each.meaning is None and (like := resemblance(each.heading)) and _holds_numbers(each):
            name, is_spelt_out = like
            if is_spelt_out and name not in names:
                raise _ambiguous(each.heading, name, f"the {name}")
            yield shown(each.heading), f"if it is the {name}, give {renaming(each.heading, name)}"


def _require_no_bond_dimension(each: Field | None) -> None:
    if each is None or each.chosen or not all(cell.isdecimal() for cell in each.cells):
        return
    if min(map(float, each.cells)) >= _LEAST_BOND_DIMENSION:
        raise _ambiguous(each.heading, "susceptibility", "a bond dimension")


def select(table: Table, model: Model, has_correlation: bool) -> Selection:
    meant = [(f, f.meaning) for f in (*table.fields, *table.stated) if f.meaning]
    names = {meaning.name for _, meaning in meant if not meaning.error}
    left_out = dict(_look_alikes(table, names))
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
    used = {meaning.key: each for each, meaning in chosen}
    _require_no_bond_dimension(used.get("susceptibility"))
    return Selection(used, left_out)
