"""Each term of each error estimate, at a point where the estimate fails without it."""

from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace

import gmpy2
import mpmath
import pytest

import bae
from bae._limits import phase_edge, threshold, xxz_fields
from bae._limits.correlation import _decay
from bae._limits.correlation_pair import Pair, at_trotter_number
from bae._limits.derivatives import Neighbourhood
from bae._limits.phase_ranges import Range
from bae._limits.richardson import Estimate, limits
from bae._multiprecision import flint_precision, midpoint, precision
from bae._roots.continuation import follow
from bae._roots.eigenvalue import Polynomials
from bae._roots.refinement import newton
from bae._roots.solve import nested
from bae._structure.systems import system_of
from crosscheck import direct

THIRD = Fraction(1, 3)


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(150):
        yield


def mpf(number):
    return mpmath.mpf(number.numerator) / number.denominator


def two_states(N, T, *mu):
    return nested(N, Fraction(T), [Fraction(each) for each in mu], (1, 1), (0, 1))


@pytest.mark.parametrize(
    "equations",
    [
        pytest.param(two_states(40, 1, THIRD, 0), id="long products"),
        pytest.param(two_states(2, 3, "0.0019", 0), id="a root near 0, where the terms cancel"),
        pytest.param(two_states(4, 1, 10**9 + THIRD, 10**9), id="a large logarithm"),
    ],
)
def test_rounding_of_the_eigenvalue(equations):
    roots, jacobian = follow(equations, 100)
    offsets = newton(equations, roots, jacobian, 40, 100).offsets
    with precision(300):
        exact, _ = Polynomials(equations, roots.anchors, offsets).ln_lambda()
    for bits in range(60, 70):
        with precision(bits):
            value, error = Polynomials(equations, roots.anchors, offsets).ln_lambda()
        with precision(300):
            assert abs(value - exact) <= error


@pytest.mark.parametrize(
    ("N", "mu", "options"),
    [
        pytest.param(8, (0.3, 0), {"digits": 10}, id="newton, the next step"),
        pytest.param(4, (1000, 0), {}, id="newton, rounding"),
        pytest.param(4, (0.3, 0), {"refine": "findroot", "max_iterations": 1}, id="findroot, step"),
        pytest.param(2, (1000, 0), {"refine": "findroot"}, id="findroot, no residual"),
    ],
)
def test_error_at_one_trotter_number(N, mu, options):
    rough = bae.solve(N, 1, mu, **{"digits": 15} | options)
    assert abs(rough.ln_lambda - bae.solve(N, 1, mu, digits=80).ln_lambda) <= rough.error


def test_rounding_of_the_six_vertex_matrix():
    """The weight of equal states is a difference of terms twenty times its size."""
    for T in (5.6, 5.7, 5.8, 3.0, 3.1):
        matrix = direct.sector_ratio(2, T, (0, 1), (0, 1), 19)
        exact = bae.solve(2, T, (0, 1), delta=19).ln_lambda
        largest = direct.largest_eigenvalue(2, T, (0, 1), delta=19)
        assert abs(largest.ln_lambda - exact) <= largest.error
        if T > 5.3:
            ratio = bae.correlation(T, (0, 1), N=2, delta=19, digits=20).ratio
            assert abs(matrix.ratio - ratio) <= matrix.error


@pytest.mark.parametrize(
    ("values", "limit"),
    [
        pytest.param((0, 0, 0, 1), -2.9, id="only the last value changes the limit"),
        pytest.param((0, 0, 1, 3), 2.9, id="only the one before it does"),
    ],
)
def test_one_small_change_does_not_end_an_extrapolation(values, limit):
    """The one change is ±1, and the rest of the series adds almost twice as much."""
    ((value, error),) = limits([*map(Fraction, (1, 2, 3, 4))], [[Estimate(v, 0)] for v in values])
    assert abs(value - limit) <= error


def test_an_extrapolation_carries_the_errors_of_its_values():
    found = limits([Fraction(x) for x in (1, 2, 3)], [[Estimate(1 + THIRD, THIRD)]] * 3)
    assert abs(found[0].value - 1) <= found[0].error


def test_rounding_of_the_trotter_limit():
    """So hot and so polarised that every N gives the same, β·(μ − 1), with exact roots."""
    T, field = 10**60, 1000 + THIRD
    found = bae.extrapolate(T, (field * T, 0), digits=3)
    assert abs(found.ln_lambda - mpf(field - Fraction(1, T))) <= found.error


def test_differences_magnify_the_error_of_the_eigenvalue():
    rough, fine = (Neighbourhood(two_states(4, 1, 0, -THIRD), 10, spare) for spare in (-20, 10))
    (value, error), exact = rough.curvature((0, 1)), fine.curvature((0, 1))
    assert 1e-15 < abs(value - exact.value) <= error


def test_the_step_of_the_differences():
    """So hot that N does not matter."""
    rough, fine = (bae.thermodynamics(1e9, 1e9, (1, 0), tol=tol) for tol in (1e-2, 1e-14))
    assert 1e-15 < abs(rough.magnetisation - fine.magnetisation) <= rough.errors.magnetisation


def test_the_step_resolves_the_turn_of_an_ordered_ferromagnet():
    rough, fine = (bae.thermodynamics(2, 0, (1, 0), delta=-20, tol=tol) for tol in (1e-2, 1e-6))
    difference = abs(rough.susceptibility - fine.susceptibility)
    assert difference <= rough.errors.susceptibility / 100


def test_rounding_of_a_quantity_to_a_float():
    """The polarised chain's energy, 1 − μ, lies all but midway between two floats."""
    energy = -(2**20) * (1 + Fraction(99, 100 * 2**53))
    found = bae.thermodynamics(10**4, 0, (0, 0), (1 - energy, 0), tol=1e-14)
    assert abs(Fraction(found.energy) - energy) <= found.errors.energy


