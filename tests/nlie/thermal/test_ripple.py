"""What the second level leaves of the ripple lies within the error budget by itself."""

import numpy as np
import pytest

import nlie
from nlie._thermal import ripple
from nlie._thermal.averages import averages
from nlie._thermal.eigenvalue import eigenvalue
from nlie._thermal.relaxation import relaxed
from nlie._thermal.response import respond

POINTS = [
    (965.0, 0, (0.5, -0.5), {}),
    (478.0, 0, (0.5, -0.5), {"tol": 1e-6}),
    (0.11, 0, (0.5, -0.5), {"delta": 1, "tol": 1e-6}),
    (2.0, 0.5, (1.5, 0.5, -0.5, -1.5), {}),
    (0.07, 1, (1, 0, -1), {}),
]


def shortfall(monkeypatch, T, h, moments, options):
    """The change from iterating the second level to the end, over the error of its iteration."""
    found, as_felt = [], ripple.as_felt
    monkeypatch.setattr(ripple, "as_felt", lambda *two: found.append(as_felt(*two)) or found[0])
    nlie.thermodynamics(T, h, moments, **options)
    felt = found[0]
    exact = respond(relaxed(felt.level, 1e-14, 100), 1e-14, felt.fields)
    rough, fine = (averages(each, np.linspace(0, 1, len(moments)), True) for each in (felt, exact))
    of_averages = abs((rough.terms - fine.terms).sum(axis=(1, 2))) / (rough.errors + fine.errors)
    rough, fine = (eigenvalue(each.level, each.level) for each in (felt, exact))
    return max(*of_averages, abs(rough.ln_lambda - fine.ln_lambda) / (rough.error + fine.error))


@pytest.mark.parametrize("point", POINTS)
def test_the_budget_covers_the_ripple(point, monkeypatch):
    assert 1e-3 < shortfall(monkeypatch, *point) <= 1


def test_a_tenth_of_the_share_would_not(monkeypatch):
    monkeypatch.setattr(ripple, "_SHARE", ripple._SHARE / 10)
    assert shortfall(monkeypatch, *POINTS[1]) > 1
