"""From a table of text to data: numbers per site, in the units of the model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crosscheck._compare.couplings import anisotropies
from crosscheck._compare.data import (
    CORRELATION,
    STATED,
    SUGGESTED,
    Column,
    Data,
    Rows,
    in_order,
    is_extensive,
)
from crosscheck._compare.names import OTHER, Meaning, dimension_of, has_unit, quantity_of
from crosscheck._compare.options import Options
from crosscheck._compare.readers.numerals import (
    Numerals,
    is_number,
    marks_in_use,
    number_in,
    plain_numbers,
)
from crosscheck._compare.readers.table import Field, TextTable, renaming
from crosscheck._compare.readers.text import shown, some
from crosscheck._compare.selection import Selection, available, in_context, select
from crosscheck._compare.stated import bins_of, chains_of, model_of
from crosscheck._models.chain import Model
from crosscheck._routes.request import Request
from crosscheck._routes.results import Array


def _masked(numbers: Sequence[float | None]) -> np.ma.MaskedArray:
    return np.ma.masked_array(np.array(numbers, dtype=float), [each is None for each in numbers])


class _Numbers:
    """Reads the columns of one table, each as stated or in the model's units."""

    def __init__(self, table: TextTable, used: dict[str, Field], model: Model, options: Options):
        self.table, self.used, self.J, self.options = table, used, abs(model.J), options
        self.marks = {key: marks_in_use(each.cells) for key, each in used.items()}

    def error_at(self, row: Any, key: str, cause: object) -> ValueError:
        where = f"{self.table.unit} {self.table.lines[row]}, column {shown(self.used[key].heading)}"
        return ValueError(f"{where}: {cause}")

    def _cells(self, key: str) -> Column:
        marks = self.marks[key] or set().union(*self.marks.values())
        read, cells = Numerals(marks, self.options.decimal), self.used[key].cells
        if read.marks == {"."} and (plain := plain_numbers(cells)) is not None:
            return Column.of(plain)
        pairs: list[Any] = []
        try:
            pairs.extend(map(read, cells))
        except ValueError as error:
            raise self.error_at(len(pairs), key, error) from None
        return Column.of(*map(_masked, zip(*pairs, strict=True)))

    def meaning(self, key: str) -> Meaning:
        return self.used[key].meaning or OTHER

    def column(self, name: str) -> Column:
        column = self._cells(name)
        if (key := f"{name}_err") in self.used:
            kind = self.meaning(key).error
            if column.errors.count():
                if kind == "stated":
                    raise self.error_at(0, key, "the values have error bars of their own")
            elif kind == "guessed":
                column = replace(column, guessed=np.nan_to_num(self._cells(key).values.filled(0.0)))
            else:
                column = Column.of(column.values, self._cells(key).values, lenient=kind == "likely")
        if self.table.spread_of_runs and self.options.bins:
            # The mean of n runs has the error s/√(n − 1), if their s is taken with 1/n.
            errors = column.times((self.options.bins - 1) ** -0.5).errors
            column = replace(column, errors=errors)
        return column.times(self.J ** dimension_of(name)) if self.meaning(name).reduced else column

    def coordinate(self, name: str) -> tuple[Array, Array]:
        column = self.column(name)
        values, errors = column.values.filled(np.nan) + 0.0, column.errors.filled(0.0)
        faults = {
            "the value is missing": ~column.given,
            "it must be finite": ~np.isfinite(values) if name == "h" else np.isnan(values),
            "it must be positive or zero": (values < 0) & (name != "h"),
            "its error bar is negative or not finite": ~((errors >= 0) & (errors < np.inf)),
        }
        for cause, rows in faults.items():
            if rows.any():
                raise self.error_at(rows.argmax(), name, cause)
        return values, errors


def _points(numbers: _Numbers, options: Options, notes: list[str]) -> dict[str, Any]:
    used, size = numbers.used, len(numbers.table.lines)
    for name, in_file in (("T", "T" in used or "beta" in used), ("h", "h" in used)):
        if in_file and getattr(options, name) is not None:
            raise ValueError(f"it states {name} itself, so -{name} has no use")
    if "T" in used:
        T, T_error = numbers.coordinate("T")
    elif "beta" in used:
        beta, error = numbers.coordinate("beta")
        with np.errstate(all="ignore"):
            T, T_error = 1 / beta, np.nan_to_num(error / beta**2, posinf=0.0)
    elif options.default_T is not None:
        T, T_error = np.full(size, options.default_T), np.zeros(size)
    else:
        raise ValueError("it has no T or beta; give -T, or name that column with --columns")
    if "h" not in used and options.h is None:
        notes.append("There is no column h, so h = 0.")
        remarked = [cell for each in numbers.table.facts("remarked h") for cell in each.cells]
        if field := next((cell for cell in remarked if abs(number_in(cell)) > 0), None):
            notes.append(f"A comment has h = {shown(field)}. If that is the field, give it as -h.")
    h = numbers.coordinate("h")[0] if "h" in used else options.h or 0.0
    return {"T": T, "h": h, "T_error": T_error}


