"""The multiplets that reach into a sector. Each is named by the populations of its highest weight.

Bethe roots that are all finite describe only states of highest weight, and on a ring the lowest
level of a sector need not be one.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import accumulate, combinations, product, zip_longest

Counts = tuple[int, ...]


def raised(shape: Counts) -> set[Counts]:
    """The Young shapes with one box moved to a higher row. Repeated, this gives all above it."""
    shapes = set()
    for upper, lower in combinations(range(len(shape)), 2):
        rows = [n + (a == upper) - (a == lower) for a, n in enumerate(shape)]
        shapes.add(tuple(sorted(filter(None, rows), reverse=True)))
    return shapes


def dominates(shape: Counts, other: Counts) -> bool:
    sums = zip_longest(accumulate(shape), accumulate(other), fillvalue=sum(shape))
    return all(mine >= theirs for mine, theirs in sums)


def kostka_number(shape: Counts, counts: Counts) -> int:
    """How many states of the multiplet `shape` have these populations, which must descend."""

    @cache
    def patterns(row: Counts) -> int:
        # Gelfand and Tsetlin: the next row lies between this one's entries, and lacks one state.
        if len(row) == 1:
            return 1
        rest = counts[: len(row) - 1]
        between = product(*(range(row[a + 1], row[a] + 1) for a in range(len(rest))))
        return sum(patterns(r) for r in between if sum(r) == sum(rest) and dominates(r, rest))

    return patterns(shape + (0,) * (len(counts) - len(shape)))


def t_j_towers(counts: Counts) -> Iterator[list[tuple[Counts, int]]]:
    """For each number of holes, the multiplets by ascending spin, with their states in the sector.

    The multiplet of sl(2|1) whose highest weight has spin S and k holes consists of the spins S
    with k holes, S ± 1/2 with k + 1 holes, and S with k + 2 holes.
    """
    up, down, holes = counts
    for fewer in range(min(holes, 2) + 1):
        electrons, tower = up + down + fewer, list[tuple[Counts, int]]()
        for minority in range(electrons // 2, 0, -1):
            twice_spin = electrons - 2 * minority
            spins = (twice_spin - 1, twice_spin + 1) if fewer == 1 else (twice_spin,)
            if states := sum(spin >= up - down for spin in spins):
                tower.append(((electrons - minority, minority, holes - fewer), states))
        yield tower
