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
from mpmath.libmp import from_man_exp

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
    return from_man_exp(int(mantissa), int(exponent))


def to_mpf(x: Real) -> mpmath.mpf:
    return mpmath.mp.make_mpf(_raw(x))


def to_mpc(re: Real, im: Real) -> mpmath.mpc:
    return mpmath.mp.make_mpc((_raw(re), _raw(im)))


def from_mpf(x: mpmath.mpf) -> Real:
    """An mpmath number at the working precision."""
    sign, mantissa, exponent, _ = x._mpf_
    value = gmpy2.mpfr((-1) ** sign * int(mantissa))
    return gmpy2.mul_2exp(value, exponent) if exponent >= 0 else gmpy2.div_2exp(value, -exponent)
