"""Engine, gearbox and brakes, worked by a driver's feet or by the ECU's requests."""

import math
from random import Random

from cornu_hil.clock import STEP
from cornu_hil.world.deviations import Deviations
from cornu_hil.world.plant import Requests

LAG = 0.25  # s, of the speed and of the brake's pressure
SHIFT_SECONDS = 0.5
MOST_ACCELERATION = 2.0  # m/s^2
BRAKING = 3.0  # m/s^2 at full pressure
ROLLING_DRAG = 0.1  # m/s^2 out of gear
MOST_ROLLBACK = 0.015  # m, on half of all starts
ROLLBACK_SECONDS = 0.25
DIRECTIONS = {"drive": 1, "reverse": -1}


class Drivetrain:
    def __init__(self, deviations: Deviations, random: Random) -> None:
        self._lag = LAG * (1 + deviations.drive_delay)
        self._random = random
        self.gear = "park"
        self.speed = 0.0  # negative in reverse
        self._selected = "park"
        self._shifting = 0.0
        self._pressure = 1.0
        self._rollback = 0.0
        self._rolled_for = math.inf

    def step(self, requests: Requests) -> None:
        self._shift(requests.gear)
        direction = DIRECTIONS.get(self.gear, 0)
        if requests.brake:
            self._pressure += (1 - self._pressure) * STEP / self._lag
            self._rolled_for = math.inf
            self._slow(max(BRAKING * self._pressure, abs(self.speed) / self._lag))
        elif not direction:
            self._slow(BRAKING if self.gear == "park" else ROLLING_DRAG)
        else:
            if self._pressure and not self.speed and self._random.random() < 0.5:
                self._rollback, self._rolled_for = self._random.uniform(0, MOST_ROLLBACK), 0.0
            self._pressure = 0.0
            self._drive(direction, requests.speed)

    def _shift(self, gear: str) -> None:
        if gear != self._selected:
            self._selected, self._shifting, self.gear = gear, SHIFT_SECONDS, "neutral"
        elif self._shifting > 0:
            self._shifting -= STEP
        else:
            self.gear = gear

    def _slow(self, deceleration: float) -> None:
        self.speed = math.copysign(max(abs(self.speed) - deceleration * STEP, 0.0), self.speed)

    def _drive(self, direction: int, target: float) -> None:
        if self._rolled_for < ROLLBACK_SECONDS:  # the brake is off before the drive has taken up
            self._rolled_for += STEP
            peak = math.pi / 2 * self._rollback / ROLLBACK_SECONDS
            self.speed = -direction * peak * math.sin(math.pi * self._rolled_for / ROLLBACK_SECONDS)
        else:
            acceleration = (target - direction * self.speed) / self._lag
            self.speed += direction * STEP * min(acceleration, MOST_ACCELERATION)
