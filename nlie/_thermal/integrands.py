"""The derivatives of the free energy, each as the average of a function g over the density ρ.

η·K is symmetric, and the weight V of ln Λ is also the driving term. So ρ turns every source into
its effect on ln Λ, and second derivatives need no equation of their own. The notation is

    ⟨g⟩ = Σ η·∫ ρ·g dx/2π           summed over the functions b
    n = b/B                         the occupation
    v = n·(1 − n) = ∂n/∂ln b        its variance
    s = ln B − n·ln b               its entropy, with ∂s/∂ln b = −v·ln b
    ℓ = β·∂ln b/∂β = ln b − w       at fixed μ
    z_α = T·∂ln b/∂μ_α

with the ρ, w and z of `response`. No formula subtracts large terms, so S and C keep their relative
accuracy as T → 0.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlie._numerics.mesh import Real
from nlie._thermal.equations import Equations, as_complex, bare_energy_on, fermi_factors
from nlie._thermal.response import Response

Values = NDArray[Any]
"""By point, function and node. If there is one for each state, the states come first."""


def _products(ln_b: Values, w: Values, factors: Values | None = None) -> Values:
    """The products of v and ℓ. They are as steep as n at a Fermi edge, so each is formed there."""
    n, v, _ = fermi_factors(ln_b) if factors is None else factors
    ell = ln_b - w
    v_ell, v_slope = v * ell, v * (1 - 2 * n)
    slope_of_v_ell = v + v_slope * ell
    return np.array([v_ell, v_ell * ell, v_slope, slope_of_v_ell, v_ell + slope_of_v_ell * ell])


class Factors(NamedTuple):
    """What the formulas are made of. A slope is a derivative by ln b at fixed w."""

    n: Values
    v: Values
    s: Values
    v_ell: Values
    v_ell_squared: Values
    slope_of_v: Values
    slope_of_v_ell: Values
    slope_of_v_ell_squared: Values
    z: Values
    bare_energy: Values
    """η·V."""
    rho: Values

    @classmethod
    def at_nodes(cls, response: Response) -> Factors:
        level, equations = response.level, response.level.equations
        fields, limits = as_complex(response.fields), equations.response_limits
        screening, w, z_of_others = fields[0], fields[1] + limits[0], fields[2:]
        z = np.concatenate([-z_of_others.sum(axis=0)[None], z_of_others]) + limits[1:]
        products = _products(level.ln_b, w, response.factors)
        response.edges.mend(products, _products, w)
        bare_energy = bare_energy_on(equations.system, level.mesh)
        return cls._make([*response.factors, *products, z, bare_energy, bare_energy + screening])

    @classmethod
    def at_infinity(cls, equations: Equations) -> Factors:
        factors, limits = equations.factors_at_infinity, equations.response_limits
        w, z, zero = limits[0], limits[1:], np.zeros_like(limits[0])
        return cls._make([*factors, *_products(equations.ln_b_limit, w, factors), z, zero, zero])


def _along(moments: Real, z: Values) -> Values:
    """Σ moments_α·z_α, which is T·∂ln b/∂h."""
    return (moments @ z.reshape(len(z), -1)).reshape(z.shape[1:])


def integrands(at: Factors, beta: Real, charges: Real, moments: Real) -> dict[str, Values]:
    """The g of each quantity. `charges` are those of the system, by function and state."""
    return {
        # S = ⟨s⟩
        "entropy": at.s,
        # ⟨P⟩ − e₀ = ⟨n·η·V⟩, where P is the bond term
        "exchange": at.n * at.bare_energy,
        # n_α − (its value when all b vanish) = ⟨n·charges_α⟩
        "densities": np.array([at.n * charge for charge in charges.T[:, :, None]]),
        # C = ⟨v·ℓ²⟩
        "specific_heat": at.v_ell_squared,
        # χ = β·⟨v·(Σ moments_α·z_α)²⟩
        "susceptibility": beta * at.v * _along(moments, at.z) ** 2,
        # ∂n_α/∂μ_α = β·⟨v·z_α²⟩
        "dn_dmu": beta * at.v * at.z**2,
        # ∂n_α/∂T = −β·⟨v·ℓ·z_α⟩
        "dn_dT": -beta * at.v_ell * at.z,
    }


def sensitivities(at: Factors, beta: Real, moments: Real) -> dict[str, tuple[Real, Real]]:
    """|∂g/∂ln b| and |∂g/∂w| + |∂g/∂z|, for each of the `integrands`.

    A first derivative of f depends on neither w nor z. Its slope holds the effect through ρ too.
    """
    v, v_ell, v_slope, z = abs(at.v), abs(at.v_ell), abs(at.slope_of_v), abs(at.z)

    def first_derivative(slope: Real) -> tuple[Real, Real]:
        return slope, np.zeros_like(slope)

    def fluctuation(z: Real) -> tuple[Real, Real]:
        return beta * v_slope * z**2, 2 * beta * v * z

    return {
        "entropy": first_derivative(v_ell),
        "exchange": first_derivative(v * abs(at.rho)),
        "densities": first_derivative(v * z),
        "specific_heat": (abs(at.slope_of_v_ell_squared), 2 * v_ell),
        "susceptibility": fluctuation(abs(_along(moments, at.z))),
        "dn_dmu": fluctuation(z),
        "dn_dT": (beta * abs(at.slope_of_v_ell) * z, beta * (v_ell + v * z)),
    }


def cross_fluctuations(at: Factors, beta: Real, weights: Values) -> Real:
    """Σ weights·g for ∂n_α/∂μ_β = β·⟨v·z_α·z_β⟩, without storing a g for each pair of states."""
    left, z = (each.reshape(*each.shape[:-2], -1) for each in (weights * at.v * at.z, at.z))
    return beta * (left.swapaxes(0, -2) @ z.swapaxes(0, -2).mT).real
