"""The exact values for the user's rows, each on its own chain."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from crosscheck._compare.data import Data, at_common_anisotropy
from crosscheck._compare.names import quantity_of
from crosscheck._compare.options import FilePath, Options
from crosscheck._models.chain import Model, family
from crosscheck._routes.request import Request
from crosscheck._routes.results import Array, Columns, Points, Results
from crosscheck._sweep.runs import exact_values

# Of T. The secant over so small a step is the slope, to about as small a fraction.
_LARGEST_STEP = 1e-3


class Expected(NamedTuple):
    """One quantity; NaN where there is no value."""

    values: Array
    errors: Array
    finite_size_errors: Array


@dataclass(frozen=True, eq=False)
class Reference:
    results: Results

    def __getitem__(self, name: str) -> Expected:
        """`name` is that of a column, such as "energy" or "density_2"."""
        quantity, results = quantity_of(name), self.results
        assert quantity is not None

        def column(columns: Columns, default: float) -> Array:
            if (found := columns.get(quantity.name)) is None:
                return np.full(len(results), default)
            return found[:, int(name.rpartition("_")[2]) - 1] if quantity.per_state else found

        return Expected(
            column(results.values, np.nan),
            column(results.errors, np.nan),
            column(results.finite_size_errors, 0.0),
        )


def _checkpoint(path: FilePath | None, chain: Model, options: Options) -> FilePath | None:
    """A checkpoint holds one chain, so each length that a file states gets its own."""
    chosen = options.setting.get("sites") or (options.model and options.model.sites)
    if path is None or chosen or not chain.sites:
        return path
    return f"{path}.{chain.boundary}-{chain.sites}"


def reference_of(data: Data, options: Options, checkpoint: FilePath | None = None) -> Reference:
    parts = []
    for index, chain in enumerate(data.chains):
        if (rows := data.rows.chain == index).any():
            T, h, delta = data.rows.T[rows], data.rows.h[rows], data.rows.delta[rows]
            model = at_common_anisotropy(chain, delta)
            varies = family(model).has_anisotropy and model.delta is None
            results, _ = exact_values(
                Request(model, options.route, None if chain.sites else data.correlation),
                Points(T, h, delta if varies else None),
                options.executor,
                _checkpoint(checkpoint, chain, options),
                options.progress,
            )
            parts.append((rows, results))
    return Reference(Results.merged(data.rows.T.size, parts))


def slopes(data: Data, exact: Reference, reach: Array, options: Options) -> dict[str, Array]:
    """dX/dT in the rows whose T is uncertain by `reach`, and 0 in the others."""
    T = data.rows.T
    rows = (reach > 0) & (T > 0) & np.isfinite(T)
    found = {name: np.zeros(T.size) for name in data.columns}
    if rows.any():
        step = np.minimum(reach[rows], _LARGEST_STEP * T[rows])
        warmer = reference_of(data[rows].at(T=T[rows] + step), options)
        for name, slope in found.items():
            with np.errstate(all="ignore"):
                secant = (warmer[name].values - exact[name].values[rows]) / step
            slope[rows] = np.where(np.isfinite(secant), secant, 0.0)
    return found


def with_errors_of_T(data: Data, exact: Reference, options: Options) -> Data:
    """An error bar σ on T is one of |dX/dT|·σ on each quantity X."""
    error = data.rows.T_error
    with np.errstate(over="ignore"):
        columns = {
            name: replace(data.columns[name], through_T=abs(slope) * error)
            for name, slope in slopes(data, exact, error, options).items()
        }
    return replace(data, columns=columns)
