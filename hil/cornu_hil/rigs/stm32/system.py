"""The chip's clocks, pins, watchdog, and the Cortex-M4's own system registers."""

from functools import partial

from cornu.frame import MICROS_PER_SECOND
from cornu_hil.rigs.stm32.registers import Registers, field

INTERNAL_HERTZ = 16_000_000
WATCHDOG_HERTZ = 47_000  # the fastest that its oscillator may run


class Clocks(Registers):
    """RCC. Oscillators and the PLL are ready as soon as they are switched on."""

    CR, PLLCFGR, CFGR, AHB1ENR, APB1ENR, CSR = 0x00, 0x04, 0x08, 0x30, 0x40, 0x74
    HSEON, PLLON, IWDGRSTF, RMVF = 1 << 16, 1 << 24, 1 << 29, 1 << 24
    CCMDATARAMEN = 1 << 20

    def __init__(self, crystal_hertz: int | None, reset_flags: int) -> None:
        super().__init__({self.CR: 0x83, self.PLLCFGR: 0x24003010, self.CSR: reset_flags})
        self.values[self.AHB1ENR] = self.CCMDATARAMEN
        self._crystal_hertz = crystal_hertz
        starts = self.PLLON | (self.HSEON if crystal_hertz else 0)
        self.readers[self.CR] = lambda: self.values[self.CR] | (self.values[self.CR] & starts) << 1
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
    """IWDG."""

    KR, PR, RLR = 0x00, 0x04, 0x08
    START, UNLOCK, FEED = 0xCCCC, 0x5555, 0xAAAA

    def __init__(self) -> None:
        super().__init__({self.RLR: 0xFFF})
        self._running = self._unlocked = False
        self._micros_left = 0
        self.writers[self.KR] = self._take_key
        self.writers |= {offset: partial(self._set, offset) for offset in (self.PR, self.RLR)}

    def bites_within(self, micros: int) -> bool:
        self._micros_left -= micros
        return self._running and self._micros_left < 0

    def _take_key(self, key: int) -> None:
        self._unlocked = key == self.UNLOCK
        if key == self.FEED or (key == self.START and not self._running):
            cycles = (4 << self.values[self.PR]) * (self.values[self.RLR] + 1)
            self._micros_left = cycles * MICROS_PER_SECOND // WATCHDOG_HERTZ
        self._running |= key == self.START

    def _set(self, offset: int, value: int) -> None:
        if self._unlocked:
            self.values[offset] = value & 0xFFF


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
