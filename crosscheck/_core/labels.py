"""Points and numbers as a reader wants to see them, on the terminal and on paper."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

_SYMBOLS = {
    "mu": "μ",
    "g_tau": "g_τ",
    "g_s": "g_S",
    "g_tau_up_to": "largest g_τ",
    "beta": "β",
    "delta": "Δ",
    "alpha": "α",
}
_UNSIGNED = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,6})?"
_REAL = re.compile(rf"[-+]?{_UNSIGNED}", re.ASCII)
_COMPLEX = re.compile(rf"\(?([-+]?{_UNSIGNED}) ?([-+]) ?({_UNSIGNED})j\)?", re.ASCII)
_LONGEST_LIST = 8
_MOST_DIGITS = 15


def point_label(point: Mapping[str, Any]) -> str:
    """As in "N = 8, T = 0.5, μ = (0.3, −0.1)". What is None goes without saying."""
    return ", ".join(
        f"{_SYMBOLS.get(name, name.replace('_', ' ') if len(name) > 4 else name)} = "
        + (_signs(value) if name == "grading" else _value(value))
        for name, value in point.items()
        if value is not None
    )


def function_name(kind: str, n: int, j: int) -> str:
    """The paper's b^(n)_j or B^(n)_j."""
    return f"{kind}^({n})_{j}"


def short(number: float | None) -> str:
    """Two digits: enough for a difference or a tolerance."""
    if number is None:
        return "–"
    if number == round(number) and abs(number) < 1000:
        return str(int(number))
    if 0.01 <= abs(number) < 99:
        return f"{number:#.2g}".rstrip(".")
    return f"{number:.1e}"


def rounded(text: str, tolerance: float | None) -> str:
    """A value cut two digits past the tolerance, or to six digits if that is zero."""
    if parts := _COMPLEX.fullmatch(text):
        sizes = [abs(float(parts[i])) for i in (1, 3)]
        # A part below the tolerance is noise, and would only hide the digits of the other.
        if sizes[1] <= min(tolerance or 0, 1e-6 * sizes[0]):
            return _rounded(parts[1], tolerance, _MOST_DIGITS)
        real, imaginary = (_rounded(parts[i], tolerance, 6) for i in (1, 3))
        return f"{real} {parts[2]} {imaginary}i"
    return _rounded(text, tolerance, _MOST_DIGITS) if _REAL.fullmatch(text) else text


def _rounded(text: str, tolerance: float | None, most: int) -> str:
    number = Decimal(text)
    if number == 0:
        return "0"
    digits = 6
    if tolerance is not None and tolerance > 0:
        digits = number.adjusted() - math.floor(math.log10(tolerance)) + 3
    digits = min(max(digits, 2), most)
    if number.adjusted() < -4:
        digits = min(digits, 3 if not tolerance else most - 5)
    if not -4 <= number.adjusted() < 9:
        return re.sub(r"\.?0*e", "e", f"{number:.{digits - 1}e}")
    places = min(digits - 1 - number.adjusted(), -int(number.as_tuple().exponent))
    return f"{number:.{max(places, 0)}f}".removesuffix(".0")


def _value(value: Any) -> str:
    if isinstance(value, list | tuple):
        shown = [_value(item) for item in value]
        if len(shown) > _LONGEST_LIST:
            shown[2:-1] = ["…"]
        return f"({', '.join(shown)})"
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = f"{value:.8g}" if isinstance(value, float) else str(value)
    return re.sub("^-", "−", text)


def _signs(grading: Any) -> str:
    if not isinstance(grading, list | tuple):
        return _value(grading)
    return "(" + ",".join("+" if sign == 1 else "−" for sign in grading) + ")"
