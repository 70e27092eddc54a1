"""The rigid-body car alone against closed forms, and then driven before the referee."""

import ast
import math
import tomllib
from pathlib import Path

import numpy as np
import pytest

from cornu import Pose, Vehicle, load_scenario
from cornu.scenario.traits import Traits
from cornu_hil import Deviations, PlantSetup, Requests, run
from cornu_hil.world import rigid_body
from cornu_hil.world.plant import Ridge

CAR = Vehicle()
LOCK = CAR.wheel_angle(CAR.max_steer)
NO_LURCH = 1  # a seed whose first start is clean


def car_with(vehicle=CAR, ground="dry", ridges=(), seed=NO_LURCH, **traits):
    setup = PlantSetup(vehicle, Deviations(ground=ground), seed, Traits(**traits), ridges)
    return rigid_body.MujocoPlant(setup)


def hold(car, seconds, speed=0.0, angle=0.0, gear="drive", **others):
    requests = Requests(angle, gear, speed, **{"brake": float(not speed), **others})
    return [car.step(requests, 0.01) for _ in range(round(100 * seconds))]


def ready(angle=0.0, **keys):
    car = car_with(**keys)
    hold(car, 3, angle=angle)
    return car


def radius_of(states):
    points = np.array([state[:2] for state in states])
    (x, y, rest), *_ = np.linalg.lstsq(np.c_[2 * points, np.ones(len(points))], (points**2).sum(1))
    return math.sqrt(rest + x * x + y * y)


def turning(seconds=6, speed=0.4, **keys):
    return hold(ready(LOCK, **keys), seconds, speed, LOCK)[200:]


def test_it_imports_nothing_from_the_kinematic_car():
    for file in Path(rigid_body.__file__).parent.glob("*.py"):
        nodes = ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        imports = [ast.unparse(n) for n in nodes if isinstance(n, ast.Import | ast.ImportFrom)]
        assert imports
        assert not [line for line in imports if "kinematic" in line]


@pytest.mark.parametrize("scale", [0.1, 1, 2.5])
def test_the_turning_circle_and_each_wheels_travel_are_ackermanns_at_any_scale(scale):
    sizes = ("length", "width", "wheelbase", "rear_overhang")
    vehicle = Vehicle(**{key: scale * getattr(CAR, key) for key in sizes})
    states = turning(speed=0.4 * scale, vehicle=vehicle)
    first, last = states[0], states[-1]
    radius = vehicle.wheelbase / math.tan(last.steer)
    assert radius_of(states) == pytest.approx(radius, rel=0.002)
    assert last.yaw_rate == pytest.approx(last.speed / radius, rel=0.002)
    arms = [
        math.hypot(radius - side * vehicle.track / 2, ahead)
        for ahead in (vehicle.wheelbase, 0)
        for side in (1, -1)
    ]
    rolled = np.subtract(last.wheel_travel, first.wheel_travel) / (last.heading - first.heading)
    assert rolled == pytest.approx(arms, rel=0.003)


def test_across_a_slope_the_tyres_slip_by_the_force_over_their_stiffness():
    end = hold(ready(cross_slope=0.1), 5, 0.5)[-1]
    rear = end.heading / 2 - end.y / end.x
    front = rear - end.heading / end.x * CAR.wheelbase
    assert (front, rear) == pytest.approx((1.2 * 0.1 / 20, 0.8 * 0.1 / 20), rel=0.1)


@pytest.mark.parametrize("slope", [0, 0.15, -0.15])
@pytest.mark.parametrize("brake", [1.0, 0.6])  # at 0.6 the bodies are simulated throughout
def test_it_stands_still_on_the_brake_while_the_wheels_are_turned(slope, brake):
    states = hold(car_with(slope=slope, cross_slope=slope / 3), 20, angle=LOCK, brake=brake)
    assert {state.speed for state in states} == {0}
    assert math.hypot(*states[-1][:2]) < 0.001
    assert states[-1].slope == pytest.approx(math.atan(slope), abs=0.001)
    assert states[-1].acceleration == pytest.approx(9.81 * math.sin(math.atan(slope)), abs=0.01)


def test_on_a_hill_it_rolls_back_until_the_drive_takes_up():
    states = hold(ready(slope=0.15, take_up=0.3), 4, 0.3)
    falling = 9.81 * math.sin(math.atan(0.15)) / 1.04 - 0.1  # the wheels' inertia, and their drag
    assert states[24].speed == pytest.approx(-falling * 0.25, rel=0.03)
    assert states[-1].speed == pytest.approx(0.3, rel=0.02)


@pytest.mark.parametrize("braking", [3.0, 1.0])
def test_the_braking_distance_is_that_of_a_lagging_brake(braking):
    car = ready(vehicle=Vehicle(braking=braking))
    begins = hold(car, 4, 0.8)[-1].x
    time = np.arange(0, 2, 1e-4)
    speeds = 0.8 - braking * (time + 0.25 * np.expm1(-time / 0.25))
    stopped = hold(car, 2)[-1]
    assert stopped.speed == 0
    assert stopped.x - begins == pytest.approx(speeds.clip(0).sum() * 1e-4, rel=0.05)


