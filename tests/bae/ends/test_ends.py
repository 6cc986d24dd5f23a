"""The ends of an open chain: against closed forms, and their errors against more digits."""

import math
import pickle
from fractions import Fraction

import flint
import mpmath
import pytest

import bae
from bae._ends import overlap


def free_fermion_ends(T, h):
    """ln g of the XX chain. Its orbitals 2·cos(πj/(L + 1)) − h are those of the trapezoidal rule
    with L + 1 steps, less the two at the edges of the band."""

    def ln_z(k):
        return mpmath.log(2 * mpmath.cosh((2 * mpmath.cos(k) - h) / (2 * T)))

    mean = mpmath.fsum(ln_z(mpmath.pi * (j + 0.5) / 40) for j in range(40)) / 40
    return mean - (ln_z(0) + ln_z(mpmath.pi)) / 2


def assert_shares(found, exact):
    for name, value in exact.items():
        assert abs(found.shares[name] - value) <= found.errors[name], name


@pytest.mark.parametrize(("T", "h"), [("0.5", "0"), ("1", "-0.7")])
def test_free_fermions(T, h):
    found = bae.ends(T, [h, 0], delta=0, derivatives=True)
    with mpmath.workdps(30):
        T, h = mpmath.mpf(T), mpmath.mpf(h)
        ln_g, by_beta, twice_by_beta = mpmath.diffs(lambda b: free_fermion_ends(1 / b, h), 1 / T, 2)
        _, by_h, twice_by_h = mpmath.diffs(lambda x: free_fermion_ends(T, x), h, 2)
        assert abs(found.ln_g - ln_g) <= found.error <= 1e-10
        exact = {
            "free_energy": -T * ln_g,
            "energy": -by_beta,
            "entropy": ln_g - by_beta / T,
            "specific_heat": twice_by_beta / T**2,
            "magnetisation": T * by_h,
            "susceptibility": T * twice_by_h,
            "sxsx": (h * T * by_h - by_beta) / 4,
        }
        assert_shares(found, exact)


@pytest.mark.parametrize(
    ("T", "mu", "options"),
    [
        (0.4, [0, 0], {}),
        (0.3, [0, 1e-9], {"grading": [-1, -1]}),
        (0.6, [4, 0], {}),
        (0.6, [0, 0, 0], {}),
        (2, [1] * 4, {"grading": [-1] * 4}),
        (1e6, [3, 0], {"delta": 2}),
    ],
)
def test_the_errors_hold_against_more_digits(T, mu, options):
    rough, fine = (bae.ends(T, mu, **options, digits=d, derivatives=True) for d in (4, 8))
    assert abs(rough.ln_g - fine.ln_g) <= rough.error <= 1e-4
    assert_shares(rough, fine.shares)


@pytest.mark.parametrize(
    ("T", "mu", "options"),
    [(0.25, [0, 0], {"delta": -3}), (0.05, [0, 0], {"grading": [-1, -1]}), (1, [300, 0], {})],
)
def test_the_step_of_the_differences_where_many_spins_act_as_one(T, mu, options):
    """At finite N nothing is extrapolated, so the step alone decides."""
    rough, fine = (bae.ends(T, mu, N=32, **options, digits=d, derivatives=True) for d in (2, 12))
    assert_shares(rough, fine.shares)


@pytest.mark.parametrize(("T", "field"), [(1000, 1000), (10, 10_000)], ids=["step", "capped field"])
def test_the_part_of_the_tolerance_that_is_set_aside(monkeypatch, T, field):
    """The Trotter limit of a hot chain is so easy that these errors are the largest."""
    rough, fine = (bae.ends(T, [field, 0], digits=d, derivatives=True) for d in (2, 12))
    assert_shares(rough, fine.shares)
    monkeypatch.setattr("bae._ends.ends._SET_ASIDE", 0)
    with pytest.raises(AssertionError):
        assert_shares(bae.ends(T, [field, 0], digits=2, derivatives=True), fine.shares)


@pytest.mark.parametrize(("mu", "delta"), [([0, 0], None), ([0.5, 0], -2), ([0] * 5, None)])
def test_the_roots_have_enough_digits(mu, delta):
    chain = overlap.Chain(Fraction(1, 4), len(mu), Fraction(mu[0]), 1, delta and Fraction(delta))
    rough, fine = (overlap.Overlap(chain, 32, digits, even=False)(chain) for digits in (12, 40))
    assert abs(rough.value - fine.value) < rough.error / 100


