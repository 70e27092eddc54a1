"""What commands print. Users' text may be in any line, and must not steer the terminal."""

import json
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TextIO

from cornu.errors import printable


def show(lines: Iterable[str], stream: TextIO | None = None) -> None:
    for line in lines:
        print(printable(line), file=stream)


def warn(warnings: Iterable[str]) -> None:
    show((f"cornu: warning: {warning}" for warning in warnings), sys.stderr)


def refuse(cause: str, as_json: bool) -> None:
    show([f"cornu: {cause}"], sys.stderr)
    if as_json:
        with suppress(OSError):  # standard output may be the very thing that failed
            print(json.dumps({"error": cause}))
