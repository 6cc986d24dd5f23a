"""Spins 1/2 with the bond term 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2, in blocks of Sᶻ and of the lattice.

A state is a word of L bits. The bond term is Δ on equal neighbours, and exchanges unequal ones. It
commutes with the translations Tʳ, the reflection R and, at Sᶻ = 0, the flip F of all spins. A block
is spanned by the real vectors

    (1 ± F)(1 ± R)·Σ_r cos(kr)·Tʳ|s⟩    and    (1 ± F)(1 ± R)·Σ_r sin(kr)·Tʳ|s⟩

for one word s of each orbit. For 0 < k < π the two signs of R give the same levels.
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import linalg, sparse

# A smaller sector is diagonalised sooner than it is divided.
_WORTH_DIVIDING = 200
# A sum of cosines is either zero, or far larger than this.
_ZERO = 1e-6


@dataclass(frozen=True)
class Sector:
    sites: int
    down: int
    periodic: bool

    @property
    def size(self) -> int:
        return math.comb(self.sites, self.down)

    @property
    def group(self) -> tuple[int, int, int]:
        """How many flips, reflections and translations are used, with the identity."""
        if self.size < _WORTH_DIVIDING:
            return 1, 1, 1
        return 2 if 2 * self.down == self.sites else 1, 2, self.sites if self.periodic else 1


@dataclass(frozen=True)
class Spins:
    sector: Sector
    delta: float
    neighbours: bool
    """Whether its levels come with their correlations, which needs the eigenvectors."""
    flip: int
    reflection: int
    momentum: int
    """In units of 2π/L."""

    @property
    def cost(self) -> int:
        """On the scale of the other blocks, which count before their reflection halves them."""
        flips, reflections, translations = self.sector.group
        rows = self.sector.size // (flips * reflections * translations)
        rows *= 2 if 2 * self.momentum % translations else 1
        return rows**3 * (12 if self.neighbours else 4)

    def matrix(self) -> tuple[sparse.csr_array, np.ndarray]:
        """The sum of the bond terms, and the number of equal neighbours, which is diagonal."""
        exchanges, equal, orbits = _words(self.sector)
        basis, words = _basis(self, orbits)
        diagonal = sparse.diags_array(self.delta * equal[words], dtype=float)
        return sparse.csr_array(basis.T @ exchanges @ basis + diagonal), equal[words]

    def levels(self) -> np.ndarray:
        return _diagonalised(self)[0]

    def correlations(self) -> dict[str, np.ndarray]:
        """⟨SᶻSᶻ⟩ and ⟨SˣSˣ⟩ on each level, as means over the bonds."""
        levels, equal = _diagonalised(self)
        bonds = self.sector.sites - (not self.sector.periodic)
        return {"szsz": equal / bonds / 2 - 0.25, "sxsx": (levels - self.delta * equal) / bonds / 4}


def spin_blocks(sector: Sector, delta: float, neighbours: bool) -> Counter[Spins]:
    """The blocks of a sector, and how often the levels of each occur."""
    flips, reflections, translations = sector.group
    blocks: Counter[Spins] = Counter()
    for flip in (1, -1)[:flips]:
        for k in range(translations // 2 + 1):
            for reflection in (1, -1)[:reflections]:
                sign = 1 if 2 * k % translations else reflection
                blocks[Spins(sector, delta, neighbours, flip, sign, k)] += 1
    return blocks


@lru_cache(maxsize=2)
def _words(sector: Sector) -> tuple[sparse.csr_array, np.ndarray, np.ndarray]:
    """The exchanges, each word's number of equal neighbours, and the orbits as [F, R, r, orbit]."""
    L, (flips, reflections, translations) = sector.sites, sector.group
    words, every = np.flatnonzero(np.bitwise_count(np.arange(2**L)) == sector.down), 2**L - 1
    pairs = np.array([1 << j | 1 << (j + 1) % L for j in range(L - (not sector.periodic))])
    unequal = np.bitwise_count(words[:, None] & pairs) == 1
    word, bond = np.nonzero(unequal)
    entries = np.ones(word.size), (np.searchsorted(words, words[word] ^ pairs[bond]), word)
    exchanges = sparse.csr_array(entries, shape=(words.size, words.size))

    shifts = np.arange(translations)[:, None]
    moved = (words << shifts | words >> L - shifts) & every
    reflected = sum((moved >> j & 1) << L - 1 - j for j in range(L))
    images = np.array([moved, reflected][:reflections])
    images = np.array([images, images ^ every][:flips])
    orbits = np.searchsorted(words, images[..., images.min(axis=(0, 1, 2)) == words])
    return exchanges, (~unequal).sum(axis=1), orbits


def _basis(block: Spins, orbits: np.ndarray) -> tuple[sparse.csc_array, np.ndarray]:
    """Orthonormal columns, and a word from the orbit of each."""
    flips, reflections, translations, count = orbits.shape
    signs = np.outer([1, block.flip][:flips], [1, block.reflection][:reflections])[..., None, None]
    kr = (
        2
        * np.pi
        * (block.momentum * np.arange(translations)[:, None] % translations)
        / translations
    )
    places = orbits.ravel(), np.broadcast_to(np.arange(count), orbits.shape).ravel()
    cosine, sine = (
        sparse.csc_array(
            (np.broadcast_to(signs * wave(kr), orbits.shape).ravel(), places),
            shape=(block.sector.size, count),
        )
        for wave in (np.cos, np.sin)
    )
    # On an orbit that a reflection maps to itself, the two are parallel: keep the longer.
    a, b = (np.sqrt(each.power(2).sum(axis=0)) for each in (cosine, sine))
    parallel = abs(cosine.multiply(sine).sum(axis=0)) > _ZERO
    norms = np.concatenate([a * ~(parallel & (a < b)), b * ~(parallel & (a >= b))])
    kept = np.flatnonzero(norms > _ZERO)
    basis = sparse.hstack([cosine, sine], format="csc")[:, kept] @ sparse.diags_array(
        1 / norms[kept]
    )
    return basis, orbits[0, 0, 0, kept % count]


@lru_cache(maxsize=4096)  # the rings and open chains of every length, for several Δ
def _diagonalised(block: Spins) -> tuple[np.ndarray, np.ndarray]:
    """The levels, and if wanted the mean number of equal neighbours on each."""
    terms, equal = block.matrix()
    matrix = terms.toarray(order="F")  # which LAPACK overwrites
    how = {"overwrite_a": True, "check_finite": False, "driver": "evd"}
    if not block.neighbours:
        return linalg.eigvalsh(matrix, **how), np.empty(0)
    levels, states = linalg.eigh(matrix, **how)
    return levels, equal @ np.square(states, out=states)
