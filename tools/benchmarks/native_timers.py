"""The planning benchmark's compiled parts: OMPL as the peer, and a timer for steering queries."""

import math
import os
import statistics
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path

from cornu.errors import BenchError
from cornu.geometry.pose import Pose
from cornu.scenario import Scenario

HERE = Path(__file__).resolve().parent
FIRMWARE = HERE.parents[1] / "firmware"
BUILD = HERE.parents[1] / "build" / "benchmarks"
RUNS = 9  # of RRTConnect on each case, with different random numbers
TIME_LIMIT = 0.5  # s for each

Queries = Sequence[tuple[Pose, Pose]]


def rrt_connect_seconds(scenario: Scenario, step_range: float) -> float:
    """The median time to a first path, infinite if most runs find none. Range 0 is the default."""
    assert scenario.goal
    car, (x, y, heading) = scenario.vehicle, scenario.start
    radius = car.wheelbase / math.tan(car.max_steer)
    goal = scenario.goal.x - x, scenario.goal.y - y, scenario.goal.heading
    numbers = [RUNS, TIME_LIMIT, step_range, radius, 0, 0, heading, *goal]
    numbers += [car.length, car.width, car.rear_overhang, scenario.margin, len(scenario.obstacles)]
    for obstacle in scenario.obstacles:
        numbers.append(len(obstacle.corners))
        numbers += [value for u, v in obstacle.corners for value in (u - x, v - y)]
    return statistics.median(_ask([_ompl_peer(), "plan"], numbers))


def reeds_shepp_seconds(lock: float, queries: Queries) -> float:
    """OMPL's time for one distance."""
    return _ask([_ompl_peer(), "distance"], [1 / lock, *_listed(queries)])[0]


def continuous_curvature_seconds(lock: float, sharpness: float, queries: Queries) -> float:
    """Cornu's time for one length, compiled as the extension is."""
    core = FIRMWARE / "core"
    sources = [HERE / "steering_timer.c", core / "plan/steering.c", core / "plan/words.c"]
    sources += sorted(core.glob("geometry/*.c"))
    options = ["-std=c99", "-ffp-contract=off", "-fno-math-errno", "-fno-tree-vectorize", "-lm"]
    options += [f"-I{core}", f"-I{FIRMWARE / 'include'}"]
    timer = _compiled(os.environ.get("CC", "cc"), sources, options)
    return _ask([timer], [lock, sharpness, *_listed(queries)])[0]


def _listed(queries: Queries) -> list[float]:
    return [len(queries), *(value for pair in queries for pose in pair for value in pose)]


def _ompl_peer() -> Path:
    folders = sorted(Path("/usr/include").glob("ompl-*"))
    if not folders:
        raise BenchError("OMPL is missing; install libompl-dev and libeigen3-dev")
    options = ["-std=c++17", f"-I{folders[-1]}", "-I/usr/include/eigen3", "-lompl"]
    return _compiled(os.environ.get("CXX", "c++"), [HERE / "ompl_peer.cpp"], options)


def _compiled(compiler: str, sources: list[Path], options: list[str]) -> Path:
    program = BUILD / sources[0].stem
    newest = max(source.stat().st_mtime for source in sources)
    if not program.exists() or program.stat().st_mtime < newest:
        BUILD.mkdir(parents=True, exist_ok=True)
        subprocess.run([compiler, "-O2", *sources, "-o", program, *options], check=True)
    return program


def _ask(command: list[Path | str], numbers: Iterable[float]) -> list[float]:
    text = " ".join(map(repr, numbers))
    answer = subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True)
    return [float(word) for word in answer.stdout.split()]
