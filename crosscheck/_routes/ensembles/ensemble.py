"""What is held fixed in a chain, and how the results of the search are given back to the model.

States whose population is zero are dropped. The others fall into groups, and a potential λ_g holds
the total density N_g of each. At fixed filling the groups are the electrons and the holes. At fixed
densities they are the states of one density and sign, which by symmetry have one potential; the
model's own μ and h then only add a constant to H.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from crosscheck._models.chain import Model
from crosscheck._models.quantities import QUANTITIES, THERMAL
from crosscheck._routes.failures import Refusal
from crosscheck._routes.results import Array, Results
from crosscheck._routes.unit_chain import UnitChain

# The solvers' densities have absolute errors, which leave a smaller one too few digits.
_DILUTE = 1e-6


@dataclass(frozen=True)
class Estimate:
    """The quantities at one point and their errors, by name."""

    values: dict[str, Any]
    errors: dict[str, Any]
    notes: list[str] = field(default_factory=list)

    def put(self, name: str, value: Any, error: Any) -> None:
        self.values[name], self.errors[name] = value, error

    def __getitem__(self, name: str) -> tuple[Any, Any]:
        return self.values[name], self.errors[name]


def as_results(route: str, chain: UnitChain, estimates: Sequence[Estimate]) -> Results:
    names = [name for name in QUANTITIES if name in estimates[0].values]
    values, errors = (
        {name: [getattr(each, kind)[name] for each in estimates] for name in names}
        for kind in ("values", "errors")
    )
    notes = ["; ".join(each.notes) for each in estimates]
    return chain.restored(Results.of(route, values, errors, notes=notes))


class Ensemble:
    """A model with a fixed filling or fixed densities, in the units of its `chain`."""

    def __init__(self, model: Model) -> None:
        self.chain, self.filling = UnitChain.of(model), model.filling
        signs = self.chain.grading or (1,) * len(model.mu)
        labels: list[tuple[float, Any]]
        if model.filling is None:
            labels = list(zip(model.densities or (), signs, strict=True))
        else:
            labels = [(model.filling / 2, "electron")] * 2 + [(1 - model.filling, "hole")]
        self.states = [state for state, (share, _) in enumerate(labels) if share > 0]
        self.signs = np.array(signs)[self.states]
        self.moments = np.array(model.moments)[self.states]
        kept = [labels[state] for state in self.states]
        self.members = np.array([[float(a == b) for b in dict.fromkeys(kept)] for a in kept])
        """1 where a state, by row, belongs to a group, by column."""
        shares = np.array([share for share, _ in kept])
        self.shares = shares / shares.sum()
        self.targets = self.shares @ self.members
        if self.targets.min() < _DILUTE:
            raise Refusal(
                f"a population of {self.targets.min():.3g} is too small to hold: give 0, "
                f"or at least {_DILUTE:g}"
            )

    @property
    def options(self) -> dict[str, Any]:
        """Those of the chain, for the states that are left."""
        if "grading" not in self.chain.options:
            return self.chain.options
        return {"grading": tuple(self.signs.tolist()) if self.signs.min() < 0 else None}

    def felt(self, h: float) -> float:
        """The field that the search must apply: none, once every population is fixed."""
        return 0.0 if self.filling is None else h

    def own_potentials(self, h: float) -> Array:
        return np.array(self.chain.mu)[self.states] + h * self.moments

    def base_potentials(self, h: float) -> Array:
        """What the λ are added to in the search."""
        return np.zeros(self.signs.size) if self.filling is None else self.own_potentials(h)

    def single_state(self, h: float) -> Estimate:
        """With one state left, every site is in it."""
        own = self.chain.family
        energy = own.equal_neighbours[self.states[0]] - self.base_potentials(h)[0]
        values: dict[str, Any] = dict.fromkeys(THERMAL, 0.0)
        values |= own.uncorrelated(self._of_all_states(np.ones(1), 0.0))
        values |= {"free_energy": energy, "energy": energy, "magnetisation": self.moments[0]}
        values |= {"densities": np.ones(1), "potentials": np.zeros(1), "compressibility": 0.0}
        return Estimate(values, {name: 0 * value for name, value in values.items()})

    def reported(self, found: Estimate, h: float) -> Estimate:
        """From the result of the search, whose `potentials` are the λ, to that for the model."""
        result = Estimate(dict(found.values), dict(found.errors), list(found.notes))
        if self.filling is None:
            self._add_own_terms(result, h)
        else:
            self._name_the_chemical_potential(result)
        result.put("densities", *(self._of_all_states(each, 0.0) for each in result["densities"]))
        return result

    def _of_all_states(self, values: Array, dropped: float) -> Array:
        every = np.full(len(self.chain.mu), dropped)
        every[self.states] = values
        return every

    def _add_own_terms(self, result: Estimate, h: float) -> None:
        del result.values["compressibility"]
        own, rounding = self.own_potentials(h), 4 * sys.float_info.epsilon
        size = max(abs(own).max(), abs(h * self.moments).max())  # μ and h·m may cancel
        for name in ("free_energy", "energy"):
            value, error = result[name]
            result.put(name, value - own @ self.shares, error + rounding * size)
        result.put("magnetisation", self.moments @ self.shares, rounding * abs(self.moments).max())
        result.put("susceptibility", 0.0, 0.0)
        result.put("densities", self.shares, 0 * self.shares)
        held, errors = (self.members @ each for each in result["potentials"])
        largest = np.argmax(held - own)
        errors = errors + errors[largest] + rounding * (abs(held).max() + size)
        result.put(
            "potentials",
            self._of_all_states(held - own - (held - own)[largest], -np.inf),
            self._of_all_states(errors, 0.0),
        )
        if len(self.states) < len(self.chain.mu):
            result.notes.append("the potential of an empty state is -inf")

    def _name_the_chemical_potential(self, result: Estimate) -> None:
        held, errors = result.values.pop("potentials"), result.errors["potentials"]
        if held.size == 2:
            result.put("chemical_potential", held[0] - held[1], errors.sum())
        else:
            result.put("chemical_potential", np.inf if self.filling else -np.inf, 0.0)
            result.notes.append("the chemical potential of a full or empty band is infinite")
