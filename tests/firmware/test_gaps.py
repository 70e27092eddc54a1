"""Odometry across a hole in a recording, and over counters that wrap before their bits end."""

import struct

import numpy as np
import pytest

from cornu.frame import Frame
from cornu.inspection.sensing import Sensing
from cornu.vehicle import vehicle_from_dict

PITCH = 0.02  # m
DBC = """VERSION ""
BO_ 1 Pulses: 4 CAR
 SG_ Left : 0|8@1+ (1,0) [0|{most}] "" ECU
 SG_ Right : 16|8@1+ (1,0) [0|{most}] "" ECU
BO_ 2 Speeds: 4 CAR
 SG_ LeftSpeed : 0|16@1+ (0.001,0) [0|0] "m/s" ECU
 SG_ RightSpeed : 16|16@1+ (0.001,0) [0|0] "m/s" ECU
"""
HOLE = range(100, 200)  # frames, so from 2 s to 4 s
TIMES = np.arange(400) * 0.02


@pytest.fixture
def measure(tmp_path):
    def play(frames, most=255):
        (tmp_path / "car.dbc").write_text(DBC.format(most=most))
        inputs = {"pulses_rl": "Left", "pulses_rr": "Right"}
        inputs |= {"speed_rl": "LeftSpeed", "speed_rr": "RightSpeed"}
        unchecked = {"period": 0.02, "skip": ["counter", "checksum"]}
        table = {"dbc": "car", "metres_per_pulse": PITCH, "inputs": inputs}
        table["messages"] = {"Pulses": unchecked, "Speeds": unchecked}
        sensing = Sensing(vehicle_from_dict(table, tmp_path))
        list(sensing.play(frames))
        return sensing.odometry.forward.metres

    return play


def record(before, after, wrap=256, peak=None):
    """A drive whose speed changes within the hole, and that ends at rest; and its length."""
    middle = (before + after) / 2 if peak is None else peak
    speeds = np.interp(TIMES, [2, 3, 4, 5, 7.4], [before, middle, after, after, 0])
    metres = np.cumsum(speeds) * 0.02
    counts = (metres / PITCH + 77).astype(int) % wrap
    return counts, speeds, metres[-1]


def frames_of(counts, speeds, lost=HOLE):
    for index, (count, speed) in enumerate(zip(counts, speeds, strict=True)):
        if index not in lost:
            yield Frame(index * 20_000, 1, struct.pack("<2H", count, count))
            yield Frame(index * 20_000 + 900, 2, struct.pack("<2H", *[round(speed * 1000)] * 2))


@pytest.mark.parametrize("stale", [None, 1, 2], ids=["fresh", "repeated", "older"])
@pytest.mark.parametrize(
    ("before", "after", "peak"),
    [(0.5, 2, None), (2, 0, None), (0, 1.5, None), (0, 0, 1), (1, 8, None), (12, 4, None)],
)
def test_pulses_across_a_hole_are_kept(measure, before, after, peak, stale):
    counts, speeds, metres = record(before, after, peak=peak)
    if stale:
        for values in (counts, speeds):
            values[HOLE.stop : HOLE.stop + 2] = values[HOLE.start - stale]
    first_frame = before * 0.02
    assert measure(frames_of(counts, speeds)) == pytest.approx(metres - first_frame, abs=0.05)


def test_a_counter_that_restarts_under_a_standing_car_adds_nothing(measure):
    counts, speeds, _ = record(0, 0)
    counts[HOLE.stop :] = 0
    assert measure(frames_of(counts, speeds)) == 0


@pytest.mark.parametrize(
    ("most", "wrap"), [(200, 200), (200, 201), (254, 255), (254, 256), (150, 256)]
)
def test_a_counter_wraps_where_its_range_ends_unless_it_is_seen_beyond(measure, most, wrap):
    counts, speeds, metres = record(0.9, 0.9, wrap)
    assert measure(frames_of(counts, speeds, ()), most) == pytest.approx(metres - 0.018, abs=0.025)
