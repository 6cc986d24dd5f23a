"""What a file states about its chain: the length, the ends, the bins, or another model."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crosscheck._compare.couplings import notes_on_couplings
from crosscheck._compare.data import LABELLED, STATED, SUGGESTED
from crosscheck._compare.options import Options
from crosscheck._compare.readers.numerals import may_be_spin, number_in
from crosscheck._compare.readers.remarks import ends_in
from crosscheck._compare.readers.table import Field, TextTable, renaming
from crosscheck._compare.readers.text import shown, some
from crosscheck._models.chain import MAX_SITES, Model, infinite
from crosscheck._models.named import as_model, legs, spins
from crosscheck._routes.results import Array

_MOST_CHAINS = 200  # Each is solved on its own. A column with more values is hardly a length.
_LATTICES = re.compile("square(?!d)|triang|honeycomb|hexagon|kagome|cubic|pyrochlore|ladder")


def _distinct(table: TextTable, name: str) -> Iterator[tuple[str, str, float]]:
    for each in table.facts(name):
        yield from ((each.heading, cell, number_in(cell)) for cell in dict.fromkeys(each.cells))


def _counts(table: TextTable, facts: Sequence[Field]) -> Array:
    """A whole number of at least 2 for each row, or else infinity."""
    counts = np.full(len(table.lines), np.inf)
    for each in reversed(facts):
        numbers = {cell: number_in(cell) for cell in set(each.cells)}
        whole = {cell: n for cell, n in numbers.items() if 2 <= n <= MAX_SITES and n.is_integer()}
        counts = np.array([whole.get(*pair) for pair in zip(each.cells, counts, strict=True)])
    return counts


def _other_models(table: TextTable, model: Model) -> Iterator[tuple[str, str, str]]:
    is_ladder, states = legs(model) == 2, len(model.mu)
    dimensions = list(_distinct(table, "dimensions"))
    bond_dimensions = {heading for heading, _, count in dimensions if count > 3}
    for heading, cell, count in dimensions:
        if count in (2, 3) and heading not in bond_dimensions and not is_ladder:
            yield heading, cell, f"a lattice of {count:g} dimensions, not a chain"
    for heading, cell, count in _distinct(table, "width"):
        if count.is_integer() and count > legs(model):
            yield heading, cell, "a lattice wider than a chain"
    for heading, cell, _ in _distinct(table, "lattice"):
        if (word := _LATTICES.search(cell.lower())) and not (is_ladder and word[0] == "ladder"):
            yield heading, cell, "another lattice"
    for heading, cell, spin in _distinct(table, "spin"):
        if may_be_spin(cell) and spin not in spins(model):
            why = f"another spin than the {model.name} model's {states} states; choose with --model"
            yield heading, cell, why


def model_of(table: TextTable, options: Options, notes: list[str]) -> Model:
    """The user's model, or else the file's. What the user leaves open, the file settles."""
    stated, model = table.model, options.model or table.model or as_model(None)
    if stated:
        plain = replace(infinite(stated), filling=None, densities=None)
        if model.hamiltonian in (plain.hamiltonian, replace(plain, delta=None).hamiltonian):
            model = stated
    setting = dict(options.setting)
    if not (model.sites or setting.get("sites")):
        setting.pop("boundary", None)  # it waits for the length that the file states
    model = replace(model, **setting)
    if stated == model:
        notes.append("The model is the one that the file states.")
    elif stated and stated.hamiltonian != model.hamiltonian:
        notes.append(f"The file states another model: {stated.hamiltonian}.")
    for heading, cell, why in _other_models(table, model):
        raise ValueError(
            f"it states {shown(heading)} = {shown(cell)}, which is {why}. "
            f"If that means something else, give {renaming(heading, '-')}"
        )
    notes.extend(notes_on_couplings(table, model))
    return model


def _boundaries(table: TextTable, trust: int) -> list[str]:
    """Of each row, or "". A comment gives the ends only where it may also have given the length."""
    facts = [f for f in table.facts("lattice") if trust == SUGGESTED or not f.remark]
    columns = [each.cells for each in facts] or [[""] * len(table.lines)]
    texts = list(map(" ".join, zip(*columns, strict=True)))
    kinds = {text: ends_in(text) for text in set(texts)}
    return [kinds[text] for text in texts]


def _lengths(table: TextTable) -> tuple[Array, int]:
    """Of each row, and how far they can be trusted."""
    if np.isfinite(sites := _counts(table, table.facts("sites"))).any():
        return sites, LABELLED if table.may_be_infinite else STATED
    # N may count particles or steps, unless a heading such as E/N shows what it is.
    is_shown = any(re.search(r"/\s*\(?N", each.heading, re.IGNORECASE) for each in table.fields)
    sizes = [f for f in table.facts("size") if is_shown or f.heading.lower() not in ("n", "ns")]
    return _counts(table, sizes), SUGGESTED


def shape_of(model: Model) -> str:
    if model.sites is None:
        return "the infinite chain"
    return f"{'an open chain' if model.boundary == 'open' else 'a ring'} of {model.sites} sites"


def _overruled(
    chain: Model, lengths: list[int], ends: Sequence[str], boundary: str | None
) -> Iterator[str]:
    """What the file says against the user's choice of the length or the ends."""
    if chain.sites and lengths and lengths != [chain.sites]:
        yield f"L = {some(lengths)}, but --sites"
    chosen = boundary or (chain.boundary if chain.sites else None)
    if chosen and (others := set(ends) - {"", chosen}):
        option = "--open" if chosen == "open" else "--sites without --open"
        yield f"{others.pop()} ends, but {option}"


def chains_of(
    table: TextTable, model: Model, options: Options, notes: list[str]
) -> tuple[Sequence[Model], dict[str, Any]]:
    """The chains that the rows belong to, and the entries of `Rows` that say so."""
    (sites, trust), boundary = _lengths(table), options.setting.get("boundary")
    lengths = [int(each) for each in np.unique(sites[np.isfinite(sites)])]
    ends = _boundaries(table, trust)
    for conflict in _overruled(model, lengths, ends, boundary):
        if options.variational:  # the energies of another chain may well be upper bounds
            raise ValueError(
                f"it states {conflict} says otherwise, and a bound would not show which is right; "
                "change the option, or skip that entry with --columns NAME=-"
            )
        notes.append(f"The file states {conflict} takes precedence.")
    if model.sites or not lengths:
        return [replace(model, boundary=boundary or model.boundary)], {}
    try:
        if len(lengths) > _MOST_CHAINS:
            raise ValueError(f"it states more than {_MOST_CHAINS} lengths; give --sites")
        kinds: dict[tuple[float, str], int] = {}
        pairs = zip(sites.tolist(), [boundary or each or "periodic" for each in ends], strict=True)
        index = [kinds.setdefault(pair, len(kinds)) for pair in pairs]
        chains = [
            replace(model, sites=int(L), boundary=kind) if math.isfinite(L) else model
            for L, kind in kinds
        ]
    except ValueError:
        # As when the filling does not fit that length.
        if trust == SUGGESTED and not (boundary or options.variational):
            return [model], {}
        raise
    return chains, {"chain": index, "trust": STATED if boundary or options.totals else trust}


def bins_of(table: TextTable, options: Options, notes: list[str]) -> Any:
    if options.bins or options.sigmas:
        return float(options.bins or math.inf)
    bins = _counts(table, table.facts("bins"))
    if counts := [int(each) for each in np.unique(bins[np.isfinite(bins)])]:
        notes.append(f"The bins are those that the file states: {some(counts)}.")
    return bins
