"""How `run` and `replay` end."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    from cornu_hil import Replay, Run


def conclude(result: "Run | Replay", out: Path | None, as_json: bool) -> None:
    """Write the files, print the verdict, and exit with 1 if it is a failure."""
    from cornu.view import printable

    if out:
        result.write(out)
    for warning in getattr(result, "warnings", ()):
        print(f"cornu: warning: {printable(warning)}", file=sys.stderr)
    if as_json:
        print(json.dumps(result.verdict.to_dict()))
    else:
        print(*map(printable, str(result.verdict).splitlines()), sep="\n")
        if out:
            print(f"report: {out / 'report.html'}")
    if not result.verdict.passed:
        raise typer.Exit(1)
