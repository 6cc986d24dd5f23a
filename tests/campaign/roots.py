"""The Bethe roots against the transfer matrix, and against other roots."""

import math

import bae
from crosscheck import direct
from tests.campaign import draws
from tests.campaign.rule import Kind, held, ln_lambda


def small_chain(rng):
    chain = draws.any_chain(rng)
    return draws.trotter(rng, 1, 2 * int(math.log(20_000, len(chain["mu"])) / 2)) | chain


def matrix(N, T, mu, grading):
    found = bae.solve(N, T, mu, grading=grading)
    witness = direct.largest_eigenvalue(N, T, mu, grading)
    yield held("ln Λ", ln_lambda(found), ln_lambda(witness), 1e-10)


def other_nesting(N, T, mu, grading):
    """The states reversed give other equations, where the grading or μ is degenerate."""
    found = bae.solve(N, T, mu[::-1], grading=grading and grading[::-1], digits=12)
    yield held("ln Λ", ln_lambda(found), ln_lambda(bae.solve(N, T, mu, grading=grading)), 1e-12)


def more_digits(T, mu, grading):
    found, witness = (bae.extrapolate(T, mu, grading=grading, digits=d) for d in (8, 14))
    yield held("ln Λ", ln_lambda(found), ln_lambda(witness), 1e-8)


KINDS = {
    "roots/matrix": Kind(60, small_chain, matrix),
    "roots/nesting": Kind(
        12,
        lambda rng: draws.trotter(rng, 1, 64) | draws.any_chain(rng),
        other_nesting,
        is_independent=False,
    ),
    "roots/limit": Kind(
        4,
        lambda rng: {"T": draws.temperature(rng, 0.1)} | draws.any_chain(rng),
        more_digits,
        is_independent=False,
    ),
}
