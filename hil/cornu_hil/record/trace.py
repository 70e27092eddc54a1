"""What an ECU did, gathered from its frames for the checks and the report."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from cornu.bus.coding import BusCodec
from cornu.bus.telemetry import Telemetry
from cornu.frame import Frame
from cornu.geometry.path import Path
from cornu.vehicle import Vehicle

AT_REST = ("passive", "parked", "aborted")  # the states outside a manoeuvre


class Command(NamedTuple):
    time: float
    steer: float  # rad at the road wheels
    active: bool  # the ECU means the EPAS to follow it
    state: str


class Sample(NamedTuple):
    """The ECU's word on its progress. Angles are those of the road wheels."""

    time: float
    state: str
    plan_number: int
    move: int
    distance: float  # along that plan
    travelled: float  # since the first frame, in either direction
    speed: float
    error_across: float
    error_heading: float
    planned: float
    commanded: float
    measured: float
    x: float
    y: float
    heading: float


class Change(NamedTuple):
    time: float
    state: str
    reason: str


def start_request(codec: BusCodec, frame: Frame) -> Mapping[str, Any] | None:
    """The signals of a frame in which the driver presses start."""
    name, signals = codec.decode_own(frame) or (None, {})
    return signals if name == "DriverCommand" and signals["Button"] == "start" else None


class Trace:
    """Feed it the frames that one ECU sent."""

    def __init__(self, vehicle: Vehicle, codec: BusCodec) -> None:
        self.vehicle = vehicle
        self.telemetry = Telemetry(codec)
        self.commands: list[Command] = []
        self.samples: list[Sample] = []
        self.changes: list[Change] = []
        self.trackers: dict[int, str] = {}  # by plan number
        self._tracker = "time-scaling"
        self._codec = codec
        self._command_id = codec.own_id("DriverCommand")
        self._steer_mode = "idle"

    @property
    def plans(self) -> dict[int, Path]:
        """By number, in the ECU's frame."""
        return self.telemetry.plans

    @property
    def state(self) -> str:
        return self.changes[-1].state if self.changes else "passive"

    @property
    def reason(self) -> str:
        return self.changes[-1].reason if self.changes else "none"

    @property
    def moves(self) -> int:
        """How many were driven, over all plans."""
        return len({(s.plan_number, s.move) for s in self.samples if s.state == "driving"})

    def feed(self, frame: Frame) -> Mapping[str, Any] | None:
        """Returns the frame's requests to the car, by role, if it has any."""
        name = self.telemetry.feed(frame)
        if name == "EcuStatus":
            self._note_state(frame.seconds)
        elif name == "EcuSteering":  # the last of its step
            self._note_progress(frame.seconds)
        elif name is None and (requests := self._codec.decode(frame)):
            self._note_command(frame.seconds, requests)
            return requests
        return None

    def overhear(self, frame: Frame) -> None:
        """Take note of a frame that was sent to the ECU: only that tells the driver's choices."""
        if frame.id == self._command_id and (request := start_request(self._codec, frame)):
            self._tracker = request["Tracker"]

    def _note_state(self, time: float) -> None:
        status = self.telemetry.status
        if status and (not self.changes or status[:2] != self.changes[-1][1:]):
            self.changes.append(Change(time, status.state, status.reason))

    def _note_progress(self, time: float) -> None:
        heard = self.telemetry
        if not (heard.status and heard.progress and heard.steering and heard.pose):
            return
        self.trackers.setdefault(heard.status.plan_number, self._tracker)
        progress, travelled = heard.progress, 0.0
        if self.samples:
            last = self.samples[-1]
            travelled = last.travelled + abs(progress.speed) * (time - last.time)
        self.samples.append(
            Sample(
                time,
                heard.status.state,
                heard.status.plan_number,
                progress.move,
                progress.distance,
                travelled,
                progress.speed,
                progress.error_across,
                progress.error_heading,
                *heard.steering,
                *heard.pose,
            )
        )

    def _note_command(self, time: float, requests: Mapping[str, Any]) -> None:
        self._steer_mode = requests.get("steer_mode", self._steer_mode)
        angle = requests.get("steer_request")
        if isinstance(angle, int | float):
            steer = self.vehicle.road_angle(angle - self.vehicle.steering_zero)
            self.commands.append(Command(time, steer, self._steer_mode == "active", self.state))
