"""The figure of `qtm fields`: which diagram a model gets, and the data for it."""

from __future__ import annotations

from itertools import compress, pairwise

import numpy as np
from matplotlib.figure import Figure

import nlie
from crosscheck._core.style import new_figure, with_scripts
from crosscheck._diagrams.phase_boundaries import phase_boundaries, xxz_boundaries
from crosscheck._diagrams.phase_diagram import (
    draw_densities,
    draw_phase_diagram,
    draw_xxz_diagram,
    mark_coupling,
)
from crosscheck._models.chain import Model
from crosscheck._models.named import lande_factors
from crosscheck._routes.results import Progress
from crosscheck._routes.unit_chain import UnitChain

# Beyond this g_τ/g_S the lower phases are too thin to see.
_WIDEST_RATIO = 10


def fields_figure(model: Model, result: nlie.CriticalFields, progress: Progress) -> Figure:
    """The spin-orbital or XXZ phase diagram if the model lies in one, or else its densities."""
    figure = new_figure(width=5.4, height=3.9)
    axes = figure.subplots()
    couplings = lande_factors(model)
    if couplings and couplings[0] and couplings[1] <= _WIDEST_RATIO * couplings[0]:
        g_s, g_tau = couplings
        draw_phase_diagram(axes, phase_boundaries(max(3, 1.1 * g_tau / g_s), progress))
        mark_coupling(axes, g_tau / g_s, [g_s * h for h in result.fields])
        if g_s != 1:
            axes.set(xlabel=r"$|g_\tau / g_S|$", ylabel=r"$|g_S|\,h$")
        axes.legend(ncols=2, loc="upper right")
        axes.set_title("Ground state of the spin-orbital model" + (", $g_S = 1$" * (g_s == 1)))
    elif result.delta is not None and not np.ptp(model.mu) and np.ptp(model.moments) == 1:
        edge = 1.1 * result.delta
        draw_xxz_diagram(axes, xxz_boundaries(min(-2, edge), max(4, edge)))
        mark_coupling(axes, result.delta, list(result.fields))
        axes.legend(loc="upper left")
        axes.set_title("Ground state of the XXZ chain")
    else:
        fields = [h for h in result.fields if np.isfinite(h)]
        gaps = list(compress(result.fields, result.closes_gap))
        draw_densities(axes, *_densities(model, fields, progress), fields, gaps)
        axes.set_title(f"Ground state of the {model.name} model")
    figure.supxlabel(with_scripts(model.hamiltonian.replace(", with ", "\n")), fontsize=7)
    return figure


def _densities(
    model: Model, fields: list[float], progress: Progress
) -> tuple[list[float], list[tuple[float, ...]]]:
    edges = np.unique([0, *fields, 1.15 * max(fields, default=0) or 1])
    grid = [0.0]
    for low, high in pairwise(edges):
        # The densities start as square roots at each field, so the points crowd there. A narrow
        # phase gets few: it has many states as a rule, and costs the most.
        count = int(np.clip(80 * (high - low) / edges[-1], 6, 32))
        t = (1 - np.cos(np.pi * np.arange(1, count + 1) / count)) / 2
        grid += (low + (high - low) * t).tolist()
    chain, densities = UnitChain.of(model), []
    for h in grid:
        mu = np.add(chain.mu, np.multiply(h / chain.K, chain.moments))
        # States this far below the highest are empty wherever they lie.
        mu = np.maximum(mu - mu.max(), -100)
        densities.append(nlie.ground_state(mu.tolist(), **chain.options).densities)
        progress(len(densities), len(grid))
    return grid, densities
