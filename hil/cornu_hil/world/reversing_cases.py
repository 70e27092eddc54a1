"""Scenarios after Euro NCAP's reversing tests with pedestrians. They are not that protocol: the
car reverses at its own parking speed, and the people are discs."""

from collections.abc import Iterator
from dataclasses import replace

from cornu.geometry.pose import Pose
from cornu.scenario import Person, Scenario
from cornu.vehicle import Vehicle

SIZES = {"adult": 0.5, "child": 0.3}  # m
OVERLAPS = 25, 50, 75  # per cent of the car's width, from its left
WALKING_SPEED = 5 / 3.6  # m/s
RUN_UP = 4.0  # m that the car reverses before it would touch
WALK_UP = 4.0  # m
SETTING_OFF = 2.1  # s from the bench's start until a car at full speed would have left


def reversing_cases(vehicle: Vehicle | None = None) -> Iterator[Scenario]:
    """Someone stands behind the car, or crosses so as to meet the middle of its bumper."""
    vehicle = vehicle or Vehicle()
    road = Scenario("", vehicle, Pose(), Pose(-2 * RUN_UP, 0.0, 0.0))
    meeting = SETTING_OFF + RUN_UP / vehicle.max_speed
    for who, size in SIZES.items():
        x = -vehicle.rear_overhang - RUN_UP - size / 2
        for overlap in OVERLAPS:
            person = Person(x=x, y=vehicle.width * (0.5 - overlap / 100), size=size)
            yield replace(road, name=f"{who} standing at {overlap}%", people=(person,))
        for side, sign in (("left", 1), ("right", -1)):
            at, velocity = meeting - WALK_UP / WALKING_SPEED, (0.0, -sign * WALKING_SPEED)
            person = Person(x=x, y=sign * WALK_UP, size=size, at=at, velocity=velocity)
            yield replace(road, name=f"{who} crossing from the {side}", people=(person,))
