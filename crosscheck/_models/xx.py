"""The XX chain of spins 1/2, which the solvers take as free fermions.

With ↓ as a fermionic state, SˣSˣ + SʸSʸ = (P − Sᶻ_j − Sᶻ_{j+1})/2 in the bulk.
"""

from __future__ import annotations

from typing import Any

from crosscheck._models.family import ModelFamily


class XX(ModelFamily):
    bond_term = "(S^x_j S^x_{j+1} + S^y_j S^y_{j+1})"
    format_version = 2
    as_permutation = "--grading 1,-1 --mu 1,-1"

    def require_states(self, name: str) -> None:
        if self.signs != (1, -1):
            raise ValueError("convention must be 'P' or 'SS'; got 'XX'")

    @property
    def fermions(self) -> bool:
        return False

    @property
    def anisotropy(self) -> float:
        return 0.0

    @property
    def exchange(self) -> float:
        return self.J / 2

    @property
    def solver_mu(self) -> tuple[float, ...]:
        return self.mu[0] + self.J / 2, self.mu[1] - self.J / 2

    def short_chain(self, sites: int, periodic: bool) -> dict[str, Any]:
        return {"grading": (1, 1), "coupling": self.exchange, "delta": 0.0}
