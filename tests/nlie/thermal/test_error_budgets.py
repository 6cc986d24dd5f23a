"""Each term of an error budget, at a point where the others would not cover the error.

Most tests plant one kind of error in a converged solution and stay on its mesh. In a whole run the
difference between two meshes would hide what they look for.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import islice

import mpmath
import numpy as np
import pytest
from scipy.optimize import newton_krylov

import nlie
from nlie._numerics.mesh import Mesh
from nlie._thermal.averages import averages
from nlie._thermal.chain import Chain
from nlie._thermal.eigenvalue import eigenvalue
from nlie._thermal.equations import as_complex, as_parts
from nlie._thermal.level import distance, edge_shifts
from nlie._thermal.refinement import levels
from nlie._thermal.response import respond

EXACTLY = 1e-15
DEEP_FERROMAGNET = {"T": 0.3, "mu": (0, 0), "grading": (-1, -1), "depth": 12}


@cache
def converged(T, mu, grading=None, depth=None, delta=None):
    def second_level(equations):
        return next(islice(levels(equations, 1e-13, (EXACTLY,) * 3), 1, None))

    level = Chain.checked(len(mu), grading, None, depth, delta).solved(second_level, T, mu)
    return respond(level, EXACTLY, None)


def image(level, phi):
    return -level.equations.system.convolution(level.mesh)(level.ln_B_excess(phi))


def with_defect(level, rows=slice(None)):
    """The solution of equations that are wrong by 1e-8/(1 + x²) in these rows."""
    source = np.zeros_like(level.phi)
    source[0, rows] = 1e-8 / (1 + level.mesh.nodes**2)
    phi = newton_krylov(lambda phi: image(level, phi) + source - phi, level.phi, f_tol=1e-11)
    return replace(level, phi=phi, defect=image(level, phi) - phi)


def averaged(response):
    return averages(response, np.arange(len(response.level.equations.mu), dtype=float), True)


def assert_covered_thanks_to(cause, name, spoilt, exact):
    """The budget covers the error of every row, and without `cause` not that of the row `name`."""
    found = averaged(spoilt)
    error = np.abs(found.terms.sum(axis=(1, 2)) - averaged(exact).terms.sum(axis=(1, 2)))
    assert np.all(error <= found.errors)
    others = sum(term for each, term in found.budget.items() if each != cause)
    assert np.any((error > others)[found.rows[name]])


@pytest.mark.parametrize(
    ("cause", "name", "point"),
    [
        ("ln b", "entropy", {"T": 1, "mu": (0, -0.5)}),
        ("ln b", "szsz", {"T": 1, "mu": (0, -1), "delta": 2}),
        ("through n", "susceptibility", {"T": 1e3, "mu": (0, 0)}),  # Here ∂v/∂ln b vanishes.
    ],
)
def test_an_unfinished_iteration_for_ln_b(cause, name, point, monkeypatch):
    monkeypatch.setattr("nlie._thermal.response._MOST_CANCELLATION", 0)  # Or ρ has the defect too.
    exact = converged(**point)
    assert_covered_thanks_to(cause, name, respond(with_defect(exact.level), EXACTLY, None), exact)


@pytest.mark.parametrize(
    ("cause", "name", "point"),
    [
        ("rho", "densities", {"T": 0.2, "mu": (0, -4)}),
        ("rho", "exchange", DEEP_FERROMAGNET),
        ("rho", "szsz", {"T": 1, "mu": (0, -1), "delta": 2}),
        ("w and z", "susceptibility", {"T": 1, "mu": (0, -0.5)}),
    ],
)
def test_an_unfinished_iteration_for_the_response(cause, name, point):
    exact = converged(**point)
    rough, own = respond(exact.level, 1e-7, None), slice(1) if cause == "rho" else slice(1, None)
    fields, defects = exact.fields.copy(), exact.defects.copy()
    fields[own], defects[own] = rough.fields[own], rough.defects[own]
    assert_covered_thanks_to(cause, name, replace(exact, fields=fields, defects=defects), exact)


@pytest.mark.parametrize("spoilt", ["phi", "fields"])
def test_a_density_from_the_chain_rule_has_the_defect_that_it_states(spoilt):
    level = converged(0.5, (0, -0.5, -1.2)).level
    if spoilt == "phi":
        found = respond(with_defect(level), EXACTLY, None)
    else:
        found = respond(level, 1e-7, None)
    system, density = level.equations.system, as_complex(found.fields[0])
    source = found.factors[0] * (system.bare_energy(level.mesh.nodes) + density)
    defect = np.abs(system.convolution(level.mesh)(as_parts(source)) + found.fields[0])
    assert found.defects[0].max() / 100 < defect.max() <= found.defects[0].max() + 1e-11


def test_the_last_digit_of_a_critical_field():
    """At Δ = 0, φ vanishes, and ln b is the difference of two terms of size β."""
    exact = converged(1e-4, (0, -2), delta=0)
    nudged = replace(exact.level.equations, mu=(0, math.nextafter(-2, 0)))
    spoilt = respond(replace(exact.level, equations=nudged), EXACTLY, None)
    assert_covered_thanks_to("ln b", "densities", spoilt, exact)


def test_the_last_digit_of_phi():
    level = replace(converged(1e-3, (0, -1), depth=0).level, defect=0.0)
    assert 1e-14 < np.spacing(np.abs(level.phi).max()) <= level.uncertainty


def test_the_rounding_of_the_terms():
    """At Δ = 0 there is no iteration, and when this hot S is ln 2."""
    found = averaged(converged(1e9, (0, 0), delta=0))
    entropy = found.terms[found.rows["entropy"]].sum()
    with mpmath.workdps(30):
        assert abs(entropy - mpmath.log(2)) <= found.errors[found.rows["entropy"]] < 1e-14


@pytest.mark.parametrize(
    ("point", "rows"),
    [({"T": 0.2, "mu": (0, -4)}, slice(None)), (DEEP_FERROMAGNET, slice(1, None))],
)
def test_the_eigenvalue_of_an_unfinished_iteration(point, rows):
    exact = converged(**point).level
    spoilt = with_defect(exact, rows)
    found = eigenvalue(spoilt, spoilt)
    assert 1e-10 < abs(found.ln_lambda - eigenvalue(exact, exact).ln_lambda) <= found.error


def test_the_eigenvalue_on_a_coarse_mesh():
    exact, level = nlie.solve(0.1, (0, -1)), converged(0.1, (0, -1)).level
    coarse, fine = (level.on(level.mesh.of_order(order)) for order in (3, 4))
    found = eigenvalue(coarse, fine)
    assert 1e-10 < abs(found.ln_lambda - exact.ln_lambda) <= found.error


def test_the_functions_on_a_coarse_mesh():
    rough, exact = (nlie.solve(0.1, (0, -1), tol=tol) for tol in (1e-8, 1e-13))
    x = np.linspace(0, 6, 200)
    change = np.abs(rough.ln_b(1, 2, x) - exact.ln_b(1, 2, x)).max()
    assert change <= rough.function_error


def test_the_rounding_of_the_eigenvalue():
    """When saturated, ln Λ = β·(μ₁ − 1)."""
    found = nlie.solve(0.03, (1e6, 1e6 - 10))
    with mpmath.workdps(30):
        assert abs(found.ln_lambda - (1e6 - 1) / mpmath.mpf(0.03)) <= found.error < 1e-7


def test_two_quadratures_that_agree_by_accident_are_still_apart():
    level = converged(1, (0, -0.5)).level
    level = level.on(Mesh((0.0, 1.0, 2.0), 2))
    between_panels, within_a_panel = np.array([[[1.0, 1, -1, -1, 0, 0]], [[1, -1, 0, 0, 0, 0]]])
    for terms in (between_panels, within_a_panel):
        assert distance(level, 0 * terms, level, terms) > 0.5


def test_a_narrow_edge_feels_ln_b_on_its_whole_panel():
    exact = converged(1e-3, (0, -1), depth=0).level
    x, real = exact.mesh.nodes, exact.real_ln_b[0]
    edge = x[np.abs(real).argmin()]
    tilted = replace(exact, phi=exact.phi + 1e-6 * (x - edge) * (x < 4))
    assert edge_shifts(tilted, exact)[0].max() > 1e-8


def test_the_functions_of_an_ising_ferromagnet():
    """Its magnetisation hardly shows in the equations, on any mesh."""
    found, exact = (nlie.solve(0.3, (1e-7, -1e-7), delta=-5, tol=tol) for tol in (1e-12, 1e-13))
    assert abs(found.ln_b(1, 1, 0) - exact.ln_b(1, 1, 0)) <= found.function_error
    assert 1e7 * np.abs(found._level.defect).max() < found.function_error < 1e-5
