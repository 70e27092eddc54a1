"""The papers' planners: judged by the referee, and checked for the shapes that the papers give."""

import math
import random
import subprocess
import tomllib
from dataclasses import replace
from itertools import pairwise
from pathlib import Path as File

import numpy as np
import pytest

from cornu.geometry.path import Path
from cornu.geometry.pose import Pose
from cornu.planning import CoreProblem, attempt, plan
from cornu.scenario import Obstacle, load_scenario, scenario_from_dict

PLANNERS = "seven-segment", "two-step", "restricted", "sinusoidal"
ANSWERS = {  # for each of PLANNERS
    "parallel-roomy": ("found", "found", "found", "found"),
    "parallel-left": ("no-path", "found", "out-of-scope", "found"),
    "parallel-skewed-start": ("no-path", "found", "out-of-scope", "found"),
    "parallel-tight": ("no-path", "found", "out-of-scope", "found"),
    "perpendicular-reverse": ("found", "found", "found", "out-of-scope"),
    "perpendicular-nose-in": ("found", "found", "no-path", "out-of-scope"),
    "angled-60-reverse": ("found", "found", "found", "out-of-scope"),
    "angled-45-nose-in": ("found", "found", "found", "out-of-scope"),
}
VAN = {"length": 5.3, "width": 2.0, "wheelbase": 3.4, "rear_overhang": 0.95, "max_steer": 0.6}
MODEL_CAR = {"length": 0.45, "width": 0.2, "wheelbase": 0.27, "rear_overhang": 0.08}
MODEL_CAR |= {"max_steer": 0.6, "max_steer_rate": 1.5, "max_speed": 0.4, "min_speed": 0.05}


def faults(referee, found):
    return referee.judge_plan(tomllib.loads(found.scenario.to_toml()), found.to_dict())["faults"]


def moved(scenario, frame):
    obstacles = [Obstacle(tuple(map(frame.to_world, each.points))) for each in scenario.obstacles]
    start, goal = frame.compose(scenario.start), frame.compose(scenario.goal)
    return replace(scenario, start=start, goal=goal, obstacles=tuple(obstacles))


def kinds(segments):
    """A letter for each: line, arc, or clothoid."""
    return "".join("c" if s.sharpness else "a" if s.curvature else "l" for s in segments)


@pytest.mark.parametrize("case", ANSWERS)
def test_each_planner_parks_within_its_scope_and_says_no_outside_it(shared, referee, case):
    scenario = load_scenario(shared / "cases" / "everyday" / f"{case}.toml")
    answers = [attempt(scenario, planner) for planner in PLANNERS]
    assert tuple(status for status, _ in answers) == ANSWERS[case]
    assert not [fault for _, found in answers if found for fault in faults(referee, found)]


@pytest.mark.parametrize("car", [VAN, MODEL_CAR])
@pytest.mark.parametrize("planner", PLANNERS)
def test_other_cars_park_alike_on_either_side_and_in_any_frame(referee, planner, car):
    def street(side):
        slot = {"side": side, "length": 1.7 * car["length"]}
        margin = {"margin": 0.025 * car["length"]}
        return scenario_from_dict({"vehicle": car, "slot": slot, "planning": margin})

    right = plan(street("right"), planner)
    left = plan(moved(street("left"), Pose(-4e5, 7e5, 2.4)), planner)
    assert right.path.moves == left.path.moves == 1
    assert left.path.length == pytest.approx(right.path.length, rel=0.02)
    assert not faults(referee, left)


@pytest.mark.parametrize("planner", PLANNERS)
def test_a_car_that_ended_askew_with_turned_wheels_is_put_right(planner):
    scenario, draw = load_scenario("parallel"), random.Random(1)
    for _ in range(6):
        miss = Pose(draw.uniform(-0.5, 0.5), draw.choice([-0.04, 0.04]), draw.uniform(-0.02, 0.02))
        start = scenario.goal.compose(miss)
        problem = CoreProblem(replace(scenario, start=start), planner)
        problem.problem.start_curvature = turned = draw.uniform(-0.05, 0.05)
        assert problem.solve() == "found"
        path = Path(start, problem.segments())
        assert path.segments[0].curvature == pytest.approx(turned, abs=1e-3)
        assert abs(scenario.goal.relative(path.end).y) < 0.0101
        assert path.moves <= 4


@pytest.mark.parametrize("planner", PLANNERS)
def test_too_little_workspace_or_budget_is_reported(planner):
    scenario = load_scenario("parallel")
    assert attempt(scenario, planner, workspace_bytes=2048)[0] == "out-of-workspace"
    assert attempt(scenario, planner, budget=1)[0] == "out-of-budget"


@pytest.mark.parametrize("planner", PLANNERS)
def test_a_macro_leaves_a_planner_out(planner):
    firmware, name = File(__file__).parents[2] / "firmware", planner.replace("-", "_")
    command = ["cc", "-S", "-o-", "-Iinclude", "-Icore", f"-DCORNU_WITHOUT_{name.upper()}"]
    assembly = subprocess.check_output([*command, "core/plan/plan.c"], cwd=firmware, text=True)
    called = [each for each in PLANNERS if f"cornu_plan_{each.replace('-', '_')}" in assembly]
    assert called == [each for each in PLANNERS if each != planner]


