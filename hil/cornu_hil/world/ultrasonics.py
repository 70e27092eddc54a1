"""The car's ultrasonic sensors. Each hears the nearest surface anywhere in its cone."""

import cmath
import math
from collections.abc import Iterable, Sequence
from random import Random

import numpy as np

from cornu.bus.coding import BusCodec
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.geometry.pose import Pose
from cornu.scenario import Obstacle
from cornu.vehicle import Sonar
from cornu_hil.clock import JITTER_MICROS
from cornu_hil.world.car import Car
from cornu_hil.world.pedestrians import Echo, Pedestrian, disc_range

NOISE = 0.02  # m, one standard deviation
BEAM_SCATTER = 0.02  # of the cone's angle, from one ping to the next
LOST = 0.03, 0.08  # the share of echoes that are lost, from nearby and from the greatest range
LOST_FROM_KERB = 0.15  # in addition
FALSE = 0.01  # the share of pings that hear something that is not there
KERB_SHADOW = 0.5  # m: the beam passes over a low obstacle that is nearer

NO_ECHO, BLIND = 0.0, 8.19  # as SonarRanges codes them
SHORTEST, LONGEST = 0.002, 8.188  # m
SIGNALS = "First", "Second", "Third", "Fourth"
LEAST_GROUPS = 3
PERIOD_MICROS = 20_000
CULLING_STRIDE = 0.4  # m that the car may move before the edges within reach are picked again
TINY = 1e-30  # m: for an edge without length

Edge = tuple[float, complex, complex, bool]  # the least range it can have, start, end, and if low


def edge_range(start: complex, end: complex, rim: complex) -> float:
    """How near an edge comes to the origin within a cone about +x; infinite if it is outside.

    `rim` is the unit vector at the cone's half angle.
    """
    first, last = 0.0, 1.0
    for side in (rim.real, -rim.real):
        at_start = start.real * rim.imag - start.imag * side
        at_end = end.real * rim.imag - end.imag * side
        if at_start < 0:
            if at_end < 0:
                return math.inf
            first = max(first, at_start / (at_start - at_end))
        elif at_end < 0:
            last = min(last, at_start / (at_start - at_end))
    if first > last:
        return math.inf
    along = end - start
    return abs(start + along * min(max(-(start / (along + TINY)).real, first), last))


class Surroundings:
    """The obstacles' edges. Each sensor tries only those that it may reach, the nearest first."""

    def __init__(self, obstacles: Iterable[Obstacle]) -> None:
        self._edges = [
            (complex(*start), complex(*end), obstacle.low)
            for obstacle in obstacles
            for start, end in zip(
                obstacle.points, obstacle.points[1:] + obstacle.points[:1], strict=True
            )
        ]
        self._starts, self._ends, _ = np.array(self._edges, dtype=complex).reshape(-1, 3).T
        self._picked: dict[int, tuple[complex, list[Edge]]] = {}  # by the sensor's id()

    def nearest(
        self, sonar: Sonar, origin: complex, axis: complex, rim: complex
    ) -> tuple[float, float]:
        """The range to the nearest tall obstacle, and to a low one that is nearer still."""
        picked_at, edges = self._picked.get(id(sonar), (math.inf, []))
        if abs(origin - picked_at) > CULLING_STRIDE:
            edges = self._pick(origin, sonar.max_range)
            self._picked[id(sonar)] = origin, edges
        back, ranges = axis.conjugate(), [math.inf, math.inf]
        for least, start, end, low in edges:
            if least > ranges[0]:
                break
            found = edge_range((start - origin) * back, (end - origin) * back, rim)
            if found < ranges[low]:
                ranges[low] = found
        return ranges[0], ranges[1]

    def _pick(self, origin: complex, reach: float) -> list[Edge]:
        along = self._ends - self._starts
        foot = ((origin - self._starts) / (along + TINY)).real.clip(0, 1)
        least = abs(self._starts + along * foot - origin) - CULLING_STRIDE
        order = least.argsort()[: np.count_nonzero(least < reach)]
        return [(float(least[index]), *self._edges[int(index)]) for index in order]


