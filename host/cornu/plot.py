"""Pictures of a plan: the scene from above, with steering and speed over distance."""

import math
import pathlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import CircleCollection, PolyCollection
from matplotlib.figure import Figure

from cornu.atomic import replacing
from cornu.contact import body_corners
from cornu.errors import InputError
from cornu.path import Path
from cornu.scenario import Scenario
from cornu.view import INK, PALETTE, recentred, view_box

STILL_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
PLAN_SUFFIXES = (*STILL_SUFFIXES, ".gif")
GHOST_SPACING = 0.25  # m between the faint outlines that show what the body sweeps
POST_AREA = 30  # square points, of the dot for an obstacle that has no extent


def check_picture_name(file: pathlib.Path, suffixes: tuple[str, ...] = STILL_SUFFIXES) -> None:
    if file.suffix.lower() not in suffixes:
        raise InputError(f"{file}: end the picture's name in one of {', '.join(suffixes)}")


def plot_plan(scenario: Scenario, path: Path | None, title: str, file: pathlib.Path) -> None:
    """Draw a plan, or only its scene if there is none. A `.gif` shows the car driving it."""
    check_picture_name(file, PLAN_SUFFIXES)
    given, scenario = scenario, recentred(scenario)
    unit = "m" if scenario is given else "m from the start"
    path = Path(scenario.start, path.segments if path else ())
    if file.suffix.lower() == ".gif":
        from cornu.animation import animate_plan

        animate_plan(scenario, path, file)
        return
    figure = Figure(figsize=(10, 8 if path.segments else 5.5), layout="constrained")
    if path.segments:
        above, steering, speed = figure.subplots(3, height_ratios=(4, 1.2, 0.9))
        _draw_profiles(steering, speed, scenario, path)
    else:
        above = figure.subplots()
    draw_scene(above, scenario, path)
    draw_path(above, scenario, path)
    above.set_title(title, loc="left", parse_math=False, wrap=False)
    above.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    above.legend(loc="upper left", ncols=4, fontsize="small")
    with saving(file) as scratch:
        figure.savefig(scratch, dpi=120)


@contextmanager
def saving(file: pathlib.Path) -> Iterator[pathlib.Path]:
    """Write a picture whole or not at all. A name in a script that the font lacks is no error."""
    with replacing(file) as scratch, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield scratch


def draw_scene(axes: Axes, scenario: Scenario, path: Path) -> None:
    """The obstacles and the goal, in a view that holds the whole path."""
    fills = [PALETTE["kerb" if obstacle.low else "obstacle"] for obstacle in scenario.obstacles]
    outlines = [obstacle.points for obstacle in scenario.obstacles]
    axes.add_collection(
        PolyCollection(outlines, facecolors=fills, edgecolors=PALETTE["outline"]), autolim=False
    )
    if posts := [each.corners[0] for each in scenario.obstacles if len(each.corners) == 1]:
        axes.add_collection(
            CircleCollection(
                [POST_AREA],
                offsets=posts,
                offset_transform=axes.transData,
                color=PALETTE["outline"],
            ),
            autolim=False,
        )
    if scenario.goal:
        goal = body_corners(scenario.vehicle, *scenario.goal)[0]
        axes.fill(
            *goal.T, fill=False, color=PALETTE["goal"], linestyle="--", label="goal", zorder=3
        )
    poses = path.sample(GHOST_SPACING)
    left, bottom, right, top = view_box(scenario, poses.x, poses.y, poses.heading)
    axes.update_datalim([(left, bottom), (right, top)])
    axes.margins(0)
    axes.set_aspect("equal", adjustable="datalim")


def draw_path(axes: Axes, scenario: Scenario, path: Path) -> None:
    """The rear axle's track, the body at the start, and what the body sweeps."""
    ghosts = path.sample(GHOST_SPACING)
    swept = body_corners(scenario.vehicle, ghosts.x, ghosts.y, ghosts.heading)
    axes.add_collection(
        PolyCollection(list(swept), facecolors="none", edgecolors=PALETTE["car"], alpha=0.12)
    )
    axes.fill(*swept[0].T, fill=False, color=INK, label="start", zorder=3)
    draw_track(axes, path)


def draw_track(axes: Axes, path: Path) -> None:
    poses = path.sample()
    for direction, name, width in ((-1, "reverse", 2.6), (1, "forward", 1.3)):  # they often overlap
        if any(segment.direction == direction for segment in path.segments):
            x = np.where(poses.direction == direction, poses.x, np.nan)
            axes.plot(x, poses.y, color=PALETTE[name], linewidth=width, label=name, zorder=4)


def _draw_profiles(steering: Axes, speed: Axes, scenario: Scenario, path: Path) -> None:
    vehicle, poses = scenario.vehicle, path.sample()
    angle = np.degrees(np.arctan(vehicle.wheelbase * poses.curvature))
    steering.plot([0, *poses.distance, path.length], [0, *angle, 0], color=INK)
    for side in (-1, 1):
        steering.axhline(side * math.degrees(vehicle.max_steer), color=PALETTE["outline"], ls=":")
    steering.set(ylabel="road wheels (°)", xlim=(0, path.length))
    steering.tick_params(labelbottom=False)
    speed.plot(poses.distance, poses.speed_limit, color=INK)
    speed.set(xlabel="distance (m)", ylabel="limit (m/s)", xlim=(0, path.length))
    speed.set_ylim(0, 1.15 * vehicle.max_speed)
    for axes in (steering, speed):
        for halt in path.halts:
            axes.axvline(halt, color=PALETTE["outline"], linewidth=0.6)
