"""People around the car: the obstacle guard in closed loop, and the bench's side of it."""

import cmath
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from cornu.errors import InputError
from cornu.geometry.pose import Pose
from cornu.scenario import DriverAction, Person, Scenario, load_scenario, scenario_from_dict
from cornu.scenario.traits import Traits
from cornu.vehicle import Sonar, Vehicle, load_vehicle
from cornu_hil import run
from cornu_hil.checks.people import encounter
from cornu_hil.report.people import uncovered_ground
from cornu_hil.report.scene import Motion
from cornu_hil.world.pedestrians import disc_range
from cornu_hil.world.reversing_cases import reversing_cases
from support.driving import open_bench, step_to

FLANK_SENSORS = tuple(
    Sonar(x=x, y=side * 0.9, heading=side * math.pi / 2, half_angle=1.05)
    for x in (0.5, 2.2)
    for side in (1, -1)
)
AT_THE_WING = Person(x=-1.09, y=1.89, size=0.4)
ABORT_LATE = (DriverAction(action="abort", at=12),)


def scene(*people, actions=(), name="parallel", **changes):
    """The people are given in the frame of the car at its start."""
    scenario = load_scenario(name)
    origin = scenario.start.relative(Pose())
    return replace(
        scenario,
        people=tuple(person.seen_from(origin) for person in people),
        actions=tuple(DriverAction(action=action, at=at) for action, at in actions),
        **changes,
    )


def meeting(result):
    return encounter(result.scenario, result.truth, result.pedestrians[0], result.settings.mode)


def test_without_consent_the_car_does_not_pass_someone():
    result = run(scene(AT_THE_WING))
    assert (result.verdict.reason, len(result.trace.plans)) == ("obstructed", 1)
    assert result.truth.travelled[-1] < 2


def test_abort_and_start_do_not_forget_them():
    result = run(scene(AT_THE_WING, actions=[("abort", 7), ("start", 9), ("abort", 14)]))
    assert "waiting" in [change.state for change in result.trace.changes if change.time > 9]
    assert result.truth.travelled_since(9) == 0


def test_a_new_scene_does_not_forget_them_either():
    bench = open_bench(scene(AT_THE_WING))
    step_to(bench, "waiting")
    bench.world.operator.press("abort")
    step_to(bench, "aborted")
    stood = bench.world.car.pose
    bench.world.operator.start_afresh(replace(scene(), start=scene().start.compose(stood)))
    step_to(bench, "waiting")
    assert math.dist(bench.world.car.pose[:2], stood[:2]) < 0.3


def test_a_start_before_the_question_is_no_consent_and_one_after_it_keeps_wide():
    person = Person(x=-2.6, y=1.45, size=0.4)
    result = run(scene(person, actions=[("start", 9), ("start", 18)]))
    first, second = (
        min(s.time for s in result.trace.samples if s.plan_number == n) for n in (1, 2)
    )
    assert first < 9 < 18 < second
    assert result.verdict.outcome == "parked"
    assert meeting(result).gap > 0.4


def test_accepting_a_slot_does_not_forget_someone_who_was_passed():
    empty = run("search-parallel")
    offered = next(change.time for change in empty.trace.changes if change.state == "offering")
    row = np.searchsorted(empty.truth.time, offered)
    car = Pose(*(column[row] for column in empty.truth[1:4]))
    x, y = car.to_world((-1.1, 1.8))  # only the rear sensor passes them
    beside = empty.truth.time[np.argmax(empty.truth.x > x - 1.5)]
    result = run(replace(empty.scenario, people=(Person(x=x, y=y, at=beside),)))
    assert {echo.sensor for echo in result.pedestrians[0].echoes if echo.time < offered} <= {6, 7}
    assert (result.verdict.reason, meeting(result).gap > 0.2) == ("obstructed", True)


@pytest.mark.parametrize(
    "case", [each for each in reversing_cases() if "child" in each.name], ids=lambda each: each.name
)
def test_the_car_stops_short_of_a_child_behind_it(case):
    result = run(replace(case, actions=(DriverAction(action="abort", at=10),)))
    assert "waiting" in [change.state for change in result.trace.changes]
    assert meeting(result).gap > 0.15


def test_the_driver_is_told_to_watch_the_side_before_it_swings_out():
    result = run("parallel")
    sets_off = result.truth.time[np.flatnonzero(result.truth.speed)[0]]
    (told, side), *later = result.trace.watches
    assert (side, sets_off - told >= 1) == ("left", True)
    assert "right" in [side for _, side in later]


def test_someone_who_steps_beside_the_door_is_touched_unless_the_flanks_have_sensors():
    person, vehicle = Person(x=-1.0, y=1.95, at=4.6), Vehicle()
    unheard = run(scene(person))
    assert (unheard.verdict.outcome, meeting(unheard).heard_in_time) == ("contact", False)

    fitted = vehicle.model_copy(update={"sonars": vehicle.sonars + FLANK_SENSORS})
    guarded = run(scene(person, vehicle=fitted, actions=[("abort", 9)]))
    assert (meeting(guarded).gap > 0, guarded.trace.watches) == (True, [])