@pytest.mark.parametrize("direction", [1, -1])
def test_seven_segments_reach_a_goal_from_a_suitable_start(direction):
    goal = {"x": 14 * direction, "y": -4}
    path = plan(scenario_from_dict({"start": {"x": 0, "y": 0}, "goal": goal}), "seven-segment").path
    lock = math.tan(0.64) / 2.58
    assert kinds(path.segments) == "cacacl"  # the third and fourth share a sharpness, and are one
    assert {segment.direction for segment in path.segments} == {direction}
    assert [path.segments[i].curvature for i in (1, 3)] == pytest.approx([-lock, lock], rel=1e-4)
    assert path.end == pytest.approx((goal["x"], goal["y"], 0), abs=1e-3)


@pytest.mark.parametrize("planner", ["seven-segment", "restricted"])
def test_a_diagonal_slot_takes_a_line_a_turn_and_a_line(planner):
    assert kinds(plan("angled", planner).path.segments) == "lcacl"


def test_the_forward_manoeuvre_of_szadeczky_kardoss_is_one_move(referee):
    found = plan("szadeczky-kardoss", "seven-segment")
    assert (found.path.moves, found.path.segments[0].direction) == (1, 1)
    assert not faults(referee, found)


def test_sinusoidal_motions_alternate_end_parallel_and_each_gain_depth(shared):
    scenario = load_scenario(shared / "cases" / "ladder" / "standstill-150.toml")
    moves = plan(scenario, "sinusoidal").path.split()
    ends = [scenario.start]
    for move in moves:
        ends.append(Path(ends[-1], tuple(move)).end)
    assert len(moves) > 3
    assert [move[0].direction for move in moves] == [(-1) ** (i + 1) for i in range(len(moves))]
    assert [end.heading for end in ends] == pytest.approx([0] * len(ends), abs=1e-3)
    assert all(after.y < before.y for before, after in pairwise(ends))
    for move in moves[1:]:  # (6): as far to one side at the end as to the other at the start
        assert move[-1].end_curvature == pytest.approx(-move[0].curvature, abs=1e-3)


def test_a_sinusoidal_motion_follows_the_controls_of_the_paper():
    car = {"min_speed": 0.02}  # so that the speed can all but vanish in mid-swing, as in (7)
    table = {"vehicle": car, "slot": {"length": 7.0}, "planning": {"standstill_steering": True}}
    scenario = scenario_from_dict(table)
    rear = scenario.goal.x - 1.0
    scenario = replace(scenario, start=Pose(rear + 6.0, scenario.start.y))
    motion = [s for s in plan(scenario, "sinusoidal").path.split()[-1] if s.curvature]
    motion = Path(Pose(), tuple(motion))
    amplitude, swing = math.atan(2.58 * motion.segments[0].curvature), math.pi * 0.64 / 0.43

    def integrate(duration):  # (1) with (4) to (7)
        time, step = np.linspace(0, duration, 4000, retstep=True)
        steer = amplitude * np.cos(np.pi * np.clip((time - (duration - swing) / 2) / swing, 0, 1))
        travel = -0.833 * 0.5 * (1 - np.cos(4 * np.pi * time / duration)) * step
        heading = np.cumsum(travel * np.sin(steer) / 2.58)
        return np.sum(travel * np.cos(steer) * np.exp(1j * heading))

    ends = [integrate(duration) for duration in np.linspace(12, 24, 400)]
    papers = min(ends, key=lambda end: abs(end.real - motion.end.x))
    assert papers.real == pytest.approx(motion.end.x, abs=0.01)
    assert papers.imag == pytest.approx(motion.end.y, abs=0.03)


def test_the_bay_of_paromtchik_takes_at_most_three_motions(referee):
    found = plan("paromtchik", "sinusoidal")
    assert 1 < found.path.moves <= 3
    assert not faults(referee, found)


def test_the_slots_of_mueller_take_at_most_four_halts(shared, referee):
    ladder = shared / "cases" / "ladder" / "mueller-090.toml"
    for scenario in ("mueller-parallel", "mueller-inclined", ladder):
        found = plan(scenario, "two-step")
        assert len(found.path.halts) <= 4
        assert not faults(referee, found)


def test_two_step_slows_down_and_steers_at_standstill_only_inside_the_slot():
    first, *inside = plan("mueller-parallel", "two-step").path.split()
    assert max(segment.speed_limit for segment in first) > 0.3
    assert {kinds(move) for move in inside} == {"a"}
    assert [move[0].speed_limit for move in inside] == pytest.approx([0.278] * len(inside))


@pytest.mark.parametrize("distance", [2.0, 9.0, 30.0])
def test_the_speed_limit_of_two_step_grows_with_the_distance(distance):
    scenario = scenario_from_dict({"start": {"x": 0, "y": 0}, "goal": {"x": distance, "y": 0}})
    adapted = (0.43 / 2.58) * distance / (2 * 5.0 * math.tan(0.64) / 2.58)  # (49)
    limits = [segment.speed_limit for segment in plan(scenario, "two-step").path.segments]
    assert limits == pytest.approx([np.clip(adapted, 0.2, 0.833)], rel=0.01)


def test_two_step_without_sound_tables_declines():
    for size in (0, 1000):
        problem = CoreProblem(load_scenario("parallel"), "two-step")
        problem.resources.table_bytes = size
        assert problem.solve() == "out-of-scope"


@pytest.mark.parametrize("moves", [1, 2, 3, 4])
def test_the_slots_of_vorobieva_take_one_to_four_moves(referee, moves):
    found = plan(f"vorobieva-{moves}", "geometric")
    assert found.path.moves == moves
    assert not faults(referee, found)
