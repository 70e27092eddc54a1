"""How `run` and `replay` end."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from cornu_cli.output import show, warn

if TYPE_CHECKING:
    from cornu_hil import Replay, Run


def conclude(
    result: "Run | Replay", out: Path | None, as_json: bool, inputs: Iterable[str] = ()
) -> None:
    """Write the files, but never over `inputs`. Print the verdict, and exit with 1 if it fails."""
    if out:
        out = result.write(out, keep=inputs)
    warn(getattr(result, "warnings", ()))
    if as_json:
        print(json.dumps(result.verdict.to_dict()))
    else:
        show(str(result.verdict).splitlines())
        if out:
            show([f"report: {out / 'report.html'}"])
    if not result.verdict.passed:
        raise typer.Exit(1)
