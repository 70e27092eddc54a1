"""The chip's flash: sectors, erase before write, erase time, and what a power cut leaves."""

import random
from itertools import accumulate

from cornu_hil.rigs.stm32.registers import Registers, field

ADDRESS = 0x08000000
SECTOR_BYTES = [16 * 1024] * 4 + [64 * 1024] + [128 * 1024] * 7
SECTOR_STARTS = [0, *accumulate(SECTOR_BYTES)]
SIZE = SECTOR_STARTS[-1]
ERASE_MICROS = {16 * 1024: 500_000, 64 * 1024: 1_100_000, 128 * 1024: 2_000_000}  # at their worst


class Flash:
    """The cells. They outlive resets and power cuts.

    Each erased sector and each written word is one operation. Set `cut_at` to the number of one,
    and power fails in the middle of it, leaving a random part of its bits changed.
    """

    def __init__(self, content: bytes = b"") -> None:
        self.cells = bytearray(content.ljust(SIZE, b"\xff"))
        self.operations = 0
        self.erases: dict[int, int] = {}  # the sector, by the number of the operation
        self.cut_at: int | None = None

    @property
    def has_cut_power(self) -> bool:
        return self.cut_at is not None and self.operations > self.cut_at

    def erase(self, sector: int) -> None:
        self.erases[self.operations] = sector
        self._change(SECTOR_STARTS[sector], b"\xff" * SECTOR_BYTES[sector])

    def program(self, offset: int, word: int) -> None:
        """Programming can only clear bits."""
        before = int.from_bytes(self.cells[offset : offset + 4], "little")
        self._change(offset, (before & word).to_bytes(4, "little"))

    def _change(self, offset: int, wanted: bytes) -> None:
        if self.has_cut_power:
            return
        place = slice(offset, offset + len(wanted))
        if self.operations == self.cut_at:
            before = int.from_bytes(self.cells[place])
            reached = random.Random(self.cut_at).getrandbits(8 * len(wanted))
            wanted = (before ^ (before ^ int.from_bytes(wanted)) & reached).to_bytes(len(wanted))
        self.cells[place] = wanted
        self.operations += 1


class FlashInterface(Registers):
    """The registers through which the processor changes the cells."""

    KEYR, SR, CR = 0x04, 0x0C, 0x10
    KEYS = (0x45670123, 0xCDEF89AB)
    PGAERR, PGPERR, PGSERR, BSY = 1 << 5, 1 << 6, 1 << 7, 1 << 16
    PG, SER, STRT, LOCK = 1 << 0, 1 << 1, 1 << 16, 1 << 31

    def __init__(self, flash: Flash) -> None:
        super().__init__({self.CR: self.LOCK})
        self.busy_micros = 0  # while it lasts, no instruction can be fetched
        self.flash = flash
        self._overwritten: tuple[slice, bytearray] | None = None
        self._last_key = 0
        self.readers[self.SR] = self._status
        self.writers = {self.KEYR: self._take_key, self.SR: self._clear, self.CR: self._control}

    def store(self, address: int, size: int, value: int) -> None:
        """Call it before the processor's store lands in the cells, and `settle` after."""
        self.settle()
        control = self.values[self.CR]
        if not control & self.PG or control & self.LOCK:
            self.values[self.SR] |= self.PGSERR
        elif size != 4 or field(control, 8, 2) != 2:
            self.values[self.SR] |= self.PGPERR
        elif address % 4:
            self.values[self.SR] |= self.PGAERR
        else:
            self.flash.program(address - ADDRESS, value & 0xFFFFFFFF)
        place = slice(address - ADDRESS, address - ADDRESS + size)
        self._overwritten = place, self.flash.cells[place]

    def settle(self) -> None:
        """Unicorn stores to flash as if it were RAM. Put back what flash would hold."""
        if self._overwritten:
            place, held = self._overwritten
            self.flash.cells[place] = held
            self._overwritten = None

    def _status(self) -> int:
        self.settle()
        return self.values[self.SR] | (self.BSY if self.busy_micros else 0)

    def _take_key(self, key: int) -> None:
        if (self._last_key, key) == self.KEYS:
            self.values[self.CR] &= ~self.LOCK
        self._last_key = key

    def _clear(self, flags: int) -> None:
        self.values[self.SR] &= ~flags

    def _control(self, value: int) -> None:
        if self.values[self.CR] & self.LOCK:
            return
        self.values[self.CR] = value & ~self.STRT
        if value & self.STRT and value & self.SER:
            sector = field(value, 3, 4)
            self.flash.erase(sector)
            self.busy_micros = ERASE_MICROS[SECTOR_BYTES[sector]]
