"""The frames that a host sends to the ECU: the scene, the driver's buttons, and a heartbeat."""

import math
import zlib
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from cornu.bus.coding import BusCodec
from cornu.errors import InputError
from cornu.frame import Frame
from cornu.scenario import Scenario, Search
from cornu.scenario.outlines import Chain, outlines
from cornu.scenario.scene import TOP_SEARCH_SPEED

MAX_SCENE_EDGES = 512  # what the ECU has room for
_PRESS_NUMBERS = 16
_HEIGHT_STEP = 0.0001  # m


def scene_frames(codec: BusCodec, scenario: Scenario, micros: int) -> list[Frame]:
    """The upload of a scenario's scene, in the frame of the car at its start.

    A search sends no obstacles. Every frame is stamped `micros`; on a real bus the sender
    spreads them out.
    """
    chains = [] if scenario.search else list(outlines(scenario))
    if (edges := sum(len(chain.edges) for chain in chains)) > MAX_SCENE_EDGES:
        raise InputError(
            f"{scenario.name}: the obstacles have {edges} edges and the ECU holds"
            f" {MAX_SCENE_EDGES}; simplify them, or leave out those far from the slot"
        )
    along, across, heading = scenario.tolerance
    opening = {
        "PointCount": sum(len(chain.points) for chain in chains),
        "Margin": scenario.margin,
        "StandstillSteering": int(scenario.standstill_steering),
        "ForwardOnly": int(scenario.forward_only),
    }
    messages: list[tuple[str, dict[str, Any]]] = [
        ("SceneBegin", opening),
        _task(scenario),
        ("SceneTolerance", {"Along": along, "Across": across, "Heading": heading}),
        *_obstacles(chains, scenario.tyre_margin),
    ]
    frames = [codec.encode_own(name, signals, micros) for name, signals in messages]
    return [*frames, codec.encode_own("SceneEnd", {"Checksum": _checksum(frames)}, micros)]


def scene_acknowledgement(upload: Sequence[Frame]) -> int:
    """The SceneChecksum that EcuStatus shows once the ECU has accepted this upload."""
    return _checksum(upload[:-1]) & 0xFFFF


def _task(scenario: Scenario) -> tuple[str, dict[str, Any]]:
    if scenario.goal:
        x, y, heading = scenario.start.relative(scenario.goal)
        return "SceneGoal", {"X": x, "Y": y, "Heading": heading}
    search = scenario.search or Search()
    slot = {"SlotSide": search.side, "SlotKind": search.kind}
    how = {"Leave": int(search.leave), "DriverSteers": int(search.driver_steers)}
    return "SceneSearch", slot | how | {"Speed": min(search.speed, TOP_SEARCH_SPEED)}


def _checksum(frames: Sequence[Frame]) -> int:
    return zlib.crc32(b"".join(frame.data for frame in frames))


def _obstacles(chains: list[Chain], tyre_margin: float) -> Iterator[tuple[str, dict[str, Any]]]:
    indices = count()
    for chain in chains:
        if chain.height is not None:
            height = math.ceil(round(chain.height / _HEIGHT_STEP, 6)) * _HEIGHT_STEP  # never lower
            yield "SceneHeight", {"Height": height, "TyreMargin": tyre_margin}
        last = "closing" if chain.closed else "next"
        links = ["first", *["next"] * (len(chain.points) - 2), last]
        for (x, y), link in zip(chain.points, links, strict=True):
            yield "ScenePoint", {"X": x, "Y": y, "Link": link, "Index": next(indices)}


def heartbeat(codec: BusCodec, micros: int, held: bool | None = None) -> Frame:
    """`held` is the state of the host's hold-to-run switch, if it has one."""
    switch = {None: "none", False: "released", True: "held"}[held]
    return codec.encode_own("HostHeartbeat", {"HoldToRun": switch}, micros)


class Buttons:
    """The driver's panel. It numbers the presses, so that a repeated frame counts only once.

    A host that sends a `heartbeat` says so with each press.
    """

    def __init__(self, codec: BusCodec, heartbeat: bool = False) -> None:
        self._codec, self._heartbeat = codec, heartbeat
        self._presses = 0

    def press(
        self,
        button: str,
        micros: int,
        mode: str = "assisted",
        planner: str = "auto",
        tracker: str = "time-scaling",
    ) -> Frame:
        """One press of `start`, `pause` or `abort`. Send the frame again to ride through a loss."""
        self._presses += 1
        signals = {
            "Press": self._presses % _PRESS_NUMBERS,
            "Button": button,
            "Mode": mode,
            "Planner": planner,
            "Tracker": tracker,
            "Heartbeat": int(self._heartbeat),
        }
        return self._codec.encode_own("DriverCommand", signals, micros)
