"""Scenes made to order, for the planning benchmark and the planners' tests."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from cornu.geometry.body import body_corners
from cornu.geometry.path import Path
from cornu.geometry.pose import Point, Pose
from cornu.scenario import Obstacle, Scenario, scenario_from_dict
from cornu.scenario.clearance import clearances, obstacle_shapes
from cornu.vehicle import Vehicle

SLOT_KINDS = ("parallel", "perpendicular", "angled")
STREET_KINDS = ("turn", "dead-end", "pull-away")
SCENE_KINDS = (*SLOT_KINDS, *STREET_KINDS, "yard")
YARD_CARS = 8
NUDGE = 0.03  # m
CLUTTER_REACH = 20.0  # m around the path
CLUTTER_GAP = 1.0  # m that clutter keeps from the car on its path


def moved(scenario: Scenario, frame: Pose, mirrored: bool = False) -> Scenario:
    """The same scene with its start at `frame`."""
    local, flip = scenario.local(), -1 if mirrored else 1
    assert local.goal

    def place(point: Point) -> Point:
        return frame.to_world((point[0], flip * point[1]))

    return replace(
        local,
        start=frame,
        goal=Pose(*place(local.goal[:2]), frame.heading + flip * local.goal.heading),
        obstacles=tuple(replace(o, points=tuple(map(place, o.points))) for o in local.obstacles),
    )


def leaving(scenario: Scenario) -> Scenario:
    """The way back: from the goal to the start."""
    assert scenario.goal
    tolerance = scenario.tolerance._replace(along=scenario.tolerance.across)
    return replace(scenario, start=scenario.goal, goal=scenario.start, tolerance=tolerance)


def chamfered(scenario: Scenario) -> Scenario:
    """The same car with its corners cut by 0.3 by 0.2 m."""
    car = scenario.vehicle
    rear, front, half = -car.rear_overhang, car.length - car.rear_overhang, car.width / 2
    left = [(rear, half - 0.2), (rear + 0.3, half), (front - 0.3, half), (front, half - 0.2)]
    outline = (*left, *((x, -y) for x, y in reversed(left)))
    return replace(scenario, vehicle=car.model_copy(update={"outline": outline}))


def rung(scenario: Scenario, spare: float) -> Scenario:
    """A case of the ladder, with the slot `spare` metres longer than the car."""
    assert scenario.goal
    extra = spare - 2 * scenario.tolerance.along

    def stretched(obstacle: Obstacle) -> Obstacle:
        return replace(obstacle, points=tuple((x + extra * (x > 0), y) for x, y in obstacle.points))

    return replace(
        scenario,
        start=scenario.start._replace(x=scenario.start.x + extra),
        goal=scenario.goal._replace(x=scenario.goal.x + extra / 2),
        tolerance=scenario.tolerance._replace(along=spare / 2),
        obstacles=tuple(map(stretched, scenario.obstacles)),
    )


def random_slot(kind: str, random: np.random.Generator) -> Scenario:
    """An ordinary slot for some car between a city car and a van, in some frame."""
    length, width = random.uniform(3.5, 5.4), random.uniform(1.6, 2.05)
    car = {
        "length": length,
        "width": width,
        "wheelbase": length * random.uniform(0.58, 0.64),
        "rear_overhang": length * random.uniform(0.15, 0.21),
        "max_steer": random.uniform(0.55, 0.7),
        "max_steer_rate": random.uniform(0.35, 0.6),
        "max_speed": random.uniform(0.7, 1.4),
    }
    slot = {"kind": kind, "side": str(random.choice(["left", "right"]))}
    if kind == "parallel":
        sizes = {
            "length": length * random.uniform(1.38, 1.65),
            "width": width + random.uniform(0.4, 0.7),
            "road_width": random.uniform(4, 5.5),
        }
    else:
        slot["entry"] = str(random.choice(["reverse", "nose-in"]))
        sizes = {
            "width": width + random.uniform(0.7, 1.2),
            "road_width": length * random.uniform(1.3, 1.7),
        }
        if kind == "angled":
            sizes["angle"] = random.uniform(0.7, 1.25)
    planning = {"margin": random.uniform(0.05, 0.12), "standstill_steering": random.random() < 0.5}
    table = {"vehicle": car, "slot": slot | sizes, "planning": planning}
    scenario = scenario_from_dict(table, f"random {kind}")
    aside = Pose(random.uniform(-3, 3), random.uniform(-0.2, 0.2), random.uniform(-0.07, 0.07))
    x, y = random.uniform(-500, 500, 2)
    frame = Pose(x, y, random.uniform(-math.pi, math.pi))
    return moved(replace(scenario, start=scenario.start.compose(aside)), frame)


def random_kerbside(random: np.random.Generator) -> Scenario:
    """A van or a bus, and a parallel slot too shallow for its tail to swing out at full lock."""
    length = random.uniform(4, 12)
    width = min(2.55, 1.6 + 0.08 * length)
    car = {
        "length": length,
        "width": width,
        "wheelbase": length * random.uniform(0.5, 0.6),
        "rear_overhang": length * random.uniform(0.2, 0.3),
        "max_steer": random.uniform(0.6, 0.75),
    }
    slot = {
        "kind": "parallel",
        "length": length * random.uniform(1.3, 1.95),
        "width": width + 0.24 + length * random.uniform(0.005, 0.05),
        "road_width": width + length * random.uniform(0.4, 0.6),
        "side": str(random.choice(["left", "right"])),
    }
    planning = {"standstill_steering": random.random() < 0.5}
    scenario = scenario_from_dict({"vehicle": car, "slot": slot, "planning": planning}, "kerbside")
    return leaving(scenario) if random.random() < 0.2 else scenario


def cluttered(scenario: Scenario, path: Path, times: int, random: np.random.Generator) -> Scenario:
    """`times` as many corners, by small boxes strewn all round a path but not across it."""
    local = scenario.local()
    poses = Path(local.start, path.segments).sample(0.5)
    bodies = shapely.polygons(body_corners(local.vehicle, poses.x, poses.y, poses.heading))
    taken = shapely.union_all(
        [*shapely.buffer(bodies, CLUTTER_GAP), *obstacle_shapes(local.obstacles)]
    )
    low, high = np.reshape(shapely.total_bounds(bodies), (2, 2))
    wanted = math.ceil((times - 1) * sum(len(o.corners) for o in local.obstacles) / 4)
    boxes: list[Obstacle] = []
    while len(boxes) < wanted:
        x, y = random.uniform(low - CLUTTER_REACH, high + CLUTTER_REACH)
        box = shapely.box(x, y, x + 0.4, y + 0.4)
        if not box.intersects(taken):
            boxes.append(Obstacle(tuple(box.exterior.coords[:4])))
    return replace(local, obstacles=(*local.obstacles, *boxes))


def nudged(scenario: Scenario, random: np.random.Generator) -> Scenario:
    """The start moved by a few centimetres, and the scene turned, shifted and perhaps mirrored."""
    assert scenario.goal
    (gap,) = clearances(scenario, *scenario.start)
    reach = min(NUDGE, math.dist(scenario.start[:2], scenario.goal[:2]) / 10)
    aside = min(reach, gap - scenario.margin)
    start = scenario.start.compose(
        Pose(reach * random.uniform(-1, 1), aside * random.uniform(-1, 1))
    )
    x, y = random.uniform(-500, 500, 2)
    frame = Pose(x, y, random.uniform(-math.pi, math.pi))
    return moved(replace(scenario, start=start), frame, mirrored=random.random() < 0.5)


def random_street(kind: str, random: np.random.Generator) -> Scenario:
    """Turning round in a street or a dead end, or pulling away from its kerb."""
    car, width = Vehicle(), random.uniform(5.5, 9)
    near, far = (car.width / 2 + random.uniform(0.125, 1.0) for _ in range(2))
    goal = {"x": random.uniform(-15, 5), "y": width - far, "heading": math.pi}
    end = 60.0
    if kind == "dead-end":
        end = car.length - car.rear_overhang + random.uniform(0.3, 6)
        goal["x"] = random.uniform(-15, -3)
    elif kind == "pull-away":
        near = car.width / 2 + random.uniform(0.12, 0.2)
        goal = {"x": random.uniform(10, 25), "y": near + random.uniform(1.5, 2.8), "heading": 0}
    walls = [[[-60, y], [end, y]] for y in (0, width)]
    if kind == "dead-end":
        walls.append([[end, 0], [end, width]])
    table = {
        "start": {"x": 0, "y": near, "heading": 0},
        "goal": goal,
        "planning": {"standstill_steering": random.random() < 0.3},
        "obstacle": [{"points": points} for points in walls],
    }
    x, y = random.uniform(-500, 500, 2)
    frame = Pose(x, y, random.uniform(-math.pi, math.pi))
    return moved(scenario_from_dict(table, kind), frame, mirrored=random.random() < 0.5)


def random_yard(random: np.random.Generator) -> Scenario:
    """Open ground with cars left here and there, and a goal anywhere on it."""
    x, y, heading = random.uniform((-15, -12, -3.14), (15, 12, 3.14))
    yard = scenario_from_dict(
        {"start": {"x": 0, "y": 0}, "goal": {"x": x, "y": y, "heading": heading}}, "yard"
    )
    assert yard.goal
    cars: list[Obstacle] = []
    while len(cars) < YARD_CARS:
        place = Pose(*random.uniform((-18, -15, 0), (18, 15, 3.14)))
        car = Obstacle(tuple(map(place.to_world, [(0, 0), (4.2, 0), (4.2, 1.8), (0, 1.8)])))
        alone = replace(yard, obstacles=(car,))
        if all(clearances(alone, *end)[0] > 0.4 for end in (yard.start, yard.goal)):
            cars.append(car)
    return replace(yard, obstacles=tuple(cars))


def random_scene(kind: str, random: np.random.Generator) -> Scenario:
    """Any of SCENE_KINDS."""
    if kind in SLOT_KINDS:
        return random_slot(kind, random)
    return random_street(kind, random) if kind in STREET_KINDS else random_yard(random)


def fenced(scenario: Scenario, random: np.random.Generator) -> Scenario:
    """With a fence 1.2 to 3 car lengths round the start and the goal."""
    assert scenario.goal
    goal, length = scenario.start.relative(scenario.goal)[:2], scenario.vehicle.length
    low = np.minimum(0, goal) - length * random.uniform(1.2, 3, 2)
    high = np.maximum(0, goal) + length * random.uniform(1.2, 3, 2)
    posts = map(scenario.start.to_world, shapely.box(*low, *high).exterior.coords)
    return replace(scenario, obstacles=(*scenario.obstacles, *map(Obstacle, pairwise(posts))))
