"""The Bethe roots whose structure is checked, and their digits."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import bae
from crosscheck._verify.families.reach import require_paper_chain
from crosscheck._verify.family import NotApplicable

DIGITS = 30
ACCURACY = 10.0**-DIGITS
WORKING_DIGITS = 2 * DIGITS
"""So that a check's own rounding is nothing beside `ACCURACY`."""
ROUGH_DIGITS = 8
"""Enough for heights and widths."""
_MAX_TROTTER_NUMBER = 256


def solution_at(
    N: int, T: Any, mu: Sequence[float], grading: Sequence[int] | None, digits: int = DIGITS
) -> bae.Solution:
    require_paper_chain(mu, grading)
    if N > _MAX_TROTTER_NUMBER:
        raise NotApplicable(f"the zeros take too long beyond N = {_MAX_TROTTER_NUMBER}")
    return bae.solve(N, T, mu, digits=digits)
