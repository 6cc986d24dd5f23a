"""The limit x → 0 of a function that has a power series in x, from its values."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

FEWEST_NODES = 4
"""The error of a limit compares three extrapolations, the coarsest of which needs two nodes."""


class Estimate(NamedTuple):
    """A number (a Fraction or a float) and a bound on its error."""

    value: Any
    error: Any


def _weights(nodes: Sequence[Fraction]) -> list[Fraction]:
    """Those of the interpolating polynomial at x = 0."""
    one = Fraction(1)
    return [math.prod((y / (y - x) for y in nodes if y != x), start=one) for x in nodes]


def limits(nodes: Sequence[Fraction], series: Sequence[Sequence[Estimate]]) -> list[Estimate]:
    """The limit of each column of `series`, which has one row per node and at least three rows.

    The error is twice the larger of the last two changes as nodes were added, since one change
    can be small by accident, plus the errors of the values as the weights amplify them.
    """
    rules = [_weights(nodes[: len(nodes) - dropped]) for dropped in range(3)]
    results = []
    for column in zip(*series, strict=True):
        best, previous, older = (
            sum(weight * entry.value for weight, entry in zip(rule, column, strict=False))
            for rule in rules
        )
        noise = sum(
            abs(weight) * entry.error for weight, entry in zip(rules[0], column, strict=True)
        )
        results.append(Estimate(best, 2 * max(abs(best - previous), abs(previous - older)) + noise))
    return results
