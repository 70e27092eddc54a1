"""Find a DBC and load it."""

import importlib.util
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import cantools
from cantools.database.can import Database

from cornu.errors import InputError
from cornu.resources import DBC_DIR
from cornu.tables import nearest
from cornu.textfile import read_text

MAX_DBC_BYTES = 20_000_000  # the largest in opendbc has under 1 MB


@dataclass(frozen=True)
class Dbc:
    """`database` is shared between all who load the same text: read it, never change it."""

    path: Path
    database: Database
    repairs: tuple[str, ...]


def load_dbc(path: Path | str) -> Dbc:
    return _parse(Path(path), read_text(path, MAX_DBC_BYTES))


@lru_cache(maxsize=8)
def _parse(path: Path, text: str) -> Dbc:
    try:
        database = cantools.database.load_string(text, "dbc", strict=False)
    except cantools.database.UnsupportedDatabaseFormatError as error:
        raise InputError(f"{path}: {error}") from error
    assert isinstance(database, Database)
    return Dbc(path, database, ())


def find_dbc(name: str, folders: Iterable[Path | str | None] = ()) -> Path:
    """Look in `folders`, then among Cornu's own DBCs, then in an installed opendbc.

    The suffix is optional and letter case is free.
    """
    wanted = Path(name.replace("\\", "/"))
    if wanted.suffix.lower() != ".dbc":
        wanted = wanted.with_name(f"{wanted.name}.dbc")
    given = [Path(folder) for folder in folders if folder is not None]
    places = [*given, DBC_DIR, *_opendbc_folders()]
    seen: list[str] = []
    for folder in [*((place / wanted).parent for place in places), *places]:
        if (folder / wanted.name).is_file():
            return folder / wanted.name
        for candidate in sorted(folder.glob("*.[dD][bB][cC]")):
            if candidate.name.lower() == wanted.name.lower():
                return candidate
            seen.append(candidate.name)
    looked = " or ".join(dict.fromkeys(map(str, given)))
    similar = "".join(f" (the nearest is {match})" for match in nearest(wanted.name, seen, 1))
    install = "" if _opendbc_folders() else ", or install opendbc if it is one of theirs"
    raise InputError(
        f"{wanted}: DBC not found{f' in {looked}' if looked else ''}{similar}; "
        f"put it beside the vehicle file or name its folder with --dbc-dir{install}"
    )


def _opendbc_folders() -> list[Path]:
    package = importlib.util.find_spec("opendbc")
    roots = package.submodule_search_locations if package else None
    return [Path(root) / "dbc" for root in roots or ()]
