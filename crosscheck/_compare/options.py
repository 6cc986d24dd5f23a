"""What the user says about the data and about the comparison, checked once."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any

from crosscheck._compare.readers.numerals import MARKS
from crosscheck._models.chain import Model, number
from crosscheck._routes.results import Progress

FilePath = str | os.PathLike[str]


def _positive(name: str, value: Any) -> float:
    try:
        if 0 < float(value) < math.inf:
            return float(value)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{name} must be a positive finite number; got {value!r}")


def _bins(name: str, value: Any) -> int:
    if not (count := number(name, value)).is_integer() or count < 2:
        raise ValueError(f"{name} must be a whole number, at least 2; got {value!r}")
    return int(count)


def _temperature(name: str, value: Any) -> float:
    if (T := number(name, value)) < 0:
        raise ValueError(f"T must be positive or zero; got {T:g}")
    return T


_CHECKS = {"tol": _positive, "sigmas": _positive, "bins": _bins, "T": _temperature, "h": number}


@dataclass(frozen=True)
class Options:
    """The arguments of `compare_file`. None leaves a choice to the file, or to the default."""

    model: Model | None = None
    setting: Mapping[str, Any] = field(default_factory=dict)
    """Any of sites, boundary, filling and densities, for whichever model is used."""
    tol: float | None = None
    sigmas: float | None = None
    bins: int | None = None
    totals: bool = False
    variational: bool = False
    strict: bool = False
    T: float | None = None
    h: float | None = None
    decimal: str | None = None
    route: str | None = None
    correlation: tuple[int, int] | None = None
    executor: Executor | None = None
    checkpoint: FilePath | None = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        for name, check in _CHECKS.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, check(name, value))
        if self.decimal not in (None, *MARKS):
            raise ValueError(f"decimal must be '.' or ','; got {self.decimal!r}")

    @property
    def default_T(self) -> float | None:
        """For data that state none."""
        return 0.0 if self.T is None and self.variational else self.T
