"""Building the firmware for each place where it runs."""

import shutil
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from cornu.errors import InputError
from cornu.files.atomic import filling
from cornu.files.schema import suggestion
from cornu.targets import model, process, stm32
from cornu.targets.boards import Board

_Builder = Callable[[bytes, Path], None]

TARGETS: dict[str, _Builder] = {
    "linux": process.build_daemon,
    "stm32f405": stm32.build_image,
    "fmu": model.build_fmu,
    "simulink": model.build_sfunction,
    "ppc750": partial(process.build_library, process.PPC750),
    "cortex-a15": partial(process.build_library, process.CORTEX_A15),
}
_ALIASES = {"cortex-m4": "stm32f405"}


def build(target: str, config: bytes, out: Path, board: Board | None = None) -> list[Path]:
    """Build `target` with a compiled vehicle. Nothing is written unless the build succeeds."""
    name = _ALIASES.get(target.lower(), target.lower())
    if name not in TARGETS:
        raise InputError(f"{target}: no such target; {suggestion(name, TARGETS)}")
    if board is not None and name != "stm32f405":
        raise InputError(f"{target}: --board, --bitrate and --crystal are for stm32f405 only")
    builder = TARGETS[name] if board is None else partial(stm32.build_image, board=board)
    with tempfile.TemporaryDirectory() as scratch:
        builder(config, Path(scratch))
        made = sorted(path for path in Path(scratch).rglob("*") if path.is_file())
        with filling(out) as staged:
            shutil.copytree(scratch, staged, copy_function=shutil.copy, dirs_exist_ok=True)
        return [out / path.relative_to(scratch) for path in made]
