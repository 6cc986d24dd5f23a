"""How fast a chain forgets its length: bounds on 1/ξ, in units in which the bond term is ±P."""

from __future__ import annotations

from functools import cache

import numpy as np

import bae

# ln(1/ξ) is concave in ln T but for a cusp at the crossover, so straight lines between these
# temperatures lie below it, or a little above. Under the first, ξ·T falls with T.
_NODES = np.array([0.25, 0.5, 1, 2, 4])
_MARGIN = 0.9


def slowest(T: np.ndarray) -> np.ndarray:
    """Just below 1/ξ of the XX chain, which goes from πT/4 to ln 2T.

    No chain here is known to decay more slowly. When cold, 1/ξ is 2πT times a scaling dimension
    over a velocity: (q − 1)·T for q equal states, and 2T for the ferromagnet. When hot, it is
    ln(T/n) for the largest density n below one half.
    """
    return np.minimum(np.arcsinh(0.75 * T), 40)  # e^(−40) is below rounding


def of_equal_states(q: int, T: np.ndarray) -> np.ndarray:
    """Just below 1/ξ of the ungraded chain at equal μ, where all q² − 1 correlations share it."""
    above = np.minimum(np.searchsorted(_NODES, T), len(_NODES) - 1)
    nodes = _NODES[np.union1d(above, np.maximum(above - 1, 0))]
    rates = [_inverse_length(q, node) for node in nodes.tolist()]
    between = np.exp(np.interp(np.log(T), np.log(nodes), np.log(rates)))
    return _MARGIN * between * np.minimum(T / _NODES[0], 1)


@cache
def _inverse_length(q: int, T: float) -> float:
    return 1 / float(bae.correlation(T, [0] * q, digits=3).length)
