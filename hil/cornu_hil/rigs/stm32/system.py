"""The chip's clocks, pins, watchdog, and the Cortex-M4's own system registers."""

from functools import partial

from cornu.frame import MICROS_PER_SECOND
from cornu_hil.rigs.stm32.registers import Registers, field

INTERNAL_HERTZ = 16_000_000
# The watchdog's oscillator is taken at its worst both ways: it bites early, and updates late.
FASTEST_WATCHDOG_HERTZ, SLOWEST_WATCHDOG_HERTZ = 47_000, 17_000
WATCHDOG_UPDATE_COUNTS = 5
CRYSTAL_MICROS, PLL_MICROS = 2000, 300  # to start, and to lock
POLL_CYCLES = 8  # of a tight loop around a peripheral's register


class Delay:
    """Something that the hardware takes time for. Ticks pass that time, and so do polls of it."""

    def __init__(self, clocks: "Clocks") -> None:
        self.micros_left = 0.0
        self._clocks = clocks
        self._poll_micros = 0.0
        clocks.delays.append(self)

    def start(self, micros: float) -> None:
        self.micros_left = micros
        self._poll_micros = POLL_CYCLES * MICROS_PER_SECOND / self._clocks.core_hertz

    def poll(self) -> bool:
        """Whether it is over."""
        self.micros_left -= self._poll_micros
        return self.micros_left <= 0


class Clocks(Registers):
    """RCC. It also keeps the other peripherals' delays."""

    CR, PLLCFGR, CFGR, AHB1ENR, APB1ENR, CSR = 0x00, 0x04, 0x08, 0x30, 0x40, 0x74
    HSEON, PLLON, IWDGRSTF, RMVF = 1 << 16, 1 << 24, 1 << 29, 1 << 24
    CCMDATARAMEN = 1 << 20

    def __init__(self, crystal_hertz: int | None, reset_flags: int) -> None:
        super().__init__({self.CR: 0x83, self.PLLCFGR: 0x24003010, self.CSR: reset_flags})
        self.values[self.AHB1ENR] = self.CCMDATARAMEN
        self._crystal_hertz = crystal_hertz
        self.delays: list[Delay] = []
        self._starts = {self.PLLON: (Delay(self), PLL_MICROS)}
        if crystal_hertz:
            self._starts[self.HSEON] = Delay(self), CRYSTAL_MICROS
        self.readers[self.CR], self.writers[self.CR] = self._readiness, self._switch_on
        self.readers[self.CFGR] = lambda: self.values[self.CFGR] | (self.values[self.CFGR] & 3) << 2
        self.writers[self.CSR] = self._clear_flags

    @property
    def core_hertz(self) -> int:
        if field(self.values[self.CFGR], 0, 2) != 2:
            return INTERNAL_HERTZ
        pll = self.values[self.PLLCFGR]
        source = (self._crystal_hertz or 0) if field(pll, 22) else INTERNAL_HERTZ
        return source * field(pll, 6, 9) // field(pll, 0, 6) // (2 + 2 * field(pll, 16, 2))

    @property
    def apb1_hertz(self) -> int:
        return self.core_hertz >> max(field(self.values[self.CFGR], 10, 3) - 3, 0)

    def pass_time(self, micros: int) -> None:
        for delay in self.delays:
            delay.micros_left -= micros

    def _switch_on(self, value: int) -> None:
        for bit, (delay, micros) in self._starts.items():
            if value & bit & ~self.values[self.CR]:
                delay.start(micros)
        self.values[self.CR] = value & ~((self.HSEON | self.PLLON) << 1)

    def _readiness(self) -> int:
        """Each ready flag is the bit above its switch."""
        value = self.values[self.CR]
        ready = (bit for bit, (delay, _) in self._starts.items() if value & bit and delay.poll())
        return value | sum(ready) << 1

    def _clear_flags(self, value: int) -> None:
        if value & self.RMVF:
            self.values[self.CSR] = 0


