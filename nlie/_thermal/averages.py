"""Derivatives of the free energy, as averages over the density ρ of `response`.

η·K is symmetric, and the weight V of ln Λ is also the driving term. So ρ turns every source into
its effect on ln Λ, and second derivatives need no equation of their own. With
⟨g⟩ = Σ η·∫ ρ·g dx/2π, v = n(1 − n), and ℓ = ln b − w for β·∂ln b/∂β:

    S = ⟨s⟩            n_α = vacuum + ⟨n·charges_α⟩        ⟨P⟩ = e₀ + ⟨n·η·V⟩
    C = ⟨v·ℓ²⟩         ∂n_α/∂μ_β = β·⟨v·z_α·z_β⟩           ∂n_α/∂T = −β·⟨v·ℓ·z_α⟩

None of these subtracts large terms, so S and C keep their relative accuracy as T → 0.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlie._numerics.mesh import Real
from nlie._thermal.anisotropy import szsz_terms
from nlie._thermal.equations import EPSILON, as_complex, bare_energy_on, fermi_factors
from nlie._thermal.level import Level
from nlie._thermal.response import Response
from nlie._xxz.system import XxzSystem

# An error of the iteration is its defect times the inverse Jacobian, whose norm is near 4.
_AMPLIFICATION = 4
_FIRST_DERIVATIVES = ("entropy", "exchange", "densities")
_ROUNDINGS = 8  # Operations behind each term.


class _Integrand(NamedTuple):
    """The g of some averages, along a first axis."""

    values: NDArray[Any]
    limit: Real
    by_ln_b: NDArray[Any]
    """Its derivative by ln b. For a first derivative of f, with the effect through ρ as well."""
    by_fields: NDArray[Any]
    """The size of its derivatives by w and z."""


@dataclass(frozen=True, eq=False)
class Averages:
    level: Level
    rows: dict[str, slice]
    terms: Real
    """Of the quadrature, by row, function and node."""
    errors: Real
    """Of each row, from the iterations and from rounding."""
    by_ln_b: Real
    """How much each row moves with ln b, by function and panel."""
    dn_dmu: Real
    """The whole matrix. The rows of that name are its diagonal."""


def _thermal_factors(ln_b: NDArray[Any], w: NDArray[Any]) -> NDArray[Any]:
    """v·ℓ and v·ℓ², and the derivatives by ln b of v, v·ℓ and v·ℓ²."""
    n, v, _ = fermi_factors(ln_b)
    slope = ln_b - w
    dv, first = v * (1 - 2 * n), v * slope
    return np.array([first, first * slope, dv, v + dv * slope, 2 * first + dv * slope**2])


def _integrands(
    response: Response, w: NDArray[Any], z: NDArray[Any], moments: Real
) -> Iterator[tuple[str, _Integrand]]:
    level, equations = response.level, response.level.equations
    beta, charges = 1 / equations.T, equations.system.charges.T[:, :, None]
    V, (n, v, s) = bare_energy_on(equations.system, level.mesh), response.factors
    thermal = _thermal_factors(equations.ln_b(level.phi, level.driving), w)
    vl, vll, dv, dvl, dvll = response.edges.mend(thermal, _thermal_factors, w)
    # A trailing 8 marks the limit at infinity.
    (n8, v8, s8), z8 = equations.factors_at_infinity, response.limits[1:]
    vl8, vll8, *_ = _thermal_factors(equations.ln_b_limit, response.limits[0])

    def fluctuation(z: NDArray[Any], z8: Real) -> _Integrand:
        return _Integrand(beta * v * z**2, beta * v8 * z8**2, beta * dv * z**2, 2 * beta * v * z)

    def single(*parts: NDArray[Any]) -> _Integrand:
        return _Integrand(*(part[None] for part in parts))

    yield "entropy", single(s, s8, vl, 0 * v)
    yield "specific_heat", single(vll, vll8, dvll, 2 * vl)
    yield "susceptibility", single(*fluctuation(*((y.T @ moments).T for y in (z, z8))))
    yield "exchange", single(n * V, 0 * n8, v * (V + as_complex(response.fields[0])), 0 * v)
    yield "densities", _Integrand(n * charges, n8 * charges, v * z, 0 * v[None])
    yield "dn_dmu", fluctuation(z, z8)
    by_fields = beta * (abs(vl) + abs(v * z))
    yield "dn_dT", _Integrand(-beta * vl * z, -beta * vl8 * z8, beta * dvl * z, by_fields)


def averages(response: Response, moments: Real, with_errors: bool) -> Averages:
    """`moments` are of order one. A level that only measures the next needs no errors."""
    level, equations = response.level, response.level.equations
    system, (n, v, _) = equations.system, response.factors
    n8, v8, _ = equations.factors_at_infinity
    fields = as_complex(response.fields)
    w = fields[1] + response.limits[0]
    z = np.concatenate([-fields[2:].sum(axis=0)[None], fields[2:]]) + response.limits[1:]
    weights = system.signs * level.mesh.weights / np.pi
    screening, rho = weights * fields[0], weights * (fields[0] + bare_energy_on(system, level.mesh))

    # With ĝ = induced @ g(∞), the equation for ρ at k = 0 makes the added terms cancel in
    #     ⟨g⟩ = Σ η·∫ [ρ·(g + n·ĝ) − (ρ − η·V)·(g + n·ĝ)(∞)] dx/2π.
    # This integrand falls as 1/x⁴, so the rounding of ρ at the farthest nodes has no weight.
    inverse = equations.screening_at_infinity
    induced = -inverse @ system.kernel_at_zero
    weight_of_hat = (rho * n - screening * n8).real.sum(axis=1)
    # ĝ is the same on every mesh, so no comparison of two shows its rounding.
    of_hat = EPSILON * np.abs(weight_of_hat) @ np.abs(inverse) @ np.abs(system.kernel_at_zero)

    # The errors that the iterations left in ln b, in w and z, and in ρ.
    # ln b is also a sum of terms that may be far larger than φ, as at a saturation field.
    of_ln_b = level.uncertainty + 4 * EPSILON * (abs(equations.ln_b_limit) + abs(level.driving))
    size = np.abs(rho)
    of_fields = 2 * _AMPLIFICATION * (float(np.abs(response.defects[1:]).max()) + EPSILON)
    of_rho = _AMPLIFICATION * np.abs(as_complex(response.defects[0]) * weights)
    # That of ln b also changes n, and so ρ, w and z by this fraction.
    indirect = 2 * _AMPLIFICATION * float(np.abs(v * of_ln_b).max())

    def total(weights: Real, values: NDArray[Any]) -> Real:
        return np.abs(values).reshape(len(values), -1) @ weights.ravel()

    rows, terms, errors, by_ln_b = {}, [], list[float](), list[Real]()
    for name, g in _integrands(response, w, z, moments):
        hat = induced @ g.limit
        whole, limit = g.values + n * hat, g.limit + n8 * hat
        terms.append((rho * whole - screening * limit).real)
        start = sum(map(len, terms[:-1]))
        rows[name] = slice(start, start + len(whole))
        if not with_errors:
            continue
        by_ln_b.extend(level.mesh.by_panel(size * np.abs(g.by_ln_b)).sum(axis=-1))
        error = total(of_ln_b * size, g.by_ln_b) + of_fields * total(size, g.by_fields)
        error += total(of_rho, whole - limit) + _ROUNDINGS * EPSILON * total(size, whole)
        error += total(of_hat, np.abs(g.limit) + n8 * np.abs(hat))
        if name not in _FIRST_DERIVATIVES:
            error += total(of_ln_b * size, v * hat) + indirect * total(size, g.values)
        errors.extend(error)

    if isinstance(system, XxzSystem):
        start = sum(map(len, terms))
        rows["szsz"] = slice(start, start + 1)
        a, b, c = szsz_terms(response, system)
        terms.append(a[None])
        errors.append(float((b * of_ln_b).sum() + (c * (of_rho + 8 * EPSILON * size)).sum()))
        by_ln_b.append(level.mesh.by_panel(b).sum(axis=-1))

    q, z8 = len(z), response.limits[1:, :, 0]
    limits = (v8.T * z8[:, None] * z8).reshape(q * q, -1)
    rest = limits @ (weight_of_hat @ induced - screening.real.sum(axis=1))
    matrix = ((rho * v * z).reshape(q, -1) @ z.reshape(q, -1).T).real + rest.reshape(q, q)
    budget = np.array(errors), np.array(by_ln_b)
    return Averages(level, rows, np.concatenate(terms), *budget, matrix / equations.T)
