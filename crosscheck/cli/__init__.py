"""The `qtm` command. Subcommands import the solvers only when they run."""

import os
from importlib import import_module
from typing import Any

import click

from crosscheck.cli._terminal import one_line_errors, tolerate_code_pages

# The subcommand NAME is the click command NAME in the module _NAME.
_COMMANDS: tuple[str, ...] = (
    # In the order of `qtm --help`.
    "verify",
    "roots",
    "thermo",
    "fields",
    "compare",
    "report",
)


class _Qtm(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        return getattr(import_module(f"{__name__}._{cmd_name}"), cmd_name)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        tolerate_code_pages()
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        with one_line_errors():
            return super().invoke(ctx)


@click.group("qtm", cls=_Qtm, context_settings={"max_content_width": 100})
@click.version_option(package_name="qtm-suite")
def main() -> None:
    """Verified Bethe-ansatz thermodynamics of the Uimin-Sutherland and XXZ chains.

    Exit status: 0 all holds, 1 a check failed or a solver did not converge, 2 bad usage or input.
    """
    # The matrices are small: a second BLAS thread slows the work down. Use --workers instead.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
