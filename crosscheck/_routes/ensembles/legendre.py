"""From the quantities at given potentials λ to those at fixed populations N.

The λ of the fullest group is held. With H = ∂N/∂λ, and the step Δλ = H⁻¹·(N − N(λ)) that remains:

    f_N = f + λ·N                        C_N = C − T·(∂N/∂T)·H⁻¹·(∂N/∂T)
    S_N = S + (∂N/∂T)·Δλ                 χ_N = χ − (∂N/∂h)·H⁻¹·(∂N/∂h)
    M_N = M + (∂N/∂h)·Δλ                 e_N = f_N + T·S_N

The first column is right to first order in Δλ. The second is not corrected, and its error includes
what it can change over that step.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from crosscheck._models.quantities import QUANTITIES
from crosscheck._routes.ensembles.ensemble import Ensemble, Estimate
from crosscheck._routes.failures import NoConvergence
from crosscheck._routes.results import Array

STEEPNESS = 4.0
"""Over a change Δλ, a second derivative of f changes by at most this × Δλ/scale of itself. For a
dilute gas, whose scale is T, the factor is 1."""


class Transform:
    """`state` has the quantities at λ = `potentials`, with `dn_dmu` and `dn_dT`.

    `scale` is the least change of λ over which the response varies, as far as the caller knows.
    """

    def __init__(
        self, ensemble: Ensemble, state: Estimate, potentials: Array, scale: float
    ) -> None:
        self._ensemble, self._state, self._potentials = ensemble, state, potentials
        self.free = np.arange(potentials.size) != ensemble.targets.argmax()
        self._members = members = ensemble.members[:, self.free]
        self.populations, self.population_errors = (
            each @ ensemble.members for each in state["densities"]
        )
        self.hessian, self._hessian_error = (members.T @ each @ members for each in state["dn_dmu"])
        # At T = 0 the states of a ferromagnet keep one potential, and H is singular.
        self._inverse = np.linalg.pinv(self.hessian, 1e-13, hermitian=True)
        # A warm ferromagnet saturates within far less than T.
        self.scale = 1 / np.max(
            np.diag(self.hessian) / ensemble.targets[self.free], initial=1 / scale
        )
        self.dN_dT, self._dN_dT_error = (each @ members for each in state["dn_dT"])
        matrix, errors = state["dn_dmu"]
        self.dN_dh = ensemble.moments @ matrix @ members
        self._dN_dh_error = abs(ensemble.moments) @ errors @ members

    def step_for(self, change: Array) -> Array:
        """The Δλ that changes the populations of the free groups by `change`."""
        step = np.zeros(self.free.shape)
        step[self.free] = self._inverse @ change
        return step

    @property
    def residual(self) -> Array:
        return (self._ensemble.targets - self.populations)[self.free]

    def at_fixed_populations(self, T: float) -> Estimate:
        state, held, free = self._state, self._potentials, self.free
        step = self._inverse @ self.residual
        # δ(Δλ) = |H⁻¹|·(δN + δH·|Δλ|)
        step_error = abs(self._inverse) @ (
            self.population_errors[free] + self._hessian_error @ abs(step)
        )
        distance = abs(step) + step_error  # to the true λ, at most
        # Over that distance, a second derivative of f changes by this fraction of itself,
        response_change = STEEPNESS * distance.sum() / self.scale
        # and f + λ·N, which is largest at the true λ, by less than Δλ·H·Δλ.
        second_order = distance @ abs(self.hessian) @ distance
        result = Estimate({}, {}, state.notes)

        def corrected(name: str, slope: Array, slope_error: Array, variance: Any) -> None:
            """X + (∂X/∂λ)·Δλ. By Cauchy and Schwarz, |∂X/∂λ| is at most √(H·variance)."""
            value, error = state[name]
            error = error + abs(slope) @ step_error + slope_error @ distance
            error += response_change * np.sqrt(second_order * abs(variance))
            result.put(name, value + slope @ step, error)

        def reduced(name: str, factor: float, slope: Array, slope_error: Array) -> None:
            """X − factor·slope·H⁻¹·slope."""
            value, error = state[name]
            shift = self._inverse @ slope
            error = error + factor * abs(shift) @ (
                2 * slope_error + self._hessian_error @ abs(shift)
            )
            value = value - factor * slope @ shift
            error += response_change * (abs(value) + error)
            # These are variances. Only a value within its error of zero is taken as zero.
            if value < -error:
                raise NoConvergence(f"{name} at fixed populations is {value:g} ± {error:.0e}")
            result.put(name, max(value, 0.0), error)

        matrix, matrix_errors = state["dn_dmu"]
        C, chi = state.values["specific_heat"], state.values["susceptibility"]
        corrected(
            "densities", matrix @ self._members, matrix_errors @ self._members, np.diag(matrix)
        )
        corrected("entropy", self.dN_dT, self._dN_dT_error, C / T if T else 0.0)
        corrected("magnetisation", self.dN_dh, self._dN_dh_error, chi)
        corrected("energy", T * self.dN_dT, T * self._dN_dT_error, C * T)
        result.put("free_energy", *state["free_energy"])
        for name in ("free_energy", "energy"):
            value, error = result[name]
            result.put(name, value + held @ self._ensemble.targets, error + second_order)
        reduced("specific_heat", T, self.dN_dT, self._dN_dT_error)
        reduced("susceptibility", 1.0, self.dN_dh, self._dN_dh_error)
        for name in self._ensemble.chain.family.quantities:
            # Their slopes are not known, but over one scale they cannot leave their bounds.
            value, error = state[name]
            result.put(name, value, error + response_change * np.ptp(QUANTITIES[name].bounds))
        # With two groups H is one number, the same for either. With one it is empty.
        compressibility = self.hessian.sum()
        error = self._hessian_error.sum() + response_change * compressibility
        result.put("compressibility", compressibility, error)
        errors = np.zeros(held.size)
        errors[free] = step_error + response_change * distance
        result.put("potentials", held + self.step_for(self.residual), errors)
        return result
