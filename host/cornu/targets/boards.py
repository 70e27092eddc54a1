"""What differs from one STM32F405 board to the next, and the usual boards by name."""

import struct
from dataclasses import dataclass, replace
from typing import Self

from cornu.errors import InputError
from cornu.files.schema import suggestion

BITRATES = (125_000, 250_000, 500_000, 1_000_000)
CRYSTALS_MHZ = range(4, 27)
USARTS = (1, 3)  # on PA9 and PA10, and on PB10 and PB11

_CODE = struct.Struct(">BBH")  # USART and buses, a nibble each; crystal; kbit/s


@dataclass(frozen=True)
class Board:
    bitrate: int = 500_000
    crystal_mhz: int = 8
    uart: int = 1  # the USART that carries slcan
    buses: int = 2  # 1 where CAN2's pins have another use

    def __post_init__(self) -> None:
        if self.bitrate not in BITRATES:
            raise InputError(f"--bitrate {self.bitrate}: give one of {str(BITRATES)[1:-1]}")
        if self.crystal_mhz not in CRYSTALS_MHZ:
            raise InputError(f"--crystal {self.crystal_mhz}: give whole megahertz, from 4 to 26")

    @property
    def code(self) -> int:
        """The word by which an image and a bootloader say what they were built for."""
        pins = self.uart << 4 | self.buses
        return int.from_bytes(_CODE.pack(pins, self.crystal_mhz, self.bitrate // 1000))

    @classmethod
    def from_code(cls, code: int) -> Self | None:
        """None for a word that no board has."""
        pins, crystal, kilobits = _CODE.unpack(code.to_bytes(_CODE.size))
        uart, buses = divmod(pins, 16)
        known = kilobits * 1000 in BITRATES and crystal in CRYSTALS_MHZ and uart in USARTS
        return cls(kilobits * 1000, crystal, uart, buses) if known and buses in (1, 2) else None

    @property
    def options(self) -> str:
        """What `cornu build` is given for this board."""
        alike = (n for n, b in BOARDS.items() if (b.uart, b.buses) == (self.uart, self.buses))
        name = next(alike, "generic")
        own_crystal = self.crystal_mhz != BOARDS[name].crystal_mhz
        crystal = f" --crystal {self.crystal_mhz}" * own_crystal
        return f"--board {name}{crystal} --bitrate {self.bitrate}"


DEFAULT_BOARD = Board()
BOARDS = {
    "generic": DEFAULT_BOARD,
    "olimex-p405": DEFAULT_BOARD,
    "feather-f405": Board(crystal_mhz=12, uart=3, buses=1),  # PB12 senses its SD card
    "pyboard": Board(crystal_mhz=12, uart=3),
}


def choose_board(name: str | None, bitrate: int | None, crystal_mhz: int | None) -> Board | None:
    """None if nothing is chosen."""
    given = {"bitrate": bitrate, "crystal_mhz": crystal_mhz}
    changes = {key: value for key, value in given.items() if value is not None}
    if name is None:
        return Board(**changes) if changes else None
    if name.lower() not in BOARDS:
        raise InputError(f"--board {name}: no such board; {suggestion(name.lower(), BOARDS)}")
    return replace(BOARDS[name.lower()], **changes)
