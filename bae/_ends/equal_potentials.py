"""The overlap g_N for any number of states at equal μ, and even M.

The roots of level j are then minus those of level q − j, so Gaudin's matrix G splits into a part
G₊ that is even under this mirror and a part G₋ that is odd. With n = ⌊q/2⌋,

    g_N = |u·(u + q/2)/q|^M / |q_n(0)·q_n(−1/2)| · det G₊/det G₋.

The factor in front was fitted to the QTM as a matrix, and is not derived.
"""

from collections.abc import Sequence

from flint import acb, acb_mat, arb

from bae._ends.two_states import product

Level = Sequence[acb]


def ln_overlap(levels: Sequence[Level], u: acb) -> arb:
    """ln g_N, from the roots of all q − 1 levels."""
    q, M = len(levels) + 1, len(levels[0])
    middle = levels[q // 2 - 1]
    size = (u * (u + arb(q) / 2) / q) ** M / product([z * (z + 0.5) for z in middle])
    return abs(size * _gaudin_ratio(levels, u)).log()


def _gaudin_ratio(levels: Sequence[Level], u: acb) -> acb:
    """det G₊/det G₋, on one root of each mirrored pair.

    A level meets only its neighbours, and its mirror image only in the middle. So the outer
    levels are eliminated one by one, and their determinants cancel in the ratio.
    """
    q, M = len(levels) + 1, len(levels[0])
    every, n = [[u] * M, *levels, [-u] * M], q // 2
    # What eliminating the levels below has taken from the block of the next one.
    taken = acb_mat(M, M)
    for j in range(1, n):
        below = _from_below(every[j + 1], every[j])
        taken = below * (_own(*every[j - 1 : j + 2]) - taken).solve(below.transpose())
    own = _own(*every[n - 1 : n + 2])
    if q % 2:
        mirrored = _from_below([-z for z in every[n]], every[n]).transpose()
        return (own - taken + mirrored).det() / (own - taken - mirrored).det()

    # The middle level is its own mirror image, and has the outer levels on both sides.
    pairs = _mirrored_pairs(every[n])
    determinants = []
    for sign in (1, -1):
        rows = [[(k == j) + sign * (k == image) for k in range(M)] for j, image in pairs]
        combinations = acb_mat(rows)
        determinants.append((combinations * (own - 2 * taken) * combinations.transpose()).det())
    return determinants[0] / determinants[1]


def _mirrored_pairs(level: Level) -> list[tuple[int, int]]:
    """The places of z and of −z."""
    ascending = sorted(range(len(level)), key=lambda k: level[k].imag.mid())
    return [(ascending[k], ascending[-1 - k]) for k in range(len(level) // 2)]


def _from_below(level: Level, below: Level) -> acb_mat:
    """∂/∂y of ln[(z − y − 1)/(z − y)], for z on a level and y on the one below. G is symmetric."""
    return acb_mat([[1 / (d - d * d) for d in map(z.__sub__, below)] for z in level])


def _own(below: Level, level: Level, above: Level) -> acb_mat:
    """The block of G within a level. Each row of G adds up to zero, with the fixed zeros of φ±."""
    rows = [[2 / (d * d - 1) for d in map(z.__sub__, level)] for z in level]
    for j, z in enumerate(level):
        distances = [*(z - y for y in below), *(y - z for y in above)]
        rows[j][j] -= sum(rows[j], acb(0)) + sum((1 / (d - d * d) for d in distances), acb(0))
    return acb_mat(rows)
