"""Changes to the car that an engineer might make. Each is large enough to cure a poor part."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from cornu.vehicle import Sonar, Vehicle
from cornu.vehicle.model import MAX_SONARS

GOOD_LOCK = 0.64  # rad
MOST_LOCK = 1.0  # rad
GOOD_COUNTS = 96  # in a turn of a wheel
GOOD_STEER_RATE = 0.43  # rad/s
GOOD_DRIVE_DELAY = 0.25  # s

Keys = dict[str, Any]


class Change(NamedTuple):
    """`keys` gives the vehicle file's new values, or none if the car has nothing to improve."""

    title: str
    cause: str  # of the failures that it cures
    remedy: str
    keys: Callable[[Vehicle], Keys]


def _more_lock(car: Vehicle) -> Keys:
    lock = min(max(1.1 * car.max_steer, GOOD_LOCK), MOST_LOCK)
    return {"max_steer": lock} if lock > car.max_steer else {}


def _finer_pulse(car: Vehicle) -> Keys:
    good = math.pi * car.tyre.length / GOOD_COUNTS
    return {"metres_per_pulse": round(max(min(car.metres_per_pulse / 2, good), 1e-5), 5)}


def _slower_creep(car: Vehicle) -> Keys:
    return {"creep_speed": car.creep_speed / 3} if car.creep_speed else {}


def _quicker_epas(car: Vehicle) -> Keys:
    rate = min(max(1.5 * car.max_steer_rate, GOOD_STEER_RATE), 12.0)
    return {"max_steer_rate": rate, "steering_delay": car.steering_delay / 2}


def _quicker_drive(car: Vehicle) -> Keys:
    return {"drive_delay": GOOD_DRIVE_DELAY} if car.drive_delay > GOOD_DRIVE_DELAY else {}


def _more_sensors(car: Vehicle) -> Keys:
    if not 0 < len(car.sonars) <= MAX_SONARS - 2:
        return {}
    best: Sonar = max(car.sonars, key=lambda sonar: sonar.max_range)
    places = (
        {"x": car.wheelbase / 2, "y": side * car.width / 2, "heading": side * math.pi / 2}
        for side in (1, -1)
    )
    return {"sonars": (*car.sonars, *(best.model_copy(update=place) for place in places))}


CHANGES = {
    "lock": Change(
        "More steering lock",
        "too little steering lock",
        f"max_steer a tenth more, and at least {GOOD_LOCK} rad",
        _more_lock,
    ),
    "pulse": Change(
        "A finer wheel pulse",
        "a coarse wheel pulse counter",
        f"metres_per_pulse halved, and at least {GOOD_COUNTS} counts a turn",
        _finer_pulse,
    ),
    "creep": Change("A slower creep", "a fast creep", "a third of creep_speed", _slower_creep),
    "epas": Change(
        "A quicker EPAS",
        "a slow EPAS",
        f"max_steer_rate half as much again, and at least {GOOD_STEER_RATE} rad/s;"
        " steering_delay halved",
        _quicker_epas,
    ),
    "drive": Change(
        "A quicker drive and brake",
        "a slow drive and brake",
        f"drive_delay {GOOD_DRIVE_DELAY} s",
        _quicker_drive,
    ),
    "sensor": Change(
        "Another ultrasonic sensor",
        "too few ultrasonic sensors",
        "one more in the middle of each side",
        _more_sensors,
    ),
}
