"""A pandas frame as columns, also one from `groupby(...).agg(["mean", "sem"])`."""

from __future__ import annotations

import math
from typing import Any

from crosscheck._compare.names import is_result, meaning_of
from crosscheck._compare.readers.text import some

_COUNTS = ("count", "size")


def _aggregated(columns: dict[tuple[str, ...], list[Any]]) -> dict[str, Any]:
    """The error of a mean is `sem`. Other statistics, such as the spread `std`, are only listed."""
    found: dict[str, Any] = {}
    counts = []
    for (name, statistic), cells in columns.items():
        is_compared = is_result(meaning_of(name))
        if statistic in ("", "mean"):
            found[name] = cells
        elif statistic == "sem" and is_compared:  # NaN for a group of one run
            found[f"{name}_err"] = [None if x is None or math.isnan(x) else x for x in cells]
        elif statistic in _COUNTS and is_compared:
            counts.append(cells)
        else:
            found[f"statistic {statistic} of {name}"] = None
    # The largest count widens no allowance beyond that of a quantity's own runs.
    return found | ({"bins": list(map(max, zip(*counts, strict=True)))} if counts else {})


def frame_columns(frame: Any) -> dict[str, Any]:
    """Its index counts if it has a name; NA is blank, and NaN is NaN."""
    if any(frame.index.names) and not set(frame.index.names) & set(frame.columns):
        frame = frame.reset_index()
    if frame.columns.has_duplicates:
        raise ValueError(f"two columns have one name: {some(list(frame.columns))}")
    columns = {
        name: [None if str(cell) == "<NA>" else cell for cell in frame[name].tolist()]
        for name in frame.columns
    }
    if frame.columns.nlevels == 2:
        return _aggregated({tuple(map(str, key)): cells for key, cells in columns.items()})
    if frame.columns.nlevels > 2 or ("mean" in columns and not any(map(_is_named, columns))):
        raise ValueError(
            "the frame's columns must name the quantities, as those of "
            'frame.groupby("T")[["energy"]].agg(["mean", "sem"]) do'
        )
    return {str(name): cells for name, cells in columns.items()}


def _is_named(column: Any) -> bool:
    return is_result(meaning_of(str(column)))
