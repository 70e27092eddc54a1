"""A scene and a path, drawn from above."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import CircleCollection, PolyCollection

from cornu.geometry.body import body_outline, tyre_corners
from cornu.geometry.path import Path
from cornu.pictures.style import INK, PALETTE, view_box
from cornu.scenario import Scenario

GHOST_SPACING = 0.25  # m between the faint outlines that show what the body sweeps
POST_AREA = 30  # square points, of the dot for an obstacle that has no extent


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
        goal = body_outline(scenario.vehicle, *scenario.goal)[0]
        axes.fill(
            *goal.T, fill=False, color=PALETTE["goal"], linestyle="--", label="goal", zorder=3
        )
    poses = path.sample(GHOST_SPACING)
    left, bottom, right, top = view_box(scenario, poses.x, poses.y, poses.heading)
    axes.update_datalim([(left, bottom), (right, top)])
    axes.margins(0)
    axes.set_aspect("equal", adjustable="datalim")


def draw_path(axes: Axes, scenario: Scenario, path: Path) -> None:
    """The rear axle's track, the body at the start, and what the body sweeps; by a kerb, the
    tyres too."""
    ghosts = path.sample(GHOST_SPACING)
    swept = body_outline(scenario.vehicle, ghosts.x, ghosts.y, ghosts.heading)
    axes.add_collection(
        PolyCollection(list(swept), facecolors="none", edgecolors=PALETTE["car"], alpha=0.12)
    )
    if any(map(scenario.passes_over, scenario.obstacles)):
        steer = np.arctan(scenario.vehicle.wheelbase * ghosts.curvature)
        tyres = tyre_corners(scenario.vehicle, ghosts.x, ghosts.y, ghosts.heading, steer)
        axes.add_collection(
            PolyCollection(list(tyres.reshape(-1, 4, 2)), facecolors=INK, linewidths=0, alpha=0.08)
        )
        axes.fill([], [], color=INK, alpha=0.25, linewidth=0, label="tyres")
    axes.fill(*swept[0].T, fill=False, color=INK, label="start", zorder=3)
    draw_track(axes, path)


def draw_track(axes: Axes, path: Path) -> None:
    poses = path.sample()
    for direction, name, width in ((-1, "reverse", 2.6), (1, "forward", 1.3)):  # they often overlap
        if any(segment.direction == direction for segment in path.segments):
            x = np.where(poses.direction == direction, poses.x, np.nan)
            axes.plot(x, poses.y, color=PALETTE[name], linewidth=width, label=name, zorder=4)
