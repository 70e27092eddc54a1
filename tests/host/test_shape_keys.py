"""The keys for a car's shape and for heights, in vehicle and scenario files."""

import math
import tomllib

import pytest

from cornu.errors import InputError
from cornu.scenario import scenario_from_dict
from cornu.vehicle import Vehicle, vehicle_from_dict
from support.shapes import CHAMFERED, MIRRORED

CIRCLE = [(1 + 3 * math.cos(i / 11), 3 * math.sin(i / 11)) for i in range(65)]


@pytest.mark.parametrize(
    ("outline", "complaint"),
    [
        ([(0, 0), (4, 0), (4, 0)], "3 to 64 different points, not 2"),
        (CIRCLE, "3 to 64 different points, not 65"),
        ([(-1, -1), (3, 1), (3, -1), (-1, 1)], "sides cross"),
        ([(x - 1.36, y) for x, y in CHAMFERED], "about the middle of the rear axle"),
        ([(-1, -1), (3, -1), (math.nan, 1)], "outline"),
    ],
)
def test_a_bad_outline_is_refused_with_its_cause(outline, complaint):
    with pytest.raises(InputError, match=complaint):
        vehicle_from_dict({"outline": outline})


def test_an_outline_gives_the_sizes_that_the_file_leaves_out():
    car = vehicle_from_dict({"outline": [*MIRRORED, MIRRORED[0]]})
    assert (car.length, car.width, car.rear_overhang) == (4.2, 2.16, 0.74)
    assert len(car.outline) == len(MIRRORED)


def test_a_car_without_a_shape_writes_none():
    assert not {"outline", "ground_clearance", "tyre_width"} & Vehicle().to_table().keys()


def test_every_key_survives_being_written_and_read():
    scenario = scenario_from_dict(
        {
            "vehicle": "compact",
            "start": {"x": 5, "y": 2, "steer_deg": -20},
            "slot": {"kerb_height": 0.12, "side": "right"},
            "planning": {"tyre_margin": 0.07, "forward_only": True},
            "obstacle": {"points": [[20, 1], [21, 1]], "height": 0.1, "low": False},
        }
    )
    again = scenario_from_dict(tomllib.loads(scenario.to_toml()))
    assert again.obstacles == scenario.obstacles
    assert again.vehicle.outline == scenario.vehicle.outline
    assert (again.start_steer, again.tyre_margin, again.forward_only) == (
        math.radians(-20),
        0.07,
        True,
    )


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"start": {"x": 5, "y": 2, "steer": 20}}, "for degrees write steer_deg"),
        ({"start": {"x": 0, "y": -1.5}}, "a tyre is inside or touching obstacle 5"),
    ],
)
def test_an_impossible_start_is_refused(keys, complaint):
    with pytest.raises(InputError, match=complaint):
        scenario_from_dict(
            {"vehicle": "compact", "slot": {"length": 12, "kerb_height": 0.1}} | keys
        )
