"""The plans of `auto` and `geometric`, as the referee judges them."""

import csv
from dataclasses import replace
from itertools import chain

import numpy as np
import pytest

from benchmarks.planning_scenes import SLOT_KINDS, leaving, moved, random_slot, rung
from cornu.geometry.path import Path
from cornu.geometry.pose import Offset, Pose
from cornu.planning import CoreProblem, plan
from cornu.scenario import load_scenario, scenario_from_dict
from cornu.scenario.clearance import clearances
from cornu.vehicle import Vehicle
from cornu_hil.campaign.cases import Recipe
from support.plans import EVERYDAY, EVERYDAY_WORKSPACE, case, passed, planned

BOTH = pytest.mark.parametrize("planner", ["auto", "geometric"])


def table(shared, name):
    with (shared / "cases" / name).open() as rows:
        return {row["case"]: row for row in csv.DictReader(rows)}


@BOTH
def test_everyday_slots_are_parked_without_crawling(shared, referee, planner):
    results = [passed(referee, case(shared, f"everyday/{name}"), planner) for name in EVERYDAY]
    assert np.mean([result["length"] / result["seconds"] for result in results]) >= 0.45
    for result in results:
        assert abs(result["goal_error"]["across"]) < 1e-3
        assert abs(result["goal_error"]["heading"]) < 1e-4


def test_auto_takes_no_more_moves_than_the_ladders_reference(shared, referee):
    for name, row in table(shared, "ladder/reference.csv").items():
        assert passed(referee, case(shared, f"ladder/{name}"))["moves"] <= int(row["moves"]), name


def test_geometric_climbs_the_ladder_to_its_tight_rungs(shared, referee):
    for name in table(shared, "ladder/reference.csv"):
        if int(name[-3:]) >= (120 if name.startswith("rolling") else 80):
            passed(referee, case(shared, f"ladder/{name}"), "geometric")


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["rolling", "standstill"])
def test_lengths_between_the_rungs_do_as_well_as_the_rung_below(shared, referee, kind):
    rows = table(shared, "ladder/reference.csv").items()
    reference = {int(name[-3:]): int(row["moves"]) for name, row in rows if name.startswith(kind)}
    for spare in range(min(reference) + 1, 210, 3):
        scenario = rung(case(shared, f"ladder/{kind}-080"), spare / 100)
        most = min(moves for length, moves in reference.items() if length <= spare)
        assert passed(referee, scenario)["moves"] <= most, spare


@pytest.mark.slow
@pytest.mark.parametrize("standstill_steering", [True, False])
def test_tpcap_takes_few_moves_and_no_long_way(shared, referee, standstill_steering):
    peers = table(shared, "tpcap/peers.csv")
    scenarios = [case(shared, f"tpcap/{name}") for name in peers]
    results = [
        passed(referee, replace(scenario, standstill_steering=standstill_steering))
        for scenario in scenarios
    ]
    peers_length = sum(float(row["length_with_fewest_moves"]) for row in peers.values())
    assert sum(result["moves"] for result in results) <= 44
    assert sum(result["length"] for result in results) <= 1.15 * peers_length


@pytest.mark.parametrize(
    "number",
    [n if n in (1, 5, 7) else pytest.param(n, marks=pytest.mark.slow) for n in range(1, 21)],
)
def test_tpcap_is_solved_mirrored_turned_and_shifted(shared, referee, number):
    frame = Pose(3e6 * number, -7e5, 0.9 * number)
    passed(referee, moved(case(shared, f"tpcap/Case{number}"), frame, mirrored=True))


@BOTH
@pytest.mark.parametrize("kind", SLOT_KINDS)
@pytest.mark.parametrize("seeds", [range(3), pytest.param(range(3, 14), marks=pytest.mark.slow)])
def test_other_cars_enter_and_leave_other_slots(referee, planner, kind, seeds):
    for seed in seeds:
        scenario = random_slot(kind, np.random.default_rng(seed))
        for task in (scenario, leaving(scenario)):
            passed(referee, task, planner, workspace_bytes=EVERYDAY_WORKSPACE)


