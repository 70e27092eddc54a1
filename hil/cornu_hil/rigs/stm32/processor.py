"""The Cortex-M4 itself. Unicorn delivers no interrupts, so handlers are called from here."""

import ctypes
from collections.abc import Callable
from typing import Any

from unicorn import UC_ARCH_ARM, UC_HOOK_MEM_WRITE_PROT, UC_MODE_MCLASS, UC_MODE_THUMB, Uc, UcError
from unicorn import UC_PROT_EXEC as EXECUTE
from unicorn import UC_PROT_READ as READ
from unicorn import UC_PROT_WRITE as WRITE
from unicorn.arm_const import UC_ARM_REG_LR, UC_ARM_REG_PC, UC_ARM_REG_SP, UC_CPU_ARM_CORTEX_M4

from cornu_hil.rigs.stm32 import flash
from cornu_hil.rigs.stm32.registers import Registers

CCM_ADDRESS, SRAM_ADDRESS = 0x10000000, 0x20000000
RAM_BYTES = {CCM_ADDRESS: 64 * 1024, SRAM_ADDRESS: 128 * 1024}
PAGE_BYTES = 0x400
EXCEPTION_FRAME_BYTES = 108  # with the FPU's registers, and a word to align it
HANDLER_LIMIT = 20_000_000  # instructions; the watchdog would have bitten by then
MAIN_LIMIT = 5_000_000_000  # half a minute of the real chip's

_WFI = b"\x30\xbf"
_LANDING = 0x1FFF0000  # a WFI in the chip's system memory, for handlers to return to
_THUMB = 1


class Crash(Exception):
    """The processor has faulted or hangs."""


class Processor:
    """Main runs until it sleeps. Handlers run only while it does, one at a time."""

    def __init__(
        self,
        interface: flash.FlashInterface,
        ram: dict[int, bytearray],
        peripherals: dict[int, Registers],
    ) -> None:
        self._interface, self._cells, self._ram = interface, interface.flash.cells, ram
        self._uc: Any = Uc(UC_ARCH_ARM, UC_MODE_THUMB | UC_MODE_MCLASS)
        self._uc.ctl_set_cpu_model(UC_CPU_ARM_CORTEX_M4)
        self._map(flash.ADDRESS, self._cells, READ | EXECUTE)
        for address, memory in ram.items():
            self._map(address, memory, READ | WRITE)
        self._uc.mem_map(_LANDING, PAGE_BYTES, READ | EXECUTE)
        self._uc.mem_write(_LANDING, _WFI)
        for address, registers in peripherals.items():
            size = PAGE_BYTES if address < 0xE0000000 else 4 * PAGE_BYTES
            self._uc.mmio_map(address, size, _read, registers.read, _write, registers.write)
        self._uc.hook_add(UC_HOOK_MEM_WRITE_PROT, _store, interface.store)
        self._uc.reg_write(UC_ARM_REG_SP, self._word(flash.ADDRESS))
        self._resume_at = self._word(flash.ADDRESS + 4)
        self._sleeping: Any = self._uc.context_save()
        self.main_stack_pointer = 0

    def run_main(self) -> int:
        """Returns the instructions that it took, as `slice_after` rounds them up."""
        self._uc.context_restore(self._sleeping)
        instructions, self._resume_at = self._run(self._resume_at, MAIN_LIMIT)
        self._uc.context_update(self._sleeping)
        self.main_stack_pointer = self._uc.reg_read(UC_ARM_REG_SP)
        return instructions

    def run_handler(self, vector_address: int) -> int:
        self._uc.reg_write(UC_ARM_REG_SP, self.main_stack_pointer - EXCEPTION_FRAME_BYTES & ~7)
        self._uc.reg_write(UC_ARM_REG_LR, _LANDING | _THUMB)
        return self._run(self._word(vector_address), HANDLER_LIMIT)[0]

    def slice_after(self, instructions: int) -> int:
        """How many instructions to run before looking again."""
        return HANDLER_LIMIT

    def _run(self, address: int, limit: int) -> tuple[int, int]:
        done = 0
        while done < limit:
            count = self.slice_after(done)
            try:
                self._uc.emu_start(address | _THUMB, 0, count=count)
            except UcError as error:
                raise Crash(f"{error} at {self._uc.reg_read(UC_ARM_REG_PC):#010x}") from error
            finally:
                self._interface.settle()
            done += count
            address = self._uc.reg_read(UC_ARM_REG_PC)
            offset = address - flash.ADDRESS
            if address == _LANDING + len(_WFI) or self._cells[offset - 2 : offset] == _WFI:
                return done, address
        raise Crash(f"hangs near {address:#010x}")

    def _word(self, address: int) -> int:
        offset = address - flash.ADDRESS if address >= flash.ADDRESS else address  # seen at 0 too
        return int.from_bytes(self._cells[offset : offset + 4], "little")

    def _map(self, address: int, memory: bytearray, access: int) -> None:
        pointer = ctypes.addressof(ctypes.c_char.from_buffer(memory))
        self._uc.mem_map_ptr(address, len(memory), access, pointer)


def _read(_uc: Uc, offset: int, _size: int, read: Callable[[int], int]) -> int:
    return read(offset)


def _write(_uc: Uc, offset: int, _size: int, value: int, write: Callable[[int, int], None]) -> None:
    write(offset, value)


def _store(_uc: Uc, _access: int, address: int, size: int, value: int, store: Any) -> bool:
    """Flash is mapped read-only, so that every store to it comes here first."""
    store(address, size, value)
    return True