@pytest.mark.parametrize(
    ("T", "q"),
    [
        pytest.param(1, 2, id="no partner"),
        pytest.param(1, 3, id="a complex pair"),
        pytest.param(Fraction(4, 3), 3, id="a real pair"),
    ],
)
def test_errors_of_a_pair_of_eigenvalues(T, q):
    rough, fine = (at_trotter_number(4, Fraction(T), [Fraction(0)] * q, (0, 1), d) for d in (9, 40))
    assert (rough.discriminant is None) == (q == 2)
    for one, other in zip(rough, fine, strict=True):
        assert one is None or abs(one.value - other.value) <= one.error


@pytest.mark.parametrize("D", [Fraction(1, 100), Fraction(-1, 100), Fraction(0)])
@pytest.mark.parametrize(("m_error", "D_error"), [(Fraction(1, 10**6), 0), (0, Fraction(1, 10**6))])
def test_the_ratio_has_the_errors_of_mean_and_discriminant(D, m_error, D_error):
    D_error += Fraction(1, 10**40)
    with precision(200):
        r, error = Pair(Estimate(-THIRD, m_error), Estimate(D, D_error)).leading()
        for part in (Fraction(-99, 100), Fraction(99, 100)):
            m, root = -THIRD + part * m_error, gmpy2.sqrt(gmpy2.mpc(gmpy2.mpq(D + part * D_error)))
            assert abs(gmpy2.mpq(m) - root.conjugate() - r) <= error


def test_errors_hold_at_the_crossover_of_three_states():
    """There the error of the discriminant enters by its square root."""
    rough, fine = (bae.correlation(1.4207942036, [0] * 3, digits=d) for d in (2, 6))
    assert abs(rough.ratio - fine.ratio) <= rough.errors.ratio


@pytest.mark.parametrize(
    ("r", "error"),
    [
        pytest.param(Fraction(-99, 100), Fraction(1, 1000), id="a long length"),
        pytest.param(Fraction(-1, 1000), Fraction(1, 2000), id="a small ratio"),
        pytest.param(-THIRD, 0, id="rounding alone"),
    ],
)
def test_the_length_magnifies_the_error_of_the_ratio(r, error):
    length, _, ratio, errors = _decay(Pair(Estimate(r, error), None), 5)
    for true in (mpf(r - error), mpf(r + error)):
        assert abs(ratio - true) <= errors.ratio
        assert abs(length + 1 / mpmath.log(-true)) <= errors.length
        assert abs(1 / length + mpmath.log(-true)) <= errors.wave_number


def test_rounding_of_a_threshold():
    """A rounding error that is the same at every N shows in no change of the limit."""
    found = threshold._trotter_limit(lambda N: 2.0**-43, 4, 1e-6)
    assert abs(found.value) <= found.error


@pytest.mark.parametrize(
    ("slope", "offset"),
    [pytest.param(0.11, 0, id="the slope is off"), pytest.param(0.1, 1e-4, id="the margin is off")],
)
def test_error_of_a_critical_field_at_one_temperature(slope, offset):
    state = SimpleNamespace(margin=lambda h, *_: Estimate((h - 1) / 10 + offset, offset))
    (field, error), _ = phase_edge._zero(state, 0.999, slope, 4, 1e-3)
    assert abs(field - 1) <= error * (1 + 1e-9)


def test_a_field_moved_to_zero_takes_the_move_into_its_error():
    moved = Range(None, phase_edge.ZERO, phase_edge.INFINITY, None)._within(phase_edge.Edge(1, 2))
    assert (moved.h, moved.error) == (0, 3)


def test_the_gap_carries_the_error_of_its_trotter_limit(monkeypatch):
    monkeypatch.setattr(xxz_fields, "spinon_energy", lambda *_: Estimate(100.001, 0.002))
    found = bae.critical_fields((1, 0), delta=2)
    assert abs(found.fields[0] - 200) <= found.errors[0]


@pytest.mark.parametrize("system", ["paper", "tba"])
@pytest.mark.parametrize("source", ["the search for zeros", "the roots"])
def test_error_of_the_zeros(system, source):
    exact = solution = bae.solve(4, 1, (0.3, 0), digits=100)
    if source == "the roots":
        # Those of a field that is off by 1e-9 have that residual.
        off = bae.solve(4, 1, ("0.300000001", 0))
        solution = replace(off, mu=exact.mu, residual=mpmath.mpf("1e-9"), digits=9)
    rough = bae.analyticity(solution, digits=8, system=system)
    fine = bae.analyticity(exact, system=system)
    for name, zeros in rough.zeros.items():
        for zero in zeros:
            assert min(abs(zero - other) for other in fine.zeros[name]) <= rough.error


def test_rounding_of_the_zeros_of_phi():
    (zero, _), error = system_of(bae.solve(4, 3, (0, 0)), None, None).zeros("phi+", 3)
    with flint_precision(500):
        assert abs(midpoint(zero) - 1j * mpf(THIRD) / 4) <= error


@pytest.mark.parametrize(
    ("N", "mu", "options"),
    [
        pytest.param(6, (0.3, 0), {"digits": 10}, id="a residual"),
        pytest.param(2, (1000, 0), {"digits": 15, "refine": "findroot"}, id="no residual"),
    ],
)
def test_error_of_the_coefficients(N, mu, options):
    rough, fine = (bae.polynomials(bae.solve(N, 1, mu, **o)) for o in (options, {"digits": 100}))
    for name, polynomial in rough.items():
        pairs = zip(polynomial.coefficients, fine[name].coefficients, strict=True)
        assert max(abs(one - other) for one, other in pairs) <= polynomial.error
