"""A long chain: X_L = X_∞ + D_L/L, with the excess D_L that short chains imply.

Where the ends of an open chain have a formula, D_L is their exact share plus a remainder, and the
short chains only have to bound that. A mean over the bonds has their number in place of L.

Columns have the axes [point, state] here. The second has length 1 unless X is per state.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from crosscheck._models.chain import Model
from crosscheck._models.quantities import QUANTITIES
from crosscheck._routes.finite import cold, decay, short
from crosscheck._routes.finite.ends import OpenChain
from crosscheck._routes.finite.excess import Excess, Series, bounded, refined, unseen
from crosscheck._routes.results import Array, Columns, Points, Progress, Results, Rows
from crosscheck._routes.unit_chain import UnitChain

_FIRST = 8  # the fewest sites from which an envelope is drawn
_NO_CHI = (
    "the ground state is perhaps not unique, and chi is 0 or infinite: short chains cannot tell"
)


def extrapolated(
    model: Model, points: Points, infinite: Results, longest: int, progress: Progress | None = None
) -> Results:
    """From chains of at most `longest` sites. `infinite` has the infinite chain at `points`.

    A point is done as soon as its finite-size error is below its other errors, so a long chain
    that is not cold needs only the shortest ones, and not the share of its ends.
    """
    chain = _LongChain(model, points, infinite, longest)
    rows = np.arange(len(points))
    with np.errstate(all="ignore"):
        for n in range(2, longest + 1):
            chain.add_short_chain(n, rows)
            if n >= min(_FIRST, longest):
                chain.predict(n, rows)
                if not (rows := rows[chain.unfinished(tuple(chain.columns))[rows]]).size:
                    break
        with_ends = chain.use_ends(progress)

    values, errors, bounds = ({}, {}, {})
    for name, column in chain.columns.items():
        shape, terms = infinite.values[name].shape, chain.terms(name, chain.L)
        values[name] = (column.bulk + column.correction / terms).reshape(shape)
        errors[name] = (column.bulk_error + column.correction_error / terms).reshape(shape)
        bounds[name] = (column.bound / terms).reshape(shape)
    no_chi = chain.columns["susceptibility"].undefined[:, 0]
    values["susceptibility"][no_chi] = np.nan
    notes = np.where(no_chi, _NO_CHI, infinite.notes)
    results = Results.of("finite-size", values, errors, finite_size_errors=bounds, notes=notes)
    routes = infinite.routes + "+finite-size"
    routes[with_ends] += "+ends"
    return replace(results, routes=routes)


@dataclass(eq=False)
class _Column:
    """One quantity at all points."""

    bulk: Array
    bulk_error: Array
    undefined: NDArray[np.bool_]
    excess: Array
    """D_l, with a first axis for l − 2."""
    correction: Array
    """D_L, as far as it is known."""
    correction_error: Array
    """What D_L inherits: the rounding of the short chains, and the error of the ends' share."""
    bound: Array
    """On what the extrapolation leaves out of D_L."""


