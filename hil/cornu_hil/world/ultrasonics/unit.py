"""The ultrasonics' control unit: it fires the sensors in turn, times their echoes, and reports."""

import math
from collections.abc import Iterable, Sequence
from random import Random

from cornu.bus.coding import BusCodec
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.scenario import Obstacle
from cornu.scenario.traits import Traits
from cornu_hil.clock import JITTER_MICROS
from cornu_hil.world.car import Car
from cornu_hil.world.pedestrians import Echo, Pedestrian
from cornu_hil.world.ultrasonics.acoustics import Acoustics

NOISE = 0.02  # m, one standard deviation
FALSE = 0.01  # the share of pings that hear something that is not there, at any range
CLUTTER = {"gravel": 0.02}  # the share that hear the ground, unless the scenario gives one
CLUTTER_RANGES = 0.7, 1.8  # m: where the beam meets the ground
ASSUMED_CELSIUS = 20.0  # the air for which the unit reckons its ranges

NO_ECHO, BLIND = 0.0, 8.19  # as SonarRanges codes them
SHORTEST, LONGEST = 0.002, 8.188  # m
SIGNALS = "First", "Second", "Third", "Fourth"
LEAST_GROUPS = 3
LEAST_PERIOD_MICROS = 20_000


def speed_of_sound(celsius: float) -> float:
    return 331.5 + 0.607 * celsius


class Ultrasonics:
    """It reports on one group of four sensors at a time."""

    def __init__(
        self,
        car: Car,
        obstacles: Iterable[Obstacle],
        codec: BusCodec,
        seed: int,
        traits: Traits | None = None,
    ) -> None:
        traits = traits or Traits()
        self._car, self._codec = car, codec
        self._random = Random(f"{seed} ultrasonics")
        self._sonars = sonars = car.vehicle.sonars
        self._acoustics = Acoustics(sonars, traits.face_angle, self._random)
        self._stretch = speed_of_sound(ASSUMED_CELSIUS) / speed_of_sound(traits.temperature)
        by_ground = CLUTTER.get(car.deviations.ground, 0.0)
        self._clutter = by_ground if traits.clutter is None else traits.clutter
        self._limits = [
            (max(each.min_range, SHORTEST), min(each.max_range, LONGEST)) for each in sonars
        ]

        size = len(SIGNALS)
        groups = max(math.ceil(len(sonars) / size), LEAST_GROUPS)
        self._groups = [range(len(sonars))[size * at : size * (at + 1)] for at in range(groups)]
        cycle = traits.sonar_cycle * MICROS_PER_SECOND
        self._period = max(round(cycle / groups), LEAST_PERIOD_MICROS)
        self._sent = 0
        self._first = self._due = self._random.randrange(1, LEAST_PERIOD_MICROS)
        self.pedestrians: Sequence[Pedestrian] = ()
        self.silent = False
        self.blind = False  # the first sensor is covered, and knows it
        self.surround(obstacles)

    def surround(self, obstacles: Iterable[Obstacle]) -> None:
        """Replace what there is to hear. It is given in the frame of the car at its start."""
        self._acoustics.surround(obstacles)

    def frames(self, micros: int) -> list[Frame]:
        """What was sent during the step that ends now."""
        if self._due > micros:
            return []
        sent, group = self._due, self._sent % len(self._groups)
        self._sent += 1
        jitter = int(JITTER_MICROS * self._random.random())
        self._due = self._first + self._sent * self._period + jitter
        if self.silent:
            return []
        self._go_back((micros - sent) / MICROS_PER_SECOND)
        readings = [self._ping(sensor, sent) for sensor in self._groups[group]]
        if self.blind and readings and group == 0:
            readings[0] = BLIND
        signals = dict(zip(SIGNALS, readings, strict=False), Group=group)
        return [self._codec.encode_own("SonarRanges", signals, sent)]

    def _go_back(self, seconds: float) -> None:
        """Put the sensors where they were at the ping."""
        car = self._car
        x, y, heading = car.state[:3]
        way = car.state.speed * seconds
        place = complex(x - way * math.cos(heading), y - way * math.sin(heading))
        self._acoustics.move(place, heading - car.yaw_rate * seconds, self.pedestrians)

    def _ping(self, sensor: int, micros: int) -> float:
        random = self._random
        distance, texture, person = self._acoustics.direct(sensor)
        least, most = self._limits[sensor]
        if (chance := random.random()) < FALSE + self._clutter:
            stray = random.uniform(*((least, most) if chance < FALSE else CLUTTER_RANGES))
            if least <= stray < distance:
                distance, texture, person = stray, None, None
        if texture and texture.depth:
            distance += texture.depth * random.random()
        distance *= self._stretch
        if distance > most:
            return NO_ECHO
        if person:
            person.echoes.append(Echo(micros / MICROS_PER_SECOND, sensor))
        return min(max(random.gauss(distance, NOISE), least), LONGEST)
