"""Engine, gearbox and brakes, worked by a driver's feet or by the ECU's requests."""

import math
from collections import deque
from random import Random

from cornu_hil.clock import STEP
from cornu_hil.world.plant import PlantSetup, Requests

LAG = 0.25  # s at most, of the speed and of the brake's pressure; the rest of a delay is dead time
MOST_ACCELERATION = 2.0  # m/s^2 that the drive aims for
MOST_TRACTION = 4.2  # m/s^2 that it has: enough for a 5 cm step from rest, and not for a 10 cm one
LOAD_LAG = 0.3  # s in which its speed control makes up for a load
ROLLING_DRAG = 0.1  # m/s^2
PARK_BRAKING = 3.0  # m/s^2
MOST_ROLLBACK = 0.015 / 2.58  # wheelbases, on half of all starts
ROLLBACK_SECONDS = 0.25
DIRECTIONS = {"drive": 1, "reverse": -1}


class Drivetrain:
    def __init__(self, setup: PlantSetup) -> None:
        vehicle, traits = setup.vehicle, setup.traits
        slowness = 1 + setup.deviations.drive_delay
        self._lag = max(min(vehicle.drive_delay, LAG) * slowness, STEP)
        dead_time = traits.dead_time
        if dead_time is None:
            dead_time = max(vehicle.drive_delay - LAG, 0.0) * slowness
        steps = round(dead_time / STEP) + 1
        self._under_way = deque([Requests()] * steps, steps)
        self._creep = vehicle.creep_speed if traits.creep_speed is None else traits.creep_speed
        self._braking, self._traits = vehicle.braking, traits
        self._most_rollback = MOST_ROLLBACK * vehicle.wheelbase
        self._random = Random(f"{setup.seed} drivetrain")

        self.gear = "park"
        self.speed = 0.0  # negative in reverse
        self._selected = "park"
        self._shifting = 0.0
        self._pressure = 1.0
        self._held = True
        self._released_for = 0.0  # s
        self._rollback = 0.0  # m, on this start
        self._load = 0.0  # m/s^2 forwards, that the drive adds against the ground's pull
        self._push = 0.0  # m/s^2 from the accelerator

    def step(self, requests: Requests, pull: float) -> None:
        """`pull` is the acceleration that the ground alone would give."""
        self._shift(requests.gear)
        self._under_way.append(requests)
        pedals = requests if requests.by_driver else self._under_way[0]
        direction = DIRECTIONS.get(self.gear, 0)
        if pedals.accelerator is not None:
            self._work_pedals(direction, pedals.accelerator, pedals.brake, pull)
        elif pedals.brake or not direction:
            self._held = True
            self._pressure += (pedals.brake - self._pressure) * STEP / self._lag
            self._load -= self._load * STEP / self._lag
            self._roll(pull + self._load, 0.0 if pedals.brake else ROLLING_DRAG)
        else:
            target = pedals.speed if pedals.by_driver else max(pedals.speed, self._creep)
            self._hold_speed(direction, target, pull)

    def _shift(self, gear: str) -> None:
        if gear != self._selected:
            self._selected, self._shifting, self.gear = gear, self._traits.shift_time, "neutral"
        elif self._shifting > 0:
            self._shifting -= STEP
        else:
            self.gear = gear

    def _roll(self, push: float, drag: float) -> None:
        """Friction slows the car and holds it, but never turns it round."""
        friction = max(self._braking * self._pressure, PARK_BRAKING * (self.gear == "park")) + drag
        speed = self.speed + push * STEP
        self.speed = math.copysign(max(abs(speed) - friction * STEP, 0.0), speed)

    def _hold_speed(self, direction: int, target: float, pull: float) -> None:
        if self._held:
            self._held, self._pressure = False, 0.0
            self._released_for = math.inf if self.speed else 0.0
            rolls = not self.speed and self._random.random() < 0.5
            self._rollback = self._random.uniform(0, self._most_rollback) if rolls else 0.0
        self._released_for += STEP
        self._load -= (pull + self._load) * STEP / LOAD_LAG
        if self._released_for <= self._traits.take_up:
            self._roll(pull, ROLLING_DRAG)
        elif self._rollback and self._released_for <= ROLLBACK_SECONDS:  # the drive's slack
            peak = math.pi / 2 * self._rollback / ROLLBACK_SECONDS
            phase = math.pi * self._released_for / ROLLBACK_SECONDS
            self.speed = -direction * peak * math.sin(phase)
        else:
            wanted = direction * min(
                (target - direction * self.speed) / self._lag, MOST_ACCELERATION
            )
            traction = max(-MOST_TRACTION, min(wanted + self._load, MOST_TRACTION))
            self.speed += STEP * (traction + pull)

    def _work_pedals(self, direction: int, accelerator: float, brake: float, pull: float) -> None:
        """Nothing holds the speed. An idling engine pushes until the car creeps."""
        idling = max(self._creep - direction * self.speed, 0.0) / (2 * self._lag)
        wanted = direction * min(accelerator * MOST_TRACTION + idling, MOST_TRACTION)
        self._push += (wanted - self._push) * STEP / self._lag
        self._pressure += (brake - self._pressure) * STEP / self._lag
        self._roll(pull + self._push, ROLLING_DRAG)
