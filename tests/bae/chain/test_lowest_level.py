import math
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import bae
from bae._chain import multiplets, newton, search
from bae._chain.equations import ChainEquations
from bae._chain.lowest_level import lowest_level
from crosscheck import direct
from crosscheck.direct._lanczos import lanczos
from tests.bae.chain.references import LOWEST_LEVELS, partitions

T_J = (1, 1, -1)
BOUNDARIES = pytest.mark.parametrize("boundary", ["periodic", "open"])


@pytest.mark.parametrize(("model", "delta", "counts", "boundary", "energy"), LOWEST_LEVELS)
def test_reference_values(model, delta, counts, boundary, energy):
    grading = T_J if model == "t-J" else None
    found = float(lowest_level(counts, boundary=boundary, grading=grading, delta=delta).energy)
    if model == "t-J":
        found += 2 * counts[2] - sum(counts)
    elif len(counts) == 2:
        found = found / 2 - (delta or 1) * (sum(counts) - (boundary == "open")) / 4
    assert found == pytest.approx(energy, abs=1e-10)


def assert_is_diagonalised(counts, boundary, grading):
    level = lowest_level(counts, boundary=boundary, grading=grading)
    chain = direct.Chain(sum(counts), boundary == "periodic", grading, populations=counts)
    spectrum = direct.spectrum(chain)
    lowest = min(block[0] for block in spectrum.levels)
    states = spectrum.copies[0] @ [np.sum(block == lowest) for block in spectrum.levels]
    assert abs(level.energy - lowest) <= spectrum.error, counts
    assert level.degeneracy == states, counts
    assert level.lower_bound <= lowest + 2 * spectrum.error, counts


@BOUNDARIES
def test_every_sector_of_up_to_nine_sites(boundary):
    for sites in range(2, 10):
        for counts in partitions(sites, 5):
            padded = (0, *reversed(counts))
            assert_is_diagonalised(padded, boundary, (1,) * len(padded))


