import math
import zlib
from dataclasses import replace
from itertools import pairwise

import cantools
import pytest

from cornu.bus.coding import BusCodec
from cornu.bus.host_frames import Buttons, scene_acknowledgement, scene_frames
from cornu.bus.telemetry import Telemetry
from cornu.errors import InputError
from cornu.files.resources import DBC_DIR
from cornu.scenario import Obstacle, scenario_from_dict
from cornu.vehicle import Vehicle

SCENE = {
    "start": {"x": 100, "y": 200, "heading_deg": 90},
    "goal": {"x": 98, "y": 207, "heading_deg": 180},
    "obstacle": [
        {"points": [[105, 200], [105, 210]]},
        {"points": [[90, 200], [91, 200], [91, 203]]},
    ],
}


@pytest.fixture
def codec():
    return BusCodec(Vehicle())


@pytest.fixture(scope="module")
def database():
    return cantools.database.load_file(DBC_DIR / "cornu.dbc")


def plan_frames(codec, number, lengths):
    frames = [
        codec.encode_own("PlanStart", {"PlanNumber": number, "X": 1, "Y": 2, "Heading": 0}, 0)
    ]
    for index, length in enumerate(lengths):
        key = {"PlanNumber": number, "Index": index}
        extent = {"Count": len(lengths), "Length": length, "SpeedLimit": 0.5}
        frames.append(codec.encode_own("PlanSegment", key | extent, 0))
        frames.append(codec.encode_own("PlanCurvature", key | {"First": 0.1, "Last": 0.2}, 0))
    return frames


def test_a_scene_is_sent_in_the_cars_frame_under_a_checksum(codec, database):
    frames = scene_frames(codec, scenario_from_dict(SCENE), 0)
    begin, goal, _, *points, end = (database.decode_message(f.id, f.data) for f in frames)
    assert begin["PointCount"] == 5
    assert list(goal.values()) == pytest.approx([7, 2, math.pi / 2], abs=1e-4)
    assert [point["Link"] for point in points] == ["first", "next", "first", "next", "closing"]
    assert (points[1]["X"], points[1]["Y"]) == pytest.approx((10, -5))
    assert end["Checksum"] == zlib.crc32(b"".join(frame.data for frame in frames[:-1]))
    assert scene_acknowledgement(frames) == end["Checksum"] % 65536


def test_a_scene_beyond_the_ecus_memory_is_refused(codec):
    wall = Obstacle(((105, 200), (105, 210)))
    scenario = replace(scenario_from_dict(SCENE), obstacles=(wall,) * 513)
    with pytest.raises(InputError, match="513 edges and the ECU holds 512"):
        scene_frames(codec, scenario, 0)


def test_each_press_differs_from_the_one_before(codec, database):
    buttons = Buttons(codec)
    frames = [buttons.press("start", 0, mode="automatic") for _ in range(20)]
    presses = [database.decode_message(frame.id, frame.data) for frame in frames]
    assert (presses[0]["Button"], presses[0]["Mode"]) == ("start", "automatic")
    assert all(a["Press"] != b["Press"] for a, b in pairwise(presses))


def test_a_plan_is_rebuilt_once_a_late_listener_has_heard_all_of_it(codec):
    telemetry, frames = Telemetry(codec), plan_frames(codec, 3, [2.0, -0.5])
    for frame in frames[3:] + frames[:2]:
        telemetry.feed(frame)
    assert telemetry.plans == {}
    telemetry.feed(frames[2])
    assert telemetry.plans[3].start == pytest.approx((1, 2, 0))
    assert telemetry.plans[3].segments[1] == pytest.approx((-1, 0.5, 0.1, 0.2, 0.5))


def test_a_reused_number_never_mixes_two_plans(codec):
    telemetry, second = Telemetry(codec), plan_frames(codec, 1, [3.0, 4.0])
    for frame in plan_frames(codec, 1, [1.0, 2.0]) + second[:3]:
        telemetry.feed(frame)
    assert telemetry.plans == {}
    for frame in second[3:] + second:
        telemetry.feed(frame)
    assert telemetry.plans[1].length == pytest.approx(7)


def test_a_map_that_shrinks_loses_its_last_edges(codec):
    telemetry = Telemetry(codec)
    for index in range(3):
        edge = {"Index": index, "X0": index, "Y0": 0, "X1": 0, "Y1": 1}
        telemetry.feed(codec.encode_own("MapEdge", edge, 0))
    telemetry.feed(codec.encode_own("MapGoal", {"X": 0, "Y": 0, "Heading": 0, "EdgeCount": 2}, 0))
    assert telemetry.edges == {0: ((0, 0), (0, 1)), 1: ((1, 0), (0, 1))}
