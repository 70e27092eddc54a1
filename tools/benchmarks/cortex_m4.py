"""What the STM32F405's image takes: flash, state, stack and instructions."""

import sys
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

import cornu_hil
from cornu._core import lib
from cornu.config import compile_config
from cornu.scenario import Scenario, load_scenario
from cornu.targets.image import MEMORY_MAP, application_in
from cornu_hil.rigs.cortex_m4 import CortexM4Rig, factory_flash
from cornu_hil.rigs.stm32.chip import PENDSV, SYSTICK
from cornu_hil.rigs.stm32.processor import CCM_ADDRESS, EXCEPTION_FRAME_BYTES, Processor

EVERYDAY = Path(__file__).resolve().parents[3] / "shared/cases/everyday"
STACK_BYTES = MEMORY_MAP["STACK_BYTES"]
PAINT = b"\xa5"


class Usage(NamedTuple):
    application_bytes: int
    state_bytes: int
    stack_bytes: int
    step_instructions: int
    plan_instructions: int


BUDGET = Usage(224 * 1024, 64 * 1024 - STACK_BYTES, STACK_BYTES, 50_000, 60_000_000)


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
        top = CCM_ADDRESS + STACK_BYTES
        self._level = "main" if self.main_stack_pointer else "start-up"
        self._paint(self.main_stack_pointer or top)
        return self._note(super().run_main(), top)

    def run_handler(self, vector_address: int) -> int:
        self._level = {PENDSV: "step", SYSTICK: "tick"}.get(vector_address % 0x200 // 4, "driver")
        self._paint(self.main_stack_pointer)
        return self._note(super().run_handler(vector_address), self.main_stack_pointer)

    def _paint(self, top: int) -> None:
        self._ram[CCM_ADDRESS][: top - CCM_ADDRESS] = PAINT * (top - CCM_ADDRESS)

    def _note(self, instructions: int, top: int) -> int:
        used = self._ram[CCM_ADDRESS][: top - CCM_ADDRESS].lstrip(PAINT)
        depth = max(len(used), EXCEPTION_FRAME_BYTES)
        self.depths[self._level] = max(self.depths[self._level], depth)
        self.worst[self._level] = max(self.worst[self._level], instructions)
        return instructions


def measure(scenario: Scenario, **settings: Any) -> tuple[cornu_hil.Run, Usage]:
    """The stack is that of all four levels at their deepest at once."""
    content = factory_flash(compile_config(scenario.vehicle))
    rig = CortexM4Rig(content, processor=MeteredProcessor)
    run = cornu_hil.run(scenario, rig=rig, **settings)
    meter = rig.chip.processor
    assert isinstance(meter, MeteredProcessor) and not rig.chip.crashes
    stack = sum(depth for level, depth in meter.depths.items() if level != "start-up")
    sizes = len(application_in(content).data), lib.CORNU_MIN_MEMORY_BYTES, stack
    return run, Usage(*sizes, meter.worst["step"], meter.worst["main"])


def _row(label: str, usage: Usage, remark: str = "") -> None:
    print(f"{label:<26}{''.join(f'{value:>12,}' for value in usage)}  {remark}", flush=True)


def main() -> None:
    headings = "application", "state", "stack", "worst step", "worst plan"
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