def test_the_steering_is_the_default_cars():
    car = ready()
    hold(car, 2, 0.5)
    states = hold(car, 2, 0.5, angle=0.1)
    assert states[3].steering_angle == 0 < states[4].steering_angle
    assert states[13].steering_angle == pytest.approx(0.1 * (1 - 1 / math.e), rel=0.01)
    assert 15 * states[-1].steer == pytest.approx(0.1 - math.radians(0.5))
    for speed, share, lock in (0.5, 1.25, 1), (0, 1.25 * 0.7, -1):
        angles = [state.steering_angle for state in hold(car, 5, speed, angle=99 * lock)]
        assert angles[-1] == pytest.approx(1.04 * LOCK * lock)
        assert 100 * abs(angles[90] - angles[89]) == pytest.approx(15 * share * CAR.max_steer_rate)


def test_it_may_start_with_its_wheels_turned():
    car = rigid_body.MujocoPlant(PlantSetup(CAR, steer=0.3, traits=Traits(twist_length=0.5)))
    hold(car, 1, angle=None)
    end = hold(car, 1, 0.3, angle=None)[-1]
    assert end.steering_angle == pytest.approx(15 * 0.3)
    assert end.yaw_rate / end.speed == pytest.approx(math.tan(0.3) / CAR.wheelbase, rel=0.01)


def test_the_drive_has_its_shift_time_dead_time_lag_and_creep():
    car = car_with(shift_time=1.5, dead_time=0.3, creep_speed=0.3)
    gears = [state.gear for state in hold(car, 2)]
    assert gears.index("drive") == pytest.approx(150, abs=1)
    speeds = [state.speed for state in hold(car, 3, 0.05)]
    assert speeds[29] == 0 < speeds[30]
    assert speeds[54] == pytest.approx(0.3 * (1 - 1 / math.e), rel=0.03)
    assert speeds[-1] == pytest.approx(0.3, rel=0.01)
    assert hold(car, 2, 0.05, by_driver=True)[-1].speed == pytest.approx(0.05, rel=0.01)


def test_some_starts_roll_against_the_gear():
    rolls = [-min(s.x for s in hold(ready(seed=seed), 0.5, 0.3)) for seed in range(10)]
    assert min(rolls) < 1e-4
    assert 0.005 < max(rolls) < 0.016


def test_an_accelerator_sets_no_speed_but_a_push():
    states = hold(ready(), 3, brake=0.0, accelerator=0.2)
    assert states[-1].acceleration == pytest.approx(0.2 * 3.8 - 0.1, rel=0.02)


def test_the_linkage_has_a_falling_ratio_and_unequal_locks():
    left, right = (
        hold(car_with(ratio_drop=0.2, lock_mismatch=0.04), 4, angle=99 * side)[-1]
        for side in (1, -1)
    )
    assert left.steer / -right.steer == pytest.approx(1.04, abs=0.002)
    assert left.steering_angle / left.steer == pytest.approx(15 * 0.8, rel=0.04)


def test_the_epas_stalls_at_rest_and_leaves_a_steady_error():
    car = car_with(stall=0.1, steady_error=0.03)
    assert hold(car, 4, angle=LOCK)[-1].steering_angle == pytest.approx(0.9 * LOCK)
    assert hold(car, 3, 0.3, LOCK)[-1].steering_angle == pytest.approx(LOCK - 0.03)


def test_twisted_tyres_take_up_the_angle_over_their_length():
    states = hold(ready(LOCK, twist_length=0.5), 4, 0.3, LOCK)
    state = next(state for state in states if state.heading * 3.5 > 0.5)
    twist = state.steer - math.atan(CAR.wheelbase * state.yaw_rate / state.speed)
    assert twist == pytest.approx(math.radians(3) / math.e, rel=0.2)


def test_too_little_ackermann_and_poor_ground_widen_the_turn():
    ideal = radius_of(turning())
    assert 1.005 < radius_of(turning(ackermann=0.65)) / ideal < 1.04
    assert 1.015 < radius_of(turning(30, ground="gravel")) / ideal < 1.03


def test_a_small_tyre_turns_more_often_and_gravel_scatters_them_all():
    end = hold(ready(tyre_errors=(0, 0, -0.05, 0)), 5, 0.5)[-1]
    assert np.divide(end.wheel_travel, end.x) == pytest.approx([1, 1, 1 / 0.95, 1], rel=0.002)
    end = hold(ready(ground="gravel"), 5, 0.5)[-1]
    assert 0.002 < np.ptp(end.wheel_travel) / end.x < 0.03


def test_it_climbs_a_bump_but_not_a_wheel_stop():
    def creep_at(height):
        return hold(ready(ridges=(Ridge(Pose(3.3), 0.3, 9, height),)), 14, 0.12)

    over = creep_at(0.05)
    assert over[-1].x > 1.3
    assert max(state.slope for state in over) == pytest.approx(0.05 / CAR.wheelbase, rel=0.02)
    assert max(state.speed for state in over) > 0.2
    held = creep_at(0.1)[-1]
    reach = math.sqrt(0.32**2 - 0.22**2)
    assert (held.x, held.speed) == (pytest.approx(3.15 - CAR.wheelbase - reach, abs=0.005), 0)


@pytest.mark.parametrize(
    ("case", "mode"), [("parallel-tight", "automatic"), ("perpendicular-reverse", "assisted")]
)
def test_the_ecu_parks_it_before_the_referee(shared, referee, tmp_path, case, mode):
    scenario = load_scenario(shared / f"cases/everyday/{case}.toml")
    done = run(scenario, mode=mode, plant="mujoco")
    (tmp_path / "truth.csv").write_text(done.truth.to_csv())
    judged = referee.judge_truth(tomllib.loads(scenario.to_toml()), tmp_path / "truth.csv")
    assert (done.verdict.passed, judged["faults"]) == (True, [])
