"""The XXZ chain of spins 1/2.

The solvers' bond term is B(Δ) = 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2, which is P at Δ = 1. A turn of
every other spin about z changes the sign of SˣSˣ + SʸSʸ, and so takes −B(Δ) to B(−Δ).
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from crosscheck._models.family import ModelFamily

if TYPE_CHECKING:
    from numpy import ndarray

MAX_DELTA = 20
# Below this Δ the spinons' bound is the weaker one, and its theta series would need more terms.
_CLEARLY_GAPPED = 1.1
# The spinons' estimate of 1/ξ becomes exact in the Ising limit, so a bound needs some room.
_MARGIN = 0.85


class XXZ(ModelFamily):
    bond_term = "(S^x_j S^x_{j+1} + S^y_j S^y_{j+1} + Δ S^z_j S^z_{j+1})"
    format_version = 3
    quantities = ("szsz", "sxsx")
    has_anisotropy = True
    as_permutation = None

    def require_states(self, name: str) -> None:
        if self.signs != (1, 1):
            raise ValueError("the XXZ bond term needs two ungraded states")
        if self.delta is not None and abs(self.delta) > MAX_DELTA:
            raise ValueError(f"delta must lie within ±{MAX_DELTA}; got {self.delta:g}")

    @property
    def anisotropy(self) -> float | None:
        return self.delta

    def require_parameters(self) -> None:
        if self.delta is None:
            raise ValueError("the xxz model needs its anisotropy: give --delta (in Python, delta=)")

    @property
    def _given_delta(self) -> float:
        self.require_parameters()
        return self.delta or 0.0

    @property
    def _solver_delta(self) -> float:
        return 0.0 - self._given_delta if self.turned else self._given_delta

    @property
    def exchange(self) -> float:
        return self.J / 2

    @property
    def constant(self) -> float:
        return -self.J * self._given_delta / 4

    @property
    def solver_options(self) -> dict[str, Any]:
        return {"delta": self._solver_delta}

    @property
    def turned(self) -> bool:
        return self.J < 0

    @property
    def equal_neighbours(self) -> tuple[float, ...]:
        return self._solver_delta, self._solver_delta

    def uncorrelated(self, densities: ndarray) -> dict[str, float]:
        return {"szsz": (densities[0] - densities[1]) ** 2 / 4, "sxsx": 0.0}

    def short_chain(self, sites: int, periodic: bool) -> dict[str, Any]:
        return super().short_chain(sites, periodic) | {"delta": self.delta, "neighbours": True}

    def require_correlation_length(self) -> None:
        """The transverse one is known for either sign of J."""

    @property
    def orders(self) -> bool:
        return abs(self._given_delta) > 1

    def least_decay(self, T: ndarray) -> ndarray:
        """For |Δ| ≤ 1 the bound of the XX chain holds. A smaller velocity v does not break it: the
        slowest rate is πT/(2Kv), and the sum rule keeps the stiffness Kv below that of XX.

        For |Δ| > 1 the order of Sᶻ decays only by domain walls, and a field makes those cheaper.
        A wall costs at most E = √(Δ² − 1), the ferromagnet's. The Ising chain has
        sinh(1/ξ) = 1/sinh(|Δ|/T), and the form that joins this to the XX chain's at E = 0 is

            sinh(1/ξ) ≥ 0.75·(E/|Δ|)/sinh(E/T).
        """
        import numpy as np

        rate, delta = super().least_decay(T), self._solver_delta
        if not self.orders:
            return rate
        wall = math.sqrt(delta**2 - 1)
        with np.errstate(all="ignore"):
            walls = np.arcsinh(0.75 * wall / abs(delta) / np.sinh(wall / T))
            if delta > _CLEARLY_GAPPED:
                walls = np.maximum(walls, _MARGIN * _spinon_rate(delta, T))
        return np.minimum(rate, walls)


def _spinon_rate(delta: float, T: ndarray) -> ndarray:
    """1/ξ of the Néel order in a gas of free spinons, which are the antiferromagnet's walls.

        1/ξ = ∫₀^π dp/π ln coth(ε/2T),      ε(p) = sinh η·√(θ₃⁴·sin²p + θ₄⁴·cos²p),

    where Δ = cosh η, and the theta functions have the nome e^(−η).
    """
    import numpy as np

    eta, n = math.acosh(delta), np.arange(-12, 13)  # e^(−η·n²) is then below rounding
    theta_3, theta_4 = (np.sum(sign**n * np.exp(-eta * n**2)) for sign in (1.0, -1.0))
    p = (np.arange(64) + 0.5) * np.pi / 128  # a coarse sum misses the peak at p = 0, which is safe
    energy = math.sinh(eta) * np.hypot(theta_3**2 * np.sin(p), theta_4**2 * np.cos(p))
    return 2 * np.arctanh(np.exp(-energy / T[..., None])).mean(axis=-1)