def test_finite_trotter_numbers_tend_to_the_limit_as_1_over_N():
    limit = bae.ends(2, [0.3, 0], delta=0.4).ln_g
    coarse, fine = (bae.ends(2, [0.3, 0], delta=0.4, N=N).ln_g - limit for N in (30, 60))
    assert coarse / fine == pytest.approx(2, abs=0.05)


def test_the_limit_needs_few_trotter_numbers():
    """With the odd powers of 1/N left in, it would take twice as many."""
    assert len(bae.ends(1, [0] * 3).trotter_numbers) <= 9


@pytest.mark.parametrize(
    ("delta", "options"), [(1, {}), (-1, {"grading": [-1, -1]}), (0, {"delta": 0})]
)
def test_nothing_jumps_in_delta(delta, options):
    centre = bae.ends(8, [2, 0], **options, digits=9, derivatives=True)
    for shift in (-1e-9, 1e-9):
        near = bae.ends(8, [2, 0], delta=delta + shift, digits=9, derivatives=True)
        for name, share in centre.shares.items():
            assert near.shares[name] == pytest.approx(share, abs=3e-9), name


def test_szsz_is_the_slope_in_delta():
    below, above = (bae.ends(1, [0.3, 0], delta=-0.5 + by, digits=13).ln_g for by in (-1e-5, 1e-5))
    found = bae.ends(1, [0.3, 0], delta=-0.5, derivatives=True).shares["szsz"]
    assert found == pytest.approx(float(0.25 - (above - below) / 4e-5), abs=1e-8)


@pytest.mark.parametrize(("options", "bond"), [({}, 1), ({"delta": -0.5}, -0.5)])
def test_a_polarised_chain_misses_one_bond(options, bond):
    found = bae.ends(0.5, [0, 1e7], **options, derivatives=True)
    zeros = dict.fromkeys(("entropy", "specific_heat", "magnetisation", "susceptibility"), 0)
    assert_shares(found, zeros | {"free_energy": -bond, "energy": -bond})


def test_a_hot_chain_misses_the_mean_of_one_bond():
    assert_shares(bae.ends(1e50, [0] * 4, digits=20, derivatives=True), {"entropy": 0})
    assert bae.ends(1e6, [0] * 4).ln_g == pytest.approx(1e-6 / 4, rel=1e-5)


def test_the_ising_ferromagnet_has_two_ground_states():
    found = bae.ends(2, [0, 0], delta=-20, digits=4)
    assert found.ln_g == pytest.approx(math.log(2) - 20 / 2, abs=1e-3)


def test_precisions_are_left_alone_and_a_copy_keeps_its_digits():
    before = mpmath.mp.prec, flint.ctx.prec
    found = bae.ends(1, [0, 0], N=4, digits=40)
    assert (mpmath.mp.prec, flint.ctx.prec) == before
    assert pickle.loads(pickle.dumps(found)) == found
    assert list(found.shares) == ["free_energy"]


@pytest.mark.parametrize(
    ("T", "mu", "options", "message"),
    [
        (1, [0, 0], {"grading": [1, -1]}, "one grading"),
        (1, [0, 0, 0.1], {}, "only at equal mu"),
        (1, [0, 0, 0], {"N": 6}, "multiple of 4"),
        (1, [1e5, 0], {"N": 4}, r"at most 500\*N"),
        (0.001, [0, 0], {}, "T must be at least"),
        (0.1, [0, 0], {"N": 4}, r"N\*T must exceed"),
    ],
)
def test_what_is_out_of_range(T, mu, options, message):
    with pytest.raises(bae.RangeError, match=message):
        bae.ends(T, mu, **options)


@pytest.mark.parametrize("options", [{"digits": 0}, {"N": 5}, {"delta": math.nan}])
def test_bad_input(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        bae.ends(1, [0, 0], **options)


def test_a_limit_that_is_not_reached(monkeypatch):
    monkeypatch.setattr("bae._ends.ends.trotter_ladder", lambda *_: [4, 6, 8, 10])
    with pytest.raises(bae.ConvergenceError, match="fewer digits"):
        bae.ends(1, [0, 0])
