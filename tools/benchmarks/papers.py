"""The papers' own examples, the two-step tables' accuracy, and the trackers side by side."""

import math
import os
import tempfile
import time

import numpy as np

from cornu._core import ffi, lib
from cornu.planning import plan
from cornu.planning.comparison import HEADINGS, figures
from cornu.planning.two_step_tables import LOCK_SHARE, two_step_tables
from cornu.vehicle import Vehicle
from cornu_hil import Run, run
from cornu_hil.settings import TRACKERS

EXAMPLES = {  # with the paper's planner, and the tracker nearest to its own
    "szadeczky-kardoss": ("seven-segment", "time-scaling"),
    "mueller-parallel": ("two-step", "feedforward"),
    "mueller-inclined": ("two-step", "feedforward"),
    "gomez-bravo-parallel": ("restricted", "pure-pursuit"),
    "gomez-bravo-diagonal": ("restricted", "pure-pursuit"),
    "paromtchik": ("sinusoidal", "feedforward"),
    **{f"vorobieva-{each}": ("geometric", "feedforward") for each in (1, 2, 3, 4, "regeneration")},
}
ROAD_WIDTH = 6.0  # m, as in Müller's Fig. 10
SMALL_ANGLE = math.radians(10)  # beyond it a rear corner touches first, which (39) leaves out


def exact_distance(vehicle: Vehicle, y: float, heading: float) -> float:
    """Müller (39): from a pose to contact between the front right corner and the line y = 0."""
    radius = vehicle.wheelbase / math.tan(vehicle.max_steer) / LOCK_SHARE
    front, inward = vehicle.length - vehicle.rear_overhang, radius - vehicle.width / 2
    centre = y - radius * (1 if heading > 0 else math.cos(heading))
    angle = math.asin(centre / math.hypot(front, inward)) + math.atan2(inward, front)
    return max(radius * (heading + angle), 0.0)


def table_error(vehicle: Vehicle) -> float:
    """The largest difference from (41) between two walls, over both tables."""
    stored, tables = ffi.from_buffer(two_step_tables(vehicle)), ffi.new("cornu_distance_tables *")
    lib.cornu_tables_open(tables, stored, len(stored))
    worst = 0.0
    for y in np.linspace(2.0, ROAD_WIDTH - 2.0, 57):
        for heading in np.linspace(-SMALL_ANGLE, SMALL_ANGLE, 31):
            walls = (y, heading), (ROAD_WIDTH - y, -heading)
            exact = min(exact_distance(vehicle, *wall) for wall in walls)
            for look_up in lib.cornu_distance_to_line, lib.cornu_distance_to_half_line:
                found = min(look_up(tables, (-vehicle.length - 2, *wall)) for wall in walls)
                worst = max(worst, abs(found - exact))
    return worst


def _driven(result: Run) -> str:
    error = max(abs(sample.error_across) for sample in result.trace.samples)
    return (
        f"{'passed' if result.verdict.passed else 'FAILED'}, {result.verdict.summary};"
        f" plans {len(result.trace.plans)}; at most {1000 * error:.0f} mm off the plan"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as empty:
        os.environ["XDG_CACHE_HOME"] = empty
        began = time.process_time()
        size = len(two_step_tables(Vehicle()))
        print(f"tables: {size / 1e6:.2f} MB, made in {time.process_time() - began:.1f} s,", end=" ")
        print(f"at most {table_error(Vehicle()):.3f} m from (39)-(41)")
        for name, (planner, tracker) in EXAMPLES.items():
            facts = map(" ".join, zip(HEADINGS, figures(plan(name, planner)), strict=True))
            print(f"{name}, {planner}: {', '.join(facts)}")
            print(f"    {tracker}: {_driven(run(name, planner=planner, tracker=tracker))}")
    for tracker in TRACKERS:
        print(f"parallel, {tracker}: {_driven(run('parallel', tracker=tracker))}")


if __name__ == "__main__":
    main()