class _LongChain:
    def __init__(self, model: Model, points: Points, infinite: Results, longest: int) -> None:
        self.model, self.points, self.longest = model, points, longest
        self.L, self.periodic = int(model.sites or 0), model.boundary == "periodic"
        self.columns = {}
        for name in UnitChain.of(model).quantities:
            bulk, error = (_by_state(each[name]) for each in (infinite.values, infinite.errors))
            excess, zeros = np.zeros((longest - 1, *bulk.shape)), np.zeros((3, *bulk.shape))
            self.columns[name] = _Column(bulk, error, ~np.isfinite(bulk), excess, *zeros)
        # At T = 0 a finite chain's χ is infinite at a level crossing and zero elsewhere.
        chi = self.columns["susceptibility"]
        chi.undefined |= (points.T[:, None] == 0) & (chi.bulk != 0)

    def terms(self, name: str, sites: int) -> int:
        """The number of sites, or of bonds, over which a quantity is the mean."""
        return sites - (QUANTITIES[name].per_bond and not self.periodic)

    def add_short_chain(self, n: int, rows: Rows) -> None:
        found = short.averages(self.model, n, self.points[rows])
        for name, column in self.columns.items():
            deviation = _by_state(found.values[name]) - column.bulk[rows]
            column.undefined[rows] |= ~np.isfinite(deviation)
            excess = self.terms(name, n) * deviation
            column.excess[n - 2, rows] = np.where(column.undefined[rows], 0, excess)
            column.correction_error[rows] = n * _by_state(found.errors[name])

    def predict(self, n: int, rows: Rows) -> None:
        """From the chains of up to n sites."""
        excess = {name: column.excess[: n - 1, rows] for name, column in self.columns.items()}
        rates = decay.of_excess(self.model, self.points[rows], n, exactly=n == self.longest)
        # An open chain's D is taken from n sites, and has the spacing of their levels.
        caps = cold.most(self.model, self.points[rows], self.L if self.periodic else n)
        for name, found in self._carried_on(excess, rows, rates, self.periodic, caps).items():
            self.columns[name].correction[rows], self.columns[name].bound[rows] = found

    def unfinished(self, names: tuple[str, ...]) -> NDArray[np.bool_]:
        """The points where the finite-size error of one of these is above its other errors."""
        wide = [
            column.bound / self.L > column.bulk_error + column.correction_error / self.L
            for column in map(self.columns.__getitem__, names)
        ]
        return np.hstack(wide).sum(axis=1) > 0

    def use_ends(self, progress: Progress | None) -> NDArray[np.bool_]:
        """Take the exact share of the ends where it narrows the error, and return those points."""
        used = np.zeros(len(self.points), dtype=bool)
        if (ends := OpenChain.of(self.model)) is None:
            return used
        rates = decay.of_excess(self.model, self.points, self.longest, exactly=False)
        # Unless the remainder has a correlation length in which to decay, it is as large as D.
        decays = rates.slowest[:, 0] * (self.L - self.longest) >= 1
        rows = np.flatnonzero(self.unfinished(ends.quantities) & decays & ends.serves(self.points))
        shares, errors = ends.shares(self.points[rows], progress)
        if not shares:
            return used
        remainders = {name: column.excess[:, rows] for name, column in self.columns.items()}
        for name, share in shares.items():
            if QUANTITIES[name].per_bond:
                share += self.columns[name].bulk[rows]
                errors[name] += self.columns[name].bulk_error[rows]
            remainders[name] -= np.nan_to_num(share)
        rates = decay.of_remainder(self.model, self.points[rows], self.longest)
        found = self._carried_on(remainders, rows, rates, True, {})
        for name, share in shares.items():
            column, (remainder, bound) = self.columns[name], found[name]
            better = errors[name] + bound < column.bound[rows]
            column.correction[rows] = np.where(better, share + remainder, column.correction[rows])
            column.correction_error[rows] += np.where(better, errors[name], 0)
            column.bound[rows] = np.where(better, bound, column.bound[rows])
            used[rows] |= better.any(axis=1)
        return used

    def _carried_on(
        self, excess: Columns, rows: Rows, rates: decay.Decay, vanishes: bool, caps: Columns
    ) -> dict[str, Excess]:
        """D_L of each quantity. A recurrence is fitted only once all short chains are there."""
        series = {
            name: Series(each, QUANTITIES[name].derivatives, vanishes)
            for name, each in excess.items()
        }
        n, of_free_energy = series["free_energy"].longest, series["free_energy"].apparent_rate()
        bulk = {name: column.bulk[rows] for name, column in self.columns.items()}
        length = self.L if vanishes else n
        crossing = cold.crossing(self.model, self.points[rows], length, excess, bulk)
        found = {}
        for name, each in series.items():
            # No quantity outruns the free energy, of which it is a derivative.
            limit, bound = bounded(
                each, self.L, rates.rate(np.fmin(each.apparent_rate(), of_free_energy))
            )
            bound += unseen(each, self.L, rates.slowest, rates.known, crossing[name])
            rough = Excess(limit, np.minimum(bound, caps.get(name, np.inf)))
            found[name] = (
                refined(each, self.L, rates.slowest, rough) if n == self.longest else rough
            )
        return found


def _by_state(column: Array) -> Array:
    return column.reshape(len(column), -1)
