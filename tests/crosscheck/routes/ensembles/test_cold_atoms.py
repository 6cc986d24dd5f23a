import runpy
from pathlib import Path

import numpy as np
import pytest

EXAMPLE = Path(__file__).parents[4] / "examples" / "cold_atoms.py"


def test_each_curve_runs_from_the_ground_state_to_independent_sites():
    example = runpy.run_path(str(EXAMPLE))
    (axes,) = example["draw"](np.array([0, 10, np.inf])).axes
    for q, line in zip(example["STATES"], axes.lines, strict=False):
        S, P = line.get_data()
        assert (S[0], S[-1], P[-1]) == pytest.approx((0, np.log(q), 1 / q))
        # To first order in 1/T.
        assert P[1] == pytest.approx(1 / q - (1 - 1 / q**2) / 10, abs=0.01)
