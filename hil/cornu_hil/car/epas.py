"""The power steering: its handshake, and an actuator that is late, slow and slack."""

import math
from collections import deque

from cornu.vehicle import Vehicle
from cornu_hil.car.deviations import Deviations
from cornu_hil.clock import STEP

DEAD_TIME = 0.04  # s
LAG = 0.1  # s
BACKLASH = math.radians(1)  # at the steering wheel
ANGLE_HEADROOM = 1.04
RATE_HEADROOM = 1.25
STANDSTILL_SHARE = 0.7  # of its speed that the actuator has at rest
ROLLING_SPEED = 0.1  # m/s from which the tyres no longer hold it back
HANDSHAKE_SECONDS = 0.05  # for each step of it
REQUEST_TIMEOUT = 0.1  # s of silence after which it lets go
FREE_TORQUE = 1.0  # Nm from which the driver turns a wheel that is not held
DRIVER_RATE = 1.5  # rad/s at the steering wheel


class Epas:
    def __init__(self, vehicle: Vehicle, deviations: Deviations) -> None:
        self.ratio = vehicle.steering_ratio * (1 + deviations.steering_ratio)
        self._zero = vehicle.steering_zero + deviations.steering_zero
        self._stop = ANGLE_HEADROOM * vehicle.max_steer * self.ratio
        self._stride = RATE_HEADROOM * vehicle.max_steer_rate * self.ratio * STEP
        slowness = 1 + deviations.steering_delay
        self._lag = LAG * slowness
        steps = round(DEAD_TIME * slowness / STEP)
        self._queue = deque([0.0] * (steps + 1), maxlen=steps + 1)

        self.state = "off"
        self.steer = 0.0  # rad at the road wheels
        self.driver_torque = 0.0
        self.stuck = False
        self.broken = False
        self._column = 0.0  # rad at the steering wheel
        self._mode = "idle"
        self._target = 0.0
        self._silence = 0.0
        self._waited = 0.0

    @property
    def sensed_angle(self) -> float:
        """The sensor is on the column, so it does not see the backlash."""
        return self._column + self._zero

    def request_mode(self, mode: str) -> None:
        self._mode = mode

    def request_angle(self, angle: float) -> None:
        self._target = angle - self._zero
        self._silence = 0.0

    def step(self, speed: float) -> None:
        self._shake_hands()
        active = self.state == "active"
        self._queue.append(self._target if active else self._column)
        if self.stuck:
            return
        if active:
            rolling = min(abs(speed) / ROLLING_SPEED, 1.0)
            briskness = STANDSTILL_SHARE + (1 - STANDSTILL_SHARE) * rolling
            turn = (self._queue[0] - self._column) * -math.expm1(-STEP / self._lag)
            self._turn(briskness * max(-self._stride, min(turn, self._stride)))
        elif abs(self.driver_torque) > FREE_TORQUE:
            self._turn(math.copysign(DRIVER_RATE * STEP, self.driver_torque))

    def _turn(self, angle: float) -> None:
        self._column = max(-self._stop, min(self._column + angle, self._stop))
        slack = self.steer * self.ratio - self._column
        self.steer = (self._column + max(-BACKLASH / 2, min(slack, BACKLASH / 2))) / self.ratio

    def _shake_hands(self) -> None:
        """Off becomes ready on `arm`, and ready becomes active on `active`."""
        self._silence += STEP
        if self.broken:
            self.state = "fault"
        elif self._mode == "idle" or self._silence > REQUEST_TIMEOUT or self.state == "fault":
            self.state, self._waited = "off", 0.0
        elif (self.state, self._mode) in (("off", "arm"), ("ready", "active")):
            self._waited += STEP
            if self._waited >= HANDSHAKE_SECONDS:
                self.state, self._waited = "ready" if self.state == "off" else "active", 0.0
