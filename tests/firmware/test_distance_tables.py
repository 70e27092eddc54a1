"""The two-step planner's tables and ridge, against Müller's closed forms and his brute force."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cornu._core import ffi, lib
from cornu.planning import CoreProblem
from cornu.planning import two_step_tables as maker
from cornu.scenario import scenario_from_dict
from cornu.vehicle import Vehicle

KAPPA = 0.223 / 0.291 * math.tan(0.64) / 2.58
CORNER, PHI = math.hypot(3.46, 0.9), math.atan2(0.9, 3.46)
R = KAPPA / math.sqrt((KAPPA * CORNER) ** 2 - 2 * KAPPA * CORNER * math.sin(PHI) + 1)
THETA = math.pi / 2 - math.atan(
    KAPPA * CORNER * math.cos(PHI) / (1 - KAPPA * CORNER * math.sin(PHI))
)


def closed_form(y, heading):
    """(39), with 1/kappa on the whole sum."""
    centre = y - (1 if heading > 0 else math.cos(heading)) / KAPPA
    return (heading + math.asin(R * centre) + THETA) / KAPPA


@pytest.fixture(scope="module")
def tables():
    stored = ffi.from_buffer(maker.two_step_tables(Vehicle()))
    opened = ffi.new("cornu_distance_tables *")
    assert lib.cornu_tables_open(opened, stored, len(stored))
    assert len(stored) < 3e6
    yield opened


def test_between_two_walls_the_tables_are_within_the_papers_error(tables):
    for y in np.linspace(2, 4, 23):
        for heading in np.radians(np.linspace(-10, 10, 17)):
            exact = min(closed_form(y, heading), closed_form(6 - y, -heading))  # (41)
            poses = (-7.3, y, heading), (-7.3, y - 6, heading)
            for look_up in lib.cornu_distance_to_line, lib.cornu_distance_to_half_line:
                assert min(look_up(tables, each) for each in poses) == pytest.approx(
                    exact, abs=0.17
                )


def test_a_line_looks_the_same_in_both_mirrors(tables):
    for y, heading in (2.2, 0.4), (3.0, -1.1), (4.5, 2.5):
        images = (0, y, heading), (5, y, math.pi - heading), (0, -y, -heading)
        distances = [lib.cornu_distance_to_line(tables, image) for image in images]
        distances.append(lib.cornu_distance_to_half_line(tables, (-7.9, y, heading)))
        assert distances == pytest.approx([distances[0]] * 4, abs=0.02)


@pytest.mark.parametrize("pose", [(5, 0.5, 3), (2, 2, 0.3), (1, -3, 1.2), (-1, 2.5, -2.9)])
def test_the_half_line_is_as_far_as_the_nearest_contact_by_reeds_and_shepp(tables, pose):
    """Section V-A: a corner slides along the half line, or its end along the body."""
    corners = np.array([3.46 + 0.9j, -0.74 + 0.9j, -0.74 - 0.9j, 3.46 - 0.9j])
    outline = np.linspace(corners, np.roll(corners, -1), 24).ravel()
    arcs = ffi.new("cornu_steering *", lib.cornu_steering_of(0, KAPPA, 1))
    least = math.inf
    for heading in pose[2] + np.linspace(-0.8, 0.8, 65):
        turn = np.exp(1j * heading)
        sliding = np.add.outer(np.linspace(-6, 0, 61), -turn * corners).ravel()
        for place in (*sliding, *(-turn * outline)):
            contact = place.real, place.imag, heading
            least = min(least, lib.cornu_steering_length(arcs, pose, contact))
    assert lib.cornu_distance_to_half_line(tables, pose) == pytest.approx(least, abs=0.1)


def test_on_the_road_the_ridge_keeps_both_sides_equally_far(tables):
    """(42), which (43) solves: for both parts, and for the piece that connects them."""
    walls = [{"points": [[-40, y], [60, y]]} for y in (0, 6)]
    start, goal = {"x": 30, "y": 3.6, "heading": -0.15}, {"x": 0, "y": 2.0}
    scenario = scenario_from_dict({"start": start, "goal": goal, "obstacle": walls})
    core = CoreProblem(replace(scenario, margin=0.01), budget=10**7)
    task, ridge = ffi.new("cornu_task *"), ffi.new("cornu_ridge *")
    assert lib.cornu_task_prepare(task, core.problem, core.resources)
    assert lib.cornu_ridge_trace(task, tables, ridge)
    poses = np.array([(p.x, p.y + 2.0, p.heading) for p in ridge.poses[0 : ridge.count]])
    assert poses[[0, -1]] == pytest.approx(np.array([[30, 3.6, -0.15], [0, 2, 0]]), abs=1e-4)
    assert abs(np.diff(poses, axis=0)).max(axis=0) == pytest.approx([0.1, 0.1, 0.035], abs=0.01)
    for _, y, heading in poses[15:-15]:
        assert closed_form(y, heading) == pytest.approx(closed_form(6 - y, -heading), abs=0.2)


def test_tables_are_made_once_and_again_only_if_damaged(monkeypatch, tmp_path):
    made = []
    monkeypatch.setattr(maker, "_entries", lambda outline: made.append(outline) or b"entries")
    monkeypatch.setattr(maker, "_cached", maker._cached.__wrapped__)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    first = maker.two_step_tables(Vehicle())
    assert maker.two_step_tables(Vehicle(max_speed=0.5)) == first
    assert len(made) == 1

    (file,) = (tmp_path / "cornu").iterdir()
    file.write_bytes(file.read_bytes().replace(b"entries", b"entriez"))
    assert maker.two_step_tables(Vehicle()) == first
    maker.two_step_tables(Vehicle(width=1.7))
    assert len(made) == 3

    monkeypatch.setenv("XDG_CACHE_HOME", str(file))  # no folder can be made there
    assert maker.two_step_tables(Vehicle()) == first
