"""One point from its seed and index, and the figures of many."""

import signal
import time
import warnings
from collections import Counter
from contextlib import contextmanager

import numpy as np

from crosscheck._core.plain_table import aligned
from tests.campaign import (
    both_sides,
    correlation,
    curves,
    equations,
    finite_chains,
    ground_state,
    long_chains,
    populations,
    roots,
    xxz,
)
from tests.campaign.rule import FAULTS, REFUSAL, RESPONSES, TELLING, OutsideStatedRange

_SUBJECTS = (
    roots,
    both_sides,
    equations,
    curves,
    finite_chains,
    populations,
    ground_state,
    correlation,
    long_chains,
    xxz,
)
KINDS = {name: kind for subject in _SUBJECTS for name, kind in subject.KINDS.items()}
_LOTS = [name for name, kind in KINDS.items() for _ in range(kind.weight)]
_PER_STATE = ("mu", "moments", "counts")
MOST_SECONDS = 40  # Of CPU time, twice what the costliest sound point was seen to take.


class _OutOfTime(BaseException):
    """No `Exception`, so that nothing on the way catches it."""


@contextmanager
def _limited(seconds):
    def interrupt(*_):
        raise _OutOfTime(f"no result after {seconds} s")

    if not hasattr(signal, "setitimer"):  # Windows
        yield
        return
    signal.signal(signal.SIGPROF, interrupt)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def judged(name, point):
    """The faults at one point, as (kind of fault, text), and its figures."""
    comparisons, faults = [], []
    try:
        with warnings.catch_warnings(action="error"), _limited(MOST_SECONDS):
            for comparison in KINDS[name].examine(**point):
                comparisons.append(comparison)
                faults += comparison.faults
    except OutsideStatedRange:
        comparisons = []
    except (Exception, _OutOfTime) as error:
        faults.append((REFUSAL, repr(error)))
    held_to_tol = [each for each in comparisons if not each.what.startswith(RESPONSES)]
    return {
        "faults": faults,
        "is_refused": not (comparisons or faults),
        "counts": bool(faults) or max((c.ceiling for c in held_to_tol), default=1) <= TELLING,
        "deviation": max((each.deviation for each in comparisons), default=0),
        "relative_error": max((each.relative_error for each in held_to_tol), default=0),
    }


def kind_at(seed, index):
    return _LOTS[np.random.default_rng([seed, index, 1]).integers(len(_LOTS))]


def examined(seed, index):
    name, start = kind_at(seed, index), time.process_time()
    point = KINDS[name].draw(np.random.default_rng([seed, index]))
    record = {"seed": seed, "index": index, "kind": name, "point": point} | judged(name, point)
    is_independent = KINDS[name].is_independent
    record["is_independent"] = is_independent(point) if callable(is_independent) else is_independent
    record["states"] = next((len(point[key]) for key in _PER_STATE if point.get(key)), None)
    return record | {"seconds": round(time.process_time() - start, 3)}


def counted(records):
    """How many points have each kind of fault."""
    return Counter(fault for record in records for fault in {each[0] for each in record["faults"]})


def summary(records):
    """A point with a fault always counts. The errors are the largest among those that count."""
    rows = [["kind", "drawn", "count", "independent", "faulty", "closest", "error", "CPU s"]]
    for name in KINDS:
        if own := [record for record in records if record["kind"] == name]:
            counts = [record for record in own if record["counts"]]
            numbers = (sum(bool(r[key]) for r in counts) for key in ("is_independent", "faults"))
            deviation = max(record["deviation"] for record in own)
            error = max((record["relative_error"] for record in counts), default=0)
            figures = f"{deviation:.2f}", f"{error:.0e}", f"{sum(r['seconds'] for r in own):.0f}"
            rows.append([name, *map(str, (len(own), len(counts), *numbers)), *figures])
    counts, faults = [record for record in records if record["counts"]], counted(records)
    refused = sum(record["is_refused"] for record in records)
    return "\n".join(
        [
            aligned(rows),
            f"{sum((r['states'] or 0) >= 7 for r in records)} of the points have 7 to 10 states.",
            f"{refused} were refused as the manual states, and do not count.",
            f"{len(records) - len(counts) - refused} have too wide a ceiling, and do not count.",
            f"{len(counts)} count; {sum(r['is_independent'] for r in counts)} of them have an "
            "independent witness.",
            f"{len(records)} points: {', '.join(f'{faults[each]} {each}' for each in FAULTS)}",
        ]
    )
