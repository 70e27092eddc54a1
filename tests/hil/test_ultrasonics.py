import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest
import shapely

from cornu.bus.coding import BusCodec
from cornu.geometry.pose import Pose
from cornu.scenario import Obstacle
from cornu.scenario.clearance import obstacle_shapes
from cornu.scenario.traits import Traits
from cornu.vehicle import Sonar, Vehicle
from cornu_hil.checks.slot import slot_checks
from cornu_hil.world.deviations import Deviations
from cornu_hil.world.pedestrians import disc_outline
from cornu_hil.world.streets import Layout, street
from cornu_hil.world.ultrasonics import Ultrasonics, earshot
from cornu_hil.world.ultrasonics.acoustics import Acoustics
from cornu_hil.world.ultrasonics.unit import SIGNALS
from support.cars import kinematic_car
from support.streets import bays, box, kerbside, search, wall

AHEAD = Sonar(x=0, y=0, heading=0, half_angle=0.3, max_range=4.5)


def sensors(*obstacles, vehicle=None, **traits):
    vehicle = vehicle or Vehicle()
    car = kinematic_car(vehicle, Deviations(), 0)
    return Ultrasonics(car, obstacles, BusCodec(vehicle), 0, Traits(**traits))


def readings(*obstacles, count=300, **traits):
    vehicle = Vehicle(sonar=[AHEAD] * 12)
    obstacles = [
        each if isinstance(each, Obstacle) else Obstacle(tuple(each)) for each in obstacles
    ]
    unit, codec = sensors(*obstacles, vehicle=vehicle, **traits), BusCodec(vehicle)
    frames = [frame for step in range(count // 2) for frame in unit.frames(10_000 * step)]
    return np.array([codec.decode_own(frame)[1][name] for frame in frames for name in SIGNALS])


def tilted_wall(degrees, **keys):
    """It crosses the beam's axis at 2 m."""
    ends = (Pose(2, 0, math.radians(degrees)).to_world((0, y)) for y in (-20, 20))
    return Obstacle(tuple(ends), **keys)


def test_a_wall_reads_with_2_cm_of_noise_and_some_lost_and_false_echoes():
    heard = readings(box(2, 3, -5, 5), count=12000)
    true = heard[abs(heard - 2) < 0.1]
    assert (true.mean(), true.std()) == pytest.approx((2.0, 0.02), abs=0.002)
    assert 0.03 < np.mean(heard == 0) < 0.08
    assert 0.002 < np.mean((heard > 0) & (heard < 1.9)) < 0.01


@pytest.mark.parametrize("limit", [15, 20, 30])
def test_a_smooth_face_answers_only_near_its_normal(limit):
    rim, within = math.degrees(AHEAD.half_angle), limit - 2
    square = 2 * math.cos(math.radians(rim + within))
    heard = np.median(readings(tilted_wall(rim + within), face_angle_deg=limit))
    assert heard == pytest.approx(square / math.cos(math.radians(within)), abs=0.02)
    assert np.mean(readings(tilted_wall(rim + limit + 2), face_angle_deg=limit) > 0) < 0.03


def test_a_hedge_answers_at_any_angle_but_less_often_and_from_within():
    heard = readings(tilted_wall(60, surface="hedge"))
    nearest = 1 / math.cos(math.radians(60) - AHEAD.half_angle)
    assert 0.5 < np.mean(heard > 0) < 0.75
    assert nearest + 0.02 < np.median(heard[heard > 0]) < nearest + 0.1


@pytest.mark.parametrize(
    "shape",
    [[(0, 0), (3, 3), (3, -3)], disc_outline((0.0375, 0), 0.0375, 8)],
    ids=["corner", "pole"],
)
def test_corners_and_poles_answer_weakly(shape):
    near, far = (readings([(x + away, y) for x, y in shape]) for away in (1.5, 3.8))
    assert np.median(near) == pytest.approx(1.5, abs=0.02)
    assert 0.08 < np.mean(near == 0) < 0.25
    assert np.mean(far > 0) < 0.03


def test_a_car_s_side_that_is_met_at_a_slant_is_heard_by_its_wheel():
    body = tuple(map(Pose(2, 0, math.radians(45)).to_world, box(-0.82, 3.38, -1.8, 0)))
    assert np.median(readings(Obstacle(body))) == 0
    assert np.median(readings(Obstacle(body, surface="car"))) == pytest.approx(2.02, abs=0.05)


def test_a_silent_face_hides_what_is_behind_it_but_a_kerb_does_not():
    behind = box(3, 4, -0.3, 0.3)
    assert np.median(readings(tilted_wall(60), behind)) == 0
    assert np.median(readings(tilted_wall(60, low=True), behind)) == pytest.approx(3, abs=0.02)


def test_ranges_end_at_both_of_the_sensor_s_limits():
    assert np.median(readings(box(0.05, 1, -1, 1))) == 0.2
    assert np.median(readings(box(4.6, 5, -1, 1))) == 0


def test_a_low_kerb_is_heard_less_often_and_from_close_by_not_at_all():
    assert 0.7 < np.mean(readings(tilted_wall(0, low=True)) > 0) < 0.87
    assert np.median(readings(Obstacle(tuple(box(0.3, 0.45, -5, 5)), low=True))) == 0


def test_cold_air_stretches_the_ranges_and_rough_ground_adds_echoes():
    cold = np.median(readings(box(3, 4, -5, 5), temperature=-15))
    assert cold == pytest.approx(3 * 343.64 / 322.395, abs=0.01)
    heard = readings(count=2000, clutter=0.1)
    assert 0.08 < np.mean((heard > 0.6) & (heard < 1.9)) < 0.13


@pytest.mark.parametrize("cycle", [0.06, 0.13])
def test_each_group_of_four_reports_once_a_cycle(cycle):
    unit, codec = sensors(sonar_cycle=cycle), BusCodec(Vehicle())
    frames = [frame for step in range(121) for frame in unit.frames(10_000 * step)]
    assert [codec.decode_own(frame)[1]["Group"] for frame in frames[:6]] == [0, 1, 2, 0, 1, 2]
    assert np.diff([frame.micros for frame in frames[::3]]) == pytest.approx(1e6 * cycle, abs=1500)


def test_picking_the_reflectors_in_advance_loses_none(monkeypatch):
    scenario = street(5, Layout("angled")).scenario.local()

    def drive():
        acoustics = Acoustics(scenario.vehicle.sonars, math.radians(20), Random(0))
        acoustics._random = lambda: 0.9
        acoustics.surround(scenario.obstacles)
        for step in range(400):
            acoustics.move(complex(step / 20, 0.3 * math.sin(step / 30)), math.sin(step / 50), ())
            yield from (acoustics.direct(sensor)[0] for sensor in range(12))
            yield from (acoustics.cross(sensor, sensor + 1)[0] for sensor in range(5))

    picked = list(drive())
    monkeypatch.setattr(earshot, "STRIDE", 50.0)
    monkeypatch.setattr(earshot, "SWING", 0.0)
    monkeypatch.setattr(earshot, "BEAM_SLACK", 10.0)
    assert picked == pytest.approx(list(drive()))
    assert np.isfinite(picked).sum() > 500


@pytest.mark.parametrize("kind", ["parallel", "perpendicular", "angled"])
def test_a_seeded_street_has_the_slot_that_it_says(kind):
    made = street(3, Layout(kind, spare=1.3, decoys=2))
    cars = obstacle_shapes(made.scenario.obstacles[:-3])
    gaps = sorted(shapely.distance(cars[:-1], cars[1:]))
    assert made == street(3, Layout(kind, spare=1.3, decoys=2))
    assert made.length == (4.2 if kind == "parallel" else 1.8) + 1.3
    assert made.length - 0.005 < gaps[-1] < made.length + 0.15
    assert 0.4 < gaps[0] <= gaps[-2] < made.length - 0.7


@pytest.mark.parametrize("kind", ["parallel", "perpendicular", "angled"])
def test_furnished_streets_keep_their_slot_and_a_blocker_splits_it(kind):
    streets = [street(seed, Layout(kind, furnished=True, blocked=True)) for seed in range(25)]
    size = 4.2 if kind == "parallel" else 1.8
    for made in streets:
        x, _ = np.mean(made.blocker.points, axis=0)
        assert made.length == pytest.approx(size + 1.5, abs=0.01)
        assert made.span[0] - 2 < x < made.span[1] + 2
        assert made.blocker == made.scenario.obstacles[-1]
    surfaces = {each.surface for made in streets for each in made.scenario.obstacles}
    assert surfaces == {"smooth", "car", "rough", "hedge"}
    assert any(made.curvature for made in streets) == (kind == "parallel")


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
