"""What the ECU says of itself, rebuilt from bus frames alone.

Positions are in the ECU's frame: that of the car as it stood when the scene arrived.
"""

from collections import deque
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from cornu.bus.coding import BusCodec
from cornu.frame import Frame
from cornu.geometry.path import Path, Segment
from cornu.geometry.pose import Point, Pose

Signals = Mapping[str, Any]

MOST_ECHOES = 4000  # the longest search maps fewer
WARNINGS = {"NoBrakeInput": "no brake pedal input", "NoUltrasonics": "no ultrasonics heard"}


class Status(NamedTuple):
    state: str
    reason: str
    mode: str
    has_scene: bool
    plan_number: int  # zero means none
    scene_checksum: int
    pause: str = "none"  # what has paused the manoeuvre
    warnings: tuple[str, ...] = ()


class Prompt(NamedTuple):
    action: str
    gear: str
    speed_limit: float
    distance_to_stop: float  # negative beyond the mark
    watch: str = "none"  # the side that swings out over ground that no sensor covers


class Uncertainty(NamedTuple):
    """Bounds on the pose's error that hold 95% of the time."""

    position: float
    along: float
    across: float
    heading: float
    end_in_doubt: bool  # parked, but not known to be within the tolerance


class Progress(NamedTuple):
    distance: float  # along the plan
    move: int  # counted from 1
    error_across: float
    error_heading: float
    speed: float


class Steering(NamedTuple):
    """Angles of the road wheels."""

    planned: float
    commanded: float
    measured: float


class Body(NamedTuple):
    length: float
    width: float
    wheelbase: float
    rear_overhang: float


class Identity(NamedTuple):
    version: str
    config_checksum: int


class Slot(NamedTuple):
    """A gap in the row. `mouth` is the middle of its opening, and points out of it."""

    mouth: Pose
    length: float  # from one neighbour to the other
    depth: float
    finding: str
    found_at: int  # µs

    @property
    def corners(self) -> list[Point]:
        half = self.length / 2
        local = (0.0, half), (-self.depth, half), (-self.depth, -half), (0.0, -half)
        return [self.mouth.to_world(corner) for corner in local]