def _per_site(data: Data, numbers: _Numbers, options: Options, notes: list[str]) -> Data:
    extents = {name: numbers.meaning(name).extent for name in data.columns if is_extensive(name)}
    totals = [n for n, kind in extents.items() if kind == "total" or (options.totals and not kind)]
    if not totals:
        return data
    headings = some([numbers.used[name].heading for name in totals])
    if not all(chain.sites for chain in data.chains):
        raise ValueError(f"the values of {headings} are for the whole chain; give its --sites")
    notes.append(f"Totals were divided by the number of sites: {headings}.")
    share = 1 / data.sites
    columns = data.columns | {name: data.columns[name].times(share) for name in totals}
    return replace(data.at(trust=np.full(share.size, STATED)), columns=columns)


def _column_notes(table: TextTable, selection: Selection) -> Iterator[str]:
    used = list(selection.used.values())
    for heading, remedy in selection.left_out.items():
        yield f"'{heading}' was not compared; {remedy}."
    unused = [f for f in table.fields if f not in used and not _is_stated(f)]
    unused += [each for each in table.stated if each.meaning == OTHER]
    if ignored := [
        f.heading for f in unused if shown(f.heading) not in ("", "-", *selection.left_out)
    ]:
        yield f"Columns not compared: {some(ignored)}."
    for each in used:
        if each.meaning and each.meaning.error == "likely":
            yield f"'{shown(each.heading)}' was taken for the error bar of {each.meaning.name}."
        elif each.meaning and each.meaning.error == "guessed":
            remedy = renaming(each.heading, each.meaning.key)
            yield f"'{shown(each.heading)}' was not used; if it is an error bar, give {remedy}."
    if table.spread_of_runs:
        yield (
            "The errors are the spread of a few runs that all rows share, so the scatter is not "
            "tested. With the number of runs as --bins, they become the errors of the means."
        )
    if units := [each.heading for each in used if has_unit(each.heading)]:
        yield f"Units are not converted; T, h and energies are in that of J: {some(units)}."


def _is_stated(each: Field) -> bool:
    facts = ("sites", "size", "bins", "spin", "lattice", "anisotropy", "coupling")
    return each.meaning is not None and each.meaning.name in facts


def _labels(table: TextTable, selection: Selection) -> Any:
    """Each row's free text, by which its author may know it."""
    if table.labels is not None:
        return [shown(label) for label in table.labels]
    unused = (each for each in table.fields if each not in selection.used.values())
    columns = [f.cells for f in unused if any(f.cells) and plain_numbers(f.cells) is None]
    if not columns:
        return ""
    rows = list(zip(*columns, strict=True))
    texts = {row: shown(" ".join(c for c in row if not is_number(c))) for row in set(rows)}
    return [texts[row] for row in rows]


def default_pair(model: Model, in_a_field: bool) -> tuple[int, int] | None:
    """The states of a correlation length, if every pair gives the same."""
    states = len(model.mu)
    is_alike = states == 2 or (len(set(model.mu)) == 1 and not in_a_field)
    try:
        return Request(model, None, (1, states)).correlation if is_alike else None
    except ValueError:  # the model has none
        return None


def _pair(table: TextTable, model: Model, options: Options) -> tuple[int, int] | None:
    fields = (each for each in table.facts("h") if each.meaning and not each.meaning.error)
    in_a_field = bool(options.h) or any(number_in(cell) for f in fields for cell in set(f.cells))
    chosen = Request(model, options.route, options.correlation or table.correlation).correlation
    return chosen or default_pair(model, in_a_field)


def _needs_infinite_chain(table: TextTable, model: Model, finite: Model, options: Options) -> bool:
    has_correlation = _pair(table, model, options) is not None
    names = filter(quantity_of, select(table, model, has_correlation, options.totals).used)
    return bool(options.correlation) or not all(available(each, finite, False) for each in names)


def data_of(table: TextTable, source: str, options: Options) -> Data:
    table = in_context(table, options.default_T is not None)
    notes = list(table.notes)
    model = model_of(table, options, notes)
    delta, model = anisotropies(table, model, notes), replace(model, delta=None)
    chains, places = chains_of(table, model, options, notes)
    if places.get("trust") == SUGGESTED and _needs_infinite_chain(table, model, chains[0], options):
        chains, places = [model], {}
    finite = next((chain for chain in chains if chain.sites), model)
    if options.correlation and places:
        raise ValueError(
            "it states L, but a correlation length belongs to the infinite chain; "
            "give --columns L=-"
        )
    pair = _pair(table, finite, options)
    selection = select(table, finite, pair is not None, options.totals)
    numbers = _Numbers(table, selection.used, model, options)
    notes.extend(_column_notes(table, selection))
    rows = Rows.of(
        **_points(numbers, options, notes),
        **places,
        bins=bins_of(table, options, notes),
        delta=delta,
        shared=table.spread_of_runs,
        lines=table.lines,
        labels=_labels(table, selection),
        sources=source,
    )
    names = in_order(key for key in selection.used if quantity_of(key))
    columns = {name: numbers.column(name) for name in names}
    data = Data(rows, columns, chains, pair if CORRELATION & columns.keys() else None, table.title)
    data = _per_site(data, numbers, options, notes)
    return replace(
        data,
        notes=notes,
        left_out=list(selection.left_out),
        headings={key: each.heading for key, each in selection.used.items() if not each.chosen},
        states_model=table.model is not None,
        states_sites=bool(places),
    )
