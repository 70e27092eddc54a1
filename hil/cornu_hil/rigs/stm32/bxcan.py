"""The chip's two CAN controllers: modes, filters, mailboxes, receive FIFO 0 and bus-off."""

import struct
from collections import deque
from functools import cached_property, partial

from cornu.frame import MICROS_PER_SECOND, Frame
from cornu_hil.rigs.stm32.registers import Registers, field
from cornu_hil.rigs.stm32.system import Clocks, Delay, Pins

MCR, MSR, TSR, RF0R, IER, ESR, BTR = 0x00, 0x04, 0x08, 0x0C, 0x14, 0x18, 0x1C
TX_MAILBOXES, RX_MAILBOX = (0x180, 0x190, 0x1A0), 0x1B0
FMR, FM1R, FS1R, FFA1R, FA1R, FILTER_BANKS = 0x200, 0x204, 0x20C, 0x214, 0x21C, 0x240
INRQ, SLEEP, TXFP, ABOM = 1 << 0, 1 << 1, 1 << 2, 1 << 6
TXRQ, IDE, RFOM, BOFF = 1 << 0, 1 << 2, 1 << 5, 1 << 2
TMEIE, FMPIE0 = 1 << 0, 1 << 1
FIFO_DEPTH = 3
BANK_COUNT = 28
FRAME_BITS = 135  # initialisation begins only once the frame on the bus has ended
PIN_FUNCTION = 9
WIRING = ((8, 9), (12, 13))  # the pins of port B that have a transceiver
IRQS = ((19, 20), (63, 64))  # transmit, and FIFO 0

_Mailbox = tuple[int, ...]  # its four registers


class BxCan(Registers):
    """It is on the bus only with its clock on, its pins given to it, and the bus's bitrate."""

    def __init__(
        self, bus: int, bitrate: int, clocks: Clocks, pins: Pins, master: "BxCan | None" = None
    ) -> None:
        super().__init__({MCR: 0x00010002, BTR: 0x01230000, FMR: 0x2A1C0E01})
        self.transmit_irq, self.receive_irq = IRQS[bus]
        self.shorted = False  # set it, and the next transmission ends in bus-off
        self._bus, self._bitrate, self._clocks, self._pins = bus, bitrate, clocks, pins
        self._filters = (master or self).values
        self._fifo: deque[_Mailbox] = deque()
        self._requested: list[int] = []
        self._completed = 0
        self._initialising = Delay(clocks)
        self.readers = {
            MSR: self._mode,
            TSR: self._transmit_status,
            RF0R: self._fifo.__len__,
        } | {RX_MAILBOX + 4 * word: partial(self._received_word, word) for word in range(4)}
        self.writers = {
            MCR: self._set_mode,
            TSR: self._acknowledge,
            RF0R: self._release,
            BTR: self._set_timing,
        } | {offset: partial(self._request, box) for box, offset in enumerate(TX_MAILBOXES)}

    @property
    def wants_receive_interrupt(self) -> bool:
        return bool(self._fifo and self.values[IER] & FMPIE0)

    @property
    def wants_transmit_interrupt(self) -> bool:
        return bool(self._completed and self.values[IER] & TMEIE)

    def hear(self, frame: Frame) -> None:
        identifier = frame.id << 3 | IDE if frame.extended else frame.id << 21
        if self._is_on_bus and not self.shorted and self._passes_filter(identifier):
            if len(self._fifo) == FIFO_DEPTH:
                self._fifo.pop()  # an overrun replaces the newest
            words = struct.unpack("<II", frame.data.ljust(8, b"\0"))
            self._fifo.append((identifier, len(frame.data), *words))

    def transmit(self, micros: int) -> list[Frame]:
        """Put the waiting mailboxes on the bus."""
        if not self._requested or not self._is_on_bus:
            return []
        if self.shorted:
            self.values[ESR] = 0 if self.values[MCR] & ABOM else BOFF
            self._mode_changed()
            return []
        boxes, self._requested = self._requested, []
        if not self.values[MCR] & TXFP:
            boxes.sort(key=lambda box: self.values[TX_MAILBOXES[box]])
        for box in boxes:
            self._completed |= 1 << 8 * box
        return [self._frame_in(TX_MAILBOXES[box], micros) for box in boxes]

    @cached_property
    def _is_on_bus(self) -> bool:
        timing = self.values[BTR]
        quanta = 3 + field(timing, 16, 4) + field(timing, 20, 3)
        return (
            not (self.values[MCR] & (INRQ | SLEEP) or self.values[ESR] & BOFF or timing >> 30)
            and self._clocks.apb1_hertz == self._bitrate * quanta * (field(timing, 0, 10) + 1)
            and bool(field(self._clocks.values[Clocks.APB1ENR], 25 + self._bus))
            and bool(field(self._clocks.values[Clocks.AHB1ENR], 1))
            and all(self._pins.has_function(pin, PIN_FUNCTION) for pin in WIRING[self._bus])
        )

    def _mode_changed(self) -> None:
        self.__dict__.pop("_is_on_bus", None)

    def _passes_filter(self, identifier: int) -> bool:
        """Only banks of one 32-bit mask, feeding FIFO 0, are modelled; others pass nothing."""
        filters = self._filters
        usable = filters[FA1R] & filters[FS1R] & ~filters[FM1R] & ~filters[FFA1R]
        border = field(filters[FMR], 8, 6)
        for bank in range(border, BANK_COUNT) if self._bus else range(border):
            wanted, mask = filters[FILTER_BANKS + 8 * bank], filters[FILTER_BANKS + 8 * bank + 4]
            if field(usable, bank) and not (identifier ^ wanted) & mask:
                return not field(filters[FMR], 0)
        return False

    def _frame_in(self, mailbox: int, micros: int) -> Frame:
        identifier, code, low, high = (self.values[mailbox + 4 * word] for word in range(4))
        extended = bool(identifier & IDE)
        data = struct.pack("<II", low, high)[: field(code, 0, 4)]
        return Frame(micros, identifier >> (3 if extended else 21), data, extended, self._bus)

    def _mode(self) -> int:
        if self.values[MCR] & INRQ:
            return INRQ if self._initialising.poll() else 0
        return self.values[MCR] & SLEEP

    def _set_mode(self, value: int) -> None:
        if value & INRQ & ~self.values[MCR]:
            self._initialising.start(FRAME_BITS * MICROS_PER_SECOND / self._bitrate)
        if self.values[MCR] & INRQ and not value & INRQ and not self.shorted:
            self.values[ESR] = 0
        self.values[MCR] = value
        self._mode_changed()

    def _set_timing(self, value: int) -> None:
        if self._mode() == INRQ:
            self.values[BTR] = value

    def _transmit_status(self) -> int:
        empty = [box for box in range(len(TX_MAILBOXES)) if box not in self._requested]
        next_empty = empty[0] if empty else 0
        return self._completed | next_empty << 24 | sum(1 << 26 + box for box in empty)

    def _acknowledge(self, value: int) -> None:
        self._completed &= ~value
        for box in [box for box in self._requested if field(value, 8 * box + 7)]:
            self._requested.remove(box)
            self._completed |= 1 << 8 * box

    def _request(self, box: int, value: int) -> None:
        if box not in self._requested:
            self.values[TX_MAILBOXES[box]] = value
            if value & TXRQ:
                self._requested.append(box)

    def _received_word(self, word: int) -> int:
        return self._fifo[0][word] if self._fifo else 0

    def _release(self, value: int) -> None:
        if value & RFOM and self._fifo:
            self._fifo.popleft()
