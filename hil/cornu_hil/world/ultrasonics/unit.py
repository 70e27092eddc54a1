"""The ultrasonics' control unit: it fires the sensors in turn, times their echoes, and reports."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from random import Random
from typing import Any

from cornu.bus.coding import INVALID, BusCodec
from cornu.ecu import STEP_MICROS
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.scenario import Obstacle
from cornu.scenario.traits import Traits
from cornu.vehicle import Sonar
from cornu.vehicle.signal_tables import SONAR_ROLES
from cornu_hil.clock import JITTER_MICROS, STEP
from cornu_hil.world.car import Car
from cornu_hil.world.pedestrians import Echo, Pedestrian
from cornu_hil.world.ultrasonics.acoustics import Acoustics
from cornu_hil.world.ultrasonics.reflectors import Texture

NOISE = 0.02  # m, one standard deviation
FALSE = 0.01  # the share of pings that hear something that is not there, at any range
CLUTTER = {"gravel": 0.02}  # the share that hear the ground, unless the scenario gives one
CLUTTER_RANGES = 0.7, 1.8  # m: where the beam meets the ground
MOUNT_HEIGHT = 0.5  # m of a sensor above the ground
MERGING = 2.5, 3.2  # m between which the echoes of a wall and of its foot run together
RESOLUTION = 0.04  # m between two echoes
THERMOMETER_ERROR = 2.0  # °C, at most

NO_ECHO, BLIND = 0.0, 8.19  # as SonarRanges codes them
SHORTEST, LONGEST = 0.002, 8.188  # m
SIGNALS = "First", "Second", "Third", "Fourth"
LISTENERS = (-1, "previous"), (1, "next")
COUNTER_WRAP = 15
LEAST_GROUPS = 3
LEAST_PERIOD_MICROS = 20_000


def speed_of_sound(celsius: float) -> float:
    return 331.5 + 0.607 * celsius


class Ultrasonics:
    """It reports on one group of four sensors at a time, in `frames`. What travels in the car's own
    messages instead is in `roles`, for their senders to read after that call."""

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
        assumed = car.vehicle.ultrasonics.assumed_temperature
        self._stretch = speed_of_sound(assumed) / speed_of_sound(traits.temperature)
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
        self._pairs = set(_neighbours(sonars))
        self._sent = self._count = 0
        self._first = self._due = self._random.randrange(2, LEAST_PERIOD_MICROS)
        self.pedestrians: Sequence[Pedestrian] = ()
        self.silent = False
        self.blind = False  # the first sensor is covered, and knows it
        self.surround(obstacles)
        air = traits.temperature + THERMOMETER_ERROR * Random(f"{seed} air").uniform(-1, 1)
        self.roles: dict[str, Callable[[float], Any]] = {"air_temperature": lambda _: air}
        self._is_bound = any(each.signal for each in sonars)
        self._micros = 0
        self._held = [(-math.inf, math.inf)] * len(sonars)  # each one's last ping: when, and what
        for sensor, role in enumerate(SONAR_ROLES[: len(sonars)]):
            self.roles[role] = partial(self._signal, sensor)

    def surround(self, obstacles: Iterable[Obstacle]) -> None:
        """Replace what there is to hear. It is given in the frame of the car at its start."""
        self._acoustics.surround(obstacles)

    def frames(self, micros: int) -> list[Frame]:
        """What was sent during the step that ends now."""
        self._micros = micros
        if self._due > micros or self._is_bound:
            return []
        sent, group = self._due, self._sent % len(self._groups)
        self._sent += 1
        jitter = int(JITTER_MICROS * self._random.random())
        self._due = self._first + self._sent * self._period + jitter
        if self.silent:
            return []
        self._go_back((micros - sent) / MICROS_PER_SECOND)
        sensors, unit = self._groups[group], self._car.vehicle.ultrasonics
        pings = [self._ping(sensor, sent) for sensor in sensors]
        readings = [reading for reading, _ in pings]
        head: dict[str, Any] = {"Group": group, "Counter": self._count}
        self._count = (self._count + 1) % COUNTER_WRAP
        reports = []
        for step, listener in LISTENERS if unit.cross_echoes else ():
            if any(crosses := [self._cross(sensor, sensor + step) for sensor in sensors]):
                reports.append(("SonarCrossEchoes", crosses, head | {"Listener": listener}))
        if unit.second_echoes and any(readings):
            seconds = [self._second(at, *ping) for at, ping in zip(sensors, pings, strict=True)]
            reports.append(("SonarSecondEchoes", seconds, head))
        reports.append(("SonarRanges", readings, head))
        return [
            self._codec.encode_own(
                name,
                dict(zip(SIGNALS, values, strict=False), **keys),
                sent - (name != "SonarRanges"),
            )
            for name, values, keys in reports
        ]

    def _signal(self, sensor: int, age: float) -> Any:
        """What a sensor's signal says, `age` steps ago. A range holds until the next ping."""
        if self.blind and sensor == 0:
            return INVALID
        micros = self._micros - round(age * STEP_MICROS)
        period = (self._sonars[sensor].period or 0.0) * MICROS_PER_SECOND
        pinged, reading = self._held[sensor]
        if micros + JITTER_MICROS >= pinged + period:
            self._go_back(age * STEP)
            reading = self._ping(sensor, micros)[0] or math.inf
            self._held[sensor] = max(pinged + period, micros - period / 2), reading
        return reading

    def _go_back(self, seconds: float) -> None:
        """Put the sensors where they were at the ping."""
        car = self._car
        x, y, heading = car.state[:3]
        way = car.state.speed * seconds
        place = complex(x - way * math.cos(heading), y - way * math.sin(heading))
        self._acoustics.move(place, heading - car.yaw_rate * seconds, self.pedestrians)

    def _ping(self, sensor: int, micros: int) -> tuple[float, Texture | None]:
        """The reading, and what answered."""
        if self.blind and sensor == 0:
            return BLIND, None
        distance, texture, person = self._acoustics.direct(sensor)
        if (stray := self._stray(sensor, self._clutter)) < distance:
            distance, texture, person = stray, None, None
        reading = self._time(sensor, distance, texture)
        if person and reading:
            person.echoes.append(Echo(micros / MICROS_PER_SECOND, sensor))
        return reading, texture

    def _cross(self, sender: int, listener: int) -> float:
        if (sender, listener) not in self._pairs or (self.blind and 0 in (sender, listener)):
            return NO_ECHO
        distance, texture, _ = self._acoustics.cross(sender, listener)
        return self._time(sender, min(distance, self._stray(sender, 0.0)), texture)

    def _second(self, sensor: int, first: float, texture: Texture | None) -> float:
        """From the foot of something tall, or else from what stands behind something low."""
        if not (first and texture):
            return NO_ECHO
        merging = min(max((first - MERGING[0]) / (MERGING[1] - MERGING[0]), 0.0), 1.0)
        if self._random.random() < texture.doubles * (1 - merging):
            return min(math.hypot(first, MOUNT_HEIGHT), LONGEST)
        if not texture.low:
            return NO_ECHO
        distance, behind, _ = self._acoustics.direct(sensor, only_tall=True)
        second = self._time(sensor, distance, behind)
        return second and max(second, min(first + RESOLUTION, LONGEST))

    def _stray(self, sensor: int, clutter: float) -> float:
        """The range of a false echo, or of the ground."""
        if (chance := self._random.random()) >= FALSE + clutter:
            return math.inf
        least, most = self._limits[sensor]
        stray = self._random.uniform(*((least, most) if chance < FALSE else CLUTTER_RANGES))
        return stray if stray >= least else math.inf

    def _time(self, sensor: int, distance: float, texture: Texture | None) -> float:
        """What the unit makes of an echo from this far away."""
        least, most = self._limits[sensor]
        if texture and texture.depth:
            distance += texture.depth * self._random.random()
        distance *= self._stretch
        if distance > most:
            return NO_ECHO
        return min(max(self._random.gauss(distance, NOISE), least), LONGEST)


def _neighbours(sonars: Sequence[Sonar]) -> Iterator[tuple[int, int]]:
    """Senders and listeners: those that follow each other, and whose beams overlap."""
    for at, (one, other) in enumerate(pairwise(sonars)):
        splay = abs(math.remainder(one.heading - other.heading, math.tau))
        apart = math.hypot(one.x - other.x, one.y - other.y)
        if splay < one.half_angle + other.half_angle and apart < one.max_range:
            yield from ((at, at + 1), (at + 1, at))
