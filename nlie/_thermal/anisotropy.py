"""⟨SᶻSᶻ⟩ and ⟨SˣSˣ⟩ of neighbours in the XXZ chain, from ∂f/∂Δ = 2·⟨SᶻSᶻ⟩ + 1/2.

The kernel is not smooth in Δ at |Δ| = 1, and its slope would cost most digits near there. So the
part of ln B that is linear in δ = ln b − ln b(∞) is first solved for. With n = b/B, and the rest
r = ln B − ln B(∞) − n(∞)·δ, the equations become

    δ = −β·J·d + 𝕎 * r,
    ln Λ = ln Σ exp(βμ) − β·Δ·(2m² + 1/2) + Σ ∫ d·r dx/2π,        m = n(∞) − 1/2.

𝕎 is that of `_xxz.convolution`, and d = (1 + 𝕎·n(∞)) * V. Both consist of c(z) alone, which is
analytic in g = γ². The density ρ turns a change of the first line into its effect on the second.
With y = (n − n(∞))·ρ/J and dg/dΔ = −2/J,

    ⟨SᶻSᶻ⟩ = m² + Σ ∫ [T·r·d(d)/dg + T·y·(d𝕎/dg * r) − y·d(J·d)/dg] dx/2πJ.

Where the period changes with g, these derivatives follow the flow ξ of `_xxz.trigonometry`.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.special import expit, log1p

from nlie._numerics.mesh import Real
from nlie._thermal.equations import EPSILON, Equations, as_complex, as_parts, everywhere
from nlie._thermal.integrands import Factors, Values
from nlie._thermal.quantities import Estimate, Estimates
from nlie._thermal.response import Response
from nlie._xxz.system import XxzSystem

# Turning one spin changes 2·Σ SᶻSᶻ by 2 at most, and the Fermi sea may double what that does.
_MOST_SLOPE = 4


def _rest(delta: Values, limit: Real) -> Values:
    """r, with an error that vanishes with δ: far out it has a weight that does not fall.

    r is the same for 1/b as for b, so the one that is small at infinity is taken.
    """
    delta, limit = np.where(limit > 0, -delta, delta), -np.abs(limit)
    small = np.abs(delta) < 1
    near = log1p(expit(limit) * np.expm1(np.where(small, delta, 0)))
    ln_b = delta + limit
    large = np.where(ln_b.real > 0, ln_b, 0)
    far = large + log1p(np.exp(ln_b - 2 * large)) - np.logaddexp(0, limit)
    return np.where(small, near, far) - expit(limit) * delta


def _source(c: Callable[[Values], Values], x: Real, holes: Real) -> Values:
    """d for b and b̄, if `c` is c(z), and its derivative if `c` is a derivative of that.

    d = i·[c(x + i/2) − c(x − i/2)] ∓ i·(1 − n(∞))·[c(x ± 3i/2) − c(x ∓ i/2)].
    """
    near, far = c(x + 0.5j), c(x + 1.5j)
    shifted = 1j * (far - near.conj())
    return -2 * near.imag - holes * np.array([shifted, shifted.conj()])[: holes.shape[-2]]


def szsz_integrand(response: Response, at: Factors, system: XxzSystem) -> tuple[Values, Real, Real]:
    """The square bracket above, and bounds on its derivatives by ln b and by ρ."""
    level, equations, trig = response.level, response.level.equations, system.trig
    x, limit, edges = level.mesh.nodes, equations.ln_b_limit, response.edges
    T = everywhere(equations.T)
    r = _rest(as_complex(level.phi) - level.driving, limit)
    edges.mend(r, lambda ln_b, limit: _rest(ln_b - limit, limit), edges.limits(limit))
    n_excess = at.n - equations.factors_at_infinity[0]
    y = n_excess * at.rho / trig.coupling

    d, dd_dx, dd_dg = (_source(c, x, expit(-limit)) for c in (trig.c, trig.dc_dz, trig.dc_dg))
    along_flow = dd_dg + trig.flow(x) * dd_dx
    # T·r·d(d)/dg. Here d is a density, whose dx the flow stretches.
    of_r: Values = T * (along_flow + trig.dflow_dx(x) * d)
    # T·y·(d𝕎/dg * r), with the operator moved onto y.
    of_r += T * as_complex(system.convolution(level.mesh).slope(as_parts(y)))
    # y·d(J·d)/dg
    of_y = trig.coupling * (along_flow + trig.dln_coupling_dg * d)
    by_ln_b = np.abs(n_excess * of_r) + _MOST_SLOPE * np.abs(at.v * at.rho)
    return r * of_r - y * of_y, by_ln_b, _MOST_SLOPE * np.abs(n_excess)


def neighbour_correlations(
    equations: Equations, integral: Estimate, exchange: Estimate
) -> Estimates:
    """From the integral above, and the mean bond term less e₀."""
    system = equations.system
    assert isinstance(system, XxzSystem)
    m = equations.factors_at_infinity[0, ..., 0, 0] - 1 / 2
    szsz = Estimate(m * m + integral.value, integral.error + EPSILON)
    # The bond term is 4·⟨SˣSˣ⟩ + Δ·(2·⟨SᶻSᶻ⟩ + 1/2).
    bond, delta = system.vacuum_energy + exchange.value, system.delta
    error = exchange.error + 2 * abs(delta) * szsz.error + 8 * EPSILON * (1 + abs(delta))
    return {
        "szsz": szsz,
        "sxsx": Estimate((bond - delta * (2 * szsz.value + 1 / 2)) / 4, error / 4),
    }
