"""The path that the core's odometry saw, with its speed and steering."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from cornu.inspection.sensing import TrailPoint
from cornu.pictures.saving import saving
from cornu.pictures.style import INK, PALETTE


def plot_trail(trail: Sequence[TrailPoint], title: str, file: Path) -> None:
    seconds, x, y, speed, steer = np.array(trail).T
    figure = Figure(figsize=(10, 8), layout="constrained")
    above, pace, steering = figure.subplots(3, height_ratios=(3.5, 1, 1))
    above.plot(x, y, color=PALETTE["forward"], label="forward")
    if (reversing := speed < 0).any():
        above.plot(np.where(reversing, x, np.nan), y, color=PALETTE["reverse"], label="reverse")
    above.plot(x[0], y[0], "o", color=INK, label="start")
    above.plot(x[-1], y[-1], "s", color=PALETTE["goal"], label="end")
    above.set_aspect("equal", adjustable="datalim")
    above.set(xlabel="x (m)", ylabel="y (m)")
    above.set_title(title, loc="left", parse_math=False)
    above.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small")
    pace.plot(seconds, 3.6 * speed, color=INK, linewidth=1)
    pace.set(ylabel="speed (km/h)")
    steering.sharex(pace)
    steering.plot(seconds, np.degrees(steer), color=INK, linewidth=1)
    steering.set(xlabel="time (s)", ylabel="road wheels (°)")
    for axes in (above, pace, steering):
        axes.grid(alpha=0.3)
    with saving(file) as scratch:
        figure.savefig(scratch, dpi=120)
