"""Where a scenario's bump and wheel stop lie, in the frame of the car at its start."""

import math
from itertools import pairwise

import numpy as np

from cornu.geometry.path import Path
from cornu.geometry.pose import Pose
from cornu.planning import attempt
from cornu.scenario import Scenario
from cornu_hil.world.plant import PlantSetup, Ridge

BUMP_DEPTH = 0.12  # wheelbases
STOP_DEPTH = 0.06
STOP_HEIGHT = 0.31  # wheel radii: 10 cm on the reference car


def lay_ridges(scenario: Scenario) -> tuple[Ridge, ...]:
    """They go by the host's own plan. A search has none, and gets its bump on the road ahead."""
    traits, vehicle = scenario.traits, scenario.vehicle
    if not (traits.bump or traits.wheel_stop):
        return ()
    plan = attempt(scenario.local())[1] if scenario.goal else None
    ridges = []
    if traits.bump:
        middle = _on_longest_move(plan.path, traits.bump_at) if plan else Pose(2 * vehicle.length)
        ridges.append(
            Ridge(middle, BUMP_DEPTH * vehicle.wheelbase, 4 * vehicle.length, traits.bump)
        )
    if traits.wheel_stop and plan:
        ridges.append(_wheel_stop(scenario, plan.path))
    return tuple(ridges)


def stop_short(scenario: Scenario) -> float:
    """How far ahead of the goal the wheel stop holds the car; negative for behind it."""
    plan = attempt(scenario.local())[1] if scenario.traits.wheel_stop and scenario.goal else None
    return -plan.path.segments[-1].direction * scenario.traits.wheel_stop if plan else 0.0


def _on_longest_move(path: Path, share: float) -> Pose:
    moves = pairwise([0.0, *path.halts, path.length])
    begins, ends = max(moves, key=lambda move: move[1] - move[0])
    poses = path.sample()
    index = int(np.argmin(abs(poses.distance - (begins + share * (ends - begins)))))
    return Pose(float(poses.x[index]), float(poses.y[index]), float(poses.heading[index]))


def _wheel_stop(scenario: Scenario, path: Path) -> Ridge:
    """In the way of the wheels that lead into the slot."""
    vehicle, direction = scenario.vehicle, path.segments[-1].direction
    radius = PlantSetup(vehicle).wheel_radius
    height, depth = STOP_HEIGHT * radius, STOP_DEPTH * vehicle.wheelbase
    to_middle = math.sqrt(height * (2 * radius - height)) + depth / 2 - scenario.traits.wheel_stop
    ahead = vehicle.wheelbase * (direction > 0) + direction * to_middle
    return Ridge(path.end.compose(Pose(ahead)), depth, 1.1 * vehicle.width, height)
