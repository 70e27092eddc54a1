"""Entry point. Exit status: 0 good, 1 the answer is no, 2 bad input."""

import importlib
import json
import pkgutil
import sys
from typing import Annotated

import typer

from cornu.errors import CornuError
from cornu_cli import commands

BAD_INPUT = 2

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _module in pkgutil.iter_modules(commands.__path__):
    _command = importlib.import_module(f"{commands.__name__}.{_module.name}")
    app.command(_module.name)(getattr(_command, _module.name))


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"cornu {version('cornu')}")
        raise typer.Exit


@app.callback()
def _cornu(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Plan, simulate and check automatic parking. Start with: cornu run parallel --out demo"""


def main() -> None:
    try:
        app(prog_name="cornu")
    except CornuError as error:
        print(f"cornu: {error}", file=sys.stderr)
        if "--json" in sys.argv:
            print(json.dumps({"error": str(error)}))
        sys.exit(BAD_INPUT)