class Telemetry:
    """Feed it every frame. Each attribute is the ECU's latest word, or None before the first.

    It may join at any time: the ECU repeats its plan and its map.
    """

    def __init__(self, codec: BusCodec) -> None:
        self._codec = codec
        self.status: Status | None = None
        self.prompt: Prompt | None = None
        self.pose: Pose | None = None
        self.progress: Progress | None = None
        self.steering: Steering | None = None
        self.body: Body | None = None
        self.identity: Identity | None = None
        self.uncertainty: Uncertainty | None = None
        self.goal: Pose | None = None
        self.edges: dict[int, tuple[Point, Point]] = {}
        self.obstacles: dict[int, tuple[Point, Point]] = {}  # the ends of each remembered arc
        self.echoes: deque[tuple[int, Point]] = deque(maxlen=MOST_ECHOES)  # with their times
        self.slots: dict[int, Slot] = {}  # by number
        self.plans: dict[int, Path] = {}  # those heard in full, by number
        self.heard: dict[str, int] = {}  # the time of each message's latest frame, in microseconds
        self._slot_place: Signals = {}
        self._drafts: dict[int, _PlanDraft] = {}
        self._readers: dict[str, Callable[[Signals], None]] = {
            "EcuStatus": self._read_status,
            "DriverPrompt": self._read_prompt,
            "EcuPose": self._read_pose,
            "EcuUncertainty": self._read_uncertainty,
            "EcuProgress": self._read_progress,
            "EcuSteering": self._read_steering,
            "EcuBody": self._read_body,
            "EcuIdentity": self._read_identity,
            "MapGoal": self._read_goal,
            "MapEdge": self._read_edge,
            "MapObstacle": self._read_obstacle,
            "MapEcho": self._read_echo,
            "SlotPlace": self._read_slot_place,
            "SlotSize": self._read_slot_size,
            "PlanStart": lambda signals: self._read_plan_part("start", signals),
            "PlanSegment": lambda signals: self._read_plan_part("segment", signals),
            "PlanCurvature": lambda signals: self._read_plan_part("curvature", signals),
        }

    @property
    def state(self) -> str | None:
        return self.status.state if self.status else None

    @property
    def reason(self) -> str | None:
        return self.status.reason if self.status else None

    @property
    def plan(self) -> Path | None:
        """The plan in force, once all of it has been heard."""
        return self.plans.get(self.status.plan_number) if self.status else None

    def feed(self, frame: Frame) -> str | None:
        """Take one frame. Returns its message's name if it is an intact one of Cornu's own."""
        decoded = self._codec.decode_own(frame)
        if decoded is None:
            return None
        name, signals = decoded
        self.heard[name] = frame.micros
        if reader := self._readers.get(name):
            reader(signals)
        return name

    def _read_status(self, signals: Signals) -> None:
        status = Status(
            str(signals["State"]),
            str(signals["Reason"]),
            str(signals["Mode"]),
            bool(signals["HasScene"]),
            int(signals["PlanNumber"]),
            int(signals["SceneChecksum"]),
            str(signals["Pause"]),
            tuple(words for flag, words in WARNINGS.items() if signals[flag]),
        )
        if self.status and self.status.has_scene and not status.has_scene:
            self.goal, self.edges = None, {}
        if status.state == "searching" and self.state != "searching":
            self.echoes.clear()
            self.slots.clear()
        self.status = status

    def _read_prompt(self, signals: Signals) -> None:
        action, gear = str(signals["Action"]), str(signals["Gear"])
        limit, distance = signals["SpeedLimit"], signals["DistanceToStop"]
        self.prompt = Prompt(action, gear, limit, distance, str(signals["Watch"]))

    def _read_pose(self, signals: Signals) -> None:
        self.pose = _pose(signals)

    def _read_uncertainty(self, signals: Signals) -> None:
        position, along, across = signals["Position"], signals["Along"], signals["Across"]
        in_doubt = bool(signals["EndInDoubt"])
        self.uncertainty = Uncertainty(position, along, across, signals["Heading"], in_doubt)

    def _read_progress(self, signals: Signals) -> None:
        errors = signals["ErrorAcross"], signals["ErrorHeading"]
        move = int(signals["Move"])
        self.progress = Progress(signals["Distance"], move, *errors, signals["Speed"])

    def _read_steering(self, signals: Signals) -> None:
        self.steering = Steering(signals["Planned"], signals["Commanded"], signals["Measured"])

    def _read_body(self, signals: Signals) -> None:
        self.body = Body(
            *(signals[key] for key in ("Length", "Width", "Wheelbase", "RearOverhang"))
        )

    def _read_identity(self, signals: Signals) -> None:
        version = ".".join(str(int(signals[key])) for key in ("Major", "Minor", "Patch"))
        self.identity = Identity(version, int(signals["ConfigChecksum"]))

    def _read_goal(self, signals: Signals) -> None:
        self.goal = _pose(signals)
        count = signals["EdgeCount"]
        self.edges = {index: edge for index, edge in self.edges.items() if index < count}

    def _read_edge(self, signals: Signals) -> None:
        ends = (signals["X0"], signals["Y0"]), (signals["X1"], signals["Y1"])
        self.edges[int(signals["Index"])] = ends

    def _read_obstacle(self, signals: Signals) -> None:
        ends = (signals["X0"], signals["Y0"]), (signals["X1"], signals["Y1"])
        arcs = self.obstacles | {int(signals["Index"]): ends}
        self.obstacles = {index: arc for index, arc in arcs.items() if index < signals["Count"]}

    def _read_echo(self, signals: Signals) -> None:
        self.echoes.append((self.heard["MapEcho"], (signals["X"], signals["Y"])))

    def _read_slot_place(self, signals: Signals) -> None:
        self._slot_place = signals

    def _read_slot_size(self, signals: Signals) -> None:
        number = int(signals["Number"])
        if self._slot_place.get("Number") == number:
            since = self.slots[number].found_at if number in self.slots else self.heard["SlotSize"]
            size = signals["Length"], signals["Depth"]
            self.slots[number] = Slot(
                _pose(self._slot_place), *size, str(signals["Finding"]), since
            )

    def _read_plan_part(self, kind: str, signals: Signals) -> None:
        number, key = int(signals["PlanNumber"]), (kind, int(signals.get("Index", 0)))
        draft = self._drafts.setdefault(number, {})
        if key in draft:
            if draft[key] == signals:
                return
            draft.clear()  # the number now means another plan: it wrapped, or the ECU restarted
            self.plans.pop(number, None)
        draft[key] = signals
        if path := _assemble(draft):
            self.plans[number] = path


_PlanDraft = dict[tuple[str, int], Signals]


def _pose(signals: Signals) -> Pose:
    return Pose(signals["X"], signals["Y"], signals["Heading"])


def _assemble(draft: _PlanDraft) -> Path | None:
    """The path, or None while a part is missing."""
    try:
        count = int(draft["segment", 0]["Count"])
        parts = [(draft["segment", index], draft["curvature", index]) for index in range(count)]
        start = _pose(draft["start", 0])
    except KeyError:
        return None
    return Path(start, tuple(_segment(*part) for part in parts if part[0]["Length"]))


def _segment(extent: Signals, bend: Signals) -> Segment:
    length = abs(extent["Length"])
    return Segment(
        direction=1 if extent["Length"] > 0 else -1,
        length=length,
        curvature=bend["First"],
        sharpness=(bend["Last"] - bend["First"]) / length,
        speed_limit=extent["SpeedLimit"],
    )
