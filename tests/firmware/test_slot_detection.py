import math

import pytest

from cornu._core import ffi, lib
from cornu.geometry.pose import Pose
from cornu.scenario.clearance import clearances
from support.hearing import SlotDetector, goal_of, length_of
from support.streets import bays, box, kerbside, search, wall

ROAD = wall(0), wall(6.2)
START = -6, 3.9
AXLE = 1.36  # m from the middle of the reference car back to its rear axle


def parallel(*obstacles, **options):
    return SlotDetector(search(obstacles, START, **options))


def middle_of(slot):
    return goal_of(slot).compose(Pose(AXLE))


@pytest.mark.parametrize("speed", [0.5, 1.5, 10 / 3.6])
def test_a_slot_is_measured_at_its_true_length_although_the_cone_shortens_it(speed):
    slot = parallel(*kerbside((-12, 0), (5.6, 20)), *ROAD).pass_by(20, speed)
    assert 5.3 < length_of(slot) < 5.65  # the cone alone loses 0.4 m or more
    assert middle_of(slot) == pytest.approx((2.8, 0.22 + 0.9, 0), abs=0.05)


def test_a_row_on_the_left_is_the_mirror_image_in_any_frame():
    frame = Pose(30, -20, 2.0)
    slot = parallel(*kerbside((-12, 0), (6, 20)), *ROAD, side="left", frame=frame).pass_by(20)
    assert frame.relative(middle_of(slot)) == pytest.approx((3.0, -1.12, 0), abs=0.05)


def test_the_goal_follows_a_kerb_that_runs_askew_of_the_row():
    kerb = [(-12, -0.36), (20, 0.6), (20, -1), (-12, -1)]  # 0.03 rad, through the origin
    slot = parallel(box(-12, 0, 0.3, 2.2), box(6, 20, 0.7, 2.2), kerb).pass_by(20)
    assert middle_of(slot)[1:] == pytest.approx((0.09 + 1.12, 0.03), abs=0.012)


def test_without_a_kerb_the_goal_is_flush_with_the_neighbours():
    slot = parallel(box(-9, 0, 0.2, 2.0), box(6, 11, 0.2, 2.0)).pass_by(20)
    assert not slot.back.heard
    assert middle_of(slot) == pytest.approx((3.0, 1.1, 0), abs=0.03)


def test_one_neighbour_is_enough():
    slot = parallel(*kerbside((-9, 0)), *ROAD).pass_by(25)
    assert middle_of(slot) == pytest.approx((0.35 * 4.2 + 2.1, 1.12, 0), abs=0.1)


@pytest.mark.parametrize(
    ("obstacles", "findings"),
    [
        ([*kerbside((-12, 0), (4.6, 30)), *ROAD], ["too-short"]),
        ([*kerbside((-12, 0), (7, 30)), box(3.4, 3.6, 1.2, 1.4), *ROAD], ["too-short"] * 2),
        ([*kerbside((-12, 0), (7, 30)), box(0, 7, 0, 0.75), *ROAD], ["too-shallow"]),
        ([*kerbside((-12, 0)), wall(0, front=1), wall(6.2, front=1)], []),
        (ROAD, []),
    ],
    ids=["short", "post", "shallow", "street-ends", "no-neighbour"],
)
def test_what_is_no_slot_is_passed_by(obstacles, findings):
    detector = parallel(*obstacles)
    assert detector.pass_by(20) is None
    assert detector.findings == findings


@pytest.mark.parametrize("degrees", [45, 60, 90, 120, 135])
def test_a_bay_is_measured_along_its_neighbours(degrees):
    cars, middle = bays(degrees, 0.4, 0.4, 2.9, 0.4, 0.4)
    kind = "perpendicular" if degrees == 90 else "angled"
    scenario = search([*cars, wall(6)], (-3, 2.0), kind)
    slot = SlotDetector(scenario).pass_by(30, speed=1.0)
    nose_in = degrees > 90
    along, across, heading = middle.relative(middle_of(slot))
    assert 2.9 - 0.3 < length_of(slot) < 2.9 + 0.05  # sharp corners are taken for rounded ones
    assert (along, across) == pytest.approx((0, 0), abs=0.12)
    assert abs(math.remainder(heading - math.pi * nose_in, math.tau)) < math.radians(3)
    assert clearances(scenario, *goal_of(slot))[0] > 0.3


def test_a_lone_neighbour_that_hides_its_flank_gives_the_direction_by_its_end():
    scenario = search([*bays(60, 0.4, 0.4)[0], wall(6)], (-3, 2.0), "angled")
    slot = SlotDetector(scenario).pass_by(30, speed=1.0)
    assert goal_of(slot).heading == pytest.approx(math.radians(60), abs=0.04)


def test_the_start_point_lies_in_the_range_from_which_two_arcs_clear_the_neighbour():
    detector = parallel(*kerbside((-12, 0), (7, 20)), *ROAD)
    goal = goal_of(detector.pass_by(20))
    start = lib.cornu_start_point(
        ffi.addressof(detector.detection, "slot"), detector.vehicle, (0, 3.9, 0), 0.12
    )
    shift, radius = 3.9 - goal.y, 2.58 / math.tan(0.64)
    tightest = math.sqrt(shift * (4 * radius - shift))
    assert tightest < start.x - goal.x < tightest + 2.0
    assert (start.y, start.heading) == pytest.approx((3.9, 0), abs=0.03)


