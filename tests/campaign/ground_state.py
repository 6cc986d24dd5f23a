"""T = 0 and the critical fields, against the coldest thermal solutions and against the roots."""

import numpy as np

import bae
import crosscheck
import nlie
from tests.campaign import draws
from tests.campaign.rule import AVERAGES, Estimate, Kind, held, quantity, required

# A relative step this large from a critical field is a thousand T, and fills a state to about 1e-3.
_STEP, _COLD, _OCCUPIED = 1e-5, 1e-8, 1e-6


def zero_temperature(h, moments, mu, grading):
    """A power of T leaves less at the colder of two points than it changes between them."""
    found = crosscheck.sweep(0, h, crosscheck.model(moments=moments, mu=mu, grading=grading))
    T = np.array([4, 1]) * (1e-6 if grading else 1e-9)
    thermal = nlie.thermodynamics(T, h, moments, mu, grading=grading)
    for name in AVERAGES:
        (warmer, colder), errors = quantity(thermal, name)
        witness = Estimate(colder, abs(warmer - colder) + errors.sum(axis=0))
        yield held(name, quantity(found, name), witness, 1e-3 if grading else 1e-5)


def phase_boundary(moments, mu, choice):
    """The chain must have as many occupied states on each side of one field as is stated."""
    found = nlie.critical_fields(moments, mu)
    finite = [k for k, h in enumerate(found.fields) if 0 < h < 1e3]
    k = finite[int(choice * len(finite))]
    h, stated = found.fields[k], [found.occupied_below[k], found.occupied_above[k]]
    yield held("h_c", Estimate(h, found.errors[k]), Estimate(h, 0), 1e-9)
    sides = nlie.thermodynamics(_COLD, h + _STEP * max(1, h) * np.array([-1, 1]), moments, mu)
    occupied = (sides.densities > _OCCUPIED).sum(axis=1).tolist()
    yield required(f"{occupied} occupied states round h = {h} are {stated}", occupied == stated)


def critical_fields(moments, tol):
    found, roots = nlie.critical_fields(moments), bae.critical_fields(moments, tol=tol)
    for own, other in zip(
        *(zip(c.fields, c.errors, strict=True) for c in (found, roots)), strict=True
    ):
        if own[0] != other[0]:  # Both may be infinite.
            yield held("h_c", Estimate(*own), Estimate(*other), tol)


def _zero_temperature(rng):
    q = draws.states(rng, draws.pick(rng, 2, 5))
    grading = draws.grading(rng, q, draws.pick(rng, 0, 0, 1))
    return draws.in_a_field(rng, {"mu": draws.apart(rng, q), "grading": grading})


def _moments(rng, q):
    """In tenths, so that some are equal; but not all."""
    moments = np.round(rng.uniform(-1.5, 1.5, q), 1)
    moments[0] = moments.max() + draws.pick(rng, 0, 0.3) + 0.1 * (np.ptp(moments) == 0)
    return rng.permutation(moments).tolist()


def _phase_boundary(rng):
    q = draws.states(rng, 5)
    mu = draws.pick(rng, None, None, np.round(rng.uniform(-0.1, 0.1, q), 2).tolist())
    return {"moments": _moments(rng, q), "mu": mu, "choice": round(rng.uniform(0, 0.99), 2)}


def _critical_fields(rng):
    q = draws.states(rng, most=5)
    return {"moments": _moments(rng, q), "tol": 2e-4 if q < 4 else 1e-2}


KINDS = {
    "ground/state": Kind(6, _zero_temperature, zero_temperature, is_independent=False),
    "ground/boundary": Kind(2, _phase_boundary, phase_boundary, is_independent=False),
    "ground/fields": Kind(1, _critical_fields, critical_fields),
}
