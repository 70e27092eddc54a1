"""The car, the map and the plan, from above."""

from functools import lru_cache

import numpy as np
from rich.text import Text

from cornu.console.braille import BrailleCanvas
from cornu.console.watch import Watch
from cornu.geometry.body import Outline, body_corners, body_outline
from cornu.geometry.path import Floats, Path, Samples
from cornu.geometry.pose import Pose
from cornu.vehicle import Vehicle

BORDER = 0.3  # car lengths shown around the car, the plan and the goal
PLAN_STEP = 0.2  # m between the points of the plan's line
SAME_SIZE = 0.002  # m
OBSTACLE = "bright_red"
FORWARD, REVERSE, GOAL, MAP = "bright_blue", "dark_orange", "green", "grey58"


def overhead(watch: Watch, columns: int, rows: int) -> Text:
    ecu = watch.telemetry
    if ecu.pose is None or min(columns, rows) < 1:
        return Text("\n  No word from an ECU on where the car is.", "dim")
    body: Outline = ecu.body or watch.vehicle
    car = _outline(body, watch.vehicle, ecu.pose)
    goal = _outline(body, watch.vehicle, ecu.goal) if ecu.goal else np.empty((0, 2))
    plan = _samples(ecu.plan) if ecu.plan else None
    swept = body_corners(body, plan.x, plan.y, plan.heading) if plan else np.empty((0, 2))
    shown = np.concatenate([car, goal, swept.reshape(-1, 2)])
    border = BORDER * max(body.length, 0.1) * (1 if len(shown) > len(car) else 4)
    (left, bottom), (right, top) = shown.min(axis=0) - border, shown.max(axis=0) + border

    canvas = BrailleCanvas(columns, rows, (left, bottom, right, top))
    canvas.lines(list(ecu.edges.values()), MAP)
    canvas.lines([(point, point) for _, point in ecu.echoes], MAP)
    canvas.lines(list(ecu.obstacles.values()), OBSTACLE)
    canvas.polyline(goal, GOAL, closed=True)
    if plan:
        points = np.column_stack([plan.x, plan.y])
        steps = np.stack([points[:-1], points[1:]], axis=1)
        canvas.lines(steps[plan.direction[1:] > 0], FORWARD)
        canvas.lines(steps[plan.direction[1:] < 0], REVERSE)
    style = "dim" if watch.is_stale("EcuPose") else "bold"
    front_left, front_right, _, rear_left = body_corners(body, *ecu.pose)[0]
    back = 0.2 * (rear_left - front_left)
    canvas.polyline(car, style, closed=True)
    canvas.polyline([front_left + back, (front_left + front_right) / 2, front_right + back], style)
    return canvas.text()


def _outline(body: Outline, vehicle: Vehicle, pose: Pose) -> Floats:
    """The bus carries only the rectangle. The vehicle file knows more, if it is this car's."""
    sizes = (body.length - vehicle.length, body.width - vehicle.width)
    if max(map(abs, sizes)) < SAME_SIZE:
        return body_outline(vehicle, *pose)[0]
    return body_corners(body, *pose)[0]


@lru_cache(maxsize=1)
def _samples(plan: Path) -> Samples:
    return plan.sample(max(PLAN_STEP, plan.length / 500))
