"""The whole chip on a bus, moved on by one tick at a time. Code takes no emulated time,
but for its polls of what is not ready.
"""

import random
from collections.abc import Sequence

from cornu.errors import BenchError
from cornu.frame import Frame
from cornu.targets.boards import DEFAULT_BOARD, Board
from cornu_hil.rigs.stm32.bxcan import BxCan
from cornu_hil.rigs.stm32.flash import ADDRESS, Flash, FlashInterface
from cornu_hil.rigs.stm32.processor import RAM_BYTES, Crash, Processor
from cornu_hil.rigs.stm32.registers import Registers
from cornu_hil.rigs.stm32.system import Clocks, Pins, SystemControl, Watchdog

TICK_MICROS = 10_000
PENDSV, SYSTICK, FIRST_IRQ = 14, 15, 16  # numbers in the vector table
MAX_BOOT_TICKS = 20
MAX_REPEATS = 1000  # of an interrupt whose handler does not clear its cause


class Chip:
    def __init__(
        self, flash: Flash, board: Board = DEFAULT_BOARD, processor: type[Processor] = Processor
    ) -> None:
        self.flash = flash
        self.crashes: list[str] = []
        self._board, self._make_processor = board, processor
        self.power_cycle()

    @property
    def is_erasing(self) -> bool:
        return self._interface.busy_micros > 0

    def power_cycle(self) -> None:
        """Switch on, and let the time pass in which the bootloader only listens."""
        self.switch_on()
        for _ in range(MAX_BOOT_TICKS):
            if self._system.values[SystemControl.VTOR] == ADDRESS and not self._crashed:
                self.tick([], 0)

    def switch_on(self) -> None:
        if self.flash.has_cut_power:
            self.flash.cut_at = None
        self._ram = {at: bytearray(random.Random(0).randbytes(n)) for at, n in RAM_BYTES.items()}
        self._reset(flags=0)

    def tick(self, frames: Sequence[Frame], micros: int) -> list[Frame]:
        """Hear the frames of the 10 ms up to `micros`, take the tick, and return what is sent."""
        if self.flash.has_cut_power:
            return []
        self._clocks.pass_time(TICK_MICROS)
        if self._watchdog.bites_within(TICK_MICROS):
            self._reset(flags=Clocks.IWDGRSTF)
            return []
        self._interface.busy_micros = max(self._interface.busy_micros - TICK_MICROS, 0)
        if self._crashed or self.is_erasing:
            for frame in frames:
                self.controllers[frame.bus].hear(frame)
            return []
        try:
            sent = self._run(frames, micros)
        except Crash as crash:
            self.halt(crash)
            return []
        if self._system.wants_reset:
            self._reset(flags=self._clocks.values[Clocks.CSR])
        return [] if self.flash.has_cut_power else sent

    def _reset(self, flags: int) -> None:
        self._clocks = Clocks(self._board.crystal_mhz * 1_000_000, flags)
        self._system = SystemControl(self._clocks)
        self._watchdog = Watchdog(self._clocks)
        self._interface = FlashInterface(self.flash)
        self.ports = {"A": Pins(), "B": Pins()}
        port_b = self.ports["B"]
        can1 = BxCan(0, self._board.bitrate, self._clocks, port_b)
        self.controllers = can1, BxCan(1, self._board.bitrate, self._clocks, port_b, can1)
        peripherals = {
            0x40003000: self._watchdog,
            0x40004800: Registers(),  # USART3, with nothing attached
            0x40006400: self.controllers[0],
            0x40006800: self.controllers[1],
            0x40011000: Registers(),  # USART1, likewise
            0x40020000: self.ports["A"],
            0x40020400: port_b,
            0x40023800: self._clocks,
            0x40023C00: self._interface,
            0xE000E000: self._system,
        }
        self.processor = self._make_processor(self._interface, self._ram, peripherals)
        self._crashed = False
        try:
            self.processor.run_main()
        except Crash as crash:
            self.halt(crash)

    def halt(self, crash: Crash) -> None:
        """Nothing more runs until a reset."""
        self._crashed = True
        self.crashes.append(str(crash))

    def _run(self, frames: Sequence[Frame], micros: int) -> list[Frame]:
        period = self._system.tick_micros
        if period not in (None, TICK_MICROS):
            raise BenchError(
                f"the image ticks every {period:.0f} us; build it for an 8 MHz crystal"
            )
        early = next((i for i, frame in enumerate(frames) if frame.micros >= micros), len(frames))
        self._receive(frames[:early], micros - TICK_MICROS)
        if period:
            self._interrupt(SYSTICK)
        self._receive(frames[early:], micros)
        if self._system.take_pendsv():
            self._interrupt(PENDSV)
        sent = self._transmit(micros)
        self.processor.run_main()
        return sent + self._transmit(micros)

    def _receive(self, frames: Sequence[Frame], last_tick: int) -> None:
        for frame in frames:
            self._system.micros_since_tick = max(frame.micros - last_tick, 0)
            can = self.controllers[frame.bus]
            can.hear(frame)
            for _ in range(MAX_REPEATS):
                if not (can.wants_receive_interrupt and self._system.is_enabled(can.receive_irq)):
                    break
                self._interrupt(FIRST_IRQ + can.receive_irq)
            else:
                raise Crash("never leaves its receive interrupt")

    def _transmit(self, micros: int) -> list[Frame]:
        sent: list[Frame] = []
        for can in self.controllers:
            while frames := can.transmit(micros):
                sent += frames
                if can.wants_transmit_interrupt and self._system.is_enabled(can.transmit_irq):
                    self._interrupt(FIRST_IRQ + can.transmit_irq)
        return sent

    def _interrupt(self, number: int) -> None:
        self.processor.run_handler(self._system.values[SystemControl.VTOR] + 4 * number)
