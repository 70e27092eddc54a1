"""Someone who steps into the car's way, only just beyond its stopping distance."""

import math
from random import Random
from typing import NamedTuple

import shapely

from cornu.bus.telemetry import Prompt
from cornu.geometry.body import body_corners
from cornu.geometry.pose import Pose
from cornu.scenario import Obstacle, Scenario
from cornu.scenario.clearance import obstacle_shapes
from cornu.scenario.traits import Traits
from cornu_hil.world.car import Car

RADIUS = 0.2  # m
CORNERS = 8
ECU_SECONDS = 0.6  # to hear two pings, or three if one is lost, and for a slow brake to bite
BRAKE_SECONDS = 0.25  # of those. A drive with a dead time needs that too...
PINGS = 4  # ...and slower sensors longer for so many pings, counting the wait for the first
DRIVER_SECONDS = 0.6  # more, in assisted mode
WALKING = 1.0  # m/s; from a greater speed, braking takes longer than those seconds allow for
LEEWAY = 0.3  # m beyond the stopping distance
MOVING = 0.1  # m/s


class Visit(NamedTuple):
    """The outline is in the frame of the car at its start."""

    obstacle: Obstacle
    since: float
    until: float = math.inf


class Intruder:
    """While `wanted`, it steps in as soon as the car moves and there is room on its way."""

    def __init__(self, scenario: Scenario, assisted: bool, seed: int) -> None:
        self._obstacles = scenario.local().obstacles
        self._shapes = obstacle_shapes(self._obstacles)
        traits = scenario.traits
        dead_time = max(scenario.vehicle.drive_delay - BRAKE_SECONDS, traits.dead_time or 0.0)
        hearing = PINGS * (traits.sonar_cycle - Traits().sonar_cycle)
        self._reaction = ECU_SECONDS + hearing + (DRIVER_SECONDS if assisted else dead_time)
        self._aside = Random(f"{seed} intruder").uniform(-1, 1)  # half widths, to the left
        self._present = False
        self.wanted = False
        self.visits: list[Visit] = []

    @property
    def surroundings(self) -> tuple[Obstacle, ...]:
        return (*self._obstacles, self.visits[-1].obstacle) if self._present else self._obstacles

    def step(self, car: Car, prompt: Prompt, seconds: float) -> bool:
        """The prompt tells of the next stop, and the speed the car is making for. True if
        the surroundings changed."""
        if self._present == self.wanted:
            return False
        if self._present:
            self.visits[-1] = self.visits[-1]._replace(until=seconds)
        elif obstacle := self._find_place(car, prompt):
            self.visits.append(Visit(obstacle, seconds))
        else:
            return False
        self._present = self.wanted
        return True

    def _find_place(self, car: Car, prompt: Prompt) -> Obstacle | None:
        vehicle = car.vehicle
        speed = max(abs(car.speed), prompt.speed_limit)
        beyond_a_walk = max(speed - WALKING, 0.0) * speed / (2 * vehicle.braking)
        distance = speed * self._reaction + beyond_a_walk + LEEWAY
        if abs(car.speed) < MOVING or distance > prompt.distance_to_stop:
            return None
        travel = math.copysign(distance, car.speed)
        turn = travel * math.tan(car.state.steer) / vehicle.wheelbase
        there = car.pose.compose(
            Pose(travel * math.cos(turn / 2), travel * math.sin(turn / 2), turn)
        )
        bumper = vehicle.length * (travel > 0) - vehicle.rear_overhang
        x, y = there.to_world(
            (bumper + math.copysign(RADIUS, travel), self._aside * vehicle.width / 2)
        )
        shape = shapely.Point(x, y).buffer(RADIUS, quad_segs=CORNERS // 4)
        body = shapely.Polygon(body_corners(vehicle, *car.pose)[0])
        if shapely.intersects(shape, [body, *self._shapes]).any():
            return None
        return Obstacle(tuple(shape.exterior.coords[:-1]), surface="rough")
