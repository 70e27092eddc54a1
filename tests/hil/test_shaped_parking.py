"""The car's shape and the obstacles' heights, from the files over the bus to the verdict."""

import math
from dataclasses import replace

import numpy as np
import pytest

import cornu_hil
from cornu._core import lib
from cornu.geometry.pose import Pose
from cornu.scenario import Obstacle, load_scenario, scenario_from_dict
from cornu_hil.checks.parking import clearance_check, tyre_checks
from cornu_hil.record.truth import Truth
from support.driving import open_bench, step_to, step_until


def first_plan(scenario):
    bench = open_bench(scenario, ultrasonics=False)
    step_until(bench, lambda: bench.trace.plans or bench.trace.state == "aborted", 20)
    return next(iter(bench.trace.plans.values()), None)


def test_the_compact_car_parks_in_three_moves_with_its_tyres_off_the_kerb():
    run = cornu_hil.run("parallel-compact")
    assert run.verdict.passed
    assert run.trace.moves == 3
    assert "tyre clearance" in [check.name for check in run.verdict.checks]


def test_the_ecu_goes_by_the_heights_that_it_is_sent():
    def moves(height):
        slot = {"length": 5.3, "width": 2.1, "kerb_height": height}
        table = {"vehicle": "compact", "slot": slot, "planning": {"standstill_steering": True}}
        return first_plan(scenario_from_dict(table)).moves

    assert moves(0.15) < moves(0.15001) == moves(None)


def test_the_ecu_does_not_reverse_where_that_is_forbidden():
    table = {"start": {"x": 0, "y": 0}, "goal": {"x": -3, "y": 7.5, "heading": math.pi}}
    plan = first_plan(scenario_from_dict(table | {"planning": {"forward_only": True}}))
    assert {segment.direction for segment in plan.segments} == {1}


def test_the_car_and_its_plan_begin_with_the_wheels_turned():
    plan = first_plan(replace(load_scenario("parallel"), start_steer=-0.3))
    assert plan.segments[0].curvature == pytest.approx(math.tan(-0.3) / 2.58, abs=0.003)


def test_an_ecu_without_the_memory_for_a_plan_says_so(monkeypatch):
    small = (lib.CORNU_MIN_MEMORY_BYTES + 2048,)
    monkeypatch.setattr("cornu.ecu.Ecu.__init__.__defaults__", small)
    bench = open_bench("parallel")
    step_to(bench, "aborted")
    assert bench.trace.reason == "out-of-memory"


def standing(steer):
    still = np.zeros(len(steer))
    return Truth(np.arange(len(steer)) / 100, still, still, still, np.array(steer), still)


def test_a_tyre_that_touches_the_kerb_while_it_is_steered_at_rest_is_a_contact():
    kerb = Obstacle(((-5, -0.95), (8, -0.95)), height=0.1)
    scenario = replace(load_scenario("parallel-compact"), start=Pose(), obstacles=(kerb,))
    (straight,) = tyre_checks(scenario, standing([0.0, 0.0, 0.0]))
    assert straight.value == pytest.approx(0.95 - 1.55 / 2 - 0.1)
    assert not tyre_checks(scenario, standing([0.0, 0.5, 0.0]))[0].passed


def test_a_post_in_a_cut_corner_is_no_contact():
    post = Obstacle(((3.44, 0.88), (3.44, 0.88)))
    shaped = replace(load_scenario("parallel-compact"), start=Pose(), obstacles=(post,))
    assert clearance_check(shaped, standing([0.0, 0.0])).passed
    boxy = replace(shaped, vehicle=load_scenario("parallel").vehicle)
    assert not clearance_check(boxy, standing([0.0, 0.0])).passed
