"""Where the files that ship with Cornu are, in a wheel or in a checkout, and its cache."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parents[1]

DBC_DIR = _ROOT / "dbc"
FIRMWARE_DIR = _ROOT / "firmware"


def cache_dir() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "cornu"
