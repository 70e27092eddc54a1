"""The outline and the tyres in the sweep and the planners, against shapely and the referee."""

import csv
import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.planning_scenes import moved, rung
from cornu._core import ffi, lib
from cornu.geometry.path import Path, Segment
from cornu.geometry.pose import Pose
from cornu.planning import PLANNERS, CoreProblem, attempt
from cornu.scenario import Obstacle, Scenario, load_scenario, scenario_from_dict
from cornu.scenario.clearance import clearances, tyre_clearances
from cornu.vehicle import Vehicle
from support.plans import case, passed, planned
from support.shapes import CHAMFERED, FORKED, MIRRORED

MARGIN, TYRE_MARGIN = 0.08, 0.03


def strewn(random, outline, height):
    """A car at the origin among posts and walls."""
    starts = random.uniform(-6, 8, (5, 2))
    ends = starts + random.normal(size=(5, 2)) * random.choice([0, 0.01, 1, 6], (5, 1))
    walls = (
        Obstacle((tuple(a), tuple(b)), height=height) for a, b in zip(starts, ends, strict=True)
    )
    car = Vehicle(outline=outline, ground_clearance=0.15)
    return Scenario(
        "strewn", car, Pose(), Pose(), tuple(walls), margin=MARGIN, tyre_margin=TYRE_MARGIN
    )


class Scene:
    def __init__(self, scenario):
        self._core, self.pointer = (
            CoreProblem(scenario, workspace_bytes=8),
            ffi.new("cornu_scene *"),
        )
        lib.cornu_problem_scene(self._core.problem, self.pointer)


def gaps_along(scenario, segment):
    poses = Path(Pose(), (segment,)).sample(0.01)
    steer = np.arctan(scenario.vehicle.wheelbase * poses.curvature)
    body = clearances(scenario, *poses[1:4]) - MARGIN
    return np.minimum(body, tyre_clearances(scenario, *poses[1:4], steer) - TYRE_MARGIN)


@pytest.mark.parametrize("outline", [CHAMFERED, MIRRORED, FORKED, FORKED[::-1]])
def test_the_outlines_clearance_agrees_with_shapely(outline):
    random = np.random.default_rng(0)
    for _ in range(30):
        scenario = strewn(random, outline, None)
        scene, poses = Scene(scenario), random.uniform(-3, 3, (20, 3))
        ours = [lib.cornu_body_clearance(scene.pointer, pose) for pose in poses.tolist()]
        assert ours == pytest.approx(clearances(scenario, *poses.T), abs=3e-5)


@pytest.mark.parametrize(
    ("outline", "height"), [(CHAMFERED, None), (MIRRORED, None), (FORKED, None), ((), 0.1)]
)
def test_a_sweep_stops_where_the_outline_or_a_tyre_reaches_its_margin(outline, height):
    random = np.random.default_rng(1)
    stopped = 0
    for _ in range(150):
        scenario, length = strewn(random, outline, height), random.uniform(0.3, 6)
        first, last = random.uniform(-0.3, 0.3, 2)
        segment = Segment(int(random.choice([-1, 1])), length, first, (last - first) / length, 1)
        scene = Scene(scenario)
        reach = lib.cornu_sweep(scene.pointer, (0, 0, 0), ffi.new("cornu_segment *", segment))
        spare = gaps_along(scenario, segment._replace(length=max(reach, 1e-6)))
        if spare[0] > 0:
            assert spare.min() > -3e-5
            if reach < np.float32(length):
                assert spare[-1] < 1.5e-3
                stopped += 1
    assert stopped > 15


@pytest.mark.parametrize(("depth", "is_clear"), [(0.002, False), (-0.002, True)])
def test_a_tyre_that_is_steered_at_standstill_sweeps_its_corner_past_a_post(depth, is_clear):
    car = Vehicle(ground_clearance=0.15, wheel_radius=0.32, tyre_width=0.2)
    hub = Pose(car.wheelbase, car.track / 2, 0.6)  # both end positions are well clear of it
    post = hub.to_world((math.hypot(0.32, 0.1) + 0.002 - depth, 0))
    obstacles = (Obstacle((post, post), height=0.1),)
    scene = Scene(Scenario("post", car, Pose(), Pose(), obstacles, tyre_margin=0.002))
    lock = math.tan(0.64) / car.wheelbase
    assert lib.cornu_tyres_can_turn(scene.pointer, (0, 0, 0), -lock, lock) == is_clear


def reference(shared):
    with (shared / "cases/shaped/reference.csv").open() as rows:
        return {row["case"]: int(row["moves"]) for row in csv.DictReader(rows)}


def test_the_shaped_ladder_takes_no_more_moves_than_its_reference(shared, referee):
    for number, (name, moves) in enumerate(reference(shared).items()):
        scenario = moved(case(shared, f"shaped/{name}"), Pose(9e4, -7, number), number % 2)
        assert passed(referee, scenario, workspace_bytes=96 * 1024)["moves"] <= moves, name


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["rolling", "standstill"])
def test_shaped_slots_between_the_rungs_do_as_well_as_the_rung_below(shared, referee, kind):
    rungs = {int(name[-3:]): most for name, most in reference(shared).items() if kind in name}
    for spare in range(min(rungs) + 1, 150, 7):
        most = min(moves for length, moves in rungs.items() if length <= spare)
        scenario = rung(case(shared, f"shaped/{kind}-080"), spare / 100)
        assert passed(referee, scenario)["moves"] <= most, spare


@pytest.mark.parametrize("planner", PLANNERS)
def test_every_planner_keeps_mirrors_and_tyres_clear(referee, planner):
    car = {"outline": MIRRORED, "ground_clearance": 0.15, "wheel_radius": 0.32, "tyre_width": 0.2}
    slot = {"length": 8.4, "width": 2.3, "road_width": 5, "kerb_height": 0.12}
    passed(referee, scenario_from_dict({"vehicle": car | {"width": 1.8}, "slot": slot}), planner)


def test_a_kerb_that_is_too_high_is_a_wall():
    def moves(height):
        slot = {"length": 5.25, "width": 2.2, "kerb_height": height}
        return planned(scenario_from_dict({"vehicle": "compact", "slot": slot})).path.moves

    assert moves(0.15) < moves(0.151) == moves(None)


def test_a_plan_begins_at_the_angle_that_the_wheels_have():
    scenario = replace(load_scenario("parallel"), start_steer=0.4)
    path = planned(scenario).path
    assert path.segments[0].curvature == pytest.approx(math.tan(0.4) / 2.58)
    assert path.standstill_steers == 0


def test_an_outline_with_a_repeated_point_is_a_bad_problem():
    core = CoreProblem(scenario_from_dict({"vehicle": "compact", "slot": {}}))
    core.problem.shape.outline[1] = core.problem.shape.outline[0]
    assert core.solve() == "bad-problem"


def test_a_goal_with_its_tyres_on_the_pavement_is_blocked():
    pavement = {"points": [[8, -5], [20, -5], [20, 5], [8, 5]], "height": 0.1}
    table = {"vehicle": "compact", "start": {"x": 0, "y": 0}, "goal": {"x": 12, "y": 0}}
    assert attempt(scenario_from_dict(table | {"obstacle": pavement}))[0] == "goal-blocked"
