"""The traits of real cars, at their largest or drawn from a seed.

What an engineer could measure of them goes into the vehicle file too: the creep, the drive's delay
(no better than its tolerance), the linkage and the pulses' size.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from random import Random
from typing import Any

from cornu.scenario import Scenario
from cornu.scenario.traits import Traits
from cornu.vehicle import Vehicle
from cornu.vehicle.steering_map import completed
from cornu_hil.world.deviations import Deviations
from cornu_hil.world.plant import PlantSetup

DRIVE_LAG = 0.25  # s of a vehicle's `drive_delay`
MAP_STEP = 10  # of the linkage's pairs, between those of a steering map

LARGEST: dict[str, dict[str, Any]] = {
    "linkage": {"ratio_drop": 0.2, "lock_mismatch": 0.04, "ackermann": 0.65},
    "twist": {"twist_length": 0.6},
    "uphill": {"slope": 0.15, "cross_slope": 0.05, "take_up": 0.3},
    "downhill": {"slope": -0.15, "cross_slope": -0.05, "take_up": 0.3},
    "creep": {"creep_speed": 0.4},
    "dead-time": {"dead_time": 0.5, "shift_time": 1.5},
    "stall": {"stall": 0.1, "steady_error": math.radians(2)},
    "inertia": {"inertia_torque": 5.0},
    "bump": {"bump": 0.05},
    "wheel-stop": {"wheel_stop": 0.15},
    "spare": {"tyre_errors": (0.0, 0.0, -0.05, 0.0)},
    "worn-tyres": {"tyre_errors": (-0.02,) * 4},
    "pulses": {"counts": 43, "tooth_error": 0.03, "chatter": 10.0},
    "cold": {"temperature": -15.0},
    "slow-sonar": {"sonar_cycle": 0.13, "face_angle": math.radians(15), "clutter": 0.04},
}


def draw_traits(seed: int) -> dict[str, Any]:
    """All of them at once, each at a size within its range."""
    random = Random(f"{seed} traits")
    uniform = random.uniform
    one_tyre, smaller = random.randrange(4), random.choice([0.0, 0.01, 0.05, None])
    return {
        "ratio_drop": uniform(0, 0.2),
        "lock_mismatch": uniform(-0.04, 0.04),
        "ackermann": uniform(0.65, 1),
        "twist_length": uniform(0.3, 0.6),
        "slope": uniform(-0.15, 0.15),
        "cross_slope": uniform(-0.05, 0.05),
        "take_up": 0.3,
        "creep_speed": uniform(0.15, 0.4),
        "dead_time": uniform(0, 0.5),
        "shift_time": uniform(0.5, 1.5),
        "stall": uniform(0.05, 0.1),
        "steady_error": math.radians(uniform(0, 2)),
        "inertia_torque": uniform(0, 5),
        "bump": uniform(0.03, 0.05) * (random.random() < 1 / 3),
        "bump_at": uniform(0.1, 0.9),
        "wheel_stop": uniform(0.05, 0.15) * (random.random() < 1 / 4),
        "tyre_errors": tuple(
            -0.02 if smaller is None else -smaller * (tyre == one_tyre) for tyre in range(4)
        ),
        "counts": random.randint(43, 48),
        "tooth_error": 0.03,
        "chatter": uniform(2, 20) * (random.random() < 1 / 2),
        "temperature": uniform(-15, 35),
        "sonar_cycle": uniform(0.06, 0.13),
        "face_angle": math.radians(uniform(15, 30)),
        "clutter": uniform(0.01, 0.04) * (random.random() < 1 / 3),
    }


def with_traits(scenario: Scenario, keys: Mapping[str, Any], deviations: Deviations) -> Scenario:
    """`keys` are those of `[plant]`, and `counts` a turn of a wheel. The scenario's own stay."""
    keys = dict(keys)
    vehicle, counts = scenario.vehicle, keys.pop("counts", None)
    if "creep_speed" in keys:
        keys["creep_speed"] = min(keys["creep_speed"], vehicle.max_speed / 2)
    traits = Traits(**keys | scenario.traits.model_dump(exclude_defaults=True))
    known = _measured(vehicle, traits, deviations)
    if counts:
        known["metres_per_pulse"] = round(math.tau * PlantSetup(vehicle).wheel_radius / counts, 5)
    return replace(scenario, vehicle=vehicle.model_copy(update=known), traits=traits)


def _measured(vehicle: Vehicle, traits: Traits, deviations: Deviations) -> dict[str, Any]:
    known: dict[str, Any] = {}
    if traits.creep_speed is not None:
        known["creep_speed"] = round(min(traits.creep_speed, vehicle.max_speed), 2)
    if traits.dead_time is not None:
        dead_time = min(traits.dead_time / (1 + deviations.drive_delay), 1.0)
        known["drive_delay"] = round(DRIVE_LAG + dead_time, 2)
    if traits.ratio_drop or traits.lock_mismatch:
        linkage = PlantSetup(vehicle, traits=traits).linkage
        pairs = linkage[len(linkage) // 2 % MAP_STEP :: MAP_STEP]
        known["steering_map"] = completed([(round(a, 4), round(b, 4)) for a, b in pairs])
    return known
