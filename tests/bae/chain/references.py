"""Lowest levels found independently of this project's solver, and the sectors of a short chain.

The energies are totals of each model's own Hamiltonian at J = 1 and h = 0, good to 1e-10. They come
from a separate program for the Bethe roots, or from Lanczos for 22 sites or fewer.
"""

import math

# model, delta, counts (for t-J: up, down, holes), boundary, energy
LOWEST_LEVELS = [
    ("heisenberg", None, (50, 50), "open", -44.1277398933),
    ("heisenberg", None, (51, 49), "open", -44.08729918379),
    ("heisenberg", None, (40, 40), "periodic", -35.46207614972),
    ("heisenberg", None, (11, 10), "periodic", -9.22540298219),
    ("SU(3)", None, (24, 24, 24), "open", -50.4287257556),
    ("SU(4)", None, (16, 16, 16, 16), "periodic", -52.84624821016),
    ("t-J", None, (15, 15, 10), "periodic", -48.12063459511),
    ("xxz", 0.5, (32, 32), "open", -23.82852043334),
    ("xxz", 2, (32, 32), "periodic", -39.50237031152),
    ("xxz", 3, (10, 10), "open", -15.95043582264),
    # A quarter of the value in the public VarBench collection, which uses Pauli matrices.
    ("heisenberg", None, (10, 10), "periodic", -35.61754611950579 / 4),
]


def partitions(sites, rows, longest=math.inf):
    if not sites:
        yield ()
    elif rows:
        for first in range(min(sites, longest), 0, -1):
            yield from ((first, *rest) for rest in partitions(sites - first, rows - 1, first))
