"""The scale of a car is free: a bus and a model park as a passenger car does."""

import pytest

import cornu_hil
from benchmarks.planning_scenes import leaving
from cornu.scenario import scenario_from_dict
from support.plans import passed, planned

BUS = {
    "length": 12,
    "width": 2.55,
    "wheelbase": 5.9,
    "rear_overhang": 3.4,
    "max_steer": 0.75,
    "max_steer_rate": 0.3,
}
MODEL = {
    "length": 0.42,
    "width": 0.18,
    "wheelbase": 0.258,
    "rear_overhang": 0.074,
    "max_speed": 0.0833,
    "min_speed": 0.02,
    "metres_per_pulse": 0.0021,
}


def parallel(car, length, width, road_width, side="right", **planning):
    slot = {"length": length, "width": width, "road_width": road_width, "side": side}
    table = {"vehicle": car, "slot": {"kind": "parallel", **slot}, "planning": planning}
    return scenario_from_dict(table)


@pytest.mark.parametrize(
    ("length", "width", "most_moves"), [(17, 3.2, 3), (19, 3.2, 1), (22, 3.2, 1), (19, 3.0, 3)]
)
def test_a_bus_slides_its_tail_along_the_kerb(referee, length, width, most_moves):
    """At full lock the tail would swing out by 0.72 m, and it has 0.2 m or less."""
    scenario = parallel(BUS, length, width, 7)
    assert passed(referee, scenario)["moves"] <= most_moves
    assert passed(referee, parallel(BUS, length, width, 7, "left"))["moves"] <= most_moves
    assert planned(leaving(scenario)).path.moves <= most_moves + 1


def test_a_bus_parks():
    run = cornu_hil.run(parallel(BUS, 17, 3.2, 7))
    assert run.verdict.passed
    assert run.trace.moves <= 5


@pytest.mark.parametrize("mode", ["automatic", "assisted"])
def test_a_model_car_parks(mode):
    scenario = parallel(MODEL, 0.6, 0.23, 0.45, margin=0.012)
    run = cornu_hil.run(scenario, mode=mode, seed=1, deviations=cornu_hil.Deviations.draw(1))
    assert run.verdict.passed
