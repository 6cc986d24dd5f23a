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
    """What `solve` returns: the largest eigenvalue Λ, and the auxiliary functions on the real axis.

    The logarithms of the functions are continuous, and real at infinity. For |Δ| > 1 the functions
    are periodic instead, with the period π/arcosh|Δ|.

    Attributes
    ----------
    T, mu, N, delta
        As given to `solve`.
    order : tuple of int
        The j-th state of the nesting is mu[order[j − 1]]. Bosons come first, then fermions.
    ln_lambda : float
        ln Λ at the spectral parameter 0. At N = ∞ it is −f/T.
    error : float
        The absolute error of ln Λ, from the mesh, the iteration and rounding. That of
        `free_energy` is T times this.
    function_error : float
        The absolute error of ln b and ln B anywhere on the real axis, besides the rounding of their
        own size. It is infinite for an Ising ferromagnet so cold that only ln Λ is determined.
    grading : tuple of int or None
        +1 or −1 for each state, or None if all are +1.
    system : str
        The equations used: "paper", "tba" or "xxz".
    depth : int or None
        How far the cuts of the TBA lie beyond their least.

    Examples
    --------
    >>> import nlie
    >>> solution = nlie.solve(1.0, [0.25, -0.25])
    >>> solution.labels
    ((1, 1), (1, 2))
    >>> round(float(solution.ln_b(1, 1, float("inf")).real), 12)
    0.5
    """

    T: float
    mu: tuple[float, ...]
    N: int | None
    order: tuple[int, ...]
    ln_lambda: float
    error: float
    function_error: float
    _level: Level = field(repr=False)
    grading: tuple[int, ...] | None = None
    system: str = "paper"
    depth: int | None = None
    delta: float | None = None

    @property
    def free_energy(self) -> float:
        """The free energy per site, −T·ln Λ."""
        return -self.T * self.ln_lambda

    @property
    def labels(self) -> tuple[tuple[Any, Any], ...]:
        """The pairs that name the functions.

        The paper's are (n, j). The XXZ chain has (1, 1) for b and (1, 2) for b̄, but leaves out b̄
        if Δ ≥ 0 and |μ₁ − μ₂| > 100·T. Those of the TBA are ("y", (a, w)), ("c", (l, a)) and
        ("d", (l, a)), and ("c'", (l, w)) and ("d'", (l, w)) at the end of the columns. There x
        runs along the function's own contour.
        """
        return self._level.equations.system.labels

    @np.errstate(under="ignore")
    def ln_b(self, n: Any, j: Any, x: ArrayLike) -> Any:
        """The logarithm of one auxiliary function.

        Parameters
        ----------
        n, j
            The two parts of one of the `labels`.
        x : array_like
            Real points. They may be infinite, unless the function is periodic.

        Returns
        -------
        complex or ndarray
            In the shape of `x`.

        Raises
        ------
        ValueError
            If the label is unknown, or `x` is not as described.
        """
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
        """ln B = ln(1 + b), with the arguments of `ln_b`."""
        ln_b = self.ln_b(n, j, x)
        large = np.where(ln_b.real > 0, ln_b, 0)
        return large + log1p(np.exp(ln_b - 2 * large))

    def b(self, n: Any, j: Any, x: ArrayLike) -> Any:
        """b, with the arguments of `ln_b`. An OverflowError says that it exceeds a float."""
        return _exponential(self.ln_b(n, j, x), "ln_b")

    def B(self, n: Any, j: Any, x: ArrayLike) -> Any:
        """B = 1 + b, with the arguments and the errors of `b`."""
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
    """Solve the integral equations at one temperature, for ln Λ and the auxiliary functions.

    The chain is H = Σ P − Σ μ_α·n_α, where P permutes two neighbours. T and μ are in units of the
    coefficient of P, and k_B = 1.

    Parameters
    ----------
    T : float
        The temperature, from 1e-10 to 1e8. An ungraded antiferromagnet with equal μ may be as cold
        as 1e-30.
    mu : sequence of float
        The chemical potential of each of 2 to 10 states, within ±1e12.
    N : int, optional
        The Trotter number. It is even, and N·T > 2. With `delta` the bound is 2·sin(γ)/γ, where
        cos γ = |Δ|. The default is the limit N → ∞.
    grading : sequence of int, optional
        +1 for each bosonic state and −1 for each fermionic one. By default all are bosonic.
    delta : float, optional
        The anisotropy Δ of the XXZ chain, within ±20, for two ungraded states. The bond term is
        then 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2, which is P at Δ = 1.
    system : {"paper", "tba"}, optional
        The equations to use. The paper's cover 2 to 4 ungraded states, and the TBA any chain. By
        default they are the paper's wherever those cover the chain and reach the point. With
        `delta`, leave this out.
    depth : int, optional
        How far the cuts of the TBA lie beyond their least, from 0 to 40. By default the solution
        decides. A cut that is too shallow is refused.
    tol : float, optional
        Bounds the error of ln Λ relative to max(1, |ln Λ|), and is from 1e-13 to 0.01. Where ln Λ
        is a small difference of terms of size 1/T, the error reports their rounding instead.
    keep_order : bool, optional
        Nest the states as given, and not by descending μ. This changes the functions but not Λ,
        and needs the paper's system.
    max_iterations : int, optional
        The most iterations on one mesh.

    Returns
    -------
    Solution
        ln Λ, its error, and the functions b and B.

    Raises
    ------
    ValueError
        If an argument is malformed, or two of them do not go together.
    RangeError
        If a value is valid but outside the range given above.
    ConvergenceError
        If the accuracy cannot be reached, or the equations do not hold at the point. The message
        names a remedy.

    Examples
    --------
    >>> import nlie
    >>> round(nlie.solve(2.0, [0, 0]).free_energy, 10)
    -1.0907764441
    >>> round(nlie.solve(1.0, [0.3, -0.3], delta=0.5).free_energy, 9)
    -0.748578491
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
    values = float(found.ln_lambda), float(found.error), function_error
    return Solution(T, mu, N, order, *values, level, signs, used.name, used.depth, chain.delta)
