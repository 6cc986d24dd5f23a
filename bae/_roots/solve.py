"""The Bethe roots of the largest eigenvalue of the quantum transfer matrix."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

import gmpy2
import mpmath

from bae import _input
from bae._errors import RangeError
from bae._input import Number
from bae._multiprecision import KeepsDigits, precision, real, to_mpc, to_mpf
from bae._roots import refinement as _refinement
from bae._roots.continuation import follow
from bae._roots.eigenvalue import Offsets
from bae._roots.equations import ORIGIN, Anchor, Equations
from bae._roots.nesting import renested

MAX_STEPS = 5000
MAX_ITERATIONS = 1000
# findroot's cost is cubic in the number of roots, in pure Python.
_MAX_FINDROOT_ROOTS = 100
# Out of order, two levels are bound to within exp(−Δμ/T), and every digit of that is computed.
_MAX_REORDERED_FIELD = 3000


@dataclass(frozen=True)
class Solution(KeepsDigits):
    """The largest eigenvalue at one Trotter number and its Bethe roots, from `solve`.

    Attributes
    ----------
    ln_lambda : mpmath.mpf
        ln Λ(0), which tends to −f/T as N → ∞.
    error : mpmath.mpf
        A bound on the absolute error of `ln_lambda`.
    roots : tuple of tuple of mpmath.mpc
        For each level its N/2 roots v, sorted by real part. Level j lies between the states
        `order[j]` and `order[j + 1]`.
    residual : mpmath.mpf
        The largest |λ_j/λ_{j+1} + 1| at a root.
    order : tuple of int
        The states in the order of their nesting, counted from 0.
    N, T, mu, grading, digits, delta
        The arguments, with T, μ and Δ as exact fractions.

    Examples
    --------
    >>> import bae
    >>> solution = bae.solve(4, 1, [0, 0.5, 0.2])
    >>> solution.order, [len(level) for level in solution.roots]
    ((1, 2, 0), [2, 2])
    """

    ln_lambda: mpmath.mpf
    error: mpmath.mpf
    roots: tuple[tuple[mpmath.mpc, ...], ...]
    residual: mpmath.mpf
    N: int
    T: Fraction
    mu: tuple[Fraction, ...]
    order: tuple[int, ...]
    grading: tuple[int, ...]
    digits: int
    delta: Fraction | None = None


def require_rational(solution: Solution, results: str) -> None:
    """The guard of all `results` that treat the q_j as polynomials."""
    if not isinstance(solution, Solution):
        raise ValueError(f"solution must come from bae.solve, got a {type(solution).__name__}")
    if solution.delta is not None:
        raise RangeError(
            f"{results} are not available for the XXZ chain, and this solution has "
            f"delta = {_input.shown(solution.delta)}"
        )


def descending(mu: Sequence[Fraction]) -> tuple[int, ...]:
    return tuple(sorted(range(len(mu)), key=lambda state: -mu[state]))


def nested(
    N: int,
    T: Fraction,
    mu: Sequence[Fraction],
    grading: Sequence[int],
    order: Sequence[int],
    delta: Fraction | None = None,
) -> Equations:
    """The Bethe equations with the states nested in `order`."""
    equations = Equations(
        N // 2, 1 / (N * T), tuple(mu[k] / T for k in order), tuple(grading[k] for k in order)
    )
    return with_anisotropy(equations, delta)


def with_anisotropy(equations: Equations, delta: Fraction | None) -> Equations:
    """Those of two bosonic states turned into those of the XXZ chain."""
    if delta is None:
        return equations
    return replace(equations, grading=(-1, -1) if delta < 0 else (1, 1)).with_cos_gamma(abs(delta))


def solve(
    N: int,
    T: Number,
    mu: Iterable[Number],
    *,
    digits: int = 30,
    grading: Iterable[int] | None = None,
    delta: Number | None = None,
    keep_order: bool = False,
    refine: Literal["newton", "findroot"] = "newton",
    max_iterations: int = MAX_ITERATIONS,
    max_steps: int = MAX_STEPS,
    progress: Callable[[int, int], None] | None = None,
) -> Solution:
    """Solve the nested Bethe equations for the largest eigenvalue Λ(0) at Trotter number N.

    The chain is H = ΣP − Σ μ_α·n_α, and T and μ are in units of its coupling. A number may be an
    int, a float, a decimal string, a Fraction or an mpf. The float 0.3 means exactly 3/10.

    Parameters
    ----------
    N : int
        The Trotter number: even, from 2 to 1024, with N·T > 1. With `delta`, N·T must instead
        exceed sin γ/γ, where cos γ = |Δ|. A cold ferromagnet, with Δ < −1 and √(Δ² − 1)/T > 13.8,
        needs a field that selects one of its two ordered states.
    T : number
        The temperature, up to 1e100.
    mu : sequence of numbers
        The chemical potentials of 2 to 10 states, in any order, with (max μ − min μ)/T ≤ 1e8.
    digits : int
        `error` and `residual` are at most 10^−digits. Up to 1000.
    grading : sequence of int, optional
        +1 for a bosonic state and −1 for a fermionic one. By default all are bosonic.
    delta : number, optional
        The anisotropy Δ of the XXZ chain, from −20 to 20, for two states without grading. The bond
        term is then 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2, which is P at Δ = 1.
    keep_order : bool
        Nest the states as given, and not by descending μ. Λ is the same, but the roots differ.
        This needs (max μ − min μ)/T ≤ 3000.
    refine : {"newton", "findroot"}
        "findroot" refines with `mpmath.findroot`. It is far slower, and takes up to 100 roots.
    max_iterations : int
        The limit on iterations in multiprecision.
    max_steps : int
        The limit on steps of the continuation from β = 0.
    progress : callable, optional
        Called as ``progress(done, total)`` with the digits reached and those needed.

    Returns
    -------
    Solution
        ln Λ with its error, and the roots.

    Raises
    ------
    ValueError
        An argument is malformed.
    RangeError
        An argument lies outside the range given above.
    ConvergenceError
        The roots were not found to this accuracy.

    Examples
    --------
    >>> import bae
    >>> round(float(bae.solve(8, 1, [0.3, 0]).ln_lambda), 10)
    0.6719680082
    >>> round(float(bae.solve(8, 1, [0.3, 0], delta=0.5).ln_lambda), 10)
    0.8237915163
    """
    T, potentials, signs, delta = _input.chain(T, mu, grading, delta)
    N = _input.trotter_number(N, T, delta)
    digits = _input.integer("digits", digits, 1, _input.MAX_DIGITS)
    max_iterations = _input.integer("max_iterations", max_iterations, 1)
    max_steps = _input.integer("max_steps", max_steps, 1)
    if refine not in ("newton", "findroot"):
        raise ValueError(f"refine must be 'newton' or 'findroot', got {_input.shown(refine)}")
    count = (len(potentials) - 1) * N // 2
    if refine == "findroot" and count > _MAX_FINDROOT_ROOTS:
        raise RangeError(
            f"refine='findroot' needs (q - 1)*N/2 <= {_MAX_FINDROOT_ROOTS}, got {count}"
        )

    order = descending(potentials)
    reorder = keep_order and order != tuple(range(len(order)))
    if reorder and (field := (max(potentials) - min(potentials)) / T) > _MAX_REORDERED_FIELD:
        raise RangeError(
            f"with keep_order, (max(mu) - min(mu))/T must be at most {_MAX_REORDERED_FIELD}, "
            f"got {_input.shown(field)}"
        )
    equations = nested(N, T, potentials, signs, order, delta)
    rough, jacobian = follow(equations, max_steps)

    def refined_to(places: int) -> _refinement.Refined:
        if refine == "findroot":
            return _refinement.findroot(equations, rough, places, max_iterations)
        return _refinement.newton(
            equations, rough, jacobian, places, max_iterations, progress=progress
        )

    anchors = rough.anchors
    if reorder and delta is None:
        refined = renested(equations, anchors, order, digits, refined_to)
        anchors = (ORIGIN,) * len(anchors)
    else:
        refined = refined_to(digits)
    roots = _spectral_parameters(equations.a, anchors, refined.offsets)
    if reorder and delta is not None:
        # v → −v exchanges the two states.
        roots = (tuple(mpmath.fneg(v, exact=True) for v in reversed(roots[0])),)
    return Solution(
        ln_lambda=to_mpf(refined.ln_lambda),
        error=to_mpf(refined.error),
        roots=roots,
        residual=to_mpf(refined.residual),
        N=N,
        T=T,
        mu=potentials,
        order=tuple(range(len(order))) if keep_order else order,
        grading=signs,
        digits=digits,
        delta=delta,
    )


def _spectral_parameters(
    a: Fraction, anchors: Sequence[Anchor], offsets: Offsets
) -> tuple[tuple[mpmath.mpc, ...], ...]:
    """v = i·(anchor + offset), with enough bits that the sum keeps those of the offset."""
    levels = []
    for (k, s), level in zip(anchors, offsets, strict=True):
        with precision(53):
            anchor, size = real(k + s * a), max(map(abs, level))
            depth = max(0, gmpy2.get_exp(anchor) - gmpy2.get_exp(size)) if anchor else 0
        with precision(max(level[0].precision) + depth):
            anchor = real(k + s * a)
            parts = sorted((-z.imag, anchor + z.real) for z in level)
        levels.append(tuple(to_mpc(re, im) for re, im in parts))
    return tuple(levels)
