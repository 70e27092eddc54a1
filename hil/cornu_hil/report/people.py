"""The people around the car, and the ground on which its sensors would have missed them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely import affinity

from cornu.geometry.body import body_outline
from cornu.vehicle import Sonar, Vehicle
from cornu_hil.record.trace import Trace
from cornu_hil.report.scene import Layer, Motion, Shape
from cornu_hil.world.pedestrians import Pedestrian, disc_outline

CHILD_RADIUS = 0.15  # m
STAND_OFF = 0.3  # m from the body: the least at which an echo leaves time to stop
NARROW_GAP = 0.12  # m of driving bring a child from such a gap into a cone
STRIDE = 0.1  # m of driving between the poses that are compared
MOST_STRIDES = 1500
SLIVER = 0.03  # m: narrower ground is not drawn
WALKER_ROWS = 8  # steps for which a walker is drawn in one place
MOST_WALKER_SHAPES = 400


def uncovered_ground(vehicle: Vehicle, motion: Motion, heard: bool = True) -> shapely.Geometry:
    """What the body swept with a part of it, next to which a child would not have been heard."""
    body = shapely.Polygon(body_outline(vehicle, 0.0, 0.0, 0.0)[0])
    cones = shapely.union_all([_cone(sonar) for sonar in vehicle.sonars if heard])
    ring = body.buffer(STAND_OFF + CHILD_RADIUS).exterior.segmentize(STRIDE)
    points = shapely.points(ring.coords)
    unheard = points[~shapely.dwithin(cones, points, CHILD_RADIUS + NARROW_GAP)]
    beside = shapely.union_all(shapely.buffer(shapely.shortest_line(unheard, body), STRIDE * 0.6))

    stride = max(STRIDE, motion.distance[-1] / MOST_STRIDES)
    rows = np.flatnonzero(np.diff(motion.distance // stride, prepend=-1))
    poses = [(motion.x[row], motion.y[row], motion.heading[row]) for row in (*rows, -1)]
    pieces = [
        (_placed(body, *after) - _placed(body, *before)) & _placed(beside, *before)
        for before, after in pairwise(poses)
    ]
    joined = shapely.union_all(shapely.buffer(pieces, SLIVER / 10))
    return joined.buffer(-SLIVER).buffer(SLIVER * 0.9).simplify(SLIVER / 6)


def uncovered_layer(ground: shapely.Geometry) -> Layer:
    parts = [part for part in shapely.get_parts(ground) if not part.is_empty]
    shapes = [Shape(np.array(part.exterior.coords), closed=True) for part in parts]
    return Layer("swept, and covered by no sensor", "uncovered", shapes)


def people_layers(pedestrians: Sequence[Pedestrian], trace: Trace) -> list[Layer]:
    ends = [*(time for time, _ in trace.obstacles[1:]), None]
    remembered = [
        Shape(arc, since=since, until=until)
        for (since, arcs), until in zip(trace.obstacles, ends, strict=False)
        for arc in arcs
    ]
    return [
        Layer("people", "intruder", [shape for each in pedestrians for shape in _shapes(each)]),
        Layer("obstacle memory", "remembered", remembered),
    ]


def _shapes(pedestrian: Pedestrian) -> Iterator[Shape]:
    track = pedestrian.track
    rows = track[:: max(WALKER_ROWS, len(track) // MOST_WALKER_SHAPES)]
    places = rows[:1] + [after for before, after in pairwise(rows) if after[1:] != before[1:]]
    ends = [
        *(row[0] for row in places[1:]),
        None if pedestrian.present else pedestrian.person.until,
    ]
    for (since, *centre), until in zip(places, ends, strict=False):
        yield Shape(disc_outline(centre, pedestrian.radius), True, since, until)


def _cone(sonar: Sonar) -> shapely.Polygon:
    rays = np.exp(1j * (sonar.heading + np.linspace(-sonar.half_angle, sonar.half_angle, 13)))
    outline = complex(sonar.x, sonar.y) + np.append(sonar.max_range * rays, 0)
    return shapely.Polygon(np.column_stack([outline.real, outline.imag]))


def _placed(shape: shapely.Geometry, x: float, y: float, heading: float) -> shapely.Geometry:
    cos, sin = np.cos(heading), np.sin(heading)
    return affinity.affine_transform(shape, (cos, -sin, sin, cos, x, y))
