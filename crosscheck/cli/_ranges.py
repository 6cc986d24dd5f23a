"""Values, lists and ranges of T and h, as the command line spells them."""

from __future__ import annotations

import math
from fractions import Fraction

from crosscheck._core.limits import MAX_POINTS, require_points
from crosscheck.cli._options import Parsed, parse_number


def _range(text: str) -> list[float]:
    parts = [part.strip() for part in text.lower().split(":")]
    spacing = parts.pop() if parts[-1] in ("log", "lin") else "lin"
    if len(parts) != 3:
        raise ValueError(f"{text!r} is not START:STOP:COUNT or START:STOP:COUNT:log")
    start, stop, count = map(parse_number, parts)
    if not count.is_integer() or not 2 <= count <= MAX_POINTS:
        raise ValueError(
            f"in {text!r} the third number counts the points, so it must be a whole number "
            f"from 2 to {MAX_POINTS:,}"
        )
    steps = int(count) - 1
    if spacing == "lin":
        # In decimal fractions, so that 0:1:11 holds 0.3 and not 0.30000000000000004.
        first, last = Fraction(repr(start)), Fraction(repr(stop))
        return [float(first + (last - first) * Fraction(k, steps)) for k in range(steps + 1)]
    if min(start, stop) <= 0:
        raise ValueError(f"both ends of the logarithmic range {text!r} must be positive")
    low, high = math.log10(start), math.log10(stop)
    # Rounding hides the last bits of `pow`, in which machines that share a checkpoint differ.
    inner = (float(f"{10 ** (low + (high - low) * k / steps):.12g}") for k in range(1, steps))
    return [start, *inner, stop]


def parse_values(text: str) -> tuple[float, ...]:
    """Numbers and ranges, separated by commas. A range includes both its ends."""
    values: list[float] = []
    for entry in text.split(","):
        values += _range(entry) if ":" in entry else [parse_number(entry)]
        require_points(len(values))
    return tuple(values)


def parse_temperatures(text: str) -> tuple[float, ...]:
    """The same, where an entry of the list may also be `inf`."""
    values: list[float] = []
    for entry in text.split(","):
        is_infinite = entry.strip().lower() in ("inf", "infinity", "∞")
        values += [math.inf] if is_infinite else parse_values(entry)
        require_points(len(values))
    return tuple(values)


VALUES = Parsed("values", parse_values)
TEMPERATURES = Parsed("values", parse_temperatures)
