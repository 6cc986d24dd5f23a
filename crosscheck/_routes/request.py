"""What is asked of a model: the points, the solver and the extra quantities, all checked."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crosscheck._core.limits import require_points
from crosscheck._models.chain import Model, listed
from crosscheck._routes.results import Array
from crosscheck._routes.routes import SOLVERS


@dataclass(frozen=True)
class Request:
    model: Model
    route: str | None = None
    """The solver that the user insists on."""
    correlation: tuple[int, int] | None = None
    """Two states, counted from 1."""

    def __post_init__(self) -> None:
        if self.route is not None and self.route not in SOLVERS:
            raise ValueError(f"route must be 'nlie' or 'bae'; got {self.route!r}")
        if self.correlation is not None:
            _require_correlation_length(self.model)
            object.__setattr__(self, "correlation", _two_states(self.model, self.correlation))


def _require_correlation_length(model: Model) -> None:
    if model.sites:
        raise ValueError("a correlation length belongs to the infinite chain: leave out --sites")
    if model.grading or model.J < 0:
        raise ValueError("correlation lengths are known only for ungraded chains with J > 0")
    if model.densities:
        raise ValueError(
            "correlation lengths need given potentials: find those that hold these densities "
            "without --correlation, then give them as --mu in place of --densities"
        )


def _two_states(model: Model, given: Any) -> tuple[int, int]:
    states, q = real_array("correlation", given), len(model.mu)
    if states.shape != (2,) or len(set(states) & set(range(1, q + 1))) != 2:
        raise ValueError(
            f"correlation must be two different states, counted from 1 to {q}, as in 1,{q}; "
            f"got {listed(states.ravel())}"
        )
    return int(states[0]), int(states[1])


def real_array(name: str, given: Any) -> Array:
    try:
        if not np.iscomplexobj(given):
            return np.asarray(given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"{name} must be a real number or an array of real numbers")


def broadcast_points(T: ArrayLike, h: ArrayLike) -> tuple[Array, Array]:
    if np.ma.is_masked(T) or np.ma.is_masked(h):
        raise ValueError("T and h must have no masked entries")
    temperatures, fields = real_array("T", T), real_array("h", h)
    try:
        both = np.broadcast(temperatures, fields)
    except ValueError:
        shapes = f"{temperatures.shape} and {fields.shape}"
        raise ValueError(f"T and h must broadcast together; their shapes are {shapes}") from None
    require_points(both.size)
    if (bad := temperatures[~(temperatures >= 0)]).size:
        raise ValueError(f"T must be positive or zero; got {bad[0]:g}")
    if (bad := fields[~np.isfinite(fields)]).size:
        raise ValueError(f"h must be finite; got {bad[0]:g}")
    zero = np.zeros(both.shape)  # the sum also turns −0.0 into 0.0
    return np.asarray(temperatures + zero), np.asarray(fields + zero)
