import re
from dataclasses import replace
from itertools import pairwise

import pytest

from benchmarks.planning_scenes import leaving
from cornu.geometry.pose import Pose
from cornu.planning import NoPlan, attempt, plan
from cornu.scenario import Obstacle, scenario_from_dict
from support.shapes import MIRRORED


def slot(**keys):
    return scenario_from_dict({"slot": keys}, "slot")


def refusal(scenario, planner="auto"):
    with pytest.raises(NoPlan) as error:
        plan(scenario, planner)
    return str(error.value)


def test_the_length_that_is_asked_for_is_enough_and_little_more():
    message = refusal(slot(kind="parallel", length=4.6))
    extra = float(re.search(r"is 4.60 m long and must be ([\d.]+) m longer", message)[1])
    assert attempt(slot(kind="parallel", length=4.6 + extra))[0] == "found"
    assert attempt(slot(kind="parallel", length=4.6 + extra - 0.1))[0] == "no-path"


def test_a_narrow_bay_must_be_as_wide_as_the_car_and_its_margins():
    message = refusal(slot(kind="perpendicular", width=1.9))
    assert "0.050 m from obstacle" in message
    assert "is 1.90 m wide and must be 0.16 m wider" in message  # 2.04 m, in steps of 4 cm


@pytest.mark.parametrize("entry", ["reverse", "nose-in"])
def test_a_shallow_bay_must_be_as_long_as_the_car_and_one_margin(entry):
    message = refusal(slot(kind="perpendicular", entry=entry, length=3.5))
    assert "must be 0.84 m longer" in message  # 4.32 m, in steps of 4 cm


@pytest.mark.slow
def test_settings_that_would_help_are_named():
    message = refusal(slot(kind="parallel", length=4.95))
    assert "standstill_steering = true" in message
    assert "lower the margin to 0.06 m" in message


def test_a_car_that_cannot_leave_is_told_of_its_own_slot():
    assert "at the start is 4.60 m long" in refusal(leaving(slot(kind="parallel", length=4.6)))


def test_a_gate_too_narrow_is_named():
    yard = [(4.5, 0.9), (4.5, 1.2), (-1.5, 1.2), (-1.5, -1.2), (4.5, -1.2), (4.5, -0.9)]
    walls = tuple(Obstacle(pair) for pair in pairwise(yard))
    scenario = replace(slot(), start=Pose(), goal=Pose(20, 0), obstacles=walls)
    assert "no gap between start and goal is as wide as the 2.04 m" in refusal(scenario)


def test_a_planner_that_fails_where_auto_does_not_says_so():
    message = refusal(slot(kind="parallel", length=5.5), "restricted")
    assert re.search(r"restricted planner .* try --planner auto, which takes \d+ moves", message)


def test_a_model_car_is_told_a_margin_that_suits_its_size():
    car = {"length": 0.42, "width": 0.19, "wheelbase": 0.26, "rear_overhang": 0.08}
    scenario = scenario_from_dict({"vehicle": car | {"min_speed": 0.02}, "slot": {}})
    margin = float(re.search(r"lower the margin to ([\d.]+) m", refusal(scenario))[1])
    assert attempt(replace(scenario, margin=margin))[0] == "found"


def garage(door, **tables):
    walls = [(door / 2, 0), (1.5, 0), (1.5, -6), (-1.5, -6), (-1.5, 0), (-door / 2, 0)]
    table = {
        "start": {"x": 0, "y": 3, "heading_deg": 90},
        "goal": {"x": 0, "y": -4.8, "heading_deg": 90},
        "obstacle": [{"points": pair} for pair in pairwise(walls)],
    }
    return scenario_from_dict(table | tables)


def test_a_narrow_door_is_named_and_not_the_garage_behind_it():
    message = refusal(garage(1.95))
    assert "the gap at (0.0, 0.0) is 1.95 m wide and must be 0.12 m wider" in message
    assert "slot" not in message
    assert attempt(garage(1.95 + 0.12))[0] == "found"


def test_mirrors_count_towards_the_width_that_a_door_needs():
    assert "as wide as the 2.40 m" in refusal(garage(2.2, vehicle={"outline": MIRRORED}))


def test_a_car_that_may_not_reverse_is_told_so():
    assert "set forward_only = false (1 move)" in refusal(replace(slot(), forward_only=True))


def test_a_tyre_too_near_the_kerb_at_the_goal_is_named():
    table = {"vehicle": "compact", "slot": {"width": 1.82, "kerb_height": 0.1}}
    message = refusal(scenario_from_dict(table))
    assert "a tyre is 0.035 m from obstacle 5 and the tyre_margin is 0.05 m" in message
    assert "lower the tyre_margin to 0.025 m" in message
