"""From the steering request to the direction in which each front tyre rolls."""

import math
from collections import deque

from cornu.vehicle.steering_map import look_up
from cornu_hil.clock import STEP
from cornu_hil.world.deviations import GROUNDS
from cornu_hil.world.plant import PlantSetup, Requests

DEAD_TIME, LAG = 0.04, 0.1  # s
PLAY = math.radians(0.5)  # of the steering wheel, either way
END_STOP, TOP_RATE = 1.04, 1.25  # of what a plan may use
SCRUB = 0.3  # of the motor's speed that standing tyres take
SCRUB_ENDS = 0.1  # m/s
HAND_TORQUE, HAND_RATE = 1.0, 1.5  # Nm that turn a free wheel, and the rad/s at which they do
TREAD_SLIDES = math.radians(3)  # of twist


class Rack:
    def __init__(self, setup: PlantSetup) -> None:
        vehicle, deviations, self._traits = setup.vehicle, setup.deviations, setup.traits
        self._linkage = setup.linkage
        lopsided = self._traits.lock_mismatch / 2
        self._right_stop, self._left_stop = (
            look_up(self._linkage, END_STOP * vehicle.max_steer * share, 1)
            for share in (lopsided - 1, lopsided + 1)
        )
        ratio = (1 + deviations.steering_ratio) * vehicle.wheel_angle(0.01) / 0.01
        self._top_rate = TOP_RATE * vehicle.max_steer_rate * ratio
        lateness = max(1 + deviations.steering_delay, 0.01)
        self._gain = (1 - math.exp(-STEP / (LAG * lateness))) / STEP
        self._half_track = vehicle.track / 2 / vehicle.wheelbase
        self._bite = 1 - GROUNDS[deviations.ground].understeer

        self.column = look_up(self._linkage, setup.steer, 1)  # rad at the steering wheel
        self.steer = setup.steer  # rad at the rims, single-track
        self._pinion = self.column  # the column's angle, less the play
        self._tread = setup.steer  # rad at the ground, single-track
        self._targets = deque([self.column] * round(DEAD_TIME * lateness / STEP))

    def step(self, requests: Requests, speed: float) -> tuple[float, float]:
        """The left and the right tread's angle."""
        asked = requests.steering_angle
        self._targets.append(self.column if asked is None else asked)
        target, rate = self._targets.popleft(), 0.0
        if asked is not None:
            rate = self._motor_rate(target, max(1 - abs(speed) / SCRUB_ENDS, 0.0))
        elif abs(requests.driver_torque) > HAND_TORQUE:
            rate = math.copysign(HAND_RATE, requests.driver_torque)
        self.column = _within(self.column + rate * STEP, self._right_stop, self._left_stop)
        self._pinion = _within(self._pinion, self.column - PLAY, self.column + PLAY)
        self.steer = look_up(self._linkage, self._pinion, 0)

        length = self._traits.twist_length
        untwisted = 1 - math.exp(-abs(speed) * STEP / length) if length else 1.0
        tread = self._tread + untwisted * (self.steer - self._tread)
        self._tread = _within(tread, self.steer - TREAD_SLIDES, self.steer + TREAD_SLIDES)
        return self._tread_angle(1), self._tread_angle(-1)

    def _motor_rate(self, target: float, scrubbing: float) -> float:
        deadband = self._traits.steady_error
        error = _within(self.column, target - deadband, target + deadband) - self.column
        rate = _within(self._gain * error, -self._top_rate, self._top_rate)
        rate *= 1 - SCRUB * scrubbing
        if stall := self._traits.stall * scrubbing:
            stop = self._left_stop if rate > 0 else self._right_stop
            to_stall = ((1 - stall) * stop / END_STOP - self.column) / STEP
            rate = _within(to_stall, min(rate, 0.0), max(rate, 0.0))
        return rate

    def _tread_angle(self, side: int) -> float:
        """Between parallel to the other wheel, and square to the centre of the turn."""
        tangent = self._bite * math.tan(self._tread)
        parallel = math.atan(tangent)
        square = math.atan2(tangent, 1 - side * self._half_track * tangent)
        return parallel + self._traits.ackermann * (square - parallel)


def _within(value: float, least: float, most: float) -> float:
    return least if value < least else most if value > most else value
