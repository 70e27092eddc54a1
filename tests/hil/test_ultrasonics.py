import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from cornu.bus.coding import BusCodec
from cornu.geometry.pose import Pose
from cornu.scenario import Obstacle
from cornu.scenario.clearance import obstacle_shapes
from cornu.vehicle import Sonar, Vehicle
from cornu_hil.checks.slot import slot_checks
from cornu_hil.world.deviations import Deviations
from cornu_hil.world.streets import Layout, street
from cornu_hil.world.ultrasonics import Ultrasonics
from support.cars import kinematic_car
from support.streets import bays, box, kerbside, search, wall

AHEAD = Sonar(x=0, y=0, heading=0, half_angle=0.3, max_range=4.5)


def sensors(*obstacles):
    vehicle = Vehicle()
    return Ultrasonics(kinematic_car(vehicle, Deviations(), 0), obstacles, BusCodec(vehicle), 0)


def readings(points, low=False, count=300):
    return np.array(sensors(Obstacle(tuple(points), low)).ping(Pose(), [AHEAD] * count))


def test_a_wall_reads_with_2_cm_of_noise_and_some_lost_and_false_echoes():
    heard = readings(box(2, 3, -5, 5), count=12000)
    true = heard[abs(heard - 2) < 0.1]
    assert (true.mean(), true.std()) == pytest.approx((2.0, 0.02), abs=0.002)
    assert 0.03 < np.mean(heard == 0) < 0.08
    assert 0.002 < np.mean((heard > 0) & (heard < 1.9)) < 0.01


def test_the_rim_of_the_cone_hears_a_face_that_the_axis_misses():
    assert np.median(readings(box(0, 9, 0.5, 2))) == pytest.approx(0.5 / math.sin(0.3), abs=0.02)
    assert np.median(readings(box(0, 1.4, 0.5, 2))) == 0


def test_ranges_end_at_both_of_the_sensor_s_limits():
    assert np.median(readings(box(0.05, 1, -1, 1))) == 0.2
    assert np.median(readings(box(4.6, 5, -1, 1))) == 0


def test_a_low_kerb_is_heard_less_often_and_from_close_by_not_at_all():
    assert 0.7 < np.mean(readings(box(2, 2.3, -5, 5), low=True) > 0) < 0.87
    assert np.median(readings(box(0.3, 0.45, -5, 5), low=True)) == 0


def test_each_group_of_four_reports_every_60_ms():
    unit, codec = sensors(), BusCodec(Vehicle())
    frames = [frame for step in range(121) for frame in unit.frames(10_000 * step)]
    assert [codec.decode_own(frame)[1]["Group"] for frame in frames[:6]] == [0, 1, 2, 0, 1, 2]
    assert np.diff([frame.micros for frame in frames[::3]]) == pytest.approx(60_000, abs=1500)


@pytest.mark.parametrize("kind", ["parallel", "perpendicular", "angled"])
def test_a_seeded_street_has_the_slot_that_it_says(kind):
    made = street(3, Layout(kind, spare=1.3, decoys=2))
    cars = obstacle_shapes(made.scenario.obstacles[:-3])
    gaps = sorted(shapely.distance(cars[:-1], cars[1:]))
    assert made == street(3, Layout(kind, spare=1.3, decoys=2))
    assert made.length == (4.2 if kind == "parallel" else 1.8) + 1.3
    assert made.length - 0.005 < gaps[-1] < made.length + 0.15
    assert 0.4 < gaps[0] <= gaps[-2] < made.length - 0.7


def errors(scenario, middle):
    checks = slot_checks(scenario, middle.compose(Pose(-1.36)))
    return [check.value for check in checks], all(check.passed for check in checks)


def test_a_parked_car_is_judged_by_the_kerb_or_else_by_its_neighbours():
    row = kerbside((-5, 0), (6, 11))
    kerbed, bare = search([*row, wall(0)], (-5, 4)), search(row, (-5, 4))
    assert errors(kerbed, Pose(3, 1.17, 0)) == (pytest.approx([0.05, 0]), True)
    assert errors(bare, Pose(3, 1.17, 0)) == (pytest.approx([0.13, 0]), False)
    assert errors(kerbed, Pose(3, 1.12, 0.04)) == (pytest.approx([0, 2.29], abs=0.01), False)


def test_neighbours_in_a_shallow_row_count_though_they_stand_ahead_and_behind():
    cars, middle = bays(28, 2.8)
    scenario = search(cars, (-5, 2), "angled")
    assert errors(scenario, middle.compose(Pose(0, 0.12))) == (pytest.approx([0.12, 0]), False)


def test_a_car_in_a_bay_is_judged_by_the_middle_between_its_neighbours():
    cars, middle = bays(60, 2.8)
    scenario = search(cars, (-5, 2), "angled")
    assert errors(scenario, middle.compose(Pose(0, 0.12))) == (pytest.approx([0.12, 0]), False)
    lone = replace(scenario, obstacles=scenario.obstacles[:1])
    assert errors(lone, middle.compose(Pose(0, 0.5 - 0.81))) == (
        pytest.approx([0, 0], abs=1e-9),
        True,
    )


def test_rounded_neighbours_are_judged_by_and_a_car_that_stands_by_nothing_fails():
    def oval(x):
        turns = np.linspace(0, math.tau, 48, endpoint=False)
        return np.transpose([x + 2.1 * np.cos(turns), 1.1 + 0.9 * np.sin(turns)]).tolist()

    boxed = [box(-4.1, 0.1, 0.2, 2.0), box(5.9, 10.1, 0.2, 2.0)]
    assert errors(search(boxed, (-5, 4)), Pose(3, 1.3, 0)) == (pytest.approx([0.2, 0]), False)
    rounded = search([oval(-2), oval(8)], (-5, 4))
    assert errors(rounded, Pose(3, 1.3, 0)) == (pytest.approx([0.2, 0], abs=0.01), False)
    assert errors(rounded, Pose(3, 1.1, 0))[1]
    assert errors(rounded, Pose(3, 9.0, 0)) == ([None], False)
