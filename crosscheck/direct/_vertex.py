"""The vertex weights of the Perk-Schultz model (the paper's section 2)."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

Grading = Sequence[int] | None


def exchange_signs(q: int, grading: Grading) -> np.ndarray:
    """(−1)^(p(α)·p(β)): −1 if both states are fermionic, that is, have the grading −1."""
    if grading is None:
        return np.ones((q, q))
    if len(grading) != q or any(sign not in (1, -1) for sign in grading):
        raise ValueError(f"grading must be +1 or -1 for each of the {q} states, got {grading}")
    fermionic = np.array(grading) < 0
    return np.where(np.outer(fermionic, fermionic), -1.0, 1.0)


def r_matrix(q: int, v: complex, grading: Grading = None) -> np.ndarray:
    """R_{αμ}^{βν}(v) = δ_{αν} δ_{μβ} + v·(−1)^(p(α)p(μ))·δ_{αβ} δ_{μν}, indexed [α, μ, β, ν]."""
    delta = np.eye(q)
    turning = np.einsum("an,mb->ambn", delta, delta)
    crossing = np.einsum("am,ab,mn->ambn", exchange_signs(q, grading), delta, delta)
    return turning + v * crossing


def rotated_r_matrix(q: int, v: complex, grading: Grading = None) -> np.ndarray:
    """R̃_{αμ}^{βν}(v) = R_{μβ}^{να}(−v), indexed [α, μ, β, ν]."""
    return np.einsum("mbna->ambn", r_matrix(q, -v, grading))


def reduced_potentials(T: float, mu: Sequence[float]) -> np.ndarray:
    """β·μ, once T and μ are known to make sense."""
    if not 0 < float(T) < math.inf:
        raise ValueError(f"T must be positive and finite, got {T}")
    reduced = np.array([float(value) / float(T) for value in mu])
    if len(reduced) < 2 or not np.isfinite(reduced).all():
        raise ValueError(f"mu must be two or more finite numbers, got {mu}")
    return reduced
