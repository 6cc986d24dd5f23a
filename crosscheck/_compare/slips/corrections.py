"""What one column may hold in place of its quantity."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from crosscheck._compare.data import Data
from crosscheck._compare.names import quantity_of
from crosscheck._compare.reference import Expected, Reference
from crosscheck._compare.rule import Judgement

FACTORS = {"2": 2.0, "4": 4.0, "1/2": 0.5, "1/4": 0.25}


class Correction(NamedTuple):
    text: str
    expected: Expected
    searched: bool = False


def _mapped(exact: Expected, factor: Any = 1.0, offset: Any = 0.0) -> Expected:
    values, errors, finite_size = exact
    return Expected(factor * values + offset, abs(factor) * errors, abs(factor) * finite_size)


def _offsets(plain: Judgement, J: float) -> Iterator[float]:
    deviation, allowed = plain.deviation[plain.given], plain.allowed[plain.given]
    offset = float(np.sum(deviation / allowed**2) / np.sum(1 / allowed**2))
    # Conventions differ by multiples of J/4. Any other offset says nothing of a single value.
    quarters = float(np.round(4 * offset / J)) * J / 4
    return filter(None, (quarters, offset) if deviation.size > 1 else (quarters,))


def corrections(data: Data, name: str, plain: Judgement, found: Reference) -> Iterator[Correction]:
    exact, T, h, model = found[name], data.rows.T, data.rows.h, data.chains[0]
    states, row = len(model.mu), quantity_of(name)
    assert row is not None
    if row.moment_power or row.per_bond or name == "correlation_length":
        for text, factor in FACTORS.items():
            yield Correction(f"{name} is off by a factor {text}", _mapped(exact, factor))
    if name == "magnetisation":
        text = "magnetisation has the wrong sign, as if the sign of h were reversed"
        yield Correction(text, _mapped(exact, -1.0))
    if row.transverse:
        text = f"{name} has the wrong sign, as if every other spin were turned about z"
        yield Correction(text, _mapped(exact, -1.0))
    if name == "susceptibility":
        yield Correction("susceptibility lacks the factor 1/T", _mapped(exact, T))
        if (sites := data.sites).all() and T.all():
            M, beta_L = found["magnetisation"], sites / T
            errors = (
                ours + beta_L * its * (2 * abs(M.values) + its)
                for ours, its in zip(exact[1:], M[1:], strict=True)
            )
            text = "susceptibility is β⟨M²⟩/L, from which β⟨M⟩²/L was not subtracted"
            yield Correction(text, Expected(exact.values + beta_L * M.values**2, *errors))
    if name == "entropy":
        text = f"entropy lacks ln {states}, its value at infinite temperature"
        yield Correction(text, _mapped(exact, offset=-math.log(states)))
    if name == "free_energy":
        text = f"free_energy lacks −T·ln {states}, as if Z were 1 at infinite temperature"
        yield Correction(text, _mapped(exact, offset=T * math.log(states)))
    if name == "energy" and h.any():
        M = found["magnetisation"]
        errors = (ours + abs(h) * its for ours, its in zip(exact[1:], M[1:], strict=True))
        text = "energy lacks the field term −h·M"
        yield Correction(text, Expected(exact.values + h * M.values, *errors))
    if row.has_energy_offset:
        text = f"the sign of the {name.replace('_', ' ')} is reversed"
        yield Correction(text, _mapped(exact, -1.0))
        for offset in _offsets(plain, abs(model.J)):
            text = f"{name} has a constant offset of {offset:+.6g}"
            yield Correction(text, _mapped(exact, offset=offset), searched=True)
