"""The trackers against an ideal single-track car, integrated here."""

import math

import pytest

from cornu._core import ffi, lib
from cornu.geometry.path import Path, Segment
from cornu.geometry.pose import Pose

STRIDE = 0.005
TIME_SCALING, FEEDFORWARD = lib.CORNU_TRACKER_TIME_SCALING, lib.CORNU_TRACKER_FEEDFORWARD
PURE_PURSUIT = lib.CORNU_TRACKER_PURE_PURSUIT


def s_bend(direction):
    shapes = (1, 0, 0.2), (1, 0.2, 0), (2, 0.2, -0.2), (1, -0.2, 0.2), (2, 0, 0)
    return tuple(Segment(direction, *shape, 0.5) for shape in shapes)


class Follower:
    def __init__(self, segments, tracker, pose=Pose()):  # noqa: B008
        self.path = ffi.new("cornu_path *", {"count": len(segments), "segments": segments})
        self.tracking, self.pose = ffi.new("cornu_tracking *"), pose
        self.course = ffi.addressof(self.tracking.course)
        lib.cornu_tracking_begin(self.tracking, tracker, self.path, pose)

    def drive_move(self):
        while (left := lib.cornu_course_remaining(self.course)) > 1e-4:
            travel = self.course.direction * min(STRIDE, left)
            turn = travel * self.tracking.curvature
            self.pose = self.pose.compose(Pose(travel, travel * turn / 2, turn))
            lib.cornu_tracking_update(self.tracking, self.pose, travel, STRIDE / 2)
        return self.pose


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("tracker", [TIME_SCALING, FEEDFORWARD])
def test_a_car_on_the_path_ends_where_the_path_does(tracker, direction):
    end = Follower(s_bend(direction), tracker).drive_move()
    assert end == pytest.approx(Path(Pose(), s_bend(direction)).end, abs=1e-3)


@pytest.mark.parametrize("direction", [1, -1])
def test_time_scaling_removes_an_error_that_feedforward_keeps(direction):
    goal, start = Path(Pose(), s_bend(direction)).end, Pose(0.05, 0.1, -0.02 * -direction)
    closed = goal.relative(Follower(s_bend(direction), TIME_SCALING, start).drive_move())
    open_loop = goal.relative(Follower(s_bend(direction), FEEDFORWARD, start).drive_move())
    assert math.hypot(*closed) < 0.002
    assert abs(open_loop.y) > 0.1


def test_the_error_on_a_line_decays_with_two_equal_poles():
    follower = Follower(
        (Segment(1, 2.0, 0, 0, 0.5), Segment(1, 9.0, 0, 0, 0.5)), TIME_SCALING, Pose(0, 0.02)
    )
    for _ in range(round(2.0 / STRIDE)):
        turn = STRIDE * follower.tracking.curvature
        follower.pose = follower.pose.compose(Pose(STRIDE, 0, turn))
        lib.cornu_tracking_update(follower.tracking, follower.pose, STRIDE, 0)
    assert follower.pose.y == pytest.approx(0.02 * (1 + 1.6 * 2) * math.exp(-1.6 * 2), rel=0.03)


def test_at_rest_the_command_holds_still():
    follower = Follower(s_bend(-1), TIME_SCALING, Pose(0, 0.05, 0.01))
    before = follower.tracking.curvature
    for _ in range(500):
        lib.cornu_tracking_update(follower.tracking, follower.pose, 0, 0)
    assert follower.tracking.curvature == pytest.approx(before, abs=1e-5)


def test_the_steering_is_read_ahead_by_its_delay_but_not_past_a_cusp():
    segments = Segment(1, 1.0, 0, 0.2, 0.5), Segment(-1, 1.0, -0.2, 0, 0.5)
    follower = Follower(segments, FEEDFORWARD)
    for preview, curvature in ((0.25, 0.05), (3.0, 0.2)):
        lib.cornu_tracking_update(follower.tracking, Pose(), 0, preview)
        assert follower.tracking.curvature == pytest.approx(curvature)


def test_a_car_that_overshoots_a_cusp_has_that_much_further_to_go():
    segments = Segment(1, 1.0, 0.2, 0, 0.5), Segment(-1, 0.5, 0.2, 0, 0.5)
    beyond = Path(Pose(), (Segment(1, 1.08, 0.2, 0, 0.5),)).end
    follower = Follower(segments, TIME_SCALING)
    lib.cornu_tracking_next_move(follower.tracking, beyond)
    assert lib.cornu_course_remaining(follower.course) == pytest.approx(0.58, abs=1e-3)


def test_the_pace_falls_before_a_slow_segment():
    segments = Segment(1, 0.3, 0, 0, 2.0), Segment(1, 5.0, 0, 0, 0.2)
    follower = Follower(segments, FEEDFORWARD)  # Owns the memory that `course` points into.
    car = {"vehicle": {"wheelbase": 2.58, "max_speed": 2.0}, "drive": {"delay": 0.25, "braking": 3}}
    pace = lib.cornu_pace_for_drive(ffi.new("cornu_config *", car), follower.tracking, 0, 5.3)
    assert pace == pytest.approx(math.sqrt(0.2**2 + 2 * 0.7 * 0.3))


@pytest.mark.parametrize(("sharpness", "share"), [(0.2, 0.5), (0.0, 1.0)])
def test_a_large_correction_slows_the_car_only_where_the_steering_is_busy(sharpness, share):
    segments = [Segment(1, 2.0, 0, sharpness, 0.8)]
    sizes = {"wheelbase": 2.5, "max_speed": 0.8, "max_steer_rate": 0.4}
    car = ffi.new("cornu_config *", {"vehicle": sizes, "drive": {"delay": 0.25, "braking": 3}})
    followers = [Follower(segments, TIME_SCALING, Pose(0, 0, askew)) for askew in (0, 0.05)]
    paces = [lib.cornu_pace_for_drive(car, each.tracking, 0, 9) for each in followers]
    assert paces == pytest.approx([0.8, 0.8 * share])


@pytest.mark.parametrize("direction", [1, -1])
def test_pure_pursuit_removes_an_error_either_way(direction):
    goal = Path(Pose(), s_bend(direction)).end
    follower = Follower(s_bend(direction), PURE_PURSUIT, Pose(0.0, 0.03, 0.02))
    assert follower.drive_move() == pytest.approx(goal, abs=1e-3)


@pytest.mark.parametrize("direction", [1, -1])
def test_pure_pursuit_steers_along_the_circle_through_its_target(direction):
    on_arc = Follower((Segment(direction, 2, 0.25, 0, 0.5),), PURE_PURSUIT)
    assert on_arc.tracking.curvature == pytest.approx(0.25, rel=1e-3)
    beside_line = Follower((Segment(direction, 2, 0, 0, 0.5),), PURE_PURSUIT, Pose(0, 0.01))
    radius = (lib.CORNU_PURSUIT_LOOK_AHEAD**2 + 0.01**2) / (2 * 0.01)
    assert beside_line.tracking.curvature == pytest.approx(-1 / radius, rel=1e-3)
