"""Inputs at which the campaign found a fault."""

import pytest

from tests.campaign.run import judged

PAPER = {"system": "paper", "grading": None}
PAPER_FIELD = PAPER | {"h": 8.0, "mu": None}
TBA = {"system": "tba", "grading": None}
NEAR_CRITICAL = TBA | {"h": 0.0, "moments": [1.0, 0.0, -1.0], "is_critical": True}

FOUND = {
    "the rounding of a frozen state's density spoils a hot energy": (
        "tba/frozen",
        {"T": 7122.68, "mu": [0.1143, -0.3094, 0.5719, -0.0162, 0.2788, -0.5385], "grading": None}
        | {"kept": [2, 3, 5], "h": 0.0, "moments": [-0.24, -1.43, 0.61, 0.95, 1.1, 0.27]},
    ),
    "two orders agree by accident on the one panel that matters": (
        "paper/cold",
        PAPER_FIELD | {"T": 0.000138783, "moments": [0.0, 0.0], "witness": "mesh"},
    ),
    "the foot of a Fermi edge hides in the next panel": (
        "paper/finite-N",
        PAPER | {"N": 246, "T": 0.008295721951219512, "mu": [3.8741, 6.3474]},
    ),
    "a loose tol stops the iteration short of S/T": (
        "paper/cold",
        PAPER_FIELD
        | {"T": 0.000111227, "moments": [0.4613125, -0.5879625, -0.5879625], "witness": 1e-4},
    ),
    "panels that are not halves of the unit interval": (
        "paper/cold",
        PAPER_FIELD | {"T": 0.00356313, "moments": [0.0, 0.0, 0.0], "witness": "mesh"},
    ),
    "the mesh chases the rounding of ln b(0) as N·T nears 2": (
        "tba/finite-N",
        TBA | {"N": 12, "T": 0.16666667058766668, "mu": [0.9873, 0.9873, -0.316]},
    ),
    "the driving term of an inverted function is nearly singular as N·T nears 2": (
        "tba/finite-N",
        TBA
        | {
            "N": 6,
            "T": 0.3333333353723267,
            "mu": [-9.3955, -8.1615, 2.011],
            "grading": [1, -1, -1],
        },
    ),
    "a loose tol leaves an error in the density of a sea that is just opening": (
        "tba/critical",
        NEAR_CRITICAL
        | {"T": 6.45842e-09, "mu": [-0.924297868182061, 0.4995116282946139, 0.42478623988744707]}
        | {"witness": 6.0794e-05},
    ),
    "an empty state's row of ∂n/∂μ inherits the error of one that diverges": (
        "tba/critical",
        NEAR_CRITICAL
        | {"T": 1e-10, "mu": [10.031340684852003, 6.031340684852003, -16.062681369704002]}
        | {"witness": "mesh"},
    ),
    "two orders agree by accident on the depth of a shallow sea": (
        "tba/critical",
        NEAR_CRITICAL
        | {"T": 2.642e-10, "mu": [-0.9459371150088873, -0.054849311121609186, 1.0007864261304964]}
        | {"witness": "depth"},
    ),
    "the foot of a sea lies before the first node": (
        "tba/critical",
        NEAR_CRITICAL
        | {"T": 1e-10, "mu": [-0.33802816921290585, -3.3239436639269075, 3.661971833139814]}
        | {"witness": 1e-3},
    ),
    "two coarse orders agree by accident for a ferromagnet": (
        "tba/finite-N",
        TBA
        | {"N": 24, "T": 0.09026523333333332, "mu": [0.8637, 0.8637], "grading": [-1, -1]}
        | {"tol": 6.69206e-09},
    ),
    "the rounding of the limits at infinity takes an empty state's density below zero": (
        "tba/apart",
        {"T": 1.26308e-07, "mu": [0.7938, -0.6117, -0.5951, 0.0805, -0.5941, 0.8005], "h": 0.0}
        | {"grading": None, "moments": [0.26, 0.7, 0.11, -0.47, 0.39, -0.31], "witness": 7.5e-06},
    ),
    "a lone root steps across to another eigenvalue": (
        "roots/matrix",
        {"N": 2, "T": 0.565128, "mu": [-1.2186, 1.2222], "grading": [-1, 1]},
    ),
    "a small vertex weight is a difference of large terms": (
        "xxz/finite-N",
        {"N": 44, "T": 0.26120068278312236, "mu": [0.0, 0.0], "delta": 20.0},
    ),
    "a dilute gas at T = 0 is far from its thermal witness": (
        "fixed/densities",
        {"T": 0.0, "shares": [0.01, 0.98, 0.01], "moments": [0.1, -0.21, -1.08], "grading": None},
    ),
    "so is one with a fermionic state": (
        "fixed/densities",
        {"T": 0.0, "J": 0.5, "shares": [0.01, 0.98, 0.01], "moments": [-1.42, -1.45, -0.75]}
        | {"grading": [-1, 1, 1]},
    ),
    "a step of cooling leaves the branch": (
        "fixed/filling",
        {"T": 0.0, "J": 4, "n": 0.01, "h": 0.0},
    ),
    "a slow iteration rests, and is taken to have reached rounding": (
        "tba/one-fermion",
        {"T": 1e-06, "grading": [1, 1, -1, 1, 1, 1, 1, 1, 1], "h": 0.0, "witness": "depth"}
        | {
            "mu": [
                -0.0035,
                -0.0199,
                -0.0551,
                -0.0035,
                0.0944,
                -0.0291,
                0.0686,
                0.0883,
                0.088300172632,
            ]
        }
        | {"moments": [1.29, 0.77, 0.96, -1.26, 0.13, 0.85, -1.23, -0.44, 1.18]},
    ),
    "the search for the zeros of a t stalls at every precision": (
        "tba/functions",
        {"N": 4, "T": 678975.5, "mu": [0.0] * 4, "system": "tba", "depth": 1},
    ),
}


@pytest.mark.parametrize("name", FOUND)
def test_input_is_free_of_faults(name):
    assert judged(*FOUND[name])["faults"] == []
