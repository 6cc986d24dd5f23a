"""What `tol` means for each quantity, and what it is by default."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nlie import _arguments
from nlie._thermal.quantities import ALL_QUANTITIES

WARM = 0.05
"""Below this T the Fermi edges are narrow, and each digit of the derivatives costs much more."""
WARM_TOL, _COLD_TOL, _FREE_ENERGY_TOL = 1e-9, 1e-6, 1e-10


def allowed(name: str, value: Any, T: Any, moment_span: float, tol: float | None) -> Any:
    """`allowed_error` for arguments that are known to be sound. `T` broadcasts against `value`."""
    quantity = ALL_QUANTITIES[name]
    default = _FREE_ENERGY_TOL if name == "free_energy" else np.where(T < WARM, _COLD_TOL, WARM_TOL)
    # The spin-orbital moments span up to 3.
    unit = (
        np.minimum(1.0, T)
        if quantity.vanishes_with_T
        else max(1.0, moment_span / 3) ** quantity.moment_power
    )
    return (tol or default) * np.maximum(unit, np.abs(value))


def allowed_error(
    name: str, value: ArrayLike, T: ArrayLike, moments: Any, *, tol: float | None = None
) -> Any:
    """The absolute error that `thermodynamics` aims at, for a value of one quantity.

    It is `tol` times max(1, |value|). Below T = 1 the entropy and the specific heat have T in
    place of the 1. For the magnetisation and the susceptibility, the 1 grows with the first and
    the second power of the moments, once those span more than 3.

    Parameters
    ----------
    name : str
        A field of `Quantities`, such as "entropy".
    value : array_like
        The quantity per site. It has the shape of `T`, followed by any axes for the states.
    T : array_like
        The temperatures, in units of the coefficient of P.
    moments : sequence of float
        The magnetic moment of each state.
    tol : float, optional
        As in `thermodynamics`, and with the same default.

    Returns
    -------
    float or ndarray
        The allowed errors, in the shape of `value`.

    Raises
    ------
    ValueError
        If `name` is not a quantity, or the shapes of `value` and `T` do not match.

    Examples
    --------
    >>> import nlie
    >>> print(f"{nlie.allowed_error('energy', -2.0, 1.0, [0.5, -0.5]):.0e}")
    2e-09
    """
    if name not in ALL_QUANTITIES:
        raise ValueError(f"name must be one of {', '.join(ALL_QUANTITIES)}, got {name!r}")
    values, temperatures = np.asarray(value, float), np.asarray(T, float)
    if values.shape[: temperatures.ndim] != temperatures.shape:
        shapes = f"{values.shape} and {temperatures.shape}"
        raise ValueError(f"the shape of value must start with that of T, got {shapes}")
    span = float(np.ptp(_arguments.per_state("moments", moments)))
    tol = None if tol is None else _arguments.tolerance(tol, 1e-11)
    return allowed(name, values.T, temperatures.T, span, tol).T
