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

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlie._numerics.mesh import Real
from nlie._thermal.equations import as_complex, bare_energy_on, fermi_factors
from nlie._thermal.response import Response

Values = NDArray[Any]
"""By function and node. Where there is one for each state, an axis for the states comes first."""


def _products(ln_b: Values, w: Values) -> Values:
    """The products of v and ℓ. They are as steep as n at a Fermi edge, so each is formed there."""
    n, v, _ = fermi_factors(ln_b)
    ell = ln_b - w
    v_slope = v * (1 - 2 * n)
    return np.array(
        [v * ell, v * ell**2, v_slope, v + v_slope * ell, 2 * v * ell + v_slope * ell**2]
    )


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
        fields = as_complex(response.fields)
        screening, w, z_of_others = fields[0], fields[1] + response.limits[0], fields[2:]
        z = np.concatenate([-z_of_others.sum(axis=0)[None], z_of_others]) + response.limits[1:]
        products = _products(equations.ln_b(level.phi, level.driving), w)
        response.edges.mend(products, _products, w)
        bare_energy = bare_energy_on(equations.system, level.mesh)
        return cls._make([*response.factors, *products, z, bare_energy, bare_energy + screening])

    @classmethod
    def at_infinity(cls, response: Response) -> Factors:
        equations, w, z = response.level.equations, response.limits[0], response.limits[1:]
        products, zero = _products(equations.ln_b_limit, w), np.zeros_like(w)
        return cls._make([*equations.factors_at_infinity, *products, z, zero, zero])


@dataclass(frozen=True, eq=False)
class Integrand:
    g: Values
    by_ln_b: Values
    """∂g/∂ln b. For a first derivative of f it holds the effect through ρ as well."""
    by_fields: Values | None = None
    """|∂g/∂w| + |∂g/∂z|. A first derivative of f depends on neither."""


def integrands(at: Factors, beta: float, charges: Real, moments: Real) -> dict[str, Integrand]:
    """`charges` are those of the system, by function and state."""
    n, v, z = at.n, at.v, at.z

    def fluctuation(z: Values) -> Integrand:
        """β·v·z²."""
        return Integrand(beta * v * z**2, beta * at.slope_of_v * z**2, 2 * beta * abs(v * z))

    return {
        # S = ⟨s⟩
        "entropy": Integrand(at.s, -at.v_ell),
        # ⟨P⟩ − e₀ = ⟨n·η·V⟩, where P is the bond term
        "exchange": Integrand(n * at.bare_energy, v * at.rho),
        # n_α − (its value when all b vanish) = ⟨n·charges_α⟩
        "densities": Integrand(n * charges.T[:, :, None], v * z),
        # C = ⟨v·ℓ²⟩
        "specific_heat": Integrand(at.v_ell_squared, at.slope_of_v_ell_squared, 2 * abs(at.v_ell)),
        # χ = β·⟨v·(Σ moments_α·z_α)²⟩
        "susceptibility": fluctuation((z.T @ moments).T),
        # ∂n_α/∂μ_α = β·⟨v·z_α²⟩
        "dn_dmu": fluctuation(z),
        # ∂n_α/∂T = −β·⟨v·ℓ·z_α⟩
        "dn_dT": Integrand(
            -beta * at.v_ell * z, -beta * at.slope_of_v_ell * z, beta * (abs(at.v_ell) + abs(v * z))
        ),
    }


def cross_fluctuations(at: Factors, beta: float, weights: Values) -> Real:
    """Σ weights·g for ∂n_α/∂μ_β = β·⟨v·z_α·z_β⟩, without storing a g for each pair of states."""
    states = len(at.z)
    return beta * ((weights * at.v * at.z).reshape(states, -1) @ at.z.reshape(states, -1).T).real
