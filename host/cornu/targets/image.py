"""Firmware images for the STM32F405: their layout, and the checks that come before flashing."""

import re
import struct
import zlib
from pathlib import Path
from typing import NamedTuple

from cornu.errors import InputError
from cornu.targets.boards import Board
from cornu.targets.image_files import BadImage, flat_contents
from cornu.targets.toolchain import PORTS_DIR

MEMORY_MAP = {
    name: int(value, 16)
    for name, value in re.findall(
        r"#define CORNU_(\w+) (0x[0-9A-F]+)U",
        (PORTS_DIR / "stm32f405/memory_map.h").read_text("utf-8"),
    )
}
MAX_FILE_BYTES = 16 * 2**20
ERASED = b"\xff"

_HEADER = struct.Struct("<III3B")  # magic, target, length, version
_BOARD = struct.Struct("<?I")  # after the header: whether the code of a board follows
# The first release's images name no board, but hold it in two constants for the chip's registers.
_BIT_TIMING = re.compile(rb"([\x02\x05\x0b\x17])\x00\x1a\x01")  # CAN_BTR, 3 MHz / (n + 1)
_PLL_SOURCE = re.compile(rb"([\x04-\x1a])\x00\x40\x00")  # RCC_PLLCFGR, n MHz
_CONFIG_AT, _APPLICATION_AT = (
    MEMORY_MAP[name] - MEMORY_MAP["BOOTLOADER_ADDRESS"]
    for name in ("CONFIG_ADDRESS", "APPLICATION_ADDRESS")
)


class Image(NamedTuple):
    """One program, whole and true to its checksum."""

    data: bytes
    version: str
    checksum: int

    @property
    def board_code(self) -> int | None:
        """None in an image of the first release."""
        at = MEMORY_MAP["IMAGE_HEADER_OFFSET"] + _HEADER.size
        named, code = _BOARD.unpack(self.data[at : at + _BOARD.size].ljust(_BOARD.size))
        return code if named else None

    @property
    def board(self) -> Board | None:
        """What it was built for, where that can be told."""
        if self.board_code is not None:
            return Board.from_code(self.board_code)
        timings, sources = (
            {found[1][0] for found in pattern.finditer(self.data) if found.start() % 4 == 0}
            for pattern in (_BIT_TIMING, _PLL_SOURCE)
        )
        if len(timings) != 1 or len(sources) != 1:
            return None
        return Board(3_000_000 // (timings.pop() + 1), sources.pop())


def first_record(data: bytes) -> bytes:
    """What an empty store holds once `data` is written to it; see the port's store.h."""
    record = struct.pack("<II", len(data), 1) + data
    return record + ERASED * (-len(record) % 4) + struct.pack("<I", zlib.crc32(record))


def load_image(path: Path) -> Image:
    """The application in a .bin, .hex or .elf file. Damage anywhere in the image refuses it."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
        if len(content) > MAX_FILE_BYTES:
            raise BadImage("is too large for the STM32F405")
        return application_in(flat_contents(content))
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    except BadImage as error:
        raise InputError(f"{path}: {error}; make one with `cornu build stm32f405`") from error


def application_in(flat: bytes) -> Image:
    """Takes the application alone, or with the bootloader and a configuration ahead of it."""
    if _header(flat)[0] == MEMORY_MAP["TARGET_BOOTLOADER"]:
        bootloader = _program(flat[:_CONFIG_AT], "BOOTLOADER")
        if len(flat) == len(bootloader.data):
            raise BadImage("holds only the bootloader, which is installed over SWD")
        if len(flat) < _APPLICATION_AT + MEMORY_MAP["IMAGE_HEADER_OFFSET"] + _HEADER.size:
            raise BadImage("is cut short")
        _check_config(flat[_CONFIG_AT:_APPLICATION_AT])
        flat = flat[_APPLICATION_AT:]
    if len(flat) > MEMORY_MAP["APPLICATION_BYTES"]:
        raise BadImage(f"is too large: an application has {MEMORY_MAP['APPLICATION_BYTES']} bytes")
    return _program(flat, "APPLICATION")


def _header(flat: bytes) -> tuple[int, int, str]:
    at = MEMORY_MAP["IMAGE_HEADER_OFFSET"]
    magic, target, length, *version = _HEADER.unpack(
        flat[at : at + _HEADER.size].ljust(_HEADER.size)
    )
    if magic != MEMORY_MAP["IMAGE_MAGIC"]:
        raise BadImage("is no Cornu image for the STM32F405")
    return target, length, ".".join(map(str, version))


def _program(flat: bytes, kind: str) -> Image:
    target, length, version = _header(flat)
    if target != MEMORY_MAP[f"TARGET_{kind}"]:
        raise BadImage(f"is made for another target ({target:08x})")
    if length > len(flat):
        raise BadImage(f"is cut short: {len(flat)} of the {kind.lower()}'s {length} bytes")
    data = flat[:length]
    checksum = int.from_bytes(data[-4:], "little")
    if length < _HEADER.size or zlib.crc32(data[:-4]) != checksum or flat[length:].strip(ERASED):
        raise BadImage(f"is corrupt: its {kind.lower()} does not match its checksum")
    return Image(data, version, checksum)


def _check_config(sector: bytes) -> None:
    length = int.from_bytes(sector[:4], "little")
    if (
        sector.strip(ERASED)
        and first_record(sector[8 : 8 + length]).ljust(len(sector), ERASED) != sector
    ):
        raise BadImage("is corrupt: its configuration does not match its checksum")
