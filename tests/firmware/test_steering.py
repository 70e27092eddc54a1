import csv
import math

import numpy as np
import pytest

from cornu._core import ffi, lib
from cornu.geometry.path import Path, Segment
from cornu.geometry.pose import Pose

REEDS_SHEPP = lib.CORNU_STEERING_REEDS_SHEPP
CONTINUOUS = lib.CORNU_STEERING_CONTINUOUS
HYBRID = lib.CORNU_STEERING_HYBRID
LOCK, SHARPNESS = 0.291, 0.2
ORIGIN = Pose(0.0, 0.0, 0.0)


@pytest.fixture(scope="module")
def queries(shared):
    with (shared / "cases" / "steering-lengths.csv").open() as table:
        rows = [{key: float(text) for key, text in row.items()} for row in csv.DictReader(table)]
    assert {(row["kappa"], row["sigma"]) for row in rows} == {(LOCK, SHARPNESS)}
    return [
        (Pose(row["x0"], row["y0"], row["th0"]), Pose(row["x1"], row["y1"], row["th1"]), row)
        for row in rows
    ]


def steering(kind, sharpness=SHARPNESS):
    return ffi.new("cornu_steering *", lib.cornu_steering_of(kind, LOCK, sharpness))


def length(kind, start, goal):
    return lib.cornu_steering_length(steering(kind), start, goal)


def steer(kind, start, goal, sharpness=SHARPNESS):
    path = ffi.new("cornu_path *")
    assert lib.cornu_steer(steering(kind, sharpness), start, goal, path)
    segments = path.segments[0 : path.count]
    return Path(
        start, tuple(Segment(s.direction, s.length, s.curvature, s.sharpness, 1) for s in segments)
    )


def assert_arrives(path, goal):
    error = goal.relative(path.end)
    assert math.hypot(error.x, error.y) < 2e-4
    assert abs(math.remainder(error.heading, math.tau)) < 5e-5


def jumps(path):
    """Whether the direction changes, at each jump in curvature."""
    curvature, direction, found = 0.0, 0, []
    for segment in (*path.segments, Segment(0, 0, 0, 0, 1)):
        if abs(segment.curvature - curvature) > 1e-4:
            found.append(segment.direction * direction < 0)
        curvature = segment.curvature + segment.sharpness * segment.length
        direction = segment.direction
    return found


def test_reeds_shepp_lengths_equal_the_reference(queries):
    ours = [length(REEDS_SHEPP, start, goal) for start, goal, _ in queries]
    assert ours == pytest.approx([row["rs_len"] for *_, row in queries], abs=1e-4)


def test_continuous_curvature_is_never_longer_than_the_reference(queries):
    rounding = 4e-4  # one reference length leaves out a turn of 7e-5 rad
    for start, goal, row in queries:
        assert row["rs_len"] - 1e-4 <= length(CONTINUOUS, start, goal) <= row["cc00_len"] + rounding


def test_keeping_the_lock_through_cusps_shortens_paths(queries):
    hybrid = np.array([length(HYBRID, start, goal) for start, goal, _ in queries])
    assert (hybrid >= np.array([row["rs_len"] for *_, row in queries]) - 1e-4).all()
    assert hybrid.mean() < 0.95 * np.mean([row["cc00_len"] for *_, row in queries])


@pytest.mark.parametrize("kind", [REEDS_SHEPP, CONTINUOUS, HYBRID])
@pytest.mark.slow
def test_every_path_reaches_its_goal_within_the_limits(queries, kind):
    for start, goal, _ in queries:
        path = steer(kind, start, goal)
        assert_arrives(path, goal)
        assert path.length == pytest.approx(length(kind, start, goal), abs=1e-3)
        assert max(abs(segment.curvature) for segment in path.segments) <= LOCK * 1.0001
        assert max(abs(segment.sharpness) for segment in path.segments) <= SHARPNESS * 1.001
        if kind == CONTINUOUS:
            assert not jumps(path)
        if kind == HYBRID:
            assert all(jumps(path))


@pytest.mark.parametrize("sharpness", [0.02, 0.2, 2.0])
def test_near_poses_are_joined_at_any_sharpness(sharpness):
    random = np.random.default_rng(1)
    for scale in np.geomspace(1e-3, 3, 100):
        goal = Pose(*(scale * random.uniform(-1, 1, 3)))
        path = steer(CONTINUOUS, ORIGIN, goal, sharpness)
        assert_arrives(path, goal)
        assert not jumps(path)


def test_paths_vanish_as_the_poses_meet():
    lengths = [length(CONTINUOUS, ORIGIN, Pose(0, aside, 0)) for aside in (1e-2, 1e-3, 1e-5, 0)]
    assert lengths == sorted(lengths, reverse=True)
    assert lengths[0] < 3  # 5.9 m without the topological path
    assert lengths[2] < 0.3
    assert lengths[3] == 0


@pytest.mark.parametrize("kind", [REEDS_SHEPP, CONTINUOUS, HYBRID])
@pytest.mark.parametrize("travel", [-7, -0.5, 0.5, 3, 20])
def test_a_goal_straight_ahead_takes_a_line(kind, travel):
    assert length(kind, ORIGIN, Pose(travel, 0, 0)) == pytest.approx(abs(travel), abs=1e-4)
