"""How well the values of `measure` are known."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from nlie._ground.fermi_points import CHECK_ORDER, ROUNDING, SeaSolver
from nlie._ground.fermi_sea import Sea
from nlie._ground.measure import measure
from nlie._ground.nesting import Nesting
from nlie._ground.quadrature import Array

Table = dict[str, Any]


def estimate_errors(
    values: Table, sea: Sea, nesting: Nesting, solver: SeaSolver
) -> tuple[Table, bool]:
    """The errors under the names of `values`, and whether rounding could change the phase."""
    errors, on_boundary = _enclosure(values, sea, nesting, solver)
    _add_rounding(errors, values, sea)
    _add_tiny_gaps(errors, values, sea, nesting, solver.smallest_gap)

    # The search for given densities stops short of them. No correlation changes twice as fast.
    miss = nesting.miss(values["densities"])
    errors["densities"] += miss
    errors["correlations"] += 2 * miss
    if nesting.neglected:
        # A bosonic state just above the fermionic one fills as √gap, or as ∛gap if that is nearly
        # empty. The dressed energies change by about the gap, and the energy by far less.
        errors["densities"] += math.cbrt(nesting.neglected)
        errors["samples"] += 2 * nesting.neglected
    return errors, on_boundary


def _enclosure(values: Table, sea: Sea, nesting: Nesting, solver: SeaSolver) -> tuple[Table, bool]:
    """Twice the distance of two coarser solutions, and whether they are in different phases.

    With their gaps on either side, they show the discretisation and the rounding together.
    """
    rounding = ROUNDING
    if sea.kernels.plateau and sea.levels:
        # The last digit of Q, or of the edge of the zone, is worth π·Q roundings of the gap.
        rounding *= max(1.0, min(sea.levels[0].Q, sea.kernels.zone))
    errors = {name: np.zeros_like(value) for name, value in values.items()}
    phases = set()
    for factor in (1 - rounding, 1 + rounding):
        scaled = [gap * factor for gap in nesting.gaps]
        other = solver.fill(scaled[: nesting.levels], CHECK_ORDER, graded=nesting.graded)
        phases.add((len(other.levels), other.gapped))
        for name, value in measure(other, nesting, scaled).items():
            errors[name] = np.maximum(errors[name], 2 * _distance(value, values[name]))
    return errors, len(phases) > 1


def _distance(a: Array, b: Array) -> Array:
    """|a − b|, with two Fermi points at infinity counted as equal."""
    return np.abs(np.subtract(a, b, out=np.zeros(a.shape), where=a != b))


def _add_rounding(errors: Table, values: Table, sea: Sea) -> None:
    """The rounding that the coarser solutions may share, as they do where the gaps are zero."""
    for name, value in values.items():
        errors[name] += ROUNDING * np.where(np.isfinite(value), abs(value), 0)
    # Densities and correlations are differences of terms of order one.
    errors["densities"] += ROUNDING / 4
    errors["correlations"] += ROUNDING
    # A slope at Q is a difference of terms up to Q times as large, whose nodes have Q roundings.
    noise = ROUNDING * max([1.0, *sea.fermi_points[sea.finite]]) ** 2
    errors["velocities"] += noise * values["velocities"]
    errors["response"] += noise * abs(values["response"]).max() * (values["response"] != 0)


def _add_tiny_gaps(
    errors: Table, values: Table, sea: Sea, nesting: Nesting, smallest: float
) -> None:
    """What is lost when a gap below the `smallest` is solved as zero."""
    gaps = nesting.gaps[: len(sea.levels)]
    if not any(sea.kernels.plateau < gap < smallest for gap in gaps):
        return
    # That gap moves each Fermi point in proportion to that level's own gap.
    for n, gap in enumerate(gaps):
        shift = smallest / gap if gap >= smallest else math.inf
        errors["fermi_points"][n] += shift if gap else 0.0
        errors["velocities"][n] += shift
    # The response nears that of equal μ as r/2ln(1/gap), for r states.
    errors["response"] += len(gaps) / -math.log(smallest) * abs(values["response"]).max()
    if sea.gapped:  # The true gap may lie just past the plateau, where the response diverges.
        errors["response"] += math.inf
