"""Write a file, or a set of files, whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from cornu.errors import InputError


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn whatever the system refuses into an InputError that names `path`."""
    try:
        yield
    except OSError as error:
        cause = error.strerror or str(error)
        if not os.path.isdir(nearest := _nearest_existing(path.parent)):  # noqa: PTH112
            cause = f"{nearest} is not a folder"
        raise InputError(f"{path}: cannot be written: {cause}; name another place") from error


def check_folder(folder: Path) -> None:
    """Refuse a folder that could not take files, before the work is done. Nothing is created."""
    with writing(folder):
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder}: is a file, and cannot be written into; name a folder")
        TemporaryFile(dir=_nearest_existing(folder)).close()


def _nearest_existing(path: Path) -> Path:
    return next(filter(os.path.lexists, (path, *path.parents)), path)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which becomes `path` if the block succeeds."""
    scratch = path.parent / f".{os.getpid()}.{path.name}"
    try:
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            yield scratch
            scratch.replace(path)
    finally:
        with suppress(OSError):
            scratch.unlink()


@contextmanager
def filling(folder: Path, keep: Iterable[Path | str] = ()) -> Iterator[Path]:
    """Yield a scratch folder, whose files all move into `folder` if the block succeeds.

    None of them replaces a file in `keep`.
    """
    check_folder(folder)
    kept = set(map(os.path.realpath, keep))
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder, prefix=".") as scratch:
            yield Path(scratch)
            made = filter(Path.is_file, Path(scratch).rglob("*"))
            moves = {file: folder / file.relative_to(scratch) for file in made}
            if blocked := next(filter(Path.is_dir, moves.values()), None):
                raise InputError(f"{blocked}: is a folder; remove it, or name another place")
            for place in moves.values():
                place.parent.mkdir(parents=True, exist_ok=True)
            for file, place in moves.items():
                if os.path.realpath(place) not in kept:
                    file.replace(place)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")
