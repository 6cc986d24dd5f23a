"""Where the Bethe roots and the integral equations meet."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from crosscheck._check import Record
    from crosscheck._comparison._agreement import Agreement
    from crosscheck._comparison._compare import assert_agrees, compare, compare_file
    from crosscheck._models import Model, model
    from crosscheck._sweeps._sweep import Sweep, sweep
    from crosscheck._verification import Verification
    from crosscheck._verify import verify

__all__ = [
    "Agreement",
    "Model",
    "Record",
    "Sweep",
    "Verification",
    "assert_agrees",
    "compare",
    "compare_file",
    "model",
    "sweep",
    "verify",
]

# Each name is imported on first use, so that `qtm --help` does not wait for the solvers.
_HOMES = {
    "Agreement": "_comparison._agreement",
    "Model": "_models",
    "Sweep": "_sweeps._sweep",
    "assert_agrees": "_comparison._compare",
    "compare": "_comparison._compare",
    "compare_file": "_comparison._compare",
    "model": "_models",
    "sweep": "_sweeps._sweep",
    "Record": "_check",
    "Verification": "_verification",
    "verify": "_verify",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
