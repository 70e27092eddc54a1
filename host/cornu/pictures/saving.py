"""Write a picture to a file."""

import pathlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from cornu.errors import InputError
from cornu.files.atomic import replacing

STILL_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def check_picture_name(file: pathlib.Path, suffixes: tuple[str, ...] = STILL_SUFFIXES) -> None:
    if file.suffix.lower() not in suffixes:
        raise InputError(f"{file}: end the picture's name in one of {', '.join(suffixes)}")


@contextmanager
def saving(file: pathlib.Path) -> Iterator[pathlib.Path]:
    """Write a picture whole or not at all. A name in a script that the font lacks is no error."""
    with replacing(file) as scratch, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield scratch
