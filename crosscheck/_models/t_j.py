"""The supersymmetric t-J chain. Its states are up, down and hole, and the hole is fermionic.

    −(c†c + h.c.) + 2·(S·S − n·n/4) = P − 1 + n_hole,j + n_hole,j+1

The model's μ includes the last three terms, as (J, J, −J) on every site.
"""

from __future__ import annotations

from typing import Any

from crosscheck._models.family import ModelFamily


class TJ(ModelFamily):
    has_filling = True

    def mu_at(self, J: float) -> tuple[float, ...]:
        up, down, hole = self.mu
        return up - self.J + J, down - self.J + J, hole + self.J - J

    def short_chain(self, sites: int, periodic: bool) -> dict[str, Any]:
        chain = super().short_chain(sites, periodic)
        # Each end lacks half of a bond's J·(2·n_hole − 1).
        return chain if periodic else chain | {"constant": self.J, "ends_bind_holes": True}

    @property
    def end_potentials(self) -> tuple[float, ...]:
        return self.J / 2, self.J / 2, -self.J / 2
