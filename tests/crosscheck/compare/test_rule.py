"""False alarms and power. `python -m tests.crosscheck.compare.test_rule` prints the docs' table."""

from dataclasses import replace

import numpy as np
import pytest

import crosscheck
from crosscheck._compare.data import Column, Data, Rows
from crosscheck._compare.reference import Expected
from crosscheck._compare.rule import Rule


def share_that_fails(rows, bins, *, stated, bias=0.0, outlier=0.0, scale=1.0, files=1000):
    """Each value is the mean of Gaussian bins, with their error. Shifts are in true errors."""
    rng, zero = np.random.default_rng(0), np.zeros(rows)
    where = Rows.of(zero + 1, bins=float(bins if stated else np.inf))
    chains, failures = [crosscheck.model()], 0
    for _ in range(files):
        samples = rng.normal(scale=np.sqrt(bins), size=(rows, bins))
        values = samples.mean(axis=1) + bias + outlier * (np.arange(rows) == 0)
        bars = scale * samples.std(axis=1, ddof=1) / np.sqrt(bins)
        data = Data(where, {"energy": Column.of(values, bars)}, chains)
        judged = Rule(data, None, None).judge(data, "energy", Expected(zero, zero, zero))
        failures += not judged.passed
    return failures / files


@pytest.mark.parametrize(
    ("rows", "bins", "fault", "least", "most"),
    [
        (15, 5, {"stated": False}, 0.2, 0.35),
        (15, 5, {"stated": True, "files": 3000}, 0.001, 0.01),
        (15, 2, {"stated": True}, 0, 0.012),
        (300, 5, {"stated": True}, 0, 0.012),
        (300, 32, {"stated": False}, 0, 0.04),
        (15, 5, {"stated": True, "bias": 2, "files": 200}, 0.8, 1),
        (15, 5, {"stated": True, "outlier": 25, "files": 200}, 0.95, 1),
        (300, 32, {"stated": False, "bias": 1.5, "files": 50}, 1, 1),
        (300, 32, {"stated": False, "scale": 0.5, "files": 50}, 1, 1),
        (300, 32, {"stated": False, "outlier": 10, "files": 50}, 1, 1),
    ],
)
def test_how_often_a_file_fails(rows, bins, fault, least, most):
    assert least <= share_that_fails(rows, bins, **fault) <= most


def scatter_of(values):
    zero = np.zeros(len(values))
    data = Data(Rows.of(zero + 1), {"energy": Column.of(values, zero + 1)}, [crosscheck.model()])
    return Rule(data, None, None).judge(data, "energy", Expected(zero, zero, zero)).scatter


def test_a_value_that_stands_twice_is_no_more_evidence():
    values = np.linspace(1.8, 2.0, 10)
    once, twice = scatter_of(values), scatter_of(np.append(values, values * (1 + 1e-13)))
    assert once.passed and twice.passed
    assert (twice.count, twice.limit) == (10, once.limit)
    assert not scatter_of(np.append(values, values + 0.01)).passed


def test_repeats_printed_with_few_digits_still_show_a_bias():
    noise = np.random.default_rng(0).normal(size=200)
    assert scatter_of(noise.round()).passed
    assert not scatter_of((noise + 1.2).round()).passed


def judged(deviation, exact=0.0, error=0.0, finite_size=0.0, *, bar=0.0, tol=None, **more):
    """One energy at T = 0."""
    column = Column.of([exact + deviation], [bar], lenient=more.get("lenient", False))
    column = replace(column, through_T=np.array([more.get("through_T", 0.0)]))
    rows = Rows.of(np.zeros(1), bins=more.get("bins", np.inf))
    data = Data(rows, {"energy": column}, [crosscheck.model()])
    rule = Rule(data, tol, more.get("sigmas"), more.get("variational", False))
    return rule.judge(data, "energy", Expected(*np.array([[exact], [error], [finite_size]])))


@pytest.mark.parametrize(
    ("term", "allowed"),
    [
        ({"exact": 0.01}, 1e-6),
        ({"exact": 50}, 5e-5),
        ({"exact": -50}, 5e-5),
        ({"exact": -50, "tol": 1e-3}, 0.05),
        ({"bar": 1e-8}, 3e-8),
        ({"bar": 1e-8, "lenient": True}, 1e-6),
        ({"bar": 1e-8, "tol": 1e-4}, 1e-4),
        ({"bar": 1e-3, "sigmas": 2}, 2e-3),
        ({"bar": 1e-3, "bins": 5.0}, 6.62e-3),  # Student's t with 4 degrees of freedom, at 3σ
        ({"bar": 3e-3, "through_T": 4e-3}, 1.5e-2),
        ({"bar": 2e-14}, 6e-14),
        ({"bar": 0.5e-14}, 1e-6),
        ({"bar": 2e-14, "exact": -50}, 5e-5),
        ({"error": 5e-7}, 1.5e-6),
        ({"error": 1, "bar": 1e-3}, 6e-3),
        ({"error": 1, "tol": 1e-9, "exact": -50}, 5.005e-5),
        ({"finite_size": 0.1}, 0.1 + 1e-6),
    ],
)
def test_each_term_of_the_allowance_decides_somewhere(term, allowed):
    assert judged(0, **term).allowed[0] == pytest.approx(allowed, rel=1e-9, abs=0)
    for sign in (1, -1):
        assert judged(0.99 * sign * allowed, **term).passed
        assert not judged(1.01 * sign * allowed, **term).passed


@pytest.mark.parametrize(("values", "k"), [(1, 3.0), (100, 4.2)])
def test_k_grows_with_the_number_of_values(values, k):
    ones = np.ones(values)
    data = Data(Rows.of(ones), {"energy": Column.of(ones, ones)}, [crosscheck.model()])
    assert Rule(data, None, None).sigmas == k


@pytest.mark.parametrize("excuse", [{"error": 1.0}, {"finite_size": 1.0}, {"tol": 2.6}])
def test_the_scatter_counts_only_what_the_other_terms_leave(excuse):
    def scatter(error=0.0, finite_size=0.0, tol=None):
        ones = np.ones(10)
        rows = Rows.of(np.arange(10.0))
        data = Data(rows, {"energy": Column.of(2.5 * ones, ones)}, [crosscheck.model()])
        exact = Expected(0 * ones, error * ones, finite_size * ones)
        return Rule(data, tol, None).judge(data, "energy", exact).scatter

    assert scatter(**excuse).passed and not scatter().passed


def test_a_variational_energy_fails_only_below_the_exact_one():
    verdicts = [judged(x, -1, variational=True).passed for x in (-1.1e-6, -0.9e-6, 5, np.nan)]
    assert verdicts == [False, True, True, False]
    unsure = [judged(x, -1, 0, 0.1, variational=True).inconclusive[0] for x in (0.05, 0.2)]
    assert unsure == [True, False]


if __name__ == "__main__":
    for bins in (5, 10, 32):
        cases = [{"stated": False}, {"files": 20_000}, {"bias": 1}, {"bias": 2}, {"outlier": 10}]
        shares = [share_that_fails(15, bins, **{"stated": True, "files": 4000} | c) for c in cases]
        print(f"| {bins} | {' | '.join(f'{share:.1%}' for share in shares)} |")