class Ultrasonics:
    """The sensors and their control unit, which reports one group of four every 20 ms."""

    def __init__(self, car: Car, obstacles: Iterable[Obstacle], codec: BusCodec, seed: int) -> None:
        self._car = car
        self._codec = codec
        self._random = Random(f"{seed} ultrasonics")
        sonars, size = car.vehicle.sonars, len(SIGNALS)
        groups = max(math.ceil(len(sonars) / size), LEAST_GROUPS)
        self._groups = [sonars[size * group : size * (group + 1)] for group in range(groups)]
        self._sent = 0
        self._first = self._due = self._random.randrange(1, PERIOD_MICROS)
        self.pedestrians: Sequence[Pedestrian] = ()
        self.silent = False
        self.blind = False  # the first sensor is covered, and knows it
        self.surround(obstacles)

    def surround(self, obstacles: Iterable[Obstacle]) -> None:
        """Replace what there is to hear. It is given in the frame of the car at its start."""
        self._surroundings = Surroundings(obstacles)

    def frames(self, micros: int) -> list[Frame]:
        """What was sent during the step that ends now."""
        if self._due > micros:
            return []
        sent, group = self._due, self._sent % len(self._groups)
        self._sent += 1
        self._due = self._first + self._sent * PERIOD_MICROS + self._random.randrange(JITTER_MICROS)
        if self.silent:
            return []
        car, age = self._car, (micros - sent) / MICROS_PER_SECOND
        pose = car.pose.compose(Pose(-car.speed * age, 0.0, -car.yaw_rate * age))
        pings = self._ping(pose, self._groups[group])
        readings = [reading for reading, _ in pings]
        for sensor, (_, source) in enumerate(pings, group * len(SIGNALS)):
            if source:
                source.echoes.append(Echo(sent / MICROS_PER_SECOND, sensor))
        if self.blind and readings and group == 0:
            readings[0] = BLIND
        signals = {"Group": group, **dict(zip(SIGNALS, readings, strict=False))}
        return [self._codec.encode_own("SonarRanges", signals, sent)]

    def ping(self, pose: Pose, sonars: Sequence[Sonar]) -> list[float]:
        """What each of these sensors reads with the car at `pose`."""
        return [reading for reading, _ in self._ping(pose, sonars)]

    def _ping(self, pose: Pose, sonars: Sequence[Sonar]) -> list[tuple[float, Pedestrian | None]]:
        """Each reading, with the person whose echo it is."""
        place, turn = complex(pose.x, pose.y), cmath.exp(1j * pose.heading)
        beams = [each.half_angle * self._random.gauss(1, BEAM_SCATTER) for each in sonars]
        readings = []
        for sonar, beam in zip(sonars, beams, strict=True):
            origin = place + turn * complex(sonar.x, sonar.y)
            axis, rim = turn * cmath.exp(1j * sonar.heading), cmath.exp(1j * min(beam, math.pi / 2))
            tall, low = self._surroundings.nearest(sonar, origin, axis, rim)
            source = None
            for each in self.pedestrians:
                found = disc_range((each.place - origin) / axis, each.radius, rim)
                if each.present and found < tall:
                    tall, source = found, each
            heard = self._heard(sonar, tall, low)
            is_theirs = heard == tall <= sonar.max_range
            readings.append((self._reading(sonar, heard), source if is_theirs else None))
        return readings

    def _heard(self, sonar: Sonar, tall: float, low: float) -> float:
        random = self._random
        heard = tall
        if KERB_SHADOW < low < tall and random.random() > LOST_FROM_KERB:
            heard = low
        if random.random() < LOST[0] + (LOST[1] - LOST[0]) * heard / sonar.max_range:
            heard = math.inf
        heard *= self._car.echo_stretch
        if random.random() < FALSE:
            heard = min(heard, random.uniform(sonar.min_range, sonar.max_range))
        return heard

    def _reading(self, sonar: Sonar, heard: float) -> float:
        if heard > min(sonar.max_range, LONGEST):
            return NO_ECHO
        return min(max(self._random.gauss(heard, NOISE), sonar.min_range, SHORTEST), LONGEST)
