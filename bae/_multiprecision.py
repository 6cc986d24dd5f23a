"""Multiprecision numbers: gmpy2 inside the solver, mpmath in the interface.

The precision of gmpy2 belongs to the thread, and the conversions are exact, so the solver neither
reads nor changes a global precision. Ball arithmetic has to, and takes turns.
"""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import flint
import gmpy2
import mpmath
from mpmath.libmp import MPZ, from_man_exp

# Neither library ships types.
Real = Any
Complex = Any

_FLINT = threading.RLock()


def bits_for(digits: float) -> int:
    return math.ceil(digits * math.log2(10))


def precision(bits: int) -> Any:
    """A context manager under which this thread computes with `bits` bits."""
    return gmpy2.context(precision=bits)


@contextmanager
def flint_precision(bits: int) -> Iterator[None]:
    """flint's precision belongs to the process: two threads would restore each other's."""
    with _FLINT, flint.ctx.workprec(bits):
        yield


def real(number: Fraction | float) -> Real:
    return gmpy2.mpfr(gmpy2.mpq(number))


def fraction(x: Real) -> Fraction:
    return Fraction(*map(int, x.as_integer_ratio()))


def _raw(x: Real) -> Any:
    mantissa, exponent = x.as_mantissa_exp()
    return from_man_exp(MPZ(mantissa), int(exponent))


def to_mpf(x: Real) -> mpmath.mpf:
    return mpmath.mp.make_mpf(_raw(x))


def to_mpc(re: Real, im: Real) -> mpmath.mpc:
    return mpmath.mp.make_mpc((_raw(re), _raw(im)))


def from_mpf(x: mpmath.mpf) -> Real:
    """An mpmath number at the working precision."""
    sign, mantissa, exponent, _ = x._mpf_
    value = gmpy2.mpfr((-1) ** sign * int(mantissa))
    return gmpy2.mul_2exp(value, exponent) if exponent >= 0 else gmpy2.div_2exp(value, -exponent)


class KeepsDigits:
    """A frozen dataclass whose mpmath numbers survive pickling and copying, also inside tuples.

    mpmath's own pickles are rounded on loading to the global precision, 15 digits by default.
    """

    def __getstate__(self) -> dict[str, Any]:
        return {name: _packed(value) for name, value in vars(self).items()}

    def __copy__(self) -> Any:
        # A shallow copy would take the stand-ins for the numbers themselves.
        return self


class _Exact:
    """Stands in a pickle for an mpmath number, and loads as that number."""

    def __init__(self, number: mpmath.mpf | mpmath.mpc) -> None:
        self._raw = number._mpf_ if isinstance(number, mpmath.mpf) else number._mpc_

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_raw, (self._raw,)


def _from_raw(raw: tuple[Any, ...]) -> mpmath.mpf | mpmath.mpc:
    return mpmath.mp.make_mpc(raw) if len(raw) == 2 else mpmath.mp.make_mpf(raw)


def _packed(value: Any) -> Any:
    if type(value) in (tuple, list):
        return type(value)(map(_packed, value))
    return _Exact(value) if isinstance(value, mpmath.mpf | mpmath.mpc) else value
