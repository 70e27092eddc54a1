"""The car's ultrasonic sensors. Each hears the nearest surface anywhere in its cone."""

import cmath
import math
from collections.abc import Iterable, Sequence
from random import Random

import numpy as np
from numpy.typing import NDArray

from cornu.bus.coding import BusCodec
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.geometry.path import Floats
from cornu.geometry.pose import Pose
from cornu.scenario import Obstacle
from cornu.vehicle import Sonar
from cornu_hil.clock import JITTER_MICROS
from cornu_hil.world.car import Car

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
CULLING_STRIDE = 1.0  # m that the car may move before the edges within reach are picked again
TINY = 1e-30  # m: for an edge without length, or one that runs along a cone's side

Points = NDArray[np.complex128]
_BOTH_SIDES = np.array([1j, -1j]).reshape(2, 1, 1)


def cone_ranges(starts: Points, ends: Points, half_angles: Floats) -> Floats:
    """How near each edge comes to the origin within a cone about +x; infinite if it is outside."""
    along = ends - starts
    normals = np.exp(_BOTH_SIDES * (math.pi / 2 - half_angles))
    inside, gain = (starts * normals).real, (along * normals).real
    gain += TINY
    crossing, enters = -inside / gain, gain > 0
    first = crossing.max(axis=0, initial=0, where=enters)
    last = crossing.min(axis=0, initial=1, where=~enters)
    foot = -(starts / (along + TINY)).real
    nearest = starts + along * np.minimum(np.maximum(foot, first), last)
    return np.where(first <= last, abs(nearest), np.inf)


class Surroundings:
    """The edges of the obstacles, of which only those within reach of the car are tried."""

    def __init__(self, obstacles: Iterable[Obstacle], reach: float) -> None:
        edges = [
            (complex(*start), complex(*end), obstacle.low)
            for obstacle in obstacles
            for start, end in zip(
                obstacle.points, obstacle.points[1:] + obstacle.points[:1], strict=True
            )
        ]
        self._all = np.array(edges, dtype=complex).reshape(-1, 3).T
        self._reach = reach + CULLING_STRIDE
        self._picked_at = complex(math.inf)
        self._starts, self._ends, self._low = self._all

    def nearest(self, car: Pose, sonars: Sequence[Sonar], beams: Floats) -> tuple[Floats, Floats]:
        """For each sensor, the range to the nearest tall and the nearest low obstacle."""
        place = complex(car.x, car.y)
        if abs(place - self._picked_at) > CULLING_STRIDE:
            self._pick(place)
        turn = cmath.exp(1j * car.heading)
        origins = np.array([[place + turn * complex(each.x, each.y)] for each in sonars])
        axes = np.array([[cmath.exp(-1j * (car.heading + each.heading))] for each in sonars])
        starts, ends = (self._starts - origins) * axes, (self._ends - origins) * axes
        ranges = cone_ranges(starts, ends, beams[:, None])
        return (
            ranges.min(axis=1, initial=np.inf, where=~self._low),
            ranges.min(axis=1, initial=np.inf, where=self._low),
        )

    def _pick(self, place: complex) -> None:
        starts, ends, _ = self._all
        along = ends - starts
        foot = ((place - starts) * along.conj()).real / (abs(along) ** 2 + 1e-12)
        near = abs(starts + along * foot.clip(0, 1) - place) < self._reach
        self._starts, self._ends, low = self._all[:, near]
        self._low = low.real > 0
        self._picked_at = place


class Ultrasonics:
    """The sensors and their control unit, which reports one group of four every 20 ms."""

    def __init__(self, car: Car, obstacles: Iterable[Obstacle], codec: BusCodec, seed: int) -> None:
        self._car = car
        self._codec = codec
        self._random = Random(f"{seed} ultrasonics")
        sonars, size = car.vehicle.sonars, len(SIGNALS)
        groups = max(math.ceil(len(sonars) / size), LEAST_GROUPS)
        self._groups = [sonars[size * group : size * (group + 1)] for group in range(groups)]
        self._reach = max((math.hypot(s.x, s.y) + s.max_range for s in sonars), default=0.0)
        self._sent = 0
        self._first = self._due = self._random.randrange(1, PERIOD_MICROS)
        self.silent = False
        self.blind = False  # the first sensor is covered, and knows it
        self.surround(obstacles)

    def surround(self, obstacles: Iterable[Obstacle]) -> None:
        """Replace what there is to hear. It is given in the frame of the car at its start."""
        self._surroundings = Surroundings(obstacles, self._reach)

    def frames(self, micros: int) -> list[Frame]:
        """What was sent during the step that ends now."""
        if self._due > micros:
            return []
        sent, group = self._due, self._sent % len(self._groups)
        self._sent += 1
        self._due = self._first + self._sent * PERIOD_MICROS + self._random.randrange(JITTER_MICROS)
        if self.silent and self._sent > 1:  # a unit that never spoke is a car without one
            return []
        car, age = self._car, (micros - sent) / MICROS_PER_SECOND
        pose = car.pose.compose(Pose(-car.speed * age, 0.0, -car.yaw_rate * age))
        readings = self.ping(pose, self._groups[group])
        if self.blind and readings and group == 0:
            readings[0] = BLIND
        signals = {"Group": group, **dict(zip(SIGNALS, readings, strict=False))}
        return [self._codec.encode_own("SonarRanges", signals, sent)]

    def ping(self, pose: Pose, sonars: Sequence[Sonar]) -> list[float]:
        """What each of these sensors reads with the car at `pose`."""
        if not sonars:
            return []
        beams = np.array([s.half_angle * self._random.gauss(1, BEAM_SCATTER) for s in sonars])
        tall, low = self._surroundings.nearest(pose, sonars, beams.clip(max=math.pi / 2))
        return list(map(self._reading, sonars, tall.tolist(), low.tolist()))

    def _reading(self, sonar: Sonar, tall: float, low: float) -> float:
        random = self._random
        heard = tall
        if KERB_SHADOW < low < tall and random.random() > LOST_FROM_KERB:
            heard = low
        if random.random() < LOST[0] + (LOST[1] - LOST[0]) * heard / sonar.max_range:
            heard = math.inf
        if random.random() < FALSE:
            heard = min(heard, random.uniform(sonar.min_range, sonar.max_range))
        if heard > min(sonar.max_range, LONGEST):
            return NO_ECHO
        return min(max(random.gauss(heard, NOISE), sonar.min_range, SHORTEST), LONGEST)
