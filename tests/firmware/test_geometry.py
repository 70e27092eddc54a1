import math

import numpy as np
import pytest

from cornu._core import ffi, lib
from cornu.vehicle import Vehicle

CAR = {key: getattr(Vehicle(), key) for key, _ in ffi.typeof("cornu_vehicle").fields}
ANGLES = np.linspace(-20, 20, 4001, dtype=np.float32).tolist()


def segment(*numbers):
    return ffi.new("cornu_segment *", numbers)


def test_sine_and_cosine_agree_with_the_library():
    assert max(abs(lib.cornu_sin(a) - math.sin(a)) for a in ANGLES) < 3e-7
    assert max(abs(lib.cornu_cos(a) - math.cos(a)) for a in ANGLES) < 3e-7
    assert lib.cornu_tan(0.64) == pytest.approx(math.tan(0.64), rel=1e-6)


def test_the_arctangent_is_right_in_every_octant():
    for angle in np.linspace(-3.14, 3.14, 2001):
        assert lib.cornu_atan2(3 * math.sin(angle), 3 * math.cos(angle)) == pytest.approx(
            angle, abs=5e-7
        )
    assert lib.cornu_atan2(0, 0) == 0
    assert lib.cornu_atan(1e30) == pytest.approx(math.pi / 2)


def test_wrapping_keeps_the_direction():
    for angle in ANGLES:
        wrapped = lib.cornu_wrap(angle)
        assert abs(wrapped) <= np.float32(math.pi)
        assert abs(math.remainder(wrapped - angle, math.tau)) < 1e-6


def test_absurd_angles_do_no_harm():
    assert math.isnan(lib.cornu_sin(math.nan))
    assert math.isnan(lib.cornu_wrap(math.inf))
    assert lib.cornu_wrap(1e30) == 0


def test_a_pose_seen_from_a_frame_composes_back():
    local = lib.cornu_pose_relative((1, 2, math.pi / 2), (0, 5, 2))
    assert (local.x, local.y, local.heading) == pytest.approx((3, 1, 2 - math.pi / 2), abs=1e-6)
    world = lib.cornu_pose_compose((1, 2, math.pi / 2), local)
    assert (world.x, world.y, world.heading) == pytest.approx((0, 5, 2), abs=1e-6)


def test_a_clothoid_ends_at_the_tabulated_fresnel_integrals():
    end = lib.cornu_segment_pose((0, 0, 0), segment(1, 1.0, 0.0, math.pi), 1.0)
    assert (end.x, end.y) == pytest.approx((0.7798934, 0.4382591), abs=1e-6)


def test_any_segment_ends_where_fine_integration_does(referee):
    random = np.random.default_rng(0)
    for _ in range(193):
        length, first, last = random.uniform((0.01, -0.5, -0.5), (12, 0.5, 0.5))
        shape = {"direction": int(random.choice([-1, 1])), "length": length, "curvature": first}
        shape["sharpness"] = (last - first) / length
        expected = [column[-1] for column in referee.integrate([shape], 0.3)]
        end = lib.cornu_segment_pose((0, 0, 0.3), ffi.new("cornu_segment *", shape), length)
        assert (end.x, end.y, end.heading) == pytest.approx(expected, abs=1e-5)


def test_the_speed_limit_holds_the_steering_rate_where_the_wheels_are_straightest():
    car = ffi.new("cornu_vehicle *", CAR)
    through_straight = CAR["max_steer_rate"] / (CAR["wheelbase"] * 0.5)
    assert lib.cornu_speed_limit(car, segment(1, 0.8, -0.2, 0.5)) == pytest.approx(through_straight)
    assert lib.cornu_speed_limit(car, segment(1, 0.1, 0.2, 0.5)) == pytest.approx(
        through_straight / math.cos(math.atan(0.2 * CAR["wheelbase"])) ** 2
    )
    assert lib.cornu_speed_limit(car, segment(1, 1, 0.2, 0)) == pytest.approx(CAR["max_speed"])


def test_a_path_merges_what_continues_and_counts_its_halts():
    path = ffi.new("cornu_path *")
    for piece in [(1, 1, 0, 0.1), (1, 1, 0.1, 0.1), (1, 0, 0.2, 0), (1, 1, 0, 0), (-1, 2, 0, 0)]:
        assert lib.cornu_path_append(path, piece)
    assert (path.count, lib.cornu_path_moves(path), path.segments[0].length) == (3, 3, 2)


def test_a_full_path_refuses_another_segment():
    path = ffi.new("cornu_path *")
    added = [lib.cornu_path_append(path, ((-1) ** i, 1, 0, 0)) for i in range(193)]
    assert sum(added) == path.count == lib.CORNU_MAX_SEGMENTS
