"""The chain that a call asks about, and the choice of a system of equations for it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from nlie import _arguments
from nlie._arguments import ConvergenceError
from nlie._paper.system import paper_system
from nlie._paper.tables import TABLES
from nlie._system import System
from nlie._tba.system import tba_system
from nlie._thermal.depth import MOST_PHASE, SAFE_PHASE, TooShallow, deeper
from nlie._thermal.equations import Equations
from nlie._xxz.system import xxz_system
from nlie._xxz.trigonometry import Trigonometry

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Chain:
    grading: tuple[int, ...]
    systems: tuple[str, ...]
    """Those that cover the chain and that the caller allows, the paper's first."""
    depth: int | None
    """None leaves it to the solver."""
    delta: float | None = None
    """The anisotropy of the XXZ chain."""

    @classmethod
    def checked(cls, q: int, grading: Any, system: Any, depth: Any, delta: Any = None) -> Chain:
        signs = _arguments.grading(grading, q)
        if (delta := _arguments.anisotropy(delta, signs)) is not None:
            if depth is not None or not (system is None or str(system) == "xxz"):
                raise ValueError("delta has its own equations: leave out system and depth")
            return cls(signs, ("xxz",), None, delta)
        if depth is not None:
            depth = _arguments.whole_number("depth", depth, 0, _arguments.MOST_DEPTH)
        if not (system is None or (isinstance(system, str) and system in ("paper", "tba"))):
            raise ValueError(f"system must be 'paper', 'tba' or None, got {system!r}")
        covered = q in TABLES and -1 not in signs
        if system == "paper" and not covered:
            raise ValueError(
                f"the paper's system covers {min(TABLES)} to {max(TABLES)} ungraded states: "
                "take system='tba', or leave it out"
            )
        if system == "paper" and depth is not None:
            raise ValueError("depth belongs to system='tba': the paper's system has no cut")
        if system is None and covered and depth is None:
            return cls(signs, ("paper", "tba"), depth)
        return cls(signs, (system or "tba",), depth)

    @property
    def is_graded(self) -> bool:
        return -1 in self.grading

    @property
    def diagonal(self) -> tuple[float, ...]:
        """The bond term between two sites in the same state."""
        return tuple(map(float, self.grading)) if self.delta is None else (self.delta,) * 2

    @property
    def coupling(self) -> float:
        """The factor of β in the driving term."""
        return 1.0 if self.delta is None else Trigonometry(self.delta).coupling

    @property
    def is_antiferromagnet(self) -> bool:
        """Whether φ stays of order one at equal μ, however cold it is."""
        return not self.is_graded and self.coupling > 0

    def nesting(self, mu: Sequence[Any]) -> tuple[int, ...]:
        """The bosons and then the fermions, each by descending μ."""
        return tuple(sorted(range(len(mu)), key=lambda state: (-self.grading[state], -mu[state])))

    def uncut_system(self, T: float, mu: tuple[float, ...]) -> System:
        """The paper's or that of XXZ, which have no depth to choose."""
        if self.delta is None:
            return paper_system(len(mu))
        return xxz_system(self.delta, (mu[0] - mu[1]) / T)

    def solved(
        self,
        work: Callable[[Equations], _Result],
        T: float,
        mu: tuple[float, ...],
        N: int | None = None,
        *,
        least_depth: int = 0,
    ) -> _Result:
        """`work` on the first of the systems with which it converges. `mu` is nested."""
        failures = []
        for name in self.systems:
            try:
                if name == "tba":
                    return self._deep_enough(work, T, mu, N, least_depth)
                return work(Equations(self.uncut_system(T, mu), T, mu, N))
            except ConvergenceError as error:
                failures.append(str(error))
        raise ConvergenceError(failures[0])

    def _deep_enough(
        self,
        work: Callable[[Equations], _Result],
        T: float,
        mu: tuple[float, ...],
        N: int | None,
        depth: int,
    ) -> _Result:
        kinds = self.grading.count(1), self.grading.count(-1)
        if self.depth is not None:
            return work(Equations(tba_system(*kinds, self.depth), T, mu, N, MOST_PHASE))
        while True:
            try:
                return work(Equations(tba_system(*kinds, depth), T, mu, N, SAFE_PHASE))
            except TooShallow as error:
                if (following := deeper(depth, error)) is None:
                    raise ConvergenceError(str(error).replace("depth or T", "T")) from None
                depth = following
