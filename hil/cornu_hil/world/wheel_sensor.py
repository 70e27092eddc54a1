"""A wheel as the ABS sees it."""

import math
from random import Random

from cornu_hil.clock import STEP
from cornu_hil.world.plant import PLACES, PlantSetup

LEAST_SPEED = 0.8 / 3.6  # m/s; slower reads as zero
TEETH = 47  # after so many, the errors of their spacing repeat
AT_REST = 0.002  # m/s


class WheelSensor:
    """A toothed ring. Its counter rises at each edge, whichever way the wheel turns."""

    def __init__(self, pitch: float, tooth_error: float, random: Random) -> None:
        self._pitch = pitch
        self._random = random
        self.spin = 1.0  # a fault: turns for each turn that rolling would give
        self.chatter = 0.0  # pulses a second while it stands
        self._teeth = random.random()  # the ring's angle, in teeth
        self._last_turn = 0.0  # teeth in the last step
        self._count = random.randrange(256)
        self._travel = 0.0
        self._shifts = [random.uniform(0, tooth_error) for _ in range(TEETH if tooth_error else 0)]
        self._passed = self._edge(self._teeth)

    def follow(self, travel: float) -> None:
        """The wheel has rolled this far since the start."""
        self._last_turn = (travel - self._travel) * self.spin / self._pitch
        if self._last_turn:
            self._teeth += self._last_turn
            before, self._passed = self._passed, self._edge(self._teeth)
            self._count += abs(self._passed - before)
        self._travel = travel
        if self.chatter and abs(self._last_turn) * self._pitch < AT_REST * STEP:
            self._count += self._random.random() < self.chatter * STEP

    def pulses(self, age: float) -> int:
        """The count as it was `age` of a step ago."""
        earlier = self._teeth - age * self._last_turn
        return self._count - abs(self._passed - self._edge(earlier))

    @property
    def speed(self) -> float:
        speed = abs(self._last_turn) * self._pitch / STEP
        return speed if speed >= LEAST_SPEED else 0.0

    def _edge(self, teeth: float) -> int:
        """The number of the last edge that has passed the sensor."""
        edge = math.floor(teeth)
        return edge - 1 if self._shifts and teeth - edge < self._shifts[edge % TEETH] else edge


def wheel_sensors(setup: PlantSetup) -> dict[str, WheelSensor]:
    random, pitch = Random(f"{setup.seed} wheels"), setup.vehicle.metres_per_pulse
    sensors = {place: WheelSensor(pitch, setup.traits.tooth_error, random) for place in PLACES}
    sensors[random.choice(PLACES)].chatter = setup.traits.chatter
    return sensors
