"""The scenario's people, as they stand and walk around the car."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from cornu.geometry.pose import Point
from cornu.scenario import Person
from cornu_hil.clock import STEP
from cornu_hil.world.car import Car

HALTING_GAP = 0.1  # m short of a standing car


class Echo(NamedTuple):
    time: float
    sensor: int


class Pedestrian:
    """They walk straight on, through other obstacles too, and take no notice of a moving car.
    Before one that stands they halt, and from then on they do not walk into it."""

    def __init__(self, person: Person) -> None:
        self.person = person
        self.radius = person.size / 2
        self.place = complex(person.x, person.y)
        self.present = False
        self.track: list[tuple[float, float, float]] = []  # time, x and y, in each step
        self.echoes: list[Echo] = []  # the pings that they answered
        self._stride = complex(*person.velocity) * STEP
        self._steps_left = (person.walks_for or math.inf) / STEP
        self._has_noticed = False
        self._has_come = False

    def step(self, car: Car, seconds: float) -> None:
        if not self.person.at <= seconds < (self.person.until or math.inf):
            self.present = False
            return
        if not self._has_come:  # nobody appears where the car is
            self._has_come = self.present = self._gap(car, self.place) > HALTING_GAP
        elif self._stride and self._steps_left > 0:
            gap = self._gap(car, self.place + self._stride)
            nears = gap < min(HALTING_GAP, self._gap(car, self.place))
            self._has_noticed = self._has_noticed or (nears and not car.speed)
            if not (nears and self._has_noticed):
                self.place += self._stride
                self._steps_left -= 1
        if self.present:
            self.track.append((seconds, self.place.real, self.place.imag))

    def _gap(self, car: Car, place: complex) -> float:
        vehicle = car.vehicle
        x, y = car.pose.to_local((place.real, place.imag))
        along = max(-vehicle.rear_overhang - x, x - vehicle.length + vehicle.rear_overhang, 0.0)
        return math.hypot(along, max(abs(y) - vehicle.width / 2, 0.0)) - self.radius


def disc_range(centre: complex, radius: float, rim: complex) -> float:
    """How near a disc comes to the origin within a cone about +x; infinite if it is outside."""
    beside = complex(centre.real, abs(centre.imag)) / rim  # in the frame of the nearer rim
    if beside.imag <= 0:
        return max(abs(centre) - radius, 0.0)
    if beside.imag > radius or beside.real < 0:
        return math.inf
    return max(beside.real - math.sqrt(radius**2 - beside.imag**2), 0.0)


def disc_outline(centre: Sequence[float], radius: float, corners: int = 16) -> list[Point]:
    angles = (math.tau * corner / corners for corner in range(corners))
    return [(centre[0] + radius * math.cos(a), centre[1] + radius * math.sin(a)) for a in angles]
