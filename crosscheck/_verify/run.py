"""Run the suite."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import asdict, replace

from crosscheck._core.files import envelope
from crosscheck._core.parallel import completed
from crosscheck._verify.comparison import Comparison
from crosscheck._verify.families.reach import has_strip, is_paper_chain
from crosscheck._verify.family import Case, Family, Scope
from crosscheck._verify.point import UserPoint, complete_point
from crosscheck._verify.record import Record
from crosscheck._verify.runner import raised, run_case
from crosscheck._verify.verification import SCHEMA, Verification

Progress = Callable[[int, int], None]


def verify(
    *,
    full: bool = False,
    T: float | None = None,
    mu: Sequence[float] | None = None,
    N: int | None = None,
    grading: Sequence[int] | None = None,
    only: str | Iterable[str] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Run the checks. One that fails or raises is recorded, and does not stop the others.

    Parameters
    ----------
    full : bool
        Run the thorough suite in place of the default one.
    T : float, optional
        The temperature, in units of the coefficient of P. If any of `T`, `mu`, `N` and `grading`
        is given, the checks run at that point instead of their own, and `T` defaults to 1.
    mu : sequence of float, optional
        The chemical potentials of 2 to 10 states, in the same unit. The default is four zeros, or
        one zero for each sign of the grading.
    N : int, optional
        The even Trotter number. The default suits `T`.
    grading : sequence of int, optional
        +1 for each bosonic state and −1 for each fermionic one. By default all are bosonic.
    only : str or iterable of str, optional
        The keys of the families to run, as `qtm verify --list` prints them.
    executor : concurrent.futures.Executor, optional
        Where the cases run. By default they run one after another in this process.
    progress : callable, optional
        Called with the number of cases done and their total.

    Returns
    -------
    Verification
        One record for each comparison, with both values and the tolerance that follows from their
        error estimates.

    Raises
    ------
    ValueError
        The point is out of range, or a family is unknown. Nothing has run.

    Examples
    --------
    >>> import crosscheck
    >>> crosscheck.verify(T=1, mu=[0.3, 0], N=4, only="matrix").verdict
    'pass'
    """
    return run(*plan(full, T, mu, N, grading, only), executor, progress)


def plan(
    full: bool,
    T: float | None,
    mu: Sequence[float] | None,
    N: int | None,
    grading: Sequence[int] | None,
    only: str | Iterable[str] | None,
) -> tuple[Scope, list[Family] | None]:
    """The scope and the chosen families (None for all), or ValueError."""
    scope = Scope(bool(full), complete_point(T, mu, N, grading))
    if only is None:
        return scope, None
    keys = [only] if isinstance(only, str) else list(only)
    known = [family.key for family in _families()]
    if not keys or not set(keys) <= set(known):
        raise ValueError(f"only must name some of the families {', '.join(known)}; got {keys}")
    return scope, [family for family in _families() if family.key in keys]


def run(
    scope: Scope,
    chosen: Sequence[Family] | None,
    executor: Executor | None,
    progress: Progress | None,
) -> Verification:
    jobs = [(family, case) for family in chosen or _families() for case in _cases(family, scope)]
    # A worker needs only the family's key, and its other functions need not pickle.
    parcels = [(replace(family, cases=_no_cases, exhibits=None), case) for family, case in jobs]
    results: dict[int, list[Record]] = {}
    if progress:
        progress(0, len(jobs))
    with closing(completed(_run_job, parcels, executor)) as outcomes:
        for index, outcome in outcomes:
            if isinstance(outcome, Exception):  # the worker died, or could not be reached
                outcome = [raised(*jobs[index], outcome)]
            results[index] = outcome
            if progress:
                progress(len(results), len(jobs))

    records = [record for index in range(len(jobs)) for record in results[index]]
    only = [family.key for family in chosen] if chosen else None
    header = envelope(SCHEMA, asdict(scope) | {"only": only})
    return Verification(
        records=tuple(records if scope.point else map(_required, records)),
        families={family.key: family.title for family, _ in jobs},
        route=_route(scope.point),
        parameters=header["parameters"],
        hamiltonian=header["hamiltonian"],
        versions=header["versions"],
    )


def _families() -> Sequence[Family]:
    """Imported late, so that a bad point is refused before the solvers load."""
    from crosscheck._verify.suite import families

    return families()


def _cases(family: Family, scope: Scope) -> Iterator[Case]:
    try:
        yield from family.cases(scope)
    except Exception as error:  # Any fault of a family fails the run, and stops no other family.
        yield Case(list_cases, {"error": f"{type(error).__name__}: {error}"})


def list_cases(error: str) -> Iterable[Comparison]:
    """Stands in for the cases that a family failed to list, so that the run fails."""
    raise RuntimeError(f"the family could not list its cases: {error}")


def _no_cases(scope: Scope) -> Iterable[Case]:
    return ()


def _run_job(job: tuple[Family, Case]) -> list[Record]:
    return run_case(*job)


def _required(record: Record) -> Record:
    """The suite's own points are chosen so that every check applies: one that does not is lost."""
    if record.verdict != "skip":
        return record
    return replace(record, verdict="fail", note=f"should apply here, but {record.note}")


def _route(point: UserPoint | None) -> str:
    route = "the NLIE and extrapolated Bethe roots, independently."
    if point and not is_paper_chain(point.mu, point.grading):
        route += " The NLIE are those of the thermodynamic Bethe ansatz."
    if point and not has_strip(point.N, point.T):
        route += " As N·T ≤ 2, the NLIE cannot be compared at this N."
    return route
