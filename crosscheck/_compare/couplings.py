"""The couplings that a file states: the anisotropy of each row, or a note that they differ."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crosscheck._compare.readers.numerals import number_in
from crosscheck._compare.readers.table import Field, TextTable, renaming
from crosscheck._compare.readers.text import shown, some
from crosscheck._models.chain import Model, family
from crosscheck._models.named import legs
from crosscheck._routes.results import Array

_TRANSVERSE = ("jxy", "jx", "jy", "jperp")


def _symbol(each: Field) -> str:
    return re.sub(r"[\W_]", "", each.heading.lower())


def _numbers(each: Field) -> Array:
    numbers = {cell: number_in(cell) for cell in set(each.cells)}
    return np.array([numbers[cell] for cell in each.cells])


def _anisotropy(fields: list[Field], model: Model) -> tuple[Field, Array] | None:
    """Δ = Jz/Jxy of each row, and the column that gives it away."""
    if stated := [each for each in fields if each.meaning and each.meaning.name == "anisotropy"]:
        return stated[0], _numbers(stated[0])
    by_symbol = {_symbol(each): each for each in reversed(fields)}
    names = _TRANSVERSE if legs(model) == 1 else _TRANSVERSE[:-1]  # a ladder's J⊥ is its rung
    z, xy = by_symbol.get("jz"), next(filter(None, map(by_symbol.get, names)), None)
    if (telling := z or xy) is None:
        return None
    own, J = family(model), _numbers(by_symbol["j"]) if "j" in by_symbol else model.J
    if z or "j" in by_symbol:
        longitudinal = _numbers(z) if z else J
    elif own.has_anisotropy:  # Jxy alone says nothing of Δ
        return None
    else:
        longitudinal = J * (own.anisotropy or 0.0)
    # Turning every other spin about z reverses Jxy, so its sign can be made that of the model.
    with np.errstate(all="ignore"):
        transverse = np.copysign(_numbers(xy) if xy else J, model.J)
        return telling, longitudinal / transverse


def _couplings(table: TextTable) -> list[Field]:
    return [*table.facts("anisotropy"), *table.facts("coupling")]


def checked_anisotropies(delta: Array, model: Model) -> Array:
    for extreme in (delta.min(), delta.max()) if delta.size else ():
        replace(model, delta=float(extreme))  # raises if the model has no such Δ
    return delta + 0.0


def anisotropies(table: TextTable, model: Model, notes: list[str]) -> Array | float:
    """Of each row, if the model takes one: from the file, or else the model's own."""
    if not family(model).has_anisotropy:
        return math.nan
    found = _anisotropy([each for each in _couplings(table) if not each.remark], model)
    if found is None:
        if model.delta is None:
            raise ValueError("it has no column delta; give --delta, or name it with --columns")
        return model.delta
    column, delta = found
    if (missing := ~np.isfinite(delta)).any():
        line, remedy = table.lines[int(missing.argmax())], renaming(column.heading, "-")
        raise ValueError(
            f"{table.unit} {line}: '{shown(column.heading)}' gives no finite Δ; "
            f"if it is not the anisotropy, give {remedy}"
        )
    if model.delta is not None and np.any(delta != model.delta):
        notes.append(f"Δ is that of the file's '{shown(column.heading)}', not {model.delta:g}.")
    elif column.meaning and column.meaning.name == "coupling":
        notes.append("Δ is the file's Jz over its Jxy or J, or else over the model's J.")
    return checked_anisotropies(delta, model)


def _expected(model: Model, fields: list[Field]) -> dict[str, float]:
    """The model's couplings under the names that files give them; NaN for any value."""
    J, own = model.J, family(model)
    expected = dict.fromkeys(("j", *_TRANSVERSE), J) | {"jz": math.nan, "t": math.nan}
    if own.has_filling and any(each.heading == "t" for each in fields):
        expected |= {"t": J, "j": 2 * J}  # the supersymmetric point
    if not own.has_anisotropy:
        expected["jz"] = J * (own.anisotropy or 0.0)
    return expected | {"jperp": math.nan} if legs(model) > 1 else expected


def notes_on_couplings(table: TextTable, model: Model) -> Iterator[str]:
    expected = _expected(model, fields := table.facts("coupling"))
    others = [
        f"{each.heading} = {cell}"
        for each in fields
        for cell in dict.fromkeys(each.cells)
        if abs(number_in(cell) - expected.get(_symbol(each), 0.0)) > 0
    ]
    if others:
        yield f"The file states {some(others)}, unlike the model compared with."
    own, fields = family(model), _couplings(table)
    if own.has_anisotropy and _anisotropy([each for each in fields if not each.remark], model):
        return  # the rows are compared at their own Δ
    if found := _anisotropy(fields, model):
        column, delta = found
        if (differs := abs(delta - (own.anisotropy or 0.0)) > 0).any():
            remedy = "give it as --delta" if own.has_anisotropy else "compare with --model xxz"
            yield (
                f"By its '{shown(column.heading)}', the file has the anisotropy "
                f"Δ = {delta[differs][0]:g}; {remedy}."
            )
