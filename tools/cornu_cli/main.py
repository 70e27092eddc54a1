"""Entry point. Exit status: 0 good, 1 the answer is no, 2 bad input."""

import gc
import importlib
import io
import pkgutil
import sys
from typing import Annotated, Any

import typer

from cornu.errors import CornuError
from cornu_cli import commands
from cornu_cli.output import refuse

BAD_INPUT = 2
YOUNG_OBJECTS = 20_000  # at Python's 700, the collector keeps walking through DBCs and frames
UsageError: Any = typer.BadParameter.__base__  # typer has no public name for it

app = typer.Typer(
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _module in pkgutil.iter_modules(commands.__path__):
    _command = getattr(importlib.import_module(f"{commands.__name__}.{_module.name}"), _module.name)
    app.command(_module.name, short_help=_command.__doc__)(_command)  # wrapped, not cut short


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
    gc.set_threshold(YOUNG_OBJECTS)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every terminal has ° and ±
    arguments = sys.argv[1:] or ["--help"]
    try:
        sys.exit(app(arguments, prog_name="cornu", standalone_mode=False))
    except UsageError as error:
        command = error.ctx.command_path if error.ctx else "cornu"
        cause = f"{error.format_message().rstrip('.')}; see `{command} --help`"
    except CornuError as error:
        cause = str(error)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    refuse(cause, as_json="--json" in arguments)
    sys.exit(BAD_INPUT)
