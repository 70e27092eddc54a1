import json
import math

import numpy as np
import pytest
from scipy.special import fresnel

from cornu.geometry.path import Path, Segment
from cornu.geometry.pose import Pose
from cornu.scenario import load_scenario, scenario_from_dict
from cornu.scenario.clearance import clearances, nearest_obstacles


def test_a_clothoid_ends_where_the_fresnel_integrals_say():
    sine, cosine = fresnel(1.5)
    path = Path(Pose(), (Segment(1, 1.5, 0.0, math.pi, 1.0),))
    assert path.end == pytest.approx((cosine, sine, math.pi * 1.5**2 / 2), abs=1e-7)


def test_reversing_with_left_lock_swings_the_tail_left():
    quarter = Path(Pose(10, 20, 0), (Segment(-1, 2 * math.pi, 0.25, 0.0, 1.0),))
    assert quarter.end == pytest.approx((6, 24, -math.pi / 2))


def test_a_cusp_and_a_jump_in_curvature_are_halts():
    segments = [(1, 1.0, 0.0, 0.2), (1, 2.0, 0.2, 0.0), (-1, 1.0, 0.2, 0.0), (-1, 1.0, -0.1, 0.0)]
    path = Path(Pose(), tuple(Segment(*numbers, 0.5) for numbers in segments))
    assert (path.halts, path.moves, path.standstill_steers) == ([3.0, 4.0], 3, 2)
    assert path.steer_at([-1, 0.5, 3.9, 4.1, 9], 2.0) == pytest.approx(
        np.arctan([0, 0.2, 0.4, -0.2, -0.2])
    )


def test_an_empty_path_stays_at_its_start():
    path = Path(Pose(1, 2, 3), ())
    assert (path.end, path.length, path.moves, path.steer_at(1, 2.5)) == ((1, 2, 3), 0, 0, 0)


@pytest.mark.parametrize("case", ["rolling-120", "standstill-080"])
def test_the_measures_of_a_path_agree_with_the_referee(shared, referee, case):
    ladder = shared / "cases" / "ladder"
    witness = json.loads((ladder / "witness" / f"{case}.json").read_text())
    judged = referee.judge_plan(referee.load_scenario(ladder / f"{case}.toml"), witness)
    scenario = load_scenario(ladder / f"{case}.toml")
    path = Path(scenario.start, tuple(Segment(**segment) for segment in witness["segments"]))
    poses = path.sample(0.005)
    assert (path.moves, path.standstill_steers) == (judged["moves"], judged["standstill_steers"])
    assert path.seconds(scenario.vehicle) == pytest.approx(judged["seconds"])
    assert scenario.goal.relative(path.end) == pytest.approx(
        tuple(judged["goal_error"].values()), abs=1e-5
    )
    least = clearances(scenario, poses.x, poses.y, poses.heading).min()
    assert least == pytest.approx(judged["clearance"], abs=1e-3)


def test_clearance_sees_walls_needles_posts_and_hollows():
    obstacles = [
        [[-9, 2], [9, 2]],
        [[20, -1], [29, -1], [25, -1]],
        [[44, 0], [44, 0]],
        [[58, -3], [66, -3], [66, 3], [58, 3], [58, 1.2], [65, 1.2], [65, -1.2], [58, -1.2]],
    ]
    scenario = scenario_from_dict(
        {
            "start": {"x": 0, "y": 0},
            "goal": {"x": 1, "y": 0},
            "obstacle": [{"points": points} for points in obstacles],
        }
    )
    indices, gaps = nearest_obstacles(scenario, [0, 22, 40, 60, 42], [0] * 5, [0] * 5)
    assert list(indices) == [0, 1, 2, 3, 2]
    assert gaps == pytest.approx([1.1, 0.1, 0.54, 0.3, 0])
