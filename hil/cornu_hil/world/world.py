"""The world's parts, stepped together."""

from cornu.bus.coding import BusCodec
from cornu.bus.telemetry import Telemetry
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.scenario import Scenario
from cornu_hil.world.car import Car
from cornu_hil.world.cruising import Cruising
from cornu_hil.world.drive_interface import Pedals
from cornu_hil.world.driver import Driver
from cornu_hil.world.intruder import Intruder
from cornu_hil.world.operator import Operator
from cornu_hil.world.pedestrians import Pedestrian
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
        self.ultrasonics = Ultrasonics(
            car, self.intruder.surroundings, codec, seed, scenario.traits
        )
        self.senders.sensors |= self.ultrasonics.roles
        self._sonar_senders = self.senders.carrying("sonar")
        self.pedestrians = [Pedestrian(person) for person in scenario.local().people]
        self.ultrasonics.pedestrians = self.pedestrians
        self.has_ultrasonics = True
        self._switches: set[str] = set()
        self.power_cut = False  # for a moment, to the ECU
        self._display = display
        search = scenario.search
        self.cruising = Cruising(search, seed) if search and search.driver_steers else None

    def step(self, micros: int) -> list[Frame]:
        """Advance to `micros`. Returns the frames that were sent meanwhile, in order."""
        prompt = self._display.prompt
        pedals = self.driver.act(prompt, self.car.speed) if self.driver else None
        if self.cruising:
            pedals = self.cruising.act(self.car, self._display) or pedals
        self._work_switches(micros, pedals)
        self.car.step(pedals)
        for pedestrian in self.pedestrians:
            pedestrian.step(self.car, micros / MICROS_PER_SECOND)
        frames = []
        for sender in self._sonar_senders:
            sender.silent = self.ultrasonics.silent or not self.has_ultrasonics
        if self.has_ultrasonics:
            if prompt and self.intruder.step(self.car, prompt, micros / MICROS_PER_SECOND):
                self.ultrasonics.surround(self.intruder.surroundings)
            frames = self.ultrasonics.frames(micros)
        frames += self.senders.frames(micros)
        return sorted(frames) + self.operator.frames(micros)

    def _work_switches(self, micros: int, pedals: Pedals | None) -> None:
        """Only changes are passed on, so that a fault may work a switch too."""
        on = self.operator.switches(micros)
        if pedals:
            on.add("brake_pedal" if pedals.brake else "accelerator_pedal")
        self.car.switches -= self._switches - on
        self.car.switches |= on - self._switches
        self._switches = on
