"""Each term in the error of a long chain, at a point where the error is too small without it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import special

import bae
import crosscheck
from crosscheck._models.quantities import ALWAYS, QUANTITIES
from crosscheck._routes import routes
from crosscheck._routes.finite import cold, decay, excess, long, short
from crosscheck._routes.results import Results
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
        ("_GAIN", 1e9, "energy", (FERMION_RING, "periodic", 20, 12, 0.222, 0.9)),
        ("_MISS", 0, "magnetisation", (SPINS, "periodic", 14, 10, 0.5349, 1.4477)),
        ("_MISS", 0, "magnetisation", (SPINS, "periodic", 11, 10, 0.2848, 2.1)),
        ("_MISS", 0, "magnetisation", (SPINS, "periodic", 16, 10, 0.48056, 1.5)),
        ("_MISS", 0, "magnetisation", (SPINS, "periodic", 16, 11, 0.5349, 1.2509)),
        ("_MISS", 0, "free_energy", ({"name": "spin-1"}, "periodic", 11, 10, 0.4534, 0.5)),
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


def test_fits_to_too_few_chains_agree_by_chance(monkeypatch):
    """On a ring their miss of the longest chain would also give them away."""
    monkeypatch.setattr(excess, "_MISS", 0)
    point = SPINS, "periodic", 14, 8, 0.4806, 1.8
    test_a_factor_of_safety(monkeypatch, "_FEWEST_TO_FIT", 0, "magnetisation", point)


def open_xx_chain(L, points):
    """With J = 2 and its neighbours' correlations, by Wick's theorem, at one point."""
    k = np.pi * np.arange(1, L + 1) / (L + 1)
    modes = math.sqrt(2 / (L + 1)) * np.sin(np.outer(k, np.arange(1, L + 1)))
    filled = special.expit((points.h - 2 * np.cos(k)) / points.T)
    sz, hop = filled @ modes**2 - 0.5, filled @ (modes[:, 1:] * modes[:, :-1])
    bonds = {"szsz": [np.mean(sz[1:] * sz[:-1] - hop**2)], "sxsx": [hop.mean() / 2]}
    values = free_fermions(2 * np.cos(k), points) | bonds
    return Results.of("finite", values, dict.fromkeys(values, 1e-13))


@pytest.mark.parametrize(
    ("name", "L", "T", "h"),
    [
        ("energy", 47, 0.0015, 1.999),
        ("magnetisation", 17, 0.001, 0.36),
        ("densities", 17, 0.001, 0.36),
        ("szsz", 20, 0.001, 0.18),
        ("sxsx", 20, 0.001, 0.18),
    ],
)
def test_the_size_of_a_level_crossing(monkeypatch, name, L, T, h):
    monkeypatch.setattr(short, "averages", lambda model, n, points: open_xx_chain(n, points))
    prediction = Prediction({"name": "xxz", "delta": 0, "J": 2}, "open", L, 16, T, h)
    assert prediction.used(name) < 1
    honest = cold.crossing
    monkeypatch.setattr(cold, "crossing", lambda *given: honest(*given) | {name: 0})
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


def test_no_quantity_is_believed_to_outrun_the_free_energy(monkeypatch):
    """M has the slow term of f too, but a fast one hides it in the short chains."""
    L, points = 100, grid([0.55], [0.3])
    zeros = {name: np.zeros((1, 3) if name == "densities" else 1) for name in ALWAYS}

    def chain(n, rate_of_f):
        M = (np.exp(-1.5 * n) + 1e-5 * np.exp(-0.41 * n)) / n
        values = zeros | {"free_energy": [np.exp(-rate_of_f * n) / n], "magnetisation": [M]}
        return Results.of("finite", values, zeros)

    def stated(rate_of_f):
        monkeypatch.setattr(short, "averages", lambda model, n, points: chain(n, rate_of_f))
        model, bulk = crosscheck.model("spin-1", sites=L), Results.of("nlie", zeros, zeros)
        return long.extrapolated(model, points, bulk, 8).total_errors()["magnetisation"]

    assert stated(1.5) < chain(L, 0.41).values["magnetisation"] < stated(0.41)


def test_the_delay_of_a_large_multiplet(monkeypatch):
    """The logarithm of Z/Λ^l = 1 + (q² − 1)·r^l decays only once its second term is small."""
    rate, L = 0.15, 200
    monkeypatch.setattr(decay, "of_equal_states", lambda q, T: rate + 0 * T)
    rates = decay.of_excess(crosscheck.model("SU(10)", sites=L), grid([0.02], [0]), 8, exactly=True)
    D = np.log1p(99 * np.exp(-rate * np.arange(2, L + 1)))
    series = excess.Series(D[:7, None, None], 0, vanishes=True)
    assert excess.bounded(series, L, rate).bound < D[-1]
    assert D[-1] < excess.bounded(series, L, rates.known).bound < 100 * D[-1]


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


def test_that_limit_leaves_room_for_the_domain_wall_of_an_odd_ring():
    assert Prediction({"name": "xxz", "delta": 20}, "periodic", 11, 8, 0, 0).used("energy") < 1


@pytest.mark.parametrize(
    ("options", "boundary", "L"),
    [(XX, "open", 20), (XX, "open", 101), (FERMION_RING, "periodic", 24)],
)
def test_one_fermi_sea_limits_the_error_of_a_cold_chain(options, boundary, L):
    """On and between the fields at which a level of the long chain crosses the Fermi edge."""
    step = np.pi / (L + 1) if boundary == "open" else 2 * np.pi / L
    T, fields = 0.02 / L, 2 * np.cos(step * np.arange(3, 6, 0.5))
    predictions = [Prediction(options, boundary, L, 12, T, h) for h in fields]
    for name, least in (("magnetisation", 0), ("densities", 0), ("susceptibility", 0.2)):
        assert least < max(each.used(name) for each in predictions) < 1, name
    assert all(each().finite_size_errors["susceptibility"] < 0.76 / (L * T) for each in predictions)


def test_a_cold_chain_in_a_field_from_nine_sites():
    """The campaign found it. Its χ swings between 0.1 and 2 with the length."""
    options = {"name": None, "moments": (1.23, -1.28), "mu": (0.97, -0.88)}
    prediction = Prediction(options, "open", 14, 9, 0.114751, 0)
    assert prediction.used("susceptibility") < 1
    assert prediction().total_errors()["susceptibility"] < 3
