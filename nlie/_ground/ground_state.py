"""The ground state: what the Fermi sea says about the chain, and how well it is known."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np

from nlie._ground.correlations import correlations, ferromagnet_correlations
from nlie._ground.fermi_points import CHECK_ORDER, ROUNDING, SMALLEST_GAP, SeaSolver
from nlie._ground.fermi_sea import Sea
from nlie._ground.nesting import Nesting, nesting_of
from nlie._ground.quadrature import Array, Profile
from nlie._ground.response import response, velocities
from nlie._ground.result import DressedEnergy, GroundState, GroundStateErrors

_EPSILON = sys.float_info.epsilon


def ground_state(
    mu: Iterable[float] | None = None,
    *,
    grading: Iterable[int] | None = None,
    densities: Iterable[float] | None = None,
    filling: float | None = None,
    delta: float | None = None,
) -> GroundState:
    """Solve the linear equations of the infinite chain at T = 0 (the paper's section 4.2).

    Parameters
    ----------
    mu : sequence of float, optional
        The potentials of 2 to 10 states in H = Σ P − Σ μ·n, within ±1e12.
    grading : sequence of int, optional
        1 for each bosonic state and -1 for each fermionic one. By default all are bosonic.
    densities : sequence of float, optional
        In place of `mu`: the fraction of sites in each state, each 1e-6 or more. The result has the
        potentials that hold them, of which the largest is 0.
    filling : float, optional
        The density of the bosonic states. The μ of the fermionic ones move together to meet it.
    delta : float, optional
        The anisotropy Δ of two ungraded states, with |Δ| ≤ 20. The bond term is then
        2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2, which is P at Δ = 1.

    Returns
    -------
    GroundState
        The energy per site, the densities and their response, the Fermi points, velocities and
        dressed energies, and with `delta` the correlations of neighbours. Each has an error.

    Raises
    ------
    ValueError
        If the arguments describe no chain.
    RangeError
        If a potential, a density, the filling or Δ lies outside the ranges above.
    ConvergenceError
        If the Fermi points do not settle.

    Examples
    --------
    >>> import nlie
    >>> round(nlie.ground_state([0, 0]).energy, 10)  # 1 − 2 ln 2
    -0.3862943611
    >>> state = nlie.ground_state([0, 0], delta=0.5)
    >>> round(state.energy, 10), round(state.szsz, 10), round(state.sxsx, 10)
    (-0.5, -0.125, -0.15625)
    """
    nesting, solver = nesting_of(mu, grading, densities, filling, delta)
    sea = solver.fill(nesting.gaps[: nesting.levels], graded=nesting.graded)
    values = _measure(sea, nesting, nesting.gaps)
    spread, on_boundary = _enclosure(values, sea, nesting, solver)
    _add_unresolved(spread, values, sea, nesting, solver)
    has_odd = nesting.graded and len(sea.levels) == nesting.levels
    on_boundary = on_boundary or (has_odd and nesting.neglected is not None)

    shares = nesting.shares
    matrix = shares @ values["response"] @ shares.T
    matrix_errors = np.full(matrix.shape, math.inf)
    if not on_boundary and np.isfinite(spread["response"]).all():
        matrix_errors = shares @ spread["response"] @ shares.T
    sharing = list(nesting.odd_shares) if has_odd else []
    if len(sharing) > 1:
        matrix[np.ix_(sharing, sharing)] = np.where(np.eye(len(sharing)), math.inf, -math.inf)

    energy = float(values["binding"][0]) + nesting.bond - nesting.mu[nesting.order[0]]
    szsz, sxsx = values["correlations"].tolist() or (None, None)
    szsz_error, sxsx_error = spread["correlations"].tolist() or (None, None)
    profiles = _dressed_energies(sea, nesting, nesting.gaps)
    return GroundState(
        mu=nesting.mu,
        order=nesting.order,
        energy=energy,
        densities=tuple((shares @ values["densities"]).tolist()),
        phase=len(sea.levels) + max(1, len(sharing)),
        on_boundary=on_boundary,
        fermi_points=tuple(values["fermi_points"].tolist()),
        velocities=tuple(values["velocities"].tolist()),
        dressed_energies=tuple(DressedEnergy(each, sea.kernels) for each in profiles),
        errors=GroundStateErrors(
            energy=float(spread["binding"][0]) + _EPSILON * (abs(nesting.bond) + abs(energy)),
            densities=tuple((shares @ spread["densities"] + ROUNDING / 4).tolist()),
            fermi_points=tuple(spread["fermi_points"].tolist()),
            velocities=tuple(spread["velocities"].tolist()),
            dressed_energies=tuple(spread["samples"].max(axis=1).tolist()),
            dn_dmu=tuple(map(tuple, matrix_errors.tolist())),
            szsz=szsz_error,
            sxsx=sxsx_error,
        ),
        dn_dmu=tuple(map(tuple, matrix.tolist())),
        grading=nesting.grading if delta is None else None,
        unique=len(sharing) <= 1,
        delta=nesting.delta,
        szsz=szsz,
        sxsx=sxsx,
    )


def _enclosure(
    values: dict[str, Any], sea: Sea, nesting: Nesting, solver: SeaSolver
) -> tuple[dict[str, Any], bool]:
    """The errors that two coarser solutions show, and whether they are in different phases.

    With their gaps on either side, they show the discretisation and the rounding together.
    """
    rounding = ROUNDING
    if sea.kernels.plateau and sea.levels:
        # The last digit of Q, or of the edge of the zone, is worth π·Q roundings of the gap.
        rounding *= max(1.0, min(sea.levels[0].Q, sea.kernels.zone))
    spread = {name: np.zeros_like(value) for name, value in values.items()}
    phases = set()
    for factor in (1 - rounding, 1 + rounding):
        scaled = [gap * factor for gap in nesting.gaps]
        other = solver.fill(scaled[: nesting.levels], CHECK_ORDER, graded=nesting.graded)
        phases.add((len(other.levels), other.gapped))
        for name, value in _measure(other, nesting, scaled).items():
            spread[name] = np.maximum(spread[name], _distance(value, values[name]))
    for name, value in values.items():
        spread[name] = 2 * spread[name] + ROUNDING * np.where(np.isfinite(value), abs(value), 0)
    spread["correlations"] += ROUNDING
    return spread, len(phases) > 1


def _distance(a: Array, b: Array) -> Array:
    """|a − b|, with two Fermi points at infinity counted as equal."""
    return np.abs(np.subtract(a, b, out=np.zeros(a.shape), where=a != b))


def _measure(sea: Sea, nesting: Nesting, gaps: list[float]) -> dict[str, Any]:
    """In the order of the nesting, with zeros for the empty states and levels."""
    empty = (0, len(gaps) - len(sea.levels))
    speeds = velocities(sea, gaps)
    probes = np.minimum([0.0, 0.5, 1.0, 2.0, 4.0, 1e100], sea.kernels.zone)
    return {
        # e = bond − μ₁ + ∫ a₁·ε₁⁻
        "binding": np.array([sea.binding(1, gaps).at(0.0) if sea.levels else 0.0]),
        "densities": np.pad(np.maximum(sea.densities, 0.0), empty),
        "fermi_points": np.pad(sea.fermi_points, empty),
        "velocities": np.pad(speeds, empty),
        "response": np.pad(response(sea, speeds), empty),
        "samples": np.array([each(probes) for each in _dressed_energies(sea, nesting, gaps)]),
        "correlations": _correlations(sea, nesting),
    }


def _correlations(sea: Sea, nesting: Nesting) -> Array:
    if nesting.delta is None:
        return np.empty(0)
    if nesting.graded:
        return ferromagnet_correlations(nesting.delta, nesting.mean_square_spin)
    return correlations(sea)


def _add_unresolved(
    errors: dict[str, Any], values: dict[str, Any], sea: Sea, nesting: Nesting, solver: SeaSolver
) -> None:
    """The errors that a coarser solution does not show."""
    gaps = nesting.gaps[: len(sea.levels)]
    smallest = solver.smallest_gap
    if any(sea.kernels.plateau < gap < smallest for gap in gaps):
        # The gap solved as zero moves each Fermi point in proportion to that level's own gap.
        for n, gap in enumerate(gaps):
            shift = smallest / gap if gap >= smallest else math.inf
            errors["fermi_points"][n] += shift if gap else 0.0
            errors["velocities"][n] += shift
        # The response nears that of equal μ as r/2ln(1/gap), for r states.
        errors["response"] += len(gaps) / -math.log(SMALLEST_GAP) * abs(values["response"]).max()
        if sea.gapped:  # The true gap may lie just past the plateau, where the response diverges.
            errors["response"] += math.inf
    # A slope at Q is a difference of terms up to Q times as large, whose nodes have Q roundings.
    noise = ROUNDING * max([1.0, *sea.fermi_points[sea.finite]]) ** 2
    errors["velocities"] += noise * values["velocities"]
    errors["response"] += noise * abs(values["response"]).max() * (values["response"] != 0)
    # The search for given densities stops short of them. No correlation changes twice as fast.
    miss = nesting.miss(values["densities"])
    errors["densities"] += miss
    errors["correlations"] += 2 * miss
    if nesting.neglected:
        # An even state just above the odd one fills as √gap, or as ∛gap if that is nearly empty.
        errors["densities"] += math.cbrt(nesting.neglected)
        errors["binding"] += nesting.neglected * math.cbrt(nesting.neglected)
        errors["samples"] += math.cbrt(nesting.neglected)


def _dressed_energies(sea: Sea, nesting: Nesting, gaps: list[float]) -> list[Profile]:
    occupied = len(sea.levels)
    if nesting.delta is not None and nesting.graded:
        return [Profile(gaps[0] - 2 * (1 + nesting.delta), ())]
    profiles = [sea.profile(n).combined(sea.energy_of(gaps)) for n in range(1, occupied + 1)]
    # Only the first empty level is bound by an occupied one, and none is beyond the odd state.
    for n, gap in enumerate(gaps[occupied:], start=occupied + 1):
        is_bound = n == occupied + 1 <= nesting.levels
        profiles.append(Profile(gap, sea.binding(occupied, gaps).terms if is_bound else ()))
    return profiles
