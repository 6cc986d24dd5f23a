"""Where the Bethe roots and the integral equations meet."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from crosscheck._compare.agreement import Agreement
    from crosscheck._compare.compare import assert_agrees, compare, compare_file
    from crosscheck._models.chain import Model
    from crosscheck._models.named import model
    from crosscheck._sweep.record import Sweep
    from crosscheck._sweep.sweep import sweep
    from crosscheck._verify.record import Record
    from crosscheck._verify.run import verify
    from crosscheck._verify.verification import Verification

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
    "Agreement": "_compare.agreement",
    "Model": "_models.chain",
    "Sweep": "_sweep.record",
    "assert_agrees": "_compare.compare",
    "compare": "_compare.compare",
    "compare_file": "_compare.compare",
    "model": "_models.named",
    "sweep": "_sweep.sweep",
    "Record": "_verify.record",
    "Verification": "_verify.verification",
    "verify": "_verify.run",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
