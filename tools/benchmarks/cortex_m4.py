"""What the STM32F405's image takes: flash, RAM with its stack, and instructions."""

import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

import cornu_hil
from cornu.config import compile_config
from cornu.scenario import Scenario, load_scenario
from cornu.targets.image import MEMORY_MAP
from cornu.targets.stm32 import CORTEX_M4, build_image
from cornu_hil.rigs.cortex_m4 import CortexM4Rig
from cornu_hil.rigs.stm32.chip import PENDSV, SYSTICK
from cornu_hil.rigs.stm32.processor import EXCEPTION_FRAME_BYTES, RAM_ADDRESS, Processor

EVERYDAY = Path(__file__).resolve().parents[3] / "shared/cases/everyday"
STACK_BYTES = MEMORY_MAP["STACK_BYTES"]
PAINT = b"\xa5"


class Usage(NamedTuple):
    flash_bytes: int
    ram_bytes: int
    stack_bytes: int
    step_instructions: int
    plan_instructions: int


BUDGET = Usage(128 * 1024, 96 * 1024, STACK_BYTES, 50_000, 30_000_000)


class MeteredProcessor(Processor):
    """Counts instructions in slices of 0.5% or 50, rounding up, and finds each level's stack."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.worst: dict[str, int] = defaultdict(int)  # instructions, by level
        self.depths: dict[str, int] = defaultdict(int)
        self._level = "start-up"

    def slice_after(self, instructions: int) -> int:
        """What ends within the worst so far needs no closer look."""
        return max(self.worst[self._level] - instructions, instructions // 200, 50)

    def run_main(self) -> int:
        top = RAM_ADDRESS + STACK_BYTES
        self._level = "main" if self.main_stack_pointer else "start-up"
        self._paint(self.main_stack_pointer or top)
        return self._note(super().run_main(), top)

    def run_handler(self, vector_address: int) -> int:
        self._level = {PENDSV: "step", SYSTICK: "tick"}.get(vector_address % 0x200 // 4, "driver")
        self._paint(self.main_stack_pointer)
        return self._note(super().run_handler(vector_address), self.main_stack_pointer)

    def _paint(self, top: int) -> None:
        self._ram[: top - RAM_ADDRESS] = PAINT * (top - RAM_ADDRESS)

    def _note(self, instructions: int, top: int) -> int:
        depth = max(len(self._ram[: top - RAM_ADDRESS].lstrip(PAINT)), EXCEPTION_FRAME_BYTES)
        self.depths[self._level] = max(self.depths[self._level], depth)
        self.worst[self._level] = max(self.worst[self._level], instructions)
        return instructions


def measure(scenario: Scenario, **settings: Any) -> tuple[cornu_hil.Run, Usage]:
    """The stack is that of all four levels at their deepest at once."""
    with tempfile.TemporaryDirectory() as scratch:
        build_image(compile_config(scenario.vehicle), Path(scratch))
        sizes = CORTEX_M4.run("size", Path(scratch, "cornu.elf")).splitlines()[1].split()
        rig = CortexM4Rig(Path(scratch, "cornu.bin").read_bytes(), processor=MeteredProcessor)
    run = cornu_hil.run(scenario, rig=rig, **settings)
    meter = rig.chip.processor
    assert isinstance(meter, MeteredProcessor) and not rig.chip.crashes
    text, data, bss = map(int, sizes[:3])
    stack = sum(depth for level, depth in meter.depths.items() if level != "start-up")
    return run, Usage(
        text + data, data + bss + stack, stack, meter.worst["step"], meter.worst["main"]
    )


def _row(label: str, usage: Usage, remark: str = "") -> None:
    print(f"{label:<26}{''.join(f'{value:>12,}' for value in usage)}  {remark}", flush=True)


def main() -> None:
    headings = "flash", "RAM", "of it stack", "worst step", "worst plan"
    print(" " * 26 + "".join(f"{heading:>12}" for heading in headings))
    usages = []
    for case in sys.argv[1:] or [*sorted(map(str, EVERYDAY.glob("*.toml"))), "search-parallel"]:
        run, usage = measure(load_scenario(case))
        _row(Path(case).stem, usage, run.verdict.outcome)
        usages.append(usage)
    _row("worst", Usage(*map(max, zip(*usages, strict=True))))
    _row("budget", BUDGET)


if __name__ == "__main__":
    main()
