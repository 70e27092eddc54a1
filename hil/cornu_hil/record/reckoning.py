"""Where a recorded car went, by the bench's own dead reckoning from its sensors.

It sees the whole recording at once, so it smooths without lag. It shares no code with the ECU.
"""

from array import array
from collections import defaultdict
from itertools import pairwise

import numpy as np
from scipy.ndimage import uniform_filter1d

from cornu.bus.coding import BusCodec
from cornu.frame import Frame
from cornu.geometry.path import Floats
from cornu.vehicle import Vehicle
from cornu_hil.clock import STEP
from cornu_hil.record.truth import Truth
from cornu_hil.world.plant import PLACES

SMOOTHING = 21  # steps: enough for a few pulses at a creep
ROLLING = 0.03  # m/s; a slower car is taken to stand
TOP_SPEED = 120.0  # m/s; a counter that runs faster has been set
SETTLING = 15  # steps at each end of a rest that are left out of the gyro's zero
GYRO_DISSENT = 0.035  # rad in one stretch, from which steering and wheels may outvote the gyro
BIAS_JUMP = 0.002  # rad/s between two rests: more than a gyro wanders
ONSETS = 60  # that are tried for such a jump
STEER_RANGE = 1.4  # rad: beyond any lock, and short of the tangent's pole
_SIGNS = {"drive": 1.0, "forward": 1.0, "reverse": -1.0}
_ROLES = ("pulses_", "speed_f", "speed_rl", "speed_rr", "steering_angle", "yaw_rate")


class Sensors:
    """Feed it the car's frames. It keeps the readings that tell how the car moved.

    Checksums and counters are for the ECU to mind: a logger keeps only frames that arrived whole.
    """

    def __init__(self, vehicle: Vehicle, codec: BusCodec) -> None:
        self.vehicle = vehicle
        self._codec = codec
        self._readings: dict[str, array[float]] = defaultdict(lambda: array("d"))
        bindings = [(each, binding) for each in codec.car_messages for binding in each.bindings]
        self._wraps = {binding.role: binding.wrap for _, binding in bindings}
        self._places = {
            message.place
            for message, binding in bindings
            if binding.role.startswith((*_ROLES, "gear", "direction"))
        }

    def feed(self, frame: Frame) -> None:
        if (frame.id, frame.extended, frame.bus) not in self._places:
            return
        for role, value in (self._codec.decode(frame) or {}).items():
            number = _SIGNS.get(value) if isinstance(value, str) else value
            if isinstance(number, int | float):
                self._readings[role].extend((frame.seconds, number))

    def at(self, role: str, time: Floats) -> Floats | None:
        """None if the role was never heard."""
        return np.interp(time, *self._series(role)) if role in self._readings else None

    def steer(self, time: Floats) -> Floats:
        """The road wheels' angle, as the vehicle file makes it of the steering wheel's."""
        angles = self.at("steering_angle", time)
        if angles is None:
            return np.zeros_like(time)
        angles -= self.vehicle.steering_zero
        table = np.linspace(angles.min(), angles.max(), 500)
        steers = np.interp(angles, table, [*map(self.vehicle.road_angle, table)])
        return np.clip(steers, -STEER_RANGE, STEER_RANGE)

    def direction(self, time: Floats) -> Floats:
        """The wheels' own word, or else the last gear that drives."""
        for role in ("direction", "gear"):
            if role in self._readings:
                times, signs = self._series(role)
                return signs[np.maximum(np.searchsorted(times, time, "right") - 1, 0)]
        return np.ones_like(time)

    def rolled(self, time: Floats) -> dict[str, Floats]:
        """Metres in each step, unsigned, by wheel. Speeds go blind at a creep, so counts lead."""
        counted = [place for place in (*PLACES, "axle") if f"pulses_{place}" in self._readings]
        if counted:
            return {place: self._counted(f"pulses_{place}", time) for place in counted}
        speeds = {place: self.at(f"speed_{place}", time) for place in PLACES}
        return {place: abs(speed) * STEP for place, speed in speeds.items() if speed is not None}

    def _counted(self, role: str, time: Floats) -> Floats:
        times, counts = self._series(role)
        metres = np.diff(counts, prepend=counts[0]) % self._wraps[role]
        metres *= self.vehicle.metres_per_pulse
        metres[metres > TOP_SPEED * (np.diff(times, prepend=times[0]) + STEP)] = 0.0
        total = np.interp(time, times, np.cumsum(metres))
        return uniform_filter1d(np.diff(total, prepend=total[0]), SMOOTHING)

    def _series(self, role: str) -> tuple[Floats, Floats]:
        times, values = np.array(self._readings[role]).reshape(-1, 2).T
        return times, values


