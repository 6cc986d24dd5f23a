"""Each term of the errors of a lowest level, at a point where the estimate fails without it."""

from dataclasses import replace
from fractions import Fraction

from bae._chain import newton
from bae._chain.equations import ChainEquations
from bae._multiprecision import fraction, precision

OPEN = ChainEquations((4, 3), False, delta=Fraction(1, 3))
SHARP = Fraction(1, 10**30)


def test_rounding_of_a_level_without_roots():
    polarised = newton.solve(ChainEquations((4,), True, delta=Fraction(1, 3)))
    state = newton.refine(polarised, Fraction(1, 100))
    assert 0 < abs(fraction(state.energy) - Fraction(4, 3)) <= fraction(state.error)


def test_what_the_last_correction_leaves():
    """From roots that are off by 1e-3, one step meets the target and leaves about 1e-6."""
    rough = newton.solve(OPEN)
    state = newton.refine(replace(rough, k=rough.k + 1e-3), Fraction(1, 100))
    assert 1e-9 < abs(state.energy - newton.refine(rough, SHARP).energy) <= state.error


def test_truncation_of_the_slope(monkeypatch):
    """With sharp energies, only the finite step in Δ is left."""
    rough, corrected = newton.solve(OPEN), newton._corrected
    _, exact, _ = newton.refine_with_slope(rough, SHARP)
    monkeypatch.setattr(newton, "_corrected", lambda *given: corrected(*given[:-1], SHARP))
    _, slope, error = newton.refine_with_slope(rough, Fraction(1, 100))
    assert 1e-7 < abs(slope - exact) <= error


def test_the_slope_inherits_the_errors_of_both_energies(monkeypatch):
    rough, corrected, signs = newton.solve(OPEN), newton._corrected, [1, -1]
    _, exact, _ = newton.refine_with_slope(rough, SHARP)

    def barely_corrected(equations, factors, k, target):
        state = corrected(equations, factors, k, target)
        with precision(state.energy.precision):
            shift = 0.99 * signs.pop() * float(target)
            return replace(state, energy=state.energy + shift, error=float(target))

    monkeypatch.setattr(newton, "_corrected", barely_corrected)
    _, slope, error = newton.refine_with_slope(rough, Fraction(1, 10**6))
    assert 4e-7 < abs(slope - exact) <= error <= 1e-6
