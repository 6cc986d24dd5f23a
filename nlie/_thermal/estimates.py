"""The thermodynamic quantities and their errors, from the averages on two levels."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from nlie._numerics.mesh import Real
from nlie._thermal.anisotropy import neighbour_correlations
from nlie._thermal.averages import Averages
from nlie._thermal.eigenvalue import eigenvalue
from nlie._thermal.equations import EPSILON, Equations
from nlie._thermal.level import distance, edge_shifts, not_converged
from nlie._thermal.quantities import ALL_QUANTITIES, Estimate, Estimates
from nlie._thermal.rare_states import free_energy, potential_energy


class States(NamedTuple):
    """In the order of their nesting."""

    order: list[int]
    """Their places in the caller's order."""
    moments: Real
    moment_span: float
    diagonal: Real
    """The bond term between two sites in the same state."""


def from_two_levels(states: States, top: Any, coarse: Averages, fine: Averages) -> Estimates:
    """With the states in the caller's order, and any points last. `top` is the highest μ."""
    equations = fine.level.equations
    T, system, mu = equations.T, equations.system, np.transpose(equations.mu)
    values = fine.terms.sum(axis=(-2, -1))
    errors = distance(coarse.level, coarse.terms, fine.level, fine.terms) + fine.errors
    if system.has_sharp:
        errors += np.tensordot(fine.by_ln_b, edge_shifts(coarse.level, fine.level))
    errors += EPSILON * np.minimum(1.0, T)  # For peaks too low for the mesh to follow.
    mean = {name: Estimate(values[rows], errors[rows]) for name, rows in fine.rows.items()}
    first_row = {name: Estimate(value[0], error[0]) for name, (value, error) in mean.items()}
    S, chi, exchange = (first_row[name] for name in ("entropy", "susceptibility", "exchange"))
    n = (system.vacuum_densities + mean["densities"].value.T).T
    n_error = mean["densities"].error + EPSILON

    found = eigenvalue(coarse.level, fine.level)
    f = free_energy(T, mu, states.diagonal, Estimate(-T * found.ln_lambda, T * found.error))
    # f + T·S loses digits when hot, and the direct sum when a state lies far below the rest.
    potential = potential_energy(T, mu, states.diagonal, Estimate(n, n_error))
    direct = Estimate(
        system.vacuum_energy + exchange.value + potential.value,
        exchange.error + potential.error + 8 * EPSILON * max(1.0, abs(states.diagonal[0])),
    )
    e = direct.or_better(Estimate(f.value + T * S.value, f.error + T * S.error))
    # An entry off the diagonal is an average of z_α·z_β, which those of the squares bound.
    matrix, diagonal = fine.dn_dmu.T, mean["dn_dmu"].error
    matrix_error = (diagonal[:, None] + diagonal) / 2 + np.abs(matrix - coarse.dn_dmu.T)
    largest = np.sqrt(np.abs(mean["dn_dmu"].value) + diagonal)  # By Cauchy and Schwarz.
    matrix_error = np.minimum(matrix_error, np.abs(matrix) + largest[:, None] * largest)
    spread, back = states.moments - states.moments[0], np.argsort(states.order)
    pairs = np.ix_(back, back)
    estimates = {
        "free_energy": (f.value - top, f.error),
        "energy": (e.value - top, e.error),
        "entropy": S,
        "specific_heat": first_row["specific_heat"],
        "magnetisation": (states.moments[0] + spread @ n, np.abs(spread) @ n_error),
        "susceptibility": (chi.value * states.moment_span**2, chi.error * states.moment_span**2),
        "densities": (n[back], n_error[back]),
        "dn_dmu": (matrix[pairs], matrix_error[pairs]),
        "dn_dT": (mean["dn_dT"].value[back], mean["dn_dT"].error[back]),
    }
    if "szsz" in mean:
        estimates |= neighbour_correlations(equations, first_row["szsz"], exchange)
    return {
        name: Estimate(value, error + 2 * EPSILON * abs(value))
        for name, (value, error) in estimates.items()
    }


def within_bounds(equations: Equations, estimates: Estimates) -> Estimates:
    """Clipping a value within its error only removes error. Beyond it, the value is wrong."""
    clipped = {}
    for name, (value, error) in estimates.items():
        bounded = np.clip(value, *ALL_QUANTITIES[name].bounds)
        if not np.all(np.abs(bounded - value) <= error):
            cause = f"give {name} = {value}, which is impossible by more than its error {error}"
            raise not_converged(equations, cause, "this is a fault of the solver")
        clipped[name] = Estimate(bounded, error)
    return clipped
