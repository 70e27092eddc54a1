"""Pictures of a plan: the scene from above, with steering and speed over distance."""

import math
import pathlib

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cornu.geometry.path import Path
from cornu.pictures.animation import animate_plan
from cornu.pictures.saving import STILL_SUFFIXES, check_picture_name, saving
from cornu.pictures.scene import draw_path, draw_scene
from cornu.pictures.style import INK, PALETTE, recentred
from cornu.scenario import Scenario

PLAN_SUFFIXES = (*STILL_SUFFIXES, ".gif")


def plot_plan(scenario: Scenario, path: Path | None, title: str, file: pathlib.Path) -> None:
    """Draw a plan, or only its scene if there is none. A `.gif` shows the car driving it."""
    check_picture_name(file, PLAN_SUFFIXES)
    given, scenario = scenario, recentred(scenario)
    unit = "m" if scenario is given else "m from the start"
    path = Path(scenario.start, path.segments if path else (), scenario.start_curvature)
    if file.suffix.lower() == ".gif":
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
    above.legend(loc="upper left", ncols=5, fontsize="small")
    with saving(file) as scratch:
        figure.savefig(scratch, dpi=120)


def _draw_profiles(steering: Axes, speed: Axes, scenario: Scenario, path: Path) -> None:
    vehicle, poses = scenario.vehicle, path.sample()
    angle = np.degrees(np.arctan(vehicle.wheelbase * poses.curvature))
    first = math.degrees(scenario.start_steer)
    steering.plot([0, *poses.distance, path.length], [first, *angle, 0], color=INK)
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
