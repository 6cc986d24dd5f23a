import copy
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bae
from bae._roots import continuation as _continuation
from bae._roots.newton import BlockJacobian
from crosscheck import direct
from tests.reference import REFERENCE

MU = (0.3, 0.1, -0.15, -0.25)


@pytest.fixture(autouse=True)
def enough_digits():
    with mpmath.workdps(120):
        yield


@st.composite
def points(draw):
    N = draw(st.sampled_from([2, 4, 6, 10, 16]))
    T = Fraction(draw(st.integers(101, 3000)), 100 * N)
    mu = draw(st.lists(st.fractions(-10, 10, max_denominator=20), min_size=2, max_size=6))
    return N, T, mu, [draw(st.sampled_from([1, 1, -1])) for _ in mu]


def terms(solution, v):
    """The λ_j(v), written as in the paper's section 2."""
    u = -1 / mpmath.mpf(solution.N * solution.T.numerator) * solution.T.denominator
    zeros = [[1j * u] * (solution.N // 2), *solution.roots, [-1j * u] * (solution.N // 2)]

    def q(j, x):
        return mpmath.fprod(x - root for root in zeros[j])

    for j, state in enumerate(solution.order):
        shift, x = 1j * solution.grading[state], solution.mu[state] / solution.T
        weight = mpmath.exp(mpmath.fdiv(x.numerator, x.denominator))
        boxes = q(j, v - shift) / q(j, v) * q(j + 1, v + shift) / q(j + 1, v)
        yield q(0, v) * q(-1, v) * boxes * weight


@pytest.mark.parametrize("row", REFERENCE["finite_trotter"], ids=lambda r: f"{r['N']}-{r['T']}")
def test_reference_values(row):
    solution = bae.solve(row["N"], row["T"], row["mu"], digits=40)
    assert abs(solution.ln_lambda / mpmath.mpf(row["ln_lambda"]) - 1) < 1e-39
    assert max(solution.error, solution.residual) <= 1e-40
    assert [len(level) for level in solution.roots] == [row["N"] // 2] * (len(row["mu"]) - 1)


@pytest.mark.parametrize("row", REFERENCE["graded"])
def test_graded_reference_values(row):
    solution = bae.solve(row["N"], row["T"], row["mu"], grading=row["grading"])
    assert abs(solution.ln_lambda - row["ln_lambda"]) < 1e-11


@pytest.mark.parametrize(
    ("N", "T", "mu", "grading"),
    [
        (6, 0.17, (-3, 1, -1, 3), None),  # N·T < 2: the first level sits at 1 − a
        (6, 1 / 3, (6571, -2572, -5702), None),  # two singular points 1e-16 apart
        (6, "1/3", (300, 0, -300), None),  # and coinciding
        (6, 0.1666666667, (37.6, 37.6, -88.3), None),
        (2, 0.59, (0,) * 8, None),  # a lone root crosses a singular point of another level
        (2, 0.5000015, (9.4, 3.7), (-1, 1)),
        (4, 0.3, (0.5, 0.5 + 1e-9, -0.2, 0.5), (-1, 1, -1, -1)),
        (6, 1e4, (0, -1e7, 10), None),
        (8, 0.2, (0.1, 0), (-1, -1)),
    ],
)
def test_is_the_largest_eigenvalue_of_the_matrix(N, T, mu, grading):
    matrix = direct.largest_eigenvalue(N, float(Fraction(T)), mu, grading)
    solution = bae.solve(N, T, mu, grading=grading)
    assert float(solution.ln_lambda) == pytest.approx(matrix.ln_lambda, rel=1e-12, abs=1e-12)


def test_strong_field_just_above_the_limit():
    """The leading term is a^N·w_1; the next is smaller by about exp(−2·Δμ·a) = 2e-9."""
    solution = bae.solve(20, 0.053, (6.55, -4.07, -7.79, -9.8))
    assert abs(solution.ln_lambda - (6.55 / 0.053 - 20 * np.log(20 * 0.053))) < 1e-7


@pytest.mark.parametrize("frozen", [-300, -(10**7)])
def test_frozen_state_leaves_the_smaller_chain(frozen):
    full, small = (
        bae.solve(16, 0.5, (0.3, frozen, -0.1, -0.2)),
        bae.solve(16, 0.5, (0.3, -0.1, -0.2)),
    )
    assert abs(full.ln_lambda - small.ln_lambda) < 2e-30
    assert len(set(full.roots[-1])) == 8


def test_extreme_temperatures():
    assert abs(bae.solve(8, 1e100, MU).ln_lambda - mpmath.log(4)) < 1e-30
    # The two-state chain is symmetric under a → 1 − a.
    edge = bae.solve(6, Fraction(1, 6) + Fraction(1, 10**400), (0, 0))
    assert abs(edge.ln_lambda - mpmath.log(2)) < 1e-30


def test_strings_of_roots():
    """Exchanging equal states of opposite grading gives other roots, but the same eigenvalue."""
    point = 160, 0.0066, (0, -0.1, -0.2, -0.4, -0.4)
    first, second = (
        bae.solve(*point, grading=g) for g in [(-1, -1, -1, -1, 1), (-1, -1, -1, 1, -1)]
    )
    assert abs(first.ln_lambda - second.ln_lambda) < 2e-30
    levels = np.array(first.roots, complex)
    gaps = levels[:, :, None] - levels[:, None, :] + 1j
    assert np.abs(gaps).min() < 1e-14


def test_strings_above_the_limit():
    """One state is polarised and a is all but 1, so Λ = a^N·w_1 up to the others' weights."""
    T = Fraction("0.007812500015")
    solution = bae.solve(128, T, (2.62, 1.263, 1.263, 1.232, -0.165))
    assert abs(solution.ln_lambda - 2.62 / float(T) + 128 * np.log(float(128 * T))) < 1e-6


def test_largest_trotter_number():
    """The Trotter error of ln Λ is −β²/2N + O(1/N²)."""
    limit = bae.extrapolate(1, (0.3, 0)).ln_lambda
    assert abs(bae.solve(1024, 1, (0.3, 0), digits=12).ln_lambda + 1 / 2048 - limit) < 1024**-2


def test_a_thousand_digits():
    with mpmath.workdps(1100):
        assert abs(
            bae.solve(2, 2, (0,) * 4, digits=1000).ln_lambda - mpmath.log(3.75)
        ) < 10 ** -mpmath.mpf(1000)
        solution = bae.solve(6, 1, MU, digits=1000)
        assert abs(mpmath.log(sum(terms(solution, 0))) - solution.ln_lambda) < mpmath.mpf("1e-995")


@given(points(), st.randoms())
def test_permuting_states_changes_nothing(point, random):
    N, T, mu, grading = point
    order = random.sample(range(len(mu)), len(mu))
    other = bae.solve(N, T, [mu[k] for k in order], grading=[grading[k] for k in order])
    assert abs(other.ln_lambda - bae.solve(N, T, mu, grading=grading).ln_lambda) < 2e-30


@given(points(), st.integers(-1000, 1000))
def test_shifting_mu_shifts_the_free_energy(point, c):
    N, T, mu, grading = point
    moved = bae.solve(N, T, [m + c for m in mu], grading=grading).ln_lambda
    change = moved - bae.solve(N, T, mu, grading=grading).ln_lambda
    assert abs(change - mpmath.fdiv(c * T.denominator, T.numerator)) < 2e-30


@given(points(), st.booleans())
def test_the_roots_give_the_real_eigenvalue(point, keep_order):
    N, T, mu, grading = point
    solution = bae.solve(N, T, mu, grading=grading, digits=60, keep_order=keep_order)
    assert isinstance(solution.ln_lambda, mpmath.mpf)
    # Off the origin, where a root may lie.
    value = mpmath.log(sum(terms(solution, mpmath.mpf("1e-25"))))
    assert abs(value - solution.ln_lambda) < 1e-18


@given(points(), st.integers(1, 40))
def test_true_error_is_within_the_estimate(point, digits):
    N, T, mu, grading = point
    rough, fine = (bae.solve(N, T, mu, grading=grading, digits=d) for d in (digits, 90))
    assert abs(rough.ln_lambda - fine.ln_lambda) <= rough.error <= mpmath.mpf(10) ** -digits


@pytest.mark.parametrize("position", range(4))
def test_keep_order_with_a_frozen_state(position):
    """The paper's section 4.1: the two polynomials next to a frozen state merge."""
    mu = [0.3, -0.1, 0.2]
    mu.insert(position, -40)
    solution = bae.solve(8, 1, mu, keep_order=True)
    assert solution.order == (0, 1, 2, 3)
    assert solution.residual < 1e-30
    assert abs(solution.ln_lambda - bae.solve(8, 1, mu).ln_lambda) < 2e-30
    levels = [[-0.125j] * 4, *solution.roots, [0.125j] * 4]
    distance = max(abs(v - w) for v, w in zip(*levels[position : position + 2], strict=True))
    assert 0 < distance < (1e-4 if position in (0, 3) else 1e-16)


@pytest.mark.parametrize(
    ("N", "T", "mu", "grading"),
    [(2, 2, (0, 0), None), (6, 0.5, (0, 0, 0, 0), None), (4, 0.3, (9, 0, 1), (1, -1, 1))],
)
def test_findroot_agrees(N, T, mu, grading):
    ours = bae.solve(N, T, mu, grading=grading, digits=80)
    theirs = bae.solve(N, T, mu, grading=grading, refine="findroot")
    assert abs(theirs.ln_lambda - ours.ln_lambda) <= theirs.error <= 1e-30
    assert np.abs(np.array(theirs.roots) - np.array(ours.roots)).max() < 1e-30


@pytest.mark.parametrize(
    ("limit", "remedy"),
    [
        ({"max_iterations": 2}, "max_iterations"),
        ({"max_iterations": 1, "refine": "findroot"}, "max_iterations"),
        ({"max_steps": 2}, "max_steps"),
    ],
)
def test_running_out_of_iterations_raises(limit, remedy):
    with pytest.raises(bae.ConvergenceError, match=remedy):
        bae.solve(4, 0.5, MU, digits=100, **limit)


@pytest.mark.parametrize(("fault", "message"), [(0, "coincide"), (1e12, "ran away")])
def test_coincident_and_runaway_roots_are_refused(monkeypatch, fault, message):
    honest = _continuation.polished

    def planted(equations, roots):
        roots.shapes[0, 0] = roots.shapes[0, 1] + fault
        # With no correction the faulty roots pass for a solution, as they would if they were one.
        monkeypatch.setattr(BlockJacobian, "correction", lambda self, residual: np.zeros(1))
        return honest(equations, roots)

    monkeypatch.setattr(_continuation, "polished", planted)
    with pytest.raises(bae.ConvergenceError, match=message):
        bae.solve(8, 1, MU)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"N": 7}, "even"),
        ({"N": 8.0}, "N must be an integer"),
        ({"N": 1026}, "2 to 1024"),
        ({"N": 10**5000}, "2 to 1024"),
        ({"T": 0}, "positive"),
        ({"T": 0.125}, r"N\*T"),
        ({"T": float("nan")}, "T must be a finite"),
        ({"T": mpmath.inf}, "T must be a finite"),
        ({"T": "1e999999999"}, "T must be a finite"),
        ({"T": "warm"}, "T must be a finite"),
        ({"T": True}, "T must be a finite"),
        ({"mu": [0]}, "2 to 10"),
        ({"mu": [0] * 11}, "2 to 10"),
        ({"mu": "01"}, "sequence"),
        ({"mu": 3}, "sequence"),
        ({"mu": [0, 1j]}, r"mu\[1\]"),
        ({"mu": [0, -1e9]}, "at most 1e8"),
        ({"mu": [-1e4, 0], "keep_order": True}, "keep_order"),
        ({"digits": 1001}, "1 to 1000"),
        ({"grading": [1, 0, 1, 1]}, "grading"),
        ({"grading": [1, -1]}, "grading"),
        ({"refine": "secant"}, "refine"),
        ({"N": 128, "refine": "findroot"}, "findroot"),
        ({"max_iterations": 0}, "max_iterations"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        bae.solve(**{"N": 8, "T": 1, "mu": MU, **change})


def test_every_kind_of_number():
    kinds = [0.3, "0.3", "3/10", Fraction(3, 10), np.float64(0.3), np.float32(0.3), np.array(0.3)]
    solution = bae.solve(np.int64(4), mpmath.mpf(0.5), [*kinds, np.int8(1)])
    assert (solution.T, solution.mu) == (Fraction(1, 2), (Fraction(3, 10),) * 7 + (1,))


def test_digits_survive_pickling_at_low_global_precision():
    solution = bae.solve(4, 1, MU)
    with mpmath.workdps(15):
        for result in (solution, bae.certify(solution), bae.extrapolate(10, MU, digits=25)):
            assert pickle.loads(pickle.dumps(result)) == result
            assert copy.deepcopy(result) == copy.copy(result) == result


def test_threads_share_no_precision():
    before = mpmath.mp.prec, flint.ctx.prec, gmpy2.get_context().precision
    together = threading.Barrier(4)

    def work(digits):
        together.wait()
        solution = bae.solve(12, 1, MU, digits=digits)
        return solution, bae.certify(solution).certified

    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(work, [20, 200, 50, 400]))
    assert (mpmath.mp.prec, flint.ctx.prec, gmpy2.get_context().precision) == before
    for solution, certified in results:
        assert certified
        assert solution == bae.solve(12, 1, MU, digits=solution.digits)


@pytest.mark.parametrize("T", [0.56, 0.565128, 0.6])
def test_a_lone_root_does_not_step_across_to_another_eigenvalue(T):
    point = 2, T, [-1.2186, 1.2222]
    exact = direct.largest_eigenvalue(*point, [-1, 1])
    assert abs(bae.solve(*point, grading=[-1, 1]).ln_lambda - exact.ln_lambda) <= exact.error
