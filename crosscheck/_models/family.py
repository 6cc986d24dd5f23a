"""What a family of models says about itself. The answers here are those of the sl(r|n) chains.

Their bond term is J·P, with the graded permutation P. Every other family has a file of its own, and
overrides the answers that differ. Each writes its bond term as

    exchange·B + constant,

where B is a bond term that the solvers know: P, or its anisotropic form for two states.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

if TYPE_CHECKING:  # `qtm --help` builds no array, and should not wait for numpy.
    from numpy import ndarray


@dataclass(frozen=True)
class ModelFamily:
    J: float
    mu: tuple[float, ...]
    signs: tuple[int, ...]
    """+1 for each bosonic state, and −1 for each fermionic one."""
    delta: float | None = None

    bond_term: ClassVar[str] = "P_{j,j+1}"
    """Over J, as the Hamiltonian is printed."""
    format_version: ClassVar[int] = 1
    """Of result files: the first whose readers know this family."""
    quantities: ClassVar[tuple[str, ...]] = ()
    """Those that it has besides the ones that every chain has."""
    has_filling: ClassVar[bool] = False
    """Its last state is a hole, and the others are an electron's spins."""
    has_anisotropy: ClassVar[bool] = False
    """It takes `delta`."""
    as_permutation: ClassVar[str | None] = ""
    """If it is Σ P in another unit, the options that say so. None if it is not Σ P at all."""

    def require_states(self, name: str) -> None:
        """Raise ValueError unless the states and the grading suit the bond term."""

    def require_parameters(self) -> None:
        """Raise ValueError if one is missing. A model may leave it to each point of a sweep."""

    @property
    def fermions(self) -> bool:
        """Whether some states are fermions, which take a sign when they pass each other."""
        return -1 in self.signs

    @property
    def anisotropy(self) -> float | None:
        """J_z over J_xy, to hold against what a user's file states."""
        return 1.0

    def mu_at(self, J: float) -> tuple[float, ...]:
        """The potentials of the same model at another coupling."""
        return self.mu

    # The bond term, and the arguments for the solvers

    @property
    def exchange(self) -> float:
        return self.J

    @property
    def constant(self) -> float:
        return 0.0

    @property
    def solver_mu(self) -> tuple[float, ...]:
        """The potentials that go with B, in the model's unit."""
        return self.mu

    @property
    def solver_options(self) -> dict[str, Any]:
        """The keywords that give the solvers the bond term sign(exchange)·B.

        −P is the permutation of the opposite grading, up to signs on every other site.
        """
        signs = self.signs if self.exchange > 0 else tuple(-each for each in self.signs)
        return {"grading": signs if -1 in signs else None}

    @property
    def turned(self) -> bool:
        """Whether the solvers' chain is the model with every other spin turned about z."""
        return False

    @property
    def equal_neighbours(self) -> tuple[float, ...]:
        """For each state, sign(exchange)·B on two sites in that state. Its other diagonal is 0."""
        return self.solver_options["grading"] or (1,) * len(self.signs)

    def uncorrelated(self, densities: ndarray) -> dict[str, float]:
        """The values of `quantities` if the sites are independent, as they are at T = ∞."""
        return {}

    # Finite chains

    def short_chain(self, sites: int, periodic: bool) -> dict[str, Any]:
        """The bond terms and the ends, as keywords of `direct.Chain`."""
        bonds = sites if periodic else sites - 1
        return {"grading": self.signs, "coupling": self.exchange, "constant": self.constant * bonds}

    @property
    def end_potentials(self) -> tuple[float, ...] | None:
        """What each end of an open chain lacks of the model's μ, if anything."""
        return None

    def least_decay(self, T: ndarray) -> ndarray:
        """A bound from below on 1/ξ in any field, with T in units of |exchange|.

        It lies just below 1/ξ of the XX chain, which goes from πT/4 to ln 2T. No sl(r|n) chain is
        known to decay more slowly. When cold, 1/ξ is 2πT times a scaling dimension over a velocity:
        (q − 1)·T for q equal states, and 2T for the ferromagnet. When hot, it is ln(T/n) for the
        largest density n below one half.
        """
        import numpy as np

        return np.minimum(np.arcsinh(0.75 * T), 40)  # e^(−40) is below rounding

    @property
    def orders(self) -> bool:
        """Whether the ground state may have long-range order, so that ξ grows as exp(1/T)."""
        return False

    def require_correlation_length(self) -> None:
        if -1 in self.signs or self.J < 0:
            raise ValueError("correlation lengths are known only for ungraded chains with J > 0")