def reckon(sensors: Sensors, seconds: float) -> Truth:
    """The nearest to the truth that a recording gives, in the frame of the car at its start."""
    vehicle = sensors.vehicle
    time: Floats = STEP * np.arange(round(seconds / STEP) + 1, dtype=np.float64)
    steer = sensors.steer(time)
    curvature = np.tan(steer) / vehicle.wheelbase
    rolled, direction = sensors.rolled(time), sensors.direction(time)

    # The median leaves out one wheel that is small, spins or stands still.
    shares = [metres / _path_ratio(place, curvature, vehicle) for place, metres in rolled.items()]
    travel = direction * np.median(shares or [0 * time], axis=0)
    moving = abs(travel) > ROLLING * STEP

    by_wheels = None
    if "rl" in rolled and "rr" in rolled:
        by_wheels = direction * (rolled["rr"] - rolled["rl"]) / vehicle.track
    by_gyro = _zeroed(sensors.at("yaw_rate", time), moving, travel * curvature)
    heading = np.cumsum(_voted(travel * curvature, by_gyro, by_wheels, moving))
    middle = heading - np.diff(heading, prepend=0.0) / 2
    position = np.cumsum(travel * np.exp(1j * middle))
    return Truth(time, position.real, position.imag, heading, steer, travel / STEP)


def stretches(holds: np.ndarray) -> list[slice]:
    """Each unbroken run of rows for which something holds."""
    edges = np.flatnonzero(np.diff(holds, prepend=False, append=False))
    return [slice(*pair) for pair in edges.reshape(-1, 2).tolist()]


def _path_ratio(place: str, curvature: Floats, vehicle: Vehicle) -> Floats:
    """How far a wheel rolls for each metre of the rear axle's middle."""
    aside = {"l": -0.5, "r": 0.5}.get(place[1], 0.0) * vehicle.track
    ahead = vehicle.wheelbase * (place[0] == "f")
    return np.maximum(np.hypot(1 + aside * curvature, ahead * curvature), 0.1)


def _zeroed(rate: Floats | None, moving: np.ndarray, by_steering: Floats) -> Floats | None:
    """The turn in each step, less the bias that the rests before and after show."""
    rests = [slice(each.start + SETTLING, each.stop - SETTLING) for each in stretches(~moving)]
    rests = [each for each in rests if each.stop - each.start >= SETTLING]
    if rate is None or not rests:
        return None
    knots = [(row, rate[each].mean()) for each in rests for row in (each.start, each.stop)]
    bias = np.interp(np.arange(len(rate)), *np.transpose(knots))
    for (first, before), (last, after) in pairwise(knots):
        if abs(after - before) > BIAS_JUMP:
            rows = slice(first, last)
            bias[rows] = _jumping(before, after, rate[rows] - by_steering[rows] / STEP)
    return (rate - bias) * STEP


def _jumping(before: float, after: float, excess: Floats) -> Floats:
    """A bias that jumps at the moment which best explains the gyro's excess over the steering."""
    rows = np.arange(len(excess))
    biases = [np.where(rows < onset, before, after) for onset in np.linspace(0, len(rows), ONSETS)]
    return min(biases, key=lambda bias: float(np.square(np.cumsum(excess - bias)).sum()))


def _voted(
    by_steering: Floats, by_gyro: Floats | None, by_wheels: Floats | None, moving: np.ndarray
) -> Floats:
    """The gyro's turns, except where the other two agree against it."""
    if by_gyro is None or by_wheels is None:
        return by_steering if by_gyro is None else by_gyro
    turns = by_gyro.copy()
    for rows in stretches(moving):
        steering, gyro, wheels = (each[rows].sum() for each in (by_steering, by_gyro, by_wheels))
        dissent = min(abs(gyro - steering), abs(gyro - wheels))
        if dissent > max(GYRO_DISSENT, abs(steering - wheels)):
            turns[rows] = by_steering[rows]
    return turns
