"""The ground state: from the arguments to the Fermi sea, and from that to the result."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable

import numpy as np

from nlie._ground.errors import estimate_errors
from nlie._ground.measure import dressed_energies, measure
from nlie._ground.nesting import nesting_of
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
    values = measure(sea, nesting, nesting.gaps)
    spread, on_boundary = estimate_errors(values, sea, nesting, solver)
    has_fermionic = nesting.graded and len(sea.levels) == nesting.levels
    on_boundary = on_boundary or (has_fermionic and nesting.neglected is not None)

    shares = nesting.shares
    matrix = shares @ values["response"] @ shares.T
    matrix_errors = np.full(matrix.shape, math.inf)
    if not on_boundary and np.isfinite(spread["response"]).all():
        matrix_errors = shares @ spread["response"] @ shares.T
    sharing = list(nesting.fermionic_shares) if has_fermionic else []
    if len(sharing) > 1:
        matrix[np.ix_(sharing, sharing)] = np.where(np.eye(len(sharing)), math.inf, -math.inf)

    energy = float(values["binding"][0]) + nesting.bond - nesting.mu[nesting.order[0]]
    szsz, sxsx = values["correlations"].tolist() or (None, None)
    szsz_error, sxsx_error = spread["correlations"].tolist() or (None, None)
    profiles = dressed_energies(sea, nesting, nesting.gaps)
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
            densities=tuple((shares @ spread["densities"]).tolist()),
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
