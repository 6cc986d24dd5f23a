"""The auxiliary functions b and B = 1 + b, from the Bethe roots by their definitions."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import mpmath
import numpy as np
from flint import acb
from numpy.typing import ArrayLike, NDArray

from bae import _input
from bae._errors import ConvergenceError
from bae._multiprecision import ball, bits_for, flint_precision, midpoint
from bae._roots.solve import Solution
from bae._structure.relations import Rectangle
from bae._structure.systems import MAX_DEPTH, Label, System, TbaSystem, system_of

_DOUBLE_DIGITS = 17
# The zeros only choose the branch of a logarithm, for which their side of the axis is enough.
_BRANCH_DIGITS = 6
_NEGLIGIBLE = 10.0**-_DOUBLE_DIGITS


@dataclass(frozen=True)
class Auxiliary:
    """The auxiliary functions of one solution, from `auxiliary`.

    Box j of a tableau is the state `solution.order[j - 1]`. Values are right to about
    `solution.digits` digits. Fewer remain close to a zero or a pole, whose place is itself known
    to that many.

    Attributes
    ----------
    solution, system, depth
        The arguments, with the defaults filled in.

    Examples
    --------
    >>> import bae
    >>> bae.auxiliary(bae.solve(4, 1, [0, 0])).labels
    ((1, 1), (1, 2))
    """

    solution: Solution = field(repr=False)
    labels: tuple[Label, ...]
    """The (n, j) of the paper, in its order; or ("y", (a, w)), ("c", (l, a)) and ("d", (l, a))."""
    _functions: System = field(repr=False, compare=False)
    _zeros: dict[str, NDArray[np.complex128]] = field(repr=False, compare=False)
    system: str = "paper"
    depth: int | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(auxiliary, system=self.system, depth=self.depth), (self.solution,)

    def b(self, n: Any, j: Any, x: Any) -> mpmath.mpc:
        """b^(n)_j at any complex x, or at ±inf. A pole raises ValueError.

        For the TBA, (n, j) is a label too, and the function is taken at x + iγ/2.
        """
        return midpoint(self._function("b", n, j, x, self._digits))

    def B(self, n: Any, j: Any, x: Any) -> mpmath.mpc:
        """B^(n)_j = 1 + b^(n)_j."""
        return midpoint(self._function("B", n, j, x, self._digits))

    def ln_b(self, n: Any, j: Any, x: ArrayLike) -> Any:
        """ln b for real x, a number or an array: complex doubles, continuous and real at +inf."""
        return self._logarithm("b", n, j, x)

    def ln_B(self, n: Any, j: Any, x: ArrayLike) -> Any:
        """ln B, like `ln_b`."""
        return self._logarithm("B", n, j, x)

    def tableaux(self, columns: Iterable[Iterable[int]], v: Any) -> mpmath.mpc:
        """A sum of Young tableaux at v: `[(1,)]` is λ_1, and `[(1, 2), (1, 3)]` two columns."""
        own = self._functions.tableaux
        q = own.q
        try:
            terms = tuple(tuple(_input.integer("a box", j, 1, q) for j in c) for c in columns)
        except TypeError:
            terms = ()
        if len({len(column) for column in terms}) != 1 or len(set(terms)) != len(terms):
            raise ValueError(
                "columns must be different tuples of equal length, such as [(1, 2), (1, 3)]; "
                f"got {_input.shown(columns)}"
            )
        return midpoint(self._sharp(partial(own.quotient, ((terms, 1),), 0.0), v, self._digits))

    def t(self, level: int, a: int, w: int, x: Any) -> mpmath.mpc:
        """The polynomial t^level_{a,w} of the TBA, at any complex x."""
        functions = self._functions
        if not isinstance(functions, TbaSystem):
            raise ValueError("the polynomials t belong to system='tba'")
        q = functions.tableaux.q
        level = _input.integer("level", level, 1, q)
        sides = _input.integer("a", a, 0, level), _input.integer("w", w, 0, MAX_DEPTH + q + 1)
        t = Rectangle(level, *sides)
        return midpoint(self._sharp(lambda z: functions.rectangles().value(t, z), x, self._digits))

    @property
    def _digits(self) -> int:
        return max(self.solution.digits + 3, _DOUBLE_DIGITS)

    def _require_label(self, n: Any, j: Any) -> None:
        if (n, j) not in self.labels:
            raise ValueError(f"(n, j) must be one of {self.labels}, got {_input.shown((n, j))}")

    def _function(self, kind: str, n: Any, j: Any, x: Any, digits: int) -> acb:
        self._require_label(n, j)
        function = partial(self._functions.function, kind, (n, j))
        if np.ndim(x) == 0 and x in (math.inf, -math.inf):
            return self._sharp(lambda _: function(None), 0, digits)
        return self._sharp(function, x, digits)

    def _sharp(self, function: Callable[[acb], acb], x: Any, digits: int) -> acb:
        """Raise the precision until rounding has left `digits` digits."""
        parts = (x.real, x.imag) if hasattr(x, "imag") else (x, 0)
        real, imag = (_input.exact("x", part) for part in parts)
        for precision in self._functions.precisions(digits):
            with flint_precision(precision):
                value = function(acb(ball(real), ball(imag)))
            if value.is_finite() and value.rel_accuracy_bits() >= bits_for(digits):
                return value
        if not value.is_finite():
            raise ValueError(f"x = {_input.shown(x)} is a pole of this function")
        if value.rel_accuracy_bits() >= bits_for(_DOUBLE_DIGITS):
            return value
        if value.contains(0) and float(value.rad()) < _NEGLIGIBLE:
            return acb(0)
        raise ConvergenceError(f"rounding swamps the value at x = {_input.shown(x)}; lower N")

    def _logarithm(self, kind: str, n: Any, j: Any, x: ArrayLike) -> Any:
        self._require_label(n, j)
        points = np.asarray(x)
        if points.dtype.kind not in "iuf" or np.isnan(points).any():
            raise ValueError(f"x must be real for a logarithm, got {_input.shown(x)}")
        logarithms = np.empty(points.shape, dtype=complex)
        for index, point in np.ndenumerate(points):
            value = self._function(kind, n, j, point.item(), _DOUBLE_DIGITS)
            if value == 0:
                raise ValueError(f"x = {point} is a zero of {kind}, so it has no logarithm")
            with flint_precision(2 * bits_for(_DOUBLE_DIGITS)):
                logarithms[index] = complex(value.mid().log())
        turns = np.round((self._phase(kind, n, j, points) - logarithms.imag) / (2 * np.pi))
        return (logarithms + 2j * np.pi * turns)[()]

    def _phase(self, kind: str, n: Any, j: Any, x: NDArray[Any]) -> NDArray[np.float64]:
        """Σ ± arg(x − zero) over the factorised form: continuous, however far apart the x are."""
        phase = np.zeros(x.shape)
        for factor in self._functions.forms[kind, n, j]:
            name = factor.polynomial
            if name not in self._zeros:
                zeros, _ = self._functions.zeros(name, _BRANCH_DIGITS)
                self._zeros[name] = np.array([complex(z) for z in zeros])
            gaps = x[..., None] + 1j * factor.shift - self._zeros[name]
            phase += factor.power * np.angle(gaps).sum(axis=-1)
        return phase


def auxiliary(
    solution: Solution, *, system: str | None = None, depth: int | None = None
) -> Auxiliary:
    """Build the auxiliary functions b and B = 1 + b from the Bethe roots.

    Parameters
    ----------
    solution : Solution
        From `solve`, without grading and without `delta`.
    system : {"paper", "tba"}, optional
        Whose functions to take: the paper's, which are the default for up to 4 states, or those of
        the TBA.
    depth : int, optional
        The TBA is closed at the width s = 2 + depth. The default is 0.

    Returns
    -------
    Auxiliary
        Its methods evaluate the functions.

    Raises
    ------
    ValueError
        An argument is malformed.
    RangeError
        An argument lies outside the range given above.

    Examples
    --------
    >>> import bae
    >>> functions = bae.auxiliary(bae.solve(4, 1, [0, 0]))
    >>> round(float(functions.b(1, 1, 0).real), 6)
    0.034468
    """
    functions = system_of(solution, system, depth)
    return Auxiliary(solution, functions.labels, functions, {}, functions.name, functions.depth)
