"""The three ways to give data: files, a frame or dict, and arrays."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from crosscheck._compare.couplings import checked_anisotropies
from crosscheck._compare.data import CORRELATION, Column, Data, Rows, in_order, joined
from crosscheck._compare.names import ACCEPTED, Meaning, meaning_of, quantity_of
from crosscheck._compare.options import Options
from crosscheck._compare.readers import nested, read_tables
from crosscheck._compare.readers.frames import frame_columns
from crosscheck._compare.readers.table import Naming, TextTable
from crosscheck._compare.readers.text import shown
from crosscheck._compare.selection import available, require_consistent
from crosscheck._compare.tables import data_of, default_pair
from crosscheck._core.limits import require_points
from crosscheck._models.chain import Model, family, infinite
from crosscheck._models.named import as_model
from crosscheck._routes.request import Request, broadcast_points, real_array
from crosscheck._routes.results import Array


def _of_tables(tables: Sequence[TextTable], source: str, options: Options) -> Data:
    parts = [data_of(table, source, options) for table in tables]
    if not (useful := [part for part in parts if part.columns]):
        reasons = "".join(f" {note}" for note in parts[0].notes if "not compared" in note)
        raise ValueError(f"it has none of {ACCEPTED}; name one with --columns.{reasons}")
    notes = [note for part in parts for note in part.notes]
    left_out = [heading for part in parts for heading in part.left_out]
    return joined([replace(useful[0], notes=notes, left_out=left_out), *useful[1:]])


def _namings(columns: Any, count: int, options: Options) -> list[Naming]:
    is_nested = isinstance(columns, list | tuple) and not any(isinstance(c, str) for c in columns)
    each = list(columns) if is_nested and columns else [columns or None]
    if len(each) not in (1, count):
        raise ValueError(f"give --columns once, or once for each of the {count} files")
    namings = [Naming(names, needs_T=options.default_T is None) for names in each]
    return namings * count if len(namings) == 1 else namings


def from_files(given: Any, columns: Any, options: Options) -> Data:
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    paths = list(given) if is_several else [given]
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise ValueError(f"path must be a file's name, or a list of them; got {given!r:.80}")
    names = [Path(path).name for path in paths]
    if len(set(names)) < len(names):  # the same name in several folders
        names = [os.fspath(path) for path in paths]
    parts, namings = [], _namings(columns, len(paths), options)
    for path, name, naming in zip(paths, names, namings, strict=True):
        try:
            parts.append(_of_tables(read_tables(path, naming), shown(name, 200), options))
        except ValueError as error:
            raise ValueError(f"{shown(os.fspath(path), 200)}: {error}") from None
    if len({infinite(chain).hamiltonian for part in parts for chain in part.chains}) > 1:
        raise ValueError("the files state different models; compare them one by one")
    shared = set.intersection(*(set(part.notes) for part in parts))
    for index, (part, name) in enumerate(zip(parts, names, strict=True)):
        notes = [note if note in shared else f"{shown(name)}: {note}" for note in part.notes]
        parts[index] = replace(part, notes=notes)
    return joined(parts)


def is_table(given: Any) -> bool:
    is_records = isinstance(given, list) and bool(given) and isinstance(given[0], Mapping)
    return is_records or isinstance(given, Mapping) or hasattr(given, "columns")


def from_object(given: Any, h: Any, columns: Mapping[str, Any], options: Options) -> Data:
    if np.ndim(h):
        raise ValueError("beside a frame or a dict, h is one number; give several as a column")
    if hasattr(given, "columns"):
        given = frame_columns(given)
    table = nested.table_of({"data": given, **columns}, Naming())
    data = _of_tables([table], "", replace(options, h=h or None))
    return data.at(lines=data.rows.lines - 1)


def _meanings(given: Mapping[str, Any], model: Model, pair: Any) -> list[Meaning]:
    meanings = []
    for key in given:
        meaning = meaning_of(key)
        if not meaning or not (quantity_of(meaning.name) or meaning.key == "T_err"):
            raise ValueError(f"unknown argument {key}; give any of {ACCEPTED}, and their _err")
        if meaning.name != "T" and not available(meaning.name, model, pair is not None):
            needs = "correlation=(a, b)" if meaning.name in CORRELATION else "other populations"
            raise ValueError(f"this model has no {key}: that takes an infinite chain with {needs}")
        if meaning.error == "guessed":
            raise ValueError(f"if {key} holds error bars, call it {meaning.key}")
        if meaning.reduced or meaning.extent:
            raise ValueError(f"call {key} {meaning.key}, and give totals=True for totals")
        meanings.append(meaning)
    if not any(quantity_of(meaning.name) for meaning in meanings):
        raise ValueError(f"there is nothing to compare; give any of {ACCEPTED}")
    require_consistent([("T", Meaning("T")), *zip(given, meanings, strict=True)], "rename one")
    return meanings


def _points(T: Any, h: Any, delta: Any, model: Model) -> list[Array]:
    """T, h and Δ in one shape."""
    points = broadcast_points(T, h)
    if not family(model).has_anisotropy:
        if delta is not None:
            raise ValueError("delta is the anisotropy of the model 'xxz'; give that model")
        return list(np.broadcast_arrays(*points, np.nan))
    if delta is None:
        family(model).require_parameters()
    own = checked_anisotropies(real_array("delta", model.delta if delta is None else delta), model)
    try:
        require_points(np.broadcast(points[0], own).size)
        return list(np.broadcast_arrays(*points, own))
    except ValueError as error:
        raise ValueError(f"delta must broadcast with T and h: {error}") from None


def from_arrays(T: Any, h: Any, given: Mapping[str, Any], options: Options) -> Data:
    given, model = dict(given), as_model(options.model)
    temperatures, fields, delta = _points(T, h, given.pop("delta", None), model)
    model, size = replace(model, delta=None), fields.size
    pair = Request(model, options.route, options.correlation).correlation
    pair = pair or default_pair(model, bool(fields.any()))
    arrays: dict[str, np.ma.MaskedArray] = {}
    for (key, value), meaning in zip(given.items(), _meanings(given, model, pair), strict=True):
        array, mask = real_array(key, value), np.ma.getmask(value)
        one_for_all = meaning.error and array.ndim == 0
        if array.shape != fields.shape and not one_for_all and (array.size, size) != (1, 1):
            raise ValueError(f"{key} has the shape {array.shape}, but T and h have {fields.shape}")
        arrays[meaning.key] = np.ma.MaskedArray(np.resize(array, size), np.resize(mask, size))
    T_error = np.ma.filled(arrays.pop("T_err", np.zeros(size)), 0.0)
    if not np.all((T_error >= 0) & (T_error < np.inf)):
        raise ValueError("T_err must be finite and not negative")
    bins = float(options.bins or np.inf)
    rows = Rows.of(
        temperatures.ravel(), h=fields.ravel(), delta=delta.ravel(), T_error=T_error, bins=bins
    )
    names = in_order(key for key in arrays if quantity_of(key))
    columns = {name: Column.of(arrays[name], arrays.get(f"{name}_err")) for name in names}
    data = Data(rows, columns, [model], pair if CORRELATION & columns.keys() else None)
    if options.totals and not model.sites:
        raise ValueError("totals need the chain's length: give the model its sites")
    return data.times(1 / model.sites) if options.totals and model.sites else data
