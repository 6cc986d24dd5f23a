"""Compare arrays, a frame or files with the exact thermodynamics."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crosscheck._compare.agreement import Agreement
from crosscheck._compare.data import LABELLED, SUGGESTED, Data, Mask, at_common_anisotropy
from crosscheck._compare.doubts import trial_without_guesses
from crosscheck._compare.inputs import from_arrays, from_files, from_object, is_table
from crosscheck._compare.options import FilePath, Options
from crosscheck._compare.readers.table import ColumnNames
from crosscheck._compare.readers.text import some
from crosscheck._compare.slips.search import find_slips
from crosscheck._compare.stated import shape_of
from crosscheck._compare.verdicts import Trial, compared_rows, notes_on, trial_of
from crosscheck._models.chain import Model, infinite
from crosscheck._models.named import as_model
from crosscheck._routes.results import Progress


def _on_infinite_chain(data: Data, rows: Mask) -> Data:
    count, old = len(data.chains), data.rows.chain
    used, index = np.unique(np.where(rows, old + count, old), return_inverse=True)
    chains = [data.chains[k] if k < count else infinite(data.chains[k - count]) for k in used]
    distinct = {chain: number for number, chain in enumerate(dict.fromkeys(chains))}
    index = np.array([distinct[chain] for chain in chains])[index]
    return replace(data.at(chain=index), chains=list(distinct))


def _on_either_chain(data: Data, options: Options) -> Trial:
    """Rows whose L may be a mere label may agree with the infinite chain instead.

    Upper bounds get no second chance: one that is too low for an open chain holds in the bulk.
    """
    trial, trust = trial_of(data, options), data.rows.trust
    if trial.passed or options.variational:
        return trial
    for level in (SUGGESTED, LABELLED):
        if (trust == level).any():
            other = trial_of(_on_infinite_chain(data, trust <= level), options)
            if other.passed:
                return other
    return trial


def _on_sites(data: Data, is_unexplained: bool) -> Iterator[str]:
    is_finite = any(chain.sites for chain in data.chains)
    if data.states_sites and is_finite:
        shapes = some(list(dict.fromkeys(map(shape_of, data.chains))))
        yield f"The sites are those that the file states: {shapes}."
    elif data.states_sites:
        yield "The file states an L, but it is the infinite chain that its values agree with."
    elif is_unexplained and not is_finite:
        yield "The exact values are those of the infinite chain; for a finite one, give --sites."


def agreement_of(data: Data, options: Options) -> Agreement:
    if not any(column.values.count() for column in data.columns.values()):
        blank = " and ".join(data.columns)
        raise ValueError(f"there is nothing to compare: every {blank} is blank")
    energy = data.columns.get("energy")
    if options.variational and not (energy and np.any(energy.given & (data.rows.T == 0))):
        raise ValueError(
            "--variational is for energies at T = 0, and the data have none; if their T or beta "
            "is no temperature, skip it as in --columns beta=-"
        )
    trial = trial_without_guesses(data, lambda each: _on_either_chain(each, options))
    is_inconclusive = any(each.inconclusive.any() for each in trial.judged.values())
    data, results = trial.data, trial.exact.results
    slips = find_slips(trial, options) if trial.failed else []
    if results.refused.all() and not slips:
        raise ValueError(f"no row lies within the solver's range: {results.failures[0]}")
    chain = data.chains[0] if len(data.chains) == 1 else infinite(data.chains[0])
    return Agreement(
        passed=trial.passed and not (options.strict and is_inconclusive),
        rows=tuple(compared_rows(trial)),
        scatter=tuple(each.scatter for each in trial.judged.values() if each.scatter),
        slips=tuple(slips),
        notes=(*data.notes, *_on_sites(data, trial.failed and not slips), *notes_on(trial)),
        rule=str(trial.rule),
        model=at_common_anisotropy(chain, data.rows.delta),
        route=results.route,
        tol=options.tol,
        sigmas=trial.rule.sigmas,
        source=some(list(dict.fromkeys(data.rows.sources))),
        title=data.title,
        bins=next((int(count) for count in trial.rule.bins if count < np.inf), None),
        correlation=data.correlation,
        left_out=tuple(data.left_out),
        variational=options.variational,
        strict=options.strict,
    )


def _model(given: Model | str | None) -> Model | None:
    return None if given is None else as_model(given)


def compare(
    T: ArrayLike | Mapping[str, Any],
    h: ArrayLike = 0.0,
    model: Model | str | None = None,
    *,
    tol: float | None = None,
    sigmas: float | None = None,
    bins: int | None = None,
    totals: bool = False,
    variational: bool = False,
    strict: bool = False,
    route: str | None = None,
    correlation: tuple[int, int] | None = None,
    executor: Executor | None = None,
    checkpoint: FilePath | None = None,
    progress: Progress | None = None,
    **columns: ArrayLike,
) -> Agreement:
    """Compare arrays, a dict or a pandas frame with the exact values.

    A value with an error bar σ passes within k·σ, where k is 3 for one value and grows slowly with
    their number. A value without one passes within `tol`·max(1, |exact|). The scatter of each
    quantity is tested too. Masked values are skipped, and NaN fails.

    Parameters
    ----------
    T : array_like, dict, list of dicts or pandas.DataFrame
        The temperatures, in the unit of J. Or all the data, with columns named as in a file. A
        frame may come from `groupby("T").agg(["mean", "sem"])`; its `count` gives the bins.
    h : array_like
        The fields, which are broadcast with T. Beside a frame or a dict, one number.
    model : Model or str, optional
        The chain, from `crosscheck.model` or by name. The default is the spin-orbital chain.
    tol : float, optional
        The tolerance. By default it is 1e-6, and applies only to values without an error bar.
    sigmas : float, optional
        Fixes k, and turns off the test of the scatter.
    bins : int, optional
        The number of bins behind each error bar, for Student's t.
    totals : bool
        The values are for the whole chain, and not per site.
    variational : bool
        Energies at T = 0 are upper bounds, and fail only below the exact value.
    strict : bool
        An inconclusive value fails the comparison.
    route, correlation, executor, checkpoint, progress : optional
        As in `sweep`.
    **columns : array_like
        Your values, in the shape of T and h: any of free_energy, energy, entropy, specific_heat,
        magnetisation and susceptibility (or f, e, S, C, M, chi), density_1, … and the further
        quantities of `sweep`. Each may have an `_err` of one standard deviation, and so may T.
        For the XXZ chain, `delta` gives each point its own anisotropy.

    Returns
    -------
    Agreement
        The verdict on each value and on the whole. It is true if the data pass.

    Raises
    ------
    ValueError
        If the data are malformed or ambiguous, or if no point is within the solvers' reach.
        Data that merely disagree raise nothing.

    Examples
    --------
    >>> import crosscheck
    >>> ring = crosscheck.model("heisenberg", sites=10)
    >>> crosscheck.compare(0.4, 0, ring, energy=-0.3773, energy_err=2e-4)
    <Agreement PASS: 1 of 1 values agree>
    """
    if is_table(T) and model is None and isinstance(h, Model | str):
        model = h
        h = 0.0
    options = Options(
        _model(model),
        tol=tol,
        sigmas=sigmas,
        bins=bins,
        totals=totals,
        variational=variational,
        strict=strict,
        route=route,
        correlation=correlation,
        executor=executor,
        checkpoint=checkpoint,
        progress=progress,
    )
    read = from_object if is_table(T) else from_arrays
    return agreement_of(read(T, h, columns, options), options)


def compare_file(
    path: FilePath | Iterable[FilePath],
    model: Model | str | None = None,
    *,
    tol: float | None = None,
    sigmas: float | None = None,
    bins: int | None = None,
    totals: bool = False,
    variational: bool = False,
    strict: bool = False,
    columns: ColumnNames | Sequence[Sequence[str]] | None = None,
    T: float | None = None,
    h: float | None = None,
    boundary: str | None = None,
    decimal: str | None = None,
    route: str | None = None,
    correlation: tuple[int, int] | None = None,
    executor: Executor | None = None,
    checkpoint: FilePath | None = None,
    progress: Progress | None = None,
) -> Agreement:
    """Compare the numbers in one or more files with the exact values, as `qtm compare` does.

    A file is a table, JSON, a log of `name = value`, or the output of ALPS, DSQSS, HPhi, Carlo.jl
    or VarBench. A model, a length or bins that it states are used unless they are given here.

    Parameters
    ----------
    path : path or list of paths
        The files, which get one verdict together.
    model : Model or str, optional
        The chain. The default is the one that the file states, or else the spin-orbital chain.
    tol, sigmas, bins, totals, variational, strict : optional
        As in `compare`. `variational` implies T = 0 for a file that states no temperature.
    columns : str, list or dict, optional
        All columns in order, as in "beta,-,f", or some by their headings, as in
        {"E0": "energy"}. "-" skips a column. A list of lists names those of each file.
    T, h : float, optional
        The temperature and the field of a file that states none, in the unit of J.
    boundary : {"periodic", "open"}, optional
        The ends, for a file that states its length.
    decimal : {".", ","}, optional
        The decimal mark, for a file that leaves it in doubt.
    route, correlation, executor, checkpoint, progress : optional
        As in `sweep`.

    Returns
    -------
    Agreement
        The verdict on each value and on the whole. It is true if the data pass.

    Raises
    ------
    ValueError
        If a file cannot be read, or if the verdict would rest on a guess at what a column means.
        The message names the cause and the remedy.

    Examples
    --------
    >>> import crosscheck, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "run.log")
    ...     _ = path.write_text("L = 10, T = 0.4, energy = -0.3773(2)")
    ...     crosscheck.compare_file(path, "heisenberg")
    <Agreement PASS: 1 of 1 values agree>
    """
    options = Options(
        _model(model),
        {"boundary": boundary} if boundary else {},
        tol=tol,
        sigmas=sigmas,
        bins=bins,
        totals=totals,
        variational=variational,
        strict=strict,
        T=T,
        h=h,
        decimal=decimal,
        route=route,
        correlation=correlation,
        executor=executor,
        checkpoint=checkpoint,
        progress=progress,
    )
    return agreement_of(from_files(path, columns, options), options)


def assert_agrees(
    T: ArrayLike | Mapping[str, Any],
    h: ArrayLike = 0.0,
    model: Model | str | None = None,
    **arguments: Any,
) -> Agreement:
    """Call `compare` in a test, and fail the test unless the data pass.

    Parameters
    ----------
    T, h, model, **arguments
        As in `compare`.

    Returns
    -------
    Agreement
        The comparison, which has passed.

    Raises
    ------
    AssertionError
        If the data do not pass. The message lists the values that fail, and the likely slip.
    ValueError
        As in `compare`.

    Examples
    --------
    >>> import crosscheck
    >>> crosscheck.assert_agrees(0, 0, "heisenberg", energy=-0.443147).passed
    True
    """
    __tracebackhide__ = True
    agreement = compare(T, h, model, **arguments)
    if not agreement.passed:
        raise AssertionError(str(agreement))
    return agreement
