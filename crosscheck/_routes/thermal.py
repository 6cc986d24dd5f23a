"""The infinite chain at given potentials: by either solver, and in closed form at T = ∞."""

from __future__ import annotations

import sys
from importlib import import_module

import numpy as np

from crosscheck._models.chain import Model
from crosscheck._routes.results import Context, Points, Results
from crosscheck._routes.unit_chain import UnitChain


def by_solver(model: Model, points: Points, context: Context) -> Results:
    chain, solver = UnitChain.of(model), str(context.solver)
    unit = chain.points(points)
    found = import_module(solver).thermodynamics(
        unit.T, unit.h, chain.moments, chain.mu, **chain.options
    )
    values, errors = (
        {name: getattr(each, name) for name in chain.quantities} for each in (found, found.errors)
    )
    return chain.restored(Results.of(solver, values, errors))


def _hot_densities(model: Model) -> np.ndarray:
    if model.filling is not None:
        return np.array([model.filling / 2, model.filling / 2, 1 - model.filling])
    return np.array(model.densities or [1 / len(model.mu)] * len(model.mu))


def at_infinite_temperature(model: Model, points: Points, context: Context) -> Results:
    """The sites are independent, so S = −Σ n_α ln n_α, and a bond has the energy Σ ε_α n_α².

    Here ε_α is the bond term for two sites in the state α. The potential that holds n_α is
    T·ln n_α + ∂e/∂n_α, up to a constant.
    """
    chain, n, count = UnitChain.of(model), _hot_densities(model), len(points)
    bonds, present = np.array(chain.family.equal_neighbours), n[n > 0]
    mu = chain.potentials(points)
    energy, entropy = np.sum(bonds * n**2) - mu @ n, -present @ np.log(present) + 0.0
    values = {
        "free_energy": np.full(count, -np.inf) if present.size > 1 else energy,
        "energy": energy,
        "entropy": np.full(count, entropy),
        "specific_heat": np.zeros(count),
        "magnetisation": np.full(count, n @ chain.moments),
        "susceptibility": np.zeros(count),
        "densities": np.tile(n, (count, 1)),
    }
    values |= {name: np.full(count, x) for name, x in chain.family.uncorrelated(n).items()}
    slopes = 2 * bonds * n - mu
    if model.filling is not None:
        excess = n[0] - n[2]
        balanced = slopes[:, :2].mean(axis=1) - slopes[:, 2]
        at_balance = abs(excess) < sys.float_info.epsilon
        values["chemical_potential"] = balanced if at_balance else np.full(count, excess * np.inf)
        values["compressibility"] = np.zeros(count)
    if model.densities:
        found = np.where(n == n.max(), slopes, -np.inf)
        values["potentials"] = found - found.max(axis=1, keepdims=True)
    # Sums of q terms, each rounded a few times.
    rounding = 4 * n.size * sys.float_info.epsilon
    largest = max(2, 2 * abs(bonds).max(), abs(mu).max(), *map(abs, chain.moments + chain.mu))
    errors = dict.fromkeys(values, rounding * largest)
    infinite = [name for name, value in values.items() if np.isinf(value).any()]
    note = f"T is infinite{''.join(f', and so is {name}' for name in infinite)}"
    return chain.restored(Results.of("hot", values, errors, notes=note))
