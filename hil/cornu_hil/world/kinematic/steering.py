"""The steering: an actuator that is late and slow, a slack linkage, and tyres that twist."""

import math
from bisect import bisect
from collections import deque
from collections.abc import Sequence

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
        self._columns, self._angles = zip(*setup.linkage, strict=True)
        lock = ANGLE_HEADROOM * vehicle.max_steer
        locks = (side * lock * (1 + side * traits.lock_mismatch / 2) for side in (-1, 1))
        self._stops = [_interpolate(each, self._angles, self._columns) for each in locks]
        at_centre = vehicle.wheel_angle(0.01) / 0.01 * (1 + deviations.steering_ratio)
        self._stride = RATE_HEADROOM * vehicle.max_steer_rate * at_centre * STEP
        slowness = 1 + deviations.steering_delay
        self._closing = -math.expm1(-STEP / max(LAG * slowness, STEP / 10))  # of the error, a step
        steps = round(DEAD_TIME * slowness / STEP)
        column = _interpolate(setup.steer, self._angles, self._columns)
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
            self.twist = _clamp(twist, -MOST_TWIST, MOST_TWIST)

    def _assist(self, error: float, rolling: float) -> None:
        error = math.copysign(max(abs(error) - self._traits.steady_error, 0.0), error)
        briskness = STANDSTILL_SHARE + (1 - STANDSTILL_SHARE) * rolling
        turn = briskness * _clamp(error * self._closing, -self._stride, self._stride)
        least, most = self._stops
        if (reach := 1 - self._traits.stall * (1 - rolling)) < 1:
            least, most = reach * least / ANGLE_HEADROOM, reach * most / ANGLE_HEADROOM
        self._turn(_clamp(turn, min(least - self.column, 0.0), max(most - self.column, 0.0)))

    def _turn(self, angle: float) -> None:
        self.column = _clamp(self.column + angle, *self._stops)
        rack = self.column + _clamp(self._rack - self.column, -BACKLASH / 2, BACKLASH / 2)
        if rack != self._rack:
            self._rack, self.steer = rack, _interpolate(rack, self._columns, self._angles)


def _clamp(value: float, least: float, most: float) -> float:
    return least if value < least else most if value > most else value


def _interpolate(value: float, inputs: Sequence[float], outputs: Sequence[float]) -> float:
    high = bisect(inputs, value, 1, len(inputs) - 1)
    slope = (outputs[high] - outputs[high - 1]) / (inputs[high] - inputs[high - 1])
    return outputs[high - 1] + slope * (value - inputs[high - 1])
