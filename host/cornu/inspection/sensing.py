"""Play a recording through the core's own input checks and odometry, and nothing else of it."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cornu._core import ffi, lib
from cornu.bus.binding.model import STATES
from cornu.bus.binding.resolve import bind
from cornu.config import compile_config
from cornu.ecu import CLOCK_MASK, STEP_MICROS, STEP_SECONDS
from cornu.frame import MICROS_PER_SECOND, Frame
from cornu.vehicle import Vehicle
from cornu.vehicle.signal_tables import INPUT_ROLES

ROLES = INPUT_ROLES
FAILURES = {
    "bad_checksum": lib.CORNU_HEALTH_BAD_CHECKSUM,
    "bad_counter": lib.CORNU_HEALTH_BAD_COUNTER,
    "bad_length": lib.CORNU_HEALTH_BAD_LENGTH,
    "invalid": lib.CORNU_HEALTH_INVALID,
    "implausible": lib.CORNU_HEALTH_IMPLAUSIBLE,
}
BATCH_FRAMES = 4096
MAX_IDLE_MICROS = 3_000_000  # of a hole, only so much is stepped through: by then all is at rest
SHORTEST_STEP = 0.001  # s
MAX_TRAIL_POINTS = 4000

_FIELDS = {
    "value": np.float32,
    "pulses": np.uint32,
    "updates": np.uint32,
    "dropped": (np.uint32, lib.CORNU_HEALTH_COUNT),
}
_READING = np.dtype(
    {
        "names": list(_FIELDS),
        "formats": list(_FIELDS.values()),
        "offsets": [ffi.offsetof("cornu_reading", name) for name in _FIELDS],
        "itemsize": ffi.sizeof("cornu_reading"),
    }
)


class Samples(NamedTuple):
    """One role over a stretch of the recording. Times are seconds from its first frame."""

    heard: NDArray[np.float64]  # when a frame came, good or bad
    seconds: NDArray[np.float64]  # when a good one came
    values: NDArray[np.float64]  # in SI units; a state's number; the total of pulses


class TrailPoint(NamedTuple):
    seconds: float
    x: float
    y: float
    speed: float
    steer: float


class Sensing:
    def __init__(self, vehicle: Vehicle) -> None:
        self.vehicle = vehicle
        self.messages = bind(vehicle).inputs
        self._places = {message.place for message in self.messages}
        bound = {role for message in self.messages for role in message.roles}
        self.roles = [role for role in ROLES if role in bound]
        blob = compile_config(vehicle)
        self._config, self._inputs = ffi.new("cornu_config *"), ffi.new("cornu_inputs *")
        self.odometry = ffi.new("cornu_odometry *")
        lib.cornu_config_load(self._config, blob, len(blob))
        lib.cornu_inputs_init(self._inputs, self._config)
        lib.cornu_odometry_init(self.odometry, self._config)
        self._readings = ffi.buffer(self._inputs.readings)
        self._origin = self._due = 0
        self.seconds = 0.0  # played so far
        self.trail: list[TrailPoint] = []
        self._trail_micros = STEP_MICROS * 5
        self._trail_due = 0

    def failures(self, role: str) -> dict[str, int]:
        dropped = self._inputs.readings[ROLES.index(role)].dropped
        return {name: dropped[cause] for name, cause in FAILURES.items()}

    def play(self, frames: Iterable[Frame]) -> Iterator[dict[str, Samples]]:
        """What the core reads of each role, a batch of frames at a time."""
        stream, started = iter(frames), False
        while batch := list(islice(stream, BATCH_FRAMES)):
            if not started:
                self._origin, started = batch[0].micros, True
                self._due = self._origin
            yield self._receive(batch)
        self._finish()

    def _receive(self, batch: list[Frame]) -> dict[str, Samples]:
        inputs, config, readings, places = self._inputs, self._config, self._readings, self._places
        receive, frame = lib.cornu_inputs_receive, ffi.new("cornu_frame *")
        times, snapshots = [], [readings[:]]
        for micros, identifier, data, extended, bus in batch:
            if (identifier, extended, bus) in places:
                if micros > self._due:
                    self._step_until(micros)
                frame[0] = identifier, extended, bus, len(data), data
                receive(inputs, config, frame, micros & CLOCK_MASK)
                times.append(micros - self._origin)
                snapshots.append(readings[:])
        self.seconds = (batch[-1].micros - self._origin) / MICROS_PER_SECOND
        history = np.frombuffer(b"".join(snapshots), _READING).reshape(-1, len(ROLES))
        seconds = np.array(times, float) / MICROS_PER_SECOND
        return {role: _samples(role, seconds, history[:, ROLES.index(role)]) for role in self.roles}

    def _step_until(self, micros: int) -> None:
        for due in range(self._due, min(micros, self._due + MAX_IDLE_MICROS), STEP_MICROS):
            self._step(due, STEP_SECONDS)
        self._due = micros + (self._due - micros) % STEP_MICROS

    def _finish(self) -> None:
        """A short last step, so that a moving car is not carried past the recording's end."""
        end = self._origin + round(self.seconds * MICROS_PER_SECOND)
        self._step_until(end)
        seconds = (end - self._due + STEP_MICROS) / MICROS_PER_SECOND
        self._step(end, max(seconds, SHORTEST_STEP))

    def _step(self, micros: int, seconds: float) -> None:
        now = micros & CLOCK_MASK
        lib.cornu_inputs_age(self._inputs, self._config, now)
        lib.cornu_odometry_update(self.odometry, self._config, self._inputs, now, seconds)
        if micros - self._origin >= self._trail_due:
            self._leave_trail(micros - self._origin)

    def _leave_trail(self, micros: int) -> None:
        """A long recording's trail is thinned out, so that memory stays flat."""
        odometry, pose = self.odometry, self.odometry.pose
        seconds = micros / MICROS_PER_SECOND
        self.trail.append(TrailPoint(seconds, pose.x, pose.y, odometry.speed, odometry.steer))
        if len(self.trail) > MAX_TRAIL_POINTS:
            del self.trail[1::2]
            self._trail_micros *= 2
        self._trail_due = micros + self._trail_micros


def _samples(role: str, seconds: NDArray[np.float64], history: NDArray[Any]) -> Samples:
    good = np.diff(history["updates"]) > 0
    heard = good
    if (history["dropped"][0] != history["dropped"][-1]).any():
        heard = good | (np.diff(history["dropped"].sum(axis=1)) > 0)
    values = history["pulses" if role.startswith("pulses") else "value"][1:]
    return Samples(seconds[heard], seconds[good], values[good].astype(float))


def state_name(role: str, number: float) -> str:
    first = -1 if role == "direction" else 0
    return STATES[role][int(number) - first]
