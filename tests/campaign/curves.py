"""Points of a curve, which share their work or are interpolated, against each alone."""

import numpy as np

import crosscheck
import nlie
from tests.campaign import draws
from tests.campaign.equations import lowest_temperature
from tests.campaign.rule import Kind, default_tol, quantities, same_quantities


def curve(T, h, moments, mu, grading, count, rows, as_sweep=False):
    """`T` and `h` are the two ends. `rows` are solved again alone."""
    T, h = np.geomspace(*T, count), np.linspace(*h, count)
    if np.ptp(h):
        T[:] = T[0]
    if as_sweep:
        found = crosscheck.sweep(T, h, crosscheck.model(moments=moments, mu=mu, grading=grading))
    else:
        found = nlie.thermodynamics(T, h, moments, mu, grading=grading)
    for row in rows:
        alone = quantities(nlie.thermodynamics(T[row], h[row], moments, mu, grading=grading))
        yield from same_quantities(quantities(found, row), alone, T[row], default_tol(T[row]))


def batch(T, h, moments, delta, row):
    """`row` is solved again alone, and by the other system if there is one."""
    T, h = np.broadcast_arrays(T, h)
    found = quantities(nlie.thermodynamics(T, h, moments, delta=delta), row)
    other = {"system": "tba"} if delta is None else {"delta": delta}
    alone = quantities(nlie.thermodynamics(T[row], h[row], moments, **other))
    yield from same_quantities(found, alone, T[row], default_tol(T[row]))


def _batch(rng):
    """Points so close that they share a mesh, of the chains for which they do."""
    delta = draws.pick(rng, None, None, abs(draws.anisotropy(rng)))
    moments = draws.moments(rng, draws.pick(rng, 2, 3, 4, 4) if delta is None else 2)
    h = draws.pick(rng, 0.0, *(draws.log_uniform(rng, 0.01, 5) for _ in range(3)))
    is_cold = not h and delta is None and rng.random() < 0.5
    T = draws.cold(rng, 1e-12) if is_cold else draws.temperature(rng, 0.05)
    steps = draws.log_uniform(rng, 1e-3, 0.5) * np.arange(rng.integers(2, 13))
    along_T, along_h = {"T": (T * np.exp(steps)).tolist()}, {"h": (h + 4 * T * steps).tolist()}
    point = {
        "T": T,
        "h": h,
        "moments": moments,
        "delta": delta,
        "row": int(rng.integers(steps.size)),
    }
    return point | (along_T if is_cold else draws.pick(rng, along_T, along_h))


def _curves(most_states, counts, spans, checked):
    def draw(rng):
        point = draws.in_a_field(rng, draws.any_chain(rng, most_states))
        lowest = 0.1 if lowest_temperature(point["grading"]) > 1e-3 else 1e-4
        T, h = draws.log_uniform(rng, lowest, 3), point["h"]
        span, count = draws.log_uniform(rng, *spans), round(draws.log_uniform(rng, *counts))
        along_T = {"T": (T, T * (1 + span) ** 2), "h": (h, h)}
        # At most some thirty T long, or a cold curve in h has too many features to be cheap.
        reach = min(span, 30 * T) * rng.random(2)
        along_h = {"T": (T, T), "h": (h - reach[0].item(), h + reach[1].item())}
        rows = rng.choice(count, checked, replace=False).tolist()
        drawn = {"count": count, "rows": rows, "as_sweep": draws.pick(rng, True, False)}
        return point | draws.pick(rng, along_T, along_h) | drawn

    return draw


KINDS = {
    "curve/short": Kind(8, _curves(6, (4, 10), (1e-3, 2), 2), curve, is_independent=False),
    "curve/batch": Kind(15, _batch, batch, is_independent=False),
    "curve/dense": Kind(3, _curves(4, (64, 10_000), (0.3, 10), 8), curve, is_independent=False),
}
