"""The world's parts, stepped together."""

from cornu.bus.coding import BusCodec
from cornu.bus.telemetry import Telemetry
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.scenario import Scenario
from cornu_hil.world.car import Car
from cornu_hil.world.driver import Driver
from cornu_hil.world.intruder import Intruder
from cornu_hil.world.operator import Operator
from cornu_hil.world.senders import Senders
from cornu_hil.world.ultrasonics import Ultrasonics


class World:
    """`display` is what the people in the car see of the ECU. Without a `driver`, nobody is on
    the pedals."""

    def __init__(
        self,
        scenario: Scenario,
        car: Car,
        driver: Driver | None,
        operator: Operator,
        codec: BusCodec,
        display: Telemetry,
        seed: int,
    ) -> None:
        self.car, self.driver, self.operator = car, driver, operator
        self.senders = Senders(car, codec, seed)
        self.intruder = Intruder(scenario, driver is not None, seed)
        self.ultrasonics = Ultrasonics(car, self.intruder.surroundings, codec, seed)
        self.has_ultrasonics = True
        self.power_cut = False  # for a moment, to the ECU
        self._display = display

    def step(self, micros: int) -> list[Frame]:
        """Advance to `micros`. Returns the frames that were sent meanwhile, in order."""
        prompt = self._display.prompt
        self.car.step(self.driver.act(prompt, self.car.speed) if self.driver else None)
        frames = self.senders.frames(micros)
        if self.has_ultrasonics:
            if prompt and self.intruder.step(self.car, prompt, micros / MICROS_PER_SECOND):
                self.ultrasonics.surround(self.intruder.surroundings)
            frames += self.ultrasonics.frames(micros)
        return sorted(frames) + self.operator.frames(micros)
