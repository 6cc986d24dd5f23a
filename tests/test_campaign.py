"""Inputs at which the campaign found a fault, and the proof that it can find one."""

from dataclasses import replace

import pytest

import nlie
from tests import campaign

FOUND = {
    "two orders agree by accident on the one panel that matters": (
        campaign.cold,
        {"T": 0.000138783, "h": 8.0, "moments": [0.0, 0.0], "mu": None},
    ),
    "the foot of a Fermi edge hides in the next panel": (
        campaign.finite_trotter,
        {"N": 246, "T": 0.008295721951219512, "mu": [3.8741, 6.3474]},
    ),
    "a loose tol stops the iteration short of S/T": (
        campaign.cold,
        {"T": 0.000111227, "h": 8.0, "moments": [0.4613125, -0.5879625, -0.5879625], "mu": None},
    ),
    "panels that are not halves of the unit interval": (
        campaign.cold,
        {"T": 0.00356313, "h": 8.0, "moments": [0.0, 0.0, 0.0], "mu": None},
    ),
}


@pytest.mark.parametrize("name", FOUND)
def test_input_is_free_of_faults(name):
    assert campaign.faults(*FOUND[name])[0] == []


@pytest.mark.parametrize(
    ("slip", "expected"),
    [(1e-11, {campaign.DISAGREEMENT, campaign.UNDERSTATED}), (5e-13, {campaign.UNDERSTATED})],
)
def test_a_planted_slip_is_counted(monkeypatch, slip, expected):
    honest = nlie.solve

    def faulty(*arguments, **options):
        found = honest(*arguments, **options)
        return replace(found, ln_lambda=found.ln_lambda + slip)

    monkeypatch.setattr(nlie, "solve", faulty)
    found, _ = campaign.faults(campaign.finite_trotter, {"N": 6, "T": 1, "mu": [0.3, 0]})
    assert {kind for kind, _ in found} == expected


def test_a_refusal_is_counted():
    (fault,), _ = campaign.faults(campaign.finite_trotter, {"N": 6, "T": 0.25, "mu": [0.3, 0]})
    assert fault[0] == campaign.REFUSAL
