"""A driver who steers and drives past the row, while the ECU only listens."""

import math
from random import Random

from cornu.bus.telemetry import Telemetry
from cornu.scenario import Search
from cornu_hil.clock import STEP
from cornu_hil.world.car import Car
from cornu_hil.world.drive_interface import Pedals
from cornu_hil.world.driver import REACTION

DECELERATION = 2.0  # m/s^2
WEAVE = 0.1  # m either way
WEAVE_LENGTHS = 30.0, 60.0  # m
LOOKAHEAD = 1.2  # s
LEAST_LOOKAHEAD = 4.0  # m
HAND_TORQUE = 1.2  # Nm
HAND_SLACK = 0.002  # rad at the road wheels
CRAWL = 0.3  # m/s, below which the driver brakes to a stop


class Cruising:
    """Weaves along the line that the car set out on, at the search's speed. Once told to stop, the
    driver brakes for the mark, or as soon after it as comfort allows, and lets go of the car."""

    def __init__(self, search: Search, seed: int) -> None:
        random = Random(f"{seed} cruising")
        self._speed = search.speed
        self._reaction = random.uniform(*REACTION)
        self._wave, self._phase = (
            math.tau / random.uniform(*WEAVE_LENGTHS),
            random.uniform(0, math.tau),
        )
        self._told = 0.0  # s for which the display has said stop
        self._wanted = 0.0  # m/s
        self.heeds = True  # else the driver does not want the slot, and goes on

    def act(self, car: Car, display: Telemetry) -> Pedals | None:
        """None while the car is not this driver's to drive."""
        prompt = display.prompt
        is_searching = display.state == "searching"
        if not prompt or not (is_searching or (self._wanted and car.speed)):
            if self._wanted:
                car.driver_torque = self._wanted = 0.0
            return None
        self._told = self._told + STEP if prompt.action != "none" and self.heeds else 0.0
        if self._told < self._reaction:
            self._wanted = self._speed
        else:
            to_mark = math.sqrt(2 * DECELERATION * max(prompt.distance_to_stop, 0.0) * is_searching)
            slowest = min(self._wanted, car.speed + 1) - DECELERATION * STEP
            self._wanted = max(min(self._wanted, to_mark), slowest, CRAWL / 2)
        stops = self._wanted < min(CRAWL, self._speed)
        car.driver_torque = 0.0 if stops else self._hand(car)
        return Pedals("drive", 0.0 if stops else self._wanted, brake=stops)

    def _hand(self, car: Car) -> float:
        """Pure pursuit."""
        reach = max(LOOKAHEAD * car.speed, LEAST_LOOKAHEAD)
        x = car.pose.x + reach
        _, aside = car.pose.to_local((x, WEAVE * math.sin(self._wave * x + self._phase)))
        error = math.atan(2 * aside * car.vehicle.wheelbase / reach**2) - car.state.steer
        return math.copysign(HAND_TORQUE, error) if abs(error) > HAND_SLACK else 0.0