class Pins(Registers):
    """A GPIO port."""

    MODER, AFRL = 0x00, 0x20

    def has_function(self, pin: int, function: int) -> bool:
        chosen = field(self.values[self.AFRL + 4 * (pin // 8)], 4 * (pin % 8), 4)
        return field(self.values[self.MODER], 2 * pin, 2) == 2 and chosen == function


class Watchdog(Registers):
    """IWDG. A new prescaler or reload counts only after a delay, and is fixed during it."""

    KR, PR, RLR, SR = 0x00, 0x04, 0x08, 0x0C
    START, UNLOCK, FEED = 0xCCCC, 0x5555, 0xAAAA

    def __init__(self, clocks: Clocks) -> None:
        super().__init__({self.RLR: 0xFFF})
        self._running = self._unlocked = False
        self._counts_left = 0.0
        self._before = {offset: self.values[offset] for offset in (self.PR, self.RLR)}
        self._updates = {offset: Delay(clocks) for offset in self._before}
        self.readers[self.SR] = self._status
        self.writers[self.KR] = self._take_key
        self.writers |= {offset: partial(self._set, offset) for offset in self._updates}

    def bites_within(self, micros: int) -> bool:
        cycles = micros * FASTEST_WATCHDOG_HERTZ / MICROS_PER_SECOND
        self._counts_left -= cycles / (4 << self._in_force(self.PR))
        return self._running and self._counts_left < 0

    def _in_force(self, offset: int) -> int:
        return (self._before if self._updates[offset].micros_left > 0 else self.values)[offset]

    def _status(self) -> int:
        return sum((not delay.poll()) << bit for bit, delay in enumerate(self._updates.values()))

    def _take_key(self, key: int) -> None:
        self._unlocked = key == self.UNLOCK
        if key == self.FEED or (key == self.START and not self._running):
            self._counts_left = self._in_force(self.RLR) + 1
        self._running |= key == self.START

    def _set(self, offset: int, value: int) -> None:
        if self._unlocked and self._updates[offset].micros_left <= 0:
            self._before[offset], self.values[offset] = self.values[offset], value & 0xFFF
            cycles = WATCHDOG_UPDATE_COUNTS * (4 << self.values[self.PR])
            self._updates[offset].start(cycles * MICROS_PER_SECOND / SLOWEST_WATCHDOG_HERTZ)


class SystemControl(Registers):
    """SysTick, the interrupt controller and the system control block."""

    SYST_CSR, SYST_RVR, SYST_CVR, ISER = 0x010, 0x014, 0x018, 0x100
    ICSR, VTOR, AIRCR = 0xD04, 0xD08, 0xD0C
    TICKING, PENDSVSET, SYSTEM_RESET = 0b111, 1 << 28, 0x05FA0004

    def __init__(self, clocks: Clocks) -> None:
        super().__init__()
        self.micros_since_tick = 0
        self._clocks = clocks
        self.readers[self.SYST_CVR] = self._countdown
        for offset in range(self.ISER, self.ISER + 12, 4):
            self.writers[offset] = partial(self._enable, offset)

    @property
    def tick_micros(self) -> float | None:
        if self.values[self.SYST_CSR] & self.TICKING != self.TICKING:
            return None
        return (self.values[self.SYST_RVR] + 1) * MICROS_PER_SECOND / self._clocks.core_hertz

    @property
    def wants_reset(self) -> bool:
        return self.values[self.AIRCR] == self.SYSTEM_RESET

    def is_enabled(self, irq: int) -> bool:
        return bool(field(self.values[self.ISER + 4 * (irq // 32)], irq % 32))

    def take_pendsv(self) -> bool:
        return bool(self.values.pop(self.ICSR, 0) & self.PENDSVSET)

    def _enable(self, offset: int, bits: int) -> None:
        self.values[offset] |= bits

    def _countdown(self) -> int:
        cycles = self.micros_since_tick * self._clocks.core_hertz // MICROS_PER_SECOND
        return -cycles % (self.values[self.SYST_RVR] + 1)
