"""A long chain: X_L = X_∞ + D_L/L, with the excess D_L that short chains imply."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from crosscheck._models.chain import Model
from crosscheck._models.quantities import ALWAYS, THERMAL
from crosscheck._routes.finite import decay, short
from crosscheck._routes.finite.excess import Decay, bounded, refined
from crosscheck._routes.results import Array, Columns, Points, Results
from crosscheck._routes.unit_chain import UnitChain

_FIRST = 8  # the fewest sites from which an envelope is drawn
_DERIVATIVES = {
    "free_energy": 0,
    "energy": 1,
    "entropy": 1,
    "specific_heat": 2,
    "magnetisation": 1,
    "susceptibility": 2,
    "densities": 1,
}
_CHI = THERMAL.index("susceptibility")
_NO_CHI = (
    "the ground state is perhaps not unique, and chi is 0 or infinite: short chains cannot tell"
)


def _table(columns: Columns) -> Array:
    """[point, quantity], with a column for each density."""
    return np.column_stack([columns[name] for name in ALWAYS])


def _columns(table: Array) -> Columns:
    return dict(zip(THERMAL, table.T, strict=False)) | {"densities": table[:, len(THERMAL) :]}


def extrapolated(model: Model, points: Points, infinite: Results, longest: int) -> Results:
    """From chains of at most `longest` sites. `infinite` has the infinite chain at `points`.

    A point is done as soon as its finite-size error is below its other errors, so a long chain
    that is not cold needs only the shortest ones.
    """
    L, periodic = int(model.sites or 0), model.boundary == "periodic"
    bulk, errors = _table(infinite.values), _table(infinite.errors)
    undefined = ~np.isfinite(bulk)
    # At T = 0 a finite chain's χ is infinite at a level crossing and zero elsewhere.
    undefined[:, _CHI] |= (points.T == 0) & (bulk[:, _CHI] != 0)
    correction, bound, rounding = (np.zeros_like(bulk) for _ in range(3))
    excess = np.zeros((longest - 1, *bulk.shape))
    rows = np.arange(len(points))
    with np.errstate(all="ignore"):
        for n in range(2, longest + 1):
            found = short.averages(model, n, points[rows])
            deviation = _table(found.values) - bulk[rows]
            undefined[rows] |= ~np.isfinite(deviation)
            excess[n - 2, rows] = np.where(undefined[rows], 0, n * deviation)
            rounding[rows] = _table(found.errors)
            if n < min(_FIRST, longest):
                continue
            data, last = excess[: n - 1, rows], n == longest
            rates = _decay(model, points[rows], n, exactly=last)
            crossing = _crossing(model, points[rows], data, bulk[rows, len(THERMAL) :])
            limit, rest = bounded(data, L, periodic, rates, crossing)
            estimate = limit, np.minimum(rest, _most(model, points[rows], n))
            correction[rows], bound[rows] = (
                refined(data, L, periodic, rates, *estimate) if last else estimate
            )
            if not (rows := rows[(bound / L > errors + rounding)[rows].any(axis=1)]).size:
                break
        values = bulk + correction / L
    values[undefined[:, _CHI], _CHI] = np.nan
    notes = np.where(undefined[:, _CHI], _NO_CHI, infinite.notes)
    results = Results.of(
        "finite-size",
        _columns(values),
        _columns(errors + rounding * longest / L),
        finite_size_errors=_columns(bound / L),
        notes=notes,
    )
    return replace(results, routes=infinite.routes + "+finite-size")


def _decay(model: Model, points: Points, n: int, *, exactly: bool) -> Decay:
    """`exactly` allows the second or so that the true correlation length costs."""
    chain, L, q = UnitChain.of(model), int(model.sites or 0), len(model.mu)
    unit = chain.points(points)
    slowest, known = decay.slowest(unit.T), np.zeros(len(points))
    # For two states the true rate is hardly above the slowest. Where the potentials differ, the
    # eigenvalues that `bae.correlation` follows need not be the next ones.
    if exactly and q > 2 and model.boundary == "periodic" and not chain.grading:
        # A short ring's ln(1 + (q² − 1)·r^l) may be up to q² times below the term that decays.
        delay = math.log(q * q) / (L - n)
        equal = np.ptp(np.outer(unit.h, chain.moments) + chain.mu, axis=1) == 0
        if (helps := equal & ((q - 1) * unit.T - delay > slowest)).any():
            known[helps] = decay.of_equal_states(q, unit.T[helps]) - delay
    powers = np.array([_DERIVATIVES[name] for name in (*THERMAL, *["densities"] * q)])
    # The ends of an open chain excite only eigenvalues of the neutral sector, which decay faster.
    fastest = (q - 1 if model.boundary == "periodic" else q) * slowest
    return Decay(powers, slowest[:, None], fastest[:, None], known[:, None])


def _spacing(model: Model, n: int) -> float:
    """Of the lowest levels. An open chain's D is taken from n sites, and has their spacing."""
    return (
        4 * UnitChain.of(model).K / (int(model.sites or 0) if model.boundary == "periodic" else n)
    )


def _crossing(model: Model, points: Points, excess: Array, densities: Array) -> Array:
    """What a few levels that cross add to the totals of a cold chain.

    They take one particle from a state to another, so all is scaled down where less than one
    particle is outside the fullest state, or where symmetry keeps the short chains' M at its value.
    """
    L, m = int(model.sites or 0), np.array(model.moments)
    mixed = np.minimum(L * np.fmax(1 - densities.max(axis=1), 0), 1)
    energy = _spacing(model, len(excess) + 1) * mixed
    entropy = math.log(2 * len(m)) * mixed
    moment = np.fmin(L * abs(densities @ m**2 - (densities @ m) ** 2), np.ptp(m) ** 2)
    seen, warm = _columns(L * abs(excess).max(axis=0)), points.T > 0
    sizes = {
        "free_energy": energy,
        "energy": energy,
        "entropy": entropy,
        "specific_heat": warm * entropy,
        "magnetisation": np.minimum(seen["magnetisation"], np.ptp(m)),
        "susceptibility": np.where(warm, moment / (2 * points.T), 0),
        "densities": np.minimum(seen["densities"].max(axis=1, keepdims=True), np.ones(len(m))),
    }
    return np.nan_to_num(_table(sizes))


def _most(model: Model, points: Points, n: int) -> Array:
    """How far D_L can be from its limit however cold the chain, which the envelope cannot know.

    Each of the q − 1 gapless modes changes the lowest level by about one spacing. The most
    degenerate level, the ferromagnet's, has fewer than L^(q − 1) states.
    """
    L, q = int(model.sites or 0), len(model.mu)
    entropy = np.full(len(points), q * math.log(2 * L))
    energy = q * _spacing(model, n) + points.T * entropy
    limits = {"free_energy": energy, "energy": energy, "entropy": entropy}
    return _table(_columns(np.full((len(points), len(THERMAL) + q), np.inf)) | limits)