def test_every_sector_of_the_t_j_ring():
    for sites in range(2, 10):
        for holes in range(sites + 1):
            for up in range((sites - holes) // 2 + 1):
                assert_is_diagonalised((up, sites - holes - up, holes), "periodic", T_J)


@BOUNDARIES
def test_free_fermions_and_the_ferromagnet(boundary):
    for fermions in range(8):
        assert_is_diagonalised((fermions, 7 - fermions), boundary, (-1, 1))
    assert_is_diagonalised((3, 2, 1), boundary, (-1, -1, -1))


@BOUNDARIES
@pytest.mark.parametrize("delta", [-0.999, -0.5, 0, 0.7, 1 + 1e-9, 2, 3, 20])
def test_xxz_against_its_matrix(boundary, delta):
    for counts in [(1, 1), (2, 0), (2, 2), (3, 3), (4, 4), (4, 3), (6, 1), (5, 3), (5, 4)]:
        if boundary == "periodic" and sum(counts) % 2 and delta < -0.5:
            continue
        level = lowest_level(counts, boundary=boundary, delta=delta)
        matrix = lanczos(counts, boundary == "periodic", delta=delta, count_states=True)
        assert abs(level.energy - matrix.energy) <= matrix.error
        assert level.degeneracy == matrix.degeneracy
        assert level.slope == pytest.approx(matrix.slope, abs=1e-9)


@pytest.mark.parametrize(
    ("counts", "grading", "delta", "boundary"),
    [
        ((8, 3, 1), None, None, "periodic"),  # the first whose centres reach 1
        ((10, 3, 1), None, None, "periodic"),
        ((12, 1, 1, 1), None, None, "periodic"),
        ((2, 2, 11), T_J, None, "periodic"),
        ((12, 1, 2), T_J, None, "periodic"),
        ((16, 3), None, -0.8, "periodic"),
        ((7, 7), None, 1.6, "open"),
    ],
)
def test_beyond_diagonalisation(counts, grading, delta, boundary):
    level = lowest_level(counts, boundary=boundary, grading=grading, delta=delta)
    matrix = lanczos(counts, boundary == "periodic", grading, delta or 1, count_states=True)
    assert abs(level.energy - matrix.energy) <= matrix.error
    assert level.degeneracy == matrix.degeneracy


def test_closed_forms_to_sixty_digits():
    with mpmath.workdps(200):
        for arguments, exact in [
            ({"counts": (3, 3)}, 1 - mpmath.sqrt(13)),
            ({"counts": (2, 2), "boundary": "open"}, -mpmath.sqrt(3)),
            ({"counts": (31, 31), "delta": 0}, -2 / mpmath.sin(mpmath.pi / 62)),
            ({"counts": (1, 1), "boundary": "open", "delta": 7}, -1),  # its one root is complex
        ]:
            level = lowest_level(**arguments, digits=60)
            assert abs(level.energy - exact) <= level.error <= 1e-60


@pytest.mark.parametrize("delta", [-1 + 1e-12, 0, 1 - 1e-9, 1, 1 + 1e-9, 1.5, 20])
@pytest.mark.parametrize("digits", [2, 15])
def test_errors_hold(delta, digits):
    rough, fine = (
        lowest_level((9, 9), boundary="open", delta=delta, digits=n) for n in (digits, 40)
    )
    assert abs(rough.energy - fine.energy) <= rough.error <= 10.0**-digits
    assert abs(rough.slope - fine.slope) <= rough.slope_error <= 10.0**-digits


@BOUNDARIES
@pytest.mark.parametrize("centre", [0, 1])
def test_nothing_jumps(boundary, centre):
    step = Fraction(1, 10**9)
    below, at, above = (
        lowest_level((15, 15), boundary=boundary, delta=centre + n * step) for n in (-1, 0, 1)
    )
    assert float(above.energy - below.energy) / 2e-9 == pytest.approx(float(at.slope), rel=1e-13)
    assert float(above.roots[0][-1]) == pytest.approx(float(at.roots[0][-1]), abs=1e-6)


def test_the_last_root_of_a_gapped_open_chain_turns_complex():
    short, long = (lowest_level((n, n), boundary="open", delta=2).roots[0][-1] for n in (2, 6))
    assert short.imag == 0
    assert complex(long) == pytest.approx(math.pi / (2 * math.acosh(2)) + 0.361j, abs=1e-3)
    # Here the distance from i/2 is far below the smallest double.
    assert float(lowest_level((120, 120), boundary="open", delta=20).roots[0][-1].imag) == 0.5


def test_the_roots_solve_the_equations_in_their_usual_form():
    first, second = (np.array(x, dtype=float) for x in lowest_level((5, 4, 2)).roots)

    def ratio(x, width):
        return (x + 0.5j * width) / (x - 0.5j * width)

    for x in first:
        left = ratio(x, 1) ** 11 * ratio(x - second, 1).prod()
        assert left == pytest.approx(-ratio(x - first, 2).prod())


def test_many_unequal_populations_need_a_narrower_start():
    level = lowest_level((21, 18, 7, 7, 3, 2, 1, 1))
    assert 0 < level.energy - level.lower_bound < 0.1


@pytest.mark.parametrize("counts", [(2, 1), (4, 2, 1), (8, 3, 1), (9, 7, 4, 3, 1)])
def test_the_estimate_that_ranks_the_centres_has_room(counts):
    bound = newton.solve(ChainEquations(counts, True))
    for centres, rise, start in search._ranked(bound):
        state = newton.solve(ChainEquations(counts, True, centres=centres), start)
        assert 1.6 * search._LEAST_SHARE < (state.energy - bound.energy) / rise < 1.05


def test_kostka_numbers_count_every_state_of_a_sector():
    counts = (3, 2, 2, 1)
    shapes = [shape for shape in partitions(8, 4) if multiplets.dominates(shape, counts)]
    states = sum(
        multiplets.kostka_number(shape, counts) * multiplets.kostka_number(shape, (1,) * 8)
        for shape in shapes
    )
    assert states == math.factorial(8) // 24


@pytest.mark.parametrize(
    ("counts", "options", "cause"),
    [
        ((4, 4, 2), {"grading": T_J, "boundary": "open"}, "open t-J"),
        ((4, 4, 2), {"grading": (1, -1, -1)}, "both gradings"),
        ((4, 4), {"delta": -1}, "above -1"),
        ((11, 10), {"delta": -0.51}, "odd ring"),
        ((5000, 5000), {}, "Bethe roots"),
        ((10**30, 1), {}, "sites"),
    ],
)
def test_what_is_not_established_is_refused(counts, options, cause):
    with pytest.raises(bae.RangeError, match=cause):
        lowest_level(counts, **options)


def test_too_many_candidates_are_refused(monkeypatch):
    monkeypatch.setattr(search, "_MOST_WORK", 3e4)
    with pytest.raises(bae.RangeError, match="too many candidates"):
        lowest_level((6, 5, 4, 2, 1))


def test_a_failure_is_not_a_result():
    with pytest.raises(bae.ConvergenceError, match="further from -1"):
        lowest_level((4, 4), delta=Fraction(1, 10**60) - 1)


@pytest.mark.parametrize(
    ("counts", "options", "cause"),
    [
        ((4,), {}, "counts"),
        ((4, -1), {}, "counts"),
        ((4, 1.5), {}, "counts"),
        ((1, 0), {}, "counts"),
        ((4, 4), {"boundary": "ring"}, "boundary"),
        ((4, 4, 4), {"delta": 1}, "two states"),
        ((4, 4), {"delta": math.nan}, "delta"),
        ((4, 4), {"digits": 0}, "digits"),
    ],
)
def test_bad_input(counts, options, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        lowest_level(counts, **options)
    assert not isinstance(caught.value, bae.RangeError)


def test_a_copy_keeps_its_digits():
    level = lowest_level((3, 3), digits=40)
    assert pickle.loads(pickle.dumps(level)) == level
