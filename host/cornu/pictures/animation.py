"""An animated GIF of a car driving its plan."""

import math
import pathlib
from collections.abc import Iterator

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from PIL import Image

from cornu.geometry.body import Rectangle, body_corners, body_outline, tyre_corners
from cornu.geometry.path import Floats, Path
from cornu.geometry.pose import Pose
from cornu.pictures.saving import saving
from cornu.pictures.scene import draw_scene, draw_track
from cornu.pictures.style import INK, PALETTE
from cornu.scenario import Scenario
from cornu.vehicle import Vehicle

FRAME_MILLISECONDS = 60
PAUSE_FRAMES = 15  # at the start and at the end
FRAME_STEP = 0.03  # car lengths from one picture to the next, on average
MAX_FRAMES = 300
COLOURS = 128


def animate_plan(scenario: Scenario, path: Path, file: pathlib.Path) -> None:
    """The scene is drawn once; only the car is drawn anew for each picture."""
    figure = Figure(figsize=(8, 3.8), dpi=100)
    canvas = FigureCanvasAgg(figure)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set_axis_off()
    draw_scene(axes, scenario, path)
    draw_track(axes, path)
    fills = [PALETTE["car"] + "80", "#ffffffb0", *[INK] * 4]
    car = PolyCollection([], facecolors=fills, edgecolors=PALETTE["car"], animated=True)
    axes.add_collection(car, autolim=False)
    canvas.draw()
    scene = canvas.copy_from_bbox(figure.bbox)

    pictures: list[Image.Image] = []
    for pose, steer in _moments(scenario.vehicle, path):
        canvas.restore_region(scene)
        car.set_verts(_car_shapes(scenario.vehicle, pose, steer))
        axes.draw_artist(car)
        picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        palette = pictures[0] if pictures else picture.quantize(COLOURS)
        pictures.append(picture.quantize(palette=palette, dither=Image.Dither.NONE))
    durations = [FRAME_MILLISECONDS] * len(pictures)
    durations[0] = durations[-1] = PAUSE_FRAMES * FRAME_MILLISECONDS
    with saving(file) as scratch:
        pictures[0].save(
            scratch, save_all=True, append_images=pictures[1:], duration=durations, loop=0
        )


def _moments(vehicle: Vehicle, path: Path) -> Iterator[tuple[Pose, float]]:
    """Pose and steering angle for each picture, easing into and out of every halt."""
    poses = path.sample()
    step = max(FRAME_STEP * vehicle.length, path.length / MAX_FRAMES)
    yield path.start, math.atan(vehicle.wheelbase * path.start_curvature)
    for begin, end in zip([0.0, *path.halts], [*path.halts, path.length], strict=True):
        phase = np.linspace(0, math.pi, 6 + round((end - begin) / step))
        for distance in begin + (end - begin) * (1 - np.cos(phase)) / 2:
            place = (np.interp(distance, poses.distance, column) for column in poses[1:4])
            yield Pose(*map(float, place)), float(path.steer_at(distance, vehicle.wheelbase))


def _car_shapes(vehicle: Vehicle, pose: Pose, steer: float) -> list[Floats]:
    """The body, the windscreen and the four wheels."""
    length, width = vehicle.length, vehicle.width
    screen = Rectangle(0.1 * length, 0.7 * width, -0.58 * vehicle.wheelbase)
    return [
        body_outline(vehicle, *pose)[0],
        body_corners(screen, *pose)[0],
        *tyre_corners(vehicle, *pose, steer)[:, 0],
    ]
