"""What an ECU did, gathered from its frames for the checks and the report."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from cornu.bus.coding import BusCodec
from cornu.bus.telemetry import Telemetry
from cornu.frame import Frame
from cornu.geometry.path import Path
from cornu.geometry.pose import Point
from cornu.vehicle import Vehicle

AT_REST = ("passive", "parked", "aborted")  # the states outside a manoeuvre
MEMORY_SECONDS = 0.3  # between the copies that are kept of the obstacle memory
ROUND = "EcuPose", "EcuProgress", "EcuSteering"  # sent in one step, and logged in any order
ROUND_SECONDS = 0.02  # half of their period


class Command(NamedTuple):
    time: float
    steer: float  # rad at the road wheels
    mode: str  # idle, arm or active
    state: str | None  # None until the ECU has said

    @property
    def active(self) -> bool:
        """The sender means the EPAS to follow it."""
        return self.mode == "active"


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
    course: int | None  # its index in the trace


@dataclass
class Course:
    """A plan, while it is in force. A restart of the ECU makes a plan's number no sure name."""

    since: float
    tracker: str | None  # None if the driver chose before the first frame
    is_joined_late: bool  # it was in force when the first status was heard
    path: Path | None = None  # until all of it has been heard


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
        self.courses: list[Course] = []
        self.hears = False  # it is sent ultrasonic ranges
        self.warnings: dict[str, float] = {}  # with the time at which each was first given
        self.watches: list[tuple[float, str]] = []  # each change of the side to watch
        self.obstacles: list[tuple[float, list[tuple[Point, Point]]]] = []  # the memory, in time
        self._tracker: str | None = None
        self._plan_number = 0
        self._round: dict[str, float] = {}
        self._codec = codec
        self._command_id = codec.own_id("DriverCommand")
        bound = {each.id for each in codec.car_messages if "sonar_1" in each.roles}
        self._sonar_ids = bound or {codec.own_id("SonarRanges")}
        has_mode = any("steer_mode" in message.roles for message in codec.request_messages)
        self._steer_mode = "idle" if has_mode else "active"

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
        return len({(s.course, s.move) for s in self.samples if s.state == "driving"})

    def without(self, spans: Sequence[tuple[float, float]]) -> Self:
        """A copy that lacks the commands and samples between these pairs of times."""

        def is_kept(record: Command | Sample) -> bool:
            return not any(since <= record.time < until for since, until in spans)

        rest = copy(self)
        rest.commands = list(filter(is_kept, self.commands))
        rest.samples = list(filter(is_kept, self.samples))
        return rest

    def feed(self, frame: Frame) -> Mapping[str, Any] | None:
        """Returns the frame's requests to the car, by role, if it has any."""
        name = self.telemetry.feed(frame)
        if name == "EcuStatus":
            self._note_state(frame.seconds)
        elif name == "DriverPrompt":
            self._note_watch(frame.seconds)
        elif name == "MapObstacle":
            self._note_obstacles(frame.seconds)
        elif name in ROUND:
            self._note_round(name, frame.seconds)
        elif name is None and (requests := self._codec.decode(frame)) is not None:
            self._note_command(frame.seconds, requests)
            return requests
        return None

    def overhear(self, frame: Frame) -> None:
        """Take note of a frame that was sent to the ECU: only that tells the driver's choices."""
        if frame.id == self._command_id and (request := start_request(self._codec, frame)):
            self._tracker = request["Tracker"]
        elif frame.id in self._sonar_ids:
            self.hears = True

    def _note_state(self, time: float) -> None:
        status = self.telemetry.status
        assert status
        if status.plan_number not in (0, self._plan_number):
            saw_request = self.changes and self.changes[0].state in AT_REST
            tracker = self._tracker or ("time-scaling" if saw_request else None)
            self.courses.append(Course(time, tracker, is_joined_late=not self.changes))
        self._plan_number = status.plan_number
        if status.plan_number:
            self.courses[-1].path = self.telemetry.plan
        if not self.changes or status[:2] != self.changes[-1][1:]:
            self.changes.append(Change(time, status.state, status.reason))
        for warning in status.warnings:
            self.warnings.setdefault(warning, time)

    def _note_watch(self, time: float) -> None:
        prompt = self.telemetry.prompt
        if prompt and prompt.watch != (self.watches[-1][1] if self.watches else "none"):
            self.watches.append((time, prompt.watch))

    def _note_obstacles(self, time: float) -> None:
        arcs = list(self.telemetry.obstacles.values())
        since, before = self.obstacles[-1] if self.obstacles else (-MEMORY_SECONDS, [])
        if arcs != before and (not arcs or time >= since + MEMORY_SECONDS):
            self.obstacles.append((time, arcs))

    def _note_round(self, name: str, time: float) -> None:
        self._round[name] = time
        if len(self._round) == len(ROUND) and time - min(self._round.values()) < ROUND_SECONDS:
            self._note_progress(min(self._round.values()))
            self._round.clear()

    def _note_progress(self, time: float) -> None:
        heard = self.telemetry
        if not (heard.status and heard.progress and heard.steering and heard.pose):
            return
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
                len(self.courses) - 1 if heard.status.plan_number else None,
            )
        )

    def _note_command(self, time: float, requests: Mapping[str, Any]) -> None:
        self._steer_mode = requests.get("steer_mode", self._steer_mode)
        angle = requests.get("steer_request")
        if isinstance(angle, int | float):
            steer = self.vehicle.road_angle(angle - self.vehicle.steering_zero)
            self.commands.append(Command(time, steer, self._steer_mode, self.telemetry.state))
