"""What is asked of a model: the points, the solver and the extra quantities, all checked."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crosscheck._core.limits import require_points
from crosscheck._models.chain import Model, family, listed
from crosscheck._models.quantities import ALWAYS
from crosscheck._routes import correlation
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


def quantities(model: Model, with_correlation: bool = False) -> tuple[str, ...]:
    """The names of all that the routes give for the model."""
    held: tuple[str, ...] = ()
    if model.sites is None and model.filling is not None:
        held = ("chemical_potential", "compressibility")
    elif model.sites is None and model.densities:
        held = ("potentials",)
    return ALWAYS + family(model).quantities + held + correlation.NAMES * with_correlation


def _require_correlation_length(model: Model) -> None:
    if model.sites:
        raise ValueError("a correlation length belongs to the infinite chain: leave out --sites")
    family(model).require_correlation_length()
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


def broadcast_points(T: ArrayLike, h: ArrayLike, **others: ArrayLike) -> tuple[Array, ...]:
    """T, h and any other coordinates, checked, and all of one shape."""
    given = {"T": T, "h": h, **others}
    names = " and ".join(given)
    if any(map(np.ma.is_masked, given.values())):
        raise ValueError(f"{names} must have no masked entries")
    arrays = {name: real_array(name, each) for name, each in given.items()}
    try:
        together = np.broadcast(*arrays.values())
    except ValueError:
        shapes = " and ".join(str(each.shape) for each in arrays.values())
        raise ValueError(f"{names} must broadcast together; their shapes are {shapes}") from None
    require_points(together.size)
    for name, each in arrays.items():
        if (bad := each[~(each >= 0 if name == "T" else np.isfinite(each))]).size:
            rule = "positive or zero" if name == "T" else "finite"
            raise ValueError(f"{name} must be {rule}; got {bad[0]:g}")
    zero = np.zeros(together.shape)  # the sum also turns −0.0 into 0.0
    return tuple(np.asarray(each + zero) for each in arrays.values())
