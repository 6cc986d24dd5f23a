"""Brute force: the quantum transfer matrix as a matrix, short chains, and free fermions.

Nothing here knows of the Bethe ansatz. Internal: finite chains and the checks are its users.
"""

from crosscheck.direct._averages import Averages, averages
from crosscheck.direct._chain import Chain, cost, longest_chain, spectrum
from crosscheck.direct._ends import ends_overlap
from crosscheck.direct._free_fermions import free_fermions
from crosscheck.direct._lanczos import lanczos
from crosscheck.direct._ring import finite_size_error, longest_ring, ring, ring_spectrum
from crosscheck.direct._trace import traces
from crosscheck.direct._transfer import (
    MAX_DIMENSION,
    Eigenvalue,
    largest_eigenvalue,
    qtm_matrix,
    qtm_spectrum,
    sector_ratio,
)
from crosscheck.direct._vertex import r_matrix

__all__ = [
    "MAX_DIMENSION",
    "Averages",
    "Chain",
    "Eigenvalue",
    "averages",
    "cost",
    "ends_overlap",
    "finite_size_error",
    "free_fermions",
    "lanczos",
    "largest_eigenvalue",
    "longest_chain",
    "longest_ring",
    "qtm_matrix",
    "qtm_spectrum",
    "r_matrix",
    "ring",
    "ring_spectrum",
    "sector_ratio",
    "spectrum",
    "traces",
]