def test_the_uncovered_ground_is_what_the_flank_sweeps_and_flank_sensors_close_it():
    vehicle, radius = Vehicle(), 4.0
    turn = np.linspace(0, 0.5, 200)
    motion = Motion(
        turn, radius * turn, -radius * np.sin(turn), radius * (np.cos(turn) - 1), turn, turn, turn
    )
    ground = uncovered_ground(vehicle, motion)
    # The flank up to about 2.85 m ahead of the axle sweeps a ring's sector about the turn's centre.
    assert ground.area == pytest.approx(0.5 * 2.85**2 / 2, rel=0.2)
    assert ground.centroid.y > vehicle.width / 2
    fitted = vehicle.model_copy(update={"sonars": vehicle.sonars + FLANK_SENSORS})
    assert uncovered_ground(fitted, motion).is_empty


def test_someone_who_walks_out_of_view_beside_the_car_keeps_it_from_swinging_out():
    walker = Person(x=-3.5, y=1.5, size=0.4, at=0.9, velocity=(1.4, 0.0), walks_for=3.2)
    result = run(scene(walker, actions=[("start", 14), ("abort", 16)]))
    assert not result.trace.obstacles[-1][1]
    assert (result.truth.travelled_since(5), result.verdict.reason) == (0, "abort-requested")


def test_a_mirror_is_kept_as_clear_of_someone_as_the_rest_of_the_body():
    half = [(-0.74, 0.9), (1.9, 0.9), (1.9, 1.2), (2.1, 1.2), (2.1, 0.9), (3.46, 0.9)]
    outline = [*half, *((x, -y) for x, y in reversed(half))]
    mirrored = Vehicle(outline=outline, track=1.55, sonar=Vehicle().sonars)
    person, far = Person(x=6.0, y=1.5, size=0.3), Pose(9.0)
    plain, wide = (
        run(Scenario("", vehicle, Pose(), far, people=(person,), actions=ABORT_LATE))
        for vehicle in (Vehicle(), mirrored)
    )
    assert "waiting" in [change.state for change in wide.trace.changes]
    assert wide.truth.travelled[-1] < 4.5
    assert min(meeting(plain).gap, meeting(wide).gap) > 0.15


@pytest.mark.parametrize("vehicle", ["reference", "compact"])
def test_slow_sensors_in_cold_air_stop_for_a_child_and_not_for_rough_ground(vehicle):
    sound = Traits(sonar_cycle=0.13, temperature=-15, clutter=0.04, face_angle_deg=15)
    keys = {"vehicle": load_vehicle(vehicle), "traits": sound}
    empty = run(scene(**keys))
    assert empty.verdict.passed
    assert "waiting" not in [change.state for change in empty.trace.changes]
    result = run(scene(Person(x=-2.6, y=0, size=0.3), actions=[("abort", 8)], **keys))
    assert ("waiting", meeting(result).gap > 0.2) == (result.trace.changes[-3].state, True)


def test_the_car_stands_until_someone_who_walks_at_its_flank_could_have_arrived():
    walker = Person(x=5.6, y=3.2, size=0.4, at=3.8, velocity=(0.0, -1.0))
    result = run(Scenario("", Vehicle(), Pose(), Pose(9.0), people=(walker,), actions=ABORT_LATE))
    assert result.pedestrians[0].echoes
    assert meeting(result).gap > 0


@pytest.mark.parametrize("centre", [2 + 0.2j, 1 + 0.85j, 1 - 0.85j, 1 + 1.2j, -1 + 0j])
def test_a_person_answers_from_their_nearest_point_in_the_cone(centre):
    rim = cmath.rect(1, 0.6)
    cone = shapely.Polygon([(0, 0), (9 * rim.real, 9 * rim.imag), (9 * rim.real, -9 * rim.imag)])
    inside = shapely.Point(centre.real, centre.imag).buffer(0.25, quad_segs=200) & cone
    expected = math.inf if inside.is_empty else inside.distance(shapely.Point(0, 0))
    assert disc_range(centre, 0.25, rim) == pytest.approx(expected, abs=1e-3)


def test_people_and_actions_survive_the_round_trip_through_a_file(tmp_path):
    scenario = scene(Person(x=1, y=3, velocity=(0.5, -1), until=4), actions=[("brake", 3)])
    (tmp_path / "s.toml").write_text(scenario.to_toml())
    loaded = load_scenario(tmp_path / "s.toml")
    assert (loaded.people, loaded.actions) == (scenario.people, scenario.actions)


@pytest.mark.parametrize(
    ("table", "complaint"),
    [
        ({"person": {"x": 0, "y": 0, "velocity": [5, 0]}}, "not km/h"),
        ({"person": {"x": 0, "y": 0, "at": 3, "until": 2}}, "later than"),
        ({"driver": {"action": "abort", "at": 3, "duration": 1}}, "no duration"),
        ({"driver": {"action": "break", "at": 3}}, "brake"),
    ],
)
def test_a_bad_person_or_action_is_refused(table, complaint):
    with pytest.raises(InputError, match=complaint):
        scenario_from_dict({"slot": {}} | table)
