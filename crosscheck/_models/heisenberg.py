"""Spins 1/2 with the bond term J·S·S = J·(P/2 − 1/4)."""

from __future__ import annotations

from crosscheck._models.family import ModelFamily


class Heisenberg(ModelFamily):
    bond_term = "S_j·S_{j+1}"
    as_permutation = "--model spin-1/2"

    def require_states(self, name: str) -> None:
        if self.signs != (1, 1):
            raise ValueError(
                "the S·S convention needs two ungraded states, as in the spin-1/2 model; the "
                f"{name} model has {len(self.signs)}{' with a grading' if self.fermions else ''}"
            )

    @property
    def exchange(self) -> float:
        return self.J / 2

    @property
    def constant(self) -> float:
        return -self.J / 4
