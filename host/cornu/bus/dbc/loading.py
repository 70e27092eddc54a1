"""Find a DBC and load it. An ARXML, KCD or SYM file may stand wherever a DBC does."""

from __future__ import annotations

import importlib.util
import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from cornu.bus.dbc.formats import DBC, FORMATS, HEAD_LENGTH, Format, check_size, format_of
from cornu.bus.dbc.repair import repair
from cornu.bus.dbc.signals import bit_mask
from cornu.errors import InputError, excerpt, printable
from cornu.files.code_pages import REMEDY, code_page_hint, looks_garbled
from cornu.files.resources import DBC_DIR
from cornu.files.schema import nearest
from cornu.files.text import read_text, reading, text_decoder, tidy

if TYPE_CHECKING:
    from cantools.database.can import Database

MAX_DBC_BYTES = 20_000_000  # the largest in opendbc has under 1 MB


@dataclass(frozen=True)
class Dbc:
    """`database` is shared between all who load the same text: read it, never change it."""

    path: Path
    database: Database
    repairs: tuple[str, ...]


def load_dbc(path: Path | str) -> Dbc:
    path = Path(path)
    generated = path.parent in _opendbc_folders() and not path.exists()
    text = _generated_dbcs().get(path.stem) if generated else None
    return _parse(path, text or read_text(path, MAX_DBC_BYTES))


@lru_cache(maxsize=8)
def _parse(path: Path, text: str) -> Dbc:
    form = format_of(text) or FORMATS.get(path.suffix.lower(), DBC)
    check_size(path, text, form)
    database, repairs = _read_dbc(path, text) if form is DBC else (_read(path, text, form), [])
    repairs += _rename_namesakes(database)
    return Dbc(path, database, (*_garbled_names(database), *repairs, *_layout_flaws(database)))


def _read_dbc(path: Path, text: str) -> tuple[Database, list[str]]:
    repaired = repair(text)
    repairs = repaired.repairs
    if not repaired.messages and not format_of(text):
        raise InputError(f"{path}: is no DBC, for it has no BO_ line; it begins {excerpt(text)}")
    database = _load(repaired.text(repaired.messages))
    if database is None:  # a flaw of a kind that is not repaired: do without the messages it is in
        sound = []
        for message in repaired.messages:
            if _load(repaired.text([message])):
                sound.append(message)
            else:
                repairs.append(f"line {message.line}: left out {message.name}; cantools refuses it")
        database = _load(repaired.text(sound))
    assert database is not None
    return database, repairs


def _read(path: Path, text: str, form: Format) -> Database:
    """One of the formats that are not repaired."""
    if "<!ENTITY" in text:
        raise InputError(f"{path}: declares XML entities, which Cornu does not expand; remove them")
    database = _empty_database()
    try:
        getattr(database, f"add_{form.name.lower()}_string")(text.lstrip() + "\n")
    except Exception as error:  # of any type, as in `_load`
        cause = printable(" ".join(str(error).split())[:200]) or type(error).__name__
        raise InputError(
            f"{path}: cantools cannot read it as {form.name} ({cause}); export it as a DBC"
        ) from error
    return database


def is_dbc(path: Path) -> bool:
    """By its suffix, or else by how it begins."""
    if path.suffix.lower() in FORMATS:
        return True
    with reading(path) as stream:
        head = stream.read(HEAD_LENGTH)
    return format_of(tidy(text_decoder(head).decode(head))) is not None


def _empty_database() -> Database:
    from cantools.database.can import Database  # here, because it is slow to import

    logging.getLogger("cantools.database").setLevel(logging.ERROR)  # on namesakes, for one
    return Database(strict=False)


def _load(text: str) -> Database | None:
    database = _empty_database()
    try:
        database.add_dbc_string(text)
    except Exception:  # cantools meets a bad layout with errors of every type
        return None
    return database


def _rename_namesakes(database: Database) -> list[str]:
    names: set[str] = set()
    repairs = []
    for message in database.messages:
        if message.name in names:
            name = f"{message.name}_{message.frame_id:X}"
            repairs.append(f"renamed the second {message.name} to {name}")
            message.name = name
        names.add(message.name)
    if repairs:
        database.refresh()
    return repairs


def _garbled_names(database: Database) -> list[str]:
    names = [message.name for message in database.messages]
    for message in database.messages:
        for signal in message.signals:
            names += [signal.name, signal.unit or "", *map(str, (signal.choices or {}).values())]
    if garbled := next(filter(looks_garbled, names), None):
        return [f"{excerpt(garbled)} is probably in another code page than Windows-1252; {REMEDY}"]
    return []


def _layout_flaws(database: Database) -> Iterator[str]:
    """Cornu reads each signal by itself, so these are only reported."""
    for message in database.messages:
        taken: dict[tuple[int, ...], int] = {}  # the bits in use, for each multiplexer value
        for signal in message.signals:
            bits = bit_mask(signal)
            page = tuple(signal.multiplexer_ids or ())
            if bits >> 8 * message.length:
                yield f"kept {message.name}.{signal.name}, which reaches past the message's end"
            elif bits & (taken.get(page, 0) | taken.get((), 0)):
                yield f"kept {message.name}.{signal.name}, which overlaps another signal"
            taken[page] = taken.get(page, 0) | bits


def find_dbc(name: str, folders: Iterable[Path | str | None] = ()) -> Path:
    """Look in `folders`, then among Cornu's own DBCs, then in an installed opendbc.

    The suffix is optional and letter case is free.
    """
    wanted = Path(name.replace("\\", "/"))
    names = [wanted.name]
    if wanted.suffix.lower() not in FORMATS:
        names = [wanted.name + suffix for suffix in FORMATS]
    wanted = wanted.parent / names[0]
    given = [Path(folder) for folder in folders if folder is not None]
    places = [*given, DBC_DIR, *_opendbc_folders()]
    seen: list[str] = []
    for folder in [*((place / wanted).parent for place in places), *places]:
        if (folder / wanted.name).is_file():
            return folder / wanted.name
        present = {path.name.lower(): path for path in reversed(dbcs_in(folder))}
        if found := [present[each.lower()] for each in names if each.lower() in present]:
            return found[0]
        seen += [path.name for path in present.values()]
    for stem in _generated_dbcs():
        if stem.lower() == wanted.stem.lower():
            return _opendbc_folders()[0] / f"{stem}.dbc"
        seen.append(f"{stem}.dbc")
    looked = " or ".join(dict.fromkeys(map(str, given)))
    similar = "".join(f" (the nearest is {match})" for match in nearest(wanted.name, seen, 1))
    if hint := code_page_hint(wanted.name, seen):
        similar = f" ({hint})"
    install = "" if _opendbc_folders() else ", or install opendbc if it is one of theirs"
    raise InputError(
        f"{wanted}: DBC not found{f' in {looked}' if looked else ''}{similar}; "
        f"put it beside the vehicle file or name its folder with --dbc-dir{install}"
    )


def dbcs_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*.*") if path.suffix.lower() in FORMATS)


def _opendbc_folders() -> list[Path]:
    package = importlib.util.find_spec("opendbc")
    roots = package.submodule_search_locations if package else None
    return [Path(root) / "dbc" for root in roots or ()]


def _generated_dbcs() -> dict[str, str]:
    """Newer releases of opendbc put their *_generated files together in memory."""
    if not _opendbc_folders():
        return {}
    return getattr(importlib.import_module("opendbc"), "get_generated_dbcs", dict)()
