"""The steering: an actuator that is late and slow, and a linkage that is slack."""

import math
from collections import deque

from cornu.vehicle import Vehicle
from cornu_hil.clock import STEP
from cornu_hil.world.deviations import Deviations

DEAD_TIME = 0.04  # s
LAG = 0.1  # s
BACKLASH = math.radians(1)  # at the steering wheel
ANGLE_HEADROOM = 1.04
RATE_HEADROOM = 1.25
STANDSTILL_SHARE = 0.7  # of its speed that the actuator has at rest
ROLLING_SPEED = 0.1  # m/s from which the tyres no longer hold it back
FREE_TORQUE = 1.0  # Nm from which the driver turns a wheel that is not held
DRIVER_RATE = 1.5  # rad/s at the steering wheel


class Steering:
    def __init__(self, vehicle: Vehicle, deviations: Deviations) -> None:
        self.ratio = vehicle.steering_ratio * (1 + deviations.steering_ratio)
        self._stop = ANGLE_HEADROOM * vehicle.max_steer * self.ratio
        self._stride = RATE_HEADROOM * vehicle.max_steer_rate * self.ratio * STEP
        slowness = 1 + deviations.steering_delay
        self._lag = LAG * slowness
        steps = round(DEAD_TIME * slowness / STEP)
        self._queue = deque([0.0] * (steps + 1), maxlen=steps + 1)

        self.steer = 0.0  # rad at the road wheels
        self.column = 0.0  # rad at the steering wheel, where the sensor is

    def step(self, target: float | None, driver_torque: float, speed: float) -> None:
        self._queue.append(self.column if target is None else target)
        if target is not None:
            rolling = min(abs(speed) / ROLLING_SPEED, 1.0)
            briskness = STANDSTILL_SHARE + (1 - STANDSTILL_SHARE) * rolling
            turn = (self._queue[0] - self.column) * -math.expm1(-STEP / self._lag)
            self._turn(briskness * max(-self._stride, min(turn, self._stride)))
        elif abs(driver_torque) > FREE_TORQUE:
            self._turn(math.copysign(DRIVER_RATE * STEP, driver_torque))

    def _turn(self, angle: float) -> None:
        self.column = max(-self._stop, min(self.column + angle, self._stop))
        slack = self.steer * self.ratio - self.column
        self.steer = (self.column + max(-BACKLASH / 2, min(slack, BACKLASH / 2))) / self.ratio
