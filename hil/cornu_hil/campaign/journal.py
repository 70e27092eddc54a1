"""The file that keeps finished runs across an interruption."""

import hashlib
import json
from collections.abc import Callable, Hashable
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

from cornu.errors import InputError
from cornu.files.atomic import write_text

JOURNAL_VERSION = 1


class Row(Protocol):
    """A dataclass of plain values."""

    @property
    def key(self) -> Hashable: ...


R = TypeVar("R", bound=Row)


class Journal(Generic[R]):
    """A line of JSON for each finished run, after one that identifies the settings' `facts`."""

    def __init__(self, path: Path, facts: list[Any], row: Callable[..., R]) -> None:
        self._path = path
        text = json.dumps([version("cornu"), *facts], sort_keys=True)
        header = {"version": JOURNAL_VERSION, "recipe": hashlib.sha256(text.encode()).hexdigest()}
        self.results: dict[Hashable, R] = {}
        if path.is_file():
            self._read(header, row)
        write_text(path, json.dumps(header) + "\n" + "".join(map(_line, self.results.values())))

    def add(self, result: R) -> None:
        self.results[result.key] = result
        with self._path.open("a", encoding="utf-8") as file:
            file.write(_line(result))

    def _read(self, header: dict[str, object], row: Callable[..., R]) -> None:
        first, *lines = self._path.read_text(encoding="utf-8", errors="replace").split("\n")
        if first != json.dumps(header) and any(lines):  # a header alone holds no work
            raise InputError(
                f"{self._path} is from a campaign with other settings or another release;"
                " repeat that command to resume it, or choose another --out"
            )
        for line in lines:
            try:
                result = row(**json.loads(line))
            except (ValueError, TypeError):
                continue  # cut short by the interruption; that run is done again
            self.results[result.key] = result


def _line(result: Any) -> str:
    return json.dumps(asdict(result)) + "\n"
