"""What cornu_plan promises of any planner, and its resources."""

import math
from dataclasses import replace

import pytest

from cornu._core import ffi, lib
from cornu.geometry.pose import Pose
from cornu.planning import CoreProblem, attempt
from cornu.scenario import Obstacle, load_scenario
from support.plans import EVERYDAY, EVERYDAY_WORKSPACE, case, planned

PARALLEL = load_scenario("parallel")


@pytest.mark.parametrize("value", [math.nan, math.inf, -1e9])
@pytest.mark.parametrize(
    "place",
    ["start.x", "goal.heading", "tolerance.across", "vehicle.wheelbase", "vehicle.max_steer"],
)
def test_a_number_out_of_range_is_a_bad_problem(place, value):
    core = CoreProblem(PARALLEL)
    part, field = place.split(".")
    setattr(getattr(core.problem, part), field, value)
    assert (core.solve(), core.path.count) == ("bad-problem", 0)


def test_bad_edges_and_missing_pointers_are_bad_problems():
    core = CoreProblem(PARALLEL)
    ffi.cast("cornu_edge *", core.problem.edges)[3].b.y = math.nan
    assert core.solve() == "bad-problem"
    core.problem.edges = ffi.NULL
    assert core.solve() == "bad-problem"
    assert lib.cornu_plan(0, ffi.NULL, core.resources, core.path) == lib.CORNU_PLAN_BAD_PROBLEM


def test_blocked_ends_have_their_own_statuses():
    assert attempt(replace(PARALLEL, start=Pose(5, -1)))[0] == "start-blocked"
    assert attempt(replace(PARALLEL, margin=0.5))[0] == "goal-blocked"


def test_a_car_already_parked_gets_an_empty_path():
    assert planned(replace(PARALLEL, start=PARALLEL.goal)).path.segments == ()


def test_a_goal_that_is_taken_gives_way_to_a_free_place_in_its_tolerance():
    goal = PARALLEL.goal.compose(Pose(1.04))
    scenario = replace(PARALLEL, goal=goal)
    assert -PARALLEL.tolerance.along <= goal.relative(planned(scenario).path.end).x < -0.1


@pytest.mark.parametrize("name", EVERYDAY)
def test_everyday_plans_fit_the_small_workspace_unchanged(shared, name):
    scenario = case(shared, f"everyday/{name}")
    assert planned(scenario, workspace_bytes=EVERYDAY_WORKSPACE).path == planned(scenario).path


@pytest.mark.parametrize("planner", ["auto", "geometric"])
@pytest.mark.parametrize("name", ["everyday/parallel-tight", "tpcap/Case18"])
def test_any_workspace_gives_the_same_plan_or_says_that_it_ran_out(shared, name, planner):
    scenario = case(shared, name)
    expected = planned(scenario, planner).path
    outcomes = [attempt(scenario, planner, size) for size in range(0, 32_000, 808)]
    assert {status for status, _ in outcomes} == {"out-of-workspace", "found"}
    assert all(plan.path == expected for _, plan in outcomes if plan)


def test_what_the_workspace_held_before_changes_nothing(shared):
    core = CoreProblem(case(shared, "everyday/parallel-skewed-start"), "auto", EVERYDAY_WORKSPACE)
    plans = set()
    for byte in b"\x00\x7f\xff":
        ffi.memmove(
            core.resources.workspace, bytes([byte]) * EVERYDAY_WORKSPACE, EVERYDAY_WORKSPACE
        )
        assert core.solve() == "found"
        plans.add(core.segments())
    assert len(plans) == 1


def test_no_path_is_told_apart_from_running_out(shared):
    corners = (-2, -1.3), (5, -1.3), (5, 1.3), (-2, 1.3)
    garage = [Obstacle((corners[i - 1], corners[i])) for i in range(4)]
    shut_in = replace(PARALLEL, start=Pose(), goal=Pose(20, 0), obstacles=tuple(garage))
    assert attempt(shut_in)[0] == "no-path"
    maze = case(shared, "tpcap/Case20")
    assert attempt(maze, budget=1000)[0] == "out-of-budget"
    assert attempt(maze, workspace_bytes=20_000)[0] == "out-of-workspace"


@pytest.mark.parametrize(
    ("field", "factor"), [("length", 1.2), ("speed_limit", 2.0), ("speed_limit", 0.01)]
)
def test_the_final_check_refuses_a_spoilt_path(field, factor):
    core = CoreProblem(PARALLEL)
    assert core.solve() == "found"
    assert lib.cornu_problem_is_solved_by(core.problem, core.path)
    segment = core.path.segments[1]
    setattr(segment, field, factor * getattr(segment, field))
    assert not lib.cornu_problem_is_solved_by(core.problem, core.path)


def test_the_final_check_sees_a_post_in_the_way():
    path = planned(PARALLEL).path.sample(1.0)
    post = Obstacle(((float(path.x[3]), float(path.y[3])),))
    clear, crossed = CoreProblem(PARALLEL), CoreProblem(replace(PARALLEL, obstacles=(post,)))
    assert clear.solve() == "found"
    assert not lib.cornu_problem_is_solved_by(crossed.problem, clear.path)


@pytest.mark.parametrize(
    ("name", "kind", "side", "gaps"),
    [
        ("parallel-roomy", lib.CORNU_LAYOUT_PARALLEL, 1, (1.2, 1.2, 4.2, 0.2)),
        ("parallel-left", lib.CORNU_LAYOUT_PARALLEL, -1, (0.9, 0.9, 0.2, 4.2)),
        ("perpendicular-reverse", lib.CORNU_LAYOUT_BAY, 1, (6.0, 0.4, 0.4, 0.4)),
        ("perpendicular-nose-in", lib.CORNU_LAYOUT_BAY, -1, (0.4, 7.0, 0.5, 0.5)),
    ],
)
def test_a_slot_is_measured_from_the_edges(shared, name, kind, side, gaps):
    core = CoreProblem(case(shared, f"everyday/{name}"))
    problem = core.problem
    scene = ffi.new("cornu_scene *")
    lib.cornu_problem_scene(problem, scene)
    slot = lib.cornu_slot_gaps_at(scene, problem.goal, problem.start)
    assert (slot.kind, slot.side) == (kind, side)
    assert (slot.ahead, slot.behind, slot.left, slot.right) == pytest.approx(gaps, abs=1e-4)
