"""Other Hamiltonians and other points that the data may belong to."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from crosscheck._compare.couplings import checked_anisotropies
from crosscheck._compare.data import Data, has_energy_offset
from crosscheck._compare.names import quantity_of
from crosscheck._compare.slips.corrections import FACTORS
from crosscheck._models.chain import CONVENTIONS, Model, family, with_coupling
from crosscheck._models.named import as_model
from crosscheck._routes.request import Request

_NAMED = ("heisenberg", "spin-1/2", "spin-1", "spin-3/2", "XX", "t-J", "ladder", "SU(6)")


@dataclass(frozen=True, eq=False)
class Guess:
    text: str
    data: Data
    """As they would be without the slip."""
    searched: bool = False


def _on(text: str, data: Data, change: Callable[[Model], Model]) -> Iterator[Guess]:
    try:
        guess = Guess(text, data.on(change))
        Request(chain := guess.data.chains[0], None, data.correlation)
        if family(chain).has_anisotropy:
            checked_anisotropies(data.rows.delta, chain)
    except ValueError:  # there is no such chain, or it has no correlation length
        return
    yield guess


def _scaled_moments(model: Model, factor: float) -> Model:
    return replace(model, moments=tuple(factor * moment for moment in model.moments))


def _generators(data: Data) -> Iterator[Guess]:
    """Σ_a T^a·T^a = P/2 − 1/(2q) for the generators T^a of SU(q), which is S·S for two states."""
    J, q = data.chains[0].J, len(data.chains[0].mu)
    is_open = np.array([chain.boundary == "open" for chain in data.chains])[data.rows.chain]
    offset = J / (2 * q) * (1 - is_open / np.maximum(data.sites, 1))
    columns = {
        name: column.plus(offset) if has_energy_offset(name) else column
        for name, column in data.columns.items()
    }
    text = (
        f"the bond term is in the generators' form, J·(P/2 − 1/(2q)) with q = {q}; "
        f"give -J {J / 2:g}, and add {J / (2 * q):.6g} for each bond to the energies"
    )
    yield from _on(text, replace(data, columns=columns), lambda each: with_coupling(each, J / 2))


def _anisotropies(data: Data) -> Iterator[Guess]:
    for word, factor in ({"−1": -1.0} | FACTORS).items():
        text = "the sign of Δ is reversed" if factor < 0 else f"Δ is off by a factor {word}"
        text += f": the data are those of {word} × Δ"
        yield from _on(text, data.at(delta=factor * data.rows.delta), lambda each: each)


def _pauli_matrices(data: Data) -> Iterator[Guess]:
    """σ = 2·S doubles a moment, and makes the bond term and any product of two spins fourfold."""
    J = 4 * data.chains[0].J
    rows = [row for name in data.columns if (row := quantity_of(name))]
    if not (data.rows.h.any() or any(row.moment_power or row.per_bond for row in rows)):
        return  # then it is the same as a factor 4 in J
    text = f"the data are for Pauli matrices in place of spins (-J {J:g} --g-s 2)"
    if products := {row.name: data.columns[row.name].times(1 / 4) for row in rows if row.per_bond}:
        text += ", and products of two are 4 times those of spins"
    in_spins = replace(data, columns=data.columns | products)
    yield from _on(text, in_spins, lambda each: with_coupling(_scaled_moments(each, 2), J))


def conventions(data: Data) -> Iterator[Guess]:
    model, T, h = data.chains[0], data.rows.T, data.rows.h
    is_of_spins = family(model).as_permutation != "" and len(model.mu) == 2
    if len(model.mu) > 2 and not model.grading:
        yield from _generators(data)
    elif model.convention in CONVENTIONS and not model.grading:
        other, term = ("SS", "J·S·S") if model.convention == "P" else ("P", "J·P")
        text = f"the bond term is {term}, a factor 2 in J and an offset (--convention {other})"
        yield from _on(text, data, lambda each: replace(each, convention=other))
    if family(model).has_anisotropy and data.rows.delta.any():
        yield from _anisotropies(data)
    if is_of_spins:
        yield from _pauli_matrices(data)
    with np.errstate(all="ignore"):
        yield Guess("the column T holds β = 1/T, or the reverse", data.at(T=1 / T))
    if h.any():
        yield Guess("the sign of h is reversed", data.at(h=-h))
    for word, factor in (FACTORS | {"−1": -1.0}).items():
        J = model.J * factor
        text = f"J is off by a factor {word}: the data are those of J = {J:g}"
        if factor == 4 and is_of_spins:
            text += ", as with Pauli matrices in place of spins"
        yield from _on(text, data, lambda each, J=J: with_coupling(each, J))  # type: ignore[misc]
    if not h.any():
        return
    for word, factor in FACTORS.items():
        text = f"h is off by a factor {word}: the data are those of the field {word} × h"
        with np.errstate(over="ignore"):
            stronger = (factor * h).clip(-1e300, 1e300)
        yield Guess(text, data.at(h=stronger))
        if factor in (2, 0.5):
            text = f"the moments are off by a factor {word}, as between σ and S, or g = 2 and 1"
            yield from _on(text, data, lambda each, g=factor: _scaled_moments(each, g))  # type: ignore[misc]


def named_models(data: Data) -> Iterator[Guess]:
    for name in _NAMED:
        text = f"no model was given, and the data are those of --model {name}"

        def named(old: Model, name: str = name) -> Model:
            setting = {"sites": old.sites, "boundary": old.boundary, "densities": old.densities}
            return replace(as_model(name), **setting)  # type: ignore[arg-type]

        yield from _on(text, data, named)
