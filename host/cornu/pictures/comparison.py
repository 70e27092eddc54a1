"""All planners' paths side by side, at one scale."""

import pathlib
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cornu.errors import printable
from cornu.geometry.path import Path
from cornu.pictures.saving import saving
from cornu.pictures.scene import GHOST_SPACING, draw_path, draw_scene
from cornu.pictures.style import recentred, view_box
from cornu.planning import NoPlan, Plan
from cornu.planning.comparison import HEADINGS, Comparison, Entry, figures

COLUMNS, ROWS = 2, 3
PANEL_INCHES = 6.5
CAPTION_INCHES = 0.75
CAPTION_LETTERS = 95  # to a line


def plot_comparison(comparison: Comparison, file: pathlib.Path) -> None:
    scenario = recentred(comparison.scenario)
    paths = [
        Path(scenario.start, entry.outcome.path.segments if isinstance(entry.outcome, Plan) else ())
        for entry in comparison.entries
    ]
    _, x, y, heading, *_ = np.concatenate([path.sample(GHOST_SPACING) for path in paths], axis=1)
    left, bottom, right, top = view_box(scenario, x, y, heading)
    height = PANEL_INCHES * min((top - bottom) / (right - left), 1.0) + CAPTION_INCHES
    figure = Figure(figsize=(COLUMNS * PANEL_INCHES, ROWS * height + 0.6), layout="constrained")
    panels = figure.subplots(ROWS, COLUMNS).flat
    for axes, entry, path in zip(panels, comparison.entries, paths, strict=True):
        draw_scene(axes, scenario, path)
        draw_path(axes, scenario, path)
        axes.set_aspect("equal", adjustable="box")
        axes.set(xlim=(left, right), ylim=(bottom, top), xticks=[], yticks=[])
        _caption(axes, entry, entry.planner == comparison.best)
    figure.suptitle(printable(scenario.name), parse_math=False)
    lines = (line for axes in figure.axes for line in axes.get_legend_handles_labels()[0])
    legend = {line.get_label(): line for line in lines}
    figure.legend(handles=list(legend.values()), loc="outside lower center", ncols=5, frameon=False)
    with saving(file) as scratch:
        figure.savefig(scratch, dpi=110)


def _caption(axes: Axes, entry: Entry, is_best: bool) -> None:
    axes.set_title(entry.planner + " (best)" * is_best, loc="left", fontweight="bold")
    if isinstance(entry.outcome, NoPlan):
        text = textwrap.fill(printable(str(entry.outcome)), CAPTION_LETTERS, max_lines=2)
    else:
        facts = [" ".join(pair) for pair in zip(HEADINGS, figures(entry.outcome), strict=True)]
        text = f"{', '.join(facts[:3])}\n{', '.join(facts[3:])}"
    axes.set_xlabel(text, loc="left", fontsize="small", parse_math=False)
