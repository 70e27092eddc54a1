"""An emulated STM32F405 on the bench, with a tester beside it on the same bus."""

from functools import cache

import pytest

pytest.importorskip("unicorn")
pytest.importorskip("udsoncan")

from cornu.config import compile_config
from cornu.scenario import load_scenario
from cornu.targets.uds.tester import Tester
from cornu.vehicle import Vehicle
from cornu_hil.bench import Bench
from cornu_hil.rigs.connection import LockstepLine
from cornu_hil.rigs.cortex_m4 import CortexM4Rig, factory_flash
from cornu_hil.settings import Settings
from cornu_hil.world.faults import Fault

CONFIG = compile_config(Vehicle())


@cache
def installed(name="cornu.bin"):
    return factory_flash(CONFIG, name)


class Workshop(CortexM4Rig):
    """The car runs on while the tester waits for its answers."""

    def __init__(self, *faults, content=None, **settings):
        super().__init__(content or installed())
        settings = Settings(faults=tuple(map(Fault.parse, faults)), **settings)
        self.bench = Bench(load_scenario("parallel"), settings, self)
        self.tester = Tester(LockstepLine(self._step_with))
        self._extra = []

    def exchange(self, frames, micros):
        extra, self._extra = [frame._replace(micros=micros) for frame in self._extra], []
        return super().exchange([*frames, *extra], micros)

    def run_until(self, condition):
        while not condition(self.bench):
            assert self.bench.seconds < 30
            self.bench.step()

    def _step_with(self, frames, _micros):
        self._extra = frames
        return self.bench.step()
