"""Writing an application, a configuration or both to the STM32F405 through its bootloader."""

import struct
import zlib
from collections.abc import Callable

from udsoncan import MemoryLocation, Response

from cornu.config import config_checksum
from cornu.errors import BenchError, InputError
from cornu.targets.boards import Board
from cornu.targets.image import MEMORY_MAP, Image, first_record
from cornu.targets.uds.tester import Identity, Refused, Tester

PROGRAMMING_SESSION = 2
HARD_RESET = 1
ROUTINE_ERASE = 0xFF00
ROUTINE_CHECK = 0x0202
BLOCK_HEADER_BYTES = 2
ATTEMPTS = 3  # a lost answer to a slow request can outlast the session
WAIT_SECONDS = 3.0
UPGRADE = (
    "install this release's bootloader.elf over SWD, with no mass erase, and flash again; "
    "that keeps the configuration and the faults (docs/flashing.md, Upgrading)"
)

Progress = Callable[[int], object]


class EcuBusy(BenchError):
    """The car moves, or a manoeuvre is under way. Nothing has been changed."""


def flash(
    tester: Tester,
    image: Image | None,
    config: bytes | None,
    progress: Progress = lambda _: None,
    *,
    wait: float = WAIT_SECONDS,
) -> Identity:
    """Write, restart and read back. `progress` is told the bytes written so far.

    The ECU has `wait` seconds to answer, or to be switched on.
    """
    if config and len(first_record(config)) > MEMORY_MAP["STORE_BYTES"]:
        raise InputError("the vehicle's configuration is too large for its sector")
    if not tester.knock(wait):
        raise BenchError(
            "no ECU answers; check its power, the wiring, termination and --bitrate. "
            "If its application is deaf, switch it off, give --wait 30, and switch it on"
        )
    port = tester.identity().port
    if port != "stm32f405":
        raise InputError(f"the ECU is the {port} port, and only stm32f405 is flashed")
    if image:
        _program(tester, lambda: _refuse_misfit(tester, image))
    if config:
        try:
            _program(tester, lambda: _write_config(tester, config, progress))
        except Refused as error:
            if tester.board():
                raise
            raise BenchError(
                f"{error}, as an old bootloader may after an erase; {UPGRADE}"
            ) from error
    if image:
        done = len(config or b"")
        _program(tester, lambda: _write_image(tester, image, lambda sent: progress(done + sent)))
    _restart(tester)
    return _read_back(tester, image, config)


def _refuse_misfit(tester: Tester, image: Image) -> None:
    """Only the bootloader can tell; after a refusal the ECU goes back to its application."""
    board = tester.board()
    if cause := _wrong_board(image, board) if board else _too_old_for(image):
        _restart(tester)
        raise InputError(f"nothing was written: {cause}")


def _wrong_board(image: Image, board: Board) -> str | None:
    """An old image whose board cannot be told is let through: the bootloader can undo that."""
    if image.board == board or (image.board is None and image.board_code is None):
        return None
    other = image.board.options if image.board else "an unknown board"
    return f"the image was built with {other}, and this ECU with {board.options}; build it so"


def _too_old_for(image: Image) -> str:
    """The first release's bootloader does not say its board, and may reset amid an erase."""
    size, room = len(image.data), MEMORY_MAP["FIRST_APPLICATION_BYTES"]
    if size > room:
        return (
            f"the application has {size} bytes, and this ECU's bootloader takes {room}; {UPGRADE}"
        )
    return f"this ECU's bootloader is too old to replace the application safely; {UPGRADE}"


def _restart(tester: Tester) -> None:
    tester.ask(tester.client.ecu_reset, HARD_RESET)
    _await_restart(tester)


def _await_restart(tester: Tester) -> None:
    """The ECU is deaf from its answer until it has restarted, so any answer means that it has."""
    tester.ask(tester.client.tester_present)


def _program(tester: Tester, write: Callable[[], None]) -> None:
    for attempts_left in reversed(range(ATTEMPTS)):
        try:
            tester.ask(tester.client.change_session, PROGRAMMING_SESSION)
            _await_restart(tester)
            write()
            return
        except Refused as error:
            if error.code == Response.Code.ConditionsNotCorrect:
                raise EcuBusy(
                    "the ECU refuses while the car moves or a manoeuvre is active; stop the car"
                ) from error
            if not attempts_left:
                raise


def _write_config(tester: Tester, config: bytes, progress: Progress) -> None:
    _download(tester, MEMORY_MAP["CONFIG_ADDRESS"], config, progress)
    tester.ask(tester.client.start_routine, ROUTINE_CHECK, zlib.crc32(config).to_bytes(4))


def _write_image(tester: Tester, image: Image, progress: Progress) -> None:
    wanted = struct.pack(">II", MEMORY_MAP["TARGET_APPLICATION"], len(image.data))
    tester.ask(tester.client.start_routine, ROUTINE_ERASE, wanted)
    _download(tester, MEMORY_MAP["APPLICATION_ADDRESS"], image.data, progress)
    tester.ask(tester.client.start_routine, ROUTINE_CHECK, image.checksum.to_bytes(4))


def _download(tester: Tester, address: int, data: bytes, progress: Progress) -> None:
    place = MemoryLocation(address, len(data), address_format=32, memorysize_format=32)
    granted = tester.ask(tester.client.request_download, place)
    block_bytes = granted.service_data.max_length - BLOCK_HEADER_BYTES
    for number, start in enumerate(range(0, len(data), block_bytes), start=1):
        block = data[start : start + block_bytes]
        tester.ask(tester.client.transfer_data, number % 256, block)
        progress(start + len(block))
    tester.ask(tester.client.request_transfer_exit)


def _read_back(tester: Tester, image: Image | None, config: bytes | None) -> Identity:
    found = tester.identity()
    if image and (found.in_bootloader or found.image_checksum != image.checksum):
        raise BenchError("the application was written but has not started; flash it again")
    if config and not found.in_bootloader and found.config_checksum != config_checksum(config):
        raise BenchError("the application rejects the configuration; flash this release's image")
    return found