@pytest.mark.parametrize(("inner", "outer", "published"), [(0.45, 0.45, 0.43), (0.2, 0.7, 0.19)])
def test_the_election_agrees_with_the_caption_of_fig_21(inner, outer, published):
    elected = lib.cornu_elect_displacement(inner, outer, ffi.new("float *", 0.23))
    assert elected == pytest.approx(published, abs=0.05)


def test_each_of_the_five_rules_pulls_its_way():
    def elect(inner=0.45, outer=0.45, size=0.23):
        return lib.cornu_elect_displacement(inner, outer, ffi.new("float *", size))

    assert min(elect(outer=0.2), elect(inner=0.7)) > elect() > max(elect(inner=0.2), elect(size=1))
    assert elect(inner=0.2, outer=1.0, size=0.5) > elect(inner=0.2, outer=0.45, size=0.5)
    assert elect(inner=0.2, size=0.0) > elect(inner=0.2, size=0.5)
    assert lib.cornu_elect_displacement(0.45, 0.45, ffi.NULL) == pytest.approx(0.5)


def test_behaviours_blend_by_eq_28_and_yield_by_eq_29():
    following, avoiding = (0.8, 0.1, 2.0), (0.5, -0.2, 0.5)
    blend = lib.cornu_blend([following, avoiding], 2)
    weight = 0.8 * (1 - 0.5)
    assert blend.curvature == pytest.approx((weight * 0.1 + 0.5 * -0.2) / (weight + 0.5))
    assert blend.speed == pytest.approx((weight * 2.0 + 0.5 * 0.5) / (weight + 0.5))


def test_ranges_from_within_the_slot_correct_its_place_and_its_length():
    detector = parallel(*kerbside((-12, 0), (6, 20)), *ROAD)
    slot = detector.pass_by(20)
    detector.drift = Pose(0.08, -0.06)
    detector.enter(slot, Pose(1.3, 1.6), 0.75)
    assert length_of(slot) == pytest.approx(6.0, abs=0.025)
    assert middle_of(slot) == pytest.approx((3.0 + 0.08, 1.12 - 0.06, 0), abs=0.025)


def test_ranges_from_the_way_in_tell_the_speed_of_sound_and_with_it_the_kerb():
    detector = parallel(*kerbside((-12, 0), (7, 20)), *ROAD, plant={"temperature": -15})
    slot = detector.pass_by(20)
    assert middle_of(slot).y < 1.12 - 0.1  # cold air makes the kerb seem farther
    detector.enter(slot, Pose(6.0, 3.0, 0.55), 3.0, speed=-0.5)
    assert slot.sound == pytest.approx((331.5 - 0.607 * 15) / (331.5 + 0.607 * 20), abs=0.015)
    assert middle_of(slot).y == pytest.approx(1.12, abs=0.04)


def test_the_pings_from_the_road_outlast_any_number_from_the_way_in():
    detector = parallel(*kerbside((-12, 0), (6, 20)), *ROAD)
    slot = detector.pass_by(20)
    for _ in range(16):
        detector.enter(slot, Pose(1.2, 1.4), 1.0)
    assert detector.map.log.count - detector.map.log.entered > lib.CORNU_LOG_PINGS
    assert middle_of(slot) == pytest.approx((3.0, 1.12, 0), abs=0.04)


def test_a_neighbours_side_that_was_only_guessed_is_measured_on_the_way_in():
    cars, middle = bays(120, 0.4, 0.4, 2.9, 0.4, 0.4)
    detector = SlotDetector(search([*cars, wall(6)], (-3, 2.0), "angled"))
    slot = detector.pass_by(30, speed=1.0)
    assert slot.neighbours[1].doubt > 0.05
    detector.enter(slot, middle.compose(Pose(5.5, 0, math.pi)), 3.0)
    assert slot.neighbours[1].doubt < 0.03
    assert length_of(slot) == pytest.approx(2.9, abs=0.05)
    assert middle.relative(middle_of(slot)).y == pytest.approx(0, abs=0.03)


@pytest.mark.parametrize("depth", [0.6, 1.8])
def test_a_bay_with_a_pole_in_it_is_passed_by(depth):
    cars, middle = bays(90, 0.4, 0.4, 2.9, 0.4, 0.4)
    pole = box(middle.x + 0.2, middle.x + 0.275, -depth - 0.075, -depth)
    detector = SlotDetector(search([*cars, pole, wall(6)], (-3, 2.0), "perpendicular"))
    assert detector.pass_by(18) is None


def test_a_pillar_bounds_a_bay_and_leaves_its_direction_to_the_car_opposite():
    cars, _ = bays(90, 0.4, 0.4)
    pillar = box(8.2, 8.7, -0.8, -0.3)  # 2.9 m beyond the last car
    detector = SlotDetector(search([*cars, pillar, wall(6)], (-3, 2.0), "perpendicular"))
    slot = detector.pass_by(20)
    assert [each.is_car for each in slot.neighbours] == [True, False]
    assert middle_of(slot)[::2] == pytest.approx((6.75, math.pi / 2), abs=0.08)


def test_clutter_from_rough_ground_does_not_fill_a_slot():
    row = search([*kerbside((-12, 0), (6, 20)), *ROAD], START, plant={"clutter": 0.04})
    slots = [SlotDetector(row, seed).pass_by(20) for seed in range(10)]
    assert sum(slot is not None and length_of(slot) > 5.6 for slot in slots) >= 9


def test_mirrors_keep_the_car_farther_from_what_may_be_a_wall():
    detector = parallel(*kerbside((-12, 0), (7, 20)), *ROAD)
    detector.detection.spec.mirrors = 0.2
    assert middle_of(detector.pass_by(20)).y > 0.9 + 0.2 + 0.12
