"""Gómez-Bravo's bounds against shapely on both sides of each, and the spline against scipy."""

import math

import numpy as np
import pytest
import shapely
from scipy.interpolate import BSpline

from cornu._core import ffi, lib
from cornu.geometry.path import Path, Segment
from cornu.geometry.pose import Pose
from cornu.planning import CoreProblem
from cornu.scenario import scenario_from_dict

CARS = [(1.8, 3.46, 0.74, 3.465), (0.7, 1.17, 0.17, 1.187)]  # W, l, b, least radius
NUDGE = 0.01  # of a bound


def touches(car, arcs, obstacle):
    """Drive the point I forwards from the origin along (radius, angle) arcs, with the car on its
    left. A negative radius turns right."""
    width, leading, trailing, _ = car
    segments = tuple(Segment(1, abs(radius) * angle, 1 / radius, 0, 1) for radius, angle in arcs)
    poses = Path(Pose(), segments).sample(0.001 * leading)
    outline = np.array([-trailing, leading, leading + 1j * width, -trailing + 1j * width])
    corners = (poses.x + 1j * poses.y)[:, None] + np.exp(1j * poses.heading)[:, None] * outline
    bodies = shapely.polygons(np.stack([corners.real, corners.imag], axis=-1))
    return bool(shapely.intersects(bodies, obstacle).any())


def parallel_place(car, length=1.7, wall=2.75):
    width, leading = car[:2]
    corner = length * leading, 1.1 * width
    return ffi.new("cornu_parallel_place *", (car, corner, 1.5 * width, wall * width))


def two_arcs(place, first, second):
    angle = math.acos(1 - place.shift / (first + second))  # (9)
    return [(first, angle), (-second, angle)]


def car_ahead(x, y):
    return shapely.box(x, -9, x + 99, y)


@pytest.mark.parametrize("car", CARS)
def test_the_least_slot_length_is_where_the_front_corner_just_passes(car):
    place = parallel_place(car)
    length = lib.cornu_parallel_least_length(place)
    turn = [(lib.cornu_parallel_first_radii(place).least, 1.0)]
    assert turn[0][0] == pytest.approx(car[3] + car[0] / 2)
    assert touches(car, turn, car_ahead(length * (1 - NUDGE), place.corner.y))
    assert not touches(car, turn, car_ahead(length * (1 + NUDGE), place.corner.y))


@pytest.mark.parametrize("car", CARS)
def test_the_widest_first_arc_is_the_last_to_pass_the_car_ahead(car):
    place = parallel_place(car)
    widest = lib.cornu_parallel_first_radii(place).most
    ahead = car_ahead(place.corner.x, place.corner.y)
    assert touches(car, [(widest * (1 + NUDGE), 1.0)], ahead)
    assert not touches(car, [(widest * (1 - NUDGE), 1.0)], ahead)


@pytest.mark.parametrize("car", CARS)
def test_the_extremes_graze_the_far_wall_and_the_car_ahead(car):
    place = parallel_place(car, length=1.9)
    first = lib.cornu_parallel_first_radii(place).least
    extremes = lib.cornu_parallel_extremes_of(place, first)
    shortest, flattest = extremes.shortest, extremes.least_swing
    wall, ahead = shapely.box(-99, place.wall, 99, 99), car_ahead(place.corner.x, place.corner.y)
    assert touches(car, two_arcs(place, first, shortest.second * (1 - NUDGE)), wall)
    assert not touches(car, two_arcs(place, first, shortest.second * (1 + NUDGE)), wall)
    assert touches(car, two_arcs(place, first, flattest.second * (1 + NUDGE)), ahead)
    assert not touches(car, two_arcs(place, first, flattest.second * (1 - NUDGE)), ahead)
    assert shortest.swing == pytest.approx(place.wall, rel=1e-4)
    assert flattest.swing < shortest.swing
    for each in shortest, flattest:
        angle = two_arcs(place, first, each.second)[0][1]
        assert each.advance == pytest.approx((first + each.second) * math.sin(angle), rel=1e-4)


def test_a_road_no_wider_than_the_car_leaves_the_set_empty():
    place = parallel_place(CARS[0], wall=2.5)
    extremes = lib.cornu_parallel_extremes_of(place, 4.4)
    assert extremes.shortest.second > extremes.least_swing.second


@pytest.mark.parametrize("degrees", [45, 60, 85])
@pytest.mark.parametrize("car", CARS)
def test_the_diagonal_bounds_graze_the_slots_end_and_the_far_wall(car, degrees):
    width, leading = car[:2]
    angle, depth, wall = math.radians(degrees), 1.5 * leading, 1.5 * width
    radii = lib.cornu_diagonal_radii(ffi.new("cornu_diagonal_place *", (car, angle, depth, wall)))

    def leaving_touches(radius, low, high):  # a strip along the road, from I's line there
        end = Path(Pose(), (Segment(1, radius * angle, -1 / radius, 0, 1),)).end
        strip = [end.to_world(point) for point in shapely.box(-99, low, 99, high).exterior.coords]
        return touches(car, [(-radius, angle)], shapely.Polygon(strip))

    assert leaving_touches(radii.most * (1 + NUDGE), -99, -depth)
    assert not leaving_touches(radii.most * (1 - NUDGE), -99, -depth)
    assert leaving_touches(radii.least * (1 - NUDGE), wall, 99)
    assert not leaving_touches(radii.least * (1 + NUDGE), wall, 99)


@pytest.mark.parametrize(("angle", "ease"), [(0.7, 1.2), (-1.5, 5.0), (0.05, 1.2)])
def test_the_clothoids_of_a_bend_lie_on_its_spline(angle, ease):
    core = CoreProblem(scenario_from_dict({"start": {"x": 0, "y": 0}, "goal": {"x": 9, "y": 0}}))
    core.resources.budget, sketch = 1000, ffi.new("cornu_sketch *")
    assert lib.cornu_sketch_open(sketch, core.problem, core.resources, core.path)
    bend = ffi.new("cornu_bend *", lib.cornu_bend_of(1, 3.5, ease, angle))
    lib.cornu_bend_draw(sketch, bend, angle)
    drawn = sketch.draft.segments[0 : sketch.pen.count]
    segments = tuple(Segment(1, each.length, each.curvature, each.sharpness, 1) for each in drawn)
    poses = Path(Pose(), segments).sample()

    headings = np.array([0, *np.linspace(0, angle, bend.vertices + 1), angle])
    sides = lib.cornu_bend_side(bend, angle) * np.exp(1j * headings)
    vertices = np.cumsum([-sides[0], *sides])
    curve = BSpline(np.arange(len(vertices) + 4), np.c_[vertices.real, vertices.imag], 3)
    spline = shapely.LineString(curve(np.linspace(3, len(vertices), 2000)))
    assert shapely.distance(shapely.points(poses.x, poses.y), spline).max() < 0.002
    assert (poses.x[-1], poses.y[-1]) == pytest.approx(spline.coords[-1], abs=0.002)
    assert poses.heading[-1] == pytest.approx(angle, abs=1e-5)
    assert max(abs(poses.curvature)) <= 1 / 3.5
    assert max(abs(segment.sharpness) for segment in segments) <= 1 / ease
