"""The STM32F405's own image, bootloader and all, on an emulated chip."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from cornu.errors import InputError
from cornu.files.atomic import replacing
from cornu.frame import Frame
from cornu.targets.stm32 import build_image
from cornu_hil.rigs.rig import Rig, refuse_can_fd
from cornu_hil.rigs.stm32.chip import Chip
from cornu_hil.rigs.stm32.flash import SIZE, Flash
from cornu_hil.rigs.stm32.processor import Processor


class CortexM4Rig(Rig):
    """`memory` is a file that keeps the flash from one command to the next."""

    name = "cortex-m4"

    def __init__(
        self, content: bytes, memory: Path | None = None, processor: type[Processor] = Processor
    ) -> None:
        self.chip = Chip(Flash(content), processor=processor)
        self._memory = memory

    def exchange(self, frames: Sequence[Frame], micros: int) -> list[Frame]:
        refuse_can_fd(self.name, frames)
        return self.chip.tick(frames, micros)

    def reset(self) -> None:
        self.chip.power_cycle()

    def close(self) -> None:
        if self._memory:
            with replacing(self._memory) as scratch:
                scratch.write_bytes(self.chip.flash.cells)


def factory_flash(config: bytes, name: str = "cornu.bin") -> bytes:
    """The flash of a chip that has had one of the built files installed over SWD."""
    with tempfile.TemporaryDirectory() as scratch:
        build_image(config, Path(scratch))
        return Path(scratch, name).read_bytes()


def kept_flash(memory: Path | None) -> bytes | None:
    if memory is None or not memory.exists():
        return None
    try:
        if memory.is_file() and memory.stat().st_size == SIZE:
            return memory.read_bytes()
    except OSError as error:
        raise InputError(f"{memory}: cannot be read: {error.strerror}") from error
    raise InputError(f"{memory}: is not the flash of an emulated ECU; name a new file")
