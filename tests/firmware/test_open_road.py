"""What `auto` does away from slots: turning round, pulling away, and driving on."""

import json
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.planning import helpful_restrictions
from benchmarks.planning_scenes import SCENE_KINDS, STREET_KINDS, nudged, random_street, random_yard
from cornu.geometry.path import Path
from cornu.geometry.pose import Pose
from cornu.planning import PLANNERS, CoreProblem, attempt
from cornu.scenario import scenario_from_dict
from support.plans import case, passed, planned

MICROCONTROLLER = 96 * 1024  # bytes of workspace
AWKWARD = (
    "bus-stop",
    "dead-end",
    "leave-beside-kerb",
    "long-way-ahead",
    "pull-away-from-kerb",
    "three-point-turn",
    "tight-aisle",
    "two-cm-ahead",
    "wheel-stop",
)


def open_ground(x, y, heading, **planning):
    goal = {"x": x, "y": y, "heading": heading}
    return scenario_from_dict({"start": {"x": 0, "y": 0}, "goal": goal, "planning": planning})


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_cases_come_near_their_witness(shared, referee, name):
    path = shared / "cases/awkward"
    witness = referee.judge_plan(
        referee.load_scenario(path / f"{name}.toml"),
        json.loads((path / f"witness/{name}.json").read_text()),
    )
    scenario = case(shared, f"awkward/{name}")
    for each in (scenario, nudged(scenario, np.random.default_rng(0))):
        result = passed(referee, each, workspace_bytes=MICROCONTROLLER)
        assert result["moves"] <= witness["moves"] + 1
        assert result["length"] <= 1.3 * witness["length"] + 0.5


@pytest.mark.parametrize("kind", STREET_KINDS)
def test_the_car_turns_and_pulls_away_within_its_street(kind):
    for seed in range(15):
        scenario = random_street(kind, np.random.default_rng(seed))
        plan = planned(scenario, workspace_bytes=MICROCONTROLLER)
        assert plan.path.length < 40, seed
        assert plan.path.moves <= (1 if kind == "pull-away" else 9), seed


@pytest.mark.parametrize("kind", SCENE_KINDS)
def test_less_freedom_gives_no_clearly_better_plan(kind):
    assert [seed for seed in range(12) if helpful_restrictions(kind, seed)] == []


@pytest.mark.parametrize("seed", [52, 232, 289])
def test_leave_to_steer_at_standstill_costs_nothing_beside_a_bay(seed):
    assert helpful_restrictions("perpendicular", seed) == []


@pytest.mark.parametrize("seed", [29, 63, 65])
def test_a_loop_is_not_driven_where_a_halt_is_quicker(seed):
    assert planned(random_yard(np.random.default_rng(seed))).path.length < 21


def test_a_goal_two_centimetres_ahead_takes_one_move():
    assert planned(open_ground(0.02, 0, 0)).path.moves == 1


def test_a_long_way_back_is_driven_forwards_and_a_short_one_in_reverse():
    def reversed_metres(x):
        return sum(s.length for s in planned(open_ground(x, 0, 0)).path.segments if s.direction < 0)

    assert reversed_metres(-10) == pytest.approx(10, abs=0.02)
    assert reversed_metres(-120) < 15


@pytest.mark.parametrize("planner", PLANNERS)
def test_no_planner_reverses_where_that_is_forbidden(planner):
    status, plan = attempt(open_ground(-8, 2, 0, forward_only=True), planner)
    assert status == "found" or planner != "auto"
    assert not plan or {segment.direction for segment in plan.path.segments} == {1}


@pytest.mark.parametrize(
    ("planner", "name"),
    [
        ("auto", "everyday/parallel-tight"),
        ("auto", "awkward/tight-aisle"),
        ("geometric", "awkward/two-cm-ahead"),
    ],
)
def test_no_move_is_shorter_than_the_drive_can_make(shared, planner, name):
    core = CoreProblem(case(shared, name), planner)

    def shortest_move():
        assert core.solve() == "found"
        path = Path(Pose(), core.segments())
        return min(np.diff([0, *path.halts, path.length]))

    core.problem.shortest_move = limit = shortest_move() + 0.03
    assert shortest_move() >= limit


def test_a_model_car_turns_in_as_many_moves_as_the_real_one(shared):
    real = case(shared, "awkward/dead-end")
    sizes = ("length", "width", "wheelbase", "rear_overhang", "max_speed", "min_speed")
    model = replace(
        real,
        vehicle=real.vehicle.model_copy(update={k: getattr(real.vehicle, k) / 10 for k in sizes}),
        start=Pose(real.start.x / 10, real.start.y / 10, real.start.heading),
        goal=Pose(real.goal.x / 10, real.goal.y / 10, real.goal.heading),
        obstacles=tuple(
            replace(each, points=tuple((x / 10, y / 10) for x, y in each.points))
            for each in real.obstacles
        ),
        margin=real.margin / 10,
    )
    assert planned(model).path.moves <= planned(real).path.moves + 1
