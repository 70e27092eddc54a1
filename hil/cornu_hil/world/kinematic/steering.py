"""The steering: an actuator that is late and slow, a slack linkage, and tyres that twist."""

import math
from collections import deque

import numpy as np

from cornu_hil.clock import STEP
from cornu_hil.world.plant import PlantSetup

DEAD_TIME = 0.04  # s
LAG = 0.1  # s
BACKLASH = math.radians(1)  # at the steering wheel
ANGLE_HEADROOM = 1.04
RATE_HEADROOM = 1.25
STANDSTILL_SHARE = 0.7  # of its speed that the actuator has at rest
ROLLING_SPEED = 0.1  # m/s from which the tyres no longer hold it back
FREE_TORQUE = 1.0  # Nm from which the driver turns a wheel that is not held
DRIVER_RATE = 1.5  # rad/s at the steering wheel
MOST_TWIST = math.radians(3)


class Steering:
    def __init__(self, setup: PlantSetup) -> None:
        vehicle, deviations = setup.vehicle, setup.deviations
        self._traits = traits = setup.traits
        self._columns, self._angles = np.transpose(setup.linkage)
        lock = ANGLE_HEADROOM * vehicle.max_steer
        self._stops = [
            float(
                np.interp(
                    side * lock * (1 + side * traits.lock_mismatch / 2), self._angles, self._columns
                )
            )
            for side in (-1, 1)
        ]
        at_centre = vehicle.wheel_angle(0.01) / 0.01 * (1 + deviations.steering_ratio)
        self._stride = RATE_HEADROOM * vehicle.max_steer_rate * at_centre * STEP
        slowness = 1 + deviations.steering_delay
        self._lag = max(LAG * slowness, STEP / 10)
        steps = round(DEAD_TIME * slowness / STEP)
        column = float(np.interp(setup.steer, self._angles, self._columns))
        self._queue = deque([column] * (steps + 1), maxlen=steps + 1)

        self.column = column  # rad at the steering wheel, where the sensor is
        self.steer = setup.steer  # rad at the road wheels' rims
        self.twist = 0.0  # rad by which their treads lag behind
        self._rack = column  # as the column's angle, beyond the backlash

    def step(self, target: float | None, driver_torque: float, speed: float) -> None:
        before = self.steer
        self._queue.append(self.column if target is None else target)
        if target is not None:
            self._assist(self._queue[0] - self.column, min(abs(speed) / ROLLING_SPEED, 1.0))
        elif abs(driver_torque) > FREE_TORQUE:
            self._turn(math.copysign(DRIVER_RATE * STEP, driver_torque))
        if length := self._traits.twist_length:
            twist = self.twist * math.exp(-abs(speed) * STEP / length) + self.steer - before
            self.twist = max(-MOST_TWIST, min(twist, MOST_TWIST))

    def _assist(self, error: float, rolling: float) -> None:
        error = math.copysign(max(abs(error) - self._traits.steady_error, 0.0), error)
        briskness = STANDSTILL_SHARE + (1 - STANDSTILL_SHARE) * rolling
        turn = briskness * max(
            -self._stride, min(error * -math.expm1(-STEP / self._lag), self._stride)
        )
        reach = 1 - self._traits.stall * (1 - rolling)
        least, most = (reach * stop / ANGLE_HEADROOM if reach < 1 else stop for stop in self._stops)
        self._turn(max(min(least - self.column, 0.0), min(turn, max(most - self.column, 0.0))))

    def _turn(self, angle: float) -> None:
        self.column = max(self._stops[0], min(self.column + angle, self._stops[1]))
        rack = self.column + max(-BACKLASH / 2, min(self._rack - self.column, BACKLASH / 2))
        if rack != self._rack:
            self._rack, self.steer = rack, float(np.interp(rack, self._columns, self._angles))
