"""⟨SᶻSᶻ⟩ and ⟨SˣSˣ⟩ of neighbours in the ground state of the XXZ chain.

Apart from the μ term, the energy per site is Δ + E, with E = ∫ ε⁰·ρ and ε⁰ = −2πJ·a₁. The bond term
is 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2, so by the theorem of Hellmann and Feynman

    ⟨SᶻSᶻ⟩ = 1/4 + Ė/2,    ⟨SˣSˣ⟩ = (E − Δ·Ė)/4,

where a dot is ∂/∂Δ. A change of Δ changes the bare energy at each rapidity. It also changes the
phases θ_n = 2π·∫₀ˣ a_n in the Bethe equations, and so moves the roots. Together,

    Ė = ∫ ρ·ε̇⁰ − (1/2π)·∫ ε′·(θ̇₁ − θ̇₂ * ρ),    all over the Fermi interval.
"""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from nlie._ground.fermi_sea import Sea
from nlie._ground.kernels import Kernels
from nlie._ground.quadrature import Array

# (sinh z − z)/z³ as a series in z², highest power first. For |z| < 2 it is exact to rounding.
_CUBIC_SERIES = [1 / math.factorial(2 * k + 3) for k in reversed(range(12))]


def correlations(sea: Sea) -> Array:
    """⟨SᶻSᶻ⟩ and ⟨SˣSˣ⟩, for Δ > −1."""
    if not sea.levels:
        return np.array([0.25, 0.0])
    kernels, grid, rho = sea.kernels, sea.grid(1), sea.masses[1][:, 0]
    bare = -math.tau * kernels.J * kernels.a1.value(grid.nodes)
    phase = _phase_rate(kernels, 1, grid.nodes)
    phase -= grid.on_itself(partial(_phase_rate, kernels, 2)) @ rho
    # The masses cover half of the interval.
    energy = 2 * rho @ bare
    rate = 2 * rho @ (bare**2 * _inverse_rate(kernels, grid.nodes))
    rate -= sea.energy_slopes @ phase / math.pi
    return np.array([0.25 + rate / 2, (energy - kernels.delta * rate) / 4])


def ferromagnet_correlations(delta: float, mean_square: float) -> Array:
    """⟨SᶻSᶻ⟩ and ⟨SˣSˣ⟩ for Δ ≤ −1.

    Below −1 the spins lie along z, and a wall between two domains adds nothing per site. At −1 they
    may share any axis, after a turn of every other spin: `mean_square` is that of Sᶻ along it.
    """
    szsz = mean_square if delta == -1 else 0.25
    return np.array([szsz, (szsz - 0.25) / 2])


def _cubic(z_squared: Array) -> Array:
    """c(z²) = (sinh z − z)/z³, so that sh(x) = x + γ²x³·c(γ²x²). Nothing below divides by γ."""
    z = np.sqrt(np.maximum(abs(z_squared), 4.0))
    whole = np.where(z_squared > 0, np.sinh(z) - z, z - np.sin(z)) / z**3
    return np.where(abs(z_squared) < 4, np.polyval(_CUBIC_SERIES, z_squared), whole)


def _phase_rate(kernels: Kernels, n: int, x: Array) -> Array:
    """θ̇_n = nx·[n²·c(−γ²n²) + 4x²·c(4γ²x²)] / J(sh²(x) + sn²(n/2)), since ∂γ²/∂Δ = −2/J."""
    t = kernels.gamma_squared
    bracket = n * n * _cubic(np.array(-t * n * n)) + 4 * x * x * _cubic(4 * t * x * x)
    return n * x * bracket / (kernels.J * (kernels.sh(x) ** 2 + kernels.widths_squared[n]))


def _inverse_rate(kernels: Kernels, x: Array) -> Array:
    """∂/∂Δ of −1/ε⁰ = sh²(x)/J² + 1/2(1 + Δ). The rates of sh and J are those with γ²."""
    t, J, sh = kernels.gamma_squared, kernels.J, kernels.sh(x)
    sh_rate = x * kernels.sh(x / 2) ** 2 - x**3 * _cubic(t * x * x) / 2
    J_rate = _cubic(np.array(-t)) / 2 - kernels.widths_squared[1]
    return -4 * sh * (sh_rate - sh * J_rate / J) / J**3 - 2 / kernels.saturation**2
