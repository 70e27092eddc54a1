import math

import numpy as np
import pytest
import shapely

from cornu._core import ffi, lib
from cornu.geometry.body import body_corners
from cornu.geometry.path import Path, Segment
from cornu.geometry.pose import Pose
from cornu.vehicle import Vehicle

CAR = Vehicle()
FRONT = CAR.length - CAR.rear_overhang
VEHICLE = ffi.new(
    "cornu_vehicle *", {key: getattr(CAR, key) for key, _ in ffi.typeof("cornu_vehicle").fields}
)


def random_edges(random, count):
    """From points to long walls."""
    starts = random.uniform(-9, 9, (count, 2))
    spans = random.normal(size=(count, 2)) * random.choice([0, 0.01, 1, 8], (count, 1))
    return np.stack([starts, starts + spans], axis=1).astype(np.float32)


def random_segment(random):
    length = random.uniform(0.1, 8)
    first, last = random.uniform(-0.35, 0.35, 2) * random.choice([0, 1, 1, 1])
    sharpness = (last - first) / length * random.choice([0, 1])
    return Segment(int(random.choice([-1, 1])), length, first, sharpness, 1)


def gaps(edges, x, y, heading):
    bodies = shapely.polygons(body_corners(CAR, x, y, heading))
    shapes = shapely.make_valid(shapely.linestrings(edges))
    return shapely.distance(bodies, shapely.GeometryCollection(list(shapes)))


def scene_of(array, margin=0.0):
    scene = ffi.new("cornu_scene *")
    lib.cornu_scene_init(scene, VEHICLE, ffi.new("cornu_shape *"), array, len(array), 0)
    lib.cornu_scene_set_margins(scene, margin, margin)
    return scene


def sweep(edges, segment, margin, with_tree=False, least=None):
    array = ffi.new("cornu_edge[]", np.asarray(edges).tolist())
    scene = scene_of(array, margin)
    nodes = ffi.new("cornu_edge_node[]", 2 * len(array) + 1)
    if with_tree:
        assert lib.cornu_edge_tree_build(array, len(array), 0, nodes, len(nodes))
        scene.tree = nodes
    scene.margin.least = least or scene.margin.least
    return lib.cornu_sweep(scene, (0, 0, 0), ffi.new("cornu_segment *", segment))


def test_clearance_agrees_with_shapely():
    random = np.random.default_rng(0)
    for _ in range(1000):
        edges, pose = random_edges(random, 3), random.uniform(-3, 3, 3).tolist()
        array = ffi.new("cornu_edge[]", edges.tolist())
        ours = lib.cornu_body_clearance(scene_of(array), pose)
        assert ours == pytest.approx(gaps(edges, *pose)[0], abs=1e-5)


def test_a_sweep_stops_at_the_margin_and_not_before():
    random = np.random.default_rng(1)
    stopped = 0
    for _ in range(400):
        edges, segment, margin = random_edges(random, 6), random_segment(random), 0.05
        reach = sweep(edges, segment, margin)
        if gaps(edges, 0, 0, 0)[0] < margin:
            assert reach == 0
            continue
        poses = Path(Pose(), (segment._replace(length=max(reach, 1e-6)),)).sample(0.01)
        along = gaps(edges, poses.x, poses.y, poses.heading)
        assert along.min() > margin - 2e-5
        if reach < np.float32(segment.length):
            assert along[-1] < margin + 1e-3
            stopped += 1
    assert stopped > 50


@pytest.mark.parametrize(("depth", "hits"), [(1e-3, True), (-1e-3, False)])
def test_a_point_that_the_outer_corner_barely_reaches_is_not_missed(depth, hits):
    radius = 3.5
    reach = math.hypot(FRONT, radius + CAR.width / 2) - depth
    for bearing in np.linspace(1.0, 2.4, 50):
        point = (reach * math.sin(bearing), radius - reach * math.cos(bearing))
        assert (sweep([(point, point)], Segment(1, 7, 1 / radius, 0, 1), 0) < 7) == hits


def test_the_tree_changes_no_result():
    random = np.random.default_rng(2)
    for _ in range(100):
        edges, segment = 5 * random_edges(random, 60), random_segment(random)
        assert sweep(edges, segment, 0.1, with_tree=True) == pytest.approx(
            sweep(edges, segment, 0.1), abs=2e-3
        )


def test_a_body_inside_the_margin_may_leave_but_not_close_in():
    wall = [((FRONT + 0.04, -5), (FRONT + 0.04, 5))]
    assert sweep(wall, Segment(-1, 1, 0, 0, 1), 0.1, least=0.03) == 1
    assert sweep(wall, Segment(1, 1, 0, 0, 1), 0.1, least=0.03) < 1e-3
