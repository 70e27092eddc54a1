"""The frames that a host sends to the ECU: the scene, and the driver's buttons."""

import zlib
from collections.abc import Iterator, Sequence
from typing import Any

from cornu.bus.coding import BusCodec
from cornu.errors import InputError
from cornu.frame import Frame
from cornu.scenario import Scenario, Search
from cornu.scenario.outlines import Chain, outlines

MAX_SCENE_EDGES = 512  # what the ECU has room for
_PRESS_NUMBERS = 16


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
    points = list(_point_signals(chains))
    along, across, heading = scenario.tolerance
    opening = {
        "PointCount": len(points),
        "Margin": scenario.margin,
        "StandstillSteering": int(scenario.standstill_steering),
    }
    messages: list[tuple[str, dict[str, Any]]] = [
        ("SceneBegin", opening),
        _task(scenario),
        ("SceneTolerance", {"Along": along, "Across": across, "Heading": heading}),
        *(("ScenePoint", point | {"Index": index}) for index, point in enumerate(points)),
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
    return "SceneSearch", {"SlotSide": search.side, "SlotKind": search.kind, "Speed": search.speed}


def _checksum(frames: Sequence[Frame]) -> int:
    return zlib.crc32(b"".join(frame.data for frame in frames))


def _point_signals(chains: list[Chain]) -> Iterator[dict[str, Any]]:
    for points, closed in chains:
        links = ["first", *["next"] * (len(points) - 2), "closing" if closed else "next"]
        for (x, y), link in zip(points, links, strict=True):
            yield {"X": x, "Y": y, "Link": link}


class Buttons:
    """The driver's panel. It numbers the presses, so that a repeated frame counts only once."""

    def __init__(self, codec: BusCodec) -> None:
        self._codec = codec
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
        }
        return self._codec.encode_own("DriverCommand", signals, micros)
