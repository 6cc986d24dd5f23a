"""Cold chains in which some μ coincide are reached in steps, and their fields in two stages."""

import numpy as np
import pytest

import nlie
from nlie._arguments import ConvergenceError
from nlie._numerics import two_precisions
from nlie._thermal import response
from nlie._thermal.quantities import QUANTITIES


@pytest.mark.parametrize("states", [4, 6])
def test_cooling_stays_on_its_branch_and_needs_no_deeper_cut(states):
    mu, grading = [0, 0.006, 0.006] + [0] * (states - 3), [-1] + [1] * (states - 1)
    chosen, deeper = (nlie.solve(1e-5, mu, grading=grading, depth=depth) for depth in (None, 1))
    assert chosen.depth == 0
    assert abs(chosen.ln_lambda - deeper.ln_lambda) <= chosen.error + deeper.error


@pytest.mark.parametrize("fails", [False, True])
def test_fields_from_half_the_order_only_save_iterations(fails, monkeypatch):
    counts = []

    def counted(*given, **options):
        if fails and options["goal"] == response._SCOUTING_RESIDUAL:
            raise ConvergenceError("planted")
        found = two_precisions.fixed_point(*given, **options)
        counts.append(found.iterations)
        return found

    monkeypatch.setattr(response, "fixed_point", counted)
    plain = nlie.thermodynamics(0.02, 0.3, (1, 0, -1))
    monkeypatch.setattr(response, "_LARGE_MESH", 0)
    scouted = nlie.thermodynamics(0.02, 0.3, (1, 0, -1))
    # The last two of each call are its first and its second level.
    assert counts[-2] == counts[0] if fails else counts[-2] < 0.7 * counts[0]
    for name in QUANTITIES:
        allowed = getattr(plain.errors, name) + getattr(scouted.errors, name)
        assert np.all(abs(getattr(plain, name) - getattr(scouted, name)) <= allowed), name
