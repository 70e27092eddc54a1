"""One call of the C core's planners, and the plan that comes of it."""

import math
import time
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cornu._core import ffi, lib
from cornu.errors import InputError
from cornu.geometry.path import Path, Segment
from cornu.planning.two_step_tables import two_step_tables
from cornu.scenario import Scenario
from cornu.scenario.clearance import clearances, is_buried, tyre_clearances
from cornu.scenario.outlines import outlines
from cornu.vehicle import Vehicle

PLANNERS = ("auto", "geometric", "seven-segment", "two-step", "restricted", "sinusoidal")
CLEARANCE_STEP = 0.005  # m between the poses at which a plan's clearance is measured
STEERING_STEP = 0.02  # rad between them, where the wheels turn

_uncleared = ffi.new_allocator(should_clear_after_alloc=False)


@dataclass(frozen=True)
class Plan:
    """A way from a scenario's start to its goal. The path is in the scenario's frame."""

    scenario: Scenario
    planner: str
    path: Path
    planning_seconds: float

    @property
    def seconds(self) -> float:
        """The time it takes at the speed limits, with any steering at standstill."""
        return self.path.seconds(self.scenario.vehicle)

    @cached_property
    def clearance(self) -> float:
        """The least distance from the body to an obstacle; infinite if there is none."""
        poses = self.path.sample(CLEARANCE_STEP)
        return float(clearances(self.scenario, poses.x, poses.y, poses.heading).min())

    @cached_property
    def tyre_clearance(self) -> float:
        """The least distance from a tyre to what the body passes over; infinite if nothing."""
        if not any(map(self.scenario.passes_over, self.scenario.obstacles)):
            return math.inf
        poses = self.path.sample(CLEARANCE_STEP)
        curvature = np.r_[self.path.start_curvature, poses.curvature, 0.0]
        steer = np.arctan(self.scenario.vehicle.wheelbase * curvature)
        # Steering at standstill is a jump between two samples, which is filled in here.
        effort = np.r_[0.0, np.cumsum(1 + abs(np.diff(steer)) / STEERING_STEP).round()]
        between = np.arange(effort[-1] + 1)
        columns = [*(np.pad(column, 1, "edge") for column in poses[1:4]), steer]
        states = (np.interp(between, effort, column) for column in columns)
        return float(tyre_clearances(self.scenario, *states).min())

    def to_dict(self) -> dict[str, Any]:
        """What `cornu plan --json` prints."""
        return {
            "version": 1,
            "scenario": self.scenario.name,
            "planner": self.planner,
            "planning_seconds": self.planning_seconds,
            "moves": self.path.moves,
            "standstill_steers": self.path.standstill_steers,
            "length": self.path.length,
            "seconds": self.seconds,
            "clearance": self.clearance if math.isfinite(self.clearance) else None,
            "tyre_clearance": self.tyre_clearance if math.isfinite(self.tyre_clearance) else None,
            "segments": [segment._asdict() for segment in self.path.segments],
        }


def attempt(
    scenario: Scenario,
    planner: str = "auto",
    workspace_bytes: int = lib.CORNU_PLAN_FULL_WORKSPACE,
    budget: int = 0,
) -> tuple[str, Plan | None]:
    """The planner's status, and its plan if that is `found`."""
    problem = CoreProblem(scenario, planner, workspace_bytes, budget)
    if scenario.goal and is_buried(scenario, scenario.goal):  # the core sees only edges
        return "goal-blocked", None
    began = time.perf_counter()
    status = problem.solve()
    seconds = time.perf_counter() - began
    if status != "found":
        return status, None
    path = Path(scenario.start, problem.segments(), scenario.start_curvature)
    return status, Plan(scenario, planner, path, seconds)


def _shortest_move(car: Vehicle) -> float:
    drive = {"creep_speed": car.creep_speed, "delay": car.drive_delay, "braking": car.braking}
    body = {"wheelbase": car.wheelbase, "max_speed": car.max_speed}
    return float(
        lib.cornu_shortest_move(ffi.new("cornu_config *", {"vehicle": body, "drive": drive}), 0)
    )


class CoreProblem:
    """A scenario as the arguments of `cornu_plan`, recentred on the start, with their memory."""

    def __init__(
        self,
        scenario: Scenario,
        planner: str = "auto",
        workspace_bytes: int = lib.CORNU_PLAN_FULL_WORKSPACE,
        budget: int = 0,
    ) -> None:
        if scenario.goal is None:
            raise InputError(
                f"{scenario.name}: a [search] scenario has no goal to plan for; use `cornu run`"
            )
        car, chains = scenario.vehicle, list(outlines(scenario))
        low = [edge for chain in chains if chain.passed_over for edge in chain.edges]
        edges = low + [edge for chain in chains if not chain.passed_over for edge in chain.edges]
        self._outline = ffi.new("cornu_point[]", car.outline)
        self._planner = getattr(lib, f"CORNU_PLANNER_{planner.upper().replace('-', '_')}")
        self._edges = ffi.new("cornu_edge[]", edges)
        self._workspace = _uncleared("uint64_t[]", workspace_bytes // 8)
        vehicle_keys = [key for key, _ in ffi.typeof("cornu_vehicle").fields]
        self.problem = ffi.new(
            "cornu_problem *",
            {
                "vehicle": {key: getattr(car, key) for key in vehicle_keys},
                "goal": scenario.start.relative(scenario.goal),
                "tolerance": scenario.tolerance,
                "margin": scenario.margin,
                "standstill_steering": scenario.standstill_steering,
                "edges": self._edges,
                "edge_count": len(edges),
                "start_curvature": scenario.start_curvature,
                "shape": {
                    "outline": self._outline,
                    "outline_count": len(self._outline),
                    "track": car.track,
                    "wheel_radius": car.tyre.length / 2,
                    "tyre_width": car.tyre.width,
                },
                "low_edge_count": len(low),
                "tyre_margin": scenario.tyre_margin,
                "forward_only": scenario.forward_only,
                "shortest_move": _shortest_move(car),
            },
        )
        self.problem.vehicle.min_speed = max(car.min_speed, car.creep_speed)
        self.resources = ffi.new(
            "cornu_plan_resources *",
            {
                "workspace": self._workspace,
                "workspace_bytes": ffi.sizeof(self._workspace),
                "budget": budget,
            },
        )
        if planner == "two-step":
            self._tables = ffi.from_buffer(two_step_tables(scenario.vehicle))
            self.resources.tables, self.resources.table_bytes = self._tables, len(self._tables)
        self.path = ffi.new("cornu_path *")

    def solve(self) -> str:
        """Call the planner. Returns its status as a word: `found`, `no-path`, `goal-blocked`..."""
        status = lib.cornu_plan(self._planner, self.problem, self.resources, self.path)
        constant = ffi.typeof("cornu_plan_status").elements[status]
        return str(constant.removeprefix("CORNU_PLAN_").lower().replace("_", "-"))

    def segments(self) -> tuple[Segment, ...]:
        return tuple(
            Segment(*(getattr(segment, key) for key in Segment._fields))
            for segment in self.path.segments[0 : self.path.count]
        )