@pytest.mark.parametrize("name", ["rolling-100", "standstill-080"])
def test_leaving_a_tight_slot_is_as_good_as_entering_it(shared, referee, name):
    scenario = case(shared, f"ladder/{name}")
    entry = planned(scenario).path
    way_out = leaving(replace(scenario, goal=entry.end))
    assert passed(referee, way_out)["moves"] <= entry.moves + 1


def test_the_wheels_are_turned_at_standstill_only_to_save_a_move(shared, referee):
    roomy = passed(referee, replace(case(shared, "ladder/rolling-200"), standstill_steering=True))
    assert (roomy["moves"], roomy["standstill_steers"]) == (1, 0)
    tight = case(shared, "ladder/standstill-120")
    rolling = replace(tight, standstill_steering=False)
    assert passed(referee, tight)["moves"] < passed(referee, rolling)["moves"]


@BOTH
def test_free_room_is_spent_on_clearance_and_speed(planner):
    plan = planned(load_scenario("angled"), planner)
    assert plan.clearance > plan.scenario.margin + 0.1
    assert plan.path.length / plan.seconds > 0.9 * plan.scenario.vehicle.max_speed


@BOTH
def test_a_long_slot_is_parked_in_its_middle(planner):
    scenario = scenario_from_dict({"slot": {"kind": "parallel", "length": 11}}, "long")
    assert abs(scenario.goal.relative(planned(scenario, planner).path.end).x) < 0.01


@BOTH
def test_a_start_inside_the_margin_drives_away_and_never_nearer(planner):
    parked = load_scenario("parallel")
    rear_at = parked.goal.compose(Pose(0.04 - parked.tolerance.along))
    scenario = replace(leaving(parked), start=rear_at)
    poses = planned(scenario, planner).path.sample(0.01)
    gaps = clearances(scenario, poses.x, poses.y, poses.heading)
    assert gaps[0] == pytest.approx(0.04, abs=1e-3)
    assert gaps.min() > gaps[0] - 1e-3
    assert gaps[poses.distance > 0.3].min() > scenario.margin - 1e-3


@pytest.mark.parametrize(
    ("planner", "name"),
    [("auto", name) for name in EVERYDAY] + [("geometric", "parallel-skewed-start")],
)
def test_a_car_that_has_drifted_carries_on_from_its_halt(shared, planner, name):
    scenario = case(shared, f"everyday/{name}")
    tolerance = Offset(scenario.tolerance.along + 0.04, 0.018, 0.009)
    path = planned(scenario, planner).path
    moves = path.split()
    random = np.random.default_rng(0)
    for done, move in [*enumerate(moves, 1)] * 4:
        driven = Path(path.start, tuple(chain.from_iterable(moves[:done])))
        start = driven.end.compose(Pose(*random.uniform(-1, 1, 3) * (0.04, 0.02, 0.015)))
        drifted = replace(scenario, start=start, tolerance=tolerance, standstill_steering=True)
        core = CoreProblem(drifted, planner, EVERYDAY_WORKSPACE)
        core.problem.start_curvature = move[-1].end_curvature
        assert core.solve() == "found"
        rest = Path(start, core.segments())
        assert (np.abs(scenario.goal.relative(rest.end)) <= np.add(tolerance, 1e-4)).all()
        assert rest.moves <= len(moves) - done + 2
        assert rest.length <= path.length - driven.length + 4


def test_auto_enters_a_bay_in_one_move_wherever_geometric_does():
    cases = map(Recipe(400, 3, Vehicle()).case, range(400))
    bays = [each.scenario for each in cases if each.scenario.name.startswith("perpendicular")]
    direct = [bay for bay in bays if plan(bay, "geometric").path.moves == 1]
    assert len(direct) > 20
    assert {plan(bay).path.moves for bay in direct} == {1}


@pytest.mark.parametrize(("post", "goal"), [(8, 15), (7, 14), (10, 18)])
def test_auto_swerves_round_a_post_and_does_not_loop(referee, post, goal):
    table = {
        "start": {"x": 0, "y": 0, "heading": 0},
        "goal": {"x": goal, "y": 0, "heading": 0},
        "obstacle": [{"points": [[post, -0.1], [post, 0.1]]}],
    }
    result = passed(referee, scenario_from_dict(table, "post"), "auto")
    assert result["length"] < 1.3 * goal
