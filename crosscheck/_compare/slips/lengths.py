"""Guesses at the chain's length and ends, and at values for the whole chain."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crosscheck._compare.data import Data, at_common_anisotropy, is_extensive
from crosscheck._compare.slips.guesses import Guess
from crosscheck._compare.slips.probe import Probe
from crosscheck._compare.stated import shape_of
from crosscheck._models.chain import BOUNDARIES, MAX_SITES, Model, infinite
from crosscheck._routes.finite import longest_quick
from crosscheck._routes.results import Array

# The ends' term b still changes with the length. All further changes together are taken to be at
# most this many times the last one.
_STEPS_TO_CONVERGE = 3
# Where a ring differs visibly from the infinite chain, two more sites leave at least this part of
# the difference.
_LEAST_RATIO = 0.02


def _flags(model: Model) -> str:
    return f"--sites {model.sites}" + (" --open" if model.boundary == "open" else "")


def _variants(data: Data, chain: Model, searched: bool = True) -> Iterator[Guess]:
    """The chain, per site and in total, with all populations and with equal ones."""
    sites, states = chain.sites or 0, len(chain.mu)
    sectors = {"": chain}
    if chain.densities is None and chain.filling is None and sites % states == 0:
        option = f" --densities {','.join([f'1/{states}'] * states)}"
        sectors[option] = replace(chain, densities=(1 / states,) * states)
    for option, each in sectors.items():
        there = replace(data, chains=[each] * len(data.chains))
        what = shape_of(chain) + (" with equal populations" if option else "")
        yield Guess(f"the data are those of {what} ({_flags(chain)}{option})", there, searched)
        text = f"the values are totals for {sites} sites: those of {what}"
        yield Guess(f"{text} ({_flags(chain)}{option} --totals)", there.times(1 / sites), searched)


def _of_length(data: Data, sites: int, boundary: str) -> list[Guess]:
    try:
        return list(_variants(data, replace(data.chains[0], sites=sites, boundary=boundary)))
    except ValueError:  # the populations are not whole
        return []


def _flat(data: Data, probe: Probe, chain: Model) -> tuple[Array, Array, Array]:
    """The extensive values of the probe, the chain's exact ones, and what is allowed."""
    judged = probe.judged(replace(data, chains=[chain] * len(data.chains)))
    part = data[probe.rows]
    found = [
        (part.columns[name].values.filled(np.nan), each.deviation, each.own)
        for name, each in judged.items()
        if is_extensive(name)
    ]
    values, deviation, own = np.concatenate([np.empty((3, 0)), *found], axis=1)
    return values, values - deviation, own


def _factor(x: Array, y: Array, allowed: Array) -> float:
    """The c of y = c·x, by least squares."""
    known = np.isfinite(x * y / allowed)
    x, y = (x / allowed)[known], (y / allowed)[known]
    return float(x @ y / (x @ x))


def _whole(length: float, least: int) -> list[int]:
    return [round(length)] if least - 0.5 < length < MAX_SITES else []


def totals(data: Data, probe: Probe) -> Iterator[Guess]:
    """Totals of a chain so long that its length does not show otherwise."""
    if not any(chain.sites for chain in data.chains):
        values, exact, allowed = _flat(data, probe, data.chains[0])
        for sites in _whole(_factor(exact, values, allowed), 2):
            text = f"the values are totals for {sites} sites (--sites {sites} --totals)"
            yield Guess(text, data.times(1 / sites), searched=True)


def other_settings(data: Data) -> Iterator[Guess]:
    """For chains whose length is given."""
    sites = np.maximum(data.sites, 1)
    yield Guess("the values are totals (--totals)", data.times(1 / sites))
    yield Guess("the values are per site, not totals", data.times(sites))
    yield Guess("the data are those of the infinite chain", data.on(infinite))
    for boundary in BOUNDARIES:
        if len(data.chains) == 1:
            chain = replace(data.chains[0], boundary=boundary)
            yield from _variants(data, chain, searched=False)
        elif all(chain.sites for chain in data.chains):
            text = "the chains are open (--open)" if boundary == "open" else "the chains are rings"
            yield Guess(text, data.on(lambda each, ends=boundary: replace(each, boundary=ends)))  # type: ignore[misc]


def _long_open(data: Data, probe: Probe, bulk: Model, quick: int) -> Iterator[list[Guess]]:
    """X_L = X_∞ + b/L, where the term b of the two ends is nearly that of a short chain."""
    values, exact, allowed = _flat(data, probe, bulk)
    if np.sum(abs(values - exact) > allowed / 3) < 2:  # some L fits any one value
        return
    even = quick // 2 * 2
    shorter, b = (
        sites * (_flat(data, probe, replace(bulk, sites=sites, boundary="open"))[1] - exact)
        for sites in (even - 2, even)
    )
    b_error = _STEPS_TO_CONVERGE * abs(b - shorter)
    # The length that fits best, if the values are per site (X_∞ + b/L) or totals (L·X_∞ + b).
    per_site = 1 / _factor(b, values - exact, allowed + b_error / quick)
    in_total = _factor(exact, values - b, allowed + b_error)
    for length, divisor in ((per_site, 1.0), (in_total, np.round(in_total))):
        for sites in _whole(length, quick + 1):
            if not np.any(abs(values / divisor - exact - b / sites) > allowed + b_error / sites):
                yield _of_length(data, sites, "open")


def _lies_between(data: Data, probe: Probe, bulk: Model, sites: int) -> bool:
    """Whether the data lie between the infinite chain and a ring a little shorter than this."""
    values, exact, allowed = _flat(data, probe, bulk)
    effect = _flat(data, probe, replace(bulk, sites=sites - 2))[1] - exact
    telling = abs(effect) > allowed / _LEAST_RATIO
    ratios = [((values / divisor - exact) / effect)[telling] for divisor in (1, sites)]
    return any(each.size and np.all((each > _LEAST_RATIO) & (each < 1)) for each in ratios)


def lengths(data: Data, probe: Probe) -> Iterator[list[Guess]]:
    """The guesses for one length after another. Those that take seconds must first look likely."""
    bulk = infinite(data.chains[0])
    free = replace(bulk, filling=None, densities=None, sites=2)
    free = at_common_anisotropy(free, data.rows.delta[:1])
    quick = min(longest_quick(replace(free, boundary=each)) for each in BOUNDARIES)
    for sites in range(2, quick + 1):
        yield [guess for boundary in BOUNDARIES for guess in _of_length(data, sites, boundary)]
    if bulk.filling is None and bulk.densities is None:
        yield from _long_open(data, probe, bulk, quick)
        if _lies_between(data, probe, bulk, next_even := quick // 2 * 2 + 2):
            yield _of_length(data, next_even, "periodic")
