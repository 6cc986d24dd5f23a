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

_TRANSVERSE = ("jxy", "jxx", "jx", "jy", "jperp")
_SAME = 1e-4  # Relative. A quotient of two printed couplings is no more exact than their digits.


def _symbol(each: Field) -> str:
    return re.sub(r"[\W_]", "", each.heading.lower())


def _numbers(each: Field) -> Array:
    numbers = {cell: number_in(cell) for cell in set(each.cells)}
    return np.array([numbers[cell] for cell in each.cells])


def _from_couplings(fields: list[Field], model: Model) -> tuple[Field, Array] | None:
    """Δ = Jz/Jxy of each row, and the column that gives it away."""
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


def _stated_anisotropies(table: TextTable, model: Model) -> list[tuple[Field, Array]]:
    """Each column that gives Δ by name or through the couplings, and its Δ for each row."""
    named = [(each, _numbers(each)) for each in table.facts("anisotropy")]
    derived = _from_couplings(table.facts("coupling"), model)
    # Beside a named Δ, J and Jxy may well both be the transverse coupling.
    return [*named, derived] if derived and (not named or _symbol(derived[0]) == "jz") else named


def checked_anisotropies(delta: Array, model: Model) -> Array:
    for extreme in (delta.min(), delta.max()) if delta.size else ():
        replace(model, delta=float(extreme))  # raises if the model has no such Δ
    return delta + 0.0


def _other_anisotropy(table: TextTable, model: Model, remedy: str) -> Iterator[str]:
    for column, delta in _stated_anisotropies(table, model):
        if (differs := abs(delta - (family(model).anisotropy or 0.0)) > 0).any():
            yield (
                f"By its '{shown(column.heading)}', the file has the anisotropy "
                f"Δ = {delta[differs][0]:g}; {remedy}."
            )


def anisotropies(table: TextTable, model: Model, notes: list[str]) -> Array | float:
    """Of each row, if the model takes one. Like T, it comes from the file or from the user."""
    if not family(model).has_anisotropy:
        notes.extend(_other_anisotropy(table, model, "compare with --model xxz"))
        return math.nan
    columns = replace(table, stated=[each for each in table.stated if not each.remark])
    if not (found := _stated_anisotropies(columns, model)):
        if model.delta is None:
            raise ValueError("it has no column delta; give --delta, or name it with --columns")
        notes.extend(_other_anisotropy(table, model, "give it as --delta"))
        return model.delta
    column, delta = found[0]
    name, skip = f"'{shown(column.heading)}'", renaming(column.heading, "-")
    if (missing := ~np.isfinite(delta)).any():
        where = f"{table.unit} {table.lines[int(missing.argmax())]}"
        raise ValueError(f"{where}: {name} gives no finite Δ; if it is not Δ, give {skip}")
    for rival, values in found[1:]:
        if not np.allclose(values, delta, rtol=_SAME, atol=0):
            raise ValueError(
                f"{name} and '{shown(rival.heading)}' give different Δ; "
                f"give {skip}, or else {renaming(rival.heading, '-')}"
            )
    if model.delta is not None and not np.allclose(delta, model.delta, rtol=_SAME, atol=0):
        raise ValueError(
            f"{name} gives another Δ than --delta {model.delta:g}; "
            f"leave that option out, or give {skip}"
        )
    if column.meaning and column.meaning.name == "coupling":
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
