"""Each term in the error of a long chain, at a point where the error is too small without it."""

import math
from dataclasses import replace

import numpy as np
import pytest

import bae
import crosscheck
from crosscheck._models.quantities import QUANTITIES
from crosscheck._routes import routes
from crosscheck._routes.finite import cold, decay, excess, long, short
from tests.crosscheck.routes.finite.test_long import free_fermions, grid

FERMION_RING = {"grading": (-1, 1), "mu": (-1, 1), "moments": (0.5, -0.5)}

pytestmark = pytest.mark.usefixtures("without_ends")


class Prediction:
    """One point of a chain that is known exactly, from those of up to `shorter` sites."""

    def __init__(self, options, boundary, L, shorter, T, h):
        self.model = crosscheck.model(**options, sites=L, boundary=boundary)
        self.points, self.shorter = grid([T], [h]), shorter
        self.bulk = routes.solve(crosscheck.model(**options), self.points)
        if options == FERMION_RING:
            self.exact = free_fermions(2 * np.cos(2 * np.pi * np.arange(L) / L), self.points)
        elif options["name"] == "XX" and boundary == "open":
            orbitals = 2 * np.cos(np.pi * np.arange(1, L + 1) / (L + 1))
            self.exact = free_fermions(orbitals, self.points)
        else:
            self.exact = short.averages(self.model, L, self.points).values

    def __call__(self):
        return long.extrapolated(self.model, self.points, self.bulk, self.shorter)

    def used(self, name):
        """The part of the stated error that the true one takes."""
        found = self()
        return (abs(found.values[name] - self.exact[name]) / found.total_errors()[name]).max()


XX, SPINS = {"name": "XX", "J": 2}, {"name": "spin-1/2"}


@pytest.mark.parametrize(
    ("name", "point"),
    [
        ("specific_heat", (XX, "periodic", 16, 8, 0.35, 0)),
        ("susceptibility", (SPINS, "periodic", 14, 10, 0.35, 0.5)),
    ],
)
def test_the_power_of_the_length(monkeypatch, name, point):
    prediction = Prediction(*point)
    assert prediction.used(name) < 1
    monkeypatch.setitem(QUANTITIES, name, replace(QUANTITIES[name], derivatives=0))
    assert prediction.used(name) > 1


@pytest.mark.parametrize(
    ("factor", "dropped", "name", "point"),
    [
        ("_ENVELOPE", 1, "free_energy", (SPINS, "open", 13, 8, 0.6, 0.5)),
        ("_SPREAD", 0, "specific_heat", (FERMION_RING, "periodic", 47, 12, 0.5026, 1.97)),
        ("_GAIN", 1e9, "susceptibility", (SPINS, "periodic", 14, 11, 0.811, 2.4)),
        ("_FEWEST_TO_FIT", 0, "magnetisation", (SPINS, "periodic", 14, 8, 0.4806, 1.8)),
        ("_COLD", 0, "specific_heat", (XX, "open", 19, 8, 0.004, 0.3)),
        ("_COLD", 0, "susceptibility", (XX, "open", 19, 8, 0.008, 0.3)),
        ("_COLD", 0, "entropy", (XX, "open", 19, 8, 0.008, 0.3)),
    ],
)
def test_a_factor_of_safety(monkeypatch, factor, dropped, name, point):
    prediction = Prediction(*point)
    assert prediction.used(name) < 1
    monkeypatch.setattr(excess, factor, dropped)
    assert prediction.used(name) > 1


def part_used(law, L, *, power=0, slowest=0.01, fastest=math.inf):
    """For a D_l that vanishes by a known law, from up to 16 sites."""
    series = excess.Series(law(np.arange(2.0, 17))[:, None, None], power, vanishes=True)
    rates = decay.Decay(*np.array([slowest, fastest, 0]).reshape(3, 1, 1))
    return law(L) / excess.bounded(series, L, rates.rate(series.apparent_rate())).bound.item()


@pytest.mark.parametrize("name", ["energy", "entropy", "magnetisation", "densities", "szsz"])
def test_the_power_of_a_first_derivative(name):
    def law(n):
        return n * np.exp(-0.2 * n)

    rate = {"slowest": 0.2, "fastest": 0.2}
    assert part_used(law, 200, power=QUANTITIES[name].derivatives, **rate) < 1
    assert part_used(law, 200, power=0, **rate) > 1


@pytest.mark.parametrize(
    ("factor", "dropped", "law"),
    [
        ("_TRUSTED_RATE", 1, lambda n: np.exp(-0.8 * n) + 100 * np.exp(-1.1 * n)),
        ("_MIDDLE", math.inf, lambda n: np.exp(-0.05 * n) / n),
    ],
    ids=["a faster term", "a power law"],
)
def test_what_passes_for_a_faster_decay(monkeypatch, factor, dropped, law):
    assert part_used(law, 150) < 1
    monkeypatch.setattr(excess, factor, dropped)
    assert part_used(law, 150) > 1


def test_a_slow_term_that_the_short_chains_hide():
    def law(n):
        return 1e-8 * np.exp(-0.3 * n) + np.exp(-1.5 * n)

    assert part_used(law, 40, slowest=0.3, fastest=0.3) < 1 < part_used(law, 40, slowest=0.3)


def test_the_margin_at_the_cusp_of_the_correlation_length(monkeypatch):
    T, true = np.array([2.5]), 1 / float(bae.correlation(2.5, [0] * 4, digits=3).length)
    assert decay.of_equal_states(4, T) < true
    monkeypatch.setattr(decay, "_AT_THE_CUSP", 1)
    assert decay.of_equal_states(4, T) > true


def test_the_error_of_the_infinite_chain():
    prediction = Prediction(XX, "open", 1000, 8, 20, 0.3)
    prediction.bulk.values["energy"] += 1e-7
    assert prediction.used("energy") > 1
    prediction.bulk.errors["energy"] += 1e-7
    assert prediction.used("energy") < 1


def test_the_rounding_of_the_short_chains(monkeypatch):
    """It is the same in all of them here, so that it does not show in their steps."""
    honest, prediction = short.averages, Prediction(XX, "open", 20, 8, 20, 0.3)

    def rounded(model, n, points):
        found = honest(model, n, points)
        found.values["energy"] += 1e-7 / n
        found.errors["energy"] += 1.01e-7 / n
        return found

    monkeypatch.setattr(short, "averages", rounded)
    assert 0.5 < prediction.used("energy") < 1


def test_the_lowest_levels_limit_the_error_of_a_cold_chain(monkeypatch):
    prediction = Prediction(FERMION_RING, "periodic", 1000, 8, 0.002, 0.3)
    assert prediction.used("energy") < 1
    limited = prediction().finite_size_errors["energy"]
    monkeypatch.setattr(cold, "most", lambda *_: {})
    assert limited < prediction().finite_size_errors["energy"] / 100


def test_they_do_not_limit_it_if_an_odd_ring_has_a_domain_wall():
    assert Prediction({"name": "xxz", "delta": 20}, "periodic", 11, 8, 0, 0).used("energy") < 1
