"""The solution of the integral equations at one point."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log1p

from nlie import _arguments
from nlie._thermal.chain import Chain
from nlie._thermal.eigenvalue import Eigenvalue, eigenvalue
from nlie._thermal.equations import EPSILON, Equations, as_complex
from nlie._thermal.level import Level, not_converged
from nlie._thermal.refinement import levels
from nlie._thermal.relaxation import MAX_ITERATIONS
from nlie._thermal.softness import softness_of_level

_DEFAULT_TOL = 1e-12
_FUNCTION_GOAL = 5e-10


@dataclass(frozen=True, eq=False)
class Solution:
    """ln Λ_max(0), and the auxiliary functions on the real axis.

    Each function takes the two parts of one of the `labels`, and a real x or an array, infinity
    included. The paper's labels are (n, j). Those of the TBA are ("y", (a, w)), ("c", (l, a)) and
    ("d", (l, a)), and ("c'", (l, w)) and ("d'", (l, w)) at the end of the columns; there x runs
    along the function's own contour. The logarithms are continuous, and real at infinity.
    """

    T: float
    mu: tuple[float, ...]
    N: int | None
    order: tuple[int, ...]
    """The j-th state of the nesting is mu[order[j − 1]]: bosons first, then fermions."""
    ln_lambda: float
    error: float
    """Of ln Λ: discretisation, iteration and rounding. That of `free_energy` is T times this."""
    function_error: float
    """Of ln b and ln B anywhere on the real axis, besides the rounding of their own size."""
    _level: Level = field(repr=False)
    grading: tuple[int, ...] | None = None
    """+1 or −1 for each state; None if all are +1."""
    system: str = "paper"
    """The equations used: "paper" or "tba"."""
    depth: int | None = None
    """How far the cuts of the TBA lie beyond their least."""
    delta: float | None = None

    @property
    def free_energy(self) -> float:
        return -self.T * self.ln_lambda

    @property
    def labels(self) -> tuple[tuple[Any, Any], ...]:
        return self._level.equations.system.labels

    @np.errstate(under="ignore")
    def ln_b(self, n: Any, j: Any, x: ArrayLike) -> Any:
        if (n, j) not in self.labels:
            raise ValueError(f"(n, j) must be one of {self.labels}, got {(n, j)}")
        points = np.asarray(x)
        if points.dtype.kind not in "iuf" or np.isnan(points).any():
            raise ValueError(f"x must be real, got {x!r}")
        row, level = self.labels.index((n, j)), self._level
        flat, mesh = points.astype(float).ravel(), level.mesh
        if self.delta is not None and abs(self.delta) > 1:
            if np.isinf(flat).any():
                raise ValueError(f"x must be finite, as b is periodic for |delta| > 1, got {x!r}")
            flat = flat - 2 * mesh.end * np.rint(flat / (2 * mesh.end))
        distance = np.abs(flat)
        real, imag = mesh.interpolate(level.phi[:, row], distance)
        real += level.equations.ln_b_limit[row] - level.equations.driving(distance)[row]
        return (real + 1j * np.sign(flat) * imag).reshape(points.shape)[()]

    @np.errstate(under="ignore")
    def ln_B(self, n: Any, j: Any, x: ArrayLike) -> Any:
        ln_b = self.ln_b(n, j, x)
        large = np.where(ln_b.real > 0, ln_b, 0)
        return large + log1p(np.exp(ln_b - 2 * large))

    def b(self, n: Any, j: Any, x: ArrayLike) -> Any:
        return _exponential(self.ln_b(n, j, x), "ln_b")

    def B(self, n: Any, j: Any, x: ArrayLike) -> Any:
        return _exponential(self.ln_B(n, j, x), "ln_B")


@np.errstate(under="ignore")
def _exponential(logarithm: Any, name: str) -> Any:
    if np.any(np.real(logarithm) > np.log(np.finfo(float).max)):
        raise OverflowError(f"this function is too large for a float: use {name}")
    return np.exp(logarithm)


def _refined(equations: Equations, tol: float, limit: int) -> tuple[Eigenvalue, float, Level]:
    """ln Λ, the error of the functions, and the functions."""
    # ln Λ averages the residual away. The functions do not, but are held only to the default tol.
    residual = 4 * tol if tol > _DEFAULT_TOL else tol / 4
    residuals, best = (residual, residual, residual / 50), None
    for coarse, fine in pairwise(levels(equations, tol, residuals, limit)):
        found = eigenvalue(coarse, fine)
        if not found.meets(tol):
            continue
        change = np.abs(as_complex(coarse.on(fine.mesh).phi - fine.phi)).max()
        # ln B may vary a little faster than ln b, where b is complex and |b| is near one.
        function_error = float(2 * (change + softness_of_level(fine) * fine.uncertainty))
        best = found, function_error, fine
        # The functions lag ln Λ. At full accuracy they are refined too, except in a cold
        # field, where those that lag are exponentially small.
        if function_error <= _FUNCTION_GOAL or tol > _DEFAULT_TOL or fine.size > 300:
            break
    if best is None:
        raise not_converged(equations, f"reached an error of only {found.error:.1e}", "raise tol")
    return best


@np.errstate(under="ignore")  # which the caller may have made an error
def solve(
    T: float,
    mu: Any,
    *,
    N: int | None = None,
    grading: Any = None,
    delta: float | None = None,
    system: str | None = None,
    depth: int | None = None,
    tol: float = _DEFAULT_TOL,
    keep_order: bool = False,
    max_iterations: int = MAX_ITERATIONS,
) -> Solution:
    """Solve the integral equations of the chain with len(mu) = 2 to 10 states.

    `grading` is +1 for each bosonic state and −1 for each fermionic one. `N` is the Trotter
    number, even and above 2/T; None is the limit N → ∞.

    `system` is "paper", for 2 to 4 ungraded states, or "tba", for any chain. By default it is the
    paper's wherever that covers the chain and reaches the point. `depth` is how far the cuts of the
    TBA lie beyond their least. By default the solution decides, and one too shallow is refused.

    `tol` bounds the error of ln Λ relative to max(1, |ln Λ|), except where ln Λ is a small
    difference of terms of size 1/T: `error` then reports their rounding. The states are nested by
    descending μ. The paper's system can `keep_order`, which changes its functions but not Λ.
    """
    mu = _arguments.per_state("mu", mu)
    chain = Chain.checked(len(mu), grading, system, depth, delta)
    T = _arguments.temperature(T, symmetric=len(set(mu)) == 1 and chain.is_antiferromagnet)
    N = None if N is None else _arguments.trotter_number(N, T, abs(chain.coupling))
    tol = _arguments.tolerance(tol, 1e-13)
    limit = _arguments.whole_number("max_iterations", max_iterations, 1, 100_000)
    order = chain.nesting(mu)
    if keep_order and order != tuple(range(len(mu))):
        if "paper" not in chain.systems:
            raise ValueError(
                "keep_order needs the paper's system: the TBA nests the bosons and then the "
                "fermions, each by descending mu"
            )
        order, chain = tuple(range(len(mu))), replace(chain, systems=("paper",))
    found, function_error, level = chain.solved(
        lambda equations: _refined(equations, tol, limit), T, tuple(mu[state] for state in order), N
    )
    # ln b(0) holds N·ln(1/2 − β/N), which feels the rounding of T as N·T nears 2.
    function_error += 0.0 if N is None else 2 * EPSILON * N / (N * T / abs(2 * chain.coupling) - 1)
    used, signs = level.equations.system, chain.grading if chain.is_graded else None
    errors = found.error, function_error
    return Solution(
        T, mu, N, order, found.ln_lambda, *errors, level, signs, used.name, used.depth, chain.delta
    )
