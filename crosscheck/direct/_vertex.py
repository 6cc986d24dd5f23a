"""The vertex weights of the Perk-Schultz model (the paper's section 2)."""

from __future__ import annotations

import cmath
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


def r_matrix(q: int, v: complex, grading: Grading = None, delta: float | None = None) -> np.ndarray:
    """R_{αμ}^{βν}(v) = δ_{αν} δ_{μβ} + v·(−1)^(p(α)p(μ))·δ_{αβ} δ_{μν}, indexed [α, μ, β, ν].

    With `delta` it is the six-vertex model. With s² = 1 − Δ², different states cross with the
    weight sin(sv)/s in place of v, and equal states have cos(sv) + Δ·sin(sv)/s in place of 1 + v.
    """
    same = np.eye(q)
    turning = np.einsum("an,mb->ambn", same, same)
    signs = exchange_signs(q, grading)
    crossing = v * signs if delta is None else _six_vertex_crossing(signs, v, float(delta))
    return turning + np.einsum("am,ab,mn->ambn", crossing, same, same)


def _six_vertex_crossing(signs: np.ndarray, v: complex, delta: float) -> np.ndarray:
    """The weights of two lines that cross. Equal states get another 1 from turning."""
    if signs.shape != (2, 2) or (signs < 0).any() or not math.isfinite(delta):
        raise ValueError("delta must be finite, and needs two states without grading")
    s = cmath.sqrt((1 - delta) * (1 + delta))
    different = cmath.sin(s * v) / s if s else v
    equal = delta * different - 2 * cmath.sin(s * v / 2) ** 2
    weights = np.array([[equal, different], [different, equal]])
    return weights if np.iscomplexobj(v) else weights.real


def rotated_r_matrix(
    q: int, v: complex, grading: Grading = None, delta: float | None = None
) -> np.ndarray:
    """R̃_{αμ}^{βν}(v) = R_{μβ}^{να}(−v), indexed [α, μ, β, ν]."""
    return np.einsum("mbna->ambn", r_matrix(q, -v, grading, delta))


def reduced_potentials(T: float, mu: Sequence[float]) -> np.ndarray:
    """β·μ, once T and μ are known to make sense."""
    if not 0 < float(T) < math.inf:
        raise ValueError(f"T must be positive and finite, got {T}")
    reduced = np.array([float(value) / float(T) for value in mu])
    if len(reduced) < 2 or not np.isfinite(reduced).all():
        raise ValueError(f"mu must be two or more finite numbers, got {mu}")
    return reduced
