"""Short rings and open chains, and all the levels of their bond terms."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations

import numpy as np

from crosscheck._core.rows import distinct_rows
from crosscheck.direct._blocks import Block, Exchange, FreeFermions, OpenTJ
from crosscheck.direct._spins import Sector, Spins, spin_blocks
from crosscheck.direct._young import Content, kostka_numbers

Progress = Callable[[int, int], None]


def longest_chain(q: int) -> int:
    """The most sites that are diagonalised. Their matrices have up to 7,000 rows."""
    return 18 if q == 2 else 12


# Without translations or a total spin, 18 sites would have 22,000 rows and take hours.
# `_trace` does without their levels.
_LONGEST_OPEN_ANISOTROPIC = 16


@dataclass(frozen=True)
class Chain:
    """H = `coupling`·Σ (bond term) + `constant`, before any potential.

    The bond term is the graded permutation P, and fermions are periodic round a ring. With `delta`
    it is 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2, of spins 1/2.
    """

    sites: int
    periodic: bool
    grading: tuple[int, ...]
    coupling: float = 1.0
    constant: float = 0.0
    ends_bind_holes: bool = False
    """For the states up, down and hole: each end of an open chain adds the term −n_hole."""
    delta: float | None = None
    neighbours: bool = False
    """Whether ⟨SᶻSᶻ⟩ and ⟨SˣSˣ⟩ of neighbours are wanted."""
    populations: tuple[int | None, ...] | None = None
    """The sector: the number of sites in each state, or None for one that is free."""

    @property
    def longest(self) -> int:
        """The most sites of such a chain that are diagonalised."""
        if self.periodic or not (self.delta or self.neighbours):
            return longest_chain(len(self.grading))
        return _LONGEST_OPEN_ANISOTROPIC


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A sector is one set of populations. Sectors of one kind have the same levels."""

    levels: tuple[np.ndarray, ...]
    """The levels of each block, ascending, without the chain's constant."""
    error: float
    """The most by which a level is off."""
    copies: np.ndarray
    """[kind, block]: how often a block occurs in a sector of that kind."""
    populations: np.ndarray
    """[sector, state]"""
    kinds: np.ndarray
    """[sector]"""
    counts: np.ndarray
    """[sector]: how many sectors it stands for."""
    correlations: tuple[dict[str, np.ndarray], ...] = field(default_factory=tuple)
    """If wanted, those of neighbours: for each block, by name, on each of its levels."""


def spectrum(chain: Chain, progress: Progress | None = None) -> Spectrum:
    """`progress` counts the work in hundredths."""
    if not 2 <= chain.sites <= chain.longest:
        q = len(chain.grading)
        raise ValueError(f"this chain of {q} states is diagonalised for 2 to {chain.longest} sites")
    populations, kinds, copies, blocks = _sectors(chain)
    total, done, levels = sum(block.cost for block in blocks), 0, []
    for block in blocks:
        levels.append(block.levels())
        done += block.cost
        if progress and total:
            progress(100 * done // total, 100)
    # LAPACK errs by a multiple of ε·‖Σ P‖ = ε·L that grows with the rows. Against free fermions
    # it is up to 4 for 35 levels and 25 for 3,432. Twice that separates two equal levels.
    error = (8 + math.sqrt(max(map(len, levels)))) * math.ulp(1.0) * chain.sites
    error *= max(1, abs(chain.delta or 0))
    scaled = [chain.coupling * block for block in _with_ties(levels, error)]
    orders = [np.argsort(block) for block in scaled]
    correlations = tuple(
        {name: each[order] for name, each in block.correlations().items()}
        for block, order in zip(blocks, orders, strict=True)
        if isinstance(block, Spins) and block.neighbours
    )
    ascending = tuple(block[order] for block, order in zip(scaled, orders, strict=True))
    sectors = copies, populations, kinds, np.ones(len(kinds))
    return Spectrum(ascending, error * abs(chain.coupling), *sectors, correlations)


def cost(chain: Chain) -> int:
    """The sum of the cubes of the sizes of its blocks. A core does 5e10 in a second."""
    return sum(block.cost for block in _sectors(chain)[-1])


def _with_ties(levels: list[np.ndarray], error: float) -> list[np.ndarray]:
    """Levels that only rounding tells apart are made equal, so that T = 0 sees their degeneracy."""
    flat = np.concatenate(levels)
    ordered = np.sort(flat)
    distinct = ordered[np.diff(ordered, prepend=-np.inf) > error]
    tied = distinct[np.searchsorted(distinct, flat, side="right") - 1]
    return np.split(tied, np.cumsum([len(block) for block in levels[:-1]], dtype=int))


@lru_cache(maxsize=32)
def _sectors(chain: Chain) -> tuple[np.ndarray, np.ndarray, np.ndarray, list[Block]]:
    L, q = chain.sites, len(chain.grading)
    dividers = np.array(list(combinations(range(L + q - 1), q - 1)))
    populations = np.diff(dividers, prepend=-1, append=L + q - 1) - 1
    for state, fixed in enumerate(chain.populations or ()):
        if fixed is not None:
            populations = populations[populations[:, state] == fixed]
    if not len(populations):
        raise ValueError(f"the populations {chain.populations} do not fill {L} sites")

    # Renaming the states of one grading changes no level. A fermion's population is coded as ~n.
    coded = np.sort(np.where(np.array(chain.grading) > 0, populations, ~populations), axis=1)
    first, kinds = distinct_rows(coded)
    contents = (tuple((n, 1) if n >= 0 else (~n, -1) for n in row) for row in coded[first].tolist())
    found = [_blocks(chain, content) for content in contents]
    blocks = sorted(dict.fromkeys(block for each in found for block in each), key=lambda b: b.cost)
    copies = np.array([[each[block] for block in blocks] for each in found], dtype=float)
    return populations, kinds, copies, blocks


def _blocks(chain: Chain, content: Content) -> Counter[Block]:
    """The blocks of one sector, with their copies. In `content`, the fermionic states are first."""
    L, (count, _) = chain.sites, content[0]
    if chain.delta == 0 and not chain.neighbours:
        # Jordan-Wigner: ε = 2 cos k. Round a ring, an even number of fermions is antiperiodic.
        j = np.arange(1, L + 1)
        k = np.pi * ((2 * j + 1 - count % 2) / L if chain.periodic else j / (L + 1))
        return Counter([FreeFermions(tuple((2 * np.cos(k)).tolist()), count)])
    # Young's shapes do without translations, but chains of more states share their levels.
    is_long_ring = chain.periodic and chain.grading == (1, 1) and longest_chain(3) < L
    if chain.delta is not None or is_long_ring:
        delta = 1.0 if chain.delta is None else chain.delta
        return Counter[Block](
            spin_blocks(Sector(L, count, chain.periodic), delta, chain.neighbours)
        )
    if sorted(chain.grading) == [-1, 1]:
        # P = 1 − (c†_j − c†_{j+1})(c_j − c_{j+1}): a fermion adds 2 cos k − 2 to the empty chain.
        k = np.pi * np.arange(L) / L * (2 if chain.periodic else 1)
        empty = L if chain.periodic else L - 1
        return Counter([FreeFermions(tuple((2 * np.cos(k) - 2).tolist()), count, empty)])
    if chain.ends_bind_holes:
        return Counter(OpenTJ(spins, count) for spins in kostka_numbers(content[1:]))
    shapes = kostka_numbers(content)
    return Counter({Exchange(shape, chain.periodic): shapes[shape] for shape in shapes})
